//! .NET's `_xHHHH_` escapes, which make any text an XML name.
//!
//! The runtime has the rules of `XmlConvert`, for the names of columns and properties. These two
//! differ from those, and must stay so: they decide names on the wire and in Rust that are released.

use std::fmt::Write;

use super::is_ncname;

/// The name of a derived type or member. Like `DataContractSerializer`, and unlike `XmlConvert`, it
/// leaves a valid name alone even if that looks like an escape.
pub(crate) fn encode(name: &str) -> String {
    let mut encoded = String::new();
    for (at, character) in name.char_indices() {
        let as_name = if at == 0 {
            character.to_string()
        } else {
            format!("a{character}")
        };
        match u32::from(character) {
            _ if character != ':' && is_ncname(&as_name) => encoded.push(character),
            code @ ..=0xFFFF => _ = write!(encoded, "_x{code:04X}_"),
            code => _ = write!(encoded, "_x{code:08X}_"),
        }
    }
    encoded
}

/// The text that a Rust name is made from. Only escapes of four digits are undone.
pub(crate) fn decode(name: &str) -> String {
    const LENGTH: usize = "_x0020_".len();
    let mut plain = String::new();
    let mut rest = name;
    while let Some(first) = rest.chars().next() {
        let digits = rest
            .strip_prefix("_x")
            .and_then(|after| after.get(..5)?.strip_suffix('_'));
        let escaped =
            digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
        plain.push(escaped.unwrap_or(first));
        rest = &rest[if escaped.is_some() {
            LENGTH
        } else {
            first.len_utf8()
        }..];
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_xml_forbids_is_encoded() {
        for (name, encoded) in [
            ("a b", "a_x0020_b"),
            ("1a1", "_x0031_a1"),
            ("a:b", "a_x003A_b"),
            ("a_x0020_", "a_x0020_"),
        ] {
            assert_eq!(encode(name), encoded);
        }
        assert_eq!(encode("\u{F0000}"), "_x000F0000_");
    }

    #[test]
    fn only_short_escapes_are_decoded() {
        assert_eq!(decode("a_x0020_b_x20_"), "a b_x20_");
        assert_eq!(decode("_x0001F600_"), "_x0001F600_");
    }
}
