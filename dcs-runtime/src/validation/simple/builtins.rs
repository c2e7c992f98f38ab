//! The types that need no declaration: XSD's own, .NET's, and those of two attributes of XML.

use super::WhiteSpace;
use crate::types::digits::Digits;
use crate::types::xsd_value::Primitive::{self, *};
use crate::xml::chars::{is_name_char, is_name_start, is_ncname};
use crate::xml::namespace::{SER, XS};
use Form::*;

/// A built-in type.
pub(in crate::validation) struct Builtin {
    /// What the compiled rules call the type.
    pub(in crate::validation) name: &'static str,
    pub(in crate::validation) base: &'static str,
    pub(in crate::validation) primitive: Primitive,
    pub(super) form: Form,
    /// What to tell the user that a value should have been.
    pub(super) expected: &'static str,
}

/// What a type asks of a text beyond what its primitive does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Any,
    Language,
    LanguageOrNone,
    Name,
    LocalName,
    Id,
    IdRef,
    NameToken,
    Guid,
    Space,
    Zoned,
    DaysAndTime,
    YearsAndMonths,
    /// No text at all.
    Nothing,
    /// An integer, with its least and its most.
    Whole(Option<i128>, Option<i128>),
    /// One item or more of this type.
    ListOf(&'static str),
}

const fn row(
    name: &'static str,
    base: &'static str,
    primitive: Primitive,
    form: Form,
    expected: &'static str,
) -> Builtin {
    Builtin {
        name,
        base,
        primitive,
        form,
        expected,
    }
}

const fn signed(bits: u32) -> Form {
    Whole(Some(-(1 << (bits - 1))), Some((1 << (bits - 1)) - 1))
}

const fn unsigned(bits: u32) -> Form {
    Whole(Some(0), Some((1 << bits) - 1))
}

#[rustfmt::skip]
pub(in crate::validation) static BUILT_IN: [Builtin; 59] = [
    row("anyType", "", Text, Any, "text"),
    row("anySimpleType", "anyType", Text, Any, "text"),
    row("unknown", "anyType", Text, Any, "text"),
    row("string", "anySimpleType", Text, Any, "text"),
    row("normalizedString", "string", Text, Any, "text"),
    row("token", "normalizedString", Text, Any, "text"),
    row("language", "token", Text, Language, "a language such as en-US"),
    row("Name", "token", Text, Name, "an XML name"),
    row("NCName", "Name", Text, LocalName, "an XML name without a colon"),
    row("ID", "NCName", Text, Id, "an XML name without a colon"),
    row("IDREF", "NCName", Text, IdRef, "an XML name without a colon"),
    row("ENTITY", "NCName", Text, LocalName, "an XML name without a colon"),
    row("NMTOKEN", "token", Text, NameToken, "one word of the characters that XML names have"),
    row("IDREFS", "anySimpleType", Text, ListOf("IDREF"), "a list of names"),
    row("ENTITIES", "anySimpleType", Text, ListOf("ENTITY"), "a list of names"),
    row("NMTOKENS", "anySimpleType", Text, ListOf("NMTOKEN"), "a list of words"),
    row("anyURI", "anySimpleType", Uri, Any, "a URI"),
    row("boolean", "anySimpleType", Boolean, Any, "true or false"),
    row("decimal", "anySimpleType", Decimal, Any, "a number such as 12.5"),
    row("integer", "decimal", Decimal, Whole(None, None), "a whole number"),
    row("nonPositiveInteger", "integer", Decimal, Whole(None, Some(0)), "a whole number of 0 or less"),
    row("negativeInteger", "nonPositiveInteger", Decimal, Whole(None, Some(-1)), "a whole number of -1 or less"),
    row("nonNegativeInteger", "integer", Decimal, Whole(Some(0), None), "a whole number of 0 or more"),
    row("positiveInteger", "nonNegativeInteger", Decimal, Whole(Some(1), None), "a whole number of 1 or more"),
    row("long", "integer", Decimal, signed(64), "a whole number that fits 64 bits"),
    row("int", "long", Decimal, signed(32), "a whole number from -2147483648 to 2147483647"),
    row("short", "int", Decimal, signed(16), "a whole number from -32768 to 32767"),
    row("byte", "short", Decimal, signed(8), "a whole number from -128 to 127"),
    row("unsignedLong", "nonNegativeInteger", Decimal, unsigned(64), "a whole number of 0 or more that fits 64 bits"),
    row("unsignedInt", "unsignedLong", Decimal, unsigned(32), "a whole number from 0 to 4294967295"),
    row("unsignedShort", "unsignedInt", Decimal, unsigned(16), "a whole number from 0 to 65535"),
    row("unsignedByte", "unsignedShort", Decimal, unsigned(8), "a whole number from 0 to 255"),
    row("float", "anySimpleType", Float, Any, "a number such as 1.5E3"),
    row("double", "anySimpleType", Double, Any, "a number such as 1.5E3"),
    row("duration", "anySimpleType", Duration, Any, "a duration such as P1DT2H"),
    row("dateTime", "anySimpleType", DateTime, Any, "a date and time such as 2024-12-31T23:59:00"),
    row("date", "anySimpleType", Date, Any, "a date such as 2024-12-31"),
    row("time", "anySimpleType", Time, Any, "a time such as 23:59:00"),
    row("gYearMonth", "anySimpleType", GYearMonth, Any, "a year and month such as 2024-12"),
    row("gYear", "anySimpleType", GYear, Any, "a year such as 2024"),
    row("gMonthDay", "anySimpleType", GMonthDay, Any, "a month and day such as --12-31"),
    row("gMonth", "anySimpleType", GMonth, Any, "a month such as --12"),
    row("gDay", "anySimpleType", GDay, Any, "a day such as ---31"),
    row("hexBinary", "anySimpleType", HexBinary, Any, "pairs of hexadecimal digits"),
    row("base64Binary", "anySimpleType", Base64Binary, Any, "base64"),
    row("QName", "anySimpleType", QName, Any, "a name whose prefix is declared"),
    row("NOTATION", "anySimpleType", QName, Any, "a name whose prefix is declared"),
    row("anyAtomicType", "anySimpleType", Text, Any, "text"),
    row("dateTimeStamp", "dateTime", DateTime, Zoned, "a date and time with a zone, such as 2024-12-31T23:59:00Z"),
    row("dayTimeDuration", "duration", Duration, DaysAndTime, "a duration with no years or months, such as P1DT2H"),
    row("yearMonthDuration", "duration", Duration, YearsAndMonths, "a duration of years and months, such as P1Y2M"),
    row("error", "anySimpleType", Text, Nothing, "allowed here, nor is any other text"),
    row("char", "int", Decimal, unsigned(16), "the number of a character"),
    row("guid", "string", Text, Guid, "a GUID such as 0f8fad5b-d9cb-469f-a165-70867728950e"),
    row("timeSpan", "duration", Duration, Any, "a duration such as P1DT2H"),
    row("dateOnly", "date", Date, Any, "a date such as 2024-12-31"),
    row("timeOnly", "time", Time, Any, "a time such as 23:59:00"),
    row("xmlLang", "anySimpleType", Text, LanguageOrNone, "a language such as en-US"),
    row("xmlSpace", "NCName", Text, Space, "default or preserve"),
];

impl Builtin {
    /// The namespaces and names by which `xsi:type` may give the type.
    pub(in crate::validation) fn names(
        &self,
        is_1_1: bool,
    ) -> impl Iterator<Item = (&'static str, &'static str)> {
        const ASMX: &str = "http://microsoft.com/wsdl/types/";
        let own = match self.name {
            "unknown" | "xmlLang" | "xmlSpace" => None,
            "anyAtomicType" | "dateTimeStamp" | "dayTimeDuration" | "yearMonthDuration"
            | "error"
                if !is_1_1 =>
            {
                None
            }
            "char" | "guid" | "dateOnly" | "timeOnly" => Some((SER.uri, self.name)),
            "timeSpan" => Some((SER.uri, "duration")),
            name => Some((XS.uri, name)),
        };
        own.into_iter()
            .chain(matches!(self.name, "char" | "guid").then_some((ASMX, self.name)))
    }

    pub(in crate::validation) fn is_list(&self) -> bool {
        matches!(self.form, ListOf(_))
    }

    pub(super) fn white_space(&self) -> WhiteSpace {
        match self.name {
            "anySimpleType" | "anyAtomicType" | "string" | "guid" => WhiteSpace::Preserve,
            "normalizedString" => WhiteSpace::Replace,
            _ => WhiteSpace::Collapse,
        }
    }
}

impl Form {
    pub(super) fn takes_text(self, text: &str) -> bool {
        let is_in_name = |character: char| character == ':' || is_name_char(character);
        match self {
            Any | Whole(..) | ListOf(_) => true,
            Language => is_language(text),
            LanguageOrNone => text.is_empty() || is_language(text),
            Name => {
                text.starts_with(|first: char| first == ':' || is_name_start(first))
                    && text.chars().all(is_in_name)
            }
            LocalName | Id | IdRef => is_ncname(text),
            NameToken => !text.is_empty() && text.chars().all(is_in_name),
            Guid => {
                text.len() == uuid::fmt::Hyphenated::LENGTH && crate::Uuid::try_parse(text).is_ok()
            }
            Space => matches!(text, "default" | "preserve"),
            Zoned => text
                .split_once('T')
                .is_some_and(|(_, time)| time.contains(['Z', '+', '-'])),
            DaysAndTime => !text
                .split('T')
                .take(1)
                .any(|date| date.contains(['Y', 'M'])),
            YearsAndMonths => !text.contains(['D', 'T']),
            Nothing => false,
        }
    }

    /// `text` spells the `number`.
    pub(super) fn takes_number(self, text: &str, number: Digits<'_>) -> bool {
        let Whole(least, most) = self else {
            return true;
        };
        let size = match number.whole {
            "" => 0,
            digits => digits.parse::<u64>().map_or(i128::MAX, i128::from),
        };
        let value = if number.is_negative { -size } else { size };
        !text.contains('.')
            && least.is_none_or(|least| least <= value)
            && most.is_none_or(|most| value <= most)
    }
}

fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(index, part)| {
        let is_allowed =
            |byte: u8| byte.is_ascii_alphabetic() || index > 0 && byte.is_ascii_digit();
        (1..=8).contains(&part.len()) && part.bytes().all(is_allowed)
    })
}
