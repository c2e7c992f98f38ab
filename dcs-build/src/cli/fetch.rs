//! `dcs fetch`: the one place where the compiler uses the network.

use std::path::{Path, PathBuf};
use std::time::Duration;

use ureq::Agent;
use ureq::tls::{RootCerts, TlsConfig};
use url::Url;

use crate::diagnostic::{Diagnostic, Source, printable};
use crate::load::{Element, decode, document};
use crate::vocabulary::{WSDL, XML, XS, is_standard};
use crate::{Config, Error, output};

const MAX_FILES: usize = 2000;
const MAX_TOTAL_SIZE: u64 = 512 << 20;
const MAX_REDIRECTS: usize = 10;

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
    agent: Agent,
    /// Every file met so far, with its name here.
    files: Vec<(Url, String)>,
    size: u64,
}

pub(super) fn run(options: &Options) -> Result<(), Error> {
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .build();
    let config = Agent::config_builder()
        .tls_config(tls)
        .http_status_as_error(false)
        .max_redirects(0);
    let agent = config
        .timeout_global(Some(Duration::from_secs(options.timeout.into())))
        .build()
        .new_agent();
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
        agent,
        files: vec![(first, name.into())],
        size: 0,
    };
    let mut texts: Vec<String> = Vec::new();
    while let Some((url, name)) = fetcher.files.get(texts.len()).cloned() {
        eprintln!(
            "[{}/{}] {name} from {}",
            texts.len() + 1,
            fetcher.files.len(),
            shown(&url)
        );
        texts.push(
            fetcher
                .localize(&url)
                .map_err(|reason| Error::plain(format!("can't fetch {}: {reason}", shown(&url))))?,
        );
    }
    // Only now, so that a failure leaves an earlier copy whole.
    for ((_, name), text) in fetcher.files.iter().zip(&texts) {
        output::write_if_changed(&options.out.join(name), text)?;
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
    fn is_given_host(&self, url: &Url) -> bool {
        let given = &self.options.url;
        url.host() == given.host()
            && url.port() == given.port()
            && (url.scheme() == "https" || given.scheme() == "http")
    }

    /// The address to ask for `url`, if it may be asked.
    fn admit(&self, url: Url) -> Result<Url, String> {
        let host = url.host_str().unwrap_or_default();
        let authority = url
            .port()
            .map_or(host.into(), |port| format!("{host}:{port}"));
        if !matches!(url.scheme(), "http" | "https") {
            return Err(format!("{} is no http or https address", shown(&url)));
        }
        if self
            .options
            .allow_host
            .iter()
            .any(|allowed| allowed.eq_ignore_ascii_case(&authority))
        {
            return Ok(url);
        }
        if is_local(&self.options.url) {
            return Err(format!(
                "it leads to {}; `--allow-host {authority}` follows it there",
                shown(&url)
            ));
        }
        if !self.is_given_host(&url) && !self.options.same_host {
            return Err(format!(
                "it leads to {}; `--allow-host {authority}` follows it there, and `--same-host` asks the given host",
                shown(&url)
            ));
        }
        if self.is_given_host(&url) && self.options.url.username().is_empty() {
            return Ok(url);
        }
        let mut own = self.options.url.clone();
        own.set_path(url.path());
        own.set_query(url.query());
        Ok(own)
    }

    /// The body, and the address that gave it.
    fn get(&mut self, url: &Url) -> Result<(Vec<u8>, Url), String> {
        if is_local(url) {
            let path = url
                .to_file_path()
                .map_err(|()| "it is no path on this machine")?;
            return Ok((
                std::fs::read(path).map_err(|error| error.to_string())?,
                url.clone(),
            ));
        }
        let mut url = url.clone();
        for _ in 0..=MAX_REDIRECTS {
            url = self.admit(url)?;
            let headers = self
                .options
                .header
                .iter()
                .filter(|_| self.is_given_host(&url));
            let request = headers.fold(self.agent.get(url.as_str()), |request, (name, value)| {
                request.header(name, value)
            });
            let reply = request.call().map_err(|error| error.to_string())?;
            let status = reply.status();
            let location = reply
                .headers()
                .get("location")
                .and_then(|value| value.to_str().ok());
            if let Some(location) = location.filter(|_| status.is_redirection()) {
                url = url
                    .join(location)
                    .map_err(|error| format!("a redirect has a bad address: {error}"))?;
                continue;
            }
            if !status.is_success() {
                return Err(format!("the server answered {status}"));
            }
            let body = reply
                .into_body()
                .into_with_config()
                .limit(MAX_TOTAL_SIZE.saturating_sub(self.size))
                .read_to_vec();
            let body = body.map_err(|error| error.to_string())?;
            self.size += body.len() as u64;
            return Ok((body, url));
        }
        Err(format!("there are more than {MAX_REDIRECTS} redirects"))
    }

    /// A file in UTF-8, with the names here in place of the addresses of its imports.
    fn localize(&mut self, url: &Url) -> Result<String, String> {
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
        let root = Element::root(&parsed, 0).check_kind().map_err(render)?;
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

    /// Names are made up here, so that a server can't choose where a file goes.
    fn name_for(&mut self, mut url: Url, kind: &str) -> Result<String, String> {
        url.set_fragment(None);
        if let Some((_, name)) = self.files.iter().find(|(known, _)| *known == url) {
            return Ok(name.clone());
        }
        if self.files.len() >= MAX_FILES {
            return Err(format!("there are more than {MAX_FILES} imports"));
        }
        let name = format!(
            "{kind}{}.{kind}",
            self.files
                .iter()
                .filter(|(_, name)| name.starts_with(kind))
                .count()
        );
        self.files.push((url, name.clone()));
        Ok(name)
    }
}
