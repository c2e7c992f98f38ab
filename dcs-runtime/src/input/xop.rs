//! XOP: XML as text, in which an `Include` element stands for the bytes of another MIME part.

use base64::Engine;

use super::fast::skip_space;
use super::text::Text;
use super::{Budget, Input, Open, State, Syntax, Token};
use crate::error::{Result, excerpt};
use crate::types::spelling::BASE64;
use crate::xml::namespace::XOP_INCLUDE;
use crate::{Error, ErrorKind};

/// The other parts of the message that a document is in.
pub(crate) trait Parts {
    /// The bytes of the part that a `cid:` URL names.
    fn include(&self, url: &str) -> Option<&[u8]>;
}

/// Reads each `Include` as the base64 text that it stands for.
struct Xop;

impl<'a> Input<'a> {
    /// Makes a cursor in text take bytes from `parts`, which came in a message of `size` bytes.
    pub(crate) fn include_from(&mut self, parts: &'a dyn Parts, size: usize) {
        self.syntax = &Xop;
        // The fast path would take an `Include` for an element.
        self.source.fast = &[];
        self.parts = Some(parts);
        self.budget = Budget::new(Budget::limit_for(size, self.options));
    }

    /// Takes the peeked element, if it is an `Include`.
    fn take_include(&mut self) -> Result<Option<&'a [u8]>> {
        if self.name() != XOP_INCLUDE {
            return Ok(None);
        }
        let href = self
            .tag
            .attributes
            .iter()
            .find(|attribute| attribute.local == "href");
        let url = href.map_or("", |href| &href.value);
        let Some(bytes) = self.parts.and_then(|parts| parts.include(url)) else {
            let error = Error::new(
                ErrorKind::Reference,
                "an `Include` names no part of the message",
            );
            let error: Error = error.at(self.tag.offset).with_found(excerpt(url));
            // A repair may do without the value, and then goes on behind the `Include`.
            let error: Error = error.with_unreadable(url);
            return self.pass_element().and(Err(error));
        };
        // Many may name one part.
        self.budget.spend(bytes.len())?;
        self.pass_element()?;
        Ok(Some(bytes))
    }
}

impl Syntax for Xop {
    fn prolog(&self, input: &mut Input<'_>) -> Result {
        Text.prolog(input)
    }

    fn token<'a>(&self, input: &mut Input<'a>) -> Result<Token<'a>> {
        let token = Text.token(input)?;
        if matches!(token, Token::Start)
            && let Some(bytes) = input.take_include()?
        {
            return Ok(Token::Text(BASE64.encode(bytes).into()));
        }
        Ok(token)
    }

    fn end_tag(&self, input: &mut Input<'_>, open: Open) -> Result {
        Text.end_tag(input, open)
    }

    fn epilog(&self, input: &mut Input<'_>) -> Result {
        Text.epilog(input)
    }

    fn locate(&self, input: &Input<'_>, error: Error) -> Error {
        Text.locate(input, error)
    }

    fn whole_bytes(&self, input: &mut Input<'_>) -> Result<Option<Vec<u8>>> {
        input.position = skip_space(input.source.bytes, input.position);
        let is_at_tag = matches!(input.source.bytes.get(input.position..), Some([b'<', next, ..]) if !b"!?/".contains(next));
        if is_at_tag {
            Text.token(input)?;
        }
        if input.state != State::PeekedTag {
            return Ok(None);
        }
        Ok(input.take_include()?.map(<[u8]>::to_vec))
    }
}
