//! Typed SOAP headers, as the raw XML that a call holds and merges by name.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::contract::Kind;
use crate::error::Result;
use crate::soap::client::call::Exchange;
use crate::write::Writer;
use crate::{Contract, XmlElement};

type Write = dyn Fn(&mut Writer<'_>) -> Result + Send + Sync;

/// A contract, or a reference to one that is `Clone`. `Form` only keeps the two implementations apart.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a data contract, nor a reference to one that is `Clone`"
)]
pub trait OwnedOrBorrowed<Form> {
    /// The contract.
    type Owned: Contract + Send + Sync;

    /// The value itself, or a clone.
    fn into_owned(self) -> Self::Owned;
}

impl<H: Contract + Send + Sync> OwnedOrBorrowed<()> for H {
    type Owned = H;

    fn into_owned(self) -> H {
        self
    }
}

impl<H: Contract + Clone + Send + Sync> OwnedOrBorrowed<&'static ()> for &H {
    type Owned = H;

    fn into_owned(self) -> H {
        self.clone()
    }
}

/// The headers that an endpoint holds for all its calls.
pub(in crate::soap) struct TypedHeaders(AssertUnwindSafe<Arc<Write>>);

impl TypedHeaders {
    pub(in crate::soap) fn new<H: Contract + Send + Sync>(headers: H) -> Self {
        let write = if H::TYPE.kind == Kind::Group {
            H::write
        } else {
            H::write_root
        };
        Self(AssertUnwindSafe(Arc::new(move |writer| {
            write(&headers, writer)
        })))
    }
}

impl Clone for TypedHeaders {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl Exchange<'_> {
    /// The endpoint's typed headers that none of the call's `own` replaces, and then those.
    pub(super) fn with_endpoint_headers(&self, own: &[XmlElement]) -> Result<Vec<XmlElement>> {
        let shared = &self.endpoint.typed_headers;
        if shared.is_empty() {
            return Ok(own.to_vec());
        }
        let write =
            |writer: &mut Writer<'_>| shared.iter().try_for_each(|headers| (*headers.0)(writer));
        let mut bodies = self.operation.request.iter().chain(&self.operation.reply);
        let mut all = self
            .envelope()
            .header_elements(&write, bodies.find(|body| body.is_typed()))?;
        all.retain(|header| own.iter().all(|own| own.name != header.name));
        all.extend_from_slice(own);
        Ok(all)
    }
}
