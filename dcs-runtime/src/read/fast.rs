//! The fast path: the next bytes are nearly always what the schema expects, so compare them in place.
//!
//! Each function either does just what the general path would, or declines and leaves that to it.

use super::{Open, Reader, State};
use crate::contract::shape::HEAD;
use crate::contract::{Member, namespace};
use crate::error::Result;
use crate::xml::chars::{ascii_name_length, is_space, plain_length};

/// `MASKS[n]` keeps the first `n` bytes of a little-endian word.
static MASKS: [u128; HEAD + 1] = {
    let mut masks = [u128::MAX; HEAD + 1];
    let mut length = 0;
    while length < HEAD {
        masks[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    masks
};

#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> Option<u128> {
    Some(u128::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

#[inline]
fn skip_space(bytes: &[u8], mut at: usize) -> usize {
    while bytes.get(at).is_some_and(|&byte| is_space(byte)) {
        at += 1;
    }
    at
}

/// Whether `bytes` starts with the member's name. `None` near the end of the input.
#[inline(always)]
pub(super) fn starts_with_name(bytes: &[u8], member: &Member) -> Option<bool> {
    let name = member.name.as_bytes();
    let differs = (word_at(bytes, 0)? ^ u128::from_le_bytes(member.head)) & MASKS[name.len().min(HEAD)];
    Some(differs == 0 && (name.len() <= HEAD || bytes.starts_with(name)))
}

impl<'a> Reader<'a> {
    /// Opens `member` if it comes next, with no attribute but `nil`.
    #[inline(always)]
    pub(super) fn expect(&mut self, member: &Member) -> Option<Open> {
        if self.state != State::Content || !member.predictable || self.depth >= self.options.max_depth {
            return None;
        }
        let bytes = self.fast;
        if *bytes.get(self.position)? != b'<' {
            self.position = skip_space(bytes, self.position);
        }
        let start = self.position;
        let window: &[u8; 32] = bytes.get(start..)?.first_chunk()?;
        let (prefix, _) = self.scope.predict(member.namespace)?;
        let prefix_length = usize::from(prefix.length).min(8);
        let name = member.name.as_bytes();
        let prefix_differs =
            (word_at(window, 1)? as u64 ^ u64::from_le_bytes(prefix.bytes)) & MASKS[prefix_length] as u64;
        let name_differs =
            (word_at(window, 1 + prefix_length)? ^ u128::from_le_bytes(member.head)) & MASKS[name.len().min(HEAD)];
        if window[0] != b'<' || prefix_differs != 0 || name_differs != 0 {
            return None;
        }
        let end = start + 1 + prefix_length + name.len();
        if name.len() > HEAD && bytes.get(end - name.len()..end)? != name {
            return None;
        }
        if *bytes.get(end)? == b'>' {
            self.position = end + 1;
        } else {
            self.expect_empty(member, end)?;
        }
        self.depth += 1;
        Some(Open { name_start: start + 1, name_length: prefix_length + name.len(), bindings: self.scope.len() })
    }

    /// Takes the rest of a tag that closes itself.
    #[inline(never)]
    fn expect_empty(&mut self, member: &Member, name_end: usize) -> Option<()> {
        let rest = self.fast.get(name_end..)?;
        let after_nil = rest.strip_prefix(b" i:nil=\"true\"");
        if after_nil.is_some() {
            let is_xsi = self.scope.resolve("i").is_some_and(|binding| self.scope.uri(binding) == namespace::XSI.uri);
            (member.nillable && is_xsi && self.options.max_attributes > 0).then_some(())?;
        }
        let ([b'/', b'>', rest @ ..] | [b' ', b'/', b'>', rest @ ..]) = after_nil.unwrap_or(rest) else { return None };
        self.position = self.fast.len() - rest.len();
        self.state = State::Ended;
        self.nil = after_nil.is_some();
        Some(())
    }

    /// Takes the end tag of `open` if it comes next.
    #[inline(always)]
    pub(super) fn expect_end(&mut self, open: Open) -> Option<()> {
        let (bytes, start, length) = (self.fast, self.position, open.name_length);
        let window: &[u8; 2 + HEAD] = bytes.get(start..)?.first_chunk()?;
        let differs = (word_at(window, 2)? ^ word_at(bytes, open.name_start)?) & MASKS[length.min(HEAD)];
        if !window.starts_with(b"</") || differs != 0 || *bytes.get(start + 2 + length)? != b'>' {
            return None;
        }
        if length > HEAD
            && bytes.get(start + 2..start + 2 + length)? != bytes.get(open.name_start..open.name_start + length)?
        {
            return None;
        }
        self.position = start + 3 + length;
        Some(())
    }

    /// Whether the open element ends here, after any white space.
    #[inline(always)]
    pub(super) fn sees_end(&mut self) -> bool {
        if self.state != State::Content {
            return self.state == State::Ended;
        }
        if self.fast.get(self.position) != Some(&b'<') {
            self.position = skip_space(self.fast, self.position);
        }
        matches!(self.fast.get(self.position..), Some([b'<', b'/', ..]))
    }

    /// Takes the text up to an end tag, if it isn't empty and nothing in it needs a second look.
    #[inline(always)]
    pub(super) fn plain_text(&mut self) -> Option<&'a str> {
        if self.state != State::Content || self.default.is_some() {
            return None;
        }
        let rest = self.fast.get(self.position..)?;
        let length = plain_length::<b']'>(rest);
        if length == 0 || !matches!(rest.get(length..)?, [b'<', b'/', ..]) {
            return None;
        }
        let text = self.text.get(self.position..self.position + length)?;
        self.position += length;
        Some(text)
    }

    /// Reads a start tag of ASCII names and plain, double-quoted values into `head`.
    pub(super) fn plain_start_tag(&mut self) -> Result<bool> {
        let bytes = self.fast;
        let Some((prefix, local, mut at)) = self.plain_name(self.position + 1) else { return Ok(false) };
        self.begin_head(prefix, local);
        loop {
            let next = skip_space(bytes, at);
            match bytes.get(next..) {
                Some([b'>', ..]) => return self.finish_head(next + 1, false).map(|()| true),
                Some([b'/', b'>', ..]) => return self.finish_head(next + 2, true).map(|()| true),
                _ => {}
            }
            let Some((prefix, local, value, end)) = self.plain_attribute(next).filter(|_| next > at) else {
                self.scope.truncate(self.head.bindings);
                return Ok(false);
            };
            self.add_attribute(prefix, local, value.into(), next)?;
            at = end;
        }
    }

    /// A qualified name's prefix and local part, and where it ends.
    #[inline]
    fn plain_name(&self, start: usize) -> Option<(&'a str, &'a str, usize)> {
        let part = |start: usize| Some(start + ascii_name_length(self.fast.get(start..)?)).filter(|&end| end > start);
        let first = part(start)?;
        if self.fast.get(first) != Some(&b':') {
            return Some(("", self.text.get(start..first)?, first));
        }
        let end = part(first + 1)?;
        Some((self.text.get(start..first)?, self.text.get(first + 1..end)?, end))
    }

    #[inline]
    fn plain_attribute(&self, start: usize) -> Option<(&'a str, &'a str, &'a str, usize)> {
        let (prefix, local, name_end) = self.plain_name(start)?;
        let rest = self.fast.get(name_end..)?.strip_prefix(b"=\"")?;
        let length = plain_length::<b'"'>(rest);
        let end = name_end + 2 + length;
        (*rest.get(length)? == b'"').then_some((prefix, local, self.text.get(name_end + 2..end)?, end + 1))
    }
}
