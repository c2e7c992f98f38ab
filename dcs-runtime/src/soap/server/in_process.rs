//! A service as a client's transport, with no socket between them.

use std::io;
use std::sync::LazyLock;
use std::time::Duration;

use bytes::Bytes;
use http_body_util::Full;
use tokio::runtime::{Builder, Handle, Runtime};

use super::Service;
use super::body::bytes_of;
use super::running::within;
use super::service::OneWay;
use crate::soap::{AsyncTransport, HttpReply, HttpRequest, Transport};

/// For blocking calls. It is one for all, since a handler may keep what it has opened on it.
static RUNTIME: LazyLock<io::Result<Runtime>> =
    LazyLock::new(|| Builder::new_current_thread().enable_all().build());

pub(super) fn runtime() -> io::Result<&'static Runtime> {
    RUNTIME
        .as_ref()
        .map_err(|error| io::Error::new(error.kind(), error.to_string()))
}

impl AsyncTransport for Service {
    async fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
        let limit = request.time_limit().unwrap_or(Duration::MAX);
        let mut post = http::Request::post(request.url);
        for (name, value) in request.headers {
            post = post.header(name, value);
        }
        let post = post
            .body(Full::new(Bytes::from(request.body)))
            .map_err(io::Error::other)?;
        let response = within(limit, self.0.respond(post, OneWay::WhenDone)).await;
        let (head, body) = bytes_of(response.ok_or(io::ErrorKind::TimedOut)?).await;
        let headers = head
            .headers
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_bytes()));
        let mut reply = HttpReply::without_body(head.status.as_u16(), headers);
        reply.body = body.into();
        Ok(reply)
    }
}

impl Transport for Service {
    fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
        let runtime: &Runtime = runtime()?;
        let send = || runtime.block_on(AsyncTransport::send(self, request));
        if Handle::try_current().is_err() {
            return send();
        }
        // Tokio lets no thread block on one runtime from inside another.
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().spawn_scoped(scope, send)?;
            thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}
