//! Matches an element's attributes with the members of a struct.

use super::progress::Progress;
use super::simple::check_fixed;
use super::slot::{Slot, SlotOf, Spelling};
use super::{Fields, Reader};
use crate::contract::shape::Constant;
use crate::contract::{Kind, Member, Simple, Term, Type};
use crate::error::Result;
use crate::input::{Role, Site};
use crate::xml::namespace::{MSDATA, is_encoding};
use crate::{Error, ExtensionData, XmlAttribute};

/// An attribute of the element just opened, for the field that takes it.
pub struct Attribute<'r, 'a> {
    reader: &'r mut Reader<'a>,
    /// The attribute's place in the start tag, or [`MISSING`].
    number: usize,
}

/// The place of an attribute that is not in the tag, for which the schema's value stands.
const MISSING: usize = usize::MAX;

impl Attribute<'_, '_> {
    /// Reads the attribute's value.
    #[inline]
    pub fn read<C: Simple>(self, value: &mut C::Value) -> Result {
        self.read_into(&mut SlotOf::<C>(value), C::OPTIONAL)
    }

    #[inline(never)]
    fn read_into(self, slot: &mut dyn Slot, is_optional: bool) -> Result {
        let Reader { input, opened, .. } = &*self.reader;
        if let (Some(attribute), None) = (
            input.tag.attributes.get(self.number),
            opened.attribute_default,
        ) && let Ok(Spelling::Usual) = slot.set(&attribute.value, &input.scope)
        {
            return Ok(());
        }
        self.read_with_care(slot, is_optional)
    }

    /// Reads a value that is missing, fixed, invalid or spelled in a way of its own.
    #[inline(never)]
    fn read_with_care(self, slot: &mut dyn Slot, is_optional: bool) -> Result {
        let reader: &mut Reader<'_> = self.reader;
        let default: Option<&Constant> = reader.opened.attribute_default;
        let Some(attribute) = reader.input.tag.attributes.get_mut(self.number) else {
            // A value that its own type refuses leaves the field blank.
            _ = slot.set_constant(default.map_or("", |fixed| fixed.text));
            return Ok(());
        };
        let (text, site) = (
            std::mem::take(&mut attribute.value),
            Site::Attribute(attribute.local),
        );
        let outcome: Result = reader
            .parse(slot, &text, site, None)
            .or_else(|error| reader.constant_if_blank(slot, error, site, default));
        match outcome {
            Ok(()) => check_fixed(slot, &text, default),
            Err(error) => reader.do_without(error, site, is_optional),
        }
    }

    /// Adds the attribute, as raw XML, to a wildcard's list.
    pub fn add_to(self, attributes: &mut Vec<XmlAttribute>) -> Result {
        let input = &self.reader.input;
        attributes.extend(
            input
                .tag
                .attributes
                .get(self.number)
                .map(|own| input.raw_attribute(own)),
        );
        Ok(())
    }
}

impl<'a> Reader<'a> {
    /// Reads all the attributes of the struct just opened.
    #[inline(never)]
    pub(super) fn record_attributes(
        &mut self,
        ty: &'static Type,
        progress: &mut Progress,
        fields: &mut dyn Fields<'a>,
    ) -> Result {
        self.opened.has_attributes = false;
        if self.input.tag.has_prefixed_attributes || self.opened.identity.is_some() {
            // An `xsi:type` that has picked this struct leaves nothing to do.
            if self.ids.is_empty()
                && matches!(&self.input.tag.attributes[..], [only] if only.role == Role::UsedType)
            {
                return Ok(());
            }
            self.record_type(ty, &mut progress.extension)?;
        }
        let declared: &[Member] = &progress.shape.members[..progress.shape.attributes];
        let (mut number, mut expected): (usize, usize) = (0, 0);
        while let Some(attribute) = self.input.tag.attributes.get(number) {
            // They mostly come in the schema's order, and have no prefix.
            let found: Option<(usize, &Member)> = match declared.get(expected) {
                _ if !attribute.prefix.is_empty() => None,
                Some(member)
                    if member.tag.bit == attribute.bit
                        && self.is_attribute_of(attribute, member) =>
                {
                    Some((expected, member))
                }
                _ => self.declaration_of(attribute, declared),
            };
            match found {
                Some((index, member)) => {
                    self.declared_attribute(number, (index, member), progress, fields)?;
                    expected = index + 1;
                }
                None => self.other_attribute(ty, number, progress, fields)?,
            }
            number += 1;
        }
        Ok(())
    }

    /// Reads the attribute `number` as the member that has this index.
    #[inline(always)]
    fn declared_attribute(
        &mut self,
        number: usize,
        (index, member): (usize, &Member),
        progress: &mut Progress,
        fields: &mut dyn Fields<'a>,
    ) -> Result {
        self.opened.attribute_default = member.default;
        if let Err(error) = fields.read_attribute(
            Attribute {
                reader: self,
                number,
            },
            index,
        ) {
            return Err(self.in_attribute(error, number));
        }
        self.count(progress, index, member);
        Ok(())
    }

    #[cold]
    fn in_attribute(&self, error: Error, number: usize) -> Error {
        let attribute = &self.input.tag.attributes[number];
        error
            .at(attribute.offset)
            .within(format_args!("@{}", attribute.local))
    }

    /// Deals with an attribute that has a prefix, or that no member is named after.
    #[inline(never)]
    fn other_attribute(
        &mut self,
        ty: &'static Type,
        number: usize,
        progress: &mut Progress,
        fields: &mut dyn Fields<'a>,
    ) -> Result {
        let declared: &[Member] = &progress.shape.members[..progress.shape.attributes];
        let attribute = &self.input.tag.attributes[number];
        if attribute.role != Role::Data && !self.is_declared_anyway(attribute, declared) {
            if attribute.role == Role::Hint && ty.kind == Kind::Complex {
                progress
                    .extension
                    .edit_rare()
                    .hints
                    .push(self.input.raw_attribute(attribute));
            }
            return Ok(());
        }
        let Some((index, member)) = self.declaration_of(attribute, declared) else {
            return self.undeclared_attribute(number, progress, fields);
        };
        if attribute.local == "arrayType" && is_encoding(member.tag.namespace.uri) {
            // SOAP encoding's schema calls it a string, and it starts with a qualified name.
            self.keep_prefixes_of(number, progress)?;
        }
        self.declared_attribute(number, (index, member), progress, fields)
    }

    /// Gives the required attribute `index`, which is missing, its `fixed` value.
    #[cold]
    pub(super) fn supply_attribute(
        &mut self,
        index: usize,
        fixed: &'static Constant,
        fields: &mut dyn Fields<'a>,
    ) -> Result {
        self.opened.attribute_default = Some(fixed);
        fields.read_attribute(
            Attribute {
                reader: self,
                number: MISSING,
            },
            index,
        )
    }

    /// Checks the type that the start tag gives, and keeps an `xsi:type` that has picked no Rust type.
    #[inline(never)]
    fn record_type(&mut self, ty: &'static Type, extension: &mut ExtensionData) -> Result {
        self.note_type(ty)?;
        let is_named_after_type = std::mem::take(&mut self.opened.is_named_after_type);
        let is_excused = self.options().lenient || is_named_after_type && ty.clr.is_none();
        if !is_excused
            && let Some((name, assembly)) = self.input.clr_type()
            && !ty.is_clr(name, assembly)
        {
            return Err(self.unknown_clr_type(name, assembly));
        }
        let Some(name) = self.unused_type()? else {
            return Ok(());
        };
        if ty.is_named(name.namespace(), name.name()) {
            extension.edit_rare().repeats_type = true;
            return Ok(());
        }
        let stands_for_others: bool = ty.kind == Kind::Simple || ty.has_aliases;
        if !stands_for_others || !self.knows_simple_type(name.namespace(), name.name()) {
            self.allow_unknown_type(ty, &name)?;
        }
        extension.edit_rare().type_name = Some(name);
        Ok(())
    }

    /// Whether a type has a member for an attribute that is otherwise no data.
    #[inline(never)]
    fn is_declared_anyway(
        &self,
        attribute: &crate::input::Attribute<'_>,
        declared: &[Member],
    ) -> bool {
        let takes = |member: &Member| match member.term {
            Term::AnyAttribute(wildcard) => {
                attribute.role == Role::Label
                    && wildcard.allows(self.input.scope.uri(attribute.binding))
            }
            _ => self.is_attribute_of(attribute, member),
        };
        matches!(attribute.role, Role::Label | Role::Hint) && declared.iter().any(takes)
    }

    /// The member among those `declared` that is named after an attribute, with its index.
    #[inline(never)]
    fn declaration_of<'m>(
        &self,
        attribute: &crate::input::Attribute<'_>,
        declared: &'m [Member],
    ) -> Option<(usize, &'m Member)> {
        declared.iter().enumerate().find(|(_, member)| {
            member.tag.bit == attribute.bit && self.is_attribute_of(attribute, member)
        })
    }

    #[inline(always)]
    fn is_attribute_of(&self, attribute: &crate::input::Attribute<'_>, member: &Member) -> bool {
        if attribute.prefix.is_empty() {
            member.tag.namespace.uri.is_empty() && self.input.is_name(attribute.local, &member.tag)
        } else {
            member.is_named(self.input.scope.uri(attribute.binding), attribute.local)
        }
    }

    /// Keeps the declarations of the prefixes in an attribute's value.
    #[inline(never)]
    fn keep_prefixes_of(&mut self, number: usize, progress: &mut Progress) -> Result {
        let value = self.input.tag.attributes[number].value.clone();
        let prefixes = self.prefixes_used(std::iter::once(&*value))?;
        if !prefixes.is_empty() {
            progress.extension.edit_rare().namespaces.extend(prefixes);
        }
        Ok(())
    }

    /// Gives an attribute to the wildcard that allows it, or else to extension data.
    #[inline(never)]
    fn undeclared_attribute(
        &mut self,
        number: usize,
        progress: &mut Progress,
        fields: &mut dyn Fields<'a>,
    ) -> Result {
        let attribute = self.input.tag.attributes[number].clone();
        self.keep_prefixes_of(number, progress)?;
        let shape = progress.shape;
        let namespace = self.input.scope.uri(attribute.binding);
        let allows = |member: &Member| matches!(member.term, Term::AnyAttribute(wildcard) if wildcard.allows(namespace));
        if let Some(index) = shape.members[..shape.attributes].iter().position(allows) {
            return fields.read_attribute(
                Attribute {
                    reader: self,
                    number,
                },
                index,
            );
        }
        let is_of_data_set = shape.may_be_data_set && namespace == MSDATA.uri;
        if !is_of_data_set {
            self.allow_unknown(
                "attribute",
                format!("`{}`", attribute.local),
                attribute.offset,
            )?;
        }
        progress
            .extension
            .edit_rare()
            .attributes
            .push(self.input.raw_attribute(&attribute));
        Ok(())
    }
}
