//! Writes `multipart/related`: an envelope with the parts of MTOM, or with attachments.

use super::Attachment;
use crate::Error;
use crate::error::{Result, excerpt};
use crate::soap::chance::random_uuid;
use crate::soap::message::Binding;
use crate::soap::message::http_headers::is_header_value;

/// Fewer bytes are shorter in base64 than with a part's headers. WCF draws the line here too.
const SMALLEST_INCLUDED: usize = 768;
/// WCF refuses a message of 1,000 parts. This leaves room for attachments.
const MOST_INCLUDED: usize = 900;
/// Room that is kept for the envelope, so that putting it first copies no large part.
const ROOM_FOR_ENVELOPE: usize = 16 * 1024;

/// The parts that follow an envelope, as they go on the wire.
#[derive(Clone, Default)]
pub(in crate::soap) struct Package {
    /// Random, so that no part can hold it. It is made when it is first needed.
    boundary: String,
    bytes: Vec<u8>,
    count: usize,
}

impl Package {
    /// Whether a message of `binding` must be sent through [`Self::around`].
    pub(in crate::soap) fn is_needed(&self, binding: Binding) -> bool {
        cfg!(feature = "mtom") && (binding.uses_xop() || !self.is_empty())
    }

    pub(in crate::soap) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Takes in a value that is worth a part, and gives the URL of that.
    pub(in crate::soap) fn include(&mut self, bytes: &[u8]) -> Option<String> {
        if bytes.len() < SMALLEST_INCLUDED || self.count >= MOST_INCLUDED {
            return None;
        }
        let id = format!("{}@{}", self.count + 1, self.boundary());
        self.add(&id, "application/octet-stream", bytes);
        Some(format!("cid:{id}"))
    }

    #[cfg_attr(not(any(feature = "mtom", feature = "server")), allow(dead_code))]
    pub(in crate::soap) fn attach(&mut self, attachment: &Attachment) -> Result {
        let Attachment {
            content_id,
            content_type,
            bytes,
        } = attachment;
        if !cfg!(feature = "mtom") {
            return Err(Error::unwritable(
                "attachments need the feature `mtom` of dcs-runtime",
            ));
        }
        if !is_header_value(content_id)
            || content_id.contains(['<', '>'])
            || !is_header_value(content_type)
        {
            let error =
                Error::unwritable("an attachment's id or type is not what a header may hold");
            return Err(error.with_found(excerpt(&format!("{content_id} {content_type}"))));
        }
        let content_type = if content_type.is_empty() {
            "application/octet-stream"
        } else {
            content_type
        };
        self.add(content_id, content_type, bytes);
        Ok(())
    }

    fn add(&mut self, id: &str, content_type: &str, bytes: &[u8]) {
        let head = format!("\r\n{}", self.head(id, content_type));
        let needed = head.len() + bytes.len() + ROOM_FOR_ENVELOPE;
        // Doubling would take too much where parts are large.
        if self.bytes.capacity() - self.bytes.len() < needed {
            self.bytes.reserve_exact(needed + self.bytes.len() / 8);
        }
        self.bytes.extend_from_slice(head.as_bytes());
        self.bytes.extend_from_slice(bytes);
        self.count += 1;
    }

    fn head(&mut self, id: &str, content_type: &str) -> String {
        let boundary = self.boundary();
        format!(
            "--{boundary}\r\nContent-ID: <{id}>\r\nContent-Transfer-Encoding: binary\r\nContent-Type: {content_type}\r\n\r\n"
        )
    }

    fn boundary(&mut self) -> &str {
        if self.boundary.is_empty() {
            self.boundary = random_uuid().simple().to_string();
        }
        &self.boundary
    }

    /// The content type and the bytes of the whole message.
    pub(in crate::soap) fn around(
        mut self,
        envelope: &[u8],
        binding: Binding,
        charset: &str,
    ) -> (String, Vec<u8>) {
        const XOP: &str = "application/xop+xml";
        let soap = binding.media_type();
        let (root_type, parameters) = if binding.uses_xop() {
            (
                format!(r#"{XOP}; charset={charset}; type="{soap}""#),
                format!(r#"type="{XOP}"; start-info="{soap}""#),
            )
        } else {
            (
                binding.content_type(charset).into(),
                format!(r#"type="{soap}""#),
            )
        };
        let id = format!("0@{}", self.boundary());
        let first = [self.head(&id, &root_type).as_bytes(), envelope].concat();
        let last = format!("\r\n--{}--\r\n", self.boundary);
        self.bytes.reserve_exact(first.len() + last.len());
        self.bytes.splice(..0, first);
        self.bytes.extend_from_slice(last.as_bytes());
        let content_type = format!(
            r#"multipart/related; {parameters}; start="<{id}>"; boundary="{}""#,
            self.boundary
        );
        (content_type, self.bytes)
    }
}
