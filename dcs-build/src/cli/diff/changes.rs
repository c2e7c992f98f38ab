//! The changes that were found, their verdicts, and how they are printed.

use std::collections::BTreeMap;

use crate::diagnostic::printable;

/// A place in a contract, such as `Order/lines`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) path: String,
    pub(super) namespace: String,
}

impl Place {
    pub(super) fn of(name: &crate::vocabulary::Name) -> Self {
        Self {
            path: name.local.clone(),
            namespace: name.namespace.clone(),
        }
    }

    pub(super) fn join(&self, step: &str) -> Self {
        Self {
            path: format!("{}/{step}", self.path),
            namespace: self.namespace.clone(),
        }
    }
}

/// In which messages a part of the contract is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Travel {
    Requests,
    Replies,
    Both,
    Never,
}

/// What a change does, wherever it travels.
#[derive(Clone, Copy, Default)]
pub(super) struct Effect {
    /// The new version refuses or loses something that the old one writes.
    narrows: bool,
    /// The old version refuses or loses something that the new one writes.
    widens: bool,
    /// A generated name or shape is another.
    reshapes: bool,
}

impl Effect {
    pub(super) const NONE: Self = Self {
        narrows: false,
        widens: false,
        reshapes: false,
    };
    pub(super) const NARROWS: Self = Self {
        narrows: true,
        ..Self::NONE
    };
    pub(super) const WIDENS: Self = Self {
        widens: true,
        ..Self::NONE
    };
    pub(super) const RESHAPES: Self = Self {
        reshapes: true,
        ..Self::NONE
    };
    pub(super) const BOTH: Self = Self::NARROWS.and(Self::WIDENS);
    pub(super) const ALL: Self = Self::BOTH.and(Self::RESHAPES);

    pub(super) const fn and(self, other: Self) -> Self {
        Self {
            narrows: self.narrows || other.narrows,
            widens: self.widens || other.widens,
            reshapes: self.reshapes || other.reshapes,
        }
    }

    pub(super) fn only_if(self, is_so: bool) -> Self {
        if is_so { self } else { Self::NONE }
    }

    /// That of a change that either lets more through or less.
    pub(super) fn of_loosening(is_looser: bool) -> Self {
        if is_looser {
            Self::WIDENS
        } else {
            Self::NARROWS
        }
    }
}

/// What one change breaks.
#[derive(Clone, Copy, Default)]
struct Verdict {
    old_requests: bool,
    old_readers: bool,
    rust: bool,
}

impl Verdict {
    fn words(self) -> &'static str {
        match (self.old_requests, self.old_readers, self.rust) {
            (true, true, _) => "breaks old requests and old readers",
            (true, false, _) => "breaks old requests",
            (false, true, _) => "breaks old readers",
            (false, false, true) => "breaks only Rust code",
            (false, false, false) => "safe",
        }
    }

    fn breaks_the_wire(self) -> bool {
        self.old_requests || self.old_readers
    }
}

/// Each change once, in order of place.
#[derive(Default)]
pub(super) struct Changes(BTreeMap<(Place, String), Verdict>);

impl Changes {
    pub(super) fn add(&mut self, place: &Place, what: String, effect: Effect, travel: Travel) {
        let verdict = self.0.entry((place.clone(), what)).or_default();
        verdict.old_requests |= effect.narrows && matches!(travel, Travel::Requests | Travel::Both);
        verdict.old_readers |= effect.widens && matches!(travel, Travel::Replies | Travel::Both);
        verdict.rust |= effect.reshapes;
    }

    pub(super) fn break_the_wire(&self) -> bool {
        self.0.values().any(|verdict| verdict.breaks_the_wire())
    }

    pub(super) fn to_text(&self) -> String {
        let line = |((place, what), verdict): (&(Place, String), &Verdict)| {
            printable(&format!("{}: {what}: {}", place.path, verdict.words())) + "\n"
        };
        let breaking = self
            .0
            .values()
            .filter(|verdict| verdict.breaks_the_wire())
            .count();
        let lines: String = self.0.iter().map(line).collect();
        format!(
            "{lines}Changes: {}. Breaking on the wire: {breaking}.\n",
            self.0.len()
        )
    }

    pub(super) fn to_json(&self) -> String {
        let entry = |((place, what), verdict): (&(Place, String), &Verdict)| {
            serde_json::json!({
                "place": place.path,
                "namespace": place.namespace,
                "change": what,
                "breaks_old_requests": verdict.old_requests,
                "breaks_old_readers": verdict.old_readers,
                "breaks_rust_code": verdict.rust,
            })
        };
        let changes: Vec<serde_json::Value> = self.0.iter().map(entry).collect();
        format!(
            "{:#}\n",
            serde_json::json!({ "breaks_wire": self.break_the_wire(), "changes": changes })
        )
    }
}
