//! A request's SOAP headers, in their order.

use crate::XmlElement;
use crate::error::Result;
use crate::soap::client::call::Exchange;
use crate::soap::message::address;
use crate::soap::message::addressing::{ANONYMOUS, header, required_header};
use crate::soap::message::envelope::Headers;

impl Exchange<'_> {
    /// All that comes before the `Body`. `typed` are the call's own typed headers.
    pub(super) fn envelope_start(&self, typed: Option<&[XmlElement]>) -> Result<Vec<u8>> {
        let mut raw = self.addressing();
        raw.extend(self.security());
        raw.extend_from_slice(&self.endpoint.soap_headers);
        #[cfg_attr(not(feature = "signed"), allow(unused_mut))]
        let mut all_typed = self.with_endpoint_headers(typed.unwrap_or_default())?;
        #[cfg(feature = "signed")]
        self.prepare_signature(&mut raw, &mut all_typed)?;
        let has_typed = typed.is_some() || !all_typed.is_empty();
        self.envelope().start(Headers {
            raw: &raw,
            typed: has_typed.then_some(&all_typed),
        })
    }

    fn addressing(&self) -> Vec<XmlElement> {
        if !self.binding.has_addressing {
            return Vec::new();
        }
        let mut headers = vec![required_header("Action", self.action(), self.binding)];
        if !self.operation.is_one_way {
            headers.push(header("MessageID").with_text(self.id.urn().to_string()));
            headers.push(header("ReplyTo").with_child(header("Address").with_text(ANONYMOUS)));
        }
        let to = self
            .endpoint
            .addressed_to
            .clone()
            .unwrap_or_else(|| address::encoded(&self.endpoint.url));
        headers.push(required_header("To", &to, self.binding));
        headers
    }
}
