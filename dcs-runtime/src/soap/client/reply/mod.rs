//! Tells a good reply from each kind of bad one.

mod fault;
mod headers;
mod status;
#[cfg(feature = "signed")]
mod untrusted;

use super::call::Exchange;
use super::{Error, ErrorKind};
use crate::Contract;
use crate::contract::Codec;
use crate::contract::record::Record;
use crate::soap::message::content::Content;
use crate::soap::message::envelope::{self, Expected, Room, Untyped};
use crate::soap::message::secrets::mask_repairs;
use crate::soap::{HttpReply, Reply};

/// Reads a reply whose body has the codec `O`.
pub(super) fn read<O: Codec, H: Record, F: Contract>(
    exchange: &Exchange<'_>,
    http: &HttpReply,
) -> Result<Reply<O::Value, H>, Error<F>> {
    let mut body = O::blank();
    let mut headers = H::blank();
    let expected = Expected {
        form: exchange.operation.reply_form(),
        body_shape: O::SHAPE,
        read_body: &mut |reader| O::read(&mut body, reader),
        headers: H::SHAPE,
        read_header: &mut |reader, index| headers.read_member(reader, index),
    };
    match exchange.judge(http, expected) {
        Ok(Untyped {
            other_headers,
            attachments,
            repairs,
            ..
        }) => Ok(Reply {
            body,
            headers,
            other_headers,
            http_headers: http.headers.clone(),
            attachments,
            repairs,
        }),
        Err(error) => {
            let typed =
                error.with_declared(|fault| fault.declared_detail(&exchange.endpoint.read_options));
            Err(typed.in_reply(http, &exchange.endpoint))
        }
    }
}

impl Exchange<'_> {
    pub(super) fn judge(&self, http: &HttpReply, expected: Expected<'_>) -> Result<Untyped, Error> {
        #[cfg(feature = "cookies")]
        if let Some(jar) = &self.endpoint.cookies {
            jar.keep(&self.endpoint.url, &http.headers);
        }
        self.check_size(http)?;
        self.show(Some(http.status), &http.body, || http.content());
        let content = http.content();
        #[cfg(feature = "signed")]
        match content
            .as_ref()
            .map(|content| (content, self.verify(content)))
        {
            Ok((content, Err(flaw))) => {
                return self
                    .untrusted(http, content, &flaw)
                    .map(|()| Untyped::within(Room::UNLIMITED));
            }
            Ok((_, Ok(Some(verified)))) => {
                return self
                    .read(http, Ok(verified), expected)
                    .map_err(Error::verified);
            }
            _ => {}
        }
        self.read(http, content, expected)
    }

    /// Reads the document of a reply, which may be a fault.
    fn read(
        &self,
        http: &HttpReply,
        content: Result<Content<'_>, crate::Error>,
        expected: Expected<'_>,
    ) -> Result<Untyped, Error> {
        let is_success = (200..300).contains(&http.status);
        let mut untyped = Untyped::within(Room::UNLIMITED);
        let read = match content {
            Ok(content) => {
                let options = &self.endpoint.read_options;
                let read =
                    is_success.then(|| envelope::read(&content, options, expected, &mut untyped));
                if !matches!(read, Some(Ok(()))) {
                    // The search reads them again, with a budget of its own.
                    untyped.other_headers = Vec::new();
                    self.find_fault(&content).map_or(Ok(()), Err)?;
                }
                untyped.attachments = content.into_attachments();
                read
            }
            Err(error) => is_success.then_some(Err(error)),
        };
        match read {
            None => return Err(status::refusal(http)),
            // WS-I's R2750: what comes back from a one-way call is not to be judged.
            Some(_) if self.operation.is_one_way => {}
            Some(Ok(())) => untyped
                .other_headers
                .iter()
                .try_for_each(|header| self.check_header(header))?,
            Some(Err(error)) => {
                return Err(unreadable(
                    http,
                    untyped.has_envelope,
                    self.endpoint.redact_error(error),
                ));
            }
        }
        self.endpoint
            .read_options
            .report(&mask_repairs(&untyped.repairs));
        Ok(untyped)
    }

    fn check_size(&self, http: &HttpReply) -> Result<(), Error> {
        let (limit, setting) = std::cmp::min(
            (self.endpoint.max_reply_size, "Endpoint::max_reply_size"),
            (
                self.endpoint.read_options.max_input_size,
                "ReadOptions::max_input_size",
            ),
        );
        if http.body.len() > limit {
            let message =
                format!("the reply is past the limit of {limit} bytes; `{setting}` raises it");
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        Ok(())
    }
}

/// The error for a reply that has a good status, and is no fault.
fn unreadable(http: &HttpReply, has_envelope: bool, error: crate::Error) -> Error {
    if has_envelope {
        return Error::new(
            ErrorKind::Reply,
            format!("the reply doesn't fit the contract: {error}"),
        )
        .caused_by(error);
    }
    if http.body.trim_ascii().is_empty() {
        return Error::new(ErrorKind::Empty, "the reply is empty");
    }
    if http.content_type.to_ascii_lowercase().contains("html") && !error.is_repairable() {
        return Error::new(
            ErrorKind::NotSoap,
            "the reply is a web page, not SOAP; check the endpoint's address",
        );
    }
    Error::new(
        ErrorKind::NotSoap,
        format!("the reply is not SOAP: {error}"),
    )
}
