//! Reads a reply's envelope.

use super::call::BodyCodec;
use super::{BINARY_TYPE, Fault, HttpReply, Reply, SOAP_11, SOAP_12};
use crate::contract::record::Record;
use crate::contract::{Member, Term};
use crate::error::Result;
use crate::read::{Capture, ReadContent, Reader};
use crate::xml::charset;
use crate::{Contract, Error, ErrorKind, ReadOptions, XmlElement, XmlReader};

/// How far reading came.
pub(super) enum Outcome {
    NoEnvelope,
    Body,
    Fault(Box<Fault>),
}

fn is_soap(reader: &Reader<'_>, expected: &str) -> bool {
    matches!(reader.input.name(), (SOAP_11 | SOAP_12, name) if name == expected)
}

/// Reads the peeked element, whose attributes are SOAP's own.
fn inside<'a>(reader: &mut Reader<'a>, read: ReadContent<'_, 'a>) -> Result {
    let name = reader.input.name().1;
    let open = reader.input.open()?;
    read(reader)
        .and_then(|()| reader.input.close(open))
        .map_err(|error| error.within(name))
}

fn skip_rest(reader: &mut Reader<'_>) -> Result {
    while reader.input.peek()? {
        reader.raw_element(Capture::Wildcard)?;
    }
    Ok(())
}

/// Calls `read` with the root peeked.
fn document(
    reply: &HttpReply,
    options: &ReadOptions,
    read: &mut dyn FnMut(&mut Reader<'_>) -> Result,
) -> Result {
    let content_type = reply.content_type.to_ascii_lowercase();
    if content_type.starts_with(BINARY_TYPE) {
        return Reader::of_binary(&reply.body, options)
            .document(crate::input::RootSign::Name("Envelope"), &mut |reader| {
                read(reader)
            })
            .map(drop);
    }
    let charset = content_type
        .split(';')
        .find_map(|parameter| parameter.trim().strip_prefix("charset="));
    let text = charset::decode_labelled(
        &reply.body,
        charset.map(|charset| charset.trim_matches('"')),
        options.repair,
    )?
    .text;
    Reader::of_text(&text, options)
        .document(crate::input::RootSign::Name("Envelope"), &mut |reader| {
            read(reader)
        })
        .map(drop)
}

/// A message as raw XML.
pub(super) fn tree(message: &HttpReply, options: &ReadOptions) -> Result<XmlElement> {
    let mut root = XmlElement::default();
    document(message, options, &mut |reader| {
        reader
            .raw_element(Capture::Wildcard)
            .map(|element| root = element)
    })?;
    Ok(root)
}

/// Reads the envelope into `into`, as far as `outcome` then says.
pub(super) fn read<B, H: Record>(
    reply: &HttpReply,
    options: &ReadOptions,
    (member, codec): (Option<&Member>, &BodyCodec<B>),
    into: &mut Reply<B, H>,
    outcome: &mut Outcome,
) -> Result {
    document(reply, options, &mut |reader| {
        if !is_soap(reader, "Envelope") {
            return Err(reader.input.unexpected("a SOAP `Envelope`".into()));
        }
        *outcome = Outcome::Body;
        inside(reader, &mut |reader| {
            if reader.input.peek()? && is_soap(reader, "Header") {
                inside(reader, &mut |reader| headers(reader, into))?;
            }
            if !reader.input.peek()? || !is_soap(reader, "Body") {
                return Err(Error::new(ErrorKind::Missing, "the envelope has no `Body`"));
            }
            inside(reader, &mut |reader| {
                if reader.input.peek()? && is_soap(reader, "Fault") {
                    return inside(reader, &mut |reader| {
                        XmlReader::run(reader, Vec::new(), false, Fault::read)
                            .map(|fault| *outcome = Outcome::Fault(Box::new(fault)))
                    });
                }
                member.map_or(Ok(()), |member| {
                    body(reader, member, &mut |reader| {
                        (codec.read)(&mut into.body, reader)
                    })
                })
            })
        })
    })
}

fn body<'a>(reader: &mut Reader<'a>, member: &Member, read: ReadContent<'_, 'a>) -> Result {
    if reader.part(member, read)? {
        return Ok(());
    }
    if reader.input.peek()? {
        return Err(reader.input.unexpected(member.describe()));
    }
    if matches!(member.term, Term::Group(shape) if shape.members.iter().all(|part| part.min == 0)) {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Missing, "the body is empty").with_expected(member.describe()))
}

fn headers<B, H: Record>(reader: &mut Reader<'_>, into: &mut Reply<B, H>) -> Result {
    let mut seen = vec![false; H::SHAPE.members.len()];
    while reader.input.peek()? {
        let (namespace, name) = reader.input.name();
        match H::SHAPE
            .members
            .iter()
            .zip(&seen)
            .position(|(member, is_seen)| !is_seen && member.is_named(namespace, name))
        {
            Some(index) => {
                seen[index] = true;
                reader.drop_attributes_in(&[SOAP_11, SOAP_12]);
                reader.part(&H::SHAPE.members[index], &mut |reader| {
                    into.headers.read_member(reader, index)
                })?;
            }
            None => into
                .other_headers
                .push(reader.raw_element(Capture::Wildcard)?),
        }
    }
    Ok(())
}

/// Reads a fault's envelope again, for a detail that is one of the choice `F`.
pub(super) fn declared_detail<F: Contract>(
    reply: &HttpReply,
    options: &ReadOptions,
) -> Result<Option<F>> {
    fn descend<F: Contract>(
        reader: &mut Reader<'_>,
        path: &[&str],
        found: &mut Option<F>,
    ) -> Result {
        while found.is_none() && reader.input.peek()? {
            match path {
                [step, rest @ ..] if reader.input.name().1.eq_ignore_ascii_case(step) => {
                    inside(reader, &mut |reader| descend(reader, rest, found))?
                }
                [] if reader.part(&Member::group(F::SHAPE), &mut |reader| {
                    F::read(found.insert(F::blank()), reader)
                })? => {}
                _ => drop(reader.raw_element(Capture::Wildcard)?),
            }
        }
        skip_rest(reader)
    }
    let mut found = None;
    document(reply, options, &mut |reader| {
        inside(reader, &mut |reader| {
            descend(reader, &["Body", "Fault", "Detail"], &mut found)
        })
    })?;
    Ok(found)
}
