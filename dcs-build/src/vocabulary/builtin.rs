//! The types of the `xs:` and `ser:` namespaces, grouped as .NET maps them.

use std::ops::RangeInclusive;

use super::{SER, WhiteSpace, XS};

/// A type that needs no declaration, named after what .NET or Rust holds it as.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    AnyType,
    AnySimpleType,
    /// A type whose schema is not at hand.
    Unknown,
    String,
    /// Any other type that .NET holds as a string.
    Text(WhiteSpace),
    Uri,
    Bool,
    I8,
    I16,
    I32,
    I64,
    U8,
    U16,
    U32,
    U64,
    F32,
    F64,
    Decimal,
    DateTime,
    /// `xs:duration`.
    Duration,
    /// `ser:duration`.
    TimeSpan,
    /// `xs:date`.
    Date,
    /// `xs:time`.
    Time,
    DateOnly,
    TimeOnly,
    Bytes,
    QName,
    Char,
    Guid,
}

const TOKEN: Builtin = Builtin::Text(WhiteSpace::Collapse);

const IN_XS: &[(&str, Builtin)] = &[
    ("anyType", Builtin::AnyType),
    ("anySimpleType", Builtin::AnySimpleType),
    ("string", Builtin::String),
    ("normalizedString", Builtin::Text(WhiteSpace::Replace)),
    (
        "token language Name NCName ID IDREF IDREFS ENTITY ENTITIES NMTOKEN NMTOKENS",
        TOKEN,
    ),
    ("gYearMonth gYear gMonthDay gDay gMonth hexBinary", TOKEN),
    ("anyURI", Builtin::Uri),
    ("boolean", Builtin::Bool),
    ("byte", Builtin::I8),
    ("short", Builtin::I16),
    ("int", Builtin::I32),
    (
        "long integer nonPositiveInteger negativeInteger nonNegativeInteger positiveInteger",
        Builtin::I64,
    ),
    ("unsignedByte", Builtin::U8),
    ("unsignedShort", Builtin::U16),
    ("unsignedInt", Builtin::U32),
    ("unsignedLong", Builtin::U64),
    ("float", Builtin::F32),
    ("double", Builtin::F64),
    ("decimal", Builtin::Decimal),
    ("dateTime", Builtin::DateTime),
    ("duration", Builtin::Duration),
    ("date", Builtin::Date),
    ("time", Builtin::Time),
    ("base64Binary", Builtin::Bytes),
    ("QName NOTATION", Builtin::QName),
];

const IN_SER: &[(&str, Builtin)] = &[
    ("char", Builtin::Char),
    ("duration", Builtin::TimeSpan),
    ("guid", Builtin::Guid),
    ("dateOnly", Builtin::DateOnly),
    ("timeOnly", Builtin::TimeOnly),
];

/// Where ASMX services put the two primitives that XSD lacks.
const IN_ASMX: &[(&str, Builtin)] = &[("char", Builtin::Char), ("guid", Builtin::Guid)];

const IN_XS_1_1: &[(&str, Builtin)] = &[
    ("anyAtomicType", Builtin::AnySimpleType),
    ("dateTimeStamp", Builtin::DateTime),
    ("dayTimeDuration", Builtin::Duration),
    // A `TimeSpan` has no months.
    ("yearMonthDuration", TOKEN),
    ("error", TOKEN),
];

impl Builtin {
    pub(crate) fn all_in(namespace: &str) -> impl Iterator<Item = (&'static str, Self)> {
        let table = match namespace {
            XS => IN_XS,
            SER => IN_SER,
            "http://microsoft.com/wsdl/types/" => IN_ASMX,
            _ => &[],
        };
        table
            .iter()
            .flat_map(|(names, builtin)| names.split(' ').map(|name| (name, *builtin)))
    }

    pub(crate) fn named(namespace: &str, name: &str) -> Option<Self> {
        Self::find(namespace, name).map(|(_, builtin)| builtin)
    }

    /// The same, with a name that lasts.
    pub(crate) fn find(namespace: &str, name: &str) -> Option<(&'static str, Self)> {
        Self::all_in(namespace).find(|(own, _)| *own == name)
    }

    /// The same among the types that XSD 1.1 adds.
    pub(crate) fn find_new_in_1_1(namespace: &str, name: &str) -> Option<(&'static str, Self)> {
        IN_XS_1_1
            .iter()
            .copied()
            .find(|(own, _)| namespace == XS && *own == name)
    }

    /// The numbers that an integer type holds.
    pub(crate) fn integer_range(self) -> Option<RangeInclusive<i128>> {
        let (is_signed, bits): (bool, u32) = match self {
            Self::I8 => (true, 8),
            Self::I16 => (true, 16),
            Self::I32 => (true, 32),
            Self::I64 => (true, 64),
            Self::U8 => (false, 8),
            Self::U16 => (false, 16),
            Self::U32 => (false, 32),
            Self::U64 => (false, 64),
            _ => return None,
        };
        Some(if is_signed {
            -(1 << (bits - 1))..=(1 << (bits - 1)) - 1
        } else {
            0..=(1 << bits) - 1
        })
    }
}
