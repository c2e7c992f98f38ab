//! Attributes.

use super::Writer;
use super::element::check_name;
use crate::Error;
use crate::contract::{Namespace, Type};
use crate::error::{Result, describe};
use crate::xml::namespace::{SER, XMLNS, XSI};
use crate::xml::records::{ATTRIBUTE, CHARS8, LETTER_ATTRIBUTE};
use crate::xml::scope::Scope;

impl Writer<'_> {
    /// Whether the open start tag has a `z:Type`, or is a root that will get one.
    pub(crate) fn has_clr_type(&self) -> bool {
        let is_type = |(binding, name): &(usize, std::ops::Range<usize>)| {
            self.scope.uri(*binding) == SER.uri && self.out.bytes()[name.clone()] == *b"Type"
        };
        self.tag.root_type.is_some() || self.tag.attributes.iter().any(is_type)
    }

    /// Writes an attribute whose prefix `binding` declares.
    pub(super) fn put_attribute(&mut self, binding: usize, name: &str, value: &[u8]) -> Result {
        self.check_in_start_tag()?;
        self.pay_identity()?;
        self.tag.last_attribute = self.out.len();
        if binding != Scope::NO_NAMESPACE {
            self.scope.set_mark(binding, self.tag.serial);
        }
        if self.is_binary {
            self.out
                .push_prefixed(&self.scope.get(binding).prefix, ATTRIBUTE, LETTER_ATTRIBUTE);
            self.out.push_counted(name.as_bytes());
        } else {
            self.out.push(b" ");
            self.put_prefix(binding);
            self.out.push(name.as_bytes());
        }
        self.tag
            .attributes
            .push((binding, self.out.len() - name.len()..self.out.len()));
        if self.is_binary {
            return self.out.push_sized(CHARS8, value);
        }
        self.out.push(b"=\"");
        self.out.push_attribute_value(value);
        self.out.push(b"\"");
        Ok(())
    }

    pub(crate) fn check_in_start_tag(&self) -> Result {
        if self.tag.is_open {
            Ok(())
        } else {
            Err(Error::unwritable(
                "attributes and namespace declarations must come before any content",
            ))
        }
    }

    /// Writes an attribute of any name.
    pub(crate) fn named_attribute(
        &mut self,
        prefix: Option<&str>,
        uri: &str,
        name: &str,
        value: &str,
    ) -> Result {
        check_name(name)?;
        if uri == XMLNS.uri || uri.is_empty() && name == "xmlns" {
            return Err(
                Error::unwritable("a namespace declaration is not an attribute")
                    .with_hint("put it in `namespaces`"),
            );
        }
        self.check_in_start_tag()?;
        let binding = self.attribute_binding(prefix, uri)?;
        self.tag.has_raw_attributes = true;
        self.put_attribute(binding, name, value.as_bytes())
    }

    /// Writes an attribute in `xsi:` or `ser:`, with .NET's prefix for it.
    pub(crate) fn serializer_attribute(
        &mut self,
        namespace: &'static Namespace,
        name: &str,
        value: &str,
    ) -> Result {
        let binding = self.declare_prefixed(namespace);
        self.put_attribute(binding, name, value.as_bytes())
    }

    /// Writes `xsi:type`.
    pub fn type_attribute(&mut self, ty: &'static Type) -> Result {
        if self.options.net_data_contract {
            return self.clr_type_attributes(ty);
        }
        if self.is_implied(ty) {
            return Ok(());
        }
        if self.has_notes() {
            self.reserve_noted_prefixes()?;
        }
        self.pay_identity()?;
        if ty.is_anonymous {
            let found = describe(ty.namespace.uri, ty.name);
            return Err(Error::unwritable(
                "a type that has no name in its schema can't stand in for another",
            )
            .with_found(found));
        }
        if !ty.namespace.uri.is_empty() {
            self.declare(ty.namespace);
        }
        self.qname_attribute(XSI, "type", ty.namespace.uri, ty.name)
    }

    pub(crate) fn qname_attribute(
        &mut self,
        namespace: &'static Namespace,
        name: &str,
        value_uri: &str,
        value_name: &str,
    ) -> Result {
        check_name(value_name)?;
        self.with_scratch(
            |writer| writer.put_qname(value_uri, value_name),
            |writer, value| {
                let binding = writer.declare_prefixed(namespace);
                writer.put_attribute(binding, name, value)
            },
        )
    }
}
