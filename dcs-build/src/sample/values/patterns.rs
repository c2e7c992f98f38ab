//! A text that matches a pattern.

use fastrand::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::seeds::LONGEST;

/// The characters to pick from a class, the best first. With `1` for each digit, a date is a real one.
const FAVOURITES: &str = "A1aBCDEFGHIJKLMNOPQRSTUVWXYZ234567890bcdefghijklmnopqrstuvwxyz";

/// The state of writing one text.
struct Speller {
    text: String,
    /// How many more characters are wanted than the pattern needs.
    extra: usize,
    /// `None` for the plainest text.
    random: Option<Rng>,
}

/// A text for `pattern`, which has the syntax of the `regex` crates, of the `least` length if it can.
/// Round 0 gives the plainest. Each other `round` gives one by chance, and the same each time.
pub(super) fn text(pattern: &str, least: usize, round: usize) -> Option<String> {
    let hir: Hir = regex_syntax::ParserBuilder::new()
        .nest_limit(1000)
        .build()
        .parse(pattern)
        .ok()?;
    let mut random: Option<Rng> = (round > 0).then(|| Rng::with_seed(round as u64));
    let more: usize = random
        .as_mut()
        .map_or(0, |random| random.usize(0..=round / 4 % 16));
    let mut speller = Speller {
        text: String::new(),
        extra: least.max(1).saturating_sub(shortest(&hir)) + more,
        random,
    };
    speller.spell(&hir)?;
    Some(speller.text)
}

/// The fewest characters that match.
fn shortest(hir: &Hir) -> usize {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => 0,
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().count(),
        HirKind::Class(_) => 1,
        HirKind::Repetition(repetition) => {
            shortest(&repetition.sub).saturating_mul(repetition.min as usize)
        }
        HirKind::Alternation(branches) => branches.iter().map(shortest).min().unwrap_or(0),
        other => other
            .subs()
            .iter()
            .map(shortest)
            .fold(0, usize::saturating_add),
    }
}

impl Speller {
    /// `None` if nothing matches.
    fn spell(&mut self, hir: &Hir) -> Option<()> {
        match hir.kind() {
            HirKind::Literal(literal) => self.text += std::str::from_utf8(&literal.0).ok()?,
            HirKind::Class(class) => {
                let character: char = self.pick(class)?;
                self.text.push(character);
            }
            HirKind::Repetition(repetition) => {
                let size: usize = shortest(&repetition.sub).max(1);
                let room: usize = repetition
                    .max
                    .map_or(LONGEST, |max| (max - repetition.min) as usize);
                let most: usize = room.min(self.extra.div_ceil(size));
                // Half of the time, chance leaves some of the length to later parts.
                let more: usize = self.random.as_mut().map_or(most, |random| {
                    if random.bool() {
                        most
                    } else {
                        random.usize(0..=most)
                    }
                });
                self.extra = self.extra.saturating_sub(more * size);
                (0..repetition.min as usize + more)
                    .try_for_each(|_| self.spell(&repetition.sub))?;
            }
            HirKind::Alternation(branches) => {
                let plainest: Option<usize> = branches.iter().position(|own| shortest(own) > 0);
                let index: usize = self
                    .random
                    .as_mut()
                    .map_or(plainest.unwrap_or(0), |random| {
                        random.usize(0..branches.len())
                    });
                self.extra = self
                    .extra
                    .saturating_sub(shortest(&branches[index]) - shortest(hir));
                self.spell(&branches[index])?;
            }
            other => other.subs().iter().try_for_each(|part| self.spell(part))?,
        }
        (self.text.len() <= 4 * LONGEST).then_some(())
    }

    fn pick(&mut self, class: &Class) -> Option<char> {
        let ranges: Vec<(char, char)> = match class {
            Class::Unicode(class) => class
                .iter()
                .map(|range| (range.start(), range.end()))
                .collect(),
            Class::Bytes(class) => class
                .iter()
                .map(|range| (range.start().into(), range.end().into()))
                .collect(),
        };
        let is_member = |own: &char| {
            ranges
                .iter()
                .any(|(first, last)| (first..=last).contains(&own))
        };
        let others = || {
            ranges
                .iter()
                .flat_map(|&(first, last)| first.max('!')..=last)
                .filter(|own| !own.is_control() && !matches!(own, '\u{FFFE}' | '\u{FFFF}'))
        };
        let mut members: Vec<char> = FAVOURITES.chars().filter(is_member).collect();
        // A sign or a space may be what another facet needs.
        if members.is_empty()
            || self
                .random
                .as_mut()
                .is_some_and(|random| random.u8(..8) == 0)
        {
            members.extend(others().take(32));
            members.extend(
                [' ', '\t', '\n', '\r']
                    .into_iter()
                    .filter(is_member)
                    .take(1),
            );
        }
        match &mut self.random {
            Some(random) => random.choice(members),
            None => members.first().copied(),
        }
    }
}
