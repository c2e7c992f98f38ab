//! What a document held beyond the fields of a struct.

use std::borrow::Cow;
use std::fmt;

use crate::contract::Member;
use crate::{QName, XmlAttribute, XmlElement};

/// What a document held that its contract lacks, kept so that it is written back in place: unknown
/// elements, unknown attributes and an unknown `xsi:type`.
///
/// It also notes which nillable members were absent, so that absent stays absent and nil stays nil.
/// `==` ignores those notes. It is one pointer wide and allocates nothing until it holds something.
#[derive(Clone, Default)]
pub struct ExtensionData(Option<Box<Kept>>);

#[derive(Debug, Clone, Default)]
pub(crate) struct Kept {
    /// Each with the place that it comes before.
    pub(crate) elements: Vec<(Place, XmlElement)>,
    pub(crate) attributes: Vec<XmlAttribute>,
    pub(crate) type_name: Option<QName>,
    /// An `xsi:type` named the declared type.
    pub(crate) repeats_type: bool,
    /// The prefixes that the values of attributes may use.
    pub(crate) namespaces: Vec<(String, String)>,
    /// `xsi:schemaLocation` and its twin.
    pub(crate) hints: Vec<XmlAttribute>,
    pub(crate) notes: Vec<Note>,
    presence: Vec<Presence>,
}

/// How a member whose field is `None` appeared.
#[derive(Debug, Clone)]
struct Presence {
    name: Cow<'static, str>,
    /// Tells apart members of one name; `None` stands for all of them.
    index: Option<usize>,
    is_absent: bool,
}

/// One occurrence of one member.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    member: usize,
    occurrence: usize,
}

impl Place {
    pub(crate) const END: Self = Self::new(usize::MAX, 0);

    pub(crate) const fn new(member: usize, occurrence: usize) -> Self {
        Self { member, occurrence }
    }

    #[cfg(feature = "serde")]
    pub(crate) fn numbers(self) -> Option<(usize, usize)> {
        (self != Self::END).then_some((self.member, self.occurrence))
    }
}

/// Something about a member whose own type has no room for it.
#[derive(Debug, Clone)]
pub(crate) struct Note {
    pub(crate) place: Place,
    /// The depth of its element: below the record while kept, from the root while in use.
    pub(crate) depth: usize,
    pub(crate) remark: Remark,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Remark {
    Attributes {
        element: String,
        type_name: Option<QName>,
        attributes: Vec<XmlAttribute>,
        namespaces: Vec<(String, String)>,
    },
    /// The text that a value was read from, where a pattern or white space makes that matter.
    Spelling(String),
}

impl Note {
    pub(crate) fn new(depth: usize, remark: Remark) -> Self {
        Self { place: Place::END, depth, remark }
    }

    pub(crate) fn placed(self, place: Place, record_depth: usize) -> Self {
        Self { place, depth: self.depth.saturating_sub(record_depth), ..self }
    }

    pub(crate) fn below(&self, record_depth: usize) -> Self {
        Self { depth: self.depth + record_depth, ..self.clone() }
    }
}

impl Kept {
    /// Whether the member was absent or nil, if that is noted.
    pub(crate) fn presence(&self, name: &str, index: Option<usize>) -> Option<bool> {
        let applies =
            |note: &&Presence| (note.index.is_none() || index.is_none() || note.index == index) && note.name == name;
        self.presence.iter().find(applies).map(|note| note.is_absent)
    }
}

impl ExtensionData {
    /// Holds nothing.
    pub const fn new() -> Self {
        Self(None)
    }

    /// Whether it holds no unknown element, attribute or type.
    pub fn is_empty(&self) -> bool {
        *self == Self::new()
    }

    /// Forgets everything, the notes on absent members too.
    pub fn clear(&mut self) {
        self.0 = None;
    }

    /// The unknown elements, in order.
    pub fn elements(&self) -> impl ExactSizeIterator<Item = &XmlElement> {
        self.kept().map_or(&[][..], |kept| &kept.elements).iter().map(|(_, element)| element)
    }

    /// Adds an element, to be written after all members.
    pub fn push(&mut self, element: XmlElement) {
        self.edit().elements.push((Place::END, element));
    }

    /// The unknown attributes.
    pub fn attributes(&self) -> &[XmlAttribute] {
        self.kept().map_or(&[], |kept| &kept.attributes)
    }

    /// The element's `xsi:type`, if the schema lacks it.
    pub fn type_name(&self) -> Option<&QName> {
        self.kept()?.type_name.as_ref()
    }

    /// Whether the nillable member with this XML name was absent, as opposed to nil or given.
    pub fn is_absent(&self, member: &str) -> bool {
        self.kept().and_then(|kept| kept.presence(member, None)) == Some(true)
    }

    /// Says how `None` in the nillable member with this XML name is written: left out, or as nil.
    pub fn set_absent(&mut self, member: &str, absent: bool) {
        let presence = &mut self.edit().presence;
        presence.retain(|note| note.name != member);
        presence.push(Presence { name: member.to_owned().into(), index: None, is_absent: absent });
    }

    #[inline]
    pub(crate) fn kept(&self) -> Option<&Kept> {
        self.0.as_deref()
    }

    pub(crate) fn edit(&mut self) -> &mut Kept {
        self.0.get_or_insert_default()
    }

    pub(crate) fn note_presence(&mut self, member: &Member, index: usize, is_absent: bool) {
        self.edit().presence.push(Presence { name: member.name.into(), index: Some(index), is_absent });
    }

    /// Puts what was read out of order into the order of writing.
    pub(crate) fn sort(&mut self) {
        if let Some(kept) = &mut self.0 {
            kept.elements.sort_by_key(|(place, _)| *place);
            kept.notes.sort_by_key(|note| note.place);
        }
    }

    /// The attributes found on members that have no extension data of their own.
    fn member_attributes(&self) -> impl Iterator<Item = &Remark> {
        let remarks = self.kept().into_iter().flat_map(|kept| &kept.notes).map(|note| &note.remark);
        remarks.filter(|remark| matches!(remark, Remark::Attributes { attributes, .. } if !attributes.is_empty()))
    }
}

impl PartialEq for ExtensionData {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_none() && other.0.is_none()
            || self.elements().eq(other.elements())
                && self.attributes() == other.attributes()
                && self.type_name() == other.type_name()
                && self.member_attributes().eq(other.member_attributes())
    }
}

impl fmt::Debug for ExtensionData {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("ExtensionData")?;
        let mut list = f.debug_list();
        list.entries(self.type_name()).entries(self.attributes()).entries(self.member_attributes());
        list.entries(self.elements()).finish()
    }
}
