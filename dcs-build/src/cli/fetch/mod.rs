//! `dcs fetch`: the one place where the compiler uses the network.

mod download;

use std::ops::Range;
use std::path::{Path, PathBuf};

use dcs_runtime::soap::Ureq;
use url::Url;

use crate::diagnostic::{Diagnostic, Source, printable};
use crate::load::{Element, decode, document};
use crate::vocabulary::{WSDL, XML, XS, is_standard};
use crate::{Config, Error, output};

const MAX_FILES: usize = 2000;
const POLICY: &str = "policy";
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
    /// Trust the root certificates in this file, in place of the system's
    #[arg(long, value_name = "FILE")]
    root_certificates: Option<PathBuf>,
    /// A client certificate in PEM, with its key unless --client-key names that
    #[arg(long, value_name = "FILE")]
    client_certificate: Option<PathBuf>,
    /// The client certificate's key, in PEM
    #[arg(long, value_name = "FILE", requires = "client_certificate")]
    client_key: Option<PathBuf>,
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

fn parse_header(text: &str) -> Result<(String, String), &'static str> {
    text.split_once(':')
        .map(|(name, value)| (name.trim().into(), value.trim().into()))
        .ok_or("give it as \"Name: value\"")
}

/// Fetches a WSDL and all that it imports.
struct Fetcher<'o> {
    options: &'o Options,
    transport: Ureq,
    /// A user name and its password.
    windows_login: Option<(String, String)>,
    /// Every file met so far, with its name here.
    files: Vec<(Url, String)>,
    size: usize,
}

pub(super) fn run(options: &Options) -> Result<(), Error> {
    let mut first = options.url.clone();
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
        options,
        transport: download::transport(options)?,
        windows_login: download::windows_login(options)?,
        files: vec![(first, name.into())],
        size: 0,
    };
    let mut texts: Vec<Option<String>> = Vec::new();
    while let Some((url, name)) = fetcher.files.get(texts.len()).cloned() {
        eprintln!(
            "[{}/{}] {name} from {}",
            texts.len() + 1,
            fetcher.files.len(),
            shown(&url)
        );
        let is_policy = name.starts_with(POLICY);
        texts.push(match fetcher.localize(&url, is_policy) {
            Ok(text) => Some(text),
            Err(reason) if is_policy => {
                eprintln!("{POLICY_LEFT_OUT}: {reason}");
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
    // Only now, so that a failure leaves an earlier copy whole.
    for ((_, name), text) in fetcher.files.iter().zip(&texts) {
        if let Some(text) = text {
            output::write_if_changed(&options.out.join(name), text)?;
        }
    }
    eprintln!("Saved. Compile {}", options.out.join(name).display());
    Ok(())
}

fn shown(url: &Url) -> Url {
    let mut url = url.clone();
    _ = url.set_password(None);
    url
}

impl Fetcher<'_> {
    /// A file in UTF-8, with the names here in place of the addresses of its imports.
    fn localize(&mut self, url: &Url, is_policy: bool) -> Result<String, String> {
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
        let schemas = root
            .children_named(WSDL, "types")
            .flat_map(|types| types.children_named(XS, "schema"));
        let links = schemas
            .chain(root.children_named(WSDL, "types"))
            .chain([root])
            .flat_map(Element::children)
            .filter(|child| child.is_link());
        let mut edits = Vec::new();
        for link in links.filter(|link| !matches!(link.attribute("namespace"), Some(XML | XS))) {
            let Some(location) = link.location().filter(|location| !location.is_empty()) else {
                continue;
            };
            let target = base
                .join(location)
                .map_err(|error| format!("`{}` is no address: {error}", printable(location)))?;
            // Only a local file may lead to another.
            let target = match self.admit(target.clone()) {
                _ if is_local(&base) && is_local(&target) => target,
                Ok(admitted) => admitted,
                Err(reason) if link.attribute("namespace").is_some_and(is_standard) => {
                    eprintln!(
                        "A standard schema is not saved, and the build does without it: {reason}"
                    );
                    continue;
                }
                Err(reason) => return Err(reason),
            };
            let (attribute, kind) = if link.namespace() == WSDL {
                ("location", "wsdl")
            } else {
                ("schemaLocation", "xsd")
            };
            edits.push((
                link.span_of(attribute).range(),
                format!("{attribute}=\"{}\"", self.name_for(target, kind)?),
            ));
        }
        edits.extend(self.localize_policies(root, &base)?);
        edits.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
        let mut local = text.clone();
        for (range, attribute) in edits {
            local.replace_range(range, &attribute);
        }
        Ok(
            match local
                .trim_start()
                .strip_prefix("<?xml ")
                .and_then(|rest| rest.split_once("?>"))
            {
                Some((_, rest)) => format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>{rest}"),
                None => local,
            },
        )
    }

    /// The edits that point each reference to a policy in another file at the copy of that file.
    fn localize_policies(
        &mut self,
        root: Element<'_>,
        base: &Url,
    ) -> Result<Vec<(Range<usize>, String)>, String> {
        let mut edits = Vec::new();
        for reference in root
            .descendants()
            .filter(|element| element.policy_file().is_some())
        {
            let Some(target) = reference
                .attribute("URI")
                .and_then(|uri| base.join(uri).ok())
            else {
                continue;
            };
            // A policy's name may look like an address.
            if root
                .descendants()
                .any(|policy| policy.attribute("Name") == reference.attribute("URI"))
            {
                continue;
            }
            let fragment = target
                .fragment()
                .map(|id| format!("#{}", id.replace('&', "&amp;")))
                .unwrap_or_default();
            let admitted = if is_local(base) && is_local(&target) {
                Ok(target)
            } else {
                self.admit(target)
            };
            match admitted {
                Ok(target) => {
                    let name = self.name_for(target, POLICY)?;
                    edits.push((
                        reference.span_of("URI").range(),
                        format!("URI=\"{name}{fragment}\""),
                    ));
                }
                Err(reason) => eprintln!("{POLICY_LEFT_OUT}: {reason}"),
            }
        }
        Ok(edits)
    }

    /// Names are made up here, so that a server can't choose where a file goes.
    fn name_for(&mut self, mut url: Url, kind: &str) -> Result<String, String> {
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
            .filter(|(_, name)| name.starts_with(kind))
            .count();
        let name = format!(
            "{kind}{number}.{}",
            if kind == POLICY { "xml" } else { kind }
        );
        self.files.push((url, name.clone()));
        Ok(name)
    }
}
