//! A whole document, and its root element.

use super::{Capture, ReadContent, ReadMember, Reader, same_letters};
use crate::contract::{Kind, Member, Shape, Type};
use crate::error::{Result, describe};
use crate::input::{RootSign, Site};
#[cfg(feature = "validate")]
use crate::validation::Top;
use crate::{Contract, Error, ErrorKind, QName, Repair, XmlElement};

impl<'a> Reader<'a> {
    /// Calls `read` with the root element peeked, checks what surrounds it, and gives the repairs.
    pub(crate) fn document(
        &mut self,
        sign: RootSign<'_>,
        read: ReadContent<'_, 'a>,
    ) -> Result<Vec<Repair>> {
        self.prolog_to_epilog(sign, read)
            .map(|()| self.input.take_repairs())
            .map_err(|error| {
                // The items of a stream may hold the same objects, and are the user's by now.
                if self.stream.is_none() {
                    self.release_objects();
                }
                self.input.locate(error)
            })
    }

    /// Calls `read` with the root element peeked, and looks no further than it does.
    #[cfg(any(feature = "net-tcp", feature = "server"))]
    pub(crate) fn start_of_document(
        &mut self,
        sign: RootSign<'_>,
        read: ReadContent<'_, 'a>,
    ) -> Result {
        self.find_root(sign)
            .and_then(|()| read(self))
            .map_err(|error| self.input.locate(error))
    }

    fn find_root(&mut self, sign: RootSign<'_>) -> Result {
        self.input
            .prolog()
            .or_else(|error| self.input.skip_leading_junk(sign, error))
    }

    fn prolog_to_epilog(&mut self, sign: RootSign<'_>, read: ReadContent<'_, 'a>) -> Result {
        self.find_root(sign)?;
        read(self)?;
        let end = self.input.position();
        self.input
            .epilog()
            .or_else(|error| self.input.skip_trailing_junk(end, error))
    }

    /// Reads a whole document as a `T`.
    pub(crate) fn contract<T: Contract>(mut self) -> Result<T> {
        let mut value = T::blank();
        let options = self.options();
        // Some types read their own root, and would pass unchecked.
        #[cfg(feature = "validate")]
        if options.validate {
            Top::of::<T>(false).require_rules()?;
        }
        let name = options
            .root
            .as_ref()
            .map_or(T::TYPE.root_element().tag.name, QName::name);
        let sign = RootSign::Position(if T::TYPE.kind == Kind::Xml { "" } else { name });
        options.report(&self.document(sign, &mut |reader| T::read_root(&mut value, reader))?);
        Ok(value)
    }

    /// Reads the peeked element as the root of a `ty`.
    pub fn root(
        &mut self,
        ty: &'static Type,
        shape: &Shape,
        optional: bool,
        read: ReadContent<'_, 'a>,
    ) -> Result {
        let mut element = ty.root_element();
        let (namespace, name) = self.input.name();
        let mut is_named_after_type = false;
        match &self.options().root {
            Some(root) if root.namespace() == namespace && root.name() == name => {}
            Some(root) => self.repair_root(root.namespace(), root.name(), shape)?,
            None if element.is_named(namespace, name)
                || ty.is_named(namespace, name) && !ty.is_anonymous =>
            {
                is_named_after_type = true;
            }
            None if self.type_in_tag()?.is_some_and(|given| given.is(ty)) => self.use_type(),
            // NetDataContractSerializer names the root after its own type, which `z:Type` must then pick.
            None if self.input.clr_type().is_some()
                && (ty.has_subtypes || ty.kind == Kind::Any) => {}
            None => self.repair_root(element.tag.namespace.uri, element.tag.name, shape)?,
        }
        let name = self.input.tag.local;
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
        #[cfg(feature = "validate")]
        {
            let is_renamed = self.options().root.is_some();
            self.validate(|| Top::of_type(ty, is_renamed))?;
        }
        if ty.kind == Kind::Group {
            // A choice starts at a child that has been peeked.
            return self.enter_root(&element, false, &mut |reader| {
                reader.input.peek().and_then(|_| read(reader))
            });
        }
        self.enter_root(&element, is_named_after_type, read)
    }

    /// Makes ready to read another root than the one expected, whose content is `shape`.
    #[cold]
    fn repair_root(&mut self, namespace: &str, name: &str, shape: &Shape) -> Result {
        let error = self.wrong_root(describe(namespace, name));
        if self.may_wrap(name, shape)? {
            let error = self.allow_renaming(error)?;
            return self.take_as_wrapper(namespace, name, error);
        }
        self.input
            .skip_leading_junk(RootSign::Position(name), error)?;
        if self.input.name() == (namespace, name) {
            Ok(())
        } else {
            self.repair_root(namespace, name, shape)
        }
    }

    /// Passes on the `error` about the name of a root or a part, for a repair. Under validation, no repair excuses that name.
    pub(crate) fn allow_renaming(&self, error: Error) -> Result<Error> {
        #[cfg(feature = "validate")]
        if self.options().validate {
            return Err(error);
        }
        Ok(error)
    }

    /// Whether the peeked element can only be meant for `name`, whose content is `shape`.
    pub(crate) fn may_wrap(&mut self, name: &str, shape: &Shape) -> Result<bool> {
        Ok(same_letters(self.input.tag.local, name)
            || self
                .input
                .first_child_is(&|_, child| shape.has_namesake(child))?)
    }

    /// Notes that the peeked element stands for the one expected, in place of `error`.
    pub(crate) fn take_as_wrapper(&mut self, namespace: &str, name: &str, error: Error) -> Result {
        let action = format!("it is read as {}", describe(namespace, name));
        self.input
            .repair(error, Site::Tag, &self.input.describe_tag(), &action)
    }

    /// Reads the peeked element as one of `shape`'s. A nil root comes back as it is.
    pub fn any_root(
        &mut self,
        shape: &'static Shape,
        read: ReadMember<'_, 'a>,
    ) -> Result<Option<XmlElement>> {
        let Some(index) = self.first_to_start(shape) else {
            let error = self.allow_renaming(self.wrong_root(shape.describe()))?;
            self.take_near_miss(shape.members, error)?;
            return self.any_root(shape, read);
        };
        let element = &shape.members[index];
        #[cfg(feature = "validate")]
        self.validate(|| Top::of_member(element))?;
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
        self.types.simple = (element.tag.namespace.simple_types)();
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
        #[cfg(feature = "validate")]
        self.validate_part(member)?;
        self.types.simple = (member.tag.namespace.simple_types)();
        let notes = self.notes.mark();
        let is_there = self.as_root(|reader| reader.try_member(member, read))?;
        self.drop_notes(notes)?;
        Ok(is_there)
    }

    /// Reads the peeked element as the part `member`, whatever its name.
    #[cfg(feature = "soap")]
    pub(crate) fn peeked_part(&mut self, member: &Member, read: ReadContent<'_, 'a>) -> Result {
        #[cfg(feature = "validate")]
        self.validate(|| Top::of_member(member))?;
        self.enter_root(member, false, read)
    }

    /// Takes the attributes in these namespaces off the peeked element, and marks the one named `label` as no data.
    #[cfg(feature = "soap")]
    pub(crate) fn set_attributes_aside(&mut self, namespaces: &[&str], label: (&str, &str)) {
        let input = &mut self.input;
        input.tag.attributes.retain_mut(|attribute| {
            let namespace = input.scope.uri(attribute.binding);
            if (namespace, attribute.local) == label {
                attribute.role = crate::input::Role::Label;
            }
            !namespaces.contains(&namespace)
        });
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
