//! The options of `dcs call` that make its `Endpoint`: logins, headers, keys and time.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use dcs_runtime::soap::{Endpoint, Message};

use crate::Error;
use crate::cli::connection::{login, parse_header};
use crate::cli::tell;

// A doc comment here would become help text.
#[derive(Args)]
pub(super) struct EndpointOptions {
    /// Log in as the binding asks, with the password in the variable DCS_PASSWORD [default: the variable DCS_USER]
    #[arg(short, long, value_name = "USER")]
    user: Option<String>,
    /// Send the login by HTTP Basic, though the binding doesn't ask for that
    #[arg(long)]
    basic: bool,
    /// An HTTP header, as "Name: value"
    #[arg(short = 'H', long, value_parser = parse_header)]
    header: Vec<(String, String)>,
    /// An HTTP header whose value is a secret, as "Name: VARIABLE"
    #[arg(long, value_name = "HEADER", value_parser = parse_header)]
    header_from_env: Vec<(String, String)>,
    /// Sign with this certificate in PEM, with its key unless --signing-key names that
    #[arg(long, value_name = "FILE")]
    signing_certificate: Option<PathBuf>,
    /// The signing certificate's key, in PEM
    #[arg(long, value_name = "FILE", requires = "signing_certificate")]
    signing_key: Option<PathBuf>,
    /// Trust replies that are signed with a certificate in this file
    #[arg(long, value_name = "FILE")]
    service_certificate: Option<PathBuf>,
    /// Let a password go to another machine without TLS
    #[arg(long)]
    allow_cleartext: bool,
    /// Say that a header or a proxy sees to this assertion of the policy
    #[arg(long, value_name = "ASSERTION")]
    meets: Vec<String>,
    /// How long the call may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    timeout: u32,
    /// Show each message on standard error, with secrets masked
    #[arg(short, long)]
    verbose: bool,
}

/// Each part of the runtime's API that its errors name, and the option for that.
const OPTIONS: [(&str, &str); 9] = [
    (
        "`Endpoint::credentials`",
        "`--user` and the variable DCS_PASSWORD",
    ),
    ("`Endpoint::http_basic`", "`--basic`"),
    (
        "`Endpoint::allow_cleartext_credentials`",
        "`--allow-cleartext`",
    ),
    ("`Endpoint::binding`", "`--binding`"),
    ("`Endpoint::timeout`", "`--timeout`"),
    (
        "`Endpoint::signing`",
        "`--signing-certificate` and `--service-certificate`",
    ),
    ("`Endpoint::meets(", "`--meets ("),
    ("of dcs-runtime", "of dcs"),
    (
        "turn it on in Cargo.toml",
        "install the command with that feature",
    ),
];

/// An error of the runtime, with the command's options in place of its methods.
pub(super) fn in_words_of_the_command(error: &str) -> String {
    let text: String = OPTIONS
        .iter()
        .fold(error.into(), |text: String, (method, option)| {
            text.replace(method, option)
        });
    text.replace("--meets (\"", "--meets \"")
        .replace("\")`", "\"`")
}

fn show(message: &Message) {
    let what: String = message.status.map_or("Request".into(), |status| {
        format!("Reply with the status {status}")
    });
    let xml: String = message.xml.replace(
        |own: char| own.is_control() && !own.is_ascii_whitespace(),
        " ",
    );
    tell(format_args!("{what}:\n{xml}\n"));
}

impl EndpointOptions {
    fn login(&self) -> Result<Option<(String, String)>, Error> {
        let user: Option<String> = self.user.clone().or_else(|| {
            std::env::var("DCS_USER")
                .ok()
                .filter(|user| !user.is_empty())
        });
        match user {
            None if self.basic => Err(Error::plain("`--basic` needs `--user`")),
            user => user.map(|user| login(&user, "--user")).transpose(),
        }
    }

    pub(super) fn endpoint(&self, address: &str) -> Result<Endpoint, Error> {
        let mut endpoint: Endpoint = Endpoint::new(address)
            .timeout(Duration::from_secs(self.timeout.into()))
            .allow_cleartext_credentials(self.allow_cleartext);
        endpoint = match self.login()? {
            Some((user, password)) if self.basic => endpoint.http_basic(user, password),
            Some((user, password)) => endpoint.credentials(user, password),
            None => endpoint,
        };
        for (name, value) in &self.header {
            endpoint = endpoint.http_header(name, value);
        }
        for (name, variable) in &self.header_from_env {
            // What was given as a variable's name may be the secret itself.
            let missing =
                |_| Error::plain(format!("the variable for the header `{name}` is not set"));
            endpoint = endpoint.http_header(name, std::env::var(variable).map_err(missing)?);
        }
        if self.verbose {
            endpoint = endpoint.on_message(show);
        }
        self.with_signing(self.meets.iter().fold(endpoint, Endpoint::meets))
    }

    #[cfg(feature = "signed")]
    fn with_signing(&self, endpoint: Endpoint) -> Result<Endpoint, Error> {
        use dcs_runtime::soap::Signing;

        use crate::cli::connection::read;

        let unusable = |error: std::io::Error| Error::plain(error.to_string());
        let mut signing: Signing = match (&self.signing_certificate, &self.service_certificate) {
            (None, None) => return Ok(endpoint),
            (None, Some(_)) => Signing::without_key(),
            (Some(own), _) => {
                Signing::new(read(own)?, read(self.signing_key.as_ref().unwrap_or(own))?)
                    .map_err(unusable)?
            }
        };
        if let Some(theirs) = &self.service_certificate {
            signing = signing.trust(read(theirs)?).map_err(unusable)?;
        }
        Ok(endpoint.signing(signing))
    }

    #[cfg(not(feature = "signed"))]
    fn with_signing(&self, endpoint: Endpoint) -> Result<Endpoint, Error> {
        match self
            .signing_certificate
            .as_ref()
            .or(self.service_certificate.as_ref())
        {
            Some(_) => Err(Error::plain(
                "signatures need a `dcs` that was installed with `--features cli,signed`",
            )),
            None => Ok(endpoint),
        }
    }
}
