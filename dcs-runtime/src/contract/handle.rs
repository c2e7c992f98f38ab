//! [`Shared`] objects whose types are not known, as anchors hold them.

use std::any::Any;

use super::{Codec, Type};
use crate::error::Result;
use crate::write::Writer;
use crate::xml::link::Anchor;
use crate::{Contract, Shared};

/// A [`Shared`] of any type.
pub(crate) trait Handle: Any + Send + Sync {
    fn type_info(&self) -> &'static Type;
    fn write_typed(&self, writer: &mut Writer<'_>) -> Result;
    fn release(&self);
}

impl<T: Contract + Send + Sync> Handle for Shared<T> {
    fn type_info(&self) -> &'static Type {
        T::TYPE
    }

    fn write_typed(&self, writer: &mut Writer<'_>) -> Result {
        <Self as Codec>::write_typed(self, writer)
    }

    fn release(&self) {
        crate::release(self.clone());
    }
}

impl Anchor {
    pub(crate) fn object(&self) -> Option<&dyn Handle> {
        Some(&**self.0.get()?.downcast_ref::<Box<dyn Handle>>()?)
    }

    /// Gives it its object, unless it has one.
    pub(crate) fn hold(&self, object: impl Handle) {
        self.0
            .get_or_init(|| Box::new(Box::new(object) as Box<dyn Handle>));
    }
}
