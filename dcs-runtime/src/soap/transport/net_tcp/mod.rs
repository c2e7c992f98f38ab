//! The transport for net.tcp: connections that calls take in turn, and those that one client's session has to itself.

mod channel;
mod duplex;
mod halves;
#[cfg(feature = "windows")]
mod sealed;

use std::sync::Arc;
use std::time::Duration;
use std::{fmt, io};

use channel::{Channel, MAX_STRINGS, Target};
use duplex::Duplex;

use super::Tls;
use super::connection::Securer;
use super::pool::Pool;
use crate::soap::framing::encoding::{Decoder, Encoding};
use crate::soap::framing::records::{Mode, read_envelope};
use crate::soap::framing::relation::Relation;
use crate::soap::seam::failure::unsent;
use crate::soap::{AsyncTransport, Binding, HttpReply, HttpRequest, Transport};

/// Less than the ten minutes after which WCF ends a session, so that no call races with that.
const LONGEST_WAIT: Duration = Duration::from_secs(9 * 60);

/// The transport for `net.tcp` addresses, blocking and async. Clones share connections.
///
/// A client has a connection to itself if its contract needs a session or has callbacks, or if its binding has a secure
/// conversation. Otherwise one user's calls in a row use one connection, and other users and calls at the same time
/// each have their own. If such a one has dropped, the next call opens another; no call is sent twice.
/// An async call takes a thread of a pool, and so works with any executor.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::ShopClient;
/// let endpoint = Endpoint::new("net.tcp://shop.example:808/Shop.svc")
///     .binding(Binding::soap12().binary().net_tcp().windows())
///     .credentials(r"SHOP\al", "sesame");
/// let client = ShopClient::new(NetTcp::new(), endpoint);
/// ```
#[derive(Clone)]
pub struct NetTcp(Arc<Shared>);

/// What the clones of a transport share.
struct Shared {
    securer: Securer,
    pool: Pool<Target, Channel>,
}

impl NetTcp {
    /// The defaults. TLS is verified against the system's certificates.
    pub fn new() -> Self {
        Self::of(Securer::default())
    }

    /// With a root certificate or a client certificate of your own. It always uses rustls.
    pub fn with_tls(tls: &Tls) -> io::Result<Self> {
        Securer::new(tls).map(Self::of)
    }

    fn of(securer: Securer) -> Self {
        Self(Arc::new(Shared {
            securer,
            pool: Pool::new(LONGEST_WAIT),
        }))
    }
}

impl Default for NetTcp {
    fn default() -> Self {
        Self::new()
    }
}

impl Transport for NetTcp {
    fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
        let Shared { securer, pool } = &*self.0;
        let deadline = request.deadline();
        let target = Target::of(&request).map_err(unsent)?;
        request.leave_courier(self, |own, last| _ = Transport::send(own, last));
        if let Some(line) = request
            .needs
            .line
            .as_ref()
            .filter(|_| target.mode == Mode::Duplex)
        {
            let open = || Duplex::open(&target, securer, line, request.max_reply_size, deadline);
            let connection = line.connect(|| Ok(Box::new(open()?))).map_err(unsent)?;
            return connection.exchange(&request, deadline);
        }
        let mut channel = match pool.take(&target, Channel::is_quiet) {
            Some(channel) => channel,
            None => Channel::open(&target, securer, deadline).map_err(unsent)?,
        };
        let reply = channel.exchange(&request, deadline)?;
        if channel.takes_more_calls() {
            pool.put(target, channel);
        }
        Ok(reply)
    }
}

impl AsyncTransport for NetTcp {
    async fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
        let transport = self.clone();
        blocking::unblock(move || Transport::send(&transport, request)).await
    }
}

impl fmt::Debug for NetTcp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NetTcp").finish_non_exhaustive()
    }
}

/// The replies in all that a server has sent on one connection, in either mode, for the fuzzer.
pub fn replies_in(bytes: &[u8], limit: usize) -> Vec<HttpReply> {
    let buffered: Binding = Binding::soap12().binary();
    let mut replies: Vec<HttpReply> = Vec::new();
    for binding in [buffered, buffered.streamed()] {
        let mut decoder = Decoder::new(Encoding::of(binding), MAX_STRINGS);
        let mut unread: &[u8] = bytes;
        while let Ok(reply) = read_envelope(&mut unread, Mode::of(binding), limit)
            .and_then(|payload| decoder.message(payload, limit))
        {
            Relation::of(&reply);
            replies.push(reply);
        }
    }
    replies
}
