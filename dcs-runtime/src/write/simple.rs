//! Simple values: the text of an element or of an attribute.

use super::Writer;
use crate::WriteOptions;
use crate::contract::extension::notes::PlaceNotes;
use crate::contract::{Codec, Digest, Member, Simple};
use crate::error::Result;
use crate::output::{Output, Shortcut};
use crate::xml::buffer::Buffer;

impl Writer<'_> {
    /// Appends part of a value's text, for [`Simple::format`].
    #[inline(always)]
    pub(crate) fn put(&mut self, bytes: &[u8]) {
        self.output.buffer.push(bytes);
    }

    #[inline(always)]
    pub(crate) fn buffer(&mut self) -> &mut Buffer {
        &mut self.output.buffer
    }

    /// Runs `format` off to the side, then hands its text to `emit`.
    #[inline]
    fn aside<T>(
        &mut self,
        format: impl FnOnce(&mut Self) -> Result,
        emit: impl FnOnce(&mut Output<'_>, &[u8]) -> Result<T>,
    ) -> Result<T> {
        let document = self.output.begin_aside();
        let formatted = format(self);
        self.output.end_aside(document, |output, text| {
            formatted.and_then(|()| emit(output, text))
        })
    }

    /// Writes a simple value as the content of the open element.
    pub fn simple<C: Simple>(&mut self, value: &C::Value) -> Result {
        self.restore_tag(|| Digest::of::<C>(value))?;
        if let Some(typed) = C::to_typed(value)
            && self.output.typed(typed)?
        {
            return Ok(());
        }
        self.text_of(&|writer| writer.format_as_read::<C>(value))
    }

    /// Writes what `format` spells as the content of the open element.
    #[inline(never)]
    fn text_of(&mut self, format: &dyn Fn(&mut Self) -> Result) -> Result {
        self.aside(format, |output, text| output.text(text))
    }

    /// Writes bytes as the content of the open element: as they are, or else as `C` spells them.
    pub(crate) fn bytes<C: Simple<Value = Vec<u8>>>(&mut self, bytes: &Vec<u8>) -> Result {
        self.restore_tag(|| Digest::of::<C>(bytes))?;
        #[cfg(feature = "soap")]
        if let Some(url) = self.attach.as_mut().and_then(|attach| attach(bytes)) {
            return self.include(&url);
        }
        if self.output.bytes(bytes)? {
            return Ok(());
        }
        self.text_of(&|writer| C::format(bytes, writer))
    }

    /// Writes XOP's stand-in for the bytes at `url`.
    #[cfg(feature = "soap")]
    fn include(&mut self, url: &str) -> Result {
        let (namespace, name) = crate::xml::namespace::XOP_INCLUDE;
        self.output.mark_mixed();
        self.output.start_named(Some("xop"), namespace, name)?;
        self.output.named_attribute(None, "", "href", url)?;
        self.output.end(name)
    }

    /// Writes a simple value with its tags. Under a shortcut there are no notes, and so no kept spelling.
    #[inline]
    pub fn simple_member<C: Simple>(&mut self, value: &C::Value, member: &Member) -> Result {
        let tag = &member.tag;
        if !C::QUALIFIED
            && self.takes(Shortcut::Text, member)
            && let Some(prefix) = self.output.begin_leaf(tag)?
        {
            self.buffer().push_tag(b"<", prefix, tag, b">");
            let start = self.buffer().len();
            C::format(value, self).map_err(|error| error.within(tag.name))?;
            if !C::PLAIN {
                self.output.escape_from(start, Buffer::push_text);
            }
            let out = self.buffer();
            if C::PLAIN || out.len() > start {
                out.push_tag(b"</", prefix, tag, b">");
            } else {
                out.truncate(start - 1);
                out.push(b"/>");
            }
            return Ok(());
        }
        if !C::QUALIFIED && self.takes(Shortcut::Leaves, member) {
            if let Some(typed) = C::to_typed(value)
                && self.output.typed_leaf(tag, typed)?
            {
                return Ok(());
            }
            let written = self.aside(
                |writer| C::format(value, writer),
                |output, text| output.text_leaf(tag, text),
            );
            if written.map_err(|error| error.within(tag.name))? {
                return Ok(());
            }
        }
        self.member(member, C::TYPE, &mut |writer| C::write(value, writer))
    }

    /// Writes a string with its tags.
    #[inline]
    pub(crate) fn string_member(&mut self, text: &String, member: &Member) -> Result {
        let tag = &member.tag;
        if self.takes(Shortcut::Text, member)
            && let Some(prefix) = self.output.begin_leaf(tag)?
        {
            let out = self.buffer();
            if text.is_empty() {
                out.push_tag(b"<", prefix, tag, b"/>");
            } else {
                out.push_tag(b"<", prefix, tag, b">");
                out.push_text(text.as_bytes());
                out.push_tag(b"</", prefix, tag, b">");
            }
            return Ok(());
        }
        if self.takes(Shortcut::Leaves, member) && self.output.text_leaf(tag, text.as_bytes())? {
            return Ok(());
        }
        self.member(member, String::TYPE, &mut |writer| {
            String::write(text, writer)
        })
    }

    pub(super) fn simple_attribute<C: Simple>(
        &mut self,
        value: &C::Value,
        member: &Member,
    ) -> Result {
        let tag = &member.tag;
        let located = |error: crate::Error| error.within(format_args!("@{}", tag.name));
        if !C::QUALIFIED
            && self.shortcut == Shortcut::Text
            && self.output.begin_plain_attribute(tag)
        {
            let start = self.buffer().len();
            C::format(value, self).map_err(located)?;
            if !C::PLAIN {
                self.output.escape_from(start, Buffer::push_attribute_value);
            }
            self.put(b"\"");
            return Ok(());
        }
        if self
            .output
            .has_chosen_attribute(tag.namespace.uri, tag.name)
        {
            return Ok(());
        }
        self.output.expect_more_names(true);
        let written = self.aside(
            |writer| writer.format_as_read::<C>(value),
            |output, text| output.known_attribute(tag.namespace, tag.name, text),
        );
        self.output.expect_more_names(false);
        written.map_err(located)
    }

    /// Formats the items of a list, any of which may be a qualified name.
    pub(crate) fn format_list<C: Simple>(&mut self, items: &[C::Value]) -> Result {
        let outer = self.output.expect_more_names(true);
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.put(b" ");
            }
            let start = self.output.buffer.len();
            C::format(item, self)?;
            let text = &self.output.buffer.bytes()[start..];
            if text.is_empty() || text.iter().any(|&byte| crate::xml::chars::is_space(byte)) {
                let found = crate::error::excerpt(&String::from_utf8_lossy(text));
                return Err(crate::Error::unwritable(
                    "an item of a list can't be empty or hold white space",
                )
                .with_found(found));
            }
        }
        self.output.expect_more_names(outer);
        Ok(())
    }

    /// Formats a value as it was spelled when read, if it has not changed since.
    #[inline]
    fn format_as_read<C: Simple>(&mut self, value: &C::Value) -> Result {
        if C::KEEPS_SPELLING
            && let Some(text) = self.notes.as_ref().and_then(PlaceNotes::spelling)
            && C::is_spelling_of(text, value)
        {
            self.output.buffer.push(text.as_bytes());
            return Ok(());
        }
        C::format(value, self)
    }

    /// Whether it only spells a value, outside any document.
    pub(crate) fn is_detached(&self) -> bool {
        self.output.depth() == 0
    }

    /// The text of a value, outside any document.
    pub(crate) fn spell<C: Simple>(value: &C::Value) -> Result<String> {
        Self::spell_with(&|writer| C::format(value, writer))
    }

    #[inline(never)]
    fn spell_with(format: &dyn Fn(&mut Writer<'_>) -> Result) -> Result<String> {
        let options = WriteOptions::new();
        let mut writer = Writer::of_text(&options, None);
        format(&mut writer)?;
        Ok(String::from_utf8_lossy(writer.output.buffer.bytes()).into_owned())
    }
}
