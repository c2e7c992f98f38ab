//! A simple value that is being read, whatever its type, so that what is rare is compiled once.

use crate::contract::codec::parse_either_way;
use crate::contract::{Digest, Invalid, Simple};
use crate::error::Result;
use crate::types::typed::Typed;
use crate::xml::scope::Scope;

/// Whether the text that a value came from must be kept beside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    Usual,
    WorthKeeping,
}

/// The place of a simple value.
pub(super) trait Slot {
    /// Stores the value of `text`, whose prefixes `scope` explains.
    fn set(&mut self, text: &str, scope: &Scope<'_>) -> std::result::Result<Spelling, Invalid>;

    /// Stores the value of a record of binary XML, unless that must go by way of its text.
    fn set_typed(&mut self, typed: Typed) -> bool;

    /// As [`Simple::respell`].
    fn respell(&self, text: &str) -> Option<String>;

    /// As [`Simple::expected`].
    fn expected(&self) -> String;

    /// Whether `text`, which stands outside any document, is a value other than the one that is stored.
    fn differs_from(&self, text: &str) -> bool;

    fn digest(&self, digest: &mut Digest);
}

impl dyn Slot + '_ {
    /// Stores a value that the schema gives.
    pub(super) fn set_constant(&mut self, text: &str) -> Result<Spelling> {
        self.set(text, &Scope::detached())
            .map_err(|invalid| invalid.into_error(self.expected(), text))
    }
}

/// The place of a value that has the codec `C`.
pub(super) struct SlotOf<'v, C: Simple>(pub(super) &'v mut C::Value);

impl<C: Simple> Slot for SlotOf<'_, C> {
    #[inline]
    fn set(&mut self, text: &str, scope: &Scope<'_>) -> std::result::Result<Spelling, Invalid> {
        *self.0 = parse_either_way::<C>(text, scope)?;
        if C::KEEPS_SPELLING && C::is_respelled(text, self.0) {
            Ok(Spelling::WorthKeeping)
        } else {
            Ok(Spelling::Usual)
        }
    }

    #[inline]
    fn set_typed(&mut self, typed: Typed) -> bool {
        C::from_typed(typed).map(|value| *self.0 = value).is_some()
    }

    fn respell(&self, text: &str) -> Option<String> {
        C::respell(text)
    }

    fn expected(&self) -> String {
        C::expected()
    }

    fn differs_from(&self, text: &str) -> bool {
        parse_either_way::<C>(text, &Scope::detached()).is_ok_and(|own| !C::is_same(&own, self.0))
    }

    fn digest(&self, digest: &mut Digest) {
        C::digest(self.0, digest);
    }
}
