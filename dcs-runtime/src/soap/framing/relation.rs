//! What an envelope has to do with the calls that wait. On a duplex session, either end may send requests.

use crate::ReadOptions;
use crate::error::Result;
use crate::read::{Capture, Reader};
use crate::soap::HttpReply;
use crate::soap::message::addressing::{self, ADDRESSING, ADDRESSING_2004};
use crate::soap::message::content::Content;
use crate::soap::message::envelope::{self, Room, inside, is_at};
use crate::soap::message::fault::{self, DISPATCHER, is_at_fault};

/// What an envelope is to the calls that wait.
pub(in crate::soap) enum Relation {
    /// It answers the request that has this `MessageID`, or else whichever waits.
    Reply {
        to: Option<String>,
        /// The session can't be trusted to be in step after it.
        is_last: bool,
    },
    /// It is a request itself, with this action.
    Request(String),
}

/// The start of an envelope, as far as its relation depends on it.
#[derive(Default)]
struct Head {
    action: Option<String>,
    answers: Option<String>,
    is_fault: bool,
}

impl Relation {
    pub(in crate::soap) fn of(message: &HttpReply) -> Self {
        const UNREADABLE: Relation = Relation::Reply {
            to: None,
            is_last: true,
        };
        // The call's own options judge the reply.
        let options = ReadOptions::new().repair(true).max_input_size(usize::MAX);
        let Ok(content) = message.content() else {
            return UNREADABLE;
        };
        let mut head = Head::default();
        if content
            .read_start(&options, usize::MAX, &mut |reader| head.read(reader))
            .is_err()
        {
            return UNREADABLE;
        }
        match (head.answers, head.action) {
            (None, Some(action)) if !head.is_fault => Self::Request(action),
            (to, _) => Self::Reply {
                is_last: head.is_fault && (to.is_none() || ends_session(&content, &options)),
                to,
            },
        }
    }
}

impl Head {
    fn read(&mut self, reader: &mut Reader<'_>) -> Result {
        envelope::find(reader)?;
        reader.input.open()?;
        if is_at(reader, "Header")? {
            inside(reader, &mut |reader| self.read_headers(reader))?;
        }
        if is_at(reader, "Body")? {
            reader.input.open()?;
            self.is_fault = is_at_fault(reader, None)?;
        }
        Ok(())
    }

    fn read_headers(&mut self, reader: &mut Reader<'_>) -> Result {
        /// Each of the two holds one address.
        const ROOM: Room = Room(64 << 10);
        let mut room: Room = ROOM;
        while reader.input.peek()? {
            match reader.input.name() {
                (ADDRESSING | ADDRESSING_2004, "Action") if self.action.is_none() => {
                    self.action = Some(room.read(reader, Capture::Wildcard)?.text().trim().into());
                }
                (ADDRESSING | ADDRESSING_2004, "RelatesTo") if self.answers.is_none() => {
                    self.answers = addressing::answered(&room.read(reader, Capture::Wildcard)?);
                }
                _ => reader.input.pass_element()?,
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
