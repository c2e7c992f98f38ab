//! What a new version of a contract breaks.
//!
//! The two versions are walked side by side. For each pair of types, `content` and `values` say whether one takes
//! all that the other does, and `members` and `simple` put that into words. What a change breaks then follows
//! from whether the changed part travels in requests or in replies. `rust` compares the code that is generated.

mod attributes;
mod changes;
mod content;
mod members;
mod rust;
mod service;
mod simple;
mod types;
mod values;
mod version;
mod xsd_1_1;

use std::collections::HashSet;
use std::path::Path;

pub use changes::Changes;
use changes::{Effect, Place, Travel};
use values::Inclusions;
use version::Version;

use crate::schema::TypeRef;
use crate::{Config, Error, pipeline};

/// Compares two files, or folders of them.
pub fn compare(config: Config, old: &Path, new: &Path) -> Result<Changes, Error> {
    let config = Config {
        only: Vec::new(),
        ..config.validation(false)
    };
    pipeline::on_large_stack(|| {
        let (old, new) = (Version::load(&config, old)?, Version::load(&config, new)?);
        let mut changes: Changes = Comparison::run(&old, &new);
        rust::compare(&old, &new, &mut changes);
        Ok(changes)
    })
}

/// Two versions of a type that stand in the same place.
struct Pair {
    old: TypeRef,
    new: TypeRef,
    place: Place,
    travel: Travel,
}

/// Goes through both versions side by side.
struct Comparison<'s> {
    old: &'s Version,
    new: &'s Version,
    changes: Changes,
    /// A queue, since types may refer to each other to any depth.
    waiting: Vec<Pair>,
    compared: HashSet<(TypeRef, TypeRef, Travel)>,
    /// The ways in which something travels that may hold any type of the schemas.
    with_any_type: HashSet<Travel>,
    /// The ways in which something travels that must hold some global element.
    with_any_element: HashSet<Travel>,
    /// Whether a new simple type takes all of an old one, and the reverse.
    forward: Inclusions<'s>,
    backward: Inclusions<'s>,
}

impl<'s> Comparison<'s> {
    fn run(old: &'s Version, new: &'s Version) -> Changes {
        let mut comparison = Self {
            old,
            new,
            changes: Changes::default(),
            waiting: Vec::new(),
            compared: HashSet::new(),
            with_any_type: HashSet::new(),
            with_any_element: HashSet::new(),
            forward: Inclusions::new(old, new),
            backward: Inclusions::new(new, old),
        };
        // With no operations to tell, any document may go either way.
        let travel = if old.interfaces.is_empty() {
            Travel::Both
        } else {
            Travel::Never
        };
        comparison.services();
        comparison.global_elements(travel);
        comparison.named_types(travel);
        while let Some(pair) = comparison.waiting.pop() {
            comparison.types(pair);
        }
        comparison.changes
    }

    fn note(&mut self, place: &Place, travel: Travel, effect: Effect, what: impl Into<String>) {
        self.changes.add(place, what.into(), effect, travel);
    }

    fn enqueue(&mut self, place: &Place, travel: Travel, old: TypeRef, new: TypeRef) {
        let place = place.clone();
        self.waiting.push(Pair {
            old,
            new,
            place,
            travel,
        });
    }
}
