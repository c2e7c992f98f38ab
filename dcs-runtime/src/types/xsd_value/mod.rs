//! The values of XSD's primitive types, exact at any size, with their order and equality.
//! The reader, the validator and `dcs diff` all compare by these.

mod time;

use std::cmp::Ordering;
use std::fmt::Write;

use time::{Moment, Span};

use crate::types::digits::{Digits, split_digits};
use crate::xml::chars::{first_of, is_space, split_qname, words};
use crate::xml::scope::Scope;

/// A kind of value. Values of two kinds are never equal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant has the name of its type in XSD")]
pub enum Primitive {
    Text,
    Uri,
    Boolean,
    Decimal,
    Float,
    Double,
    Duration,
    DateTime,
    Date,
    Time,
    GYearMonth,
    GYear,
    GMonthDay,
    GMonth,
    GDay,
    HexBinary,
    Base64Binary,
    QName,
}

impl Primitive {
    /// How a date or a time of this type is spelled, for [`Moment::parse`].
    #[inline]
    fn layout(self) -> Option<&'static str> {
        Some(match self {
            Self::DateTime => "Y-M-DTt",
            Self::Date => "Y-M-D",
            Self::Time => "t",
            Self::GYearMonth => "Y-M",
            Self::GYear => "Y",
            Self::GMonthDay => "--M-D",
            Self::GMonth => "--M",
            Self::GDay => "---D",
            _ => return None,
        })
    }
}

/// XSD's equality for a type whose Rust values tell apart two spellings of one value, as a `String` does with `cafe` and `CAFE`.
#[derive(Debug, Clone, Copy)]
pub struct Equality {
    primitives: &'static [Primitive],
    /// A pointer, so that a program with no such type links none of this module.
    is_same_word: fn(Primitive, &str, &str) -> bool,
}

impl Equality {
    /// For a type whose words are each a value of one of `primitives`.
    pub const fn of(primitives: &'static [Primitive]) -> Self {
        Self {
            primitives,
            is_same_word: |primitive, a, b| {
                let key = |text: &str| Value::parse(primitive, text, &NoPrefixes).map(Value::key);
                key(a).is_some_and(|own| key(b) == Some(own))
            },
        }
    }

    /// Whether two texts spell one value.
    pub(crate) fn holds(&self, a: &str, b: &str) -> bool {
        let is_same = |(a, b): (&str, &str)| {
            a == b
                || self
                    .primitives
                    .iter()
                    .any(|&own| (self.is_same_word)(own, a, b))
        };
        words(a).count() == words(b).count() && words(a).zip(words(b)).all(is_same)
    }
}

/// Explains the prefix of a qualified name.
pub(crate) trait Prefixes {
    fn namespace_of(&self, prefix: &str) -> Option<&str>;
}

impl Prefixes for Scope<'_> {
    fn namespace_of(&self, prefix: &str) -> Option<&str> {
        Some(self.uri(self.resolve(prefix)?))
    }
}

/// Stands for the prefixes of a text that is no qualified name.
pub(crate) struct NoPrefixes;

impl Prefixes for NoPrefixes {
    fn namespace_of(&self, _: &str) -> Option<&str> {
        None
    }
}

/// A value, which borrows its text.
#[derive(Clone, Copy)]
pub(crate) enum Value<'t> {
    Text(&'t str),
    Uri(&'t str),
    Boolean(bool),
    Decimal(Digits<'t>),
    Float(f32),
    Double(f64),
    Duration(Span<'t>),
    Moment(Moment<'t>),
    Hex(&'t str),
    /// The text, and how many bytes it stands for.
    Base64(&'t str, usize),
    QName(&'t str, &'t str),
}

impl<'t> Value<'t> {
    /// `text` has no white space around it, unless it is a string.
    #[inline]
    pub(crate) fn parse(
        primitive: Primitive,
        text: &'t str,
        prefixes: &'t dyn Prefixes,
    ) -> Option<Self> {
        Some(match primitive {
            Primitive::Text => Self::Text(text),
            Primitive::Uri => Self::Uri(Some(text).filter(|text| is_uri(text))?),
            Primitive::Boolean => Self::Boolean(match text {
                "true" | "1" => true,
                "false" | "0" => false,
                _ => return None,
            }),
            Primitive::Decimal => Self::Decimal(Digits::parse(text)?),
            Primitive::Float => Self::Float(float_spelling(text)?.parse().ok()?),
            Primitive::Double => Self::Double(float_spelling(text)?.parse().ok()?),
            Primitive::Duration => Self::Duration(Span::parse(text)?),
            Primitive::DateTime
            | Primitive::Date
            | Primitive::Time
            | Primitive::GYearMonth
            | Primitive::GYear
            | Primitive::GMonthDay
            | Primitive::GMonth
            | Primitive::GDay => Self::Moment(Moment::parse(primitive.layout()?, text, false)?),
            Primitive::HexBinary => {
                let is_hex = text.len().is_multiple_of(2)
                    && text.bytes().all(|byte| byte.is_ascii_hexdigit());
                Self::Hex(is_hex.then_some(text)?)
            }
            Primitive::Base64Binary => Self::Base64(text, base64_length(text)?),
            Primitive::QName => {
                let (prefix, local) = split_qname(text)?;
                Self::QName(prefixes.namespace_of(prefix)?, local)
            }
        })
    }

    /// The value of a text that only XSD 1.1 takes: `+INF`, the year 0, and any text as a URI.
    #[cold]
    pub(crate) fn new_in_1_1(primitive: Primitive, text: &'t str) -> Option<Self> {
        match (primitive, text) {
            (Primitive::Uri, _) => Some(Self::Uri(text)),
            (Primitive::Float, "+INF") => Some(Self::Float(f32::INFINITY)),
            (Primitive::Double, "+INF") => Some(Self::Double(f64::INFINITY)),
            _ => Moment::parse(primitive.layout()?, text, true).map(Self::Moment),
        }
    }

    /// What the facets of length count, and their word for it.
    pub(crate) fn length(&self) -> Option<(usize, &'static str)> {
        match *self {
            Self::Text(text) | Self::Uri(text) => Some((text.chars().count(), "character")),
            Self::Hex(text) => Some((text.len() / 2, "byte")),
            Self::Base64(_, bytes) => Some((bytes, "byte")),
            _ => None,
        }
    }

    /// `None` if neither comes first, and they are not equal.
    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Decimal(a), Self::Decimal(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => compare_floats((*a).into(), (*b).into()),
            (Self::Double(a), Self::Double(b)) => compare_floats(*a, *b),
            (Self::Duration(a), Self::Duration(b)) => a.compare(b),
            (Self::Moment(a), Self::Moment(b)) => a.compare(b),
            _ => None,
        }
    }

    /// A text that equal values share, and no others do.
    fn key(self) -> String {
        let mut key = String::new();
        self.push_key(&mut key);
        key
    }

    /// Appends the value's [`Self::key`].
    pub(crate) fn push_key(&self, key: &mut String) {
        match *self {
            Self::Text(text) => key.extend(["s", text]),
            Self::Uri(text) => key.extend(["u", text]),
            Self::Boolean(value) => key.push_str(if value { "b1" } else { "b0" }),
            Self::Decimal(number) => {
                key.push('n');
                number.push_whole(key);
                key.extend([".", number.fraction]);
            }
            // Adding zero takes the sign off a zero.
            Self::Float(value) => _ = write!(key, "f{:e}", value + 0.0),
            Self::Double(value) => _ = write!(key, "d{:e}", value + 0.0),
            Self::Duration(span) => _ = write!(key, "p{span:?}"),
            Self::Moment(moment) => _ = write!(key, "m{moment:?}"),
            Self::Hex(text) => key.extend(
                ['x']
                    .into_iter()
                    .chain(text.chars().map(|digit| digit.to_ascii_lowercase())),
            ),
            Self::Base64(text, _) => key.extend(["y"].into_iter().chain(words(text))),
            Self::QName(namespace, local) => key.extend(["q", local, " ", namespace]),
        }
    }
}

fn compare_floats(a: f64, b: f64) -> Option<Ordering> {
    // NaN is itself in XSD.
    a.partial_cmp(&b)
        .or((a.is_nan() && b.is_nan()).then_some(Ordering::Equal))
}

/// `text`, if XSD takes it for a float. Rust then does too.
fn float_spelling(text: &str) -> Option<&str> {
    let is_plain = text
        .bytes()
        .all(|byte| matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'.' | b'e' | b'E'));
    (is_plain || matches!(text, "INF" | "-INF" | "NaN")).then_some(text)
}

fn base64_length(text: &str) -> Option<usize> {
    let is_foreign = |byte: u8| {
        let is_letter = (byte | 0x20).wrapping_sub(b'a') < 26;
        !(is_letter | (byte.wrapping_sub(b'/') < 11) | (byte == b'+'))
    };
    let mut rest = text.as_bytes();
    let mut digits = 0;
    let mut last = b'A';
    loop {
        let (run, after) = rest.split_at(first_of(rest, is_foreign));
        digits += run.len();
        last = run.last().copied().unwrap_or(last);
        rest = &after[after.iter().take_while(|&&byte| is_space(byte)).count()..];
        if rest.first().is_none_or(|&byte| is_foreign(byte)) {
            break;
        }
    }
    let padding = rest.iter().filter(|&&byte| byte == b'=').count();
    // The bits that are left over must be zero.
    let is_padded = match (digits % 4, padding) {
        (0, 0) => true,
        (2, 2) => b"AQgw".contains(&last),
        (3, 1) => b"AEIMQUYcgkosw048".contains(&last),
        _ => false,
    };
    (is_padded && rest.iter().all(|&byte| byte == b'=' || is_space(byte))).then_some(digits * 3 / 4)
}

/// Whether `text` is a reference of RFC 3986, once the characters that it forbids everywhere are escaped.
fn is_uri(text: &str) -> bool {
    let is_escape = |after: &str| {
        after
            .get(..2)
            .is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
    };
    let is_plain = first_of(text.as_bytes(), |byte| {
        (byte == b'#') | (byte == b'%') | (byte == b'[') | (byte == b']')
    }) == text.len();
    let (text, fragment) = if is_plain {
        (text, "")
    } else {
        text.split_once('#').unwrap_or((text, ""))
    };
    if !is_plain
        && (fragment.contains('#')
            || ![text, fragment]
                .iter()
                .all(|part| part.split('%').skip(1).all(is_escape)))
    {
        return false;
    }
    let first = text.split(['/', '?']).next().unwrap_or_default();
    let rest = match first.split_once(':') {
        Some((scheme, _)) => {
            let is_in_scheme =
                |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
            if !scheme.starts_with(|first: char| first.is_ascii_alphabetic())
                || !scheme.bytes().all(is_in_scheme)
            {
                return false;
            }
            &text[scheme.len() + 1..]
        }
        None => text,
    };
    let (authority, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len())),
        None => ("", rest),
    };
    // The older RFC that XSD names allows brackets in a query.
    is_authority(authority)
        && (is_plain
            || !path
                .split('?')
                .next()
                .unwrap_or_default()
                .contains(['[', ']']))
}

fn is_authority(authority: &str) -> bool {
    let host = authority
        .split_once('@')
        .map_or(authority, |(_, host)| host);
    let port = match host.strip_prefix('[') {
        Some(address) => address.split_once(']').map(|(_, port)| port),
        None => Some(host.trim_start_matches(|next: char| !matches!(next, ':' | '[' | ']' | '@'))),
    };
    port.is_some_and(|port| {
        port.is_empty()
            || port
                .strip_prefix(':')
                .is_some_and(|digits| split_digits(digits).1.is_empty())
    })
}
