//! Tags.

use super::{Open, WriteContent, Writer};
use crate::Error;
use crate::contract::{Kind, Member, Namespace, Term, Type};
use crate::error::{Result, excerpt};
use crate::xml::buffer::Buffer;
use crate::xml::chars::is_ncname;
use crate::xml::namespace::XSI;
use crate::xml::records::{CHARS8, ELEMENT, LETTER_ELEMENT};
use crate::xml::tag_name::HEAD;
use crate::xml::tag_name::PrefixWord;

impl<'a> Writer<'a> {
    /// Writes one occurrence of `member`, which is declared as a `ty`.
    pub fn member(
        &mut self,
        member: &Member,
        ty: &'static Type,
        write: WriteContent<'_, 'a>,
    ) -> Result {
        match member.term {
            Term::Element if self.is_plain && ty.kind != Kind::QName && !ty.is_reference => self
                .plain_element(member, ty, write)
                .map_err(|error| error.within(member.tag.name)),
            Term::Element => self
                .element(member, ty, write)
                .map_err(|error| error.within(member.tag.name)),
            Term::Text => {
                self.mark_mixed();
                write(self)
            }
            _ => write(self),
        }
    }

    /// [`Self::element`] where no option or note is in force.
    #[inline(always)]
    fn plain_element(
        &mut self,
        member: &Member,
        ty: &'static Type,
        write: WriteContent<'_, 'a>,
    ) -> Result {
        let Some(prefix) = self.begin_leaf(member)? else {
            return self.element(member, ty, write);
        };
        let (start, binding, bindings) =
            (self.out.len() + 1, self.scope.predicted(), self.scope.len());
        self.put_tag(b"<", prefix, member, b"");
        self.opened(binding, bindings, start..start + prefix.len());
        if !std::ptr::eq(ty.namespace, member.tag.namespace) && ty.declares_namespace() {
            self.declare(ty.namespace);
        }
        write(self)?;
        // Raw content may have made the element take another prefix.
        if self.tag.is_open || self.open.pop_if(|open| open.binding == binding).is_none() {
            return self.end(member.tag.name);
        }
        self.put_tag(b"</", prefix, member, b">");
        self.scope.truncate(bindings);
        Ok(())
    }

    #[inline(never)]
    fn element(
        &mut self,
        member: &Member,
        ty: &'static Type,
        write: WriteContent<'_, 'a>,
    ) -> Result {
        self.start(member, ty.kind == Kind::QName)?;
        if !self.is_plain || ty.is_reference {
            self.follow_path(member.tag.name);
            self.owe_identity(ty, false);
        }
        if !std::ptr::eq(ty.namespace, member.tag.namespace) && ty.declares_namespace() {
            self.declare(ty.namespace);
        }
        write(self)?;
        self.end(member.tag.name)
    }

    /// Writes `None`: nil, or nothing.
    #[inline]
    pub(crate) fn none(&mut self, member: &Member, ty: &'static Type) -> Result {
        match (member.nillable && member.emit_default, member.min) {
            (true, _) => self.nil_member(member, ty),
            (false, 0) => Ok(()),
            (false, _) => Err(required_is_none(member)),
        }
    }

    pub(super) fn nil_member(&mut self, member: &Member, ty: &'static Type) -> Result {
        if !ty.declares_namespace()
            && self.scope.is_bound("i", XSI)
            && let Some(prefix) = self.begin_leaf(member)?
        {
            self.put_tag(b"<", prefix, member, b" ");
            self.out.push(b"i:nil=\"true\"/>");
            return Ok(());
        }
        let nil = &mut |writer: &mut Self| {
            writer.restore_tag_of(None)?;
            if ty.declares_namespace() {
                writer.declare(ty.namespace);
            }
            writer.nil()
        };
        self.member(member, Type::GROUP, nil)
    }

    pub(crate) fn nil(&mut self) -> Result {
        (self.tag.needs_id, self.tag.root_type) = (false, None);
        self.serializer_attribute(XSI, "nil", "true")
    }

    /// Makes ready for an element that declares nothing, if the fast path may write it.
    #[inline(always)]
    pub(super) fn begin_leaf(&mut self, member: &Member) -> Result<Option<PrefixWord>> {
        if !self.is_plain || !member.is_element() || self.open.len() >= self.options.max_depth {
            return Ok(None);
        }
        self.close_start_tag()?;
        Ok(self
            .scope
            .predict(member.tag.namespace)
            .map(|(prefix, _)| prefix))
    }

    /// Appends `before`, the qualified name and `after`.
    #[inline(always)]
    pub(super) fn put_tag<const B: usize, const A: usize>(
        &mut self,
        before: &[u8; B],
        prefix: PrefixWord,
        member: &Member,
        after: &[u8; A],
    ) {
        let room = self.out.room::<32>();
        let name_start = B + prefix.len();
        room[..B].copy_from_slice(before);
        room[B..B + 8].copy_from_slice(&prefix.word.to_le_bytes());
        room[name_start..name_start + HEAD].copy_from_slice(&member.tag.head);
        if member.tag.name.len() < HEAD {
            let name_end = name_start + member.tag.name.len();
            // The head has a `>` there already.
            if after.as_slice() != b">" {
                room[name_end..name_end + A].copy_from_slice(after);
            }
            self.out.advance(name_end + A);
        } else {
            self.out.advance(name_start);
            self.put_long_name(member, after);
        }
    }

    #[inline(never)]
    fn put_long_name(&mut self, member: &Member, after: &[u8]) {
        self.out.push(member.tag.name.as_bytes());
        self.out.push(after);
    }

    #[inline]
    fn start(&mut self, member: &Member, holds_qname: bool) -> Result {
        let bindings = self.begin_element()?;
        if holds_qname && !member.tag.namespace.uri.is_empty() {
            // .NET frees the default namespace, since the value may be a name in none.
            let binding = self.own_binding(Some("q"), member.tag.namespace.uri)?;
            self.put_start(binding, bindings, member.tag.name);
        } else if !self.is_binary
            && let Some((prefix, binding)) = self.scope.predict(member.tag.namespace)
        {
            let start = self.out.len() + 1;
            self.put_tag(b"<", prefix, member, b"");
            self.opened(binding, bindings, start..start + prefix.len());
        } else if self.is_binary
            && let Some((prefix, binding)) = self.scope.predict(member.tag.namespace)
            && let Some(record) = prefix.element_record()
        {
            let start = self.out.len();
            self.put_binary_name(record, member);
            self.opened(binding, bindings, start..start + 1);
        } else {
            let binding = self.known_binding(member.tag.namespace);
            self.put_start(binding, bindings, member.tag.name);
        }
        Ok(())
    }

    /// Starts an element whose name is known at build time.
    pub(crate) fn start_known(&mut self, namespace: &'static Namespace, name: &str) -> Result {
        let bindings = self.begin_element()?;
        let binding = self.known_binding(namespace);
        self.put_start(binding, bindings, name);
        Ok(())
    }

    /// Starts an element of any name.
    pub(crate) fn start_named(&mut self, prefix: Option<&str>, uri: &str, name: &str) -> Result {
        check_name(name)?;
        let bindings = self.begin_element()?;
        let binding = self.own_binding(prefix, uri)?;
        self.put_start(binding, bindings, name);
        Ok(())
    }

    #[inline(always)]
    fn begin_element(&mut self) -> Result<usize> {
        if self.open.len() >= self.options.max_depth {
            return Err(Error::limit(
                "the depth of elements",
                self.options.max_depth,
                "WriteOptions::max_depth",
            ));
        }
        self.close_start_tag()?;
        if self.indents
            && let Some(parent) = self.open.last_mut().filter(|parent| !parent.is_mixed)
        {
            parent.has_children = true;
            self.new_line();
        }
        Ok(self.scope.len())
    }

    fn put_start(&mut self, binding: usize, bindings: usize, name: &str) {
        if self.is_binary {
            let start = self.out.len();
            self.out
                .push_prefixed(&self.scope.get(binding).prefix, ELEMENT, LETTER_ELEMENT);
            self.opened(binding, bindings, start..self.out.len());
            return self.out.push_counted(name.as_bytes());
        }
        self.out.push(b"<");
        let start = self.out.len();
        self.put_prefix(binding);
        self.opened(binding, bindings, start..self.out.len());
        self.out.push(name.as_bytes());
    }

    #[inline]
    fn opened(&mut self, binding: usize, bindings: usize, prefix: std::ops::Range<usize>) {
        let is_mixed = self.open.last().is_some_and(|parent| parent.is_mixed);
        self.open.push(Open {
            binding,
            bindings,
            has_children: false,
            is_mixed,
        });
        let tag = &mut self.tag;
        (tag.is_open, tag.serial, tag.prefix, tag.next_prefix) = (true, tag.serial + 1, prefix, 0);
        tag.attributes.clear();
    }

    #[inline]
    pub(super) fn put_prefix(&mut self, binding: usize) {
        match self.scope.get(binding).prefix.as_bytes() {
            [] => {}
            &[letter] => self.out.push(&[letter, b':']),
            prefix => {
                self.out.push(prefix);
                self.out.push(b":");
            }
        }
    }

    /// Keeps indentation out of the open element.
    pub(crate) fn mark_mixed(&mut self) {
        if let Some(open) = self.open.last_mut() {
            open.is_mixed = true;
        }
    }

    pub(super) fn new_line(&mut self) {
        self.out.push(b"\n");
        (0..self.open.len()).for_each(|_| self.out.push(b"  "));
    }

    #[inline(always)]
    pub(crate) fn close_start_tag(&mut self) -> Result {
        if self.tag.is_open {
            self.finish_start_tag()?;
            if !self.is_binary {
                self.out.push(b">");
            }
        }
        Ok(())
    }

    /// Writes the tag's namespace declarations, which .NET puts after its attributes.
    #[inline]
    fn finish_start_tag(&mut self) -> Result {
        self.pay_identity()?;
        self.tag.is_open = false;
        match self.open.last() {
            Some(&open)
                if self.scope.len() > open.bindings
                    || self.tag.has_raw_attributes
                    || self.tag.is_renamed =>
            {
                self.put_declarations(open)
            }
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn put_declarations(&mut self, open: Open) -> Result {
        if std::mem::take(&mut self.tag.has_raw_attributes) {
            self.check_attributes_differ()?;
        }
        if std::mem::take(&mut self.tag.is_renamed) {
            let (prefix, mut spelled) = (&self.scope.get(open.binding).prefix, Buffer::default());
            if self.is_binary {
                spelled.push_prefixed(prefix, ELEMENT, LETTER_ELEMENT)
            } else {
                spelled.push(format!("{prefix}:").as_bytes())
            }
            self.out.replace(self.tag.prefix.clone(), spelled.bytes());
        }
        for binding in self
            .scope
            .since(open.bindings)
            .iter()
            .filter(|binding| !binding.is_hidden())
        {
            if self.is_binary {
                self.out.push_declaration(&binding.prefix, &binding.uri);
                continue;
            }
            match binding.prefix.as_bytes() {
                [] => self.out.push(b" xmlns=\""),
                &[letter] => self
                    .out
                    .push(&[b' ', b'x', b'm', b'l', b'n', b's', b':', letter, b'=', b'"']),
                prefix => [b" xmlns:", prefix, b"=\""]
                    .into_iter()
                    .for_each(|piece| self.out.push(piece)),
            }
            if binding.is_plain() {
                self.out.push(binding.uri.as_bytes());
            } else {
                self.out.push_attribute_value(binding.uri.as_bytes());
            }
            self.out.push(b"\"");
        }
        Ok(())
    }

    fn check_attributes_differ(&self) -> Result {
        let written = self.out.bytes();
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

    /// Ends the open element, whose local name is `name`.
    pub(crate) fn end(&mut self, name: &str) -> Result {
        let is_empty = self.tag.is_open;
        if is_empty {
            self.finish_start_tag()?;
        }
        let Some(open) = self.open.pop() else {
            return Err(Error::unwritable("no element is open"));
        };
        if self.is_binary {
            self.binary_end();
        } else if is_empty {
            self.out.push(b"/>");
        } else {
            if open.has_children && !open.is_mixed {
                self.new_line();
            }
            self.out.push(b"</");
            self.put_prefix(open.binding);
            self.out.push(name.as_bytes());
            self.out.push(b">");
        }
        self.scope.truncate(open.bindings);
        Ok(())
    }

    /// Writes text into the open element. Empty text leaves it free to close itself.
    pub(crate) fn text(&mut self, text: &[u8]) -> Result {
        if self.is_binary && !text.is_empty() {
            self.content_record(|out| out.push_sized(CHARS8, text))??;
        } else if !text.is_empty() {
            self.close_start_tag()?;
            self.out.push_text(text);
        }
        Ok(())
    }
}

pub(super) fn check_name(name: &str) -> Result {
    if is_ncname(name) {
        Ok(())
    } else {
        Err(Error::unwritable("not a valid XML name").with_found(excerpt(name)))
    }
}

#[cold]
fn required_is_none(member: &Member) -> Error {
    let hint = if member.nillable {
        "its contract says EmitDefaultValue = false, so .NET refuses this too"
    } else {
        "give it a value"
    };
    Error::unwritable("a required member has no value")
        .with_expected(member.describe())
        .with_hint(hint)
}
