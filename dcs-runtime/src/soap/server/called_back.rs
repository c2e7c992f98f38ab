//! A service inside a client, which takes that one's callbacks.

use tokio::runtime::Handle;

use super::body::bytes_of;
use super::dispatch::Received;
use super::endpoint::Endpoint;
use super::endpoints::Endpoints;
use super::in_process::runtime;
use super::metadata::PublicAddress;
use super::service::{NetTcp, OneWay};
use super::{Host, Incident, Service};
use crate::soap::seam::line::Secure;
use crate::soap::security::HEADER;
use crate::soap::{Binding, HttpReply};

impl Host {
    /// It has no guards, since its client has opened the connection and knows who is at its other end.
    pub(in crate::soap) fn for_callbacks(self, binding: Binding) -> Service {
        let net_tcp = NetTcp {
            address: PublicAddress::default(),
            endpoints: Endpoints(vec![Endpoint::unguarded(binding)]),
            #[cfg(feature = "net-tcp-server")]
            tls: None,
        };
        // Nobody else hears of a one-way callback that is refused.
        let host: Self = self.understands(HEADER).on_incident(Incident::print);
        host.into_service(PublicAddress::default(), Endpoints(Vec::new()), net_tcp)
    }
}

impl Service {
    /// Runs a callback to its end, on the user's runtime if there is one, and gives its answer.
    pub(in crate::soap) fn take_callback(
        &self,
        callback: HttpReply,
        secure: Secure<'_>,
        on: Option<&Handle>,
    ) -> Option<Vec<u8>> {
        let received = Received {
            secure: Some(secure),
            ..Received::of_net_tcp(self.0.net_tcp.endpoints.all().iter().collect(), callback)
        };
        let answering = async {
            bytes_of(self.0.dispatch(received, OneWay::WhenDone).await)
                .await
                .1
        };
        let answer = match on {
            Some(own) => own.block_on(answering),
            None => runtime()
                .inspect_err(|error| self.0.report(None, true, &error.to_string()))
                .ok()?
                .block_on(answering),
        };
        (!answer.is_empty()).then(|| answer.into())
    }
}
