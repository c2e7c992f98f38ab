//! `dcs validate`: every violation in some documents, with no Rust compiled.

mod envelope;
mod judge;
mod listing;
mod progress;

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::Args;

pub(super) use self::judge::Judge;
use self::judge::Verdict;
use self::listing::Listing;
pub(super) use self::listing::describe;
use self::progress::Progress;
use super::Format;
use super::schemas::{self, SchemaFiles, Settings};
use crate::diagnostic::printable;
use crate::pipeline::Study;
use crate::{Config, Error};

// A doc comment here would become help text.
#[derive(Args)]
pub(super) struct Options {
    #[command(flatten)]
    schemas: SchemaFiles,
    /// The documents or SOAP envelopes. With none, or for `-`, standard input is read
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How to print the violations
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    settings: Settings,
}

/// Gives the exit code.
pub(super) fn run(options: &Options) -> Result<u8, Error> {
    let mut config: Config = options.settings.config()?.validation(true);
    // No generated type is at stake here, so a rule that is only for XSD 1.1 counts too.
    config.prefers_1_1 = true;
    let mut study: Study = schemas::study_all(&config, &options.schemas.schemas)?;
    let judge = Judge::new(std::mem::take(&mut study.rules), &study)?;
    let mut listing = Listing::new(options.format);
    let standard_input: [PathBuf; 1] = ["-".into()];
    let mut code: u8 = 0;
    for path in if options.files.is_empty() {
        &standard_input[..]
    } else {
        &options.files
    } {
        code = code.max(match validate(path, &judge, &mut listing) {
            Ok(verdict) => u8::from(!verdict.is_valid),
            Err(_) => 2,
        });
    }
    listing.finish(code == 0).map(|()| code)
}

fn validate(path: &Path, judge: &Judge, listing: &mut Listing) -> Result<Verdict, String> {
    let is_standard_input: bool = path == Path::new("-");
    let name: String = if is_standard_input {
        "<stdin>".into()
    } else {
        printable(&path.to_string_lossy())
    };
    listing.start_file(&name);
    let mut see = |finding: &judge::Finding<'_>| listing.add(&name, finding);
    let verdict: Result<Verdict, String> = if is_standard_input {
        judge.judge(
            &mut Progress::new(std::io::stdin().lock(), &name, None),
            &mut see,
        )
    } else {
        File::open(path)
            .map_err(|error| format!("can't read it: {error}"))
            .and_then(|file| {
                let size: Option<u64> = file.metadata().ok().map(|own| own.len());
                judge.judge(&mut Progress::new(file, &name, size), &mut see)
            })
    };
    listing.end_file(&name, &verdict);
    verdict
}
