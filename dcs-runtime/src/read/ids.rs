//! The table of a document's ids, each with where its element is and what is in force there.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use super::archive::{Definitions, Piece};
use crate::contract::Type;
use crate::error::Result;
use crate::input::{Budget, Input, ORDINARY_LENGTH};
use crate::xml::link::Anchor;
use crate::xml::scope::Scope;

/// The ids that have been met. An entry is known by its index.
#[derive(Default)]
pub(super) struct Ids<'a> {
    by_id: HashMap<Cow<'a, str>, usize>,
    entries: Vec<Entry<'a>>,
    /// Those that were in force at some entry. They count from 1.
    declarations: Vec<Declaration<'a>>,
    /// The earlier piece of a stream that is being read again.
    pub(super) piece: Option<&'a Piece>,
}

/// A namespace declaration that an element with an id lies within.
#[derive(Clone)]
pub(super) struct Declaration<'a> {
    prefix: Cow<'a, str>,
    uri: Cow<'a, str>,
    /// The number of the one before it, or 0.
    previous: usize,
}

impl Declaration<'_> {
    pub(super) fn size(&self) -> usize {
        size_of::<Self>() + self.prefix.len() + self.uri.len()
    }

    /// What it costs to declare it again. An ordinary namespace is neither copied nor hashed for long.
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
pub(super) struct Entry<'a> {
    /// The earlier piece of a stream that it is in, if it isn't in the reader's own text.
    pub(super) piece: Option<&'a Piece>,
    pub(super) start: usize,
    /// `None` while its element is open.
    pub(super) end: Option<usize>,
    /// The last declaration in force outside its element.
    declarations: usize,
    /// What it was read as, unless that was raw XML.
    pub(super) ty: Option<&'static Type>,
    pub(super) anchor: Option<Arc<Anchor>>,
    /// In a stream, the number of the item that it is in.
    pub(super) item: Option<usize>,
}

impl Entry<'_> {
    pub(super) fn is_shared(&self) -> bool {
        self.anchor
            .as_ref()
            .is_some_and(|anchor| anchor.object().is_some())
    }

    fn detached(&self) -> Entry<'static> {
        let Self {
            start,
            end,
            declarations,
            ty,
            item,
            ..
        } = *self;
        Entry {
            piece: None,
            start,
            end,
            declarations,
            ty,
            anchor: self.anchor.clone(),
            item,
        }
    }
}

impl<'a> Index<usize> for Ids<'a> {
    type Output = Entry<'a>;

    fn index(&self, entry: usize) -> &Entry<'a> {
        &self.entries[entry]
    }
}

impl IndexMut<usize> for Ids<'_> {
    fn index_mut(&mut self, entry: usize) -> &mut Self::Output {
        &mut self.entries[entry]
    }
}

impl<'a> Ids<'a> {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(super) fn find(&self, id: &str) -> Option<usize> {
        self.by_id.get(id).copied()
    }

    pub(super) fn insert(&mut self, id: Cow<'a, str>, entry: Entry<'a>) -> usize {
        self.by_id.insert(id, self.entries.len());
        self.entries.push(entry);
        self.entries.len() - 1
    }

    /// Makes an entry for the element that `input` has peeked.
    pub(super) fn add(
        &mut self,
        id: Cow<'a, str>,
        input: &mut Input<'a>,
        item: Option<usize>,
    ) -> usize {
        let declarations = self.save_declarations(&mut input.scope, input.tag.bindings);
        let start = input.tag.offset;
        self.insert(
            id,
            Entry {
                piece: None,
                start,
                end: None,
                declarations,
                ty: None,
                anchor: None,
                item,
            },
        )
    }

    /// Whether an entry is that of the element at `offset` in the text being read.
    pub(super) fn is_at(&self, entry: usize, offset: usize) -> bool {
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

    /// Builds the scope that an entry's element lay in.
    pub(super) fn scope_of(&self, entry: usize, budget: &mut Budget) -> Result<Scope<'a>> {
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
    pub(super) fn into_definitions(self) -> Definitions {
        let declarations = self
            .declarations
            .into_iter()
            .map(Declaration::into_owned)
            .collect();
        let mut definitions = Definitions {
            declarations,
            ..Definitions::default()
        };
        for (id, index) in self.by_id {
            let entry = &self.entries[index];
            let list = if entry.piece.is_some() {
                &mut definitions.used
            } else {
                &mut definitions.new
            };
            list.push((id.as_ref().into(), entry.detached()));
        }
        definitions
    }

    /// Frees the objects of a document that failed, which may hold each other.
    pub(super) fn release_objects(&mut self) {
        for anchor in std::mem::take(self)
            .entries
            .into_iter()
            .filter_map(|entry| entry.anchor)
        {
            if let Some(object) = anchor.object() {
                object.release();
            }
        }
    }
}
