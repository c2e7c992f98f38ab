//! Content models as constant tables.

use crate::error::{describe, one_of};
use crate::types::xsd_value::Equality;
use crate::xml::namespace::{self, Namespace};
use crate::xml::tag_name::TagName;

/// The namespaces that a wildcard takes.
#[derive(Debug, Clone, Copy)]
pub enum Wildcard {
    /// These alone. "" stands for no namespace.
    Only(&'static [&'static str]),
    /// All but these.
    Except(&'static [&'static str]),
}

impl Wildcard {
    pub(crate) fn allows(self, namespace: &str) -> bool {
        match self {
            Self::Only(list) => list.contains(&namespace),
            Self::Except(list) => !list.contains(&namespace),
        }
    }

    pub(crate) fn describe(self) -> String {
        let quoted = |list: &[&str]| one_of(list.iter().map(|uri| format!("{uri:?}")));
        match self {
            Self::Only(list) => format!("a name whose namespace is {}", quoted(list)),
            Self::Except([]) => "any name".into(),
            Self::Except(list) => format!("a name whose namespace is not {}", quoted(list)),
        }
    }
}

/// What a member is in XML.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Term {
    Element,
    Any(Wildcard),
    Group(&'static Shape),
    Text,
    Attribute,
    AnyAttribute(Wildcard),
}

/// One row of a [`Shape`]. It is optional and occurs once, unless told otherwise.
#[derive(Debug, Clone, Copy)]
pub struct Member {
    pub(crate) tag: TagName,
    pub(crate) term: Term,
    pub(crate) min: u32,
    pub(crate) max: u32,
    pub(crate) nillable: bool,
    pub(crate) emit_default: bool,
    /// The member's type is a class in .NET, so its schema calls it nillable even if the field isn't an `Option`.
    pub(crate) is_clr_reference: bool,
    /// The member is a derived field that is no `Option`.
    pub(crate) is_never_none: bool,
    /// The bits of the names that an occurrence can start with.
    pub(crate) starts: u64,
    /// What an empty element stands for.
    pub(crate) default: Option<&'static Constant>,
    /// The member's type has required members with such values, at some depth.
    pub(crate) holds_constants: bool,
}

/// A value that the schema gives.
#[derive(Debug)]
pub struct Constant {
    pub(crate) text: &'static str,
    /// No other value is allowed.
    pub(crate) is_fixed: bool,
    /// XSD's equality, where that of the Rust type differs.
    pub(crate) equality: Option<Equality>,
}

impl Constant {
    /// The value of an element that is empty.
    pub const fn default(text: &'static str) -> Self {
        Self {
            text,
            is_fixed: false,
            equality: None,
        }
    }

    /// The only value that is allowed.
    pub const fn fixed(text: &'static str, equality: Option<Equality>) -> Self {
        Self {
            text,
            is_fixed: true,
            equality,
        }
    }
}

impl Member {
    /// A `max` that is no limit.
    pub const UNBOUNDED: u32 = u32::MAX;

    const fn new(term: Term, namespace: &'static Namespace, name: &'static str) -> Self {
        let tag = TagName::new(namespace, name);
        let starts = match term {
            Term::Element => tag.bit,
            Term::Any(_) => u64::MAX,
            Term::Group(shape) => shape.starts,
            Term::Text | Term::Attribute | Term::AnyAttribute(_) => 0,
        };
        Self {
            tag,
            starts,
            term,
            min: 0,
            max: 1,
            nillable: false,
            emit_default: true,
            is_clr_reference: false,
            is_never_none: false,
            default: None,
            holds_constants: false,
        }
    }

    /// An element.
    pub const fn element(namespace: &'static Namespace, name: &'static str) -> Self {
        Self::new(Term::Element, namespace, name)
    }

    /// An attribute.
    pub const fn attribute(namespace: &'static Namespace, name: &'static str) -> Self {
        Self::new(Term::Attribute, namespace, name)
    }

    /// `xs:any`.
    pub const fn any(wildcard: Wildcard) -> Self {
        Self::new(Term::Any(wildcard), namespace::NONE, "")
    }

    /// `xs:anyAttribute`.
    pub const fn any_attribute(wildcard: Wildcard) -> Self {
        Self::new(Term::AnyAttribute(wildcard), namespace::NONE, "")
    }

    /// A nested sequence or choice.
    pub const fn group(shape: &'static Shape) -> Self {
        Self::new(Term::Group(shape), namespace::NONE, "")
    }

    /// The holder's own text.
    pub const fn text() -> Self {
        Self::new(Term::Text, namespace::NONE, "")
    }

    /// Exactly once.
    pub const fn required(self) -> Self {
        self.occurs(1, 1)
    }

    /// Any number of times.
    pub const fn repeated(self) -> Self {
        self.occurs(0, Self::UNBOUNDED)
    }

    /// From `min` to `max` times.
    pub const fn occurs(mut self, min: u32, max: u32) -> Self {
        self.min = min;
        self.max = max;
        self
    }

    /// The element may be nil.
    pub const fn nillable(mut self) -> Self {
        self.nillable = true;
        self
    }

    /// `EmitDefaultValue = false`.
    pub const fn omit_default(mut self) -> Self {
        self.emit_default = false;
        self
    }

    /// The schema gives the member a default or a fixed value.
    pub const fn given(mut self, constant: &'static Constant) -> Self {
        self.default = Some(constant);
        self
    }

    /// The schema gives values to required members of the member's type.
    pub const fn holding_constants(mut self) -> Self {
        self.holds_constants = true;
        self
    }

    #[inline]
    pub(crate) const fn is_element(&self) -> bool {
        matches!(self.term, Term::Element)
    }

    #[inline]
    pub(crate) fn is_named(&self, namespace: &str, name: &str) -> bool {
        self.tag.name == name && self.tag.namespace.uri == namespace
    }

    #[inline]
    pub(crate) fn has_room(&self, count: usize) -> bool {
        count < self.max as usize || self.max == Self::UNBOUNDED
    }

    /// Whether the member is, or starts with, an element that a schema declares.
    #[cfg(feature = "soap")]
    pub(crate) fn is_typed(&self) -> bool {
        match self.term {
            Term::Group(shape) => shape.members.first().is_some_and(Self::is_typed),
            _ => self.is_element(),
        }
    }

    /// Whether an occurrence of this member can start with the given element.
    #[inline]
    pub(crate) fn accepts(&self, namespace: &str, name: &str) -> bool {
        match self.term {
            Term::Element => self.is_named(namespace, name),
            Term::Any(wildcard) => wildcard.allows(namespace),
            Term::Group(shape) => shape
                .first()
                .iter()
                .any(|member| member.accepts(namespace, name)),
            Term::Text | Term::Attribute | Term::AnyAttribute(_) => false,
        }
    }

    /// Shows `see` each element that an occurrence can start with.
    pub(crate) fn each_start<'m>(&'m self, see: &mut dyn FnMut(&'m Self)) {
        match self.term {
            Term::Element => see(self),
            Term::Group(shape) => shape
                .first()
                .iter()
                .for_each(|member| member.each_start(see)),
            _ => {}
        }
    }

    /// The first element, at any depth of groups, that passes `test`.
    pub(crate) fn find_element(&self, test: &dyn Fn(&Self) -> bool) -> Option<&Self> {
        match self.term {
            Term::Element => test(self).then_some(self),
            Term::Group(shape) => shape
                .members
                .iter()
                .find_map(|member| member.find_element(test)),
            _ => None,
        }
    }

    /// What an occurrence starts with, for a message.
    pub(crate) fn describe(&self) -> String {
        match self.term {
            Term::Element => describe(self.tag.namespace.uri, self.tag.name),
            Term::Attribute => format!("the attribute `{}`", self.tag.name),
            Term::Any(wildcard) | Term::AnyAttribute(wildcard) => wildcard.describe(),
            Term::Group(shape) => shape.describe(),
            Term::Text => "text".into(),
        }
    }
}

/// How the members of a shape go together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Compositor {
    Sequence,
    Choice,
    /// A sequence whose one group may have text between its elements.
    Mixed,
}

/// What lies between the tags of a struct.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Content {
    Elements,
    /// One value, which is the member after the attributes.
    Text,
    /// Text among these branches.
    Mixed(&'static Shape),
}

/// The members of a struct or the branches of an enum. Attributes come first.
#[derive(Debug)]
pub struct Shape {
    pub(crate) members: &'static [Member],
    pub(crate) compositor: Compositor,
    pub(crate) attributes: usize,
    pub(crate) content: Content,
    /// How many members at the start an occurrence of the group can start with, and the bits of their names.
    first: usize,
    starts: u64,
    /// For each bit of a name, an index before which no member starts with it.
    earliest: [u8; 64],
    /// A bit for each member that a struct must look into if it is absent: a required or a nillable one.
    pub(crate) watched: u64,
    /// A bit for each member would not tell how often they have occurred.
    pub(crate) needs_counts: bool,
    /// A bit for each member would not tell whether they have occurred often enough.
    pub(crate) needs_checks: bool,
    /// The content is text, after attributes of which none is required.
    pub(crate) is_text_alone: bool,
    /// Namespaces to declare once for all the members.
    pub(crate) declares: &'static [&'static Namespace],
    /// The shape's one wildcard may stand for a typed DataSet, whose schema and DiffGram then come in its place.
    pub(crate) may_be_data_set: bool,
    /// The elements that are allowed among the members, and go into extension data.
    pub(crate) open: Option<&'static Wildcard>,
    pub(crate) rivals: Option<Rivals>,
}

/// The members that take an element before a wildcard does, as in XSD 1.1.
#[derive(Debug, Clone, Copy)]
pub enum Rivals {
    /// Those that can follow the wildcard.
    Later,
    /// All, since they come in any order.
    All,
}

impl Shape {
    const fn new(members: &'static [Member], compositor: Compositor) -> Self {
        let is_large = members.len() > u64::BITS as usize;
        let mut shape = Self {
            members,
            compositor,
            attributes: 0,
            content: Content::Elements,
            earliest: [u8::MAX; 64],
            first: 0,
            starts: 0,
            watched: 0,
            needs_counts: is_large,
            needs_checks: is_large,
            is_text_alone: false,
            declares: &[],
            may_be_data_set: false,
            open: None,
            rivals: None,
        };
        let mut is_first = true;
        let mut listed: u64 = 0;
        let mut index = 0;
        while index < members.len() {
            let member = &members[index];
            if shape.attributes == index
                && matches!(member.term, Term::Attribute | Term::AnyAttribute(_))
            {
                shape.attributes += 1;
            }
            let mut bits: u64 = member.starts & !listed;
            listed |= bits;
            while bits != 0 && index < u8::MAX as usize {
                shape.earliest[bits.trailing_zeros() as usize] = index as u8;
                bits &= bits - 1;
            }
            if is_first {
                shape.first += 1;
                shape.starts |= member.starts;
                is_first = member.min == 0 || matches!(compositor, Compositor::Choice);
            }
            if !is_large && (member.min > 0 || member.nillable && member.max == 1) {
                shape.watched |= 1 << index;
            }
            shape.needs_counts |= member.max != 1;
            shape.needs_checks |= member.min > 1;
            index += 1;
        }
        if let [first, ..] = members.split_at(shape.attributes).1 {
            shape.content = match (first.term, compositor) {
                (Term::Text, _) => Content::Text,
                (Term::Group(branches), Compositor::Mixed) => Content::Mixed(branches),
                _ => Content::Elements,
            };
        }
        shape.is_text_alone = matches!(shape.content, Content::Text)
            && shape.attributes + 1 == members.len()
            && shape.watched == 0
            && !is_large;
        shape
    }

    /// Members that come in order.
    pub const fn sequence(members: &'static [Member]) -> Self {
        Self::new(members, Compositor::Sequence)
    }

    /// Branches, of which one comes.
    pub const fn choice(members: &'static [Member]) -> Self {
        Self::new(members, Compositor::Choice)
    }

    /// A sequence with text among its elements.
    pub const fn mixed(members: &'static [Member]) -> Self {
        Self::new(members, Compositor::Mixed)
    }

    /// Declares these namespaces once for all the members.
    pub const fn declares(mut self, namespaces: &'static [&'static Namespace]) -> Self {
        self.declares = namespaces;
        self
    }

    /// Lets a DataSet's XML stand in place of the shape's one wildcard.
    pub const fn or_data_set(mut self) -> Self {
        self.may_be_data_set = true;
        self
    }

    /// Allows the elements of `wildcard` among the members.
    pub const fn open(mut self, wildcard: &'static Wildcard) -> Self {
        self.open = Some(wildcard);
        self
    }

    /// Lets these members go before a wildcard.
    pub const fn with_rivals(mut self, rivals: Rivals) -> Self {
        self.rivals = Some(rivals);
        self
    }

    /// How many members the shape has.
    pub const fn count(&self) -> usize {
        self.members.len()
    }

    /// Whether the shape has an element of this local name, in any letter case.
    pub(crate) fn has_namesake(&self, name: &str) -> bool {
        let is_namesake = |element: &Member| crate::read::same_letters(element.tag.name, name);
        self.members
            .iter()
            .any(|member| member.find_element(&is_namesake).is_some())
    }

    /// An index before which no member starts with a name that has this bit.
    #[inline(always)]
    pub(crate) fn earliest(&self, bit: u64) -> usize {
        self.earliest[bit.trailing_zeros() as usize % 64].into()
    }

    /// The members that the group can start with.
    #[inline]
    pub(crate) const fn first(&self) -> &'static [Member] {
        self.members.split_at(self.first).0
    }

    pub(crate) fn describe(&self) -> String {
        one_of(self.first().iter().map(Member::describe))
    }
}
