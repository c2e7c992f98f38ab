//! What a handler is given.

use std::fmt;
use std::ops::Deref;

use crate::XmlElement;
use crate::soap::{Attachment, HttpHeaders, Nothing};

/// A request. It derefs to its body. `Debug` shows no header's value.
///
/// ```
/// # use dcs_runtime::soap::server::*;
/// # use dcs_tests::stable_2::Count;
/// // As a test of a handler might make one.
/// let mut request: Request<Count> = Count::new("horse").into();
/// request.user = Some("al".into());
/// assert_eq!(request.kind, "horse");
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Request<B, H = Nothing> {
    /// The body.
    pub body: B,
    /// The SOAP headers that the WSDL declares.
    pub headers: H,
    /// The rest of the SOAP headers, with a `Security` header only if that holds more than the service has checked.
    /// A password that it has checked is taken out.
    pub other_headers: Vec<XmlElement>,
    /// The HTTP headers.
    pub http_headers: HttpHeaders,
    /// The MIME parts that no member includes.
    pub attachments: Vec<Attachment>,
    /// Who has logged in, if the binding asks for a login: a user name, or else the subject of `certificate`.
    pub user: Option<String>,
    /// The trusted certificate whose key has signed the request, in DER, if the binding asks for a signature.
    pub certificate: Option<Vec<u8>>,
    /// What the HTTP server and its layers have added, such as the caller's address.
    pub extensions: http::Extensions,
}

impl<B, H: Default> From<B> for Request<B, H> {
    fn from(body: B) -> Self {
        Self {
            body,
            headers: H::default(),
            other_headers: Vec::new(),
            http_headers: HttpHeaders::default(),
            attachments: Vec::new(),
            user: None,
            certificate: None,
            extensions: http::Extensions::new(),
        }
    }
}

impl<B, H> Deref for Request<B, H> {
    type Target = B;

    fn deref(&self) -> &B {
        &self.body
    }
}

impl<B: fmt::Debug, H> fmt::Debug for Request<B, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Request")
            .field("body", &self.body)
            .field("http_headers", &self.http_headers)
            .field("user", &self.user)
            .finish_non_exhaustive()
    }
}
