//! [MC-NBFSE]: each envelope of binary XML may start by adding strings to its session's dictionary.
//!
//! [MC-NBFSE]: https://learn.microsoft.com/openspecs/windows_protocols/mc-nbfse/

use std::io;
use std::sync::Arc;

use super::framing::{malformed, read_bytes, read_size};
use crate::soap::HttpReply;
use crate::soap::message::BINARY_TYPE;
use crate::soap::seam::Session;

/// How many bytes a session's strings may take on the wire. WCF's default is 2,048.
const MAX_SIZE: usize = 1 << 20;

/// The strings that the server has sent on one connection.
#[derive(Default)]
pub(super) struct Strings {
    session: Session,
    size: usize,
}

impl Strings {
    /// Takes the strings off the start of `payload`. The rest is the reply.
    pub(super) fn reply(&mut self, mut payload: Vec<u8>) -> io::Result<HttpReply> {
        let cut_short = |_| malformed("the strings of an envelope are cut short");
        let mut rest = payload.as_slice();
        let size = read_size(&mut rest).map_err(cut_short)?;
        if size > MAX_SIZE - self.size {
            return Err(malformed(&format!(
                "the session's strings are past the limit of {MAX_SIZE} bytes"
            )));
        }
        self.size += size;
        let table = read_bytes(&mut rest, size).map_err(cut_short)?;
        let mut table = table.as_slice();
        while !table.is_empty() {
            let bytes = read_size(&mut table)
                .and_then(|size| read_bytes(&mut table, size))
                .map_err(cut_short)?;
            let text = String::from_utf8(bytes).map_err(|_| malformed("a string is not UTF-8"))?;
            Arc::make_mut(&mut self.session.0).push(text);
        }
        let start = payload.len() - rest.len();
        payload.drain(..start);
        Ok(HttpReply {
            session: Some(self.session.clone()),
            ..HttpReply::new(200, BINARY_TYPE, payload)
        })
    }
}

/// A reply in an encoding that has no such strings.
pub(super) fn with_no_strings(status: u16, content_type: &str, envelope: Vec<u8>) -> HttpReply {
    HttpReply {
        session: Some(Session::default()),
        ..HttpReply::new(status, content_type, envelope)
    }
}
