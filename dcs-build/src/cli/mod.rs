//! The `dcs` command. Each subcommand has a file or a folder, and the other files are what several share.

mod call;
mod check;
mod connection;
mod diff;
mod encoding;
mod envelopes;
mod fetch;
mod init;
mod names;
mod sample;
mod schemas;
mod show;
mod tables;
mod validate;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, ValueEnum};

use self::schemas::CodeSettings;
use crate::{Error, emit, output, pipeline};

const EXAMPLES: &str = "\
Examples:
  cargo new cars && cd cars && dcs init https://example.com/Cars.svc > src/main.rs
  dcs check schemas/service.wsdl
  dcs show --schema schemas Paint
  dcs sample --schema schemas Paint --full > paint.xml
  dcs validate --schema schemas paint.xml
  dcs call schemas Paint --address https://example.com/Cars.svc --body paint.xml
  dcs diff schemas new-schemas

Exit codes: 0 on success, 1 on an error, 2 on wrong usage. `dcs validate` and `dcs diff` have their own.";

/// Compiles XSD and WSDL into Rust types that exchange XML with .NET
#[derive(Parser)]
#[command(name = "dcs", version, after_help = EXAMPLES)]
enum Command {
    /// Set the crate in this folder up for a schema or a service, and print a first program
    #[command(
        after_help = "Example:\n  cargo new cars && cd cars && dcs init https://example.com/Cars.svc > src/main.rs"
    )]
    Init(init::Options),
    /// List the namespaces, types and operations, and what lies outside the data contract profile
    #[command(after_help = "Example:\n  dcs check schemas --profile data-contract")]
    Check(Input),
    /// Print the Rust of one type or operation
    #[command(after_help = "Example:\n  dcs show --schema schemas Vehicle")]
    Show(show::Options),
    /// Print the smallest valid document for an element, or the envelope for an operation
    #[command(after_help = "Example:\n  dcs sample --schema schemas Paint --full > paint.xml")]
    Sample(sample::Options),
    /// List every violation of the schemas in some documents
    #[command(
        after_help = "Example:\n  dcs validate --schema invoice.xsd invoices/*.xml\n\n\
        Exit codes: 0 if all are valid, 1 if one is not, 2 on wrong usage, a faulty schema or a file that can't be read."
    )]
    Validate(validate::Options),
    /// Send one request to a service, and print the reply or the fault
    #[command(
        after_help = "Example:\n  dcs call schemas Paint --address https://example.com/Cars.svc --body paint.xml"
    )]
    Call(Box<call::Options>),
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
    /// Print the script with which a shell completes this command
    #[command(
        after_help = "Example:\n  dcs completions bash > ~/.local/share/bash-completion/completions/dcs"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

// A doc comment here would become help text.
#[derive(Args)]
struct Input {
    /// XSD and WSDL files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    settings: CodeSettings,
}

/// The forms of output.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// Runs the command on the process's arguments.
pub fn main() -> ExitCode {
    let command = Command::parse();
    // For these, 1 is an answer.
    let on_error: u8 = if matches!(command, Command::Diff(_) | Command::Validate(_)) {
        2
    } else {
        1
    };
    // Samples and raw XML are as deep as the schemas let them be.
    ExitCode::from(
        pipeline::on_large_stack(|| run(command)).unwrap_or_else(|error| {
            tell(error);
            on_error
        }),
    )
}

/// Gives the exit code.
fn run(command: Command) -> Result<u8, Error> {
    match command {
        Command::Init(options) => init::run(&options)?,
        Command::Check(input) => print(&check::report(&input)?)?,
        Command::Show(options) => print(&show::run(&options)?)?,
        Command::Sample(options) => sample::run(&options)?,
        Command::Validate(options) => return validate::run(&options),
        Command::Call(options) => call::run(&options)?,
        Command::Generate {
            input,
            clients,
            servers,
            out,
        } => {
            let mut config = input.settings.config()?;
            config.clients |= clients;
            config.servers |= servers;
            let code = emit::text(&schemas::analyze(&config, &input.files)?.model);
            out.map_or_else(
                || print(&code),
                |path| output::write_if_changed(&path, &code),
            )?;
        }
        Command::Fetch(options) => fetch::run(&options)?,
        Command::Diff(options) => {
            let (text, breaks_the_wire) = diff::run(&options)?;
            print(&text)?;
            return Ok(breaks_the_wire.into());
        }
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, which `print` doesn't.
            let mut script: Vec<u8> = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "dcs", &mut script);
            print(&String::from_utf8_lossy(&script))?;
        }
    }
    Ok(0)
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
