//! What follows from a binding, for a client and for a service.

use std::borrow::Cow;

use super::{Binding, Demands};
use crate::soap::message::{BINARY_TYPE, SOAP_11, SOAP_12};

impl Binding {
    /// Whether it asks for any of `demands`.
    pub(in crate::soap) fn asks_for(self, demands: Demands) -> bool {
        self.demands.has_any(demands)
    }

    /// A feature of this crate that it needs, and that is off.
    pub(in crate::soap) fn missing_feature(self) -> Option<&'static str> {
        let needs = [
            (self.is_mtom, "mtom", cfg!(feature = "mtom")),
            (
                self.asks_for(Demands::SIGNATURE),
                "signed",
                cfg!(feature = "signed"),
            ),
            (
                self.asks_for(Demands::CONVERSATION),
                "conversation",
                cfg!(feature = "conversation"),
            ),
            (self.is_net_tcp, "net-tcp", cfg!(feature = "net-tcp")),
            (
                self.asks_for(Demands::WINDOWS),
                "windows",
                cfg!(feature = "windows"),
            ),
        ];
        let missing = needs
            .into_iter()
            .find(|(is_needed, _, is_on)| *is_needed && !is_on);
        missing.map(|(_, name, _)| name)
    }

    /// Whether its messages are XOP packages. Binary XML holds bytes as they are.
    pub(in crate::soap) fn uses_xop(self) -> bool {
        cfg!(feature = "mtom") && self.is_mtom && !self.is_binary
    }

    /// The namespace of its envelopes.
    pub(in crate::soap) fn soap(self) -> &'static str {
        if self.is_soap12 { SOAP_12 } else { SOAP_11 }
    }

    /// The type of its messages, without parameters.
    pub(in crate::soap) fn media_type(self) -> &'static str {
        match (self.is_binary, self.is_soap12) {
            (true, _) => BINARY_TYPE,
            (false, true) => "application/soap+xml",
            (false, false) => "text/xml",
        }
    }

    pub(in crate::soap) fn content_type(self, charset: &str) -> Cow<'static, str> {
        match (self.is_binary, self.is_soap12, charset) {
            (true, ..) => BINARY_TYPE.into(),
            (false, false, "utf-8") => "text/xml; charset=utf-8".into(),
            _ => [self.media_type(), "; charset=", charset].concat().into(),
        }
    }

    /// The names of the operations that have a policy of their own.
    #[cfg(any(feature = "server", feature = "signed"))]
    pub(in crate::soap) fn special_operations(self) -> impl Iterator<Item = &'static str> {
        self.operations.iter().map(|(name, _)| *name)
    }

    /// Its kind of messages, with no guard. It is an error if callbacks can't go over it.
    #[cfg(any(feature = "callbacks", feature = "net-tcp-server"))]
    pub(in crate::soap) fn for_callbacks(self) -> Result<Self, &'static str> {
        if !self.is_net_tcp || self.is_streamed {
            return Err("callbacks need a binding of net.tcp that is not streamed");
        }
        if self.asks_for(Demands::SIGNED_REQUESTS) {
            return Err("callbacks can't be signed");
        }
        Ok(Self {
            is_soap12: self.is_soap12,
            has_addressing_2004: self.has_addressing_2004,
            is_binary: self.is_binary,
            ..Self::soap11().net_tcp()
        })
    }

    /// With what the policy of the operation `name` adds.
    pub(in crate::soap) fn for_operation(self, name: &str) -> Self {
        let Some((_, added)) = self.operations.iter().find(|(own, _)| *own == name) else {
            return self;
        };
        Self {
            has_addressing: self.has_addressing || added.has_addressing,
            has_addressing_2004: if self.has_addressing {
                self.has_addressing_2004
            } else {
                added.has_addressing_2004
            },
            is_binary: self.is_binary || added.is_binary,
            is_mtom: self.is_mtom || added.is_mtom,
            unmet: [self.unmet[0], added.unmet[0]],
            ..self.with_guards_of(*added)
        }
    }

    /// Also asking for all that `other` does, unless the user has dropped it. Unmet assertions are not taken over.
    pub(in crate::soap) fn with_guards_of(self, other: Self) -> Self {
        Self {
            demands: self.demands.and(other.demands.less(self.dropped)),
            signature: self.signature.and(other.signature),
            conversation: if self.asks_for(Demands::CONVERSATION) {
                self.conversation
            } else {
                other.conversation
            },
            bootstrap: self.bootstrap.or(other.bootstrap),
            ..self
        }
    }
}
