//! Serves net.tcp, on Tokio: from the listener to a session's first envelope.

mod duplex;
pub(super) mod line;
mod preamble;
mod receiving;
mod streamed;
pub(super) mod tls;

use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use futures_lite::future::or;
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::net::TcpListener;
use tokio::sync::watch;
use tokio::task::JoinSet;

use super::Service;
use super::body::{DISCARDED, bytes_of};
use super::dispatch::Received;
use super::running::within;
use super::service::{OneWay, Server};
use crate::soap::HttpReply;
use crate::soap::framing::encoding::{Decoder, Encoding};
use crate::soap::framing::records::{self, FAULT, Mode};
use line::Line;
use receiving::Stop;

/// How many bytes a client's strings may take in one session.
const MAX_STRINGS: usize = 64 << 10;

/// A connection, before or after its upgrade to TLS.
type Stream = BufReader<Box<dyn Io>>;

/// What a connection is made of.
trait Io: AsyncRead + AsyncWrite + Send + Unpin {}
impl<T: AsyncRead + AsyncWrite + Send + Unpin> Io for T {}

/// A session whose preamble has been taken.
struct Opened {
    server: Arc<Server>,
    /// The numbers of the endpoints that its preamble fits. There is at least one.
    endpoints: Vec<usize>,
    mode: Mode,
    encoding: Encoding,
    peer: Option<SocketAddr>,
}

/// Tells a connection that the service is shutting down.
#[derive(Clone)]
struct Shutdown(watch::Receiver<bool>);

impl Shutdown {
    fn is_begun(&self) -> bool {
        *self.0.borrow()
    }

    async fn begun(&mut self) {
        _ = self.0.wait_for(|is_begun| *is_begun).await;
    }
}

impl Service {
    /// Serves its endpoints of net.tcp to those who connect to `listener`, until `shutdown` is ready.
    ///
    /// It then takes no more calls, lets those that are under way finish, ends each session, and returns.
    /// To wait no longer, drop it. A handler finds its caller's `SocketAddr` in [`extensions`](super::Request::extensions).
    ///
    /// ```no_run
    /// # use dcs_runtime::soap::Binding;
    /// # use dcs_tests::stable_2::*;
    /// # struct Stable;
    /// # impl StableServer for Stable {}
    /// async fn serve() -> Result<(), Box<dyn std::error::Error>> {
    ///     let service = Stable.into_host().endpoint("", Binding::soap12().binary().net_tcp()).open()?;
    ///     let listener = tokio::net::TcpListener::bind("127.0.0.1:808").await?;
    ///     Ok(service.serve_net_tcp(listener, std::future::pending()).await?)
    /// }
    /// ```
    pub async fn serve_net_tcp(
        &self,
        listener: TcpListener,
        shutdown: impl Future<Output = ()>,
    ) -> io::Result<()> {
        /// After a failure to accept, as for want of file handles.
        const PAUSE: Duration = Duration::from_millis(100);
        let server: &Arc<Server> = &self.0;
        if server.net_tcp.endpoints.all().is_empty() {
            return Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                "the service has no endpoint of net.tcp; `Host::net_tcp_address` or `Host::endpoint` adds one",
            ));
        }
        let (begin, begun) = watch::channel(false);
        let mut connections: JoinSet<()> = JoinSet::new();
        let accepting = async {
            loop {
                while connections.try_join_next().is_some() {}
                if connections.len() >= server.settings.max_sessions {
                    connections.join_next().await;
                }
                let Ok((stream, peer)) = listener.accept().await else {
                    tokio::time::sleep(PAUSE).await;
                    continue;
                };
                _ = stream.set_nodelay(true);
                connections.spawn(serve(
                    Arc::clone(server),
                    Box::new(stream),
                    Some(peer),
                    Shutdown(begun.clone()),
                ));
            }
        };
        or(pin!(shutdown), accepting).await;
        drop(listener);
        begin.send_replace(true);
        while connections.join_next().await.is_some() {}
        Ok(())
    }
}

/// Serves one connection that is no socket, for the fuzzer.
pub async fn serve_connection(service: &Service, connection: tokio::io::DuplexStream) {
    let (_begin, begun) = watch::channel(false);
    serve(
        Arc::clone(&service.0),
        Box::new(connection),
        None,
        Shutdown(begun),
    )
    .await;
}

async fn serve(
    server: Arc<Server>,
    connection: Box<dyn Io>,
    peer: Option<SocketAddr>,
    mut shutdown: Shutdown,
) {
    let opening = within(
        server.settings.receive_timeout,
        preamble::accept(&server, connection, peer),
    );
    let stopping = async {
        shutdown.begun().await;
        Some(None)
    };
    match or(opening, stopping).await {
        None => server.report(
            None,
            false,
            "The preamble did not arrive in time (`Host::receive_timeout`).",
        ),
        Some(None) => {}
        Some(Some((session, stream))) if session.mode == Mode::Streamed => {
            streamed::serve(&session, stream, shutdown).await
        }
        Some(Some((session, stream))) => duplex::serve(Arc::new(session), stream, shutdown).await,
    }
}

impl Opened {
    fn decoder(&self) -> Decoder {
        Decoder::new(self.encoding, MAX_STRINGS)
    }

    /// Carries out a request, and gives the records of its answer, if it has one.
    async fn answer(
        &self,
        request: HttpReply,
        line: Option<&Arc<Line>>,
        one_way: OneWay,
    ) -> Option<Vec<u8>> {
        let all = self.server.net_tcp.endpoints.all().iter();
        let mut received = Received::of_net_tcp(
            all.filter(|own| self.endpoints.contains(&own.number))
                .collect(),
            request,
        );
        received.line = line.cloned();
        if let Some(peer) = self.peer {
            received.extensions.insert(peer);
        }
        let (_, envelope) = bytes_of(self.server.dispatch(received, one_way).await).await;
        let mut answer: Vec<u8> = Vec::new();
        if !envelope.is_empty()
            && let Err(error) =
                records::write_envelope(&mut answer, &envelope, self.mode, self.encoding)
        {
            self.server.report(None, true, &error.to_string());
            line.iter().for_each(|line| line.hang_up());
        }
        Some(answer).filter(|answer| !answer.is_empty())
    }
}

impl Server {
    /// Reports why a session stops, and gives the record that tells its client, if there is one for that.
    fn last_record(&self, stop: &Stop) -> Vec<u8> {
        const FAULTS: &str = "http://schemas.microsoft.com/ws/2006/05/framing/faults/";
        let Stop::Refused(name, text) = stop else {
            return Vec::new();
        };
        self.report(None, false, text);
        records::with_text(FAULT, &format!("{FAULTS}{name}")).unwrap_or_default()
    }

    /// Writes records. A client that takes nothing for `Host::receive_timeout` is given up.
    async fn send(&self, stream: &mut (impl AsyncWrite + Unpin), records: &[u8]) -> io::Result<()> {
        for piece in records.chunks(64 << 10) {
            let sending = async {
                stream.write_all(piece).await?;
                stream.flush().await
            };
            within(self.settings.receive_timeout, sending)
                .await
                .ok_or(io::ErrorKind::TimedOut)??;
        }
        Ok(())
    }

    /// Hangs up, and lets in what the client still sends. A reset would make it drop our last records unread.
    async fn linger(&self, mut stream: impl AsyncRead + AsyncWrite + Unpin, stop: &Stop) {
        const AFTER_THE_END: Duration = Duration::from_secs(2);
        let limit: Duration = match stop {
            Stop::Refused(..) => self.settings.receive_timeout,
            _ => AFTER_THE_END,
        };
        within(limit, async {
            stream.shutdown().await?;
            let mut rest = tokio::io::AsyncReadExt::take(stream, DISCARDED as u64);
            tokio::io::copy(&mut rest, &mut tokio::io::sink()).await
        })
        .await;
    }
}
