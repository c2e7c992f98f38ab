//! What a document said about a value whose type has no room for it: a spelling, an attribute, an `xsi:type`.
//!
//! The struct around the value keeps it as a note. A note names its place and the value that was
//! there, and is written back only while both still hold.

use std::ops::Range;
use std::sync::Arc;

use crate::contract::CollectionForm;
use crate::order::sorted_by;
use crate::{QName, XmlAttribute};

/// One occurrence of one member of a struct, a group or a collection.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub(crate) member: u32,
    pub(crate) occurrence: u32,
}

impl Place {
    /// After all members.
    pub(crate) const END: Self = Self {
        member: u32::MAX,
        occurrence: 0,
    };

    #[inline]
    pub(crate) fn new(member: usize, occurrence: usize) -> Self {
        let narrow = |number: usize| u32::try_from(number).unwrap_or(u32::MAX);
        Self {
            member: narrow(member),
            occurrence: narrow(occurrence),
        }
    }

    /// A number that is in the order of places.
    pub(crate) fn key(self) -> u64 {
        u64::from(self.member) << u32::BITS | u64::from(self.occurrence)
    }
}

/// A remark, and the place that it is about.
#[derive(Debug, Clone)]
pub(crate) struct Note {
    /// `None` until the holder of its value has placed it.
    pub(crate) place: Option<Place>,
    pub(crate) remark: Remark,
}

/// What a note says.
#[derive(Debug, Clone)]
pub(crate) enum Remark {
    /// The text that a value was read from, where a pattern or white space makes that matter.
    Spelling(Box<str>),
    Tag(Box<TagNote>),
    /// The value is a group or a collection, and its parts have notes.
    Inner(Notes),
}

/// What the start tag of a value had beside its name.
#[derive(Debug, Clone, Default)]
pub(crate) struct TagNote {
    /// The [`Digest`](crate::contract::Digest) of the value, or `None` for nil.
    pub(crate) value: Option<u64>,
    pub(crate) type_name: Option<QName>,
    /// The collection that `xsi:type` named in place of the declared one.
    pub(crate) form: Option<&'static CollectionForm>,
    pub(crate) attributes: Vec<XmlAttribute>,
    /// The prefixes that the values of the attributes may use.
    pub(crate) namespaces: Vec<(String, String)>,
}

/// The notes of one holder, in order of place. Cloning is cheap.
#[derive(Debug, Clone, Default)]
pub(crate) struct Notes(Option<Arc<Vec<Note>>>);

/// The notes on one place.
#[derive(Debug)]
pub(crate) struct PlaceNotes {
    all: Notes,
    range: Range<usize>,
}

impl Notes {
    pub(crate) const NONE: Self = Self(None);

    pub(crate) fn new(notes: Vec<Note>) -> Self {
        let mut notes: Vec<Note> = sorted_by(notes, |note| {
            note.place.map_or(0, |place| place.key().saturating_add(1))
        });
        notes.shrink_to_fit();
        Self((!notes.is_empty()).then(|| Arc::new(notes)))
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn all(&self) -> &[Note] {
        self.0.as_deref().map_or(&[], Vec::as_slice)
    }

    pub(crate) fn at(&self, place: Place) -> Option<PlaceNotes> {
        let notes = self.all();
        let start = notes.partition_point(|note| note.place < Some(place));
        let end = notes.partition_point(|note| note.place <= Some(place));
        (start < end).then(|| PlaceNotes {
            all: self.clone(),
            range: start..end,
        })
    }
}

impl PlaceNotes {
    fn remarks(&self) -> impl Iterator<Item = &Remark> {
        self.all.all()[self.range.clone()]
            .iter()
            .map(|note| &note.remark)
    }

    pub(crate) fn spelling(&self) -> Option<&str> {
        self.remarks().find_map(|remark| {
            if let Remark::Spelling(text) = remark {
                Some(&**text)
            } else {
                None
            }
        })
    }

    pub(crate) fn tag(&self) -> Option<&TagNote> {
        self.remarks().find_map(|remark| {
            if let Remark::Tag(tag) = remark {
                Some(&**tag)
            } else {
                None
            }
        })
    }

    pub(crate) fn inner(&self) -> Option<&Notes> {
        self.remarks().find_map(|remark| {
            if let Remark::Inner(inner) = remark {
                Some(inner)
            } else {
                None
            }
        })
    }
}

/// The notes on tags that have attributes, at any depth.
pub(crate) fn tags_with_attributes(notes: &[Note]) -> Vec<&TagNote> {
    let mut found = Vec::new();
    for note in notes {
        match &note.remark {
            Remark::Tag(tag) if !tag.attributes.is_empty() => found.push(&**tag),
            Remark::Inner(inner) => found.extend(tags_with_attributes(inner.all())),
            Remark::Tag(_) | Remark::Spelling(_) => {}
        }
    }
    found
}
