//! Getting what a [`Value`] holds. It is here since that may mean reading a table at last.

use std::any::{Any, TypeId};

use super::{DataSet, DataTable};
use crate::Value;
use crate::contract::unread_table::UnreadTable;
use crate::contract::value::Object;

impl Value {
    /// The value, if it is a `T`.
    ///
    /// A [`DataSet`] or [`DataTable`] that the schemas don't declare is read only now. If it is
    /// faulty, this gives `None`, and [`Value::to_contract`] says why.
    pub fn get<T: Any>(&self) -> Option<&T> {
        match self.table_model::<T>() {
            Some(model) => (&*model.0 as &dyn Any).downcast_ref(),
            None => self.as_any().downcast_ref(),
        }
    }

    /// The value for changing, if it is a `T`.
    pub fn get_mut<T: Any>(&mut self) -> Option<&mut T> {
        if self.table_model::<T>().is_some() {
            let table = self.as_any_mut().downcast_mut::<UnreadTable>()?;
            *self = Self::Object(table.model.take()??);
        }
        self.as_any_mut().downcast_mut()
    }

    /// An unread table as a `T`. The optimizer drops all of this unless `T` is one of the two.
    #[inline(always)]
    fn table_model<T: Any>(&self) -> Option<&Object> {
        if TypeId::of::<T>() == TypeId::of::<DataSet>() {
            self.read_table::<DataSet>()
        } else if TypeId::of::<T>() == TypeId::of::<DataTable>() {
            self.read_table::<DataTable>()
        } else {
            None
        }
    }

    fn read_table<T>(&self) -> Option<&Object>
    where
        T: crate::Contract + Clone + PartialEq + std::fmt::Debug + Send + Sync,
    {
        let table = self
            .as_any()
            .downcast_ref::<UnreadTable>()
            .filter(|table| table.is::<T>())?;
        table
            .model
            .get_or_init(|| Some(Object(Box::new(table.read::<T>().ok()?))))
            .as_ref()
    }
}
