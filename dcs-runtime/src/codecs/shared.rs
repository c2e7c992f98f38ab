//! [`Shared`] objects: `z:Id` the first time, `z:Ref` after that.

use crate::contract::derived::Unfinished;
use crate::contract::{Codec, Shape, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::Reader;
use crate::write::Writer;
use crate::{Contract, Shared};

impl<T: Contract + Send + Sync> Codec for Shared<T> {
    type Value = Self;
    const TYPE: &'static Type = T::TYPE;
    const SHAPE: &'static Shape = T::SHAPE;

    fn blank() -> Self {
        Self::default()
    }

    fn blank_within(unfinished: &Unfinished<'_>) -> Option<Self::Value> {
        T::blank_within(unfinished).map(Self::new)
    }

    fn read(value: &mut Self, reader: &mut Reader<'_>) -> Result {
        if reader.share(value)? {
            return Ok(());
        }
        reader.input.budget.count(size_of::<T>());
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
