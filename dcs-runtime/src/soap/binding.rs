//! How messages are put on the wire.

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
    pub(super) is_soap12: bool,
    pub(super) has_addressing: bool,
    pub(super) is_binary: bool,
    pub(super) has_timestamp: bool,
    pub(super) login: Option<Login>,
}

/// How a user name and password are sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Login {
    UsernameToken,
    HttpBasic,
}

impl Binding {
    /// SOAP 1.1 as text, which is WCF's `BasicHttpBinding`.
    pub const fn soap11() -> Self {
        Self {
            is_soap12: false,
            has_addressing: false,
            is_binary: false,
            has_timestamp: false,
            login: None,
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
}
