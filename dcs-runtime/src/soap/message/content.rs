//! The XML in an HTTP body, whether that is text, binary XML or one of several MIME parts.

use std::borrow::Cow;
#[cfg(feature = "_signatures")]
use std::collections::HashSet;

use super::mime::{MediaType, Related};
use super::{Attachment, BINARY_TYPE};
#[cfg(feature = "_signatures")]
use crate::QName;
use crate::error::Result;
use crate::input::RootSign;
use crate::read::{Capture, Reader};
use crate::write::Writer;
use crate::xml::charset::decode_labelled;
use crate::xml::namespace::XSI;
use crate::{ReadOptions, Repair, WriteOptions, XmlElement};

const ENVELOPE: RootSign<'static> = RootSign::Name("Envelope");

/// Reads something at the cursor.
pub(in crate::soap) type ReadPart<'f> = &'f mut dyn FnMut(&mut Reader<'_>) -> Result;
/// Writes headers, or what a body holds.
pub(in crate::soap) type WritePart<'f> = &'f dyn Fn(&mut Writer<'_>) -> Result;

/// A message's document, with all that it takes to read it.
pub(in crate::soap) struct Content<'b> {
    bytes: Cow<'b, [u8]>,
    is_binary: bool,
    charset: Option<Cow<'static, str>>,
    related: Option<Related<'b>>,
    /// The strings that a session of net.tcp has numbered so far.
    session: &'b [String],
    /// If it has been verified, the types that it names by a prefix whose declaration is not signed.
    #[cfg(feature = "_signatures")]
    unsigned_types: Option<HashSet<QName>>,
}

impl<'b> Content<'b> {
    pub(in crate::soap) fn new(content_type: &str, body: &'b [u8]) -> Result<Self> {
        let media_type = MediaType::new(content_type);
        if !media_type.starts_with("multipart/") {
            return Ok(Self::single(&media_type, body.into()));
        }
        let (root_type, bytes, related) = Related::split(&media_type, body)?;
        Ok(Self {
            related: Some(related),
            ..Self::single(&MediaType::new(&root_type), bytes)
        })
    }

    pub(in crate::soap) fn in_session(self, session: &'b [String]) -> Self {
        Self { session, ..self }
    }

    /// XML that has been written here.
    pub(in crate::soap) fn own(bytes: Vec<u8>) -> Self {
        Self::single(&MediaType::new(""), bytes.into())
    }

    fn single(media_type: &MediaType<'_>, bytes: Cow<'b, [u8]>) -> Self {
        let is_binary = media_type.starts_with(BINARY_TYPE);
        Self {
            bytes,
            is_binary,
            charset: media_type.charset(),
            related: None,
            session: &[],
            #[cfg(feature = "_signatures")]
            unsigned_types: None,
        }
    }

    #[cfg(feature = "_signatures")]
    pub(in crate::soap) fn with_unsigned_types(self, types: HashSet<QName>) -> Self {
        Self {
            unsigned_types: Some(types),
            ..self
        }
    }

    #[cfg(feature = "server")]
    pub(in crate::soap) fn is_binary(&self) -> bool {
        self.is_binary
    }

    /// The size of the whole message.
    pub(in crate::soap) fn size(&self) -> usize {
        self.related
            .as_ref()
            .map_or(self.bytes.len(), |related| related.size)
    }

    /// Calls `read` with the root peeked, and gives the repairs.
    pub(in crate::soap) fn read(
        &self,
        options: &ReadOptions,
        read: ReadPart<'_>,
    ) -> Result<Vec<Repair>> {
        self.with_reader(options, usize::MAX, &mut |reader| {
            reader.document(ENVELOPE, &mut |reader| read(reader))
        })
    }

    /// The same for a `read` that stops early. The document ends for it after `limit` bytes.
    #[cfg(any(feature = "net-tcp", feature = "server"))]
    pub(in crate::soap) fn read_start(
        &self,
        options: &ReadOptions,
        limit: usize,
        read: ReadPart<'_>,
    ) -> Result {
        self.with_reader(options, limit, &mut |reader| {
            reader.start_of_document(ENVELOPE, &mut |reader| read(reader))
        })
    }

    /// Calls `read` at the start of the document, or of its first `limit` bytes.
    pub(in crate::soap) fn with_reader<T>(
        &self,
        options: &ReadOptions,
        limit: usize,
        read: &mut dyn FnMut(&mut Reader<'_>) -> Result<T>,
    ) -> Result<T> {
        if self.is_binary {
            let mut reader =
                Reader::of_binary(self.bytes.get(..limit).unwrap_or(&self.bytes), options);
            reader.input.use_session(self.session);
            return read(&mut reader);
        }
        let decoded = decode_labelled(&self.bytes, self.charset.as_deref(), options.repair)?;
        let start = (0..=limit.min(decoded.text.len()))
            .rev()
            .find_map(|end| decoded.text.get(..end));
        let mut reader = Reader::of_text(start.unwrap_or_default(), options);
        reader.input.add_repair(decoded.repair);
        if let Some(related) = &self.related {
            reader.input.include_from(related, related.size);
        }
        #[cfg(feature = "_signatures")]
        {
            reader.unsigned_types = self.unsigned_types.as_ref();
        }
        read(&mut reader)
    }

    /// The root as raw XML.
    fn root(&self, options: &ReadOptions) -> Result<XmlElement> {
        let mut root = XmlElement::default();
        self.read(options, &mut |reader| {
            reader
                .raw_element(Capture::Wildcard)
                .map(|element| root = element)
        })?;
        Ok(root)
    }

    /// The document for people to read, however faulty it is.
    pub(in crate::soap) fn to_text(&self, options: &ReadOptions) -> String {
        let text = if self.is_binary {
            self.root(options).and_then(|root| {
                crate::to_string_with(&root, &WriteOptions::new().max_depth(usize::MAX))
            })
        } else {
            let decode =
                |repairs: bool| decode_labelled(&self.bytes, self.charset.as_deref(), repairs);
            decode(false)
                .or_else(|_| decode(true))
                .map(|decoded| decoded.text.into_owned())
        };
        text.unwrap_or_else(|_| String::from_utf8_lossy(&self.bytes).into_owned())
    }

    /// Whether it has parts that reading has not included.
    #[cfg(feature = "_signatures")]
    pub(in crate::soap) fn has_attachments(&self) -> bool {
        self.related.as_ref().is_some_and(Related::has_attachments)
    }

    /// The parts that reading has not included.
    pub(in crate::soap) fn into_attachments(self) -> Vec<Attachment> {
        self.related
            .map(Related::into_attachments)
            .unwrap_or_default()
    }
}

/// An element around what `write` writes.
pub(in crate::soap) fn tree_of(write: WritePart<'_>, options: &WriteOptions) -> Result<XmlElement> {
    let bytes = Writer::of_text(options, None).document(&mut |writer| {
        writer.output.start_named(None, "", "Parts")?;
        writer.output.declare_prefixed(XSI);
        writer.divide_into_graphs(false);
        write(writer)?;
        writer.output.end("Parts")
    })?;
    Content::own(bytes).root(&ReadOptions::new().max_depth(options.max_depth.saturating_add(1)))
}
