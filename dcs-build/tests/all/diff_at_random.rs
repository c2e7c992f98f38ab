//! `dcs diff` on random pairs of small content models, against trying all short documents on both.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::{any_change, changes, schema};

const NAMES: [u8; 3] = *b"abc";
/// All documents of up to this many elements are tried, and longer ones only to find a break that `diff` claims.
const SHORT: usize = 7;
const LONGEST: usize = 40;

type Documents = BTreeSet<Vec<u8>>;

#[derive(Clone)]
struct Particle {
    term: Term,
    min: usize,
    max: Option<usize>,
}

#[derive(Clone)]
enum Term {
    Element(u8),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
}

fn bounds(random: &mut Rng) -> (usize, Option<usize>) {
    let once = (1, Some(1));
    let all = [
        once,
        once,
        once,
        (0, Some(1)),
        (0, Some(1)),
        (0, None),
        (1, None),
        (2, None),
        (1, Some(2)),
    ];
    random.choice(all).unwrap()
}

/// A model in which each of `names` stands once, so that it is never ambiguous.
fn model(random: &mut Rng, names: &[u8], is_top: bool) -> Particle {
    let term = match names {
        [name] if !is_top => Term::Element(*name),
        _ => {
            let (mut parts, mut rest) = (Vec::new(), names);
            while !rest.is_empty() {
                let (own, after) =
                    rest.split_at(random.usize(1..=rest.len().min(names.len() - 1).max(1)));
                parts.push(model(random, own, false));
                rest = after;
            }
            if random.bool() {
                Term::Sequence(parts)
            } else {
                Term::Choice(parts)
            }
        }
    };
    let (min, max) = bounds(random);
    Particle { term, min, max }
}

fn joined(first: &Documents, second: &Documents, longest: usize) -> Documents {
    let pairs = first
        .iter()
        .flat_map(|one| second.iter().map(move |other| (one, other)));
    pairs
        .filter(|(one, other)| one.len() + other.len() <= longest)
        .map(|(one, other)| [&one[..], other].concat())
        .collect()
}

impl Particle {
    fn edit(&mut self, random: &mut Rng) {
        match (&mut self.term, random.u8(..5)) {
            (Term::Sequence(parts) | Term::Choice(parts), 0 | 1) => {
                let index = random.usize(..parts.len());
                parts[index].edit(random);
            }
            (Term::Sequence(parts), 2) => self.term = Term::Choice(std::mem::take(parts)),
            (Term::Choice(parts), 2) => self.term = Term::Sequence(std::mem::take(parts)),
            (Term::Sequence(parts) | Term::Choice(parts), 3) => random.shuffle(parts),
            _ => (self.min, self.max) = bounds(random),
        }
    }

    fn xsd(&self) -> String {
        let max = self.max.map_or("unbounded".into(), |max| max.to_string());
        let occurs = format!("minOccurs='{}' maxOccurs='{max}'", self.min);
        let group = |tag: &str, parts: &[Particle]| {
            format!(
                "<xs:{tag} {occurs}>{}</xs:{tag}>",
                parts.iter().map(Self::xsd).collect::<String>()
            )
        };
        match &self.term {
            Term::Element(name) => format!(
                "<xs:element name='{}' type='xs:int' {occurs}/>",
                char::from(*name)
            ),
            Term::Sequence(parts) => group("sequence", parts),
            Term::Choice(parts) => group("choice", parts),
        }
    }

    /// All that it takes of at most `longest` elements.
    fn documents(&self, longest: usize) -> Documents {
        let empty = Documents::from([Vec::new()]);
        let once: Documents = match &self.term {
            Term::Element(name) => [vec![*name]].into(),
            Term::Sequence(parts) => parts.iter().fold(empty.clone(), |all, part| {
                joined(&all, &part.documents(longest), longest)
            }),
            Term::Choice(parts) => parts
                .iter()
                .flat_map(|part| part.documents(longest))
                .collect(),
        };
        let mut all = (0..self.min).fold(empty, |all, _| joined(&all, &once, longest));
        let mut newest = all.clone();
        for _ in self.min..self.max.unwrap_or(self.min + longest) {
            newest = &joined(&newest, &once, longest) - &all;
            all.extend(newest.iter().cloned());
        }
        all
    }
}

#[test]
fn diff_agrees_with_trying_all_short_documents() {
    let mut verdicts = BTreeSet::new();
    for seed in crate::seeds(300) {
        let mut random = Rng::with_seed(seed);
        let names = &NAMES[..random.usize(2..=3)];
        let old = model(&mut random, names, true);
        let mut new = if random.u8(..3) == 0 {
            model(&mut random, names, true)
        } else {
            old.clone()
        };
        new.edit(&mut random);

        let root = |model: &Particle| {
            schema(&format!(
                "<xs:element name='R'><xs:complexType>{}</xs:complexType></xs:element>",
                model.xsd()
            ))
        };
        let found = changes(&root(&old), &root(&new));
        let said = ["breaks_old_requests", "breaks_old_readers"]
            .map(|flag| any_change(&found, flag, true));
        let try_up_to = |longest: usize| {
            let (before, after) = (old.documents(longest), new.documents(longest));
            [!before.is_subset(&after), !after.is_subset(&before)]
        };
        let shows_the_claims = |tried: &[bool; 2]| tried[0] >= said[0] && tried[1] >= said[1];
        let tried = (SHORT..=LONGEST).map(try_up_to).find(shows_the_claims);
        let case = format!(
            "seed {seed}\n{}\n{}\n{}",
            old.xsd(),
            new.xsd(),
            found.to_text()
        );
        assert!(!any_change(&found, "is_decided", false), "{case}");
        assert_eq!(Some(said), tried, "{case}");
        verdicts.insert(said);
    }
    assert_eq!(verdicts.len(), 4);
}
