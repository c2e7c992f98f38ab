//! Opening and closing elements, and the attributes that any element may carry.

use super::start_tag::Role;
use super::tokens::Token;
use super::{Budget, Open, ReadContent, Reader, State};
use crate::contract::{Codec, Kind, Member, Simple, Type};
use crate::error::{Result, describe, excerpt};
use crate::xml::chars::{is_blank, trim};
use crate::{Contract, Error, ErrorKind, QName, XmlAttribute};

impl<'a> Reader<'a> {
    /// Whether a child element comes next. If so, `head` holds its start tag.
    #[inline]
    pub(crate) fn peek(&mut self) -> Result<bool> {
        if self.state == State::Peeked {
            return Ok(true);
        }
        if self.sees_end() {
            Ok(false)
        } else {
            self.peek_tokens()
        }
    }

    fn peek_tokens(&mut self) -> Result<bool> {
        loop {
            let start = self.position;
            match self.token()? {
                Token::Start => return Ok(true),
                Token::End if self.is_cut_short() => {
                    let error =
                        Error::new(ErrorKind::Syntax, "the document is cut short").at(start);
                    return Err(error
                        .with_expected("an end tag")
                        .with_found("the end of the document"));
                }
                Token::End => return Ok(false),
                Token::Text(text) | Token::CData(text) if !is_blank(&text) => {
                    let error = Error::new(ErrorKind::Unexpected, "unexpected text").at(start);
                    return Err(error
                        .with_expected("an element")
                        .with_found(excerpt(trim(&text))));
                }
                _ => {}
            }
        }
    }

    /// Reads one occurrence of `member`, if that is what comes next.
    #[inline(always)]
    pub(crate) fn try_member(
        &mut self,
        member: &Member,
        read: &mut (impl FnMut(&mut Self) -> Result + ?Sized),
    ) -> Result<bool> {
        let Some(open) = (if self.is_binary {
            self.expect_binary(member)
        } else {
            self.expect(member)
        }) else {
            return self.try_member_slowly(member, &mut |reader| read(reader));
        };
        match read(self).and_then(|()| self.close(open)) {
            Ok(()) => Ok(true),
            Err(error) => Err(error.at(open.name_start - 1).within(member.tag.name)),
        }
    }

    #[inline(never)]
    fn try_member_slowly(&mut self, member: &Member, read: ReadContent<'_, 'a>) -> Result<bool> {
        if !self.peek()? || !self.is_at(member) {
            return Ok(false);
        }
        self.read_peeked(member, read).map(|()| true)
    }

    /// Whether the peeked element can start `member`.
    #[inline]
    pub(super) fn is_at(&self, member: &Member) -> bool {
        let (namespace, name) = self.name();
        member.accepts(namespace, name)
    }

    /// Reads an occurrence of `member` that starts with the peeked element.
    #[inline]
    pub(super) fn read_peeked(&mut self, member: &Member, read: ReadContent<'_, 'a>) -> Result {
        if self.head.gap.is_some() && self.skip_gap_as(member)? {
            return Ok(());
        }
        if member.is_element() {
            self.enter(member, read)
        } else {
            read(self)
        }
    }

    /// Opens the peeked element, reads it as `member`, and closes it.
    pub(crate) fn enter(&mut self, member: &Member, read: ReadContent<'_, 'a>) -> Result {
        let (offset, name) = (self.head.offset, self.head.local);
        self.enter_unnamed(member, read)
            .map_err(|error| error.at(offset).within(name))
    }

    pub(super) fn enter_unnamed(&mut self, member: &Member, read: ReadContent<'_, 'a>) -> Result {
        let mut entry = None;
        if !self.head.attributes.is_empty() {
            if self.is_reference() {
                return self.follow_reference(read);
            }
            entry = self.define()?;
            (self.decorated, self.nil) = (true, self.is_nil()?);
            if self.nil && !member.nillable {
                return Err(not_nillable());
            }
        }
        let open = self.open()?;
        self.default = member.default.filter(|_| self.options.applies_defaults);
        read(self)?;
        self.default = None;
        self.close(open)?;
        entry.into_iter().for_each(|entry| self.defined(entry));
        Ok(())
    }

    /// Reads the peeked element, whatever its name, as a `T` that has no record around it.
    pub(crate) fn peeked_as<T: Contract>(&mut self) -> Result<T> {
        let (mut value, notes) = (T::blank(), self.notes.len());
        let member = Member {
            nillable: T::OPTIONAL,
            ..Member::text()
        };
        let mut read =
            |reader: &mut Self| T::read(&mut value, reader).and_then(|()| reader.drop_notes(notes));
        self.as_root(|reader| reader.enter(&member, &mut read))?;
        Ok(value)
    }

    /// Whether the start tag in `head` says nil.
    pub(crate) fn is_nil(&self) -> Result<bool> {
        let Some(nil) = self.head.find(Role::Nil) else {
            return Ok(false);
        };
        bool::parse(&nil.value, &self.scope).map_err(|invalid| {
            invalid
                .into_error(bool::expected(), &nil.value)
                .at(nil.offset)
        })
    }

    /// Opens the peeked element.
    #[inline]
    pub(crate) fn open(&mut self) -> Result<Open> {
        if self.depth >= self.options.max_depth {
            return Err(Error::limit(
                "the depth of elements",
                self.options.max_depth,
                "ReadOptions::max_depth",
            ));
        }
        self.depth += 1;
        let head = &self.head;
        self.state = if head.is_empty {
            State::Ended
        } else {
            State::Content
        };
        let prefix_length = if head.prefix.is_empty() {
            0
        } else {
            head.prefix.len() + 1
        };
        Ok(Open {
            name_start: head.offset + 1,
            name_length: prefix_length + head.local.len(),
            bindings: head.bindings,
        })
    }

    #[inline(always)]
    pub(crate) fn close(&mut self, open: Open) -> Result {
        if self.state == State::Ended {
            self.state = State::Content;
        } else if self.state != State::Content || self.expect_end(open).is_none() {
            self.close_slowly(open)?;
        }
        self.depth -= 1;
        self.scope.truncate(open.bindings);
        Ok(())
    }

    #[inline(never)]
    fn close_slowly(&mut self, open: Open) -> Result {
        if !self.is_cut_short() && self.peek()? {
            return Err(self.unexpected("the end of the element".into()));
        }
        if self.state == State::Ended {
            self.state = State::Content;
            return Ok(());
        }
        self.end_tag(open)
    }

    /// The error for a peeked element that has no place.
    #[cold]
    pub(crate) fn unexpected(&self, expected: String) -> Error {
        Error::new(ErrorKind::Unexpected, "unexpected element")
            .at(self.head.offset)
            .with_expected(expected)
            .with_found(self.describe_head())
    }

    /// Reads one more item into a list.
    #[inline]
    pub fn push<C: Codec>(&mut self, items: &mut Vec<C::Value>) -> Result {
        // Its own function, so that a large blank is off the stack before reading goes deeper.
        fn push_blank<C: Codec>(items: &mut Vec<C::Value>, budget: &mut Budget) {
            let capacity = items.capacity();
            items.push(C::blank());
            budget.count((items.capacity() - capacity) * size_of::<C::Value>());
        }
        push_blank::<C>(items, &mut self.budget);
        items.last_mut().map_or(Ok(()), |item| C::read(item, self))
    }

    /// Reads the content of the open element, or a group.
    #[inline]
    pub fn read<C: Codec>(&mut self, value: &mut C::Value) -> Result {
        C::read(value, self)
    }

    /// Reads a value and stores it as an enum's variant.
    pub fn variant<C: Codec, T>(&mut self, value: &mut T, wrap: fn(C::Value) -> T) -> Result {
        let mut inner = C::blank();
        C::read(&mut inner, self)?;
        *value = wrap(inner);
        Ok(())
    }

    /// Takes the attributes of the element just opened, without the serializer's own.
    pub(crate) fn take_attributes(&mut self, ty: &'static Type) -> Result<Vec<XmlAttribute>> {
        if !std::mem::take(&mut self.decorated) {
            return Ok(Vec::new());
        }
        if ty.kind != Kind::Any {
            self.note_type(ty)?;
        }
        Ok(self.data_attributes())
    }

    pub(super) fn data_attributes(&self) -> Vec<XmlAttribute> {
        let data = self
            .head
            .attributes
            .iter()
            .filter(|attribute| attribute.role == Role::Data);
        data.map(|attribute| self.raw_attribute(attribute))
            .collect()
    }

    pub(crate) fn allow_unknown_type(&self, ty: &Type, name: &QName) -> Result {
        self.allow_unknown(
            "xsi:type",
            describe(name.namespace(), name.name()),
            self.head.offset,
        )
        .map_err(|error| error.with_expected(describe(ty.namespace.uri, ty.name)))
    }

    pub(super) fn allow_unknown(&self, what: &str, found: String, offset: usize) -> Result {
        if !self.options.deny_unknown {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Unknown, format!("unknown {what}"))
            .at(offset)
            .with_found(found)
            .with_hint("`deny_unknown` is on"))
    }
}

#[cold]
pub(super) fn not_nillable() -> Error {
    Error::new(ErrorKind::Unexpected, "this element can't be nil")
        .with_expected("a value")
        .with_found("nil")
}
