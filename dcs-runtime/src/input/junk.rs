//! Text around a document, such as a script's warnings.

use super::repairs::Unplaced;
use super::{Input, Site, State};
use crate::Error;
use crate::error::Result;
use crate::xml::chars::{is_name_char, split_qname, trim};
use crate::xml::scope::Scope;

/// What tells a root from the junk before it.
#[derive(Clone, Copy)]
pub(crate) enum RootSign<'n> {
    /// It is the first markup, or follows an XML declaration. It has this local name, unless that is "".
    Position(&'n str),
    /// No junk has an element of this local name.
    #[cfg(feature = "soap")]
    Name(&'n str),
}

impl Input<'_> {
    /// Peeks a root that comes after junk, in place of the `error` that the junk has caused.
    #[cold]
    pub(crate) fn skip_leading_junk(&mut self, sign: RootSign<'_>, error: Error) -> Result {
        let text = self.source.text;
        let error = error.at(self.position);
        // An error in the root itself is not the junk's.
        let Some(start) = find_root(text, sign).filter(|&start| error.is_before(start)) else {
            return Err(error);
        };
        self.repairs.retain(Unplaced::is_of_document);
        self.scope.truncate(Scope::BUILT_IN);
        self.position = start;
        self.state = State::Content;
        self.root = start;
        self.repair(
            error,
            Site::Document,
            &text[..start],
            "what stands before the root is passed over",
        )?;
        self.token().map(drop)
    }

    /// Passes over what follows the root at `end`, in place of the `error` that it has caused.
    #[cold]
    pub(crate) fn skip_trailing_junk(&mut self, end: usize, error: Error) -> Result {
        match self.source.text.get(end..) {
            Some(junk) => self.repair(
                error,
                Site::Document,
                junk,
                "what follows the root is passed over",
            ),
            None => Err(error),
        }
    }
}

fn find_root(text: &str, sign: RootSign<'_>) -> Option<usize> {
    let first = text.find('<');
    text.match_indices('<')
        .map(|(start, _)| start)
        .find(|&start| {
            let name = text[start + 1..]
                .split(|character| character != ':' && !is_name_char(character))
                .next();
            let Some((_, local)) = name.and_then(split_qname) else {
                return false;
            };
            match sign {
                RootSign::Position(name) => {
                    (name.is_empty() || local == name)
                        && (Some(start) == first || ends_in_declaration(&text[..start]))
                }
                #[cfg(feature = "soap")]
                RootSign::Name(name) => local == name,
            }
        })
}

fn ends_in_declaration(text: &str) -> bool {
    let last_tag = text.rfind('<').map_or("", |start| trim(&text[start..]));
    last_tag.starts_with("<?xml") && last_tag.ends_with("?>")
}
