//! Answers `?wsdl` and the queries for its imports, with the service's own address in them.

use http::StatusCode;
use http::request::Parts;
use http::uri::Authority;

use super::description::{Document, Piece};
use super::refusal::HttpRefusal;
use super::service::{Server, response};
use super::{OpenError, Response, single_wsdl};
use crate::soap::message::address;

/// What the user has said of the address that clients use.
#[derive(Debug, Default)]
pub(super) struct PublicAddress {
    /// The scheme, the host and the port.
    origin: Option<String>,
    /// With no slash at its end.
    pub(super) path: Option<String>,
    /// It is plain `http`, and not on this machine.
    pub(super) is_cleartext: bool,
}

impl PublicAddress {
    pub(super) fn parse(given: Option<&str>, is_net_tcp: bool) -> Result<Self, OpenError> {
        let (setting, schemes): (&str, &[&str]) = match is_net_tcp {
            true => ("`Host::net_tcp_address` takes a net.tcp", &["net.tcp"]),
            false => ("`Host::address` takes an http or https", &["http", "https"]),
        };
        let Some(given) = given else {
            return Ok(Self::default());
        };
        let uri = address::encoded(given)
            .parse::<http::Uri>()
            .ok()
            .filter(|uri| {
                let has_start = uri.scheme_str().is_some_and(|own| schemes.contains(&own))
                    || given.starts_with('/');
                has_start && !address::has_credentials(uri) && !given.contains(['?', '#'])
            });
        let uri = uri.ok_or_else(|| {
            OpenError(format!(
                "{setting} URL, or a path, with no login and no query"
            ))
        })?;
        Ok(Self {
            origin: uri
                .scheme()
                .zip(uri.authority())
                .map(|(scheme, host)| format!("{scheme}://{host}")),
            path: Some(uri.path().trim_end_matches('/').into()),
            is_cleartext: uri.scheme_str() == Some("http") && !address::is_loopback(&uri),
        })
    }
}

#[cfg(feature = "signed")]
impl PublicAddress {
    /// Whether `url` is at or below this address, as far as the user has said what that is.
    pub(super) fn may_be(&self, url: &str) -> bool {
        let Some(own) = self
            .origin
            .as_ref()
            .and_then(|origin| address::parse(origin))
        else {
            return true;
        };
        let place = |uri: &http::Uri| {
            let usual: u16 = match uri.scheme_str() {
                Some("https") => 443,
                Some("net.tcp") => 808,
                _ => 80,
            };
            (
                uri.host().map(str::to_ascii_lowercase),
                uri.port_u16().unwrap_or(usual),
            )
        };
        address::parse(&address::encoded(url)).is_some_and(|other| {
            let path = other.path();
            let mut starts = path
                .match_indices('/')
                .map(|(slash, _)| &path[..slash])
                .chain([path]);
            let own_path = self.path.as_deref().unwrap_or_default();
            place(&other) == place(&own)
                && starts.any(|start| super::endpoints::is_same_path(start, own_path))
        })
    }
}

impl Server {
    /// Answers a GET of the service at `path`.
    pub(super) fn describe(&self, request: &Parts, path: &str) -> Result<Response, HttpRefusal> {
        let Some(query) = request.uri.query().filter(|query| !query.is_empty()) else {
            let hint = if self.settings.serves_wsdl {
                " Add ?wsdl to this address for its contract."
            } else {
                ""
            };
            let page = format!("This is a SOAP service.{hint}\n");
            return Ok(response(
                StatusCode::OK,
                "text/plain; charset=utf-8",
                page.into_bytes(),
            ));
        };
        let document = self.document(query).ok_or(HttpRefusal::new(
            StatusCode::NOT_FOUND,
            "There is no such document.",
        ))?;
        let origin = self.address.origin.clone().or_else(|| origin(request));
        let origin = origin.ok_or(HttpRefusal::new(
            StatusCode::BAD_REQUEST,
            "The `Host` header names no host.",
        ))?;
        let path = self.address.path.as_deref().unwrap_or(path);
        let filled = |document: &Document| {
            let mut text = String::new();
            self.fill(document.pieces, &origin, path, &mut text);
            text
        };
        let is_single: bool = is_named(query, "singleWsdl") && self.documents.len() > 1;
        let single: Option<String> = is_single.then(|| self.single_wsdl(&filled)).flatten();
        let text: String = single.unwrap_or_else(|| filled(document));
        Ok(response(
            StatusCode::OK,
            "text/xml; charset=utf-8",
            text.into_bytes(),
        ))
    }

    fn single_wsdl(&self, filled: &dyn Fn(&Document) -> String) -> Option<String> {
        let parsed = |own: &&'static Document| Some((own.query, filled(own).parse().ok()?));
        let files: Vec<single_wsdl::File> =
            self.documents.iter().map(parsed).collect::<Option<_>>()?;
        crate::to_string(&single_wsdl::merge(&files)?).ok()
    }

    fn document(&self, query: &str) -> Option<&'static Document> {
        let is_main: bool = is_named(query, "wsdl") || is_named(query, "singleWsdl");
        let mut served = self
            .documents
            .iter()
            .copied()
            .filter(|_| self.settings.serves_wsdl);
        served.find(|document| is_main || document.query.eq_ignore_ascii_case(query))
    }

    fn fill(&self, pieces: &[Piece], origin: &str, path: &str, text: &mut String) {
        // A request over HTTP doesn't tell where net.tcp is served.
        let of_net_tcp = self
            .net_tcp
            .address
            .origin
            .iter()
            .flat_map(|_| self.net_tcp.endpoints.all());
        let served = self.endpoints.all().iter().chain(of_net_tcp);
        let endpoint = |port: usize| served.clone().find(|own| own.port == Some(port));
        let push_url = |url: &str, text: &mut String| {
            *text += &quick_xml::escape::escape(address::encoded(url))
        };
        for piece in pieces {
            match *piece {
                Piece::Text(own) => *text += own,
                // Mono's svcutil loads a schema twice if its address is absolute, and then fails.
                // One slash only, since two would start a host.
                Piece::Path => {
                    push_url(&format!("/{}", path.trim_start_matches(['/', '\\'])), text)
                }
                Piece::Address(port) => {
                    let endpoint = endpoint(port);
                    let start: String = match endpoint.map(|own| self.address_of(own.binding)) {
                        Some(PublicAddress {
                            origin: Some(origin),
                            path: Some(path),
                            ..
                        }) => format!("{origin}{path}"),
                        _ => format!("{origin}{path}"),
                    };
                    match endpoint.map_or("", |own| &own.path) {
                        "" => push_url(&start, text),
                        own => push_url(&format!("{start}/{own}"), text),
                    }
                }
                Piece::ForPorts(ports, inner)
                    if ports.iter().any(|&port| endpoint(port).is_some()) =>
                {
                    self.fill(inner, origin, path, text)
                }
                Piece::ForPorts(..) => {}
            }
        }
    }
}

fn is_named(query: &str, name: &str) -> bool {
    name.eq_ignore_ascii_case(query.trim_end_matches('='))
}

/// The scheme and the host that a request was sent to, if that is a host and nothing else.
fn origin(request: &Parts) -> Option<String> {
    let header = || {
        request
            .headers
            .get(http::header::HOST)?
            .to_str()
            .ok()?
            .parse()
            .ok()
    };
    let host: Authority = request.uri.authority().cloned().or_else(header)?;
    let is_plain = host
        .as_str()
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte));
    let scheme = request
        .uri
        .scheme_str()
        .filter(|scheme| *scheme == "https")
        .unwrap_or("http");
    is_plain.then(|| format!("{scheme}://{host}"))
}
