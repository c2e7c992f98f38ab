//! `dcs fetch`: the one place where the compiler uses the network.

mod download;
mod references;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use dcs_runtime::soap::Ureq;
use url::Url;

use self::references::{Edit, Fetched, Kind, Reference};
use super::connection::{TlsOptions, login, parse_header};
use super::tell;
use crate::diagnostic::{Diagnostic, Source, printable};
use crate::load::{Element, decode, document};
use crate::vocabulary::is_standard;
use crate::{Config, Error, output};

const MAX_FILES: usize = 2000;
const POLICY_LEFT_OUT: &str = "A policy is not saved, and the build does without it";

/// The arguments of `dcs fetch`.
#[derive(clap::Args)]
pub(super) struct Options {
    /// The address of the WSDL or of the service, or a local file whose imports are to be saved
    #[arg(value_name = "URL|FILE", value_parser = parse_start)]
    url: Url,
    /// The folder to save in
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    access: Access,
}

// How the files are asked for. A doc comment here would become help text.
#[derive(clap::Args)]
pub(super) struct Access {
    /// Also follow imports and redirects to this HOST or HOST:PORT
    #[arg(long, value_name = "HOST")]
    allow_host: Vec<String>,
    /// Ask the given host for every import, as for a service behind a proxy that names itself
    #[arg(long)]
    same_host: bool,
    /// An HTTP header for the given host, as "Name: value"
    #[arg(short = 'H', long, value_parser = parse_header)]
    header: Vec<(String, String)>,
    /// Log in to the given host by NTLM, as DOMAIN\user or user@domain, with the password in the variable DCS_PASSWORD
    #[arg(long, value_name = "USER")]
    windows_user: Option<String>,
    #[command(flatten)]
    tls: TlsOptions,
    /// How long each file may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    timeout: u32,
}

fn parse_start(text: &str) -> Result<Url, String> {
    if !Path::new(text).is_file() {
        return Url::parse(text)
            .map_err(|error| format!("it is neither a file nor an address: {error}"));
    }
    let path = std::path::absolute(text).map_err(|error| error.to_string())?;
    Url::from_file_path(path).map_err(|()| "its path can't be used".into())
}

fn is_local(url: &Url) -> bool {
    url.scheme() == "file"
}

/// Fetches a WSDL and all that it imports.
struct Fetcher<'o> {
    /// The address that the user has given.
    given: &'o Url,
    access: &'o Access,
    transport: Ureq,
    /// A user name and its password.
    windows_login: Option<(String, String)>,
    /// Every file met so far, with its name here.
    files: Vec<(Url, String)>,
    size: usize,
}

pub(super) fn run(options: &Options) -> Result<(), Error> {
    let main: PathBuf = save(&options.url, &options.out, &options.access)?;
    tell(format_args!("Saved. Compile {}", main.display()));
    Ok(())
}

/// Saves the file at `given` and all that it imports in the folder `out`, and gives the path of the first.
pub(super) fn save(given: &Url, out: &Path, access: &Access) -> Result<PathBuf, Error> {
    let mut first = given.clone();
    if first.query().is_none()
        && !is_local(&first)
        && ![".wsdl", ".xsd", ".xml"]
            .iter()
            .any(|ending| first.path().to_lowercase().ends_with(ending))
    {
        first.set_query(Some("wsdl"));
    }
    let name = if first.path().ends_with(".xsd") {
        "schema.xsd"
    } else {
        "service.wsdl"
    };
    let mut fetcher = Fetcher {
        given,
        access,
        transport: access.tls.transport(Ureq::with_tls)?,
        windows_login: access
            .windows_user
            .as_deref()
            .map(|user| login(user, "--windows-user"))
            .transpose()?,
        files: vec![(first, name.into())],
        size: 0,
    };
    let mut fetched: Vec<Option<Fetched>> = Vec::new();
    while let Some((url, name)) = fetcher.files.get(fetched.len()).cloned() {
        tell(format_args!(
            "[{}/{}] {name} from {}",
            fetched.len() + 1,
            fetcher.files.len(),
            shown(&url)
        ));
        let is_policy = name.starts_with(Kind::Policy.stem());
        fetched.push(match fetcher.fetch(&url, is_policy) {
            Ok(file) => Some(file),
            Err(reason) if is_policy => {
                tell(format_args!("{POLICY_LEFT_OUT}: {reason}"));
                None
            }
            Err(reason) => {
                return Err(Error::plain(format!(
                    "can't fetch {}: {reason}",
                    shown(&url)
                )));
            }
        });
    }
    let saved: Vec<(&Url, &str, Fetched)> = (fetcher.files.iter().zip(fetched))
        .filter_map(|((url, name), file)| Some((url, name.as_str(), file?)))
        .collect();
    let names: HashSet<&str> = saved.iter().map(|(_, name, _)| *name).collect();
    let mut texts: Vec<(&str, String)> = Vec::new();
    for (url, name, file) in &saved {
        let text = file
            .localized(&names)
            .map_err(|reason| Error::plain(format!("can't save {}: {reason}", shown(url))))?;
        texts.push((name, text));
    }
    // Only now, so that a failure leaves an earlier copy whole.
    for (name, text) in &texts {
        output::write_if_changed(&out.join(name), text)?;
    }
    Ok(out.join(name))
}

fn shown(url: &Url) -> Url {
    let mut url = url.clone();
    _ = url.set_password(None);
    url
}

impl Fetcher<'_> {
    /// Gets a file, and adds those that it refers to to the list.
    fn fetch(&mut self, url: &Url, is_policy: bool) -> Result<Fetched, String> {
        let (bytes, base) = self.get(url)?;
        let (text, fault) = decode::decode(&bytes, 0);
        let render = |fault: Diagnostic| {
            fault
                .render(&[Source {
                    path: "reply".into(),
                    text: &text,
                    argument: None,
                }])
                .text
        };
        let parsed = fault
            .map_or_else(|| document::parse(&text, 0, &Config::new()), Err)
            .map_err(render)?;
        let root = Element::root(&parsed, 0);
        let root = if is_policy {
            root
        } else {
            root.check_kind().map_err(render)?
        };
        let mut edits: Vec<Edit> = Vec::new();
        for reference in Reference::all_in(root) {
            let target = base.join(reference.value).map_err(|error| {
                format!("`{}` is no address: {error}", printable(reference.value))
            });
            let name = self.follow(&reference, &base, &target)?;
            edits.push(reference.edit(name, target.ok()));
        }
        Ok(Fetched { text, edits })
    }

    /// The name here of the file that `reference` leads to, unless it is left out.
    fn follow(
        &mut self,
        reference: &Reference<'_>,
        base: &Url,
        target: &Result<Url, String>,
    ) -> Result<Option<String>, String> {
        if reference.kind == Kind::Unused {
            return Ok(None);
        }
        let admitted = target.clone().and_then(|target| {
            // Only a local file may lead to another.
            if is_local(base) && is_local(&target) {
                return Ok(target);
            }
            self.admit(target)
        });
        match admitted {
            Ok(target) => return self.name_for(target, reference.kind).map(Some),
            Err(reason) if reference.kind == Kind::Policy => {
                tell(format_args!("{POLICY_LEFT_OUT}: {reason}"));
            }
            Err(reason) if reference.namespace().is_some_and(is_standard) => {
                tell(format_args!(
                    "A standard schema is not saved, and the build does without it: {reason}"
                ));
            }
            Err(reason) => return Err(reason),
        }
        Ok(None)
    }

    /// Names are made up here, so that a server can't choose where a file goes.
    fn name_for(&mut self, mut url: Url, kind: Kind) -> Result<String, String> {
        url.set_fragment(None);
        if let Some((_, name)) = self.files.iter().find(|(known, _)| *known == url) {
            return Ok(name.clone());
        }
        if self.files.len() >= MAX_FILES {
            return Err(format!("there are more than {MAX_FILES} imports"));
        }
        let number = self
            .files
            .iter()
            .filter(|(_, name)| name.starts_with(kind.stem()))
            .count();
        let ending = match kind {
            Kind::Policy => "xml",
            _ => kind.stem(),
        };
        let name = format!("{}{number}.{ending}", kind.stem());
        self.files.push((url, name.clone()));
        Ok(name)
    }
}
