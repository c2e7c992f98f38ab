//! `dcs diff`: what a new version of a contract breaks.

use std::path::{Path, PathBuf};

use clap::Args;

use super::Format;
use crate::{Config, Error, diff};

// A doc comment here would become help text.
#[derive(Args)]
pub(super) struct Options {
    /// The version that clients were built with: an XSD or WSDL file, or a folder of them
    old: PathBuf,
    /// The new version
    new: PathBuf,
    /// The edition of the generated code, 1 or 2
    #[arg(long, value_name = "N")]
    edition: Option<u32>,
    /// How to print the changes
    #[arg(long, default_value = "text")]
    format: Format,
}

/// What the command prints, and whether anything breaks on the wire.
pub(super) fn run(options: &Options) -> Result<(String, bool), Error> {
    let mut config = Config::from_folder(Path::new(""))?;
    config.edition = options.edition.unwrap_or(config.edition);
    let changes = diff::compare(config, &options.old, &options.new)?;
    let text = match options.format {
        Format::Text => changes.to_text(),
        Format::Json => changes.to_json(),
    };
    Ok((text, changes.break_the_wire()))
}
