//! How messages are put on the wire.

mod assertions;
mod consequences;
mod conversation;
mod guard;
mod signature;

#[cfg(feature = "server")]
pub(in crate::soap) use assertions::Unmet;
use conversation::ConversationForm;
pub(in crate::soap) use guard::Demands;
pub use guard::Guard;
pub use signature::KeyReference;
use signature::SignatureForm;

/// A service's SOAP version, encoding and security. A generated client has a constant for each
/// binding of its WSDL; make one by hand only where the WSDL says too little.
///
/// Each method adds to what the binding asks for. Only [`Self::without`] takes something away.
/// `==` leaves out what a policy asks of the transport: an `https` address, and a client certificate.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::{Buy, ShopClient};
/// let endpoint = Endpoint::new("https://shop.example/").binding(Binding::soap12().addressing());
/// let request = ShopClient::new((), endpoint).buy(&Buy::new(2)).to_request()?;
/// assert!(String::from_utf8(request.body)?.contains("Action"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, Eq)]
#[must_use]
pub struct Binding {
    pub(in crate::soap) is_soap12: bool,
    pub(in crate::soap) has_addressing: bool,
    /// That is the version of August 2004.
    pub(in crate::soap) has_addressing_2004: bool,
    pub(in crate::soap) is_binary: bool,
    pub(in crate::soap) compression: Option<Compression>,
    pub(in crate::soap) is_mtom: bool,
    pub(in crate::soap) is_net_tcp: bool,
    /// Only for net.tcp. HTTP has no such mode that a client must know of.
    pub(in crate::soap) is_streamed: bool,
    pub(in crate::soap) demands: Demands,
    /// What the user has taken away by name. No operation's or port's policy brings it back.
    pub(in crate::soap) dropped: Demands,
    pub(in crate::soap) signature: SignatureForm,
    pub(in crate::soap) conversation: ConversationForm,
    /// The policy's assertions about security that are left to the user: the binding's, and an operation's.
    unmet: [&'static [&'static str]; 2],
    /// The login that starts a secure conversation, if the policy says what that is.
    bootstrap: Option<&'static Self>,
    /// What the policies of single operations add.
    operations: &'static [(&'static str, Self)],
}

/// A `compressionFormat` of WCF's binary encoding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::soap) enum Compression {
    Gzip,
    Deflate,
}

impl Binding {
    /// SOAP 1.1 as text, which is WCF's `BasicHttpBinding`.
    pub const fn soap11() -> Self {
        Self {
            is_soap12: false,
            has_addressing: false,
            has_addressing_2004: false,
            is_binary: false,
            compression: None,
            is_mtom: false,
            is_net_tcp: false,
            is_streamed: false,
            demands: Demands::NONE,
            dropped: Demands::NONE,
            signature: SignatureForm::DEFAULT,
            conversation: ConversationForm::DEFAULT,
            unmet: [&[], &[]],
            bootstrap: None,
            operations: &[],
        }
    }

    /// SOAP 1.2 as text.
    pub const fn soap12() -> Self {
        Self {
            is_soap12: true,
            ..Self::soap11()
        }
    }

    /// Adds the headers of WS-Addressing 1.0.
    pub const fn addressing(self) -> Self {
        Self {
            has_addressing: true,
            has_addressing_2004: false,
            ..self
        }
    }

    /// Adds the headers of WS-Addressing of August 2004, in place of those of version 1.0.
    pub const fn addressing_2004(self) -> Self {
        Self {
            has_addressing: true,
            has_addressing_2004: true,
            ..self
        }
    }

    /// Uses .NET's binary XML.
    pub const fn binary(self) -> Self {
        Self {
            is_binary: true,
            ..self
        }
    }

    /// Uses binary XML, compressed as by WCF's `compressionFormat="GZip"`, which no WSDL shows. The built-in
    /// transports do that. A service takes such requests with no setting.
    pub const fn gzip(mut self) -> Self {
        self.compression = Some(Compression::Gzip);
        self.binary()
    }

    /// The same for `compressionFormat="Deflate"`.
    pub const fn deflate(mut self) -> Self {
        self.compression = Some(Compression::Deflate);
        self.binary()
    }

    /// Sends large `base64Binary` values as attachments. It needs the feature `mtom`.
    pub const fn mtom(self) -> Self {
        Self {
            is_mtom: true,
            ..self
        }
    }

    /// Goes over net.tcp, which always has addressing. It needs the feature `net-tcp`, and its
    /// transport `NetTcp`. WCF's `NetTcpBinding` is `soap12().binary().net_tcp().windows()`.
    pub const fn net_tcp(self) -> Self {
        Self {
            is_net_tcp: true,
            has_addressing: true,
            ..self
        }
    }

    /// For a net.tcp service whose `transferMode` is not `Buffered`. Each call then has a connection of its own.
    pub const fn streamed(self) -> Self {
        Self {
            is_streamed: true,
            ..self
        }
    }

    /// Secures net.tcp with TLS. Over HTTP, an `https` address does that.
    pub const fn tls(self) -> Self {
        self.asking(Demands::TLS)
    }

    /// Requires credentials, whose user name may be `DOMAIN\user` or `user@domain`, and logs in with
    /// them by NTLM. Over net.tcp, that also encrypts. It needs the feature `windows`.
    pub const fn windows(self) -> Self {
        self.asking(Demands::WINDOWS)
    }

    /// Adds a WS-Security timestamp, good for five minutes.
    pub const fn timestamp(self) -> Self {
        self.asking(Demands::TIMESTAMP)
    }

    /// Requires credentials, and sends them as a WS-Security `UsernameToken`.
    pub const fn username_token(self) -> Self {
        self.asking(Demands::USERNAME_TOKEN)
    }

    /// Requires credentials, and sends them by HTTP basic authentication.
    pub const fn http_basic(self) -> Self {
        self.asking(Demands::HTTP_BASIC)
    }

    /// Logs in by HTTP digest authentication, so that the credentials go nowhere else unless the binding says so.
    /// It needs the feature `digest`, under which a client answers such a challenge over any binding.
    pub const fn http_digest(self) -> Self {
        self.asking(Demands::HTTP_DIGEST)
    }

    /// Requires credentials, and sends them as a `UsernameToken` with a `Nonce` and `Created`.
    pub const fn nonce(self) -> Self {
        self.username_token().asking(Demands::NONCE)
    }

    /// As [`Self::nonce`], with a digest in place of the password, as ONVIF devices want it.
    pub const fn password_digest(self) -> Self {
        self.nonce().asking(Demands::DIGEST)
    }

    /// No longer asks for `guard`, even where the policy of an operation or of a port does.
    pub const fn without(mut self, guard: Guard) -> Self {
        self.demands = self.demands.less(guard.demands());
        self.dropped = self.dropped.and(guard.demands());
        self
    }

    const fn asking(mut self, demands: Demands) -> Self {
        self.demands = self.demands.and(demands);
        self.dropped = self.dropped.less(demands);
        self
    }

    #[doc(hidden)]
    pub const fn both_logins(self) -> Self {
        self.asking(Demands::PASSWORDS)
    }

    #[doc(hidden)]
    pub const fn with_privacy(self) -> Self {
        self.asking(Demands::PRIVACY)
    }

    #[doc(hidden)]
    pub const fn with_client_certificate(self) -> Self {
        self.asking(Demands::CLIENT_CERTIFICATE)
    }

    #[doc(hidden)]
    pub const fn with_unmet(self, assertions: &'static [&'static str]) -> Self {
        Self {
            unmet: [assertions, &[]],
            ..self
        }
    }

    #[doc(hidden)]
    pub const fn with_operations(self, operations: &'static [(&'static str, Self)]) -> Self {
        Self { operations, ..self }
    }
}

impl PartialEq for Binding {
    fn eq(&self, other: &Self) -> bool {
        let parts = |own: &Self| {
            let Self {
                is_soap12,
                has_addressing,
                has_addressing_2004,
                is_binary,
                compression,
                is_mtom,
                is_net_tcp,
                is_streamed,
                demands,
                dropped,
                signature,
                conversation,
                unmet,
                bootstrap,
                operations,
            } = *own;
            let wire = [
                is_soap12,
                has_addressing,
                has_addressing_2004,
                is_binary,
                is_mtom,
                is_net_tcp,
                is_streamed,
            ];
            let demands = demands.less(Demands::PRIVACY.and(Demands::CLIENT_CERTIFICATE));
            (
                wire,
                compression,
                demands,
                dropped,
                signature,
                conversation,
                unmet,
                bootstrap,
                operations,
            )
        };
        parts(self) == parts(other)
    }
}
