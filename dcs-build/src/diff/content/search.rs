//! Looks for a sequence of children that one content model takes and another doesn't, by following both at once.

use std::collections::{BTreeSet, HashSet, VecDeque};

use dcs_rules::content::{Model, Progress, Role};
use dcs_rules::{Process, Rules};

use super::{Content, names_for};
use crate::vocabulary::Name;

/// How many children are tried in one search.
const MAX_STEPS: usize = 300_000;

/// Why one model may not include another.
pub(in crate::diff) enum Gap {
    /// The local names of children that only the other takes. `*` is one that only a wildcard takes.
    Witness(Vec<String>),
    /// There were too many sequences to try.
    Undecided,
}

/// A model, and what its leaves refer to.
struct Matcher<'c> {
    model: Model,
    rules: &'c Rules,
}

/// Where some children have led both models. The wide one is at `None` once it has refused a child.
type State = (Progress, Option<Progress>);

/// One search.
struct Search<'c> {
    narrow: Matcher<'c>,
    wide: Matcher<'c>,
    /// Each name that either model has, and one for each set of other names that they treat alike.
    alphabet: Vec<Name>,
    /// If the wide model passes over unknown children, the names that it knows.
    known: Option<&'c HashSet<&'c Name>>,
}

fn bit_of(local: &str) -> u64 {
    1 << (local
        .bytes()
        .fold(0_usize, |hash, byte| (hash * 31 + usize::from(byte)) % 61))
}

impl<'c> Matcher<'c> {
    fn new(content: Content<'c>) -> Self {
        Self {
            model: Model::new(content.particles, content.rules, bit_of),
            rules: content.rules,
        }
    }

    /// Moves on by the child `name`, to a leaf that `admits` it. Gives that leaf's `processContents`, or `None` for a declaration.
    fn advance(
        &self,
        progress: &mut Progress,
        name: &Name,
        admits: impl Fn(Option<Process>) -> bool,
    ) -> Result<Option<Option<Process>>, Gap> {
        let takes = |leaf: &Role| {
            let process: Option<Process> = match leaf {
                Role::Element(head) if names_for(*head, self.rules).any(|own| own == name) => None,
                Role::Any(wildcard) if wildcard.namespaces.allows(&name.namespace) => {
                    Some(wildcard.process)
                }
                _ => return None,
            };
            admits(process).then_some(process)
        };
        let taken = self.model.advance(progress, bit_of(&name.local), takes);
        taken
            .map(|found| found.map(|(_, process)| process))
            .map_err(|_| Gap::Undecided)
    }

    fn declares(&self, name: &Name) -> bool {
        self.rules
            .elements
            .iter()
            .any(|own| own.is_global && own.name == *name)
    }
}

/// What `narrow` takes and `wide` doesn't. With `known`, `wide` passes over a child of any other name.
pub(super) fn gap<'c>(
    narrow: Content<'c>,
    wide: Content<'c>,
    known: Option<&'c HashSet<&'c Name>>,
) -> Option<Gap> {
    let leaves = [narrow.leaves(), wide.leaves()];
    let mut alphabet: Vec<Name> = Vec::new();
    let mut seen: HashSet<&Name> = HashSet::new();
    alphabet.extend(
        leaves
            .iter()
            .flat_map(|own| &own.names)
            .filter(|name| seen.insert(name))
            .map(|&name| name.clone()),
    );
    if !leaves[0].wildcards.is_empty() {
        let listed = leaves
            .iter()
            .flat_map(|own| &own.wildcards)
            .flat_map(|own| own.namespaces.listed());
        // No namespace has a space in it, and no name a star.
        let namespaces: BTreeSet<&str> = listed.map(String::as_str).chain([" "]).collect();
        alphabet.extend(
            namespaces
                .into_iter()
                .map(|namespace| Name::new(namespace, "*")),
        );
    }
    let search = Search {
        narrow: Matcher::new(narrow),
        wide: Matcher::new(wide),
        alphabet,
        known,
    };
    search.run().err()
}

impl Search<'_> {
    fn run(&self) -> Result<(), Gap> {
        let start: State = (self.narrow.model.start(), Some(self.wide.model.start()));
        let mut seen: HashSet<State> = HashSet::from([start.clone()]);
        // For each state but the first: the number of the state before it, and the child that has led on from there.
        let mut ways: Vec<Option<(usize, &Name)>> = vec![None];
        let mut waiting: VecDeque<(usize, State)> = VecDeque::from([(0, start)]);
        let mut steps: usize = 0;
        while let Some((number, state)) = waiting.pop_front() {
            let (narrow, wide) = &state;
            if self.narrow.model.is_complete(narrow)
                && wide
                    .as_ref()
                    .is_none_or(|own| !self.wide.model.is_complete(own))
            {
                let way = std::iter::successors(ways[number], |&(before, _)| ways[before]);
                let mut children: Vec<String> = way.map(|(_, name)| name.local.clone()).collect();
                children.reverse();
                return Err(Gap::Witness(children));
            }
            for name in &self.alphabet {
                steps += 1;
                if steps > MAX_STEPS {
                    return Err(Gap::Undecided);
                }
                let Some(next) = self
                    .step(&state, name)?
                    .filter(|next| seen.insert(next.clone()))
                else {
                    continue;
                };
                ways.push(Some((number, name)));
                // After a refusal any ending will do, and depth finds one soonest.
                match next.1 {
                    None => waiting.push_front((ways.len() - 1, next)),
                    Some(_) => waiting.push_back((ways.len() - 1, next)),
                }
            }
        }
        Ok(())
    }

    /// The state after the child `name`, if the narrow model takes that.
    fn step(&self, (narrow, wide): &State, name: &Name) -> Result<Option<State>, Gap> {
        let mut narrow: Progress = narrow.clone();
        let may_be_declared = |process: Option<Process>| {
            process != Some(Process::Strict) || name.local == "*" || self.narrow.declares(name)
        };
        let Some(given) = self.narrow.advance(&mut narrow, name, may_be_declared)? else {
            return Ok(None);
        };
        let Some(mut wide) = wide.clone() else {
            return Ok(Some((narrow, None)));
        };
        // What a wildcard has taken may hold anything that its `processContents` lets through.
        let asks_no_more = |asked: Option<Process>| match (given, asked) {
            (None, Some(Process::Strict)) => self.wide.declares(name),
            (None, _) => true,
            (Some(given), asked) => asked.unwrap_or(Process::Strict) <= given,
        };
        let is_taken: bool = self.wide.advance(&mut wide, name, asks_no_more)?.is_some();
        let is_passed_over: bool = self.known.is_some_and(|known| !known.contains(name));
        Ok(Some((narrow, (is_taken || is_passed_over).then_some(wide))))
    }
}
