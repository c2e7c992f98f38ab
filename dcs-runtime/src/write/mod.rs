//! Writing: walks a value by the tables of its contract, and tells the output what to write.
//!
//! A holder starts a member's element (`element`) and calls the member's codec, which writes a simple
//! value (`simple`), a struct (`record`) or raw XML (`raw`). The rest adds to start tags: a type
//! (`subtype`), an id (`references`), or what was noted when the value was read (`notes`).

mod element;
mod notes;
pub(crate) mod raw;
pub(crate) mod record;
mod references;
mod root;
mod simple;
pub(crate) mod source;
mod subtype;
#[cfg(feature = "validate")]
mod validating;

use std::io::Write;

use crate::WriteOptions;
use crate::contract::extension::notes::PlaceNotes;
use crate::contract::{Member, Type};
use crate::error::Result;
use crate::output::{Output, Shortcut};

/// Writes the attributes and content of one element.
pub(crate) type WriteContent<'f, 'a> = &'f mut dyn FnMut(&mut Writer<'a>) -> Result;

/// May take bytes into another part of the message, and then gives the URL of that part.
#[cfg(feature = "soap")]
pub(crate) type Attach<'a> = &'a mut dyn FnMut(&[u8]) -> Option<String>;

/// Writes values into one document.
pub struct Writer<'a> {
    pub(crate) output: Output<'a>,
    /// That of the output, or none while an option or a note is in force.
    shortcut: Shortcut,
    identities: references::Identities,
    /// What the place being written had beside its value when it was read.
    notes: Option<PlaceNotes>,
    /// A depth, and the type that elements there have without saying so.
    implied_type: Option<(usize, &'static Type)>,
    source: Option<source::ItemSource<'a>>,
    #[cfg(feature = "soap")]
    pub(crate) attach: Option<Attach<'a>>,
    options: &'a WriteOptions,
}

impl<'a> Writer<'a> {
    pub(crate) fn of_text(options: &'a WriteOptions, sink: Option<&'a mut dyn Write>) -> Self {
        Self::new(Output::of_text(options, sink), options)
    }

    pub(crate) fn of_binary(options: &'a WriteOptions, sink: Option<&'a mut dyn Write>) -> Self {
        Self::new(Output::of_binary(options, sink), options)
    }

    #[inline]
    fn new(output: Output<'a>, options: &'a WriteOptions) -> Self {
        let mut writer = Self {
            output,
            shortcut: Shortcut::None,
            identities: references::Identities::default(),
            notes: None,
            implied_type: None,
            source: None,
            #[cfg(feature = "soap")]
            attach: None,
            options,
        };
        writer.update_shortcut();
        writer
    }

    fn update_shortcut(&mut self) {
        let is_plain =
            !self.preserves_references() && self.notes.is_none() && self.source.is_none();
        self.shortcut = if is_plain {
            self.output.shortcut
        } else {
            Shortcut::None
        };
    }

    /// Whether `member` may be written by this shortcut.
    #[inline(always)]
    fn takes(&self, shortcut: Shortcut, member: &Member) -> bool {
        self.shortcut == shortcut && member.is_element()
    }

    pub(crate) fn options(&self) -> &'a WriteOptions {
        self.options
    }
}
