//! Writes what goes back: a reply, a fault, or only a status.

use http::{HeaderName, HeaderValue, StatusCode};

use super::Response;
use super::reference_parameters::ReferenceParameters;
use super::refusal::{Refusal, internal_fault};
use super::routes::{AnyOutcome, Route, Writable};
use super::running::{run_past_panics, with_causes};
use super::service::{Server, response};
use crate::XmlElement;
use crate::error::Result;
use crate::soap::handler::failure::Cause;
use crate::soap::message::addressing::{self, ADDRESSING, ADDRESSING_2004};
use crate::soap::message::binding::Demands;
use crate::soap::message::envelope::{Envelope, Headers};
use crate::soap::message::fault::DISPATCHER;
use crate::soap::message::http_headers::check_header;
use crate::soap::message::mime::Package;
use crate::soap::message::operation::Form;
use crate::soap::message::secrets::{mask_error, mask_secret_elements};
use crate::soap::seam::line::Secure;
use crate::soap::security::header::{Own, body_id};
use crate::soap::security::{SECURITY, timestamp};
use crate::soap::{Binding, Fault, HttpHeaders, Reply};

/// These describe the bytes of one message on one connection. A reply that is passed on has another's.
const FRAMING_HEADERS: [&str; 6] = [
    "Connection",
    "Content-Encoding",
    "Content-Length",
    "Content-Type",
    "Keep-Alive",
    "Transfer-Encoding",
];

/// What is known of a request, as far as its answer depends on it.
pub(super) struct Exchange<'s> {
    server: &'s Server,
    pub(super) binding: Binding,
    pub(super) message_id: Option<String>,
    /// Only over net.tcp.
    pub(super) reply_to: Option<String>,
    /// Only for a callback.
    pub(super) secure: Option<Secure<'s>>,
    /// None until the request has been admitted, so that a refusal stays short.
    pub(super) parameters: ReferenceParameters,
    pub(super) operation: Option<&'static str>,
    /// The request has met the binding's security, so the answer must too.
    pub(super) is_secured: bool,
    /// The value of the request's signature, once that has been verified.
    pub(super) signature: Option<Vec<u8>>,
}

impl<'s> Exchange<'s> {
    pub(super) fn new(server: &'s Server, binding: Binding) -> Self {
        Self {
            server,
            binding,
            message_id: None,
            reply_to: None,
            secure: None,
            parameters: ReferenceParameters::default(),
            operation: None,
            is_secured: false,
            signature: None,
        }
    }

    /// The answer to a one-way request.
    pub(super) fn accept(&self) -> Response {
        let mut response = Response::default();
        *response.status_mut() = StatusCode::from_u16(self.server.settings.one_way_status)
            .unwrap_or(StatusCode::ACCEPTED);
        response
    }

    pub(super) fn refuse(&self, refusal: Refusal) -> Response {
        match refusal {
            Refusal::Http(refusal) if self.binding.is_net_tcp => {
                self.refuse(Refusal::in_place_of_status(refusal))
            }
            Refusal::Http(refusal) => {
                self.server.report(self.operation, false, &refusal.text);
                refusal.into_response()
            }
            Refusal::Soap(refusal) => {
                self.server.report(self.operation, false, &refusal.incident);
                self.plain_fault(refusal.status, &refusal.fault)
            }
            Refusal::Internal(text) => self.fail(&text),
        }
    }

    pub(super) fn answer(&self, route: &Route, outcome: AnyOutcome) -> Response {
        let written = match outcome.map_err(|failure| *failure.0) {
            Ok(reply) => run_past_panics(|| self.reply(route, &reply)),
            Err(Cause::Fault(fault, Some(detail))) => {
                run_past_panics(|| self.declared_fault(route, &fault, &detail))
            }
            Err(Cause::Fault(fault, None)) => {
                Ok(self.fault(StatusCode::INTERNAL_SERVER_ERROR, &fault))
            }
            Err(Cause::Error(error)) => Err(with_causes(&*error)),
        };
        match written {
            Ok(Ok(response)) => response,
            Ok(Err(error)) => self.fail(&format!(
                "the answer can't be written: {}",
                mask_error(error)
            )),
            Err(text) => self.fail(&text),
        }
    }

    /// A reply that no handler gives.
    #[cfg(feature = "conversation")]
    pub(super) fn answer_raw(&self, action: &str, body: &XmlElement) -> Response {
        let written = self.raw_headers(action, [&[], &[]]).and_then(|raw| {
            let envelope = self.envelope(Form::default());
            let headers = Headers {
                raw: &raw,
                typed: None,
            };
            envelope.whole(
                headers,
                &|writer| writer.raw_element(body),
                &mut Package::default(),
            )
        });
        match written {
            Ok(written) => self.response(StatusCode::OK, written, Package::default()),
            Err(error) => self.fail(&format!(
                "the answer can't be written: {}",
                mask_error(error)
            )),
        }
    }

    /// The answer when the application's own code has failed.
    fn fail(&self, text: &str) -> Response {
        self.server.report(self.operation, true, text);
        let details = self
            .server
            .settings
            .shows_errors
            .then(|| mask_secret_elements(text));
        self.plain_fault(
            StatusCode::INTERNAL_SERVER_ERROR,
            &internal_fault(details.as_deref()),
        )
    }

    /// If not even this can be written, as under faulty options, it goes as text.
    fn plain_fault(&self, status: StatusCode, fault: &Fault) -> Response {
        self.fault(status, fault).unwrap_or_else(|_| {
            response(
                status,
                "text/plain; charset=utf-8",
                fault.reason.clone().into_bytes(),
            )
        })
    }

    /// A stranger gets nothing signed.
    fn signs(&self) -> bool {
        self.is_secured
            && self.signature.is_some()
            && self.binding.asks_for(Demands::SIGNED_REPLIES)
    }

    /// The whole message, from its `Body` and what follows that.
    fn with_headers(
        &self,
        envelope: &Envelope<'_>,
        headers: Headers<'_>,
        mut end: Vec<u8>,
    ) -> Result<Vec<u8>> {
        #[cfg(feature = "signed")]
        if let Some(request) = self.signature.as_ref().filter(|_| self.signs()) {
            return self
                .server
                .sign(envelope, headers, &mut end, request)
                .map(|()| end);
        }
        if let Some(secure) = self.secure {
            return secure(envelope, headers, &mut end).map(|()| end);
        }
        end.splice(..0, envelope.start(headers)?);
        Ok(end)
    }

    fn envelope(&self, form: Form) -> Envelope<'s> {
        Envelope {
            binding: self.binding,
            form,
            options: &self.server.settings.write_options,
            declares_xsi: form.encoded.is_some(),
            body_id: body_id(self.signs()),
        }
    }

    fn reply(&self, route: &Route, reply: &Reply<Writable, Writable>) -> Result<Response> {
        let envelope = self.envelope(route.operation.reply_form());
        let typed = match route.reply_headers.members.first() {
            None => Vec::new(),
            first => envelope.header_elements(&reply.headers, first)?,
        };
        let headers = Headers {
            raw: &self.raw_headers(
                route.actions.reply,
                [self.parameters.of_reply(), &reply.other_headers],
            )?,
            typed: (!typed.is_empty()).then_some(&typed),
        };
        let mut package = Package::default();
        let written = if !self.signs() && self.secure.is_none() {
            envelope.whole(headers, &reply.body, &mut package)?
        } else if reply.attachments.is_empty() {
            self.with_headers(&envelope, headers, envelope.end(&reply.body, &mut package)?)?
        } else {
            return Err(crate::Error::unwritable("attachments can't be signed"));
        };
        reply
            .attachments
            .iter()
            .try_for_each(|own| package.attach(own))?;
        if self.binding.is_net_tcp && !package.is_empty() {
            return Err(crate::Error::unwritable("net.tcp carries no attachment"));
        }
        let mut response = self.response(StatusCode::OK, written, package);
        add_http_headers(&mut response, &reply.http_headers)?;
        Ok(response)
    }

    fn fault(&self, status: StatusCode, fault: &Fault) -> Result<Response> {
        let action = match fault.subcodes.first().unwrap_or(&fault.code).namespace() {
            namespace @ (ADDRESSING | DISPATCHER) => format!("{namespace}/fault"),
            _ if self.binding.has_addressing_2004 => format!("{ADDRESSING_2004}/fault"),
            _ => format!("{ADDRESSING}/soap/fault"),
        };
        let headers = Headers {
            raw: &self.raw_headers(&action, [self.parameters.of_fault(), &fault.headers])?,
            typed: None,
        };
        let envelope = self.envelope(Form::default());
        let written = self.with_headers(
            &envelope,
            headers,
            envelope.end_with_fault(fault, None, self.server.settings.has_wcf_codes)?,
        )?;
        Ok(self.response(status, written, Package::default()))
    }

    fn declared_fault(&self, route: &Route, fault: &Fault, detail: &Writable) -> Result<Response> {
        let envelope = self.envelope(route.operation.reply_form());
        // A WCF client picks the type of the detail by the action.
        let mut action = "";
        if self.binding.has_addressing {
            let elements = envelope.header_elements(detail, None)?;
            let name = elements
                .first()
                .map(|own| (own.name.namespace(), own.name.name()));
            let declared = route
                .actions
                .faults
                .iter()
                .find(|(own, _)| Some(*own) == name);
            action = declared.map_or("", |(_, action)| action);
        }
        let headers = Headers {
            raw: &self.raw_headers(action, [self.parameters.of_fault(), &fault.headers])?,
            typed: None,
        };
        let written = self.with_headers(
            &envelope,
            headers,
            envelope.end_with_fault(fault, Some(detail), self.server.settings.has_wcf_codes)?,
        )?;
        Ok(self.response(
            StatusCode::INTERNAL_SERVER_ERROR,
            written,
            Package::default(),
        ))
    }

    /// The headers that the binding asks for, and then the caller's and the handler's `others` that don't clash with them.
    fn raw_headers(&self, action: &str, others: [&[XmlElement]; 2]) -> Result<Vec<XmlElement>> {
        let binding = self.binding;
        let mut headers: Vec<XmlElement> = Vec::new();
        if binding.has_addressing {
            headers.push(addressing::required_header("Action", action, binding));
            headers.extend(
                self.message_id
                    .iter()
                    .map(|id| addressing::header("RelatesTo", binding).with_text(id)),
            );
            if binding.has_addressing_2004 || binding.is_net_tcp {
                headers.push(addressing::required_header(
                    "To",
                    self.reply_to.as_deref().unwrap_or(binding.anonymous()),
                    binding,
                ));
            }
        }
        let security = Own {
            binding,
            has_timestamp: binding.asks_for(Demands::TIMESTAMP) && self.is_secured,
            now: timestamp::now(),
            login: None,
            is_signed: self.signs(),
        };
        if security.is_due() {
            headers.push(security.header(Vec::new())?);
        }
        let clashes = |other: &XmlElement| match (other.name.namespace(), other.name.name()) {
            (namespace, "Action" | "RelatesTo" | "To") => {
                namespace == binding.addressing_namespace()
            }
            (SECURITY, "Security") => security.is_due(),
            _ => false,
        };
        headers.extend(
            others
                .into_iter()
                .flatten()
                .filter(|other| !clashes(other))
                .cloned(),
        );
        Ok(headers)
    }

    fn response(&self, status: StatusCode, envelope: Vec<u8>, package: Package) -> Response {
        let charset = self.server.settings.write_options.charset();
        if package.is_needed(self.binding) {
            let (content_type, body) = package.around(&envelope, self.binding, charset);
            return response(status, content_type, body);
        }
        response(status, self.binding.content_type(charset), envelope)
    }
}

fn add_http_headers(response: &mut Response, headers: &HttpHeaders) -> Result {
    let is_framing = |name: &str| {
        FRAMING_HEADERS
            .iter()
            .any(|own| own.eq_ignore_ascii_case(name))
    };
    for (name, value) in headers.iter().filter(|(name, _)| !is_framing(name)) {
        check_header(name, value)?;
        if let (Ok(name), Ok(value)) = (HeaderName::try_from(name), HeaderValue::try_from(value)) {
            response.headers_mut().append(name, value);
        }
    }
    Ok(())
}
