//! The blocking transport.

use std::fmt;
use std::io::{self, Read};
use std::sync::Arc;
use std::time::Duration;

use http::Method;
use http::uri::Scheme;
use ureq::tls::{Certificate, ClientCert, PemItem, PrivateKey, RootCerts, TlsConfig};
use ureq::{Agent, Proxy, ProxyProtocol, RequestBuilder, SendBody};

use super::connection::Securer;
use super::tls::invalid;
use super::{Tls, forward_proxy, own_http, proxy};
use crate::soap::Binding;
use crate::soap::message::address;
use crate::soap::message::mime::MediaType;
use crate::soap::seam::failure::{after_sending, unsent, with_tls_advice};
use crate::soap::seam::{Caller, Needs};
use crate::soap::security::Credentials;
use crate::soap::{HttpReply, HttpRequest, Transport};
use crate::xml::charset::decode_labelled;

/// A blocking transport. It verifies TLS against the system's certificates, and clones share connections.
///
/// It uses the proxy that the environment names for an address's scheme, but none for this machine.
/// For another, convert an agent of your own.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::ShopClient;
/// let client = ShopClient::new(Ureq::new(), "https://shop.example/Shop.svc");
/// ```
#[derive(Clone)]
pub struct Ureq {
    direct: Agent,
    /// For each scheme that has a proxy, an agent that uses it.
    proxied: Vec<(Scheme, Agent)>,
    /// Any proxy from the environment, for its list of hosts that need none.
    exceptions: Option<Proxy>,
    keeps_header_case: bool,
    /// For the connections that keep it.
    securer: Arc<Securer>,
    #[cfg(feature = "windows")]
    windows: Arc<super::windows::WindowsHttp>,
}

impl Ureq {
    /// The defaults.
    pub fn new() -> Self {
        Self::of(
            &TlsConfig::builder()
                .root_certs(RootCerts::PlatformVerifier)
                .build(),
        )
    }

    /// With a root certificate or a client certificate of your own.
    pub fn with_tls(tls: &Tls) -> io::Result<Self> {
        let roots: Vec<Certificate<'static>> = tls
            .root_list()?
            .iter()
            .map(|der| Certificate::from_der(der).to_owned())
            .collect();
        let roots = if roots.is_empty() {
            RootCerts::PlatformVerifier
        } else {
            RootCerts::new_with_certs(&roots)
        };
        let identity = tls
            .identity_pem()?
            .map(|(chain, key)| client_certificate(&chain, &key))
            .transpose()?;
        let config = TlsConfig::builder().root_certs(roots).client_cert(identity);
        #[cfg(feature = "native-tls")]
        let config = if tls.is_native {
            config.provider(ureq::tls::TlsProvider::NativeTls)
        } else {
            config
        };
        Ok(Self {
            securer: Securer::new(tls)?.into(),
            #[cfg(feature = "windows")]
            windows: super::windows::WindowsHttp::new(tls)?.into(),
            ..Self::of(&config.build())
        })
    }

    /// Sends header names as they are spelled, such as `SOAPAction`, for a device that knows no other spelling.
    /// By default they go in lower case.
    ///
    /// Each call then has a connection of its own, with rustls and none of the settings of an agent that you have
    /// converted. A call that would go through a proxy's tunnel fails.
    #[must_use]
    pub fn keep_header_case(mut self, keep: bool) -> Self {
        self.keeps_header_case = keep;
        self
    }

    fn of(tls: &TlsConfig) -> Self {
        let agent = |proxy: Option<Proxy>| {
            Agent::config_builder()
                .tls_config(tls.clone())
                .proxy(proxy)
                .build()
                .new_agent()
        };
        let exceptions = Proxy::try_from_env();
        let is_socks =
            |proxy: &Proxy| !matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https);
        let proxied = [Scheme::HTTP, Scheme::HTTPS]
            .into_iter()
            .filter_map(|scheme| {
                let proxy = Proxy::new(&proxy::for_scheme(scheme.as_str())?).ok()?;
                // Where ureq lacks SOCKS, it panics on any such proxy but the one that it has found itself.
                let proxy = if is_socks(&proxy) {
                    exceptions.clone().filter(is_socks)?
                } else {
                    proxy
                };
                Some((scheme, agent(Some(proxy))))
            });
        Self {
            direct: agent(None),
            proxied: proxied.collect(),
            exceptions,
            keeps_header_case: false,
            securer: Arc::default(),
            #[cfg(feature = "windows")]
            windows: Default::default(),
        }
    }

    fn exchange(&self, method: Method, mut request: HttpRequest) -> io::Result<HttpReply> {
        request.prepare_for_http()?;
        #[cfg(feature = "windows")]
        if let Some(login) = &request.needs.windows_login {
            return self.windows.exchange(&method, &request, login);
        }
        let uri = address::parse(&request.url).unwrap_or_default();
        let is_direct = address::is_loopback(&uri)
            || self
                .exceptions
                .as_ref()
                .is_some_and(|own| own.is_no_proxy(&uri));
        let proxied = self
            .proxied
            .iter()
            .find(|(scheme, _)| !is_direct && uri.scheme() == Some(scheme));
        let reply = match proxied.map(|(scheme, agent)| (scheme, agent, agent.config().proxy())) {
            Some((scheme, _, Some(proxy)))
                if *scheme == Scheme::HTTP && proxy.protocol() == ProxyProtocol::Http =>
            {
                forward_proxy::exchange(proxy, &method, &request)
            }
            Some(_) if self.keeps_header_case => Err(unsent(invalid(
                "`Ureq::keep_header_case` can't go through this proxy; list the host in NO_PROXY",
            ))),
            Some((_, agent, _)) => exchange(agent, method, &request),
            None if self.keeps_header_case => {
                request.add_default_header("Connection", "close");
                let own = own_http::Exchange::new(&method, &request)?;
                own.send(own.connect(&self.securer)?, None)
                    .map(|(reply, _)| reply)
            }
            None => exchange(&self.direct, method, &request),
        };
        reply
            .map_err(with_tls_advice)?
            .inflated(request.max_reply_size)
    }
}

fn client_certificate(chain: &str, key: &str) -> io::Result<ClientCert> {
    let mut certificates = Vec::new();
    for item in ureq::tls::parse_pem(chain.as_bytes()) {
        if let PemItem::Certificate(certificate) = item.map_err(invalid)? {
            certificates.push(certificate);
        }
    }
    Ok(ClientCert::new_with_certs(
        &certificates,
        PrivateKey::from_pem(key.as_bytes()).map_err(invalid)?,
    ))
}

fn exchange(agent: &Agent, method: Method, request: &HttpRequest) -> io::Result<HttpReply> {
    let reply = if method == Method::POST {
        // ureq reads the body only once it has connected and sent the head.
        let size = request.body.len();
        let mut unread = request.body.as_slice();
        let post = prepare(agent.post(&request.url), request).header("Content-Length", size);
        let reply = post.send(SendBody::from_reader(&mut unread)).map_err(to_io);
        reply.map_err(|error| {
            if unread.len() == size {
                unsent(error)
            } else {
                after_sending(error, size)
            }
        })?
    } else {
        prepare(agent.get(&request.url), request)
            .call()
            .map_err(to_io)?
    };
    let headers = reply
        .headers()
        .iter()
        .map(|(name, value)| (name.as_str(), value.as_bytes()));
    let mut received = HttpReply::without_body(reply.status().as_u16(), headers);
    let mut body = reply
        .into_body()
        .into_reader()
        .take((request.max_reply_size as u64).saturating_add(1));
    body.read_to_end(&mut received.body)
        .map_err(|error| to_io(error.into()))?;
    Ok(received)
}

fn prepare<B>(builder: RequestBuilder<B>, request: &HttpRequest) -> RequestBuilder<B> {
    let builder = request
        .headers
        .iter()
        .fold(builder, |builder, (name, value)| {
            builder.header(name, value)
        });
    builder
        .config()
        .http_status_as_error(false)
        .max_redirects(0)
        .timeout_global(request.time_limit())
        .build()
}

/// An HTTP GET, for `dcs fetch`. The body may be one byte longer than `limit`.
pub fn get(
    transport: &Ureq,
    url: &str,
    headers: &[(String, String)],
    windows_login: Option<(String, String)>,
    timeout: Duration,
    limit: usize,
) -> io::Result<HttpReply> {
    let request = HttpRequest {
        url: url.into(),
        headers: headers.into(),
        body: Vec::new(),
        timeout,
        max_reply_size: limit,
        needs: Needs {
            binding: Binding::soap11(),
            message_id: None,
            caller: Caller::default(),
            line: None,
            windows_login: windows_login
                .map(|(username, password)| Credentials { username, password }),
        },
    };
    transport.exchange(Method::GET, request)
}

/// The text of a reply whose `Content-Type` has a charset that fits it, for `dcs fetch`.
pub fn reply_text(reply: &HttpReply) -> Option<String> {
    let charset = MediaType::new(&reply.content_type).parameter("charset")?;
    decode_labelled(&reply.body, Some(&charset), false)
        .ok()
        .map(|decoded| decoded.text.into_owned())
}

impl Default for Ureq {
    fn default() -> Self {
        Self::new()
    }
}

impl From<Agent> for Ureq {
    fn from(agent: Agent) -> Self {
        Self {
            direct: agent,
            proxied: Vec::new(),
            exceptions: None,
            keeps_header_case: false,
            securer: Arc::default(),
            #[cfg(feature = "windows")]
            windows: Default::default(),
        }
    }
}

impl Transport for Ureq {
    fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
        request.leave_courier(self, |own, last| _ = own.send(last));
        self.exchange(Method::POST, request)
    }
}

// An agent's own `Debug` shows its proxy's user.
impl fmt::Debug for Ureq {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ureq").finish_non_exhaustive()
    }
}

fn to_io(error: ureq::Error) -> io::Error {
    if matches!(error, ureq::Error::Timeout(_)) {
        io::ErrorKind::TimedOut.into()
    } else {
        error.into_io()
    }
}
