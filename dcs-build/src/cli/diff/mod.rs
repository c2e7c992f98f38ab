//! `dcs diff`: what a new version of a contract breaks.
//!
//! A change says what it does to the set of valid documents. What that breaks then follows from
//! whether the changed part travels in requests or in replies.

mod changes;
mod members;
mod service;
mod simple;
mod types;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use changes::{Changes, Effect, Place, Travel};
use clap::{Args, ValueEnum};

use crate::schema::{Schemas, TypeRef};
use crate::{Config, Error, pipeline};

// A doc comment here would become help text.
#[derive(Args)]
pub(super) struct Options {
    /// The version that clients were built with: an XSD or WSDL file, or a folder of them
    old: PathBuf,
    /// The new version
    new: PathBuf,
    /// How to print the changes
    #[arg(long, default_value = "text")]
    format: Format,
}

/// The forms of output.
#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// What the command prints, and whether anything breaks on the wire.
pub(super) fn run(options: &Options) -> Result<(String, bool), Error> {
    let config = Config::from_folder(Path::new(""))?.validation(false);
    let config = Config {
        only: Vec::new(),
        ..config
    };
    let old = pipeline::resolve(&config, std::slice::from_ref(&options.old))?;
    let new = pipeline::resolve(&config, std::slice::from_ref(&options.new))?;
    let changes = Comparison::run(&old, &new);
    let text = match options.format {
        Format::Text => changes.to_text(),
        Format::Json => changes.to_json(),
    };
    Ok((text, changes.break_the_wire()))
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
    old: &'s Schemas,
    new: &'s Schemas,
    changes: Changes,
    /// A queue, since types may refer to each other to any depth.
    waiting: Vec<Pair>,
    compared: HashSet<(TypeRef, TypeRef, Travel)>,
    /// The ways in which something travels that may hold any type of the schemas.
    open_to_all: HashSet<Travel>,
}

impl<'s> Comparison<'s> {
    fn run(old: &'s Schemas, new: &'s Schemas) -> Changes {
        let mut comparison = Self {
            old,
            new,
            changes: Changes::default(),
            waiting: Vec::new(),
            compared: HashSet::new(),
            open_to_all: HashSet::new(),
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
}
