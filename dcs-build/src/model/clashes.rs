//! Names that several want. If none gets such a name, code that used it fails to compile, and never changes its meaning.

use std::collections::HashMap;
use std::vec;

use super::Edition;
use super::ident::{Names, WantedName, escape_keyword, numbered};

impl Names {
    /// A distinct name for each that is wanted. `marks` gives the names that one falls back on in turn.
    pub(crate) fn settle<P: Ord + Copy>(
        &mut self,
        wanted_names: &[WantedName<P>],
        edition: Edition,
        marks: impl Fn(usize) -> Vec<String>,
    ) -> Vec<String> {
        self.settle_without([], wanted_names, edition, marks)
    }

    /// The same, where the names `forgone` count as contested already.
    pub(super) fn settle_without<P: Ord + Copy>(
        &mut self,
        forgone: impl IntoIterator<Item = String>,
        wanted_names: &[WantedName<P>],
        edition: Edition,
        marks: impl Fn(usize) -> Vec<String>,
    ) -> Vec<String> {
        if !edition.withholds_contested_names {
            return self.grant(wanted_names);
        }
        for name in forgone {
            self.claim(&name);
        }
        let mut contest = Contest {
            names: wanted_names
                .iter()
                .map(|wanted| escape_keyword(wanted.ident.clone()))
                .collect(),
            ..Contest::default()
        };
        let is_open =
            |&index: &usize| !(wanted_names[index].stands && self.reserve(&contest.names[index]));
        contest.waiting = (0..wanted_names.len()).filter(is_open).collect();
        contest.run(self, &marks);

        let mut numbers: HashMap<&str, usize> = HashMap::new();
        contest.rename_exhausted(|index, _| {
            let stem: &str = wanted_names[index].ident.trim_start_matches("r#");
            let number: &mut usize = numbers.entry(stem).or_default();
            *number += 1;
            numbered(stem, *number)
        });
        while !contest.waiting.is_empty() {
            contest.run(self, &marks);
            contest.rename_exhausted(|index, name| format!("{name}_{index}"));
        }
        self.uncontested.extend(contest.holders.into_keys());
        contest.names
    }

    /// Takes `name`, and says whether it was free.
    fn claim(&mut self, name: &str) -> bool {
        self.contested_later.extend(self.uncontested.take(name));
        self.reserve(name)
    }
}

/// Those that want names, by index, on their way down their marks.
#[derive(Default)]
struct Contest {
    /// The name that each has, or is about to ask for.
    names: Vec<String>,
    /// The marks that each has left, once it has lost a name.
    marks: HashMap<usize, vec::IntoIter<String>>,
    holders: HashMap<String, usize>,
    waiting: Vec<usize>,
    /// Those that have no mark left.
    exhausted: Vec<usize>,
}

impl Contest {
    fn run(&mut self, scope: &mut Names, marks: &dyn Fn(usize) -> Vec<String>) {
        while let Some(index) = self.waiting.pop() {
            let name: &String = &self.names[index];
            if scope.claim(name) {
                self.holders.insert(name.clone(), index);
                continue;
            }
            for loser in self.holders.remove(name).into_iter().chain([index]) {
                let left = self
                    .marks
                    .entry(loser)
                    .or_insert_with(|| marks(loser).into_iter());
                match left.next() {
                    Some(mark) => {
                        self.names[loser] = escape_keyword(mark);
                        self.waiting.push(loser);
                    }
                    None => self.exhausted.push(loser),
                }
            }
        }
    }

    /// Gives each that has no mark left another name to ask for, in their order.
    fn rename_exhausted(&mut self, mut rename: impl FnMut(usize, &str) -> String) {
        self.exhausted.sort_unstable();
        for index in self.exhausted.drain(..) {
            self.names[index] = rename(index, self.names[index].trim_start_matches("r#"));
            self.waiting.push(index);
        }
    }
}
