//! Tells UTF-8 that is labelled as a code page from text in that code page whose bytes happen to be UTF-8 too.
//!
//! Each character of UTF-8 beyond ASCII is two to four characters in a code page. The label stands unless
//! one such sequence, read by the label, is something that no text has, and read as UTF-8 is not.

/// The marks that may follow the last letter of a word.
const AFTER_A_WORD: &str = "”“’‘»«›‹…®™°²³¹\u{A0}–—";
/// Those of them that a letter may follow at once.
const BETWEEN_WORDS: &str = "’\u{A0}–—…";

/// Whether `labelled` is garbled. It has one character for each byte of `utf8`.
pub(super) fn is_garbled(labelled: &str, utf8: &str) -> bool {
    let mut characters = labelled.chars().peekable();
    let mut before: char = ' ';
    for character in utf8.chars() {
        let length: usize = character.len_utf8();
        let mut window: [char; 6] = [before; 6];
        for place in &mut window[1..=length] {
            *place = characters.next().unwrap_or_default();
        }
        window[length + 1] = characters.peek().copied().unwrap_or(' ');
        if length > 1
            && !could_be_text(&window[..length + 2])
            && !mixes_scripts(before, character, window[length + 1])
        {
            return true;
        }
        before = window[length];
    }
    false
}

/// Whether `character` is of another alphabet than the Latin letter beside it.
fn mixes_scripts(before: char, character: char, after: char) -> bool {
    let is_of_another_alphabet = matches!(character, '\u{250}'..='\u{2FF}' | '\u{370}'..='\u{7FF}');
    is_of_another_alphabet && (before.is_ascii_alphabetic() || after.is_ascii_alphabetic())
}

/// Whether a sequence could be part of a word, or its end. `window` has one more character on each side.
fn could_be_text(window: &[char]) -> bool {
    let [before, sequence @ .., _] = window else {
        return true;
    };
    let is_in_word = before.is_alphabetic() || sequence.iter().all(|own| own.is_alphabetic());
    let fits = |three: &[char]| match *three {
        // A capital starts its word, or its word is all capitals.
        [before, capital, after] if capital.is_uppercase() => {
            !(before.is_lowercase() || before.is_uppercase() && after.is_lowercase())
        }
        [_, letter, _] if letter.is_alphabetic() => true,
        [_, mark, after] => {
            AFTER_A_WORD.contains(mark) && (!after.is_alphabetic() || BETWEEN_WORDS.contains(mark))
        }
        _ => true,
    };
    is_in_word && window.windows(3).all(fits)
}

#[cfg(test)]
mod tests {
    use encoding_rs::{Encoding, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

    fn is_garbled(encoding: &'static Encoding, bytes: &[u8]) -> bool {
        let labelled = encoding.decode_without_bom_handling(bytes).0;
        super::is_garbled(&labelled, str::from_utf8(bytes).unwrap())
    }

    #[test]
    fn a_word_in_its_code_page_is_not_garbled() {
        for (encoding, words) in [
            (WINDOWS_1250, "PÓŁKA RŮŽE PÄŤ pÓŁKA PÓŁka"),
            (WINDOWS_1251, "Ні Ці"),
            (WINDOWS_1252, "NESCAFÉ® Fuß“ IRMÃ» café…”"),
        ] {
            for word in words.split(' ') {
                assert!(!is_garbled(encoding, &encoding.encode(word).0), "{word}");
            }
        }
    }

    #[test]
    fn a_word_in_utf8_is_garbled_in_a_code_page() {
        for encoding in [WINDOWS_1250, WINDOWS_1251, WINDOWS_1252] {
            for word in [
                "Café",
                "voilà",
                "Müller",
                "półka",
                "Привет",
                "20°C",
                "5€",
                "日本語",
            ] {
                assert!(
                    is_garbled(encoding, word.as_bytes()),
                    "{word} in {}",
                    encoding.name()
                );
            }
        }
    }
}
