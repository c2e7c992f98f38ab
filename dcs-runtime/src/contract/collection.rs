//! Lists and dictionaries, and the names that they have on the wire.

use super::{Codec, Kind, Member, Shape, Type};

/// An element that holds one repeated item.
pub trait Collection: 'static {
    /// The codec of an item.
    type Item: Codec;
    /// The collection's own type.
    const TYPE: &'static Type;
    /// An item's element.
    const ITEM: &'static Member;
    /// The collections of the schemas that `xsi:type` may name in this one's place, and maybe more.
    const OTHERS: &'static [CollectionForm] = &[];
    /// `Some` for an array of SOAP encoding whose schema names its items.
    const ARRAY: Option<NamedArray> = None;
    /// The collection's own form.
    const FORM: &'static CollectionForm = &CollectionForm::list::<Self>();
}

/// What an array of SOAP encoding says of itself in a literal document.
#[derive(Clone, Copy)]
pub struct NamedArray {
    /// The namespace of that encoding.
    pub encoding: &'static str,
    /// The namespace and the name of the items' type.
    pub item_type: (&'static str, &'static str),
}

/// A collection whose items are each a key and a value.
pub trait Dictionary: 'static {
    /// The codec of a key.
    type Key: Codec;
    /// The codec of a value.
    type Item: Codec;
    /// The dictionary's own type.
    const TYPE: &'static Type;
    /// An entry's element.
    const ENTRY: &'static Member;
    /// The key's element, then the value's.
    const PAIR: &'static Shape;
    /// The collections of the schemas that `xsi:type` may name in this one's place, and maybe more.
    const OTHERS: &'static [CollectionForm] = &[];
    /// The dictionary's own form.
    const FORM: &'static CollectionForm = &CollectionForm::dictionary::<Self>();
}

/// A list or a dictionary as a document spells it. .NET names another form with `xsi:type` when a
/// member holds a subclass of its collection, or when a `System.Array` holds an `int[]`.
#[derive(Debug)]
pub struct CollectionForm {
    pub(crate) ty: &'static Type,
    /// A list's item, or a dictionary's entry.
    pub(crate) item: &'static Member,
    /// The type of a list's items, or of a dictionary's values.
    pub(crate) item_type: &'static Type,
    /// For a dictionary, the type of its keys and the members of an entry.
    pub(crate) entry: Option<(&'static Type, &'static Shape)>,
}

impl CollectionForm {
    /// The form of a list.
    pub const fn list<C: Collection + ?Sized>() -> Self {
        Self {
            ty: C::TYPE,
            item: C::ITEM,
            item_type: C::Item::TYPE,
            entry: None,
        }
    }

    /// The form of a dictionary.
    pub const fn dictionary<D: Dictionary + ?Sized>() -> Self {
        Self {
            ty: D::TYPE,
            item: D::ENTRY,
            item_type: D::Item::TYPE,
            entry: Some((D::Key::TYPE, D::PAIR)),
        }
    }

    /// The members of an entry, where this is a form of `D`.
    pub(crate) fn pair<D: Dictionary>(&self) -> &'static Shape {
        self.entry.map_or(D::PAIR, |(_, pair)| pair)
    }

    /// Whether the Rust collection that has this form can hold what `other` does.
    pub(crate) fn can_hold(&self, other: &Self) -> bool {
        let is_same = |a: &Type, b: &Type| a.is_named(b.namespace.uri, b.name);
        let has_same_items = is_same(self.item_type, other.item_type);
        match (self.entry, other.entry) {
            (None, None) => has_same_items || self.item_type.kind == Kind::Any,
            (Some((key, pair)), Some((other_key, other_pair))) => {
                let nillable =
                    |pair: &'static Shape| pair.members.iter().map(|member| member.nillable);
                has_same_items && is_same(key, other_key) && nillable(pair).eq(nillable(other_pair))
            }
            _ => false,
        }
    }
}
