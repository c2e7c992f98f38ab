//! A whole document, and its root element.

use super::{Capture, ReadContent, ReadMember, Reader};
use crate::contract::{Kind, Member, Shape, Type};
use crate::error::{Result, describe};
use crate::{Contract, Error, ErrorKind, XmlElement};

impl<'a> Reader<'a> {
    /// Calls `read` with the root element peeked, and checks what surrounds it.
    pub(crate) fn document(&mut self, read: ReadContent<'_, 'a>) -> Result {
        self.input
            .prolog()
            .and_then(|()| read(self))
            .and_then(|()| self.input.epilog())
            .map_err(|error| {
                // The items of a stream may hold the same objects, and are the user's by now.
                if self.stream.is_none() {
                    self.ids.release_objects();
                }
                self.input.locate(error)
            })
    }

    /// Reads a whole document as a `T`.
    pub(crate) fn contract<T: Contract>(mut self) -> Result<T> {
        let mut value = T::blank();
        self.document(&mut |reader| T::read_root(&mut value, reader))?;
        Ok(value)
    }

    /// Reads the peeked element as the root of a `ty`.
    pub fn root(&mut self, ty: &'static Type, optional: bool, read: ReadContent<'_, 'a>) -> Result {
        let mut element = ty.root_element();
        let (namespace, name) = self.input.name();
        let mut is_named_after_type = false;
        match &self.options().root {
            Some(root) if root.namespace() == namespace && root.name() == name => {}
            Some(root) => return Err(self.wrong_root(describe(root.namespace(), root.name()))),
            None if element.is_named(namespace, name)
                || ty.is_named(namespace, name) && !ty.is_anonymous =>
            {
                is_named_after_type = true;
            }
            None if self.type_in_tag()?.is_some_and(|given| given.is(ty)) => self.use_type(),
            // NetDataContractSerializer names the root after its own type, which `z:Type` must then pick.
            None if self.input.clr_type().is_some()
                && (ty.has_subtypes || ty.kind == Kind::Any) => {}
            None => return Err(self.wrong_root(element.describe())),
        }
        if !optional && self.input.is_nil()? {
            let error = Error::new(ErrorKind::Unexpected, "the root is nil")
                .at(self.input.tag.offset)
                .within(name);
            return Err(error
                .with_expected("a value")
                .with_found("nil")
                .with_hint("read it as an `Option`"));
        }
        element.nillable = true;
        self.enter_root(&element, is_named_after_type, read)
    }

    /// Reads the peeked element as one of `shape`'s. A nil root comes back as it is.
    pub fn any_root(
        &mut self,
        shape: &'static Shape,
        read: ReadMember<'_, 'a>,
    ) -> Result<Option<XmlElement>> {
        let Some(index) = shape.members.iter().position(|element| self.is_at(element)) else {
            return Err(self.wrong_root(shape.describe()));
        };
        let element = &shape.members[index];
        if element.nillable && self.input.is_nil()? {
            return self.raw_element(Capture::Wildcard).map(Some);
        }
        self.enter_root(element, true, &mut |reader| read(reader, index))
            .map(|()| None)
    }

    fn enter_root(
        &mut self,
        element: &Member,
        is_named_after_type: bool,
        read: ReadContent<'_, 'a>,
    ) -> Result {
        self.types.simple = element.tag.namespace.simple_types;
        let notes = self.notes.mark();
        let mut read_root = |reader: &mut Self| {
            reader.opened.is_named_after_type = is_named_after_type;
            read(reader)?;
            reader.drop_notes(notes)
        };
        self.as_root(|reader| reader.enter(element, &mut read_root))
    }

    /// Reads a part of a SOAP message, if `member` is what comes next.
    #[cfg(feature = "soap")]
    pub(crate) fn part(&mut self, member: &Member, read: ReadContent<'_, 'a>) -> Result<bool> {
        self.types.simple = member.tag.namespace.simple_types;
        let notes = self.notes.mark();
        let is_there = self.as_root(|reader| reader.try_member(member, read))?;
        self.drop_notes(notes)?;
        Ok(is_there)
    }

    /// Takes the attributes in these namespaces off the peeked element.
    #[cfg(feature = "soap")]
    pub(crate) fn drop_attributes_in(&mut self, namespaces: &[&str]) {
        let input = &mut self.input;
        input
            .tag
            .attributes
            .retain(|attribute| !namespaces.contains(&input.scope.uri(attribute.binding)));
    }

    #[cold]
    fn wrong_root(&self, expected: String) -> Error {
        let error = Error::new(ErrorKind::Unexpected, "wrong root element")
            .at(self.input.tag.offset)
            .within(self.input.tag.local);
        error
            .with_expected(expected)
            .with_found(self.input.describe_tag())
    }
}
