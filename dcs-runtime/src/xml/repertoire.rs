//! What an encoding's name promises. `encoding_rs` follows the web, which takes many names for a wider code page.

use std::ops::RangeInclusive;

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, KOI8_U, SHIFT_JIS};

/// The codes that a standard and the code page that extends it give the same characters.
struct Common {
    /// The names of the code page itself.
    wide_names: &'static [&'static str],
    /// The least second byte of a code.
    least_trail: u8,
    codes: &'static [RangeInclusive<u16>],
}

#[rustfmt::skip]
fn common(encoding: &'static Encoding) -> Option<Common> {
    let common = |wide_names, least_trail, codes| Some(Common { wide_names, least_trail, codes });
    match encoding {
        _ if encoding == GBK => common(&["gbk", "x-gbk"], 0xA1, &[
            0xA1A1..=0xA1A3, 0xA1A5..=0xA1A9, 0xA1AB..=0xA1FE, 0xA2B1..=0xA2E2, 0xA2E5..=0xA2EE, 0xA2F1..=0xA2FC,
            0xA3A1..=0xA4F3, 0xA5A1..=0xA5F6, 0xA6A1..=0xA6B8, 0xA6C1..=0xA6D8, 0xA7A1..=0xA7C1, 0xA7D1..=0xA7F1,
            0xA8A1..=0xA8BA, 0xA8C5..=0xA8E9, 0xA9A4..=0xA9EF, 0xB0A1..=0xD7F9, 0xD8A1..=0xF7FE,
        ]),
        _ if encoding == SHIFT_JIS => common(&["windows-31j", "ms932"], 0x40, &[
            0xA1..=0xDF, 0x8140..=0x815B, 0x815D..=0x815E, 0x8162..=0x817B, 0x817D..=0x8190, 0x8193..=0x81C9,
            0x81CB..=0x84BE, 0x889F..=0xEAA4,
        ]),
        _ if encoding == EUC_JP => common(&[], 0xA1, &[
            0x8EA1..=0xA1BC, 0xA1BE..=0xA1BF, 0xA1C3..=0xA1DC, 0xA1DE..=0xA1F0, 0xA1F3..=0xA2CB, 0xA2CD..=0xA8C0,
            0xB0A1..=0xF4A6,
        ]),
        _ if encoding == EUC_KR => common(&["windows-949", "ks_c_5601-1987"], 0xA1, &[
            0xA1A1..=0xA2E5, 0xA3A1..=0xA4D3, 0xA4D5..=0xFDFE,
        ]),
        _ if encoding == BIG5 => common(&["big5-hkscs"], 0x40, &[
            0xA140..=0xA144, 0xA146..=0xA14D, 0xA14F..=0xA159, 0xA15D..=0xA1C1, 0xA1C6..=0xA1E2, 0xA1E4..=0xA1F1,
            0xA1F4..=0xA1FD, 0xA243..=0xA243, 0xA245..=0xA245, 0xA248..=0xA3BF, 0xA440..=0xC67E, 0xC940..=0xF9D5,
        ]),
        _ if encoding == KOI8_U => common(&["koi8-ru"], 0, &[0x80..=0xAD, 0xAF..=0xBD, 0xBF..=0xFF]),
        _ => None,
    }
}

/// The codes that GB18030 has added to GBK, and Windows' euro sign.
#[rustfmt::skip]
const BEYOND_GBK: [RangeInclusive<u16>; 7] = [
    0x80..=0x80, 0xA2E3..=0xA2E3, 0xA6D9..=0xA6DF, 0xA6EC..=0xA6F3, 0xA8BC..=0xA8BF, 0xA989..=0xA995, 0xFE50..=0xFEA0,
];

/// Whether `character` is one that the web gives to codes that their standard leaves unassigned.
pub(super) fn fills_a_gap(character: char) -> bool {
    matches!(character, '\u{80}'..='\u{9F}' | '\u{E000}'..='\u{F8FF}')
}

/// Whether each reader of the encoding `name` takes `code` for the character that `encoding` has put as that.
pub(super) fn has_code(name: &str, encoding: &'static Encoding, code: &[u8]) -> bool {
    let is_among = |names: &[&str]| names.iter().any(|own| own.eq_ignore_ascii_case(name));
    let is_in = |all: &[RangeInclusive<u16>]| {
        let number = code
            .iter()
            .fold(0, |number: u16, &byte| number << 8 | u16::from(byte));
        code.len() <= 2 && all.iter().any(|codes| codes.contains(&number))
    };
    if let Some(common) = common(encoding).filter(|own| !is_among(own.wide_names)) {
        return code.get(1).is_none_or(|&trail| trail >= common.least_trail) && is_in(common.codes);
    }
    if encoding == GBK {
        return !is_in(&BEYOND_GBK);
    }
    match (code, encoding.name().strip_prefix("windows-")) {
        // ASCII and ISO 8859 go by the code pages of Windows.
        (&[byte], Some(page)) if !name.contains(page) => {
            byte >= 0xA0 && !is_among(&["ascii", "us-ascii", "ansi_x3.4-1968"])
        }
        _ => true,
    }
}

/// Whether some readers of the encoding `name` take this character of ASCII for another.
pub(super) fn is_disputed(name: &str, encoding: &'static Encoding, character: char) -> bool {
    // JIS has a yen sign and an overline there.
    matches!(character, '\\' | '~')
        && encoding == SHIFT_JIS
        && !has_code(name, encoding, &[character as u8])
}
