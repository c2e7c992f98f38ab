//! Patterns, compiled when a value first needs them.
//!
//! An automaton over UTF-8 takes hundreds of states for a class such as `\w`, and as many again for
//! each of `{1,255}`. So all the characters beyond ASCII that a pattern can't tell apart are replaced
//! by one, in the pattern and in the text.

use std::collections::HashMap;
use std::sync::OnceLock;

use regex_automata::meta::{self, Regex};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};

const FIRST_BEYOND_ASCII: u32 = 0x80;

/// One `xs:pattern`.
pub(in crate::validation) struct Pattern {
    /// As the schema has it.
    pub(super) text: &'static str,
    translated: Option<&'static str>,
    matcher: OnceLock<Option<Matcher>>,
}

/// A compiled pattern.
struct Matcher {
    regex: Regex,
    alphabet: Alphabet,
}

/// The characters beyond ASCII, in runs: where each starts, and the character that stands for its kind.
struct Alphabet(Vec<(u32, u32)>);

impl Pattern {
    pub(in crate::validation) fn new(text: &'static str, translated: Option<&'static str>) -> Self {
        Self {
            text,
            translated,
            matcher: OnceLock::new(),
        }
    }

    /// The compiler has checked the pattern. Were it faulty still, nothing would match.
    pub(super) fn matches(&self, text: &str) -> bool {
        let Some(Matcher { regex, alphabet }) =
            self.matcher.get_or_init(|| Matcher::new(self.translated?))
        else {
            return false;
        };
        if text.is_ascii() {
            regex.is_match(text)
        } else {
            regex.is_match(&alphabet.replace_in(text))
        }
    }
}

impl Matcher {
    fn new(pattern: &str) -> Option<Self> {
        let hir = regex_syntax::ParserBuilder::new()
            .nest_limit(1000)
            .build()
            .parse(pattern)
            .ok()?;
        let alphabet = Alphabet::of(&hir);
        let whole = Hir::concat(vec![
            Hir::look(Look::Start),
            alphabet.rewrite(&hir),
            Hir::look(Look::End),
        ]);
        let regex = meta::Builder::new()
            .configure(meta::Config::new().nfa_size_limit(None))
            .build_from_hir(&whole)
            .ok()?;
        Some(Self { regex, alphabet })
    }
}

/// The characters of a class, as ranges that include their start and not their end.
fn ranges(class: &Class) -> Vec<(u32, u32)> {
    match class {
        Class::Unicode(class) => class
            .iter()
            .map(|range| (range.start().into(), u32::from(range.end()) + 1))
            .collect(),
        Class::Bytes(class) => class
            .iter()
            .map(|range| (range.start().into(), u32::from(range.end()) + 1))
            .collect(),
    }
}

/// Makes the end of a range that stops before the surrogates a character.
fn skip_surrogates(code: u32) -> u32 {
    if code == 0xD800 { 0xE000 } else { code }
}

/// Adds each set of characters that `hir` tells from the others.
fn add_sets(hir: &Hir, sets: &mut Vec<Vec<(u32, u32)>>) {
    match hir.kind() {
        HirKind::Literal(literal) => {
            let text = String::from_utf8_lossy(&literal.0);
            sets.extend(
                text.chars()
                    .map(u32::from)
                    .map(|code| vec![(code, code + 1)]),
            );
        }
        HirKind::Class(class) => sets.push(ranges(class)),
        other => other.subs().iter().for_each(|inner| add_sets(inner, sets)),
    }
}

impl Alphabet {
    fn of(hir: &Hir) -> Self {
        let mut sets = Vec::new();
        add_sets(hir, &mut sets);
        sets.sort_unstable();
        sets.dedup();
        let bounds = sets.iter().flatten().flat_map(|&(start, end)| [start, end]);
        let bounds = bounds
            .map(skip_surrogates)
            .filter(|&start| char::from_u32(start).is_some());
        let mut runs: Vec<(u32, u32)> = bounds
            .chain([0])
            .map(|start| (start.max(FIRST_BEYOND_ASCII), 0))
            .collect();
        runs.sort_unstable();
        runs.dedup();
        let mut alphabet = Self(runs);
        // Each set splits the kinds that it touches.
        let mut kinds = 0;
        for set in &sets {
            let mut split: HashMap<u32, u32> = HashMap::new();
            for run in alphabet.runs_in(set) {
                let (_, kind) = &mut alphabet.0[run];
                *kind = *split.entry(*kind).or_insert_with(|| {
                    kinds += 1;
                    kinds
                });
            }
        }
        // The first run of each kind lends it its first character.
        let mut firsts: HashMap<u32, u32> = HashMap::new();
        for (start, kind) in &mut alphabet.0 {
            *kind = *firsts.entry(*kind).or_insert(*start);
        }
        alphabet
    }

    /// The indexes of the runs that make up `set`.
    fn runs_in(&self, set: &[(u32, u32)]) -> Vec<usize> {
        let from = |code: u32| self.0.partition_point(|&(start, _)| start < code);
        set.iter()
            .flat_map(|&(start, end)| from(start)..from(end))
            .collect()
    }

    /// The character that stands for all of a run's kind.
    fn stand_in(&self, run: usize) -> char {
        char::from_u32(self.0[run].1).unwrap_or_default()
    }

    fn replace_in(&self, text: &str) -> String {
        let replace = |character: char| match self
            .0
            .partition_point(|&(start, _)| start <= character.into())
        {
            0 => character,
            after => self.stand_in(after - 1),
        };
        text.chars().map(replace).collect()
    }

    fn rewrite(&self, hir: &Hir) -> Hir {
        let all = |parts: &[Hir]| parts.iter().map(|part| self.rewrite(part)).collect();
        match hir.kind() {
            HirKind::Class(class) => Hir::class(Class::Unicode(self.rewrite_class(&ranges(class)))),
            HirKind::Repetition(repetition) => Hir::repetition(Repetition {
                sub: Box::new(self.rewrite(&repetition.sub)),
                ..*repetition
            }),
            HirKind::Concat(parts) => Hir::concat(all(parts)),
            HirKind::Alternation(parts) => Hir::alternation(all(parts)),
            // The character of a literal is a kind of its own.
            _ => hir.clone(),
        }
    }

    fn rewrite_class(&self, set: &[(u32, u32)]) -> ClassUnicode {
        let ascii = set
            .iter()
            .flat_map(|&(start, end)| start..end.min(FIRST_BEYOND_ASCII))
            .filter_map(char::from_u32);
        let others = self.runs_in(set).into_iter().map(|run| self.stand_in(run));
        ClassUnicode::new(
            ascii
                .chain(others)
                .map(|member| ClassUnicodeRange::new(member, member)),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn standing_in_for_characters_changes_no_verdict() {
        let characters = "aZ5 \u{7F}\u{80}éÉßλЖ名٣\u{D7FF}\u{E000}\u{E001}\u{FFFD}𐐀\u{10FFFF}";
        for source in [
            r"\p{L}\p{Nd}",
            r"[^\p{Lu}]é|名.",
            r"[\p{L}--[λ-ω]]+",
            r"[\x{80}-\x{D7FF}]*",
            r"[^\x{E000}]\p{Co}",
            r"\p{C}[\x{100}-\x{D7FF}]?",
        ] {
            let plain = Regex::new(&format!("^(?:{source})$")).unwrap();
            let pattern = Pattern::new("", Some(source));
            for text in characters
                .chars()
                .flat_map(|a| characters.chars().map(move |b| format!("{a}{b}")))
            {
                assert_eq!(
                    pattern.matches(&text),
                    plain.is_match(&text),
                    "{source} {text:?}"
                );
            }
        }
    }

    #[test]
    fn a_wide_class_that_repeats_stays_small() {
        let pattern = Pattern::new("", Some(r"[^\p{P}\p{Z}\p{C}]{1,4000}"));
        assert!(pattern.matches(&"名".repeat(4000)) && !pattern.matches(&"名".repeat(4001)));
        assert!(
            pattern
                .matcher
                .get()
                .unwrap()
                .as_ref()
                .unwrap()
                .regex
                .memory_usage()
                < 2 << 20
        );
    }
}
