//! How simple values are spelled in XML: as .NET writes them, and in all the ways that XSD allows.

mod dates;
mod decimal;
mod duration;
mod floats;
mod integers;
mod misspelled_numbers;
mod misspelled_times;

use base64::engine::{GeneralPurpose, GeneralPurposeConfig};

pub(crate) use misspelled_numbers::exact_number;

use crate::error::{Result, excerpt};
use crate::xml::buffer::Buffer;
use crate::xml::chars::trim;
use crate::{Error, ErrorKind, Uuid};

// .NET doesn't mind stray bits in the last character.
pub(crate) const BASE64_CONFIG: GeneralPurposeConfig =
    GeneralPurposeConfig::new().with_decode_allow_trailing_bits(true);
pub(crate) const BASE64: GeneralPurpose =
    GeneralPurpose::new(&base64::alphabet::STANDARD, BASE64_CONFIG);

/// A value, or why its text isn't one.
pub(crate) type Parsed<T> = std::result::Result<T, Invalid>;

/// A value whose text is never empty, needs no escaping, and means the same wherever it stands.
pub(crate) trait Spelled: Sized {
    fn from_spelling(text: &str) -> Parsed<Self>;

    /// A spelling that XSD forbids and .NET takes.
    #[inline]
    fn from_loose_spelling(_text: &str) -> Option<Self> {
        None
    }

    /// The proper spelling of a text that neither takes, if it can mean only one value.
    fn respell(_text: &str) -> Option<String> {
        None
    }

    /// Appends the text.
    fn spell(&self, out: &mut Buffer);

    /// What to tell the user that the text should have been.
    fn expected_spelling() -> String;

    /// Takes either kind of spelling.
    fn from_text(text: &str) -> Result<Self> {
        Self::from_spelling(text).or_else(|invalid| {
            Self::from_loose_spelling(text)
                .ok_or_else(|| invalid.into_error(Self::expected_spelling(), text))
        })
    }

    fn to_text(&self) -> String {
        let mut out = Buffer::default();
        self.spell(&mut out);
        String::from_utf8_lossy(out.bytes()).into_owned()
    }
}

/// Why text is not a value. It is small, since unions try and discard many.
#[derive(Debug, Clone, Copy)]
pub struct Invalid(pub(crate) Option<&'static str>);

impl Invalid {
    /// There is no more to say than what was expected.
    pub const SPELLING: Self = Self(None);
    pub(crate) const RANGE: Self = Self::because("the value is out of range");

    pub(crate) const fn because(reason: &'static str) -> Self {
        Self(Some(reason))
    }

    #[cold]
    pub(crate) fn into_error(self, expected: String, text: &str) -> Error {
        let error = Error::new(ErrorKind::InvalidValue, "invalid value")
            .with_expected(expected)
            .with_found(excerpt(text));
        match self.0 {
            Some(reason) => error.with_hint(reason),
            None => error,
        }
    }
}

impl Spelled for Uuid {
    #[inline]
    fn from_spelling(text: &str) -> Parsed<Self> {
        Self::try_parse(trim(text)).map_err(|_| Invalid::SPELLING)
    }

    #[inline]
    fn spell(&self, out: &mut Buffer) {
        const LENGTH: usize = uuid::fmt::Hyphenated::LENGTH;
        self.hyphenated().encode_lower(out.room::<LENGTH>());
        out.advance(LENGTH);
    }

    fn expected_spelling() -> String {
        "a GUID of 32 hexadecimal digits".into()
    }
}

/// Implements `Display`, `Debug` and `FromStr` in XML's spelling.
macro_rules! text_traits {
    ($($type:ty),*) => {$(
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(&self.to_text())
            }
        }

        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(&self.to_text())
            }
        }

        impl std::str::FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                Self::from_text(text)
            }
        }
    )*};
}

text_traits!(
    crate::BigDecimal,
    crate::BigInteger,
    crate::Date,
    crate::Time,
    crate::DateTime,
    crate::DateTimeOffset,
    crate::Duration
);
