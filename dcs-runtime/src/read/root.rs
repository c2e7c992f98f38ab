//! A whole document, and its root element.

use super::{Instructions, ReadContent, ReadMember, Reader};
use crate::contract::{Member, Shape, Type};
use crate::error::{Result, describe};
use crate::{Error, ErrorKind, XmlElement};

impl<'a> Reader<'a> {
    /// Calls `read` with the root element peeked, and checks what surrounds it.
    pub(crate) fn document(&mut self, read: ReadContent<'_, 'a>) -> Result {
        self.prolog()
            .and_then(|()| read(self))
            .and_then(|()| self.epilog())
            .map_err(|error| error.at(self.position).locate(self.text))
    }

    /// Reads the peeked element as the root of a `ty`.
    pub fn root(&mut self, ty: &'static Type, optional: bool, read: ReadContent<'_, 'a>) -> Result {
        let mut element = ty.root_element();
        let (namespace, name) = self.name();
        match &self.options.root {
            Some(root) if root.namespace() == namespace && root.name() == name => {}
            Some(root) => return Err(self.wrong_root(describe(root.namespace(), root.name()))),
            None if element.is_named(namespace, name) || ty.is_named(namespace, name) && !ty.is_anonymous => {}
            None if self.head_type()?.is_some_and(|(namespace, name)| ty.is_named(namespace, name)) => self.use_type(),
            None => return Err(self.wrong_root(element.describe())),
        }
        if !optional && self.is_nil()? {
            let error = Error::new(ErrorKind::Unexpected, "the root is nil").at(self.head.offset).within(name);
            return Err(error.with_expected("a value").with_found("nil").with_hint("read it as an `Option`"));
        }
        element.nillable = true;
        self.enter_root(&element, read)
    }

    /// Reads the peeked element as one of `shape`'s. A nil root comes back as it is.
    pub fn any_root(&mut self, shape: &'static Shape, read: ReadMember<'_, 'a>) -> Result<Option<XmlElement>> {
        let Some(index) = shape.members.iter().position(|element| self.is_at(element)) else {
            return Err(self.wrong_root(shape.describe()));
        };
        let element = &shape.members[index];
        if element.nillable && self.is_nil()? {
            return self.raw_element(Instructions::Skip).map(Some);
        }
        self.enter_root(element, &mut |reader| read(reader, index)).map(|()| None)
    }

    fn enter_root(&mut self, element: &Member, read: ReadContent<'_, 'a>) -> Result {
        self.simple_types = element.namespace.simple_types;
        let notes = self.notes.len();
        self.enter(element, &mut |reader| read(reader).and_then(|()| reader.drop_notes(notes)))
    }

    #[cold]
    fn wrong_root(&self, expected: String) -> Error {
        let error =
            Error::new(ErrorKind::Unexpected, "wrong root element").at(self.head.offset).within(self.head.local);
        error.with_expected(expected).with_found(self.describe_head())
    }
}
