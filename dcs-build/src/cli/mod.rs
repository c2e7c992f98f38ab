//! The `dcs` command.

mod check;
mod diff;
mod fetch;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Parser, ValueEnum};

use crate::pipeline::{Analysis, analyze};
use crate::{Config, Error, Profile, emit, output};

const EXAMPLES: &str = "\
Examples:
  dcs fetch https://example.com/Cars.svc --out schemas
  dcs check schemas/service.wsdl
  dcs check schemas --profile data-contract
  dcs generate schemas/service.wsdl --edition 2 --clients --out src/cars.rs
  dcs diff schemas new-schemas

Exit codes: 0 on success, 1 on an error, 2 on wrong usage. `dcs diff` has its own.";

/// Compiles XSD and WSDL into Rust types that exchange XML with .NET
#[derive(Parser)]
#[command(name = "dcs", version, after_help = EXAMPLES)]
enum Command {
    /// List the namespaces, types and operations, and what lies outside the data contract profile
    #[command(after_help = "Example:\n  dcs check schemas --profile data-contract")]
    Check(Input),
    /// Print or write the Rust code
    #[command(
        after_help = "Example:\n  dcs generate schemas/service.wsdl --edition 2 --clients --out src/cars.rs"
    )]
    Generate {
        #[command(flatten)]
        input: Input,
        /// Also generate SOAP clients
        #[arg(long)]
        clients: bool,
        /// Also generate a trait for each service to implement, and the clients
        #[arg(long)]
        servers: bool,
        /// Write to this file, not to standard output
        #[arg(short, long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Save a service's WSDL with all that it imports, so that builds need no network
    #[command(
        after_help = "Example:\n  dcs fetch 'https://example.com/Cars.svc?wsdl' --out schemas"
    )]
    Fetch(fetch::Options),
    /// List what has changed between two versions of a contract, and what each change breaks
    #[command(
        after_help = "Example:\n  dcs diff schemas new-schemas --format json\n\n\
        Exit codes: 0 if nothing breaks on the wire, 1 if something does, 2 on wrong usage or files that don't load."
    )]
    Diff(diff::Options),
}

// A doc comment here would become help text.
#[derive(Args)]
struct Input {
    /// XSD and WSDL files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The edition of the generated code, 1 or 2
    #[arg(long, value_name = "N")]
    edition: Option<u32>,
    /// Which schemas are accepted
    #[arg(long)]
    profile: Option<ProfileName>,
    /// The settings [default: ./dcs.toml, if there is one]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

/// A [`Profile`] as the command line spells it.
#[derive(Clone, Copy, ValueEnum)]
enum ProfileName {
    Full,
    DataContract,
    XmlTypes,
}

impl Input {
    fn config(&self) -> Result<Config, Error> {
        let mut config = self
            .config
            .as_ref()
            .map_or_else(|| Config::from_folder(Path::new("")), Config::from_file)?;
        config.edition = self.edition.unwrap_or(config.edition);
        Ok(match self.profile {
            None => config,
            Some(ProfileName::Full) => config.profile(Profile::Full),
            Some(ProfileName::DataContract) => config.profile(Profile::DataContract),
            Some(ProfileName::XmlTypes) => config.profile(Profile::XmlTypes),
        })
    }

    fn analyze(&self, config: &Config) -> Result<Analysis, Error> {
        let analysis = analyze(config, Path::new(""), &self.files)?;
        for warning in &analysis.warnings {
            tell(format_args!("warning: {}\n", warning.text));
        }
        Ok(analysis)
    }
}

/// Runs the command on the process's arguments.
pub fn main() -> ExitCode {
    let command = Command::parse();
    let on_error = if matches!(command, Command::Diff(_)) {
        2
    } else {
        1
    };
    run(command).unwrap_or_else(|error| {
        tell(error);
        ExitCode::from(on_error)
    })
}

fn run(command: Command) -> Result<ExitCode, Error> {
    match command {
        Command::Check(input) => print(&check::report(&input)?)?,
        Command::Generate {
            input,
            clients,
            servers,
            out,
        } => {
            let mut config = input.config()?;
            config.clients |= clients;
            config.servers |= servers;
            let code = emit::text(&input.analyze(&config)?.model);
            out.map_or_else(
                || print(&code),
                |path| output::write_if_changed(&path, &code),
            )?;
        }
        Command::Fetch(options) => fetch::run(&options)?,
        Command::Diff(options) => {
            let (text, breaks_the_wire) = diff::run(&options)?;
            print(&text)?;
            return Ok(ExitCode::from(u8::from(breaks_the_wire)));
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn print(text: &str) -> Result<(), Error> {
    match std::io::stdout().write_all(text.as_bytes()) {
        // Whoever reads the pipe has seen enough.
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::plain(format!("can't print: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints a line to standard error. `eprintln!` would panic if nobody reads that any more.
fn tell(line: impl std::fmt::Display) {
    _ = writeln!(std::io::stderr(), "{line}");
}
