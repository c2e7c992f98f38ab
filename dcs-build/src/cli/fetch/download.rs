//! Gets one file, from an address that the user has allowed.

use std::time::Duration;

use dcs_runtime::__private::{get, reply_text};
use dcs_runtime::soap::HttpReply;
use url::Url;

use super::{Fetcher, is_local, shown};
use crate::cli::connection::with_advice;

const MAX_TOTAL_SIZE: usize = 512 << 20;
const MAX_REDIRECTS: usize = 10;

impl Fetcher<'_> {
    fn is_given_host(&self, url: &Url) -> bool {
        let given = self.given;
        url.host() == given.host()
            && url.port() == given.port()
            && (url.scheme() == "https" || given.scheme() == "http")
    }

    /// The address to ask for `url`, if it may be asked.
    pub(super) fn admit(&self, url: Url) -> Result<Url, String> {
        let host = url.host_str().unwrap_or_default();
        let authority = url
            .port()
            .map_or(host.into(), |port| format!("{host}:{port}"));
        if !matches!(url.scheme(), "http" | "https") {
            return Err(format!("{} is no http or https address", shown(&url)));
        }
        if self
            .access
            .allow_host
            .iter()
            .any(|allowed| allowed.eq_ignore_ascii_case(&authority))
        {
            return Ok(url);
        }
        if is_local(self.given) {
            return Err(format!(
                "it leads to {}; `--allow-host {authority}` follows it there",
                shown(&url)
            ));
        }
        if !self.is_given_host(&url) && !self.access.same_host {
            return Err(format!(
                "it leads to {}; `--allow-host {authority}` follows it there, and `--same-host` asks the given host",
                shown(&url)
            ));
        }
        if self.is_given_host(&url) && self.given.username().is_empty() {
            return Ok(url);
        }
        let mut own = self.given.clone();
        own.set_path(url.path());
        own.set_query(url.query());
        Ok(own)
    }

    /// The body, and the address that gave it.
    pub(super) fn get(&mut self, url: &Url) -> Result<(Vec<u8>, Url), String> {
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
            let headers = if self.is_given_host(&url) {
                self.access.header.as_slice()
            } else {
                &[]
            };
            let timeout = Duration::from_secs(self.access.timeout.into());
            let reply = get(
                &self.transport,
                url.as_str(),
                headers,
                self.windows_login
                    .clone()
                    .filter(|_| self.is_given_host(&url)),
                timeout,
                MAX_TOTAL_SIZE - self.size,
            );
            let reply = reply.map_err(|error| with_advice(error.to_string()))?;
            if let Some(location) = reply
                .headers
                .get("Location")
                .filter(|_| (300..400).contains(&reply.status))
            {
                url = url
                    .join(location)
                    .map_err(|error| format!("a redirect has a bad address: {error}"))?;
                continue;
            }
            let is_windows = |(name, value): (&str, &str)| {
                name.eq_ignore_ascii_case("WWW-Authenticate")
                    && (value.contains("NTLM") || value.contains("Negotiate"))
            };
            if reply.status == 401 && reply.headers.iter().any(is_windows) {
                return Err("the server answered HTTP 401, and wants a good Windows login; `--windows-user` gives one".into());
            }
            if !(200..300).contains(&reply.status) {
                return Err(format!("the server answered HTTP {}", reply.status));
            }
            self.size += reply.body.len();
            if self.size > MAX_TOTAL_SIZE {
                return Err(format!("the files have more than {MAX_TOTAL_SIZE} bytes"));
            }
            return Ok((document_of(reply)?, url));
        }
        Err(format!("there are more than {MAX_REDIRECTS} redirects"))
    }
}

/// The document in a reply. It is UTF-8 with a byte-order mark if HTTP has said its encoding.
fn document_of(reply: HttpReply) -> Result<Vec<u8>, String> {
    let start =
        String::from_utf8_lossy(&reply.body[..reply.body.len().min(1024)]).to_ascii_lowercase();
    let first_tags = || {
        start
            .split('<')
            .skip(1)
            .filter(|tag| !tag.starts_with(['?', '!']) || tag.starts_with("!doctype"))
    };
    if first_tags()
        .next()
        .is_some_and(|tag| tag.starts_with("html") || tag.starts_with("!doctype html"))
    {
        return Err(
            "it is a web page, not a WSDL; the service's metadata may be turned off \
                    (`httpGetEnabled` in WCF), or the page may ask for a login"
                .into(),
        );
    }
    match reply_text(&reply) {
        Some(text) => Ok(format!("\u{FEFF}{text}").into_bytes()),
        None => Ok(reply.body),
    }
}
