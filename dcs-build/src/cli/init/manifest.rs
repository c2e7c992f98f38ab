//! Adds dcs to a crate's `Cargo.toml`, and keeps all that is there.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use clap::Args;
use toml_edit::{Array, DocumentMut, InlineTable, Item, TableLike, Value};

use crate::cli::tell;
use crate::{Error, output};

const FILE: &str = "Cargo.toml";

// Where the crates of dcs come from. A doc comment here would become help text.
#[derive(Args)]
pub(super) struct Origin {
    /// Depend on the checkout of dcs in this folder [default: where this command was built from]
    #[arg(long, value_name = "DIR", conflicts_with = "git")]
    path: Option<PathBuf>,
    /// Depend on dcs at this git address
    #[arg(long, value_name = "URL")]
    git: Option<String>,
}

impl Origin {
    /// The keys that say where the crate `name` is.
    fn of(&self, name: &str) -> InlineTable {
        // A package from a registry has no other crate of dcs beside it under its bare name.
        let built_from: Option<&Path> = Path::new(env!("CARGO_MANIFEST_DIR"))
            .parent()
            .filter(|own| own.join(name).is_dir());
        let (key, value): (&str, String) = match (&self.git, self.path.as_deref().or(built_from)) {
            (Some(url), _) => ("git", url.clone()),
            (None, Some(checkout)) => (
                "path",
                checkout
                    .join(name)
                    .to_string_lossy()
                    .replace(std::path::MAIN_SEPARATOR, "/"),
            ),
            (None, None) => ("version", env!("CARGO_PKG_VERSION").into()),
        };
        [(key, value)].into_iter().collect()
    }
}

/// The `Cargo.toml` of the current folder.
pub(super) struct Manifest(DocumentMut);

fn unfit(what: &str) -> Error {
    Error::plain(format!("{FILE} has no usable `{what}`"))
}

impl Manifest {
    pub(super) fn open() -> Result<Self, Error> {
        let text: String = std::fs::read_to_string(FILE).map_err(|error| {
            Error::plain(format!("can't read {FILE}: {error}\n  = help: run `dcs init` in a crate's folder, such as `cargo new` makes"))
        })?;
        let document: DocumentMut = text
            .parse()
            .map_err(|error| Error::plain(format!("can't read {FILE}: {error}")))?;
        if !document.contains_key("package") {
            return Err(Error::plain(format!(
                "{FILE} is that of a workspace\n  = help: run `dcs init` in one of its crates"
            )));
        }
        Ok(Self(document))
    }

    /// Gives the runtime with these `features` and the compiler to the crate. Says what it has added.
    pub(super) fn add_dependencies(
        &mut self,
        origin: &Origin,
        features: &BTreeSet<&str>,
    ) -> Result<Vec<String>, Error> {
        let mut added: Vec<String> = Vec::new();
        for (section, name, features) in [
            ("dependencies", "dcs-runtime", features),
            ("build-dependencies", "dcs-build", &BTreeSet::new()),
        ] {
            let section: &mut dyn TableLike = self
                .0
                .entry(section)
                .or_insert_with(toml_edit::table)
                .as_table_like_mut()
                .ok_or_else(|| unfit(section))?;
            if !section.contains_key(name) {
                section.insert(name, toml_edit::value(origin.of(name)));
                added.push(name.into());
            }
            let dependency: &mut Item = section.get_mut(name).ok_or_else(|| unfit(name))?;
            for feature in features {
                if add_feature(dependency, feature).ok_or_else(|| unfit(name))? {
                    added.push(format!("its feature {feature}"));
                }
            }
        }
        Ok(added)
    }

    pub(super) fn save(&self, added: &[String]) -> Result<(), Error> {
        if added.is_empty() {
            return Ok(());
        }
        output::write_if_changed(Path::new(FILE), &self.0.to_string())?;
        tell(format_args!("Added to {FILE}: {}", added.join(", ")));
        Ok(())
    }
}

/// Says whether the `dependency` has lacked the `feature`. `None` if it has no form that Cargo takes.
fn add_feature(dependency: &mut Item, feature: &str) -> Option<bool> {
    if let Some(version) = dependency.as_str() {
        *dependency = toml_edit::value([("version", version)].into_iter().collect::<InlineTable>());
    }
    let features: &mut Array = dependency
        .as_table_like_mut()?
        .entry("features")
        .or_insert(toml_edit::value(Array::new()))
        .as_array_mut()?;
    let is_new: bool = !features
        .iter()
        .filter_map(Value::as_str)
        .any(|own| own == feature);
    if is_new {
        features.push(feature);
        dependency
            .as_inline_table_mut()
            .into_iter()
            .for_each(InlineTable::fmt);
    }
    Some(is_new)
}
