//! Elements that stand among the items and are none.
//!
//! Only the holder's type can say whether they belong there, and that is known only at the end. For
//! a program that never names it, those that look like a mistake are reported after the last item.

use crate::error::describe;
use crate::input::Gaps;
use crate::read::{Reader, same_letters};
use crate::{Error, ErrorKind};

/// What has been seen where items may be.
#[derive(Default)]
pub(super) struct Strays {
    pub(super) has_met_parent: bool,
    /// The name of the first of all.
    first: Option<String>,
    /// In the open parent, one whose name differs from an item's only in letter case or namespace.
    near_miss: Option<Error>,
    /// The open parent has members of other names, so it is no mere collection.
    has_other_members: bool,
    /// A near miss that no type is likely to take.
    pub(super) mistake: Option<Error>,
}

impl Strays {
    /// Notes the peeked element. `locate` says where an error is.
    pub(super) fn meet(
        &mut self,
        reader: &Reader<'_>,
        items: &Gaps,
        locate: impl FnOnce(Error) -> Error,
    ) {
        let name = reader.input.name().1;
        self.first.get_or_insert_with(|| name.into());
        if !same_letters(name, &items.name) {
            self.has_other_members = true;
        } else if self.near_miss.is_none() && self.mistake.is_none() {
            let namespace = items.namespace.as_deref().unwrap_or(reader.input.name().0);
            self.near_miss = Some(locate(
                reader.input.unexpected(describe(namespace, &items.name)),
            ));
        }
    }

    pub(super) fn end_parent(&mut self, reader: &Reader<'_>) {
        let has_other_members = std::mem::take(&mut self.has_other_members);
        if let Some(error) = self.near_miss.take() {
            if reader.options().deny_unknown {
                self.mistake = Some(error.with_hint("`deny_unknown` is on"));
            } else if !has_other_members && !reader.options().lenient {
                self.mistake =
                    Some(error.with_hint("`ReadOptions::lenient` leaves it to the holder's type"));
            }
        }
    }

    /// The error for a path that seems to be wrong, in a document that had no item.
    pub(super) fn wrong_path(&self, path: &str, is_lenient: bool) -> Option<Error> {
        let error = Error::new(
            ErrorKind::Missing,
            format!("the document has nothing at the path `{path}`"),
        );
        if !self.has_met_parent {
            return Some(error.with_hint("a path names each element from the root to an item"));
        }
        let name = self.first.as_ref().filter(|_| !is_lenient)?;
        Some(
            error
                .with_found(format!("`{name}`"))
                .with_hint("`ReadOptions::lenient` takes that as no items"),
        )
    }
}
