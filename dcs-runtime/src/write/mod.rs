//! Writing, with .NET's choice of prefixes and order of attributes.

mod attributes;
mod binary;
mod element;
mod namespaces;
mod notes;
pub(crate) mod raw;
pub(crate) mod record;
mod references;
mod root;
mod simple;
pub(crate) mod source;

use std::ops::Range;

use crate::xml::buffer::Buffer;

use crate::WriteOptions;
use crate::contract::extension::notes::PlaceNotes;
use crate::error::Result;
use crate::xml::scope::Scope;

/// Writes the attributes and content of one element.
pub(crate) type WriteContent<'f, 'a> = &'f mut dyn FnMut(&mut Writer<'a>) -> Result;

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
}

/// The start tag that attributes can still be added to.
#[derive(Debug, Default)]
struct StartTag {
    is_open: bool,
    /// Tells this tag from all others, to mark the declarations that it uses.
    serial: usize,
    /// Where its prefix is in the output.
    prefix: Range<usize>,
    /// Its element has taken another prefix since.
    is_renamed: bool,
    /// Each attribute's declaration, and where its local name is in the output.
    attributes: Vec<(usize, Range<usize>)>,
    /// An attribute came from raw XML, so names may repeat.
    has_raw_attributes: bool,
    /// Where the last attribute starts in the output.
    last_attribute: usize,
    /// More qualified names may follow as values on this tag.
    has_more_names: bool,
    /// It is owed a `z:Id`, before any other attribute.
    needs_id: bool,
    /// It is a root, and is owed this `z:Type` unless it gets another.
    root_type: Option<&'static crate::contract::Type>,
    /// Where to go on looking for a free prefix.
    next_prefix: usize,
}

pub struct Writer<'a> {
    out: Buffer,
    /// Where [`Simple::format`](crate::contract::Simple::format) writes when its text needs more work.
    scratch: Buffer,
    sink: Option<&'a mut dyn std::io::Write>,
    scope: Scope<'static>,
    open: Vec<Open>,
    tag: StartTag,
    /// No option or note is in force, so the fast paths for text apply.
    is_plain: bool,
    is_plain_binary: bool,
    is_binary: bool,
    indents: bool,
    /// In binary XML, where the last text record is.
    last_record: Range<usize>,
    identities: references::Identities,
    /// What the place being written had beside its value when it was read.
    notes: Option<PlaceNotes>,
    /// The type that elements at a depth have without saying so.
    implied_type: Option<(usize, &'static crate::contract::Type)>,
    source: Option<source::Source<'a>>,
    options: &'a WriteOptions,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(options: &'a WriteOptions, sink: Option<&'a mut dyn std::io::Write>) -> Self {
        let mut writer = Self {
            out: Buffer::default(),
            scratch: Buffer::default(),
            sink,
            scope: Scope::new(),
            open: Vec::new(),
            tag: StartTag::default(),
            is_plain: false,
            is_plain_binary: false,
            is_binary: false,
            indents: options.indent,
            last_record: 0..0,
            identities: references::Identities::default(),
            notes: None,
            implied_type: None,
            source: None,
            options,
        };
        writer.update_plain();
        writer
    }

    pub(crate) fn binary(
        options: &'a WriteOptions,
        sink: Option<&'a mut dyn std::io::Write>,
    ) -> Self {
        let mut writer = Self {
            is_binary: true,
            indents: false,
            ..Self::new(options, sink)
        };
        writer.update_plain();
        writer
    }

    fn update_plain(&mut self) {
        let is_plain = !self.indents
            && !self.preserves_references()
            && self.notes.is_none()
            && self.source.is_none();
        (self.is_plain, self.is_plain_binary) =
            (is_plain && !self.is_binary, is_plain && self.is_binary);
    }

    pub(crate) fn options(&self) -> &'a WriteOptions {
        self.options
    }

    /// Hands what is written to the sink, once there is enough of it.
    #[inline]
    pub(crate) fn drain(&mut self) -> Result {
        const PIECE: usize = 64 * 1024;
        if self.sink.is_some() && self.out.len() >= PIECE && !self.tag.is_open {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn flush(&mut self) -> Result {
        if let Some(sink) = &mut self.sink {
            sink.write_all(self.out.bytes())?;
            self.out.truncate(0);
            self.last_record = 0..0;
        }
        Ok(())
    }
}
