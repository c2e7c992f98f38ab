//! A request's SOAP headers, in their order.

use super::Body;
use crate::XmlElement;
use crate::error::Result;
use crate::soap::Binding;
use crate::soap::client::call::Exchange;
use crate::soap::message::address;
use crate::soap::message::addressing::{header, required_header};
use crate::soap::message::binding::Demands;
use crate::soap::message::envelope::{Envelope, Headers};
use crate::soap::message::mime::Package;
use crate::soap::seam::Caller;
use crate::soap::security::header::{Own, identity, is_security};
#[cfg(feature = "_signatures")]
use crate::soap::security::signature::{
    Direction,
    sign::{Key, Signer},
};
use crate::soap::security::{Name, name_of};

impl Exchange<'_> {
    /// Puts all that comes before the `Body` in front of it, and says who is calling. `typed` are the call's own typed headers.
    pub(super) fn add_headers(
        &self,
        typed: Option<&[XmlElement]>,
        body: &mut Body,
    ) -> Result<Caller> {
        let mut others = self.endpoint.soap_headers.clone();
        let mut all_typed = self.with_endpoint_headers(typed.unwrap_or_default())?;
        let has_typed = typed.is_some() || !all_typed.is_empty();
        let given = || {
            others
                .iter()
                .chain(&all_typed)
                .filter(|own| is_security(own))
        };
        let caller = self.caller(given());

        let mut raw = self.addressing();
        let security = self.security();
        if security.is_due() || given().count() > 1 {
            let lists = [&mut others, &mut all_typed].into_iter();
            let given = lists.flat_map(|list| list.extract_if(.., |own| is_security(own)));
            raw.push(security.header(given.collect())?);
        }
        raw.append(&mut others);
        let headers = Headers {
            raw: &raw,
            typed: has_typed.then_some(&all_typed),
        };
        self.secure(&self.envelope(), headers, &mut body.end, &body.package)?;
        Ok(caller)
    }

    /// Puts the start of the envelope before `end`, signed by each key that the binding calls for.
    #[cfg_attr(not(feature = "signed"), allow(unused_variables))]
    pub(in crate::soap) fn secure(
        &self,
        envelope: &Envelope<'_>,
        headers: Headers<'_>,
        end: &mut Vec<u8>,
        package: &Package,
    ) -> Result {
        #[cfg(feature = "conversation")]
        if self.binding.asks_for(Demands::CONVERSATION) && self.token.is_none() {
            return Err(crate::Error::unwritable(
                "the binding has a secure conversation, which only `send` and `.await` hold",
            ));
        }
        #[cfg(feature = "_signatures")]
        {
            let mut keys: Vec<&dyn Key> = Vec::new();
            #[cfg(feature = "signed")]
            keys.extend(self.own_key(package)?);
            #[cfg(feature = "conversation")]
            keys.extend(self.token.as_deref().map(|token| token as &dyn Key));
            if !keys.is_empty() {
                let signer = Signer {
                    keys: &keys,
                    envelope,
                    direction: Direction::Request,
                    confirms: None,
                };
                let value: Vec<u8> = signer.sign(headers, end)?;
                #[cfg(feature = "signed")]
                self.sendings.add(value);
                return Ok(());
            }
        }
        end.splice(..0, envelope.start(headers)?);
        Ok(())
    }

    pub(in crate::soap) fn security(&self) -> Own<'_> {
        let binding = self.binding.within_conversation();
        let is_in_conversation: bool = binding.asks_for(Demands::CONVERSATION);
        let login = self.token_login().filter(|_| !is_in_conversation);
        // Credentials that no policy asks for go as WCF would send them.
        let is_like_wcf = login.is_some()
            && !binding.asks_for(Demands::PASSWORDS)
            && !binding.dropped.has_any(Demands::TIMESTAMP);
        Own {
            binding,
            has_timestamp: binding.asks_for(Demands::TIMESTAMP) || is_like_wcf,
            now: self.endpoint.now(),
            login: login.map(|login| (login, self.id)),
            is_signed: binding.asks_for(Demands::SIGNATURE) || is_in_conversation,
        }
    }

    /// `given` are the user's own `Security` headers.
    fn caller<'h>(&self, given: impl Iterator<Item = &'h XmlElement>) -> Caller {
        if !self.binding.is_net_tcp {
            return Caller::default();
        }
        Caller {
            login: self.token_login().cloned(),
            #[cfg(feature = "signed")]
            certificate: self.own_certificate().unwrap_or_default().into(),
            tokens: given.flat_map(identity).cloned().collect(),
        }
    }

    /// Whether the user gives the header of WS-Addressing that has this name.
    pub(in crate::soap) fn gives_header(&self, name: &str) -> bool {
        let wanted: Name<'_> = (self.binding.addressing_namespace(), name);
        self.endpoint
            .soap_headers
            .iter()
            .any(|own| name_of(own) == wanted)
    }

    fn addressing(&self) -> Vec<XmlElement> {
        if !self.binding.has_addressing {
            return Vec::new();
        }
        let binding: Binding = self.binding;
        let mut headers = vec![required_header("Action", self.action(), binding)];
        if !self.operation.is_one_way {
            let address: XmlElement = header("Address", binding).with_text(binding.anonymous());
            headers.push(header("MessageID", binding).with_text(self.id.urn().to_string()));
            headers.push(header("ReplyTo", binding).with_child(address));
        }
        let to = self
            .endpoint
            .addressed_to
            .clone()
            .unwrap_or_else(|| address::encoded(&self.endpoint.url));
        headers.push(required_header("To", &to, binding));
        // Programs that were written when dcs lacked this version add its headers themselves.
        if binding.has_addressing_2004 {
            headers.retain(|own| !self.gives_header(own.name.name()));
        }
        headers
    }
}
