//! Makes repairs or refuses them, and finds their paths.
//!
//! The cursor keeps no path, since that would slow every document. A repair has only its depth and
//! position, until a second pass over the tags turns those into paths.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Input, Open};
use crate::error::Result;
use crate::order::sorted_by;
use crate::repair::Step;
use crate::xml::tag_name::TagName;
use crate::{Error, Repair};

/// What a repair is about.
#[derive(Clone, Copy)]
pub(crate) enum Site<'n> {
    Document,
    /// The element that is open, or has just been read to its end tag.
    Open,
    /// That element's attribute of this name.
    Attribute(&'n str),
    /// The element whose start tag was read last, and which is not open.
    Tag,
}

/// A repair of the last element at `depth` that starts before `position`.
pub(super) struct Unplaced {
    position: usize,
    depth: usize,
    attribute: Option<String>,
    repair: Repair,
}

impl Unplaced {
    pub(super) fn is_of_document(&self) -> bool {
        self.depth == 0
    }
}

impl Input<'_> {
    /// Notes that `action` is taken in place of `error`. If repairs are off, the error says what they would do.
    #[cold]
    pub(crate) fn repair(
        &mut self,
        error: Error,
        site: Site<'_>,
        found: &str,
        action: &str,
    ) -> Result {
        if !self.options.repair {
            return Err(error.repairable(action));
        }
        let repair = Repair {
            place: None,
            problem: error.into_message(),
            found: found.into(),
            action: action.into(),
        };
        self.budget
            .count(size_of::<Unplaced>() + repair.problem.len() + found.len() + action.len());
        let (position, depth) = match site {
            Site::Document => (self.position, 0),
            Site::Open | Site::Attribute(_) => (self.position, self.depth),
            Site::Tag => (self.tag.offset + 1, self.depth + 1),
        };
        let attribute = if let Site::Attribute(name) = site {
            Some(format!("@{name}"))
        } else {
            None
        };
        self.repairs.push(Unplaced {
            position,
            depth,
            attribute,
            repair,
        });
        Ok(())
    }

    /// Notes a repair that was made before reading began.
    pub(crate) fn add_repair(&mut self, repair: Option<Repair>) {
        self.repairs.extend(repair.map(|repair| Unplaced {
            position: 0,
            depth: 0,
            attribute: None,
            repair,
        }));
    }

    /// Takes the peeked element for `name`, which differs from its own only in namespace and letter case.
    pub(crate) fn rename(&mut self, name: &TagName, error: Error) -> Result {
        let action = format!(
            "it is read as {}",
            crate::error::describe(name.namespace.uri, name.name)
        );
        // The item of a stream has no tag left to point at.
        let site = if self.tag.gap.is_some() {
            Site::Open
        } else {
            Site::Tag
        };
        self.repair(error, site, &self.describe_tag(), &action)?;
        self.tag.local = name.name;
        self.tag.bit = name.bit;
        self.tag.binding = self.scope.push_nameless(name.namespace.uri);
        Ok(())
    }

    pub(crate) fn repairs_mark(&self) -> usize {
        self.repairs.len()
    }

    pub(crate) fn forget_repairs(&mut self, mark: usize) {
        self.repairs.truncate(mark);
    }

    /// Says that the repairs since `mark` are about the element at `offset`, which has just been closed.
    pub(crate) fn move_repairs(&mut self, mark: usize, offset: usize) {
        for unplaced in &mut self.repairs[mark..] {
            unplaced.position = offset + 1;
            unplaced.depth = self.depth + 1;
        }
    }

    /// The repairs of a document that has been read to its end.
    pub(crate) fn take_repairs(&mut self) -> Vec<Repair> {
        if self.repairs.is_empty() {
            Vec::new()
        } else {
            self.place_repairs(self.root, None)
        }
    }

    /// The repairs of the element at `start`, which has just been read. All others are forgotten.
    pub(crate) fn take_repairs_of(
        &mut self,
        start: usize,
        path: impl FnOnce() -> Vec<String>,
    ) -> Vec<Repair> {
        self.repairs.retain(|unplaced| unplaced.position > start);
        if self.repairs.is_empty() {
            return Vec::new();
        }
        let step = path()
            .into_iter()
            .fold(None, |parent, name| Some(Step::new(parent, name)));
        self.place_repairs(start, step)
    }

    /// `own` is the path of the element at `start`, unless that is the root.
    #[cold]
    fn place_repairs(&mut self, start: usize, own: Option<Arc<Step>>) -> Vec<Repair> {
        let unplaced: Vec<Unplaced> =
            sorted_by(std::mem::take(&mut self.repairs), |own| own.position as u64);
        let outside = self.depth;
        self.look_back(start, |scout| {
            let mut walk = PathWalk {
                own,
                latest: Vec::new(),
                open: Vec::new(),
            };
            let place = |Unplaced {
                             position,
                             depth,
                             attribute,
                             repair,
                         }: Unplaced| {
                // The tags have been read once, so they can't fail now.
                _ = walk.go_to(scout, position);
                let element = depth
                    .checked_sub(outside + 1)
                    .and_then(|level| walk.latest.get(level))
                    .cloned();
                let place = match attribute {
                    Some(name) => Some(Step::new(element, name)),
                    None => element,
                };
                Repair { place, ..repair }
            };
            unplaced.into_iter().map(place).collect()
        })
    }
}

/// A pass over the tags of one element.
struct PathWalk<'a> {
    own: Option<Arc<Step>>,
    /// The path of the element that started last, and of those around it.
    latest: Vec<Arc<Step>>,
    /// Each open element, and how many children of each name it has had.
    open: Vec<(Open, HashMap<&'a str, usize>)>,
}

impl<'a> PathWalk<'a> {
    /// Passes each start tag before `position`.
    fn go_to(&mut self, input: &mut Input<'a>, position: usize) -> Result {
        while self.latest.is_empty() || !self.open.is_empty() {
            if !input.next_tag()?.is_start {
                let Some((open, _)) = self.open.pop() else {
                    break;
                };
                input.close(open)?;
            } else if input.tag.offset < position {
                self.start(input.tag.local);
                self.open.push((input.open()?, HashMap::new()));
            } else {
                break;
            }
        }
        Ok(())
    }

    fn start(&mut self, name: &'a str) {
        self.latest.truncate(self.open.len());
        let number = self.open.last_mut().map_or(1, |(_, counts)| {
            let count = counts.entry(name).or_default();
            *count += 1;
            *count
        });
        let name = if number == 1 {
            name.into()
        } else {
            format!("{name}[{number}]")
        };
        let step = self
            .own
            .take()
            .unwrap_or_else(|| Step::new(self.latest.last().cloned(), name));
        self.latest.push(step);
    }
}
