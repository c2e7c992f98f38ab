//! A document as tags and text, whether its bytes are text or binary XML. It knows no contract.
//!
//! [`Input`] is a cursor. `peek` moves it to the next start tag, `open` into that element, and
//! `close` out again. What differs between text and binary XML is behind [`Syntax`].

mod archive;
mod binary;
mod binary_expected;
mod bookmark;
mod budget;
mod elements;
mod expected;
mod fast;
mod gaps;
#[cfg(feature = "soap")]
mod graphs;
mod ids;
mod junk;
mod plain_tag;
mod repairs;
mod scout;
mod start_tag;
mod text;
#[cfg(feature = "soap")]
mod xop;

use std::borrow::Cow;

pub(crate) use archive::{Archive, Definitions};
pub(crate) use budget::{Budget, ORDINARY_LENGTH};
pub(crate) use expected::{Ahead, Bare, Expected, Glimpse, Named, Window};
pub(crate) use fast::PlainRun;
pub(crate) use gaps::{Gap, Gaps};
#[cfg(feature = "validate")]
pub(crate) use ids::WayBack;
pub(crate) use ids::{Entry, Ids};
pub(crate) use junk::RootSign;
pub(crate) use repairs::Site;
pub(crate) use start_tag::{Attribute, Role, StartTag};
#[cfg(feature = "soap")]
pub(crate) use xop::Parts;

use crate::error::Result;
use crate::types::typed::{FloatSpelling, Typed};
use crate::xml::scope::Scope;
use crate::xml::tag_name::TagName;
use crate::{Error, ReadOptions};

/// One step through a document.
pub(crate) enum Token<'a> {
    /// A start tag, which is now peeked.
    Start,
    /// An end tag or the end of the input, which is not taken.
    End,
    Text(Cow<'a, str>),
    CData(Cow<'a, str>),
    Comment(Cow<'a, str>),
    Instruction(&'a str, Cow<'a, str>),
}

/// One way to put XML into bytes. It is reached only through a pointer, so a program links no
/// syntax that it doesn't name.
trait Syntax {
    /// Moves up to the root's start tag.
    fn prolog(&self, input: &mut Input<'_>) -> Result;

    /// The next token, where none has been peeked.
    fn token<'a>(&self, input: &mut Input<'a>) -> Result<Token<'a>>;

    /// Takes the end tag of `open`, which [`Token::End`] has announced.
    fn end_tag(&self, input: &mut Input<'_>, open: Open) -> Result;

    /// Checks what follows the root.
    fn epilog(&self, input: &mut Input<'_>) -> Result;

    /// Turns the offset of an error into a line and column, if there are lines.
    fn locate(&self, input: &Input<'_>, error: Error) -> Error;

    // The rest are shortcuts. Each does just what tokens would, or declines.

    /// Opens the element `name` if it comes next, with at most `nil` and one declaration.
    fn open_expected(
        &self,
        _input: &mut Input<'_>,
        _name: &TagName,
        _may_be_nil: bool,
    ) -> Option<Expected> {
        None
    }

    /// The length of the end tag that comes next, if one does.
    fn next_end(&self, _input: &Input<'_>) -> Option<usize> {
        None
    }

    /// Takes the whole content of the open element, if it is one value that isn't text.
    fn whole_typed(&self, _input: &mut Input<'_>) -> Result<Option<Typed>> {
        Ok(None)
    }

    /// The same for one piece of text.
    fn whole_text<'a>(&self, _input: &mut Input<'a>) -> Option<&'a str> {
        None
    }

    /// The same for bytes.
    fn whole_bytes(&self, _input: &mut Input<'_>) -> Result<Option<Vec<u8>>> {
        Ok(None)
    }
}

/// What the cursor is at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    /// Between two nodes of an open element.
    Content,
    /// The start tag of the next child has been read, and that child is not open yet.
    PeekedTag,
    /// The next piece of text has been read, and not yet taken.
    PeekedText,
    /// The open element has no more content, and no end tag is left to read.
    Ended,
}

/// An open element: where its name is, and how many declarations were in force before it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Open {
    name_start: usize,
    name_length: usize,
    pub(crate) bindings: usize,
}

impl Open {
    /// Where its start tag is.
    #[inline]
    pub(crate) fn offset(self) -> usize {
        self.name_start - 1
    }
}

/// The bytes that are being read.
#[derive(Clone, Copy, Default)]
struct Source<'a> {
    bytes: &'a [u8],
    /// The same as text, or "" for binary XML.
    text: &'a str,
    /// The same again where the fast path for text may read them, or else none.
    fast: &'a [u8],
    /// The array record of binary XML that the cursor is in.
    array: Option<binary::Array>,
    gaps: Option<gaps::GapCursor<'a>>,
    /// The strings of binary XML that have odd ids.
    session: &'a [String],
}

impl<'a> Source<'a> {
    fn of_text(text: &'a str, is_fast: bool) -> Self {
        let bytes = text.as_bytes();
        Self {
            bytes,
            text,
            fast: if is_fast { bytes } else { &[] },
            ..Self::default()
        }
    }
}

/// A cursor in a document.
pub(crate) struct Input<'a> {
    syntax: &'static dyn Syntax,
    source: Source<'a>,
    position: usize,
    state: State,
    depth: usize,
    /// The text that has been peeked, and what the cursor is at behind it.
    peeked_text: (Cow<'a, str>, State),
    floats: FloatSpelling,
    #[cfg(feature = "soap")]
    parts: Option<&'a dyn Parts>,
    #[cfg(feature = "soap")]
    graphs: graphs::Graphs,
    /// Where the root's start tag is.
    root: usize,
    repairs: Vec<repairs::Unplaced>,
    /// The start tag that was read last, unless a fast path took it.
    pub(crate) tag: StartTag<'a>,
    pub(crate) scope: Scope<'a>,
    pub(crate) budget: Budget,
    /// The size of the whole document, as far as it is known.
    pub(crate) size: usize,
    pub(crate) options: &'a ReadOptions,
}

impl<'a> Input<'a> {
    pub(crate) fn text(text: &'a str, options: &'a ReadOptions) -> Self {
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        Self::new(
            &text::Text,
            Source::of_text(text, options.fast_path),
            options,
        )
    }

    pub(crate) fn binary(bytes: &'a [u8], options: &'a ReadOptions) -> Self {
        Self::new(
            &binary::Binary,
            Source {
                bytes,
                ..Source::default()
            },
            options,
        )
    }

    #[cfg(feature = "soap")]
    pub(crate) fn use_session(&mut self, strings: &'a [String]) {
        self.source.session = strings;
    }

    fn new(syntax: &'static dyn Syntax, source: Source<'a>, options: &'a ReadOptions) -> Self {
        Self {
            syntax,
            source,
            position: 0,
            state: State::Content,
            depth: 0,
            peeked_text: (Cow::Borrowed(""), State::Content),
            floats: FloatSpelling::Exact,
            #[cfg(feature = "soap")]
            parts: None,
            #[cfg(feature = "soap")]
            graphs: graphs::Graphs::One,
            root: 0,
            repairs: Vec::new(),
            tag: StartTag::default(),
            scope: Scope::new(),
            budget: Budget::new(Budget::limit_for(source.bytes.len(), options)),
            size: source.bytes.len(),
            options,
        }
    }

    /// Moves up to the root's start tag.
    pub(crate) fn prolog(&mut self) -> Result {
        self.syntax.prolog(self)?;
        self.root = self.tag.offset;
        Ok(())
    }

    /// Checks what follows the root.
    pub(crate) fn epilog(&mut self) -> Result {
        self.syntax.epilog(self)
    }

    /// Says where in the document an error is, which is at the cursor unless the error knows better.
    pub(crate) fn locate(&self, error: Error) -> Error {
        self.syntax.locate(self, error.at(self.position))
    }

    pub(crate) fn token(&mut self) -> Result<Token<'a>> {
        match self.state {
            State::Content => self.syntax.token(self),
            State::PeekedTag => Ok(Token::Start),
            State::PeekedText => Ok(Token::Text(self.take_peeked_text())),
            State::Ended => Ok(Token::End),
        }
    }

    fn take_peeked_text(&mut self) -> Cow<'a, str> {
        self.state = self.peeked_text.1;
        std::mem::take(&mut self.peeked_text.0)
    }

    #[inline]
    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// The document, or "" for binary XML.
    #[cfg(any(feature = "_signatures", feature = "validate"))]
    pub(crate) fn document_text(&self) -> &'a str {
        self.source.text
    }

    /// How many elements are open.
    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    /// Changes how float records turn into text, and says how they did.
    #[inline]
    pub(crate) fn spell_floats(&mut self, spelling: FloatSpelling) -> FloatSpelling {
        std::mem::replace(&mut self.floats, spelling)
    }

    pub(crate) fn namespace_of(&self, prefix: &str) -> Option<&str> {
        self.scope
            .resolve(prefix)
            .map(|binding| self.scope.uri(binding))
    }

    pub(crate) fn qname(&self, prefix: &str, name: &str) -> Option<crate::QName> {
        Some(crate::QName::shared(
            self.scope.uri_to_share(self.scope.resolve(prefix)?),
            name,
        ))
    }
}
