//! The options by which a command is told its schemas and its settings.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::tell;
use crate::diagnostic::Report;
use crate::pipeline::{self, Analysis, Study};
use crate::{Config, Error, Profile};

// A doc comment here would become help text.
#[derive(Args)]
pub(super) struct Settings {
    /// The settings [default: ./dcs.toml, if there is one]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Make an error of each warning that says what was left out or assumed
    #[arg(long)]
    strict: bool,
    /// Read the schemas as XSD 1.1, even if they can be read as 1.0
    #[arg(long = "xsd-1-1")]
    xsd_1_1: bool,
}

impl Settings {
    pub(super) fn config(&self) -> Result<Config, Error> {
        let mut config: Config = match &self.config {
            Some(file) => Config::from_file(file)?,
            None => Config::from_folder(Path::new(""))?,
        };
        config.strict |= self.strict;
        config.xsd_1_1 = self.xsd_1_1.then_some(true).or(config.xsd_1_1);
        Ok(config)
    }
}

// The options of a command that is about generated code.
#[derive(Args)]
pub(super) struct CodeSettings {
    /// The edition of the generated code, 1 or 2
    #[arg(long, value_name = "N")]
    edition: Option<u32>,
    /// Which schemas are accepted
    #[arg(long)]
    profile: Option<ProfileName>,
    #[command(flatten)]
    settings: Settings,
}

/// A [`Profile`] as the command line spells it.
#[derive(Clone, Copy, ValueEnum)]
enum ProfileName {
    Full,
    DataContract,
    XmlTypes,
}

impl CodeSettings {
    pub(super) fn config(&self) -> Result<Config, Error> {
        let mut config: Config = self.settings.config()?;
        config.edition = self.edition.unwrap_or(config.edition);
        Ok(match self.profile {
            None => config,
            Some(ProfileName::Full) => config.profile(Profile::Full),
            Some(ProfileName::DataContract) => config.profile(Profile::DataContract),
            Some(ProfileName::XmlTypes) => config.profile(Profile::XmlTypes),
        })
    }
}

// The schemas of a command whose arguments are something else.
#[derive(Args)]
pub(super) struct SchemaFiles {
    /// An XSD or WSDL file, or a folder of them. It may be given several times
    #[arg(short, long = "schema", required = true, value_name = "SCHEMA")]
    pub(super) schemas: Vec<PathBuf>,
}

fn warn_of(warnings: &[Report]) {
    for warning in warnings {
        tell(format_args!("warning: {}\n", warning.text));
    }
}

/// Compiles the files up to the model, and prints the warnings.
pub(super) fn analyze(config: &Config, files: &[PathBuf]) -> Result<Analysis, Error> {
    pipeline::analyze(config, Path::new(""), files).inspect(|analysis| warn_of(&analysis.warnings))
}

/// Compiles the files for work on documents, and prints the warnings.
pub(super) fn study(config: &Config, files: &[PathBuf]) -> Result<Study, Error> {
    let is_address = |file: &PathBuf| file.starts_with("http:") || file.starts_with("https:");
    if files.iter().any(is_address) {
        return Err(Error::plain(
            "a schema must be a file or a folder\n  = help: `dcs fetch URL --out schemas` saves a service's WSDL",
        ));
    }
    pipeline::study(config, files).inspect(|study| warn_of(&study.warnings))
}

/// The same, for work that needs no Rust. The setting `only` then counts just if the whole doesn't compile.
pub(super) fn study_all(config: &Config, files: &[PathBuf]) -> Result<Study, Error> {
    let mut whole: Config = config.clone();
    whole.only.clear();
    match study(&whole, files) {
        Err(_) if !config.only.is_empty() => study(config, files).inspect(|_| {
            tell("warning: the schemas have errors, so all that the setting `only` doesn't reach counts as undeclared\n")
        }),
        outcome => outcome,
    }
}
