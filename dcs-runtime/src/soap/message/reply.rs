//! What a good reply gives.

use std::ops::Deref;

use crate::soap::{Attachment, HttpHeaders, Nothing};
use crate::{Repair, XmlElement};

/// A reply, as a client gets it and as a server gives it. It derefs to its body. `==` leaves out the HTTP headers, which differ each time.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::{Buy, ShopClient};
/// # let envelope = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><BuyResponse xmlns="urn:shop"><BuyResult>sold</BuyResult></BuyResponse></s:Body></s:Envelope>"#;
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let http = HttpReply::new(200, "text/xml", envelope);
/// let reply = client.buy(&Buy::new(2)).parse_reply(&http)?;
/// assert_eq!(reply.buy_result, reply.body.buy_result);
/// assert_eq!(reply.headers.tracking_id, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reply<B, H = Nothing> {
    /// The body.
    pub body: B,
    /// The headers that the WSDL declares.
    pub headers: H,
    /// The rest of the headers.
    pub other_headers: Vec<XmlElement>,
    /// The HTTP headers.
    pub http_headers: HttpHeaders,
    /// The MIME parts that no member includes.
    pub attachments: Vec<Attachment>,
    /// What [`ReadOptions::repair`](crate::ReadOptions::repair) has done.
    pub repairs: Vec<Repair>,
}

impl<B, H> Reply<B, H> {
    /// A reply with the headers that the WSDL declares. Without any, `body.into()` does.
    pub fn new(body: B, headers: H) -> Self {
        Self {
            body,
            headers,
            other_headers: Vec::new(),
            http_headers: HttpHeaders::default(),
            attachments: Vec::new(),
            repairs: Vec::new(),
        }
    }
}

impl<B, H: Default> From<B> for Reply<B, H> {
    fn from(body: B) -> Self {
        Self::new(body, H::default())
    }
}

impl<B, H> Deref for Reply<B, H> {
    type Target = B;

    fn deref(&self) -> &B {
        &self.body
    }
}

impl<B: PartialEq, H: PartialEq> PartialEq for Reply<B, H> {
    fn eq(&self, other: &Self) -> bool {
        self.body == other.body
            && self.headers == other.headers
            && self.other_headers == other.other_headers
            && self.attachments == other.attachments
            && self.repairs == other.repairs
    }
}
