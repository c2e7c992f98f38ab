//! The fast path for text, where [`Shortcut::Text`](super::Shortcut::Text) holds: names that are
//! known at build time are copied as whole words.

use super::Output;
use crate::error::Result;
use crate::xml::buffer::Buffer;
use crate::xml::namespace::XSI;
use crate::xml::scope::Scope;
use crate::xml::tag_name::{HEAD, PrefixWord, TagName};

/// An element that [`Output::start_plain`] has started.
#[derive(Clone, Copy)]
pub(crate) struct PlainElement {
    prefix: PrefixWord,
    binding: usize,
    bindings: usize,
}

impl Buffer {
    /// Appends `before`, the qualified name and `after`.
    #[inline(always)]
    pub(crate) fn push_tag<const B: usize, const A: usize>(
        &mut self,
        before: &[u8; B],
        prefix: PrefixWord,
        tag: &TagName,
        after: &[u8; A],
    ) {
        let room = self.room::<{ 16 + HEAD }>();
        let name_start = B + prefix.len();
        room[..B].copy_from_slice(before);
        room[B..B + 8].copy_from_slice(&prefix.word.to_le_bytes());
        room[name_start..name_start + HEAD].copy_from_slice(&tag.head);
        if tag.name.len() < HEAD {
            let name_end = name_start + tag.name.len();
            // The head has a `>` there already.
            if after.as_slice() != b">" {
                room[name_end..name_end + A].copy_from_slice(after);
            }
            self.advance(name_end + A);
        } else {
            self.advance(name_start);
            self.push_long_name(tag, after);
        }
    }

    #[inline(never)]
    fn push_long_name(&mut self, tag: &TagName, after: &[u8]) {
        self.push(tag.name.as_bytes());
        self.push(after);
    }
}

impl Output<'_> {
    /// Makes ready for an element that declares nothing, and gives its prefix if it has one.
    #[inline(always)]
    pub(crate) fn begin_leaf(&mut self, tag: &TagName) -> Result<Option<PrefixWord>> {
        if self.open.len() >= self.max_depth {
            return Ok(None);
        }
        if self.tag.is_open {
            self.finish_start_tag()?;
            self.buffer.push(b">");
        }
        Ok(self.scope.predict(tag.namespace).map(|(prefix, _)| prefix))
    }

    /// Starts an element, if its namespace has a prefix.
    #[inline(always)]
    pub(crate) fn start_plain(&mut self, tag: &TagName) -> Result<Option<PlainElement>> {
        let Some(prefix) = self.begin_leaf(tag)? else {
            return Ok(None);
        };
        let element = PlainElement {
            prefix,
            binding: self.scope.predicted(),
            bindings: self.scope.len(),
        };
        let start = self.buffer.len() + 1;
        self.buffer.push_tag(b"<", prefix, tag, b"");
        self.opened(
            element.binding,
            element.bindings,
            start..start + prefix.len(),
        );
        Ok(Some(element))
    }

    #[inline(always)]
    pub(crate) fn end_plain(&mut self, element: PlainElement, tag: &TagName) -> Result {
        // Raw content may have made the element take another prefix.
        if self.tag.is_open
            || self
                .open
                .pop_if(|open| open.binding == element.binding)
                .is_none()
        {
            return self.end(tag.name);
        }
        self.buffer.push_tag(b"</", element.prefix, tag, b">");
        self.scope.truncate(element.bindings);
        Ok(())
    }

    /// Writes a nil element, if it need declare nothing, and says whether it has.
    #[inline(always)]
    pub(crate) fn plain_nil(&mut self, tag: &TagName) -> Result<bool> {
        if self.scope.is_bound("i", XSI)
            && let Some(prefix) = self.begin_leaf(tag)?
        {
            self.buffer.push_tag(b"<", prefix, tag, b" ");
            self.buffer.push(b"i:nil=\"true\"/>");
            return Ok(true);
        }
        Ok(false)
    }

    /// Writes an attribute up to its opening quote, if nothing else is due, and says whether it has.
    #[inline(always)]
    pub(crate) fn begin_plain_attribute(&mut self, tag: &TagName) -> bool {
        if !tag.namespace.uri.is_empty() || !self.tag.is_open || !self.tag.owed.is_empty() {
            return false;
        }
        self.tag.last_attribute = self.buffer.len();
        self.buffer
            .push_tag(b" ", PrefixWord::default(), tag, b"=\"");
        let name_end = self.buffer.len() - 2;
        self.tag
            .attributes
            .push((Scope::NO_NAMESPACE, name_end - tag.name.len()..name_end));
        true
    }

    /// Escapes the text that was put into the buffer after `start`.
    pub(crate) fn escape_from(&mut self, start: usize, push_escaped: fn(&mut Buffer, &[u8])) {
        let text = &self.buffer.bytes()[start..];
        if !crate::xml::escape::is_plain(text) {
            let text = text.to_vec();
            self.buffer.truncate(start);
            push_escaped(&mut self.buffer, &text);
        }
    }
}
