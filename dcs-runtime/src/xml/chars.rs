//! XML's classes of characters, and quick searches for them.

#[inline]
pub(crate) const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

#[inline]
pub(crate) fn is_blank(text: &str) -> bool {
    text.bytes().all(is_space)
}

#[inline]
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if *first > b' ' && *last > b' ' => text,
        _ => text.trim_matches([' ', '\t', '\n', '\r']),
    }
}

pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\t', '\n', '\r']).filter(|word| !word.is_empty())
}

/// Whether XML 1.0 allows the character in a document.
pub(crate) const fn is_xml_char(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

pub(crate) const fn is_name_start(character: char) -> bool {
    matches!(character,
        'A'..='Z' | '_' | 'a'..='z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}'
        | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

pub(crate) const fn is_name_char(character: char) -> bool {
    is_name_start(character)
        || matches!(character, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// Whether `name` is a name without a colon.
pub(crate) fn is_ncname(name: &str) -> bool {
    if ascii_name_length(name.as_bytes()) == name.len() {
        return !name.is_empty();
    }
    let mut characters = name.chars();
    characters.next().is_some_and(is_name_start) && characters.all(is_name_char)
}

/// The length of the ASCII name without a colon that `bytes` starts with.
#[inline]
pub(crate) fn ascii_name_length(bytes: &[u8]) -> usize {
    static IN_NAME: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0;
        while byte < 128 {
            table[byte] = is_name_char(byte as u8 as char);
            byte += 1;
        }
        table
    };
    if !bytes.first().is_some_and(|&first| first.is_ascii_alphabetic() || first == b'_') {
        return 0;
    }
    bytes.iter().position(|&byte| !IN_NAME[byte as usize]).unwrap_or(bytes.len())
}

/// Splits a qualified name into its prefix, or "", and its local part.
pub(crate) fn split_qname(name: &str) -> Option<(&str, &str)> {
    match name.split_once(':') {
        Some((prefix, local)) => (is_ncname(prefix) && is_ncname(local)).then_some((prefix, local)),
        None => is_ncname(name).then_some(("", name)),
    }
}

/// The first byte of U+FFFE and U+FFFF, which XML forbids, and of many harmless characters.
const NONCHARACTER_LEAD: u8 = 0xEF;

/// The offset of the first `<`, `&`, `EXTRA`, control character or byte that may start U+FFFE or
/// U+FFFF; or the length. It looks at eight bytes at a time, as most runs are too short for `memchr`.
#[inline(always)]
pub(crate) fn plain_length<const EXTRA: u8>(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    #[inline(always)]
    fn first_special<const EXTRA: u8>(chunk: &[u8; 8]) -> Option<usize> {
        let word = u64::from_le_bytes(*chunk);
        let below = |word: u64, bound: u8| word.wrapping_sub(ONES * bound as u64) & !word;
        let equal = |byte: u8| below(word ^ (ONES * byte as u64), 1);
        let hits =
            (below(word, b' ') | equal(b'<') | equal(b'&') | equal(EXTRA) | equal(NONCHARACTER_LEAD)) & (ONES << 7);
        (hits != 0).then_some(hits.trailing_zeros() as usize / 8)
    }

    let (chunks, tail) = bytes.as_chunks::<8>();
    for (index, chunk) in chunks.iter().enumerate() {
        if let Some(offset) = first_special::<EXTRA>(chunk) {
            return index * 8 + offset;
        }
    }
    let found = match bytes.last_chunk::<8>() {
        Some(last) => first_special::<EXTRA>(last).map(|offset| bytes.len() - 8 + offset),
        None => tail
            .iter()
            .position(|&byte| byte < b' ' || byte == EXTRA || matches!(byte, b'<' | b'&' | NONCHARACTER_LEAD)),
    };
    found.unwrap_or(bytes.len())
}
