//! Messages with no Rust types, as the command `dcs` writes, reads and sends them.

use super::Binding;
use super::message::content::Content;
use super::message::envelope::{self, Envelope, Headers};
use super::message::mime::Package;
use super::message::operation::{Form, Operation};
use crate::contract::shape::Wildcard;
use crate::contract::{Codec, Member, Shape, Type};
use crate::error::Result;
use crate::read::{Capture, Reader};
use crate::write::Writer;
use crate::{ReadOptions, WriteOptions, XmlElement};

/// The codec of a body that holds any elements.
pub enum Parts {}

impl Parts {
    /// What an operation's table says of such a body.
    pub const BODY: Member = Member::group(Self::SHAPE).required();
}

impl Codec for Parts {
    type Value = Vec<XmlElement>;
    const TYPE: &'static Type = Type::GROUP;
    const SHAPE: &'static Shape = &Shape::sequence(&[Member::any(Wildcard::Except(&[]))]);

    fn blank() -> Self::Value {
        Vec::new()
    }

    fn read(parts: &mut Self::Value, reader: &mut Reader<'_>) -> Result {
        while reader.input.peek()? {
            parts.push(reader.raw_element(Capture::Wildcard)?);
        }
        Ok(())
    }

    fn write(parts: &Self::Value, writer: &mut Writer<'_>) -> Result {
        parts.iter().try_for_each(|part| writer.raw_element(part))
    }
}

fn form(operation: &'static Operation, is_reply: bool) -> Form {
    if is_reply {
        operation.reply_form()
    } else {
        operation.request_form()
    }
}

/// The envelope that a request or a reply has on the wire, for `headers` and a `body` in literal XML.
pub fn encoded_envelope(
    (operation, is_reply): (&'static Operation, bool),
    binding: Binding,
    headers: &[XmlElement],
    body: &Vec<XmlElement>,
) -> Result<Vec<u8>> {
    let envelope = Envelope {
        binding,
        form: form(operation, is_reply),
        options: &WriteOptions::new(),
        declares_xsi: true,
        body_id: None,
    };
    let typed: Option<&[XmlElement]> = Some(headers).filter(|headers| !headers.is_empty());
    let start: Vec<u8> = envelope.start(Headers { raw: &[], typed })?;
    let end: Vec<u8> = envelope.end(
        &|writer| Parts::write(body, writer),
        &mut Package::default(),
    )?;
    Ok([start, end].concat())
}

/// The envelope `xml` of a request or a reply, in the literal XML that its schema describes.
pub fn literal_envelope(
    (operation, is_reply): (&'static Operation, bool),
    xml: &[u8],
) -> Result<String> {
    let options = ReadOptions::new();
    let mut content = Content::new("", xml)?;
    if let Some(encoded) = form(operation, is_reply).encoded {
        content = envelope::translate(&content, encoded, &options)?.0;
    }
    Ok(content.to_text(&options))
}
