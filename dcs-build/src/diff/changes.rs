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

/// Whether one version takes all that the other does, from the best answer down.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Inclusion {
    Holds,
    Undecided,
    Fails,
}

impl Inclusion {
    pub(super) fn of(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Fails }
    }

    /// For a test that is enough to show an inclusion, and not to rule one out.
    pub(super) fn if_shown(is_shown: bool) -> Self {
        if is_shown {
            Self::Holds
        } else {
            Self::Undecided
        }
    }
}

/// What a change does, wherever it travels.
#[derive(Clone, Copy, Default)]
pub(super) struct Effect {
    /// The new version refuses or loses something that the old one writes.
    narrows: bool,
    /// The old version refuses or loses something that the new one writes.
    pub(super) widens: bool,
    /// A generated name or shape is another.
    reshapes: bool,
    /// What it does on the wire could not be ruled out, nor shown.
    is_undecided: bool,
}

impl Effect {
    pub(super) const NONE: Self = Self {
        narrows: false,
        widens: false,
        reshapes: false,
        is_undecided: false,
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
            is_undecided: self.is_undecided || other.is_undecided,
        }
    }

    pub(super) fn only_if(self, is_so: bool) -> Self {
        if is_so { self } else { Self::NONE }
    }

    /// This effect, unless `inclusion` rules it out.
    pub(super) fn unless(self, inclusion: Inclusion) -> Self {
        match inclusion {
            Inclusion::Holds => Self::NONE,
            Inclusion::Undecided => Self {
                is_undecided: true,
                ..self
            },
            Inclusion::Fails => self,
        }
    }

    /// What one change seems to do on the wire, as far as all the changes around it do have the `whole` effect.
    pub(super) fn within(self, whole: Self) -> Self {
        let (narrows, widens) = (self.narrows && whole.narrows, self.widens && whole.widens);
        Self {
            narrows,
            widens,
            reshapes: self.reshapes,
            is_undecided: whole.is_undecided && (narrows || widens),
        }
    }

    /// The part of this effect on the wire that the `told` one lacks, if any.
    pub(super) fn beyond(self, told: Self) -> Option<Self> {
        let untold = Self {
            narrows: !told.narrows,
            widens: !told.widens,
            ..Self::NONE
        };
        Some(untold.within(self)).filter(|rest| rest.narrows || rest.widens)
    }

    /// The effect of a change that either lets more through or less.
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
    is_undecided: bool,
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
pub struct Changes {
    verdicts: BTreeMap<(Place, String), Verdict>,
    /// The lines of `[rename]` that keep old Rust names.
    pub(super) renames: BTreeMap<String, String>,
}

impl Changes {
    pub(super) fn add(&mut self, place: &Place, what: String, effect: Effect, travel: Travel) {
        let verdict = self.verdicts.entry((place.clone(), what)).or_default();
        verdict.old_requests |= effect.narrows && matches!(travel, Travel::Requests | Travel::Both);
        verdict.old_readers |= effect.widens && matches!(travel, Travel::Replies | Travel::Both);
        verdict.rust |= effect.reshapes;
        verdict.is_undecided |= effect.is_undecided && verdict.breaks_the_wire();
    }

    /// Whether a change at `place` is already known to break Rust code.
    pub(super) fn reshapes(&self, place: &Place) -> bool {
        let here = self.verdicts.range((place.clone(), String::new())..);
        here.take_while(|((own, _), _)| own == place)
            .any(|(_, verdict)| verdict.rust)
    }

    /// Whether any change breaks old requests or old readers.
    pub fn break_the_wire(&self) -> bool {
        self.verdicts
            .values()
            .any(|verdict| verdict.breaks_the_wire())
    }

    /// A line for each change, and their count.
    pub fn to_text(&self) -> String {
        let line = |((place, what), verdict): (&(Place, String), &Verdict)| {
            let doubt: &str = if verdict.is_undecided {
                " (the effect can't be decided)"
            } else {
                ""
            };
            printable(&format!(
                "{}: {what}{doubt}: {}",
                place.path,
                verdict.words()
            )) + "\n"
        };
        let breaking = self
            .verdicts
            .values()
            .filter(|verdict| verdict.breaks_the_wire())
            .count();
        let lines: String = self.verdicts.iter().map(line).collect();
        let mut text = format!(
            "{lines}Changes: {}. Breaking on the wire: {breaking}.\n",
            self.verdicts.len()
        );
        if !self.renames.is_empty() {
            text += "\nThese lines in dcs.toml keep old Rust names:\n[rename]\n";
        }
        // A string of JSON is one of TOML too.
        let quoted = |text: &str| serde_json::Value::from(text).to_string();
        text.extend(
            self.renames
                .iter()
                .map(|(name, ident)| format!("{} = {}\n", quoted(name), quoted(ident))),
        );
        text
    }

    /// One object, as the manual has it.
    pub fn to_json(&self) -> String {
        let entry = |((place, what), verdict): (&(Place, String), &Verdict)| {
            serde_json::json!({
                "place": place.path,
                "namespace": place.namespace,
                "change": what,
                "breaks_old_requests": verdict.old_requests,
                "breaks_old_readers": verdict.old_readers,
                "breaks_rust_code": verdict.rust,
                "is_decided": !verdict.is_undecided,
            })
        };
        let changes: Vec<serde_json::Value> = self.verdicts.iter().map(entry).collect();
        format!(
            "{:#}\n",
            serde_json::json!({ "breaks_wire": self.break_the_wire(), "changes": changes, "rename": self.renames })
        )
    }
}
