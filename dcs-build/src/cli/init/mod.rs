//! `dcs init`: sets a crate up for a schema or a service, and prints a first program.

mod manifest;
mod program;
mod settings;

use std::fs::OpenOptions;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use url::Url;

use self::manifest::{Manifest, Origin};
use super::fetch::{self, Access};
use super::{print, schemas, tell};
use crate::config::Edition;
use crate::pipeline::{self, Study};
use crate::{Config, Error};

/// Where the files of a service are saved.
const FOLDER: &str = "schemas";

// A doc comment here would become help text.
#[derive(Args)]
pub(super) struct Options {
    /// XSD and WSDL files, folders of them, or the address of a service, whose WSDL is then saved in ./schemas
    #[arg(required = true, value_name = "SCHEMA|URL")]
    sources: Vec<String>,
    #[command(flatten)]
    origin: Origin,
    #[command(flatten)]
    access: Access,
}

pub(super) fn run(options: &Options) -> Result<(), Error> {
    let mut manifest = Manifest::open()?;
    let paths = options
        .sources
        .iter()
        .map(|source| schema_path(source, &options.access));
    let files: Vec<PathBuf> = paths.collect::<Result<_, _>>()?;
    let has_settings: bool = Path::new("dcs.toml").exists();
    let mut config: Config = if has_settings {
        Config::from_file("dcs.toml")?
    } else {
        Config::new().edition(Edition::LATEST)
    };
    let mut study: Study = schemas::study(&config, &files)?;
    let has_clients: bool = !study.model.clients.is_empty();
    let mut settings: Option<String> = None;
    if !has_settings {
        let modules: Vec<(String, String)> = settings::modules(&study, &config);
        settings = Some(settings::text(has_clients, &modules));
        config = modules.into_iter().fold(
            config.clients(has_clients),
            |config, (namespace, module)| config.namespace(namespace, module),
        );
        study = pipeline::study(&config, &files)?;
    }
    study.model_error.take().map_or(Ok(()), Err)?;
    let program: String = program::first(&study, config.has_clients())?;
    let added: Vec<String> =
        manifest.add_dependencies(&options.origin, &program::features(&study.model, &config))?;

    // Only now, so that a failure leaves the crate as it was.
    let portable = |path: &PathBuf| {
        path.to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/")
    };
    let paths: Vec<String> = files.iter().map(portable).collect();
    let call: String = format!("dcs_build::compile(&{paths:?})");
    if !create(
        "build.rs",
        &format!("fn main() -> Result<(), dcs_build::Error> {{\n    {call}\n}}\n"),
    )? {
        tell(format_args!(
            "build.rs is there already, and is kept. It must call `{call}`"
        ));
    }
    match settings {
        Some(text) => _ = create("dcs.toml", &text)?,
        None if has_clients && !config.has_clients() => {
            tell("dcs.toml is there already, and is kept. For a client, it needs `clients = true`")
        }
        None => tell("dcs.toml is there already, and is kept"),
    }
    manifest.save(&added)?;
    tell("A first program follows, for src/main.rs\n");
    print(&program)
}

/// The path of the schemas from the crate's folder. A service's files are saved first.
fn schema_path(source: &str, access: &Access) -> Result<PathBuf, Error> {
    let Some(url) = Url::parse(source)
        .ok()
        .filter(|url| matches!(url.scheme(), "http" | "https"))
    else {
        let (path, here) = (
            PathBuf::from(source),
            std::env::current_dir().unwrap_or_default(),
        );
        return Ok(path.strip_prefix(here).map_or(path.clone(), Path::to_owned));
    };
    if Path::new(FOLDER)
        .read_dir()
        .is_ok_and(|mut entries| entries.next().is_some())
    {
        return Err(Error::plain(format!(
            "the folder {FOLDER} has files already\n  = help: give one of those, or save the service elsewhere with `dcs fetch`"
        )));
    }
    fetch::save(&url, Path::new(FOLDER), access)
}

/// Writes a file unless there is one, and says whether it has.
fn create(path: &str, text: &str) -> Result<bool, Error> {
    match OpenOptions::new()
        .write(true)
        .create_new(true)
        .open(path)
        .and_then(|mut file| file.write_all(text.as_bytes()))
    {
        Ok(()) => {
            tell(format_args!("Wrote {path}"));
            Ok(true)
        }
        Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => Ok(false),
        Err(error) => Err(Error::plain(format!("can't write {path}: {error}"))),
    }
}
