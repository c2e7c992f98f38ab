//! What the commands that use the network share: certificates, logins and headers.

use std::io;
use std::path::{Path, PathBuf};

use dcs_runtime::soap::Tls;

use crate::Error;

// A doc comment here would become help text.
#[derive(clap::Args)]
pub(super) struct TlsOptions {
    /// Trust the root certificates in this file, in place of the system's
    #[arg(long, value_name = "FILE")]
    root_certificates: Option<PathBuf>,
    /// A client certificate in PEM, with its key unless --client-key names that
    #[arg(long, value_name = "FILE")]
    client_certificate: Option<PathBuf>,
    /// The client certificate's key, in PEM
    #[arg(long, value_name = "FILE", requires = "client_certificate")]
    client_key: Option<PathBuf>,
}

pub(super) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    std::fs::read(path)
        .map_err(|error| Error::plain(format!("can't read {}: {error}", path.display())))
}

impl TlsOptions {
    /// The transport that `make` gives for these certificates.
    pub(super) fn transport<T>(&self, make: fn(&Tls) -> io::Result<T>) -> Result<T, Error> {
        make(&self.tls()?).map_err(|error| Error::plain(error.to_string()))
    }

    fn tls(&self) -> Result<Tls, Error> {
        let mut tls = Tls::new();
        if let Some(roots) = &self.root_certificates {
            tls = tls.root_certificates(read(roots)?);
        }
        if let Some(chain) = &self.client_certificate {
            tls = tls.client_certificate(
                read(chain)?,
                read(self.client_key.as_ref().unwrap_or(chain))?,
            );
        }
        #[cfg(feature = "native-tls")]
        let tls = tls.native(true);
        Ok(tls)
    }
}

/// The `user` that `option` has given, and the password. That is no argument, since others on the machine could read it.
pub(super) fn login(user: &str, option: &str) -> Result<(String, String), Error> {
    let password = std::env::var("DCS_PASSWORD").map_err(|_| {
        Error::plain(format!(
            "`{option}` needs the password in the variable DCS_PASSWORD"
        ))
    })?;
    Ok((user.into(), password))
}

pub(super) fn parse_header(text: &str) -> Result<(String, String), &'static str> {
    text.split_once(':')
        .map(|(name, value)| (name.trim().into(), value.trim().into()))
        .ok_or("give it as \"Name: value\"")
}

/// Adds the remedy to the words in which rustls or OpenSSL refuses a server under a private root.
pub(super) fn with_advice(failure: String) -> String {
    let signs: [&str; 2] = ["UnknownIssuer", "certificate verify failed"];
    if signs.iter().any(|sign| failure.contains(sign)) {
        return failure + "; if its root is a private one, give that to `--root-certificates`";
    }
    failure
}
