//! Puts back what notes say about a value, while it is the value that was read.
//!
//! A holder hands the writer the notes on a place just before it writes the value there.

use super::Writer;
use crate::contract::CollectionForm;
use crate::contract::extension::notes::{Notes, Place, PlaceNotes};
use crate::error::Result;
use crate::{QName, XmlAttribute};

impl Writer<'_> {
    #[inline(always)]
    pub(crate) fn has_notes(&self) -> bool {
        self.notes.is_some()
    }

    /// Makes the notes on `place` those of the value that is written next.
    pub(crate) fn hand_notes(&mut self, notes: &Notes, place: Place) {
        self.notes = notes.at(place);
        self.update_shortcut();
    }

    /// Ends the use of the value's own notes, and gives those on its parts.
    pub(crate) fn take_inner_notes(&mut self) -> Notes {
        let Some(notes) = self.notes.take() else {
            return Notes::NONE;
        };
        self.update_shortcut();
        notes.inner().cloned().unwrap_or_default()
    }

    /// Puts back the attributes of the open start tag, if its value has the digest that it was read with.
    #[inline(always)]
    pub(crate) fn restore_tag(
        &mut self,
        digest: impl FnOnce() -> u64,
    ) -> Result<Option<&'static CollectionForm>> {
        if self.notes.as_ref().and_then(PlaceNotes::tag).is_none() {
            return Ok(None);
        }
        self.restore_tag_of(Some(digest()))
    }

    /// The same, where `None` stands for nil. Gives the form in which a collection is to be written.
    #[inline(never)]
    pub(super) fn restore_tag_of(
        &mut self,
        value: Option<u64>,
    ) -> Result<Option<&'static CollectionForm>> {
        let tag = self
            .notes
            .as_ref()
            .and_then(PlaceNotes::tag)
            .filter(|tag| tag.value == value && self.output.is_in_start_tag());
        let Some(tag) = tag.cloned() else {
            return Ok(None);
        };
        self.kept_attributes(
            &tag.namespaces,
            tag.type_name.as_ref(),
            tag.attributes.iter(),
        )?;
        // NetDataContractSerializer would need the other collection's CLR type.
        let form = tag.form.filter(|_| !self.options.net_data_contract);
        if let Some(form) = form {
            self.output.remove_type_attribute();
            self.type_attribute(form.ty)?;
        }
        Ok(form)
    }

    /// Declares the prefixes that noted attributes use, so that the prefix of an `xsi:type` gives way to them.
    pub(super) fn reserve_noted_prefixes(&mut self) -> Result {
        let tag = self
            .notes
            .as_ref()
            .and_then(PlaceNotes::tag)
            .filter(|tag| tag.value.is_some());
        let namespaces = tag.map(|tag| tag.namespaces.clone()).unwrap_or_default();
        self.kept_attributes(&namespaces, None, std::iter::empty())
    }

    pub(super) fn kept_attributes<'k>(
        &mut self,
        namespaces: &[(String, String)],
        type_name: Option<&QName>,
        mut attributes: impl Iterator<Item = &'k XmlAttribute>,
    ) -> Result {
        for (prefix, uri) in namespaces {
            self.output.bind(prefix, uri)?;
        }
        if let Some(name) = type_name {
            // In a place declared as a base type, the kept name, which is more exact, replaces the struct's.
            self.output.remove_type_attribute();
            self.output.type_attribute(name.namespace(), name.name())?;
        }
        attributes.try_for_each(|attribute| self.output.raw_attribute(attribute))
    }
}
