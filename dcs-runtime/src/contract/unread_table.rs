//! A DataSet or DataTable in a [`Value`], kept as XML until someone asks for it.
//!
//! Any `Value` may turn out to hold one. Were it read at once, every program with a `Value` would
//! link the table model. Where the schemas declare a DataSet, it is a known type and never gets here.

use std::any::Any;
use std::fmt;
use std::sync::OnceLock;

use super::value::{Erased, Object, by_way_of_xml};
use super::{Namespace, Type};
use crate::error::Result;
use crate::write::Writer;
use crate::{Contract, Value, XmlNode};

pub(crate) const SYSTEM_DATA: &Namespace =
    &Namespace::new("http://schemas.datacontract.org/2004/07/System.Data");
const ASSEMBLY: &str =
    "System.Data, Version=4.0.0.0, Culture=neutral, PublicKeyToken=b77a5c561934e089";

/// The names of a DataSet on the wire.
pub(crate) const DATA_SET: &Type =
    &Type::xml(SYSTEM_DATA, "DataSet").clr("System.Data.DataSet", ASSEMBLY);
/// The names of a DataTable on the wire.
pub(crate) const DATA_TABLE: &Type =
    &Type::xml(SYSTEM_DATA, "DataTable").clr("System.Data.DataTable", ASSEMBLY);

/// The content of an element whose type is one of the two above.
#[derive(Clone)]
pub(crate) struct UnreadTable {
    ty: &'static Type,
    nodes: Vec<XmlNode>,
    /// What it has been read as, or `None` if that failed.
    pub(crate) model: OnceLock<Option<Object>>,
}

impl UnreadTable {
    pub(crate) fn value_of(ty: &'static Type, nodes: Vec<XmlNode>) -> Value {
        Value::Object(Object(Box::new(Self {
            ty,
            nodes,
            model: OnceLock::new(),
        })))
    }

    pub(crate) fn is<T: Contract>(&self) -> bool {
        self.ty.is_named(T::TYPE.namespace.uri, T::TYPE.name)
    }

    pub(crate) fn read<T: Contract>(&self) -> Result<T> {
        by_way_of_xml(&mut |writer| writer.raw_nodes(&self.nodes))
    }
}

impl Erased for UnreadTable {
    fn duplicate(&self) -> Box<dyn Erased> {
        Box::new(self.clone())
    }

    fn equals(&self, other: &dyn Erased) -> bool {
        match (other as &dyn Any).downcast_ref::<Self>() {
            Some(other) => self.ty.name == other.ty.name && self.nodes == other.nodes,
            // Only the other knows how to read this.
            None => other.equals(self),
        }
    }

    fn type_info(&self) -> &'static Type {
        self.ty
    }

    fn write_typed(&self, writer: &mut Writer<'_>) -> Result {
        writer.type_attribute(self.ty)?;
        writer.take_inner_notes();
        writer.raw_nodes(&self.nodes)
    }
}

impl fmt::Debug for UnreadTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(self.ty.name).field(&self.nodes).finish()
    }
}
