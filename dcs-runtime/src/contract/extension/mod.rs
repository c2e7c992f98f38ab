//! What a document held beyond the fields of a struct.

pub(crate) mod notes;
pub(crate) mod packed;
pub(crate) mod presence;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::contract::{Member, Shape};
use crate::drop_apart::DropApart;
use crate::{QName, XmlAttribute, XmlElement};
use notes::{Notes, Place, tags_with_attributes};
use packed::Packed;
use presence::{Presence, Presences};

/// What a document held that its contract lacks, kept so that it is written back in place: unknown
/// elements, unknown attributes and an unknown `xsi:type`.
///
/// It also notes which nillable members were absent, so that absent stays absent and nil stays nil.
/// `==` ignores those notes. It is one pointer wide and allocates nothing until it holds something.
///
/// ```
/// #[derive(dcs_macros::DataContract)]
/// #[dcs(namespace = "")]
/// struct Car {
///     year: i32,
///     extension_data: dcs_runtime::ExtensionData,
/// }
///
/// let car: Car = dcs_runtime::from_str("<Car><seats>5</seats><year>2020</year></Car>")?;
/// assert_eq!(car.extension_data.elements().next().unwrap().text(), "5");
/// assert!(dcs_runtime::to_string(&car)?.contains("<seats>5</seats><year>"));
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct ExtensionData(DropApart<Option<Box<Kept>>>);

/// The content of [`ExtensionData`]. Many structs have one, so what few of them need is in [`Rare`].
#[derive(Debug, Clone, Default)]
pub(crate) struct Kept {
    /// The struct that it was read for. `presences` and `notes` go by the indexes of its members.
    pub(crate) shape: Option<&'static Shape>,
    pub(crate) presences: Presences,
    pub(crate) notes: Notes,
    /// The unknown elements as they were read.
    pub(crate) packed: Packed,
    /// The same as trees, once they have been asked for. They then stand in for `packed`.
    trees: OnceLock<Box<Trees>>,
    rare: Option<Box<Rare>>,
}

/// Unknown elements, each with the place that it comes before.
type Trees = Vec<(Place, XmlElement)>;

/// What a struct's own start tag had, and what the user has set.
#[derive(Debug, Clone, Default)]
pub(crate) struct Rare {
    pub(crate) attributes: Vec<XmlAttribute>,
    pub(crate) type_name: Option<QName>,
    /// An `xsi:type` named the declared type.
    pub(crate) repeats_type: bool,
    pub(crate) is_nil: bool,
    /// The prefixes that the values of attributes may use.
    pub(crate) namespaces: Vec<(String, String)>,
    /// `xsi:schemaLocation` and `xsi:noNamespaceSchemaLocation`.
    pub(crate) hints: Vec<XmlAttribute>,
    /// In a row of a typed DataSet, the XML of that set's nested rows that have no parent.
    pub(crate) orphan_rows: Option<Arc<str>>,
    /// From [`ExtensionData::set_absent`], by the member's name.
    presences: BTreeMap<String, Presence>,
}

impl Kept {
    pub(crate) fn rare(&self) -> Option<&Rare> {
        self.rare.as_deref()
    }

    /// Whether `member` is the one that had this index when it was read. The user may have moved the data since.
    pub(crate) fn is_about(&self, index: usize, member: &Member) -> bool {
        let own = self.shape.and_then(|shape| shape.members.get(index));
        own.is_some_and(|own| {
            std::ptr::eq(own, member) || own.is_named(member.tag.namespace.uri, member.tag.name)
        })
    }

    pub(crate) fn presence(&self, index: usize, member: &Member) -> Option<Presence> {
        let as_read = || {
            self.presences
                .get(index)
                .filter(|_| self.is_about(index, member))
        };
        self.chosen_presence(member.tag.name).or_else(as_read)
    }

    fn chosen_presence(&self, name: &str) -> Option<Presence> {
        self.rare()?.presences.get(name).copied()
    }

    pub(crate) fn has_elements(&self) -> bool {
        self.packed.cursor().next_place().is_some()
            || self.built_trees().is_some_and(|trees| !trees.is_empty())
    }

    /// The unknown elements as trees, if they have been built.
    pub(crate) fn built_trees(&self) -> Option<&[(Place, XmlElement)]> {
        self.trees.get().map(|trees| trees.as_slice())
    }

    fn trees(&self) -> &[(Place, XmlElement)] {
        self.trees
            .get_or_init(|| Box::new(self.packed.unpack().collect()))
    }

    pub(crate) fn push(&mut self, place: Place, element: XmlElement) {
        let packed = std::mem::take(&mut self.packed);
        let mut trees = self
            .trees
            .take()
            .unwrap_or_else(|| Box::new(packed.unpack().collect()));
        trees.push((place, element));
        self.trees = trees.into();
    }
}

impl ExtensionData {
    /// Holds nothing.
    pub const fn new() -> Self {
        Self(DropApart::new(None))
    }

    /// Whether it holds no unknown element, attribute or type.
    pub fn is_empty(&self) -> bool {
        *self == Self::new()
    }

    /// Forgets everything, the notes on absent members too.
    pub fn clear(&mut self) {
        *self.0 = None;
    }

    /// The unknown elements, in order. They are kept packed, and the first call builds their trees.
    pub fn elements(&self) -> impl ExactSizeIterator<Item = &XmlElement> {
        self.kept()
            .map_or(&[][..], Kept::trees)
            .iter()
            .map(|(_, element)| element)
    }

    /// Adds an element, to be written after all members.
    pub fn push(&mut self, element: XmlElement) {
        self.edit().push(Place::END, element);
    }

    /// The unknown attributes.
    pub fn attributes(&self) -> &[XmlAttribute] {
        self.rare().map_or(&[], |rare| &rare.attributes)
    }

    /// The element's `xsi:type`, if no Rust type of its own stands for that: the schema lacks it, or it is an alias.
    pub fn type_name(&self) -> Option<&QName> {
        self.rare()?.type_name.as_ref()
    }

    /// Says which `xsi:type` the element is written with, in the place of the struct's own.
    pub fn set_type_name(&mut self, name: Option<QName>) {
        self.edit_rare().type_name = name;
    }

    /// Whether the struct stands for an element that was nil and had attributes.
    ///
    /// Such an element is `None` wherever a struct around it can keep the attributes. Where there is
    /// none, it is `Some` with only its attributes set, and is written as nil until it gets content.
    pub fn is_nil(&self) -> bool {
        self.rare().is_some_and(|rare| rare.is_nil)
    }

    /// Whether the nillable member with this XML name was absent, as opposed to nil or given.
    pub fn is_absent(&self, member: &str) -> bool {
        let Some(kept) = self.kept() else {
            return false;
        };
        let as_read = || {
            let namesakes = kept
                .shape?
                .members
                .iter()
                .enumerate()
                .filter(|(_, own)| own.tag.name == member);
            namesakes
                .filter_map(|(index, _)| kept.presences.get(index))
                .next()
        };
        kept.chosen_presence(member).or_else(as_read) == Some(Presence::Absent)
    }

    /// Says how `None` in the nillable member with this XML name is written: left out, or as nil.
    pub fn set_absent(&mut self, member: &str, absent: bool) {
        let presence = if absent {
            Presence::Absent
        } else {
            Presence::Nil
        };
        self.edit_rare().presences.insert(member.into(), presence);
    }

    #[inline]
    pub(crate) fn kept(&self) -> Option<&Kept> {
        self.0.as_deref()
    }

    pub(crate) fn rare(&self) -> Option<&Rare> {
        self.kept()?.rare()
    }

    pub(crate) fn edit(&mut self) -> &mut Kept {
        self.0.get_or_insert_default()
    }

    pub(crate) fn edit_rare(&mut self) -> &mut Rare {
        self.edit().rare.get_or_insert_default()
    }

    /// The unknown elements with their places, built one at a time and not kept.
    pub(crate) fn placed_elements(&self) -> impl Iterator<Item = (Place, Cow<'_, XmlElement>)> {
        let built = self.kept().and_then(Kept::built_trees);
        let packed = self
            .kept()
            .filter(|_| built.is_none())
            .into_iter()
            .flat_map(|kept| kept.packed.unpack());
        let built = built
            .into_iter()
            .flatten()
            .map(|(place, element)| (*place, Cow::Borrowed(element)));
        built.chain(packed.map(|(place, element)| (place, Cow::Owned(element))))
    }

    fn passing_elements(&self) -> impl Iterator<Item = Cow<'_, XmlElement>> {
        self.placed_elements().map(|(_, element)| element)
    }

    /// The attributes found on members that have no extension data of their own.
    fn member_attributes(&self) -> impl Iterator<Item = &[XmlAttribute]> {
        let notes = self.kept().map_or(&[][..], |kept| kept.notes.all());
        tags_with_attributes(notes)
            .into_iter()
            .map(|tag| tag.attributes.as_slice())
    }
}

impl PartialEq for ExtensionData {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_none() && other.0.is_none()
            || self.passing_elements().eq(other.passing_elements())
                && self.attributes() == other.attributes()
                && self.type_name() == other.type_name()
                && self.member_attributes().eq(other.member_attributes())
    }
}

impl fmt::Debug for ExtensionData {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("ExtensionData")?;
        let mut list = f.debug_list();
        list.entries(self.is_nil().then_some(format_args!("nil")));
        list.entries(self.type_name())
            .entries(self.attributes())
            .entries(self.member_attributes());
        list.entries(self.passing_elements()).finish()
    }
}
