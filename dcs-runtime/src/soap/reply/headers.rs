//! The headers of a reply that the WSDL doesn't declare.

use crate::XmlElement;
use crate::error::describe;
use crate::soap::call::Exchange;
use crate::soap::{ADDRESSING, Error, ErrorKind, SECURITY, SOAP_11, SOAP_12};

impl Exchange<'_> {
    pub(super) fn check_header(&self, header: &XmlElement) -> Result<(), Error> {
        let own = |name: &str| {
            header
                .attribute((SOAP_11, name))
                .or(header.attribute((SOAP_12, name)))
                .map(str::trim)
        };
        let is_ours = own("actor").or(own("role")).is_none_or(|role| {
            role.is_empty() || role.ends_with("/next") || role.ends_with("/ultimateReceiver")
        });
        match (header.name.namespace(), header.name.name()) {
            (ADDRESSING, "RelatesTo")
                if self.binding.has_addressing
                    && header.attribute("RelationshipType").is_none() =>
            {
                let is_reply = header
                    .text()
                    .trim()
                    .eq_ignore_ascii_case(&self.id.urn().to_string());
                if is_reply {
                    Ok(())
                } else {
                    Err(Error::new(
                        ErrorKind::Reply,
                        "the reply is to another request",
                    ))
                }
            }
            // WCF may send the action under this name where there is no addressing.
            (ADDRESSING | "http://schemas.microsoft.com/ws/2005/05/addressing/none", _) => Ok(()),
            // Over a secure transport it holds only a timestamp. A signature would need checking.
            (SECURITY, "Security")
                if header
                    .elements()
                    .all(|part| part.name.name() == "Timestamp") =>
            {
                Ok(())
            }
            _ if self.endpoint.understood_headers.contains(&header.name) => Ok(()),
            (namespace, name) if is_ours && matches!(own("mustUnderstand"), Some("1" | "true")) => {
                let message = format!(
                    "the reply's header {} must be understood, and the WSDL doesn't declare it; \
                     `Endpoint::understands` says that you deal with it",
                    describe(namespace, name)
                );
                Err(Error::new(ErrorKind::MustUnderstand, message))
            }
            _ => Ok(()),
        }
    }
}
