//! What an envelope has to do with the call that waits. A service may send others on a duplex session.

use crate::error::Result;
use crate::read::{Capture, Reader};
use crate::soap::HttpReply;
use crate::soap::message::addressing::{self, ADDRESSING, ADDRESSING_2004};
use crate::soap::message::content::Content;
use crate::soap::message::envelope::{self, inside, is_at};
use crate::soap::message::fault::{self, DISPATCHER, is_at_fault};
use crate::{ReadOptions, Uuid};

/// What is to be done with an envelope.
#[derive(PartialEq)]
pub(super) enum Relation {
    /// It answers the call.
    Reply,
    /// It ends the call, and the session can't be trusted to be in step after it.
    LastReply,
    /// It is a callback, or it answers another request.
    Unrelated,
}

/// The start of an envelope, as far as its relation depends on it.
#[derive(Default)]
struct Head {
    has_action: bool,
    /// `None` if it doesn't say what it answers.
    answers_call: Option<bool>,
    is_fault: bool,
}

impl Relation {
    pub(super) fn of(reply: &HttpReply, message_id: Uuid) -> Self {
        // The call's own options judge the reply.
        let options = ReadOptions::new().repair(true).max_input_size(usize::MAX);
        let Ok(content) = reply.content() else {
            return Self::LastReply;
        };
        let mut head = Head::default();
        if content
            .read_start(&options, usize::MAX, &mut |reader| {
                head.read(reader, message_id)
            })
            .is_err()
        {
            return Self::LastReply;
        }
        match head.answers_call {
            Some(false) => Self::Unrelated,
            Some(true) if head.is_fault && ends_session(&content, &options) => Self::LastReply,
            None if head.is_fault => Self::LastReply,
            None if head.has_action => Self::Unrelated,
            _ => Self::Reply,
        }
    }
}

impl Head {
    fn read(&mut self, reader: &mut Reader<'_>, message_id: Uuid) -> Result {
        envelope::find(reader)?;
        reader.input.open()?;
        if is_at(reader, "Header")? {
            inside(reader, &mut |reader| self.read_headers(reader, message_id))?;
        }
        if is_at(reader, "Body")? {
            reader.input.open()?;
            self.is_fault = is_at_fault(reader, None)?;
        }
        Ok(())
    }

    fn read_headers(&mut self, reader: &mut Reader<'_>, message_id: Uuid) -> Result {
        while reader.input.peek()? {
            self.has_action |= matches!(
                reader.input.name(),
                (ADDRESSING | ADDRESSING_2004, "Action")
            );
            if matches!(
                reader.input.name(),
                (ADDRESSING | ADDRESSING_2004, "RelatesTo")
            ) {
                let header = reader.raw_element(Capture::Wildcard)?;
                self.answers_call = self
                    .answers_call
                    .or(addressing::answers(&header, message_id));
            } else {
                reader.input.pass_element()?;
            }
        }
        Ok(())
    }
}

/// WCF ends a session after it has told of an unhandled exception.
fn ends_session(content: &Content<'_>, options: &ReadOptions) -> bool {
    fault::find(content, options, None).is_some_and(|(fault, _)| {
        let mut codes = fault.subcodes.iter().chain([&fault.code]);
        codes.any(|code| (code.namespace(), code.name()) == (DISPATCHER, "InternalServiceFault"))
    })
}
