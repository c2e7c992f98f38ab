//! `z:Id`, `z:Ref` and `z:Size`, and NetDataContractSerializer's `z:Type`.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use super::Writer;
use crate::Error;
use crate::contract::{Kind, Type};
use crate::error::{Result, describe};
use crate::xml::link::Link;
use crate::xml::namespace::SER;

#[derive(Default)]
pub(super) struct Identities {
    /// By address. Each keeps its object alive, so that no other takes that address.
    written: HashMap<usize, (usize, Box<dyn Any>)>,
    count: usize,
}

impl Writer<'_> {
    /// Whether every object gets an id, as under `PreserveObjectReferences`.
    #[inline]
    pub(crate) fn preserves_references(&self) -> bool {
        self.options.preserve_references || self.options.net_data_contract
    }

    fn put_id(&mut self, attribute: &str, number: usize) -> Result {
        let letter = if self.preserves_references() { "" } else { "i" };
        self.serializer_attribute(SER, attribute, &format!("{letter}{number}"))
    }

    /// Writes the object's `z:Id` and returns true, or its `z:Ref` if it has been written.
    pub(crate) fn identify(
        &mut self,
        address: usize,
        keep: impl FnOnce() -> Box<dyn Any>,
    ) -> Result<bool> {
        self.tag.needs_id = false;
        if let Some(&(number, _)) = self.identities.written.get(&address) {
            self.put_id("Ref", number)?;
            return if self.preserves_references() {
                self.nil().map(|()| false)
            } else {
                Ok(false)
            };
        }
        self.identities.count += 1;
        self.identities
            .written
            .insert(address, (self.identities.count, keep()));
        // The id goes first.
        let root_type = self.tag.root_type.take();
        self.put_id("Id", self.identities.count)?;
        self.tag.root_type = root_type;
        Ok(true)
    }

    /// Writes an unknown element's id or reference, and says whether its own content is to follow.
    pub(super) fn link(&mut self, link: &Link) -> Result<bool> {
        if let Some(object) = link.anchor.object() {
            return object.write_typed(self).map(|()| false);
        }
        match self.identify(Arc::as_ptr(&link.anchor).addr(), || {
            Box::new(link.anchor.clone())
        })? {
            true if link.is_reference => Err(Error::unwritable(
                "an unknown member refers to another that has been removed",
            )),
            is_first => Ok(is_first),
        }
    }

    /// Notes what the element just started is owed, unless it turns out to be nil or shared.
    pub(super) fn owe_identity(&mut self, ty: &'static Type, is_root: bool) {
        let is_object = match ty.kind {
            Kind::Group => false,
            Kind::Contract | Kind::Properties | Kind::Complex if is_root => true,
            _ => !is_root && !ty.is_value,
        };
        self.tag.needs_id = ty.is_reference || is_object && self.preserves_references();
        self.tag.root_type =
            Some(ty).filter(|ty| is_root && self.options.net_data_contract && ty.kind != Kind::Any);
    }

    #[inline]
    pub(super) fn pay_identity(&mut self) -> Result {
        if self.tag.needs_id || self.tag.root_type.is_some() {
            self.put_owed()
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn put_owed(&mut self) -> Result {
        let root_type = self.tag.root_type.take();
        if std::mem::take(&mut self.tag.needs_id) {
            self.identities.count += 1;
            self.put_id("Id", self.identities.count)?;
        }
        root_type.map_or(Ok(()), |ty| self.clr_type_attributes(ty))
    }

    /// Writes a collection's `z:Size`, where .NET does.
    #[inline]
    pub(crate) fn size(&mut self, count: usize) -> Result {
        if self.preserves_references() {
            self.serializer_attribute(SER, "Size", &count.to_string())
        } else {
            Ok(())
        }
    }

    pub(crate) fn clr_type_attributes(&mut self, ty: &Type) -> Result {
        let Some((name, assembly)) = ty.clr else {
            let error = Error::unwritable("NetDataContractSerializer needs a CLR type")
                .with_found(describe(ty.namespace.uri, ty.name));
            return Err(
                error.with_hint("give it one with the `clr_type` or `clr_assembly` setting, or `CustomXml::CLR_TYPE`")
            );
        };
        self.clr_attributes(name, assembly)
    }

    pub(crate) fn clr_attributes(&mut self, name: &str, assembly: &str) -> Result {
        self.tag.root_type = None;
        self.serializer_attribute(SER, "Type", name)?;
        self.serializer_attribute(SER, "Assembly", assembly)
    }
}
