//! [`Shared`] objects: `z:Id` the first time, `z:Ref` after that.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::contract::{Codec, Shape, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::Reader;
use crate::write::Writer;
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

/// The identity of something that has an id. It gets its object when a typed place first holds it.
#[derive(Default)]
pub(crate) struct Anchor(pub(crate) OnceLock<Box<dyn Handle>>);

/// What an unknown element's `z:Id` or `z:Ref` stood for. Ids are numbered anew on writing.
#[derive(Clone)]
pub(crate) struct Link {
    pub(crate) anchor: Arc<Anchor>,
    pub(crate) is_reference: bool,
}

impl fmt::Debug for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_reference { "Ref" } else { "Id" })
    }
}

impl<T: Contract + Send + Sync> Codec for Shared<T> {
    type Value = Self;
    const TYPE: &'static Type = T::TYPE;
    const SHAPE: &'static Shape = T::SHAPE;

    fn blank() -> Self {
        Self::default()
    }

    fn read(value: &mut Self, reader: &mut Reader<'_>) -> Result {
        if reader.share(value)? {
            return Ok(());
        }
        reader.budget.count(size_of::<T>());
        T::read(&mut value.write(), reader)
    }

    fn write(value: &Self, writer: &mut Writer<'_>) -> Result {
        if writer.identify(value.address(), || Box::new(value.clone()))? {
            T::write(&value.read(), writer)
        } else {
            Ok(())
        }
    }

    fn write_typed(value: &Self, writer: &mut Writer<'_>) -> Result {
        if writer.identify(value.address(), || Box::new(value.clone()))? {
            T::write_typed(&value.read(), writer)
        } else {
            Ok(())
        }
    }

    fn export(exporter: &mut Exporter) -> Usage {
        exporter.mark_shared(T::TYPE);
        T::export(exporter)
    }
}
