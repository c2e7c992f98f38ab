//! Typed SOAP headers, as the raw XML that a call holds and merges by name.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::contract::Kind;
use crate::error::Result;
use crate::soap::call::Exchange;
use crate::soap::content::{WritePart, tree_of};
use crate::write::Writer;
use crate::{Contract, WriteOptions, XmlElement};

type Write = dyn Fn(&mut Writer<'_>) -> Result + Send + Sync;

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
    /// The elements that `write` writes.
    pub(in crate::soap) fn header_elements(&self, write: WritePart<'_>) -> Result<Vec<XmlElement>> {
        self.validate(
            write,
            self.operation
                .request
                .as_ref()
                .or(self.operation.reply.as_ref()),
        )?;
        let mut options = WriteOptions {
            root: None,
            indent: false,
            schema_locations: Vec::new(),
            transcoder: None,
            ..self.endpoint.write_options.clone()
        };
        // The element around them is in no namespace.
        options.prefixes.retain(|(prefix, _)| !prefix.is_empty());
        Ok(tree_of(write, &options)?.elements().cloned().collect())
    }

    /// The endpoint's typed headers that none of the call's `own` replaces, and then those.
    pub(super) fn with_endpoint_headers(&self, own: &[XmlElement]) -> Result<Vec<XmlElement>> {
        let shared = &self.endpoint.typed_headers;
        if shared.is_empty() {
            return Ok(own.to_vec());
        }
        let mut all = self.header_elements(&|writer| {
            shared.iter().try_for_each(|headers| (*headers.0)(writer))
        })?;
        all.retain(|header| own.iter().all(|own| own.name != header.name));
        all.extend_from_slice(own);
        Ok(all)
    }
}
