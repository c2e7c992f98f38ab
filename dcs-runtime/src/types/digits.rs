//! A decimal number of any size, as the digits that spell it.

use std::cmp::Ordering;

/// Equal numbers have equal fields.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Digits<'t> {
    pub(crate) is_negative: bool,
    /// With no zero in front.
    pub(crate) whole: &'t str,
    /// With no zero at the end.
    pub(crate) fraction: &'t str,
}

impl<'t> Digits<'t> {
    /// Takes what `xs:decimal` does, with no white space.
    pub(crate) fn parse(text: &'t str) -> Option<Self> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, rest) = split_digits(unsigned);
        let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), split_digits);
        if !rest.is_empty() || whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let whole = whole.trim_start_matches('0');
        let fraction = fraction.trim_end_matches('0');
        let is_zero = whole.is_empty() && fraction.is_empty();
        Some(Self {
            is_negative: text.starts_with('-') && !is_zero,
            whole,
            fraction,
        })
    }

    /// Appends the sign and the part before the point.
    pub(crate) fn push_whole(self, out: &mut String) {
        if self.is_negative {
            out.push('-');
        }
        out.push_str(if self.whole.is_empty() {
            "0"
        } else {
            self.whole
        });
    }
}

/// The digits that `text` starts with, and the rest.
pub(crate) fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

impl Ord for Digits<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let size = |digits: &Self| (digits.whole.len(), digits.whole, digits.fraction);
        match (self.is_negative, other.is_negative) {
            (false, false) => size(self).cmp(&size(other)),
            (true, true) => size(other).cmp(&size(self)),
            (own, others) => others.cmp(&own),
        }
    }
}

impl PartialOrd for Digits<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
