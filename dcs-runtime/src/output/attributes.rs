//! Attributes.

use std::borrow::Cow;

use super::Output;
use super::elements::check_name;
use crate::error::Result;
use crate::xml::namespace::{ENCODING_12, Namespace, SER, XMLNS, XS, XSI};
use crate::xml::scope::Scope;
use crate::{Error, XmlAttribute};

/// An attribute in `ser:` that the open start tag will get before any other, unless it is withdrawn.
/// .NET puts `z:Id` first, but only the value can say whether it needs one.
#[derive(Debug)]
pub(super) struct Owed {
    name: &'static str,
    /// An error counts only if the attribute comes to be written.
    value: Result<Cow<'static, str>>,
}

impl Output<'_> {
    /// Writes an attribute whose prefix `binding` declares.
    fn put_attribute(&mut self, binding: usize, name: &str, value: &[u8]) -> Result {
        self.check_in_start_tag()?;
        self.put_owed()?;
        self.tag.last_attribute = self.buffer.len();
        if binding != Scope::NO_NAMESPACE {
            self.rely_on(binding);
        }
        let name = self.syntax.attribute(
            &mut self.buffer,
            &self.scope.get(binding).prefix,
            name,
            value,
        )?;
        self.tag.attributes.push((binding, name));
        Ok(())
    }

    pub(crate) fn is_in_start_tag(&self) -> bool {
        self.tag.is_open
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
        if self.has_chosen_attribute(uri, name) {
            return Ok(());
        }
        let binding = self.attribute_binding(prefix, uri)?;
        self.tag.has_raw_attributes = true;
        self.put_attribute(binding, name, value.as_bytes())
    }

    /// Writes an attribute whose namespace is known at build time, with its preferred prefix.
    pub(crate) fn known_attribute(
        &mut self,
        namespace: &'static Namespace,
        name: &str,
        value: &[u8],
    ) -> Result {
        let binding = if namespace.uri.is_empty() {
            Scope::NO_NAMESPACE
        } else {
            self.declare_prefixed(namespace)
        };
        self.put_attribute(binding, name, value)
    }

    /// Writes an attribute in `xsi:` or `ser:`, with .NET's prefix for it.
    pub(crate) fn serializer_attribute(
        &mut self,
        namespace: &'static Namespace,
        name: &str,
        value: &str,
    ) -> Result {
        self.known_attribute(namespace, name, value.as_bytes())
    }

    pub(crate) fn raw_attribute(&mut self, attribute: &XmlAttribute) -> Result {
        self.named_attribute(
            attribute.prefix.as_deref(),
            attribute.name.namespace(),
            attribute.name.name(),
            &attribute.value,
        )
    }

    /// Writes `xsi:type`, and declares the type's namespace if need be.
    pub(crate) fn type_attribute(&mut self, uri: &str, name: &str) -> Result {
        check_name(name)?;
        let document = self.begin_aside();
        let spelled = self.put_qname(uri, name);
        self.end_aside(document, |output, value| {
            spelled.and_then(|()| output.known_attribute(XSI, "type", value))
        })
    }

    /// Writes what an array says of itself in the SOAP `encoding` of this namespace. `brackets` are those of
    /// the arrays between it and its innermost items. With no `sizes`, its length is left open.
    pub(crate) fn array_attributes(
        &mut self,
        encoding: &str,
        (item_type, brackets): ((&str, &str), &str),
        sizes: &[usize],
    ) -> Result {
        let sizes: Vec<String> = sizes.iter().map(usize::to_string).collect();
        let prefix: Option<&str> = Some("soapenc");
        if encoding != ENCODING_12 {
            let array_type = format!("{}{brackets}[{}]", self.spell(item_type)?, sizes.join(","));
            return self.named_attribute(prefix, encoding, "arrayType", &array_type);
        }
        // .NET knows no other name for items that are arrays.
        let item_type: String = self.spell(if brackets.is_empty() {
            item_type
        } else {
            (XS.uri, "anyType")
        })?;
        self.named_attribute(prefix, encoding, "itemType", &item_type)?;
        let sizes: String = if sizes.is_empty() {
            "*".into()
        } else {
            sizes.join(" ")
        };
        self.named_attribute(prefix, encoding, "arraySize", &sizes)
    }

    /// Takes back `xsi:type`, if that was the last attribute.
    pub(crate) fn remove_type_attribute(&mut self) {
        let Some((binding, name)) = self.tag.attributes.last().cloned() else {
            return;
        };
        if self.scope.uri(binding) == XSI.uri
            && self.buffer.bytes().get(name.clone()) == Some(b"type")
        {
            self.tag.attributes.pop();
            self.buffer.truncate(self.tag.last_attribute);
        }
    }

    /// Whether the open start tag has, or is owed, this attribute in `ser:`.
    pub(crate) fn has_serializer_attribute(&self, name: &str) -> bool {
        let is_it = |(binding, own): &(usize, std::ops::Range<usize>)| {
            self.scope.uri(*binding) == SER.uri
                && self.buffer.bytes()[own.clone()] == *name.as_bytes()
        };
        self.tag.owed.iter().any(|owed| owed.name == name) || self.tag.attributes.iter().any(is_it)
    }

    /// Promises the open start tag an attribute in `ser:`. See [`Owed`].
    pub(crate) fn owe(&mut self, name: &'static str, value: Result<Cow<'static, str>>) {
        self.tag.owed.push(Owed { name, value });
    }

    /// Takes back an attribute that is owed, and says whether there was one.
    #[inline]
    pub(crate) fn withdraw(&mut self, name: &str) -> bool {
        let found = self.tag.owed.iter().position(|owed| owed.name == name);
        found.map(|index| self.tag.owed.remove(index)).is_some()
    }

    /// Writes an attribute in `ser:` ahead of those that are owed.
    pub(crate) fn attribute_before_owed(&mut self, name: &str, value: &str) -> Result {
        let owed = std::mem::take(&mut self.tag.owed);
        self.serializer_attribute(SER, name, value)?;
        self.tag.owed = owed;
        Ok(())
    }

    #[inline]
    pub(crate) fn put_owed(&mut self) -> Result {
        if self.tag.owed.is_empty() {
            Ok(())
        } else {
            self.put_each_owed()
        }
    }

    #[inline(never)]
    fn put_each_owed(&mut self) -> Result {
        let mut owed = std::mem::take(&mut self.tag.owed);
        for Owed { name, value } in owed.drain(..) {
            self.serializer_attribute(SER, name, &value?)?;
        }
        self.tag.owed = owed;
        Ok(())
    }

    pub(super) fn check_attributes_differ(&self) -> Result {
        let written = self.buffer.bytes();
        let name = |index: usize| {
            let (binding, name) = &self.tag.attributes[index];
            (self.scope.uri(*binding), &written[name.clone()])
        };
        match crate::xml::repeats::first_repeat(self.tag.attributes.len(), name).map(name) {
            Some((_, name)) => Err(Error::unwritable(format!(
                "the attribute `{}` is repeated",
                String::from_utf8_lossy(name)
            ))),
            None => Ok(()),
        }
    }
}
