//! Reading: matches what the input has with what the tables of a contract expect.
//!
//! A holder opens a member's element (`element`) and calls the member's codec, which reads a simple
//! value (`simple`), a struct (`record`, `children`) or a group (`group`). The rest is for what else a start tag
//! may say: a type (`subtype`), an id or a reference (`references`), or what only a note can keep (`notes`).
//! What doesn't fit is an error or a repair (`mismatch`, `near_misses`, `bad_values`).

mod alternatives;
mod attributes;
mod bad_values;
mod children;
mod element;
mod group;
mod mismatch;
mod near_misses;
mod notepad;
mod notes;
mod progress;
mod raw;
mod record;
mod references;
mod replay;
mod root;
mod simple;
mod slot;
mod streamed;
mod subtype;
#[cfg(feature = "validate")]
mod validating;

pub use attributes::Attribute;
pub(crate) use mismatch::same_letters;
pub(crate) use raw::Capture;
pub(crate) use record::Fields;
pub(crate) use references::Object;
pub(crate) use streamed::StreamState;
pub(crate) use subtype::{GivenType, SubtypeSearch};

use crate::ReadOptions;
use crate::contract::Shape;
use crate::contract::shape::Constant;
use crate::error::Result;
use crate::input::{Ids, Input};
use crate::xml::events::TreeBuilder;

/// Reads the content of one element.
pub(crate) type ReadContent<'f, 'a> = &'f mut dyn FnMut(&mut Reader<'a>) -> Result;
/// Reads the member of a shape that has the given index.
pub(crate) type ReadMember<'f, 'a> = &'f mut dyn FnMut(&mut Reader<'a>, usize) -> Result;

/// Reads one document into values.
pub struct Reader<'a> {
    pub(crate) input: Input<'a>,
    opened: Opened,
    counters: progress::Counters,
    /// The innermost type that may have groups, whose elements are no near misses of a group's.
    enclosing: Option<&'static Shape>,
    /// Kept from one raw element to the next, for the room that it has.
    pub(crate) spare_tree: TreeBuilder,
    notes: notepad::Notepad,
    types: subtype::TypeContext,
    ids: Ids<'a, Object>,
    /// The validator's own table of ids, which lasts from one part of a message to the next.
    #[cfg(feature = "validate")]
    validated: Option<Box<crate::validation::References<'a>>>,
    stream: Option<Box<streamed::Streamed<'a>>>,
    /// The types that a signed message names by a prefix whose declaration is not signed.
    #[cfg(feature = "_signatures")]
    pub(crate) unsigned_types: Option<&'a std::collections::HashSet<crate::QName>>,
}

/// What is special about the element just opened. Its codec takes what it deals with. Nearly always
/// there is nothing, so the fast path doesn't touch it.
#[derive(Default)]
struct Opened {
    is_nil: bool,
    stray_nil: bad_values::StrayNil,
    has_attributes: bool,
    /// The element is a root whose name has told its type, so `z:Type` need only agree with one that is configured.
    is_named_after_type: bool,
    /// The schema's value for the element, if it is empty.
    default: Option<&'static Constant>,
    /// The schema's value for the attribute that is being read.
    attribute_default: Option<&'static Constant>,
    identity: Option<references::Identity>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(input: Input<'a>) -> Self {
        Self {
            input,
            opened: Opened::default(),
            counters: progress::Counters::default(),
            enclosing: None,
            spare_tree: TreeBuilder::default(),
            notes: notepad::Notepad::default(),
            types: subtype::TypeContext::default(),
            ids: Ids::default(),
            #[cfg(feature = "validate")]
            validated: None,
            stream: None,
            #[cfg(feature = "_signatures")]
            unsigned_types: None,
        }
    }

    pub(crate) fn of_text(text: &'a str, options: &'a ReadOptions) -> Self {
        Self::new(Input::text(text, options))
    }

    pub(crate) fn of_binary(bytes: &'a [u8], options: &'a ReadOptions) -> Self {
        Self::new(Input::binary(bytes, options))
    }

    #[inline]
    pub(crate) fn options(&self) -> &'a ReadOptions {
        self.input.options
    }
}
