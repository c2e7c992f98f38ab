//! The async transport.

use std::io;

use reqwest::Client;

use super::{AsyncTransport, HttpReply, HttpRequest};

/// A transport for Tokio. It verifies TLS against the system's certificates, and clones share connections.
///
/// For a client certificate or another proxy, convert a client of your own, whose settings for
/// redirects and retries then hold.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::ShopClient;
/// let client = ShopClient::new(Reqwest::new()?, "https://shop.example/Shop.svc");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Reqwest(Client);

impl Reqwest {
    /// The defaults. It fails if TLS can't be set up.
    pub fn new() -> io::Result<Self> {
        let builder = Client::builder()
            .redirect(reqwest::redirect::Policy::none())
            .retry(reqwest::retry::never());
        builder.build().map(Self).map_err(to_io)
    }
}

impl From<Client> for Reqwest {
    fn from(client: Client) -> Self {
        Self(client)
    }
}

impl AsyncTransport for Reqwest {
    async fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
        let post = request
            .headers
            .iter()
            .fold(self.0.post(&request.url), |post, (name, value)| {
                post.header(name, value)
            });
        let mut reply = post
            .timeout(request.timeout)
            .body(request.body)
            .send()
            .await
            .map_err(to_io)?;
        let mut received = HttpReply::without_body(reply.status(), reply.headers());
        while received.body.len() <= request.max_reply_size
            && let Some(chunk) = reply.chunk().await.map_err(to_io)?
        {
            received.body.extend_from_slice(&chunk);
        }
        Ok(received)
    }
}

fn to_io(error: reqwest::Error) -> io::Error {
    if error.is_timeout() {
        io::ErrorKind::TimedOut.into()
    } else {
        io::Error::other(error.without_url())
    }
}
