//! A start tag with its namespaces resolved, whichever path split it.

use std::borrow::Cow;
use std::collections::HashMap;

use super::budget::ORDINARY_LENGTH;
use super::{Input, Site, State};
use crate::error::{Result, describe};
use crate::types::spelling::Spelled;
use crate::xml::namespace::{Namespace, SER, XS, XSI};
use crate::xml::repeats::first_repeat;
use crate::xml::scope::{Scope, forbidden_binding};
use crate::xml::tag_name::{HEAD, TagName, name_bit};
use crate::xml::unescape::syntax;
use crate::{Error, QName, XmlAttribute};

/// Up to this many attributes are compared with each other in pairs.
const FEW: usize = 24;

/// What an attribute means to the serializer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Data,
    Nil,
    Type,
    /// An `xsi:type` or `z:Type` that has picked a Rust type, which will write it again.
    UsedType,
    /// `xsi:schemaLocation` and `xsi:noNamespaceSchemaLocation`.
    Hint,
    Id,
    Ref,
    Size,
    /// NetDataContractSerializer's `z:Type`.
    ClrType,
    ClrAssembly,
    /// The id by which a signature refers to a SOAP header. It is data only where the type declares it.
    #[cfg_attr(not(feature = "soap"), allow(dead_code))]
    Label,
}

/// An attribute as the document has it.
#[derive(Debug, Clone)]
pub(crate) struct Attribute<'a> {
    pub(crate) prefix: &'a str,
    pub(crate) local: &'a str,
    pub(crate) binding: usize,
    pub(crate) value: Cow<'a, str>,
    pub(crate) role: Role,
    /// The [`name_bit`] of `local`.
    pub(crate) bit: u64,
    pub(crate) offset: usize,
}

/// A start tag. A binding is the number of a declaration in the scope.
#[derive(Debug, Clone, Default)]
pub(crate) struct StartTag<'a> {
    pub(crate) offset: usize,
    pub(crate) prefix: &'a str,
    pub(crate) local: &'a str,
    pub(crate) binding: usize,
    /// The [`name_bit`] of `local`.
    pub(crate) bit: u64,
    /// Some attribute has a prefix, and so may have a [`Role`] other than data.
    pub(crate) has_prefixed_attributes: bool,
    /// The bits of the attributes' local names, and whether two of those names may be the same.
    name_bits: u64,
    has_namesakes: bool,
    /// How many declarations were in force before this tag's.
    pub(crate) bindings: usize,
    pub(crate) attributes: Vec<Attribute<'a>>,
    pub(crate) is_empty: bool,
    /// It stands for an item that a stream has taken.
    pub(crate) gap: Option<&'a super::Gap>,
}

impl<'a> StartTag<'a> {
    #[inline(never)]
    fn may_have(&self, local: &str) -> bool {
        self.attributes.len() > FEW
            || self
                .attributes
                .iter()
                .any(|attribute| attribute.local == local)
    }

    pub(crate) fn find(&self, role: Role) -> Option<&Attribute<'a>> {
        self.attributes
            .iter()
            .find(|attribute| attribute.role == role)
    }
}

impl<'a> Input<'a> {
    /// The value of an attribute in the last start tag.
    pub(crate) fn attribute_value(&self, namespace: &str, local: &str) -> Option<&str> {
        let mut attributes = self.tag.attributes.iter();
        attributes
            .find(|own| own.local == local && self.scope.uri(own.binding) == namespace)
            .map(|own| &*own.value)
    }

    pub(super) fn begin_tag(&mut self, prefix: &'a str, local: &'a str) {
        self.begin_tag_with_bit(prefix, local, name_bit(local.as_bytes()));
    }

    #[inline(always)]
    pub(super) fn begin_tag_with_bit(&mut self, prefix: &'a str, local: &'a str, bit: u64) {
        let tag = &mut self.tag;
        tag.bit = bit;
        tag.has_prefixed_attributes = false;
        tag.name_bits = 0;
        tag.has_namesakes = false;
        tag.offset = self.position;
        tag.prefix = prefix;
        tag.local = local;
        tag.bindings = self.scope.len();
        if !tag.attributes.is_empty() {
            tag.attributes.clear();
        }
        tag.gap = None;
    }

    pub(super) fn add_attribute(
        &mut self,
        prefix: &'a str,
        local: &'a str,
        value: Cow<'a, str>,
        offset: usize,
    ) -> Result {
        self.add_attribute_with_bit(prefix, local, name_bit(local.as_bytes()), value, offset)
    }

    #[inline(always)]
    pub(super) fn add_attribute_with_bit(
        &mut self,
        prefix: &'a str,
        local: &'a str,
        bit: u64,
        value: Cow<'a, str>,
        offset: usize,
    ) -> Result {
        if self.room_for_attributes() == 0 {
            return Err(Error::limit(
                "the number of attributes",
                self.options.max_attributes,
                "ReadOptions::max_attributes",
            )
            .at(offset));
        }
        match (prefix, local) {
            ("", "xmlns") => self.declare("", value, offset),
            ("xmlns", prefix) => self.declare(prefix, value, offset),
            _ => {
                self.push_attribute(prefix, local, bit, value, offset);
                Ok(())
            }
        }
    }

    /// How many more attributes and declarations the tag may have.
    #[inline(always)]
    pub(super) fn room_for_attributes(&self) -> usize {
        let count: usize = self.tag.attributes.len() + (self.scope.len() - self.tag.bindings);
        self.options.max_attributes.saturating_sub(count)
    }

    /// Adds an attribute that is no declaration, and for which there is room.
    #[inline(always)]
    pub(super) fn push_attribute(
        &mut self,
        prefix: &'a str,
        local: &'a str,
        bit: u64,
        value: Cow<'a, str>,
        offset: usize,
    ) {
        if self.tag.name_bits & bit != 0 {
            self.tag.has_namesakes |= self.tag.may_have(local);
        }
        self.tag.name_bits |= bit;
        if prefix.is_empty() {
            self.budget
                .count(size_of::<XmlAttribute>() + local.len() + value.len());
        } else {
            self.tag.has_prefixed_attributes = true;
        }
        self.tag.attributes.push(Attribute {
            prefix,
            local,
            binding: Scope::NO_NAMESPACE,
            value,
            role: Role::Data,
            bit,
            offset,
        });
    }

    #[inline(never)]
    fn declare(&mut self, prefix: &'a str, uri: Cow<'a, str>, offset: usize) -> Result {
        if let Some(reason) = forbidden_binding(prefix, &uri) {
            return Err(syntax(reason, offset));
        }
        if self
            .scope
            .resolve(prefix)
            .is_some_and(|binding| binding >= self.tag.bindings)
        {
            return Err(syntax(
                format!("the prefix `{prefix}` is declared twice"),
                offset,
            ));
        }
        self.scope.push(prefix.into(), uri);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn finish_tag(&mut self, content: usize, is_empty: bool) -> Result {
        self.tag.binding = match self.scope.resolve(self.tag.prefix) {
            Some(binding) => binding,
            None => self.undeclared(self.tag.prefix, self.tag.offset)?,
        };
        self.tag.is_empty = is_empty;
        self.position = content;
        self.state = State::PeekedTag;
        let namespace = self.scope.uri(self.tag.binding).len();
        if namespace > ORDINARY_LENGTH {
            self.budget.spend(namespace)?;
        }
        if self.tag.has_prefixed_attributes | self.tag.has_namesakes {
            self.resolve_attributes()
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn resolve_attributes(&mut self) -> Result {
        for attribute in &mut self.tag.attributes {
            let size = size_of::<XmlAttribute>()
                + attribute.prefix.len()
                + attribute.local.len()
                + attribute.value.len();
            if attribute.prefix.is_empty() {
                continue;
            }
            let Some(binding) = self.scope.resolve(attribute.prefix) else {
                return self.resolve_undeclared_attributes();
            };
            attribute.binding = binding;
            let uri = self.scope.uri(attribute.binding);
            if uri.len() > ORDINARY_LENGTH {
                self.budget.spend(uri.len())?;
            }
            let is_of = |namespace: &'static Namespace| self.scope.is_of(binding, namespace);
            attribute.role = match attribute.local {
                "nil" if is_of(XSI) => Role::Nil,
                "type" if is_of(XSI) => Role::Type,
                "schemaLocation" | "noNamespaceSchemaLocation" if is_of(XSI) => Role::Hint,
                "Id" if is_of(SER) => Role::Id,
                "Ref" if is_of(SER) => Role::Ref,
                "Size" if is_of(SER) => Role::Size,
                "Type" if is_of(SER) => Role::ClrType,
                "Assembly" if is_of(SER) => Role::ClrAssembly,
                _ => Role::Data,
            };
            if matches!(attribute.role, Role::Data | Role::Hint) {
                self.budget.count(size);
            }
        }
        match self
            .tag
            .has_namesakes
            .then(|| self.repeated_attribute())
            .flatten()
        {
            Some(repeated) => Err(syntax(
                format!("the attribute `{}` is repeated", repeated.local),
                repeated.offset,
            )),
            None => Ok(()),
        }
    }

    #[cold]
    fn resolve_undeclared_attributes(&mut self) -> Result {
        for number in 0..self.tag.attributes.len() {
            let Attribute { prefix, offset, .. } = self.tag.attributes[number];
            if self.scope.resolve(prefix).is_none()
                && self.undeclared(prefix, offset)? == Scope::NO_NAMESPACE
            {
                let attribute = &mut self.tag.attributes[number];
                attribute.offset += prefix.len() + ":".len();
                attribute.prefix = "";
            }
        }
        self.resolve_attributes()
    }

    /// The declaration for a prefix that has none: its customary one, or else that of no namespace.
    #[cold]
    fn undeclared(&mut self, prefix: &'a str, offset: usize) -> Result<usize> {
        let error = syntax(format!("the prefix `{prefix}` is not declared"), offset);
        let Some(uri) = customary(prefix) else {
            self.repair(
                error,
                Site::Tag,
                prefix,
                "the name is read as one in no namespace",
            )?;
            return Ok(Scope::NO_NAMESPACE);
        };
        self.repair(error, Site::Tag, prefix, &format!("it stands for {uri}"))?;
        Ok(self.scope.push(prefix.into(), uri.into()))
    }

    fn repeated_attribute(&self) -> Option<&Attribute<'a>> {
        let attributes = &self.tag.attributes;
        if attributes.len() <= FEW {
            let is_repeat = |&(index, later): &(usize, &Attribute<'_>)| {
                attributes[..index].iter().any(|earlier| {
                    later.local == earlier.local
                        && self.scope.uri(later.binding) == self.scope.uri(earlier.binding)
                })
            };
            return attributes
                .iter()
                .enumerate()
                .find(is_repeat)
                .map(|(_, later)| later);
        }
        // Each URI is hashed once, however many attributes use it.
        let mut numbers = HashMap::new();
        let mut by_binding = HashMap::new();
        let repeat = first_repeat(attributes.len(), |index| {
            let Attribute {
                binding,
                local,
                prefix,
                ..
            } = attributes[index];
            let number = || *numbers.entry(self.scope.uri(binding)).or_insert(binding);
            (
                local.as_bytes(),
                if prefix.is_empty() {
                    binding
                } else {
                    *by_binding.entry(binding).or_insert_with(number)
                },
            )
        });
        attributes.get(repeat?)
    }

    /// Whether the start tag has this name.
    #[inline(always)]
    pub(crate) fn is_named(&self, name: &TagName) -> bool {
        self.is_name(self.tag.local, name) && self.scope.is_of(self.tag.binding, name.namespace)
    }

    /// Whether `name`, which is most likely a part of the input, is that of `tag`.
    #[inline(always)]
    pub(crate) fn is_name(&self, name: &str, tag: &TagName) -> bool {
        let bytes: &[u8] = self.source.bytes;
        let offset: usize = name.as_ptr().addr().wrapping_sub(bytes.as_ptr().addr());
        name.len() == tag.name.len()
            && match bytes.get(offset..).and_then(<[u8]>::first_chunk) {
                Some(start) if name.len() <= HEAD => tag.starts(start),
                _ => std::ptr::eq(name, tag.name) || name == tag.name,
            }
    }

    /// The namespace and local name of the start tag.
    #[inline]
    pub(crate) fn name(&self) -> (&str, &'a str) {
        (self.scope.uri(self.tag.binding), self.tag.local)
    }

    pub(crate) fn describe_tag(&self) -> String {
        let (namespace, local) = self.name();
        describe(namespace, local)
    }

    pub(crate) fn all_attributes(&self) -> Vec<XmlAttribute> {
        self.tag
            .attributes
            .iter()
            .map(|attribute| self.raw_attribute(attribute))
            .collect()
    }

    /// Whether the start tag says nil.
    pub(crate) fn is_nil(&self) -> Result<bool> {
        let Some(nil) = self.tag.find(Role::Nil) else {
            return Ok(false);
        };
        bool::from_text(&nil.value).map_err(|error| error.at(nil.offset))
    }

    /// The attributes that are not the serializer's own.
    pub(crate) fn data_attributes(&self) -> Vec<XmlAttribute> {
        let data = self
            .tag
            .attributes
            .iter()
            .filter(|attribute| attribute.role == Role::Data);
        data.map(|attribute| self.raw_attribute(attribute))
            .collect()
    }

    pub(crate) fn shared_namespace(&self) -> std::sync::Arc<str> {
        self.scope.shared_uri(self.tag.binding)
    }

    pub(crate) fn is_reference(&self) -> bool {
        self.tag.find(Role::Ref).is_some()
    }

    /// The `z:Type` and `z:Assembly` in the start tag.
    pub(crate) fn clr_type(&self) -> Option<(&str, &str)> {
        Some((
            &self.tag.find(Role::ClrType)?.value,
            self.tag
                .find(Role::ClrAssembly)
                .map_or("", |assembly| &assembly.value),
        ))
    }

    pub(crate) fn raw_attribute(&self, attribute: &Attribute<'_>) -> XmlAttribute {
        XmlAttribute {
            name: QName::shared(self.scope.uri_to_share(attribute.binding), attribute.local),
            prefix: (!attribute.prefix.is_empty()).then(|| attribute.prefix.into()),
            value: attribute.value.to_string(),
        }
    }
}

/// The namespace that everyone means by this prefix.
fn customary(prefix: &str) -> Option<&'static str> {
    match prefix {
        "xsi" | "i" => Some(XSI.uri),
        "xsd" | "xs" => Some(XS.uri),
        _ => None,
    }
}
