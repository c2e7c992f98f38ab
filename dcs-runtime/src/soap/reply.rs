//! Tells a good reply from each kind of bad one.

use super::call::{BodyCodec, Exchange, Operation};
use super::envelope::{self, Outcome};
use super::{ADDRESSING, Error, ErrorKind, HttpReply, Reply, SECURITY, SOAP_11, SOAP_12};
use crate::contract::record::Record;
use crate::error::describe;
use crate::{Contract, ReadOptions, XmlElement};

/// The literal XML that a reply is read from.
struct Source<'a> {
    received: &'a HttpReply,
    /// What SOAP encoding has made of it.
    translated: Option<Result<HttpReply, crate::Error>>,
    options: ReadOptions,
}

impl<'a> Source<'a> {
    fn new(operation: &Operation, received: &'a HttpReply, options: &ReadOptions) -> Self {
        let translated = operation
            .encoding
            .and_then(|encoding| encoding.literal_reply(received, options));
        let max_input_size = if matches!(translated, Some(Ok(_))) {
            usize::MAX
        } else {
            options.max_input_size
        };
        Self {
            received,
            translated,
            options: options.clone().max_input_size(max_input_size),
        }
    }

    /// One that can't be translated is still read, since it may be a fault.
    fn reply(&self) -> &HttpReply {
        match &self.translated {
            Some(Ok(translated)) => translated,
            _ => self.received,
        }
    }

    /// What reading gave, with an error that is about what was received.
    fn explain<T>(self, read: Result<T, crate::Error>) -> Result<T, crate::Error> {
        match self.translated {
            None => read,
            Some(Ok(_)) => read.map_err(crate::Error::without_position),
            Some(Err(error)) => Err(error.without_position()),
        }
    }
}

impl Exchange<'_> {
    pub(super) fn reply<B, H: Record, F: Contract>(
        &self,
        http: &HttpReply,
        codec: &BodyCodec<B>,
    ) -> Result<Reply<B, H>, Error<F>> {
        self.judge(http, codec)
            .map_err(|error| error.in_reply(http, self.endpoint))
    }

    fn judge<B, H: Record, F: Contract>(
        &self,
        http: &HttpReply,
        codec: &BodyCodec<B>,
    ) -> Result<Reply<B, H>, Error<F>> {
        let limit = self.endpoint.max_reply_size;
        let options = &self.endpoint.read_options;
        if http.body.len() > limit {
            let message = format!(
                "the reply is past the limit of {limit} bytes; `Endpoint::max_reply_size` raises it"
            );
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let mut reply = Reply {
            body: (codec.blank)(),
            headers: H::blank(),
            other_headers: Vec::new(),
        };
        let mut outcome = Outcome::NoEnvelope;
        let source = Source::new(self.operation, http, options);
        let body = (self.operation.reply.as_ref(), codec);
        let read = envelope::read(
            source.reply(),
            &source.options,
            body,
            &mut reply,
            &mut outcome,
        );
        match outcome {
            Outcome::Fault(fault) => {
                let declared = envelope::declared_detail(source.reply(), &source.options);
                Err(Error::from_fault(*fault, source.explain(declared)))
            }
            _ if (200..300).contains(&http.status)
                && http.body.trim_ascii().is_empty()
                && self.operation.is_one_way =>
            {
                Ok(reply)
            }
            outcome => self.verdict(http, outcome, source.explain(read).map(|()| reply)),
        }
    }

    /// The result of a reply that is no fault.
    fn verdict<B, H, F>(
        &self,
        http: &HttpReply,
        outcome: Outcome,
        read: Result<Reply<B, H>, crate::Error>,
    ) -> Result<Reply<B, H>, Error<F>> {
        match (outcome, read) {
            _ if !(200..300).contains(&http.status) => Err(bad_status(http.status)),
            _ if http.body.trim_ascii().is_empty() => {
                Err(Error::new(ErrorKind::Empty, "the reply is empty"))
            }
            (Outcome::NoEnvelope, Err(error)) => {
                let message = match http.content_type.to_ascii_lowercase() {
                    html if html.contains("html") => {
                        "the reply is a web page, not SOAP; check the endpoint's address".into()
                    }
                    parts if parts.starts_with("multipart/") => {
                        "the reply is MTOM, which is not supported".into()
                    }
                    _ => format!("the reply is not SOAP: {error}"),
                };
                Err(Error::new(ErrorKind::NotSoap, message))
            }
            (_, Err(error)) => Err(Error::new(
                ErrorKind::Reply,
                format!("the reply doesn't fit the contract: {error}"),
            )
            .caused_by(error)),
            (_, Ok(reply)) => reply
                .other_headers
                .iter()
                .try_for_each(|header| self.check_header(header))
                .map(|()| reply),
        }
    }

    fn check_header<F>(&self, header: &XmlElement) -> Result<(), Error<F>> {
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
            (namespace, name) if is_ours && matches!(own("mustUnderstand"), Some("1" | "true")) => {
                let message = format!(
                    "the reply's header {} must be understood, and the WSDL doesn't declare it",
                    describe(namespace, name)
                );
                Err(Error::new(ErrorKind::MustUnderstand, message))
            }
            _ => Ok(()),
        }
    }
}

fn bad_status<F>(status: u16) -> Error<F> {
    let (kind, message) = match status {
        401 | 403 => (
            ErrorKind::Unauthorized,
            "the server refused access; check the credentials",
        ),
        404 => (ErrorKind::NotFound, "there is no service at this address"),
        415 => (
            ErrorKind::UnsupportedMediaType,
            "the endpoint has another SOAP version or encoding; `Endpoint::binding` picks it",
        ),
        300..=399 => (
            ErrorKind::Status,
            "the server redirects, which is not followed; give the new address",
        ),
        _ => (
            ErrorKind::Status,
            "the server answered with an error that is no SOAP fault",
        ),
    };
    Error::new(kind, message)
}
