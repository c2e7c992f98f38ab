//! The table of a document's ids, each with where its element is and what is in force there.
//! The reader and the validator each keep one, and follow a reference in the same way.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::{Index, IndexMut};

use super::archive::{Archive, Definitions, Piece};
use super::bookmark::Bookmark;
use super::{Budget, Input, ORDINARY_LENGTH};
use crate::error::Result;
use crate::xml::scope::Scope;

/// The ids that have been met, each with a `T` for what has become of its element. An entry is known by its index.
pub(crate) struct Ids<'a, T> {
    by_id: HashMap<Cow<'a, str>, usize>,
    entries: Vec<Entry<'a, T>>,
    /// The declarations that were in force at some entry. They count from 1.
    declarations: Vec<Declaration<'a>>,
    /// The earlier piece of a stream that is being read again.
    pub(crate) piece: Option<&'a Piece>,
}

impl<T> Default for Ids<'_, T> {
    fn default() -> Self {
        Self {
            by_id: HashMap::new(),
            entries: Vec::new(),
            declarations: Vec::new(),
            piece: None,
        }
    }
}

/// The way back from an element that is being read again.
pub(crate) struct WayBack<'a> {
    place: Bookmark<'a>,
    piece: Option<&'a Piece>,
}

/// A namespace declaration that an element with an id lies within.
#[derive(Clone)]
pub(crate) struct Declaration<'a> {
    prefix: Cow<'a, str>,
    uri: Cow<'a, str>,
    /// The number of the declaration before this one, or 0.
    previous: usize,
}

impl Declaration<'_> {
    pub(crate) fn size(&self) -> usize {
        size_of::<Self>() + self.prefix.len() + self.uri.len()
    }

    /// What it costs to make the declaration again. An ordinary namespace is neither copied nor hashed for long.
    fn cost(&self) -> usize {
        let uri = self.uri.len();
        self.prefix.len()
            + if uri > ORDINARY_LENGTH {
                uri
            } else {
                uri.min(16)
            }
    }

    fn into_owned(self) -> Declaration<'static> {
        Declaration {
            prefix: self.prefix.into_owned().into(),
            uri: self.uri.into_owned().into(),
            previous: self.previous,
        }
    }
}

/// An element that has an id.
#[derive(Clone)]
pub(crate) struct Entry<'a, T> {
    /// The earlier piece of a stream that the element is in, if it isn't in the cursor's own text.
    pub(crate) piece: Option<&'a Piece>,
    pub(crate) start: usize,
    /// `None` while the element is open.
    pub(crate) end: Option<usize>,
    /// The last declaration in force outside the element.
    declarations: usize,
    pub(crate) object: T,
}

impl<T: Clone> Entry<'_, T> {
    /// The same entry, for an element in `piece`.
    pub(super) fn moved_to<'p>(&self, piece: Option<&'p Piece>) -> Entry<'p, T> {
        Entry {
            piece,
            start: self.start,
            end: self.end,
            declarations: self.declarations,
            object: self.object.clone(),
        }
    }
}

impl<'a, T> Index<usize> for Ids<'a, T> {
    type Output = Entry<'a, T>;

    fn index(&self, entry: usize) -> &Entry<'a, T> {
        &self.entries[entry]
    }
}

impl<T> IndexMut<usize> for Ids<'_, T> {
    fn index_mut(&mut self, entry: usize) -> &mut Self::Output {
        &mut self.entries[entry]
    }
}

impl<'a, T: Clone> Ids<'a, T> {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The entry of an id, which may come from the `archive` of a stream's earlier pieces.
    pub(crate) fn find(&mut self, id: &str, archive: Option<&'a Archive<T>>) -> Option<usize> {
        if let Some(&entry) = self.by_id.get(id) {
            return Some(entry);
        }
        let entry = archive?.find(id)?;
        Some(self.insert(id.to_owned().into(), entry))
    }

    fn insert(&mut self, id: Cow<'a, str>, entry: Entry<'a, T>) -> usize {
        self.by_id.insert(id, self.entries.len());
        self.entries.push(entry);
        self.entries.len() - 1
    }

    /// Makes an entry for the element that `input` has peeked.
    pub(crate) fn add(&mut self, id: Cow<'a, str>, input: &mut Input<'a>, object: T) -> usize {
        let declarations = self.save_declarations(&mut input.scope, input.tag.bindings);
        let start = input.tag.offset;
        self.insert(
            id,
            Entry {
                piece: None,
                start,
                end: None,
                declarations,
                object,
            },
        )
    }

    /// Whether the peeked element may have the id of an entry again, being in another graph of a message.
    #[cfg_attr(not(feature = "soap"), allow(unused_variables))]
    pub(crate) fn is_free_again(&self, entry: usize, input: &mut Input<'a>) -> bool {
        #[cfg(feature = "soap")]
        return input.is_in_earlier_graph(self.entries[entry].start);
        #[cfg(not(feature = "soap"))]
        false
    }

    /// Whether an entry is that of the element at `offset` in the text being read.
    pub(crate) fn is_at(&self, entry: usize, offset: usize) -> bool {
        let entry = &self.entries[entry];
        entry.piece.map(std::ptr::from_ref) == self.piece.map(std::ptr::from_ref)
            && entry.start == offset
    }

    /// Saves the first `count` declarations of `scope`, each once however many ids it is in force
    /// for, and returns the number of the last.
    fn save_declarations(&mut self, scope: &mut Scope<'a>, count: usize) -> usize {
        let last_saved =
            (Scope::BUILT_IN..count).rfind(|&binding| scope.get(binding).saved_as != 0);
        for index in last_saved.map_or(Scope::BUILT_IN, |binding| binding + 1)..count {
            let binding = scope.get(index);
            let previous = scope.get(index - 1).saved_as;
            self.declarations.push(Declaration {
                prefix: binding.prefix.clone(),
                uri: binding.uri.clone(),
                previous,
            });
            scope.note_saved(index, self.declarations.len());
        }
        scope.get(count - 1).saved_as
    }

    /// Moves `input` before the element of an entry, which ends at `end`, in the scope that the element had.
    /// In a stream, `text` is that of the piece being read.
    pub(crate) fn revisit(
        &mut self,
        entry: usize,
        end: usize,
        text: Option<&'a str>,
        input: &mut Input<'a>,
    ) -> Result<WayBack<'a>> {
        let Entry { piece, start, .. } = self.entries[entry];
        // The text stands for the strings that are copied from it, and for the time that it takes.
        input.budget.spend(end - start)?;
        let scope = self.scope_of(entry, &mut input.budget)?;
        let mut place = input.bookmark(
            piece.map(|piece| piece.text.as_str()).or(text),
            start,
            scope,
        );
        input.swap_place(&mut place);
        Ok(WayBack {
            place,
            piece: std::mem::replace(&mut self.piece, piece),
        })
    }

    /// Ends what [`Self::revisit`] has begun.
    pub(crate) fn go_back(&mut self, mut way: WayBack<'a>, input: &mut Input<'a>) {
        input.swap_place(&mut way.place);
        self.piece = way.piece;
    }

    /// Builds the scope that an entry's element lay in.
    fn scope_of(&self, entry: usize, budget: &mut Budget) -> Result<Scope<'a>> {
        let Entry {
            piece,
            declarations: mut number,
            ..
        } = self.entries[entry];
        let mut innermost_first = Vec::new();
        while let Some(index) = number.checked_sub(1) {
            let declaration = match piece.and_then(|piece| piece.declarations.get(index)) {
                Some(Declaration {
                    prefix,
                    uri,
                    previous,
                }) => Declaration {
                    prefix: Cow::Borrowed(&**prefix),
                    uri: Cow::Borrowed(&**uri),
                    previous: *previous,
                },
                None => self.declarations[index].clone(),
            };
            budget.spend(declaration.cost())?;
            let previous = declaration.previous;
            innermost_first.push((declaration, number));
            number = previous;
        }
        let mut scope = Scope::new();
        for (declaration, number) in innermost_first.into_iter().rev() {
            let binding = scope.push(declaration.prefix, declaration.uri);
            scope.note_saved(binding, number);
        }
        Ok(scope)
    }

    /// What the pieces of a stream after this one need to know.
    pub(crate) fn into_definitions(self) -> Definitions<T> {
        let declarations = self
            .declarations
            .into_iter()
            .map(Declaration::into_owned)
            .collect();
        let mut definitions = Definitions {
            declarations,
            new: Vec::new(),
            used: Vec::new(),
        };
        for (id, index) in self.by_id {
            let entry = &self.entries[index];
            let list = if entry.piece.is_some() {
                &mut definitions.used
            } else {
                &mut definitions.new
            };
            list.push((id.as_ref().into(), entry.moved_to(None)));
        }
        definitions
    }

    pub(crate) fn into_objects(self) -> impl Iterator<Item = T> {
        self.entries.into_iter().map(|entry| entry.object)
    }
}
