//! What generated code says about an operation and its two messages.

use super::encoding::{Encoded, Encoding};
use crate::contract::record::{Record, Visitor};
use crate::contract::{Codec, Member, Type};
use crate::read::Reader;

/// What the WSDL says about an operation. A body is an element or a group.
pub struct Operation {
    /// Its name in the WSDL.
    pub name: &'static str,
    /// The action for HTTP.
    pub soap_action: &'static str,
    /// The action for WS-Addressing.
    pub addressing_action: &'static str,
    /// What the request's body holds.
    pub request: Option<Member>,
    /// What the reply's body holds.
    pub reply: Option<Member>,
    /// The reply's element only wraps its parts, and its name means nothing.
    pub is_rpc: bool,
    /// Whether the element of its request, and that of its reply, holds parameters and is no value itself.
    pub is_wrapped: [bool; 2],
    /// No reply is due.
    pub is_one_way: bool,
    /// Its part in a session, if its contract needs one.
    pub session: Option<InSession>,
    /// If a message of it uses SOAP encoding.
    pub encoding: Option<&'static Encoding>,
}

/// What an operation does to its session: WCF's `IsInitiating` and `IsTerminating`.
#[derive(Clone, Copy)]
pub struct InSession {
    /// It may be the first call.
    pub may_start: bool,
    /// It is the last.
    pub ends: bool,
}

/// What the WSDL says about a request or about a reply.
#[derive(Clone, Copy, Default)]
pub(in crate::soap) struct Form {
    /// What the body holds.
    pub(in crate::soap) body: Option<&'static Member>,
    /// The body's element may have any name.
    pub(in crate::soap) has_free_name: bool,
    /// That element holds parameters.
    pub(in crate::soap) is_wrapped: bool,
    /// If it uses SOAP encoding.
    pub(in crate::soap) encoded: Option<Encoded>,
}

impl Operation {
    pub(in crate::soap) fn request_form(&'static self) -> Form {
        Form {
            body: self.request.as_ref(),
            has_free_name: false,
            is_wrapped: self.is_wrapped[0],
            encoded: self.encoding.and_then(Encoding::of_request),
        }
    }

    pub(in crate::soap) fn reply_form(&'static self) -> Form {
        Form {
            body: self.reply.as_ref(),
            has_free_name: self.is_rpc,
            is_wrapped: self.is_wrapped[1],
            encoded: self.encoding.and_then(Encoding::of_reply),
        }
    }
}

/// Stands for a body, headers or declared faults, where there are none.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::ShopClient;
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// // `tell` is one-way.
/// let accepted = HttpReply::new(202, "", []);
/// let body: Nothing = client.tell(&"Hello".into()).parse_reply(&accepted)?.body;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Nothing;

impl Codec for Nothing {
    type Value = Self;
    const TYPE: &'static Type = Type::GROUP;

    fn blank() -> Self {
        Self
    }

    crate::__record_methods!();
}

impl Record for Nothing {
    fn read_member(&mut self, _reader: &mut Reader<'_>, _index: usize) -> Result<(), crate::Error> {
        Ok(())
    }

    fn visit(&self, _members: &mut impl Visitor) {}
}
