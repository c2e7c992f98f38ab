//! How messages are put on the wire.

mod consequences;

/// A service's SOAP version, encoding and security. A generated client has a constant for each
/// binding of its WSDL; make one by hand only where the WSDL says too little.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::{Buy, ShopClient};
/// let endpoint = Endpoint::new("https://shop.example/").binding(Binding::soap12().addressing());
/// let request = ShopClient::new((), endpoint).buy(&Buy::default()).to_request()?;
/// assert!(String::from_utf8(request.body)?.contains("Action"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Binding {
    pub(in crate::soap) is_soap12: bool,
    pub(in crate::soap) has_addressing: bool,
    pub(in crate::soap) is_binary: bool,
    pub(in crate::soap) is_mtom: bool,
    pub(in crate::soap) is_net_tcp: bool,
    /// Only for net.tcp. HTTP has no such mode that a client must know of.
    pub(in crate::soap) is_streamed: bool,
    /// Only for net.tcp, whose addresses don't say so.
    pub(in crate::soap) has_tls: bool,
    pub(in crate::soap) has_windows_login: bool,
    pub(in crate::soap) signature: Option<Signature>,
    pub(in crate::soap) has_sha1: bool,
    /// The signature also covers the certificate that comes with it.
    pub(in crate::soap) signs_certificate: bool,
    /// The headers that the policy wants signed, in a request and in a reply.
    pub(in crate::soap) signed_headers: Option<[HeaderNames; 2]>,
    pub(in crate::soap) has_timestamp: bool,
    pub(in crate::soap) login: Option<Login>,
    pub(in crate::soap) token: TokenForm,
    /// The policy's assertions about security that are left to the caller: the binding's, and an operation's.
    pub(in crate::soap) unmet: [&'static [&'static str]; 2],
    /// What the policies of single operations add.
    operations: &'static [(&'static str, Self)],
}

/// Each with its namespace. The name "" stands for all headers in that.
pub(in crate::soap) type HeaderNames = &'static [(&'static str, &'static str)];

/// What a signature protects.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::soap) enum Signature {
    /// Requests and replies.
    Message,
    /// Nothing but who calls. TLS protects the messages.
    Timestamp,
}

/// How a user name and password are sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::soap) enum Login {
    UsernameToken,
    HttpBasic,
    Both,
}

/// What a `UsernameToken` has beside the name. Each form also meets a policy that asks for an earlier one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::soap) enum TokenForm {
    Plain,
    Nonce,
    Digest,
}

impl Binding {
    /// SOAP 1.1 as text, which is WCF's `BasicHttpBinding`.
    pub const fn soap11() -> Self {
        Self {
            is_soap12: false,
            has_addressing: false,
            is_binary: false,
            is_mtom: false,
            is_net_tcp: false,
            is_streamed: false,
            has_tls: false,
            has_windows_login: false,
            signature: None,
            has_sha1: false,
            signs_certificate: false,
            signed_headers: None,
            has_timestamp: false,
            login: None,
            token: TokenForm::Plain,
            unmet: [&[], &[]],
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
            ..self.addressing()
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
        Self {
            has_tls: true,
            ..self
        }
    }

    /// Requires credentials, whose user name may be `DOMAIN\user` or `user@domain`, and logs in with
    /// them by NTLM. Over net.tcp, that also encrypts. It needs the feature `windows`.
    pub const fn windows(self) -> Self {
        Self {
            has_windows_login: true,
            ..self
        }
    }

    /// Signs each request's body, timestamp and addressing headers, and refuses a reply that is not
    /// signed. It needs the feature `signed`, and `Endpoint::signing`.
    pub const fn signed(self) -> Self {
        Self {
            signature: Some(Signature::Message),
            ..self
        }
    }

    /// Signs only a timestamp and the header `To`, as a login, and leaves the rest to TLS. This is
    /// WCF's `TransportWithMessageCredential` with a certificate.
    pub const fn signed_timestamp(self) -> Self {
        Self {
            signature: Some(Signature::Timestamp),
            ..self.timestamp()
        }
    }

    /// Signs with SHA-1 in place of SHA-256, and takes replies that are signed so.
    pub const fn sha1(self) -> Self {
        Self {
            has_sha1: true,
            ..self
        }
    }

    #[doc(hidden)]
    pub const fn with_signed_certificate(self) -> Self {
        Self {
            signs_certificate: true,
            ..self
        }
    }

    #[doc(hidden)]
    pub const fn with_signed_headers(self, request: HeaderNames, reply: HeaderNames) -> Self {
        Self {
            signed_headers: Some([request, reply]),
            ..self
        }
    }

    /// Adds a WS-Security timestamp, good for five minutes.
    pub const fn timestamp(self) -> Self {
        Self {
            has_timestamp: true,
            ..self
        }
    }

    /// Requires credentials, and sends them as a WS-Security `UsernameToken`.
    pub const fn username_token(self) -> Self {
        Self {
            login: Some(Login::UsernameToken),
            ..self
        }
    }

    /// Requires credentials, and sends them by HTTP basic authentication.
    pub const fn http_basic(self) -> Self {
        Self {
            login: Some(Login::HttpBasic),
            ..self
        }
    }

    /// Requires credentials, and sends them as a `UsernameToken` with a `Nonce` and `Created`.
    pub const fn nonce(self) -> Self {
        self.with_token(TokenForm::Nonce)
    }

    /// As [`Self::nonce`], with a digest in place of the password, as ONVIF devices want it.
    pub const fn password_digest(self) -> Self {
        self.with_token(TokenForm::Digest)
    }

    const fn with_token(self, token: TokenForm) -> Self {
        let has_basic = matches!(self.login, Some(Login::HttpBasic | Login::Both));
        let token = if matches!(self.token, TokenForm::Digest) {
            self.token
        } else {
            token
        };
        Self {
            login: Some(if has_basic {
                Login::Both
            } else {
                Login::UsernameToken
            }),
            token,
            ..self
        }
    }

    #[doc(hidden)]
    pub const fn both_logins(self) -> Self {
        Self {
            login: Some(Login::Both),
            ..self
        }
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
