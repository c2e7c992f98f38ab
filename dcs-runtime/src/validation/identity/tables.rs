//! The tables of one identity constraint: one for each open element that declares it.
//!
//! Where such elements nest, a selector with `.//` puts a row into the tables of all those around it. That row
//! is still stored once, with the serial number of the innermost table that has it. Elements are numbered as
//! they start, so an open table has the row just if its own number is no higher.

use std::collections::{HashMap, HashSet};

use super::super::report::{Report, Spot};
use super::super::schema::Identity;

/// A constraint that has been in force.
pub(super) struct Constraint {
    /// The constraint's index in the schema.
    pub(super) index: usize,
    pub(super) identity: &'static Identity,
    /// Outermost first.
    pub(super) tables: Vec<Table>,
    /// Each key that a path with `.//` has selected, with the serial number of the innermost table that has it.
    descended: HashMap<String, usize>,
    /// If the selector has paths of both kinds: each key in some table's `own`, with the position of the outermost such table.
    owners: HashMap<String, usize>,
    /// Each key of a closed table that a reference further out may name, with the serial number of each such table.
    offered: HashMap<String, Vec<usize>>,
    /// For a reference: the last row of each key that its innermost table has found, and that the outer ones must find too.
    pub(super) found: HashMap<String, (usize, Row, Spot)>,
}

/// A constraint within one open element.
pub(super) struct Table {
    pub(super) serial: usize,
    pub(super) depth: usize,
    /// The keys that only a path without `.//` has selected.
    own: HashSet<String>,
    /// For a reference: each row that came before its key, and whether the outer tables have that row too.
    pub(super) waiting: Vec<(Row, Spot, bool)>,
    /// For a reference: the keys that two elements inside this one have offered.
    pub(super) contested: Vec<String>,
}

/// The tables that have selected an element, by their positions.
#[derive(Default)]
pub(super) struct Selection {
    /// So many tables, from the outermost on.
    pub(super) outer: usize,
    /// Any tables further in.
    pub(super) others: Vec<usize>,
}

/// The fields of a selected element, joined.
#[derive(Clone, Default)]
pub(super) struct Row {
    pub(super) key: String,
    pub(super) text: String,
}

impl Constraint {
    pub(super) fn new(index: usize, identity: &'static Identity) -> Self {
        Self {
            index,
            identity,
            tables: Vec::new(),
            descended: HashMap::new(),
            owners: HashMap::new(),
            offered: HashMap::new(),
            found: HashMap::new(),
        }
    }

    pub(super) fn open(&mut self, serial: usize, depth: usize) {
        self.tables.push(Table {
            serial,
            depth,
            own: HashSet::new(),
            waiting: Vec::new(),
            contested: Vec::new(),
        });
    }

    /// The tables that select the innermost element, if any does.
    pub(super) fn select(&self, report: &Report) -> Option<Selection> {
        let mut selection = Selection::default();
        for path in self
            .identity
            .selector
            .iter()
            .filter(|path| path.attribute.is_none())
        {
            let Some(start) = super::start_of(path, report) else {
                continue;
            };
            let around: usize = self.tables.partition_point(|table| table.depth <= start);
            if path.descends {
                selection.outer = selection.outer.max(around);
            } else if around > 0
                && self.tables[around - 1].depth == start
                && !selection.others.contains(&(around - 1))
            {
                selection.others.push(around - 1);
            }
        }
        selection
            .others
            .retain(|&position| position >= selection.outer);
        (selection.outer > 0 || !selection.others.is_empty()).then_some(selection)
    }

    /// Adds a key to the selecting tables, and says whether it is new to each of them.
    pub(super) fn insert(&mut self, key: String, selection: &Selection) -> bool {
        let mut is_new = self
            .owners
            .get(&key)
            .is_none_or(|&owner| owner >= selection.outer);
        let has_both_kinds = self.identity.selector.iter().any(|path| path.descends);
        for &position in &selection.others {
            let table = &mut self.tables[position];
            is_new &= self
                .descended
                .get(&key)
                .is_none_or(|&serial| serial < table.serial);
            is_new &= table.own.insert(key.clone());
            if has_both_kinds {
                let owner = self.owners.entry(key.clone()).or_insert(position);
                *owner = position.min(*owner);
            }
        }
        if let Some(innermost) = self.tables[..selection.outer].last() {
            let serial = self
                .descended
                .entry(key)
                .and_modify(|_| is_new = false)
                .or_default();
            *serial = innermost.serial.max(*serial);
        }
        is_new
    }

    /// Whether `key` is certain to be among the keys of the open element that has the number `serial`.
    pub(super) fn holds(&self, key: &str, serial: usize) -> bool {
        let around: usize = self.tables.partition_point(|table| table.serial <= serial);
        self.tables[..around].last().is_some_and(|table| {
            table.serial == serial && table.own.contains(key)
                || self.descended.get(key).is_some_and(|&own| own >= serial)
        })
    }

    /// Whether `key` is among the keys of the element that has the number `serial`, now that its content has ended.
    /// A key from further in counts unless two elements have offered it.
    pub(super) fn has_at_end(&self, key: &str, serial: usize) -> bool {
        let offers = self.offered.get(key).into_iter().flatten().rev();
        self.holds(key, serial) || offers.take_while(|&&own| own >= serial).take(2).count() == 1
    }

    /// Closes the innermost table. If its keys `are_wanted` further out, gives each that an earlier
    /// element has offered too, with that element's serial number.
    pub(super) fn close(&mut self, are_wanted: bool) -> Vec<(String, usize)> {
        let Some(Table {
            serial, mut own, ..
        }) = self.tables.pop()
        else {
            return Vec::new();
        };
        if !self.owners.is_empty() {
            for key in &own {
                if self.owners.get(key) == Some(&self.tables.len()) {
                    self.owners.remove(key);
                }
            }
        }
        if self.tables.is_empty() {
            let descended = std::mem::take(&mut self.descended);
            own.extend(descended.into_keys().take_while(|_| are_wanted));
        }
        if !are_wanted {
            self.offered = HashMap::new();
            return Vec::new();
        }
        let mut contested: Vec<(String, usize)> = Vec::new();
        for key in own {
            let offers = self.offered.entry(key.clone()).or_default();
            // An element's own key stands for those further in.
            offers.truncate(offers.partition_point(|&earlier| earlier < serial));
            contested.extend(offers.last().map(|&earlier| (key, earlier)));
            offers.push(serial);
        }
        contested
    }
}
