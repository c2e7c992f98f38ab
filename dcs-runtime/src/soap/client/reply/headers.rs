//! The headers of a reply that the WSDL doesn't declare.

use crate::XmlElement;
use crate::error::describe;
use crate::soap::client::call::Exchange;
use crate::soap::message::addressing::{ADDRESSING, NO_ADDRESSING, answers};
use crate::soap::message::binding::Demands;
use crate::soap::message::envelope::must_be_understood;
use crate::soap::security::SECURITY;
use crate::soap::{Error, ErrorKind};

impl Exchange<'_> {
    pub(super) fn check_header(&self, header: &XmlElement) -> Result<(), Error> {
        let addressing: &str = self.binding.addressing_namespace();
        match (header.name.namespace(), header.name.name()) {
            (namespace, "RelatesTo")
                if namespace == addressing
                    && self.binding.has_addressing
                    && answers(header, self.id) == Some(false)
                    && !(self.binding.has_addressing_2004 && self.gives_header("MessageID")) =>
            {
                Err(Error::new(
                    ErrorKind::Reply,
                    "the reply is to another request",
                ))
            }
            (namespace, _) if [addressing, ADDRESSING, NO_ADDRESSING].contains(&namespace) => {
                Ok(())
            }
            // Over a secure transport it holds only a timestamp. A signature that is due has been checked.
            (SECURITY, "Security")
                if self
                    .binding
                    .within_conversation()
                    .asks_for(Demands::SIGNATURE)
                    || header
                        .elements()
                        .all(|part| part.name.name() == "Timestamp") =>
            {
                Ok(())
            }
            _ if self.endpoint.understood_headers.contains(&header.name) => Ok(()),
            (namespace, name) if must_be_understood(header) => {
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
