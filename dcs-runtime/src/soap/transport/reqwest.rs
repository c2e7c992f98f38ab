//! The async transport.

use std::{fmt, io};

use reqwest::{Certificate, Client, ClientBuilder, Identity, NoProxy, Proxy};

use super::tls::invalid;
use super::{Tls, proxy};
use crate::soap::message::address;
use crate::soap::seam::failure::{after_sending, unsent, with_tls_advice};
use crate::soap::{AsyncTransport, HttpReply, HttpRequest};

/// A transport for Tokio. It verifies TLS against the system's certificates, and clones share connections.
///
/// It uses the proxy that the environment names for an address's scheme, but none for this machine.
/// For another, convert a client of your own, whose settings for redirects and retries then hold.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::ShopClient;
/// let client = ShopClient::new(Reqwest::new()?, "https://shop.example/Shop.svc");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone)]
pub struct Reqwest {
    client: Client,
    #[cfg(feature = "windows")]
    windows: std::sync::Arc<super::windows::WindowsHttp>,
}

impl Reqwest {
    /// The defaults. It fails if TLS can't be set up.
    pub fn new() -> io::Result<Self> {
        Self::with_tls(&Tls::new())
    }

    /// With a root certificate or a client certificate of your own.
    pub fn with_tls(tls: &Tls) -> io::Result<Self> {
        let (http, https) = (proxy::for_scheme("http"), proxy::for_scheme("https"));
        let proxy = Proxy::custom(move |url| {
            let is_local =
                address::parse(url.as_str()).is_some_and(|uri| address::is_loopback(&uri));
            let proxy = if url.scheme() == "https" {
                &https
            } else {
                &http
            };
            proxy.clone().filter(|_| !is_local)
        });
        let builder = Client::builder()
            .redirect(reqwest::redirect::Policy::none())
            .retry(reqwest::retry::never())
            .proxy(proxy.no_proxy(NoProxy::from_env()));
        Ok(Self {
            client: configure(builder, tls)?.build().map_err(to_io)?,
            #[cfg(feature = "windows")]
            windows: super::windows::WindowsHttp::new(tls)?.into(),
        })
    }

    /// Outside Tokio, there is nothing to send it with.
    fn send_in_background(&self, request: HttpRequest) {
        if let Ok(runtime) = tokio::runtime::Handle::try_current() {
            let transport: Self = self.clone();
            runtime.spawn(async move { drop(transport.send(request).await) });
        }
    }
}

fn configure(mut builder: ClientBuilder, tls: &Tls) -> io::Result<ClientBuilder> {
    let roots = tls.root_list()?;
    if !roots.is_empty() {
        let roots: Result<Vec<Certificate>, _> =
            roots.iter().map(|der| Certificate::from_der(der)).collect();
        builder = builder.tls_certs_only(roots.map_err(invalid)?);
    }
    let identity = tls.identity_pem()?;
    #[cfg(feature = "native-tls")]
    if tls.is_native {
        if let Some((chain, key)) = identity {
            builder = builder.identity(
                Identity::from_pkcs8_pem(chain.as_bytes(), key.as_bytes()).map_err(invalid)?,
            );
        }
        return Ok(builder.tls_backend_native());
    }
    if let Some((chain, key)) = identity {
        builder = builder.identity(Identity::from_pem((chain + &key).as_bytes()).map_err(invalid)?);
    }
    Ok(builder.tls_backend_rustls())
}

impl From<Client> for Reqwest {
    fn from(client: Client) -> Self {
        Self {
            client,
            #[cfg(feature = "windows")]
            windows: Default::default(),
        }
    }
}

impl AsyncTransport for Reqwest {
    async fn send(&self, mut request: HttpRequest) -> io::Result<HttpReply> {
        request.leave_courier(self, Self::send_in_background);
        request.prepare_for_http()?;
        #[cfg(feature = "windows")]
        if let Some(login) = request.needs.windows_login.take() {
            let windows = self.windows.clone();
            return blocking::unblock(move || {
                windows.exchange(&http::Method::POST, &request, &login)
            })
            .await;
        }
        let mut post = request
            .headers
            .iter()
            .fold(self.client.post(&request.url), |post, (name, value)| {
                post.header(name, value)
            });
        if let Some(timeout) = request.time_limit() {
            post = post.timeout(timeout);
        }
        let size = request.body.len();
        let mut reply = post.body(request.body).send().await.map_err(|error| {
            let is_unsent = error.is_connect() || error.is_builder();
            with_tls_advice(if is_unsent {
                unsent(to_io(error))
            } else {
                after_sending(to_io(error), size)
            })
        })?;
        let headers = reply
            .headers()
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_bytes()));
        let mut received = HttpReply::without_body(reply.status().as_u16(), headers);
        while received.body.len() <= request.max_reply_size
            && let Some(chunk) = reply.chunk().await.map_err(to_io)?
        {
            received.body.extend_from_slice(&chunk);
        }
        received.inflated(request.max_reply_size)
    }
}

// A client's own `Debug` shows its proxies and default headers.
impl fmt::Debug for Reqwest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reqwest").finish_non_exhaustive()
    }
}

fn to_io(error: reqwest::Error) -> io::Error {
    if error.is_timeout() {
        io::ErrorKind::TimedOut.into()
    } else {
        io::Error::other(error.without_url())
    }
}
