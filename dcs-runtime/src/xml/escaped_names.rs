//! .NET's `_xHHHH_` escapes, which make any text an XML name.

use std::borrow::Cow;
use std::fmt::Write;

use super::chars::{is_name_char, is_name_start};

/// Makes any text an XML name, as `XmlConvert.EncodeLocalName` does.
pub(crate) fn encode_name(name: &str) -> String {
    let mut encoded = String::new();
    for (at, character) in name.char_indices() {
        // .NET follows an older edition of XML, whose names have no symbols and stay in the first plane.
        let is_classic =
            character.is_ascii() || character.is_alphanumeric() && character <= '\u{D7A3}';
        let fits = is_classic
            && if at == 0 {
                is_name_start(character)
            } else {
                is_name_char(character)
            };
        match u32::from(character) {
            _ if fits && escape_at(&name[at..]).is_none() => encoded.push(character),
            code @ ..=0xFFFF => _ = write!(encoded, "_x{code:04X}_"),
            code => _ = write!(encoded, "_x{code:08X}_"),
        }
    }
    encoded
}

/// Undoes [`encode_name`], as `XmlConvert.DecodeName` does.
pub(crate) fn decode_name(name: &str) -> Cow<'_, str> {
    if !name.contains("_x") {
        return name.into();
    }
    let mut decoded = String::new();
    let mut rest = name;
    while let Some(first) = rest.chars().next() {
        let (character, length) = escape_at(rest).unwrap_or((first, first.len_utf8()));
        decoded.push(character);
        rest = &rest[length..];
    }
    decoded.into()
}

/// The character and length of the `_xHHHH_` that `text` starts with.
fn escape_at(text: &str) -> Option<(char, usize)> {
    let rest = text.strip_prefix("_x")?;
    let digits = rest
        .bytes()
        .take(9)
        .take_while(u8::is_ascii_hexdigit)
        .count();
    if !matches!(digits, 4 | 8) || !rest[digits..].starts_with('_') {
        return None;
    }
    Some((
        char::from_u32(u32::from_str_radix(&rest[..digits], 16).ok()?)?,
        digits + 3,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_goes_into_a_name_and_comes_back() {
        let cases = [
            ("Ship To", "Ship_x0020_To"),
            ("1é", "_x0031_é"),
            ("_x0020_", "_x005F_x0020_"),
            ("😀", "_x0001F600_"),
        ];
        for (text, name) in cases {
            assert_eq!(
                (encode_name(text).as_str(), &*decode_name(name)),
                (name, text)
            );
        }
    }
}
