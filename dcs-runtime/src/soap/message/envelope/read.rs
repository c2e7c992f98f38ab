//! Reads the envelope of a message that is no fault.

use std::collections::VecDeque;

use super::{EarlyHeader, Room};
use crate::contract::{Member, Shape, Term};
use crate::error::Result;
use crate::input::RootSign;
use crate::read::{Capture, ReadContent, Reader, same_letters};
use crate::soap::message::content::{Content, ReadPart};
use crate::soap::message::fault::is_at_fault;
use crate::soap::message::operation::Form;
use crate::soap::message::{Attachment, SOAP_11, SOAP_12, UTILITY};
use crate::{Error, ErrorKind, ReadOptions, Repair, XmlElement};

/// What the WSDL says that a message has, and how to read it.
pub(in crate::soap) struct Expected<'e> {
    pub(in crate::soap) form: Form,
    pub(in crate::soap) body_shape: &'static Shape,
    pub(in crate::soap) read_body: ReadPart<'e>,
    pub(in crate::soap) headers: &'static Shape,
    pub(in crate::soap) read_header: &'e mut dyn FnMut(&mut Reader<'_>, usize) -> Result,
}

/// What a message has beside that.
pub(in crate::soap) struct Untyped {
    /// Reading has come as far as an envelope.
    pub(in crate::soap) has_envelope: bool,
    pub(in crate::soap) is_soap12: bool,
    /// What `other_headers` may still take.
    room: Room,
    /// Headers of the same message that need not be read again, in order.
    pub(in crate::soap) early_headers: VecDeque<EarlyHeader>,
    pub(in crate::soap) other_headers: Vec<XmlElement>,
    /// How many of those stand before the body.
    pub(in crate::soap) before_body: usize,
    pub(in crate::soap) attachments: Vec<Attachment>,
    pub(in crate::soap) repairs: Vec<Repair>,
}

impl Untyped {
    pub(in crate::soap) fn within(room: Room) -> Self {
        Self {
            has_envelope: false,
            is_soap12: false,
            room,
            early_headers: VecDeque::new(),
            other_headers: Vec::new(),
            before_body: 0,
            attachments: Vec::new(),
            repairs: Vec::new(),
        }
    }

    fn read_header(&mut self, reader: &mut Reader<'_>) -> Result {
        let start: Option<usize> = Some(reader.input.tag.offset);
        let mut early: Option<EarlyHeader> = None;
        while self
            .early_headers
            .front()
            .is_some_and(|own| own.start <= start)
        {
            early = self.early_headers.pop_front();
        }
        self.other_headers
            .push(match early.filter(|own| own.start == start) {
                Some(header) => self.room.take(reader, header)?,
                None => self.room.read(reader, Capture::Wildcard)?,
            });
        Ok(())
    }
}

/// Whether SOAP's own element `name` comes next. A near miss of it takes a repair.
pub(in crate::soap) fn is_at(reader: &mut Reader<'_>, name: &str) -> Result<bool> {
    if !reader.input.peek()? || !same_letters(reader.input.name().1, name) {
        return Ok(false);
    }
    if !matches!(reader.input.name(), (SOAP_11 | SOAP_12, own) if own == name) {
        reader.take_as_wrapper(
            SOAP_11,
            name,
            reader.input.unexpected(format!("a SOAP `{name}`")),
        )?;
    }
    Ok(true)
}

/// Makes sure that the peeked root is an envelope.
pub(in crate::soap) fn find(reader: &mut Reader<'_>) -> Result {
    if is_at(reader, "Envelope")? {
        return Ok(());
    }
    let error = reader.input.unexpected("a SOAP `Envelope`".into());
    reader
        .input
        .skip_leading_junk(RootSign::Name("Envelope"), error)?;
    is_at(reader, "Envelope").map(drop)
}

/// Reads the peeked element, whose attributes are SOAP's own.
pub(in crate::soap) fn inside<'a>(reader: &mut Reader<'a>, read: ReadContent<'_, 'a>) -> Result {
    let name = reader.input.name().1;
    let open = reader.input.open()?;
    read(reader)
        .and_then(|()| reader.input.close(open))
        .map_err(|error| error.within(name))
}

pub(super) fn read_literal(
    content: &Content<'_>,
    options: &ReadOptions,
    mut expected: Expected<'_>,
    into: &mut Untyped,
) -> Result {
    let repairs = content.read(options, &mut |reader| {
        find(reader)?;
        reader.input.divide_into_graphs(expected.form.is_wrapped);
        into.has_envelope = true;
        into.is_soap12 = reader.input.name().0 == SOAP_12;
        inside(reader, &mut |reader| {
            if is_at(reader, "Header")? {
                inside(reader, &mut |reader| headers(reader, &mut expected, into))?;
            }
            into.before_body = into.other_headers.len();
            if !is_at(reader, "Body")? {
                return Err(Error::new(ErrorKind::Missing, "the envelope has no `Body`"));
            }
            inside(reader, &mut |reader| body(reader, &mut expected))?;
            // SOAP 1.1 lets elements follow the body.
            while !into.is_soap12 && reader.input.peek()? {
                into.read_header(reader)?;
            }
            Ok(())
        })
    })?;
    into.repairs.extend(repairs);
    Ok(())
}

fn body(reader: &mut Reader<'_>, expected: &mut Expected<'_>) -> Result {
    let member = expected.form.body;
    if is_at_fault(reader, member)? {
        return Err(Error::new(ErrorKind::Unexpected, "the fault can't be read"));
    }
    let Some(member) = member else {
        return Ok(());
    };
    if reader.part(member, &mut |reader| (expected.read_body)(reader))? {
        return Ok(());
    }
    if reader.input.peek()? {
        return misnamed_body(reader, member, expected);
    }
    if matches!(member.term, Term::Group(shape) if shape.members.iter().all(|part| part.min == 0)) {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Missing, "the body is empty").with_expected(member.describe()))
}

/// Reads a body whose peeked element doesn't start `member`.
fn misnamed_body(reader: &mut Reader<'_>, member: &Member, expected: &mut Expected<'_>) -> Result {
    let error = reader.input.unexpected(member.describe());
    if !member.is_element() {
        reader.take_near_miss(std::slice::from_ref(member), reader.allow_renaming(error)?)?;
        return reader
            .part(member, &mut |reader| (expected.read_body)(reader))
            .map(drop);
    }
    if !expected.form.has_free_name {
        if !reader.may_wrap(member.tag.name, expected.body_shape)? {
            return Err(error);
        }
        reader.take_as_wrapper(
            member.tag.namespace.uri,
            member.tag.name,
            reader.allow_renaming(error)?,
        )?;
    }
    reader.peeked_part(member, &mut |reader| (expected.read_body)(reader))
}

fn headers(reader: &mut Reader<'_>, expected: &mut Expected<'_>, into: &mut Untyped) -> Result {
    let declared = expected.headers.members;
    let mut seen = vec![false; declared.len()];
    while reader.input.peek()? {
        let (namespace, name) = reader.input.name();
        match (0..declared.len())
            .find(|&index| !seen[index] && declared[index].is_named(namespace, name))
        {
            Some(index) => {
                seen[index] = true;
                reader.set_attributes_aside(&[SOAP_11, SOAP_12], (UTILITY, "Id"));
                reader.part(&declared[index], &mut |reader| {
                    (expected.read_header)(reader, index)
                })?;
            }
            None => into.read_header(reader)?,
        }
    }
    Ok(())
}
