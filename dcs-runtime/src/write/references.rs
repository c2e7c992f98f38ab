//! `z:Id`, `z:Ref` and `z:Size`.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use super::Writer;
use crate::Error;
use crate::contract::{Kind, Type};
use crate::error::Result;
use crate::xml::link::Link;
use crate::xml::namespace::SER;

/// The ids that have been given.
#[derive(Default)]
pub(super) struct Identities {
    /// By address. Each keeps its object alive, so that no other takes that address.
    written: HashMap<usize, (usize, Box<dyn Any>)>,
    count: usize,
    /// Each element with so many ancestors is a graph, whose ids start afresh.
    graph_depth: usize,
}

impl Writer<'_> {
    /// Whether every object gets an id, as under `PreserveObjectReferences`.
    #[inline]
    pub(crate) fn preserves_references(&self) -> bool {
        self.options.preserve_references || self.options.net_data_contract
    }

    /// Makes a graph of each child of the open element, or with a wrapper of each child of that, as WCF does with parameters.
    #[cfg(feature = "soap")]
    pub(crate) fn divide_into_graphs(&mut self, is_wrapped: bool) {
        self.identities.graph_depth = self.output.depth() + usize::from(is_wrapped);
    }

    /// Forgets the objects of the graphs before the one that is being written.
    fn enter_graph(&mut self) {
        if self.output.note_id_within(self.identities.graph_depth) {
            self.identities.written.clear();
            self.identities.count = 0;
        }
    }

    fn spell_id(&self, number: usize) -> String {
        if self.preserves_references() {
            number.to_string()
        } else {
            format!("i{number}")
        }
    }

    /// Writes the object's `z:Id` and returns true, or its `z:Ref` if it has been written.
    pub(crate) fn identify(
        &mut self,
        address: usize,
        keep: impl FnOnce() -> Box<dyn Any>,
    ) -> Result<bool> {
        self.withdraw_id();
        self.enter_graph();
        if let Some(&(number, _)) = self.identities.written.get(&address) {
            self.output
                .serializer_attribute(SER, "Ref", &self.spell_id(number))?;
            if self.preserves_references() {
                self.nil()?;
            }
            return Ok(false);
        }
        self.identities.count += 1;
        self.identities
            .written
            .insert(address, (self.identities.count, keep()));
        self.output
            .attribute_before_owed("Id", &self.spell_id(self.identities.count))?;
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
        self.withdraw_id();
        self.withdraw_clr_type();
        if ty.is_reference || is_object && self.preserves_references() {
            self.enter_graph();
            self.identities.count += 1;
            self.output
                .owe("Id", Ok(self.spell_id(self.identities.count).into()));
        }
        if is_root && self.options.net_data_contract && ty.kind != Kind::Any {
            self.owe_clr_type(ty);
        }
    }

    /// Takes back the id that the open start tag is owed, if any, for the next object to have.
    #[inline]
    pub(super) fn withdraw_id(&mut self) {
        if self.output.withdraw("Id") {
            self.identities.count -= 1;
        }
    }

    /// Writes a collection's `z:Size`, where .NET does.
    #[inline]
    pub(crate) fn size(&mut self, count: usize) -> Result {
        if self.preserves_references() {
            self.output
                .serializer_attribute(SER, "Size", &count.to_string())
        } else {
            Ok(())
        }
    }
}
