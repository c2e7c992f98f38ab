//! Reading. `fast` compares the input in place with what the schema expects; where that fails,
//! `tokens` and `start_tag` take whatever XML allows. `record` and `group` match content models.

mod archive;
mod binary;
mod budget;
mod element;
mod fast;
mod group;
mod notes;
mod raw;
mod record;
mod references;
mod root;
mod simple;
mod start_tag;
mod streamed;
mod subtype;
mod tokens;

use std::borrow::Cow;

pub(crate) use archive::{Archive, Definitions};
pub(crate) use budget::Budget;
pub(crate) use raw::Capture;
pub(crate) use record::same_letters;
use start_tag::Head;
pub(crate) use streamed::{Gap, Gaps, StreamState};
pub(crate) use subtype::GivenType;

use crate::ReadOptions;
use crate::contract::Type;
use crate::contract::extension::notes::Note;
use crate::contract::shape::Constant;
use crate::error::Result;
use crate::types::typed::FloatSpelling;
use crate::xml::scope::Scope;

/// Reads the content of one element.
pub(crate) type ReadContent<'f, 'a> = &'f mut dyn FnMut(&mut Reader<'a>) -> Result;
/// Reads the member of a shape that has the given index.
pub(crate) type ReadMember<'f, 'a> = &'f mut dyn FnMut(&mut Reader<'a>, usize) -> Result;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    /// Between two nodes of an open element.
    Content,
    /// `head` holds the start tag of the next child, which is not open yet.
    Peeked,
    /// The open element has no more content, and no end tag is left to read.
    Ended,
    /// `pending` holds the next piece of mixed text.
    Text,
}

/// An open element: where its name is, and how many declarations were in force before it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Open {
    name_start: usize,
    name_length: usize,
    bindings: usize,
}

pub struct Reader<'a> {
    text: &'a str,
    /// The bytes of `text`, or none where the fast path is off.
    fast: &'a [u8],
    /// The input, if it is binary XML; `text` is then empty.
    binary: &'a [u8],
    is_binary: bool,
    array: Option<binary::Array>,
    floats: FloatSpelling,
    position: usize,
    state: State,
    /// The element just opened is nil.
    nil: bool,
    /// The element just opened has attributes in `head` that its codec has yet to see.
    decorated: bool,
    depth: usize,
    scope: Scope<'a>,
    head: Head<'a>,
    /// The attribute value or mixed text that a codec is about to take.
    pending: Cow<'a, str>,
    /// The default of the element just opened, or of the attribute being read.
    default: Option<Constant>,
    /// How often each member has occurred, for every open record that left the expected order.
    counts: Vec<u32>,
    /// What simple values had beside their value, until a record takes it.
    notes: Vec<Note>,
    /// The depth of elements that no struct is around, so that notes on them can't be kept.
    unkept_depth: usize,
    /// The type that `anyType` elements at a depth have without saying so.
    implied_type: Option<(usize, &'static Type)>,
    simple_types: &'static [(&'static str, &'static str)],
    references: Option<Box<references::References<'a>>>,
    /// A `Shared` place has taken the object that its element refers to.
    took_object: bool,
    /// How many references are being followed.
    replays: usize,
    pub(crate) budget: Budget,
    /// The size of the whole document, as far as it is known.
    input_size: usize,
    stream: Option<Box<streamed::Streamed<'a>>>,
    options: &'a ReadOptions,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(text: &'a str, options: &'a ReadOptions) -> Self {
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        Self {
            text,
            fast: if options.fast_path {
                text.as_bytes()
            } else {
                &[]
            },
            binary: &[],
            is_binary: false,
            array: None,
            floats: FloatSpelling::Exact,
            position: 0,
            state: State::Content,
            nil: false,
            decorated: false,
            depth: 0,
            scope: Scope::new(),
            head: Head::default(),
            pending: Cow::Borrowed(""),
            default: None,
            counts: Vec::new(),
            notes: Vec::new(),
            unkept_depth: 0,
            implied_type: None,
            simple_types: &[],
            references: None,
            took_object: false,
            budget: Budget::new(Budget::limit_for(text.len(), options)),
            replays: 0,
            input_size: text.len(),
            stream: None,
            options,
        }
    }

    pub(crate) fn binary(binary: &'a [u8], options: &'a ReadOptions) -> Self {
        let budget = Budget::new(Budget::limit_for(binary.len(), options));
        Self {
            binary,
            is_binary: true,
            budget,
            input_size: binary.len(),
            ..Self::new("", options)
        }
    }

    /// Where the last start tag on the general path was.
    pub(crate) fn last_tag(&self) -> usize {
        self.head.offset
    }

    pub(crate) fn namespace_of(&self, prefix: &str) -> Option<&str> {
        self.scope
            .resolve(prefix)
            .map(|binding| self.scope.uri(binding))
    }

    pub(crate) fn qname(&self, prefix: &str, name: &str) -> Option<crate::QName> {
        Some(crate::QName::shared(
            self.scope.shared_uri(self.scope.resolve(prefix)?),
            name,
        ))
    }

    pub(crate) fn options(&self) -> &'a ReadOptions {
        self.options
    }
}
