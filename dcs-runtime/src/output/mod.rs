//! Tags and text into bytes, as text or as binary XML, with .NET's choice of prefixes and order of
//! attributes. It knows no contract, and refuses whatever would not be well-formed.
//!
//! A start tag stays open for attributes until content follows. What differs between text and
//! binary XML is behind [`Syntax`].

mod attributes;
mod binary;
mod elements;
mod fast;
mod namespaces;
mod root;
mod text;

use std::io::Write;
use std::ops::Range;

use crate::WriteOptions;
use crate::error::Result;
use crate::types::typed::Typed;
use crate::xml::buffer::Buffer;
use crate::xml::scope::{Binding, Scope};
use crate::xml::tag_name::{PrefixWord, TagName};
use crate::xml::transcode::Transcoder;

/// One way to put XML into bytes. It is reached only through a pointer, so a program links no
/// syntax that it doesn't name.
trait Syntax {
    /// What comes before the root.
    fn prolog(&self, output: &mut Output<'_>) -> Result;

    /// Begins a start tag, and says where the bytes that [`Self::prefix`] gives are.
    fn start_tag(&self, out: &mut Buffer, prefix: &str, name: &str) -> Range<usize>;

    /// The same by whole words, if it can.
    fn known_start_tag(
        &self,
        out: &mut Buffer,
        prefix: PrefixWord,
        tag: &TagName,
    ) -> Option<Range<usize>>;

    /// The part of a start tag that changes with its prefix.
    fn prefix(&self, out: &mut Buffer, prefix: &str);

    /// An attribute. It says where the local name is.
    fn attribute(
        &self,
        out: &mut Buffer,
        prefix: &str,
        name: &str,
        value: &[u8],
    ) -> Result<Range<usize>>;

    fn declaration(&self, out: &mut Buffer, binding: &Binding<'_>);

    /// Ends a start tag that content follows.
    fn close_start_tag(&self, out: &mut Buffer);

    /// Ends an element whose start tag is still open.
    fn end_empty(&self, output: &mut Output<'_>);

    /// Ends any other element.
    fn end_tag(&self, output: &mut Output<'_>, open: Open, name: &str);

    fn text(&self, output: &mut Output<'_>, text: &[u8]) -> Result;

    fn cdata(&self, output: &mut Output<'_>, text: &str) -> Result;

    /// Text in as many CDATA sections as it takes.
    fn forced_cdata(&self, output: &mut Output<'_>, text: &[u8]) -> Result {
        self.text(output, text)
    }

    fn comment(&self, out: &mut Buffer, text: &str);

    // The rest are for a syntax that holds values as they are. Each says whether it has written.

    fn typed(&self, _output: &mut Output<'_>, _value: Typed) -> Result<bool> {
        Ok(false)
    }

    fn bytes(&self, _output: &mut Output<'_>, _bytes: &[u8]) -> Result<bool> {
        Ok(false)
    }

    /// A whole element that declares nothing.
    fn typed_leaf(&self, _output: &mut Output<'_>, _tag: &TagName, _value: Typed) -> Result<bool> {
        Ok(false)
    }

    fn nil_leaf(&self, _output: &mut Output<'_>, _tag: &TagName) -> Result<bool> {
        Ok(false)
    }

    fn text_leaf(&self, _output: &mut Output<'_>, _tag: &TagName, _text: &[u8]) -> Result<bool> {
        Ok(false)
    }
}

/// The quick way to write an element that has no attributes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shortcut {
    None,
    /// Tags may be copied into the buffer as text, by the functions of `fast`.
    Text,
    /// A simple value may go with its tags to [`Output::typed_leaf`] or [`Output::text_leaf`].
    Leaves,
}

/// An element whose end tag is still to come.
#[derive(Debug, Clone, Copy)]
struct Open {
    /// The declaration that gives the element its prefix.
    binding: usize,
    /// How many declarations were in force before it.
    bindings: usize,
    has_children: bool,
    /// White space in it would be data.
    is_mixed: bool,
    /// Its text is to be CDATA.
    is_cdata: bool,
    /// It is the root of an object graph, in which an id has been given.
    has_ids: bool,
}

/// The start tag that attributes can still be added to.
#[derive(Debug, Default)]
struct StartTag {
    is_open: bool,
    /// Tells this tag from all others.
    serial: usize,
    /// Where its prefix is in the buffer.
    prefix: Range<usize>,
    /// Its element has taken another prefix since.
    is_renamed: bool,
    /// Each attribute's declaration, and where its local name is in the buffer.
    attributes: Vec<(usize, Range<usize>)>,
    /// An attribute came from raw XML, so names may repeat.
    has_raw_attributes: bool,
    /// Where the last attribute starts in the buffer.
    last_attribute: usize,
    /// More qualified names may follow as values on this tag.
    has_more_names: bool,
    owed: Vec<attributes::Owed>,
    /// Where to go on looking for a free prefix.
    next_prefix: usize,
}

/// A document that is being written.
pub(crate) struct Output<'a> {
    syntax: &'static dyn Syntax,
    pub(crate) shortcut: Shortcut,
    pub(crate) buffer: Buffer,
    /// Stands in for `buffer` while text is written aside.
    scratch: Buffer,
    sink: Option<&'a mut dyn Write>,
    scope: Scope<'static>,
    /// For each declaration, the serial of the last tag that relied on it.
    last_use: Vec<usize>,
    open: Vec<Open>,
    tag: StartTag,
    options: &'a WriteOptions,
    indents: bool,
    max_depth: usize,
    transcoder: Option<&'a Transcoder>,
    /// Where the last text record of binary XML is, since it may yet end its element.
    last_record: Range<usize>,
}

impl<'a> Output<'a> {
    /// With no `sink`, the document stays in the buffer.
    pub(crate) fn of_text(options: &'a WriteOptions, sink: Option<&'a mut dyn Write>) -> Self {
        let shortcut = if options.indent || !options.cdata.is_empty() {
            Shortcut::None
        } else {
            Shortcut::Text
        };
        Self {
            indents: options.indent,
            transcoder: options.transcoder.as_ref(),
            ..Self::new(&text::Text, shortcut, options, sink)
        }
    }

    pub(crate) fn of_binary(options: &'a WriteOptions, sink: Option<&'a mut dyn Write>) -> Self {
        let shortcut = if options.spells_values {
            Shortcut::None
        } else {
            Shortcut::Leaves
        };
        Self::new(&binary::Binary, shortcut, options, sink)
    }

    #[inline]
    fn new(
        syntax: &'static dyn Syntax,
        shortcut: Shortcut,
        options: &'a WriteOptions,
        sink: Option<&'a mut dyn Write>,
    ) -> Self {
        Self {
            syntax,
            shortcut,
            buffer: Buffer::default(),
            scratch: Buffer::default(),
            sink,
            scope: Scope::new(),
            last_use: Vec::new(),
            open: Vec::new(),
            tag: StartTag::default(),
            options,
            indents: false,
            transcoder: None,
            max_depth: options.max_depth,
            last_record: 0..0,
        }
    }

    pub(crate) fn begin_document(&mut self) -> Result {
        self.check_chosen_prefixes()?;
        self.syntax.prolog(self)
    }

    /// Returns the document, or nothing if it went to a sink.
    pub(crate) fn end_document(mut self) -> Result<Vec<u8>> {
        self.flush()?;
        if let Some(sink) = &mut self.sink {
            sink.flush()?;
        }
        match self.transcoder {
            Some(transcoder) => transcoder.encode(self.buffer.bytes()),
            None => Ok(self.buffer.into_vec()),
        }
    }

    /// Forgets what has been written, for a document that is put together from two.
    #[cfg(feature = "soap")]
    pub(crate) fn discard(&mut self) -> Result {
        self.close_start_tag()?;
        self.buffer.truncate(0);
        self.last_record = 0..0;
        Ok(())
    }

    /// How many elements are open.
    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }

    /// Hands what is written to the sink, once there is enough of it.
    #[inline]
    pub(crate) fn drain(&mut self) -> Result {
        const PIECE: usize = 64 * 1024;
        if self.sink.is_some() && self.buffer.len() >= PIECE && !self.tag.is_open {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn flush(&mut self) -> Result {
        if let Some(sink) = &mut self.sink {
            match self.transcoder {
                Some(transcoder) => sink.write_all(&transcoder.encode(self.buffer.bytes())?)?,
                None => sink.write_all(self.buffer.bytes())?,
            }
            self.buffer.truncate(0);
            self.last_record = 0..0;
        }
        Ok(())
    }

    /// Puts an empty buffer in place of the document's, which it returns for [`Self::end_aside`].
    #[inline]
    pub(crate) fn begin_aside(&mut self) -> Buffer {
        self.scratch.truncate(0);
        std::mem::replace(&mut self.buffer, std::mem::take(&mut self.scratch))
    }

    /// Goes back to the `document`, and hands what was written aside to `emit`.
    #[inline]
    pub(crate) fn end_aside<T>(
        &mut self,
        document: Buffer,
        emit: impl FnOnce(&mut Self, &[u8]) -> T,
    ) -> T {
        let aside = std::mem::replace(&mut self.buffer, document);
        let outcome = emit(self, aside.bytes());
        self.scratch = aside;
        outcome
    }
}
