//! Names laid out so that the fast paths can compare or copy them as whole words.

use super::namespace::Namespace;
use super::records::{ELEMENT, LETTER_ELEMENT};

/// How many bytes of a name are compared or copied at once.
pub(crate) const HEAD: usize = 32;

/// The name of an element or an attribute that is known at build time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TagName {
    /// The start of `name` and then `>`, padded with zeros.
    pub(crate) head: [u8; HEAD],
    pub(crate) namespace: &'static Namespace,
    pub(crate) name: &'static str,
    /// The [`name_bit`] of `name`.
    pub(crate) bit: u64,
}

impl TagName {
    pub(crate) const fn new(namespace: &'static Namespace, name: &'static str) -> Self {
        Self {
            head: head_of(name),
            namespace,
            name,
            bit: name_bit(name.as_bytes()),
        }
    }

    /// Whether `bytes` starts with the name. The answer is no for one that is longer than the head.
    #[inline(always)]
    pub(crate) fn starts(&self, bytes: &[u8; HEAD]) -> bool {
        self.agrees_with(bytes, self.name.len())
    }

    /// Whether `bytes` starts with the name and `>`. The answer is no for one that is longer than the head.
    #[inline(always)]
    pub(crate) fn starts_with_closer(&self, bytes: &[u8; HEAD]) -> bool {
        self.agrees_with(bytes, self.name.len() + 1)
    }

    #[inline(always)]
    fn agrees_with(&self, bytes: &[u8; HEAD], length: usize) -> bool {
        static MASKS: [[u8; HEAD]; 2] = [[0xFF; HEAD], [0; HEAD]];
        if length > HEAD {
            return false;
        }
        let mask: &[u8] = &MASKS.as_flattened()[HEAD - length..][..HEAD];
        let mut differences: u8 = 0;
        for index in 0..HEAD {
            differences |= (self.head[index] ^ bytes[index]) & mask[index];
        }
        differences == 0
    }
}

/// The start of `name` and then `>`, padded with zeros.
const fn head_of(name: &str) -> [u8; HEAD] {
    let mut head = [0; HEAD];
    let mut length = HEAD;
    if name.len() < HEAD {
        length = name.len();
        head[length] = b'>';
    }
    let (start, _) = name.as_bytes().split_at(length);
    head.split_at_mut(length).0.copy_from_slice(start);
    head
}

/// One bit that a local name picks. A set of names is the union of theirs, which rules out most
/// other names in one step.
#[inline(always)]
pub(crate) const fn name_bit(name: &[u8]) -> u64 {
    if let Some(start) = name.first_chunk() {
        return word_bit(u64::from_le_bytes(*start));
    }
    let (mut word, mut rest): (u64, &[u8]) = (0, name);
    while let [earlier @ .., last] = rest {
        (word, rest) = (word << 8 | *last as u64, earlier);
    }
    word_bit(word)
}

/// The [`name_bit`] of the name that `word` starts with, whatever follows that name.
///
/// It goes by the letters before the first other byte, so the name's end need not be found.
#[inline(always)]
pub(crate) const fn word_bit(word: u64) -> u64 {
    // Letters have this bit, and nothing that can follow a name has.
    let others: u64 = !word & 0x4040_4040_4040_4040;
    let letters: u64 = word & ((others & others.wrapping_neg()) >> 6).wrapping_sub(1);
    1 << (letters.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 58)
}

/// `LOW_BYTES[n]` keeps the first `n` bytes of a little-endian word.
static LOW_BYTES: [u64; 8] = {
    let mut masks: [u64; 8] = [0; 8];
    let mut length: usize = 0;
    while length < masks.len() {
        masks[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    masks
};

/// A prefix and its colon in the low bytes of one word, and their number in the highest.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct PrefixWord {
    pub(crate) word: u64,
}

impl PrefixWord {
    /// Stands for any prefix that doesn't fit.
    pub(super) const TOO_LONG: Self = Self { word: u64::MAX };

    #[inline(always)]
    pub(super) fn new(prefix: &str) -> Self {
        let (bytes, length) = match *prefix.as_bytes() {
            [] => (0, 0),
            [letter] => (u64::from(u16::from_le_bytes([letter, b':'])), 2),
            ref bytes if bytes.len() < 7 => {
                let append = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
                (
                    bytes.iter().rfold(u64::from(b':'), append),
                    bytes.len() as u64 + 1,
                )
            }
            _ => return Self::TOO_LONG,
        };
        Self {
            word: bytes | length << 56,
        }
    }

    /// What comes before the first colon in `word`, if that is short enough for a prefix.
    #[inline(always)]
    pub(crate) fn before_colon(word: u64) -> Option<Self> {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        let differences: u64 = word ^ (ONES * b':' as u64);
        let colons: u64 = differences.wrapping_sub(ONES) & !differences & ONES << 7 & u64::MAX >> 8;
        let length = u64::from(colons.trailing_zeros() / 8 + 1);
        (colons != 0).then_some(Self {
            word: word & (colons ^ colons.wrapping_sub(1)) | length << 56,
        })
    }

    /// Whether `word` starts with it.
    #[inline(always)]
    pub(crate) fn starts(self, word: u64) -> bool {
        (word ^ self.word) & LOW_BYTES[self.len()] == 0
    }

    /// The mask tells the compiler its bound.
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        (self.word >> 56) as usize & 7
    }

    /// Its record in binary XML, if it has a short one.
    #[inline(always)]
    pub(crate) fn element_record(self) -> Option<u8> {
        match (self.len(), self.word as u8) {
            (0, _) => Some(ELEMENT),
            (2, letter @ b'a'..=b'z') => Some(LETTER_ELEMENT + (letter - b'a')),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn word(text: &str) -> u64 {
        u64::from_le_bytes(*text.as_bytes().first_chunk().unwrap())
    }

    #[test]
    fn a_name_picks_one_bit_whatever_follows_it() {
        for name in [
            "a",
            "ID",
            "Field1",
            "a-b",
            "é",
            "名前",
            "Seventh",
            "EightHas",
            "LongerThanAWord",
        ] {
            for rest in [
                ">Text and more",
                " b=\"c\" d=",
                "/><next>",
                "=\"value\"",
                "\n\tother",
            ] {
                assert_eq!(
                    word_bit(word(&format!("{name}{rest}"))),
                    name_bit(name.as_bytes()),
                    "{name}"
                );
            }
        }
    }

    #[test]
    fn a_prefix_is_found_before_the_first_colon() {
        for prefix in ["a", "ns1", "sixsix"] {
            let found = PrefixWord::before_colon(word(&format!("{prefix}:b:c>text")));
            assert_eq!(found, Some(PrefixWord::new(prefix)));
        }
        assert_eq!(PrefixWord::before_colon(word("seventh:a")), None);
        assert_eq!(PrefixWord::before_colon(word("NoPrefix>")), None);
    }
}
