//! `multipart/related`: an envelope, and the parts that go with it.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;

use percent_encoding::percent_decode_str;

use super::multipart::{Part, split};
use super::{MediaType, malformed};
use crate::error::{Result, excerpt};
use crate::input::Parts;

/// A part takes far more memory than the few bytes that can make one.
const MAX_PARTS: usize = 65_536;

/// A part of a message that no member of its envelope includes.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::{Buy, ShopClient};
/// # let envelope = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><BuyResponse xmlns="urn:shop"><BuyResult>sold</BuyResult></BuyResponse></s:Body></s:Envelope>"#;
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let parts = format!("--b\r\n\r\n{envelope}\r\n--b\r\nContent-ID: <bill>\r\n\r\n9.50\r\n--b--");
/// let http = HttpReply::new(200, "multipart/related; boundary=b", parts);
/// let bill: &Attachment = &client.buy(&Buy::new(2)).parse_reply(&http)?.attachments[0];
/// assert_eq!((bill.content_id.as_str(), &bill.bytes[..]), ("bill", &b"9.50"[..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attachment {
    /// Its `Content-ID`, without the angle brackets.
    pub content_id: String,
    /// Its `Content-Type`, or "".
    pub content_type: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

#[cfg(feature = "mtom")]
impl Attachment {
    /// A part to send. A message refers to it as `cid:` and its `content_id`.
    pub fn new(
        content_id: impl Into<String>,
        content_type: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
    ) -> Self {
        Self {
            content_id: content_id.into(),
            content_type: content_type.into(),
            bytes: bytes.into(),
        }
    }
}

/// The parts of a message beside its root.
pub(in crate::soap) struct Related<'b> {
    /// Each with whether the envelope has included it.
    parts: Vec<(Part<'b>, Cell<bool>)>,
    /// The indexes of `parts`, in the order of their ids.
    by_id: Vec<usize>,
    /// The size of the whole message.
    pub(in crate::soap) size: usize,
}

impl<'b> Related<'b> {
    /// The root part's content type and bytes, and the other parts.
    pub(in crate::soap) fn split(
        media_type: &MediaType<'_>,
        body: &'b [u8],
    ) -> Result<(String, Cow<'b, [u8]>, Self)> {
        let boundary = media_type
            .parameter("boundary")
            .ok_or_else(|| malformed("the content type has no boundary"))?;
        let mut parts = Vec::new();
        split(body, &boundary, &mut |part| {
            parts.push((part, Cell::new(false)));
            if parts.len() > MAX_PARTS {
                Err(malformed(&format!("there are more than {MAX_PARTS} parts")))
            } else {
                Ok(())
            }
        })?;
        let start = media_type.parameter("start").unwrap_or_default();
        let start = start.trim_matches(['<', '>']);
        let Some(root) = parts
            .iter()
            .position(|(part, _)| start.is_empty() || part.id == start)
        else {
            return Err(malformed("the part that holds the envelope is missing")
                .with_expected(excerpt(start)));
        };
        let (root, _) = parts.remove(root);
        let mut by_id: Vec<usize> = (0..parts.len()).collect();
        by_id.sort_by_key(|&index| &parts[index].0.id);
        Ok((
            root.content_type,
            root.bytes,
            Self {
                parts,
                by_id,
                size: body.len(),
            },
        ))
    }

    /// The first part that has this id.
    fn find(&self, id: &str) -> Option<&(Part<'b>, Cell<bool>)> {
        let next = self
            .by_id
            .partition_point(|&index| self.parts[index].0.id.as_str() < id);
        Some(&self.parts[*self.by_id.get(next)?]).filter(|(part, _)| part.id == id)
    }

    #[cfg(feature = "_signatures")]
    pub(in crate::soap) fn has_attachments(&self) -> bool {
        self.parts.iter().any(|(_, is_included)| !is_included.get())
    }

    /// Those that nothing has included.
    pub(in crate::soap) fn into_attachments(self) -> Vec<Attachment> {
        let left = self
            .parts
            .into_iter()
            .filter(|(_, is_included)| !is_included.get());
        left.map(|(part, _)| Attachment {
            content_id: part.id,
            content_type: part.content_type,
            bytes: part.bytes.into(),
        })
        .collect()
    }
}

impl Parts for Related<'_> {
    fn include(&self, url: &str) -> Option<&[u8]> {
        let id = url.trim().strip_prefix("cid:")?;
        // Some servers encode the header too.
        let (part, is_included) = self
            .find(&percent_decode_str(id).decode_utf8_lossy())
            .or_else(|| self.find(id))?;
        is_included.set(true);
        Some(&part.bytes)
    }
}

impl fmt::Debug for Attachment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Attachment")
            .field("content_id", &self.content_id)
            .field("content_type", &self.content_type)
            .field("length", &self.bytes.len())
            .finish()
    }
}
