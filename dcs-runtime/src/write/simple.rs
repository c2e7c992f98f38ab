//! Simple values: the text of an element or of an attribute.

use super::Writer;
use crate::WriteOptions;
use crate::contract::extension::notes::PlaceNotes;
use crate::contract::{Codec, Digest, Member, Simple};
use crate::error::Result;
use crate::xml::buffer::Buffer;
use crate::xml::records::CHARS8;
use crate::xml::scope::Scope;
use crate::xml::tag_name::PrefixWord;

impl Writer<'_> {
    /// Appends part of a value's text, for [`Simple::format`].
    #[inline(always)]
    pub(crate) fn put(&mut self, bytes: &[u8]) {
        self.out.push(bytes);
    }

    #[inline(always)]
    pub(crate) fn buffer(&mut self) -> &mut Buffer {
        &mut self.out
    }

    /// Runs `format` off to the side, then hands its text to `emit`.
    #[inline]
    pub(crate) fn with_scratch(
        &mut self,
        format: impl FnOnce(&mut Self) -> Result,
        emit: impl FnOnce(&mut Self, &[u8]) -> Result,
    ) -> Result {
        let mut text = std::mem::take(&mut self.scratch);
        text.truncate(0);
        std::mem::swap(&mut self.out, &mut text);
        let formatted = format(self);
        std::mem::swap(&mut self.out, &mut text);
        let emitted = formatted.and_then(|()| emit(self, text.bytes()));
        self.scratch = text;
        emitted
    }

    /// Writes a simple value as the content of the open element.
    pub fn simple<C: Simple>(&mut self, value: &C::Value) -> Result {
        self.restore_tag(|| Digest::of::<C>(value))?;
        if self.is_binary
            && let Some(typed) = C::to_typed(value)
            && self.content_record(|out| out.push_typed(typed, 0))?
        {
            return Ok(());
        }
        self.with_scratch(|writer| writer.format_as_read::<C>(value), Self::text)
    }

    /// Writes a simple value with its tags.
    #[inline]
    pub fn simple_member<C: Simple>(&mut self, value: &C::Value, member: &Member) -> Result {
        if !C::QUALIFIED
            && let Some(prefix) = self.begin_leaf(member)?
        {
            self.put_tag(b"<", prefix, member, b">");
            let start = self.out.len();
            // With no notes, there is no kept spelling to look for.
            C::format(value, self).map_err(|error| error.within(member.tag.name))?;
            if !C::PLAIN {
                self.escape_from(start);
            }
            if C::PLAIN || self.out.len() > start {
                self.put_tag(b"</", prefix, member, b">");
            } else {
                self.out.truncate(start - 1);
                self.out.push(b"/>");
            }
            return Ok(());
        }
        if !C::QUALIFIED && self.begin_binary_leaf(member)? {
            if C::to_typed(value).is_some_and(|typed| self.out.push_typed(typed, 1)) {
                return Ok(());
            }
            let written = self.with_scratch(
                |writer| C::format(value, writer),
                |writer, text| writer.out.push_sized(CHARS8 + 1, text),
            );
            return written.map_err(|error| error.within(member.tag.name));
        }
        self.member(member, C::TYPE, &mut |writer| C::write(value, writer))
    }

    /// Escapes the text that was put after `start`.
    fn escape_from(&mut self, start: usize) {
        let text = &self.out.bytes()[start..];
        if !crate::xml::escape::is_plain(text) {
            let text = text.to_vec();
            self.out.truncate(start);
            self.out.push_text(&text);
        }
    }

    /// Writes a string with its tags.
    #[inline]
    pub(crate) fn string_member(&mut self, text: &String, member: &Member) -> Result {
        let Some(prefix) = self.begin_leaf(member)? else {
            if self.begin_binary_leaf(member)? {
                return self.out.push_sized(CHARS8 + 1, text.as_bytes());
            }
            return self.member(member, String::TYPE, &mut |writer| {
                String::write(text, writer)
            });
        };
        if text.is_empty() {
            self.put_tag(b"<", prefix, member, b"/>");
        } else {
            self.put_tag(b"<", prefix, member, b">");
            self.out.push_text(text.as_bytes());
            self.put_tag(b"</", prefix, member, b">");
        }
        Ok(())
    }

    pub(super) fn simple_attribute<C: Simple>(
        &mut self,
        value: &C::Value,
        member: &Member,
    ) -> Result {
        if C::PLAIN
            && self.is_plain
            && member.tag.namespace.uri.is_empty()
            && self.tag.is_open
            && !self.tag.needs_id
        {
            self.tag.last_attribute = self.out.len();
            self.put_tag(b" ", PrefixWord::default(), member, b"=\"");
            let name_end = self.out.len() - 2;
            self.tag.attributes.push((
                Scope::NO_NAMESPACE,
                name_end - member.tag.name.len()..name_end,
            ));
            C::format(value, self)
                .map_err(|error| error.within(format_args!("@{}", member.tag.name)))?;
            self.out.push(b"\"");
            return Ok(());
        }
        self.tag.has_more_names = true;
        let written = self.with_scratch(
            |writer| writer.format_as_read::<C>(value),
            |writer, text| {
                let binding = if member.tag.namespace.uri.is_empty() {
                    Scope::NO_NAMESPACE
                } else {
                    writer.declare_prefixed(member.tag.namespace)
                };
                writer.put_attribute(binding, member.tag.name, text)
            },
        );
        self.tag.has_more_names = false;
        written.map_err(|error| error.within(format_args!("@{}", member.tag.name)))
    }

    /// Formats the items of a list, any of which may be a qualified name.
    pub(crate) fn format_list<C: Simple>(&mut self, items: &[C::Value]) -> Result {
        let outer = std::mem::replace(&mut self.tag.has_more_names, true);
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.put(b" ");
            }
            let start = self.out.len();
            C::format(item, self)?;
            let text = &self.out.bytes()[start..];
            if text.is_empty() || text.iter().any(|&byte| crate::xml::chars::is_space(byte)) {
                let found = crate::error::excerpt(&String::from_utf8_lossy(text));
                return Err(crate::Error::unwritable(
                    "an item of a list can't be empty or hold white space",
                )
                .with_found(found));
            }
        }
        self.tag.has_more_names = outer;
        Ok(())
    }

    /// Formats a value as it was spelled when read, if it has not changed since.
    #[inline]
    fn format_as_read<C: Simple>(&mut self, value: &C::Value) -> Result {
        if C::KEEPS_SPELLING
            && let Some(text) = self.notes.as_ref().and_then(PlaceNotes::spelling)
            && C::is_spelling_of(text, value)
        {
            self.out.push(text.as_bytes());
            return Ok(());
        }
        C::format(value, self)
    }

    /// Whether it only spells a value, outside any document.
    pub(crate) fn is_detached(&self) -> bool {
        self.open.is_empty()
    }

    /// The text of a value, outside any document.
    pub(crate) fn spell<C: Simple>(value: &C::Value) -> Result<String> {
        let options = WriteOptions::new();
        let mut writer = Writer::new(&options, None);
        C::format(value, &mut writer)?;
        Ok(String::from_utf8_lossy(writer.out.bytes()).into_owned())
    }
}
