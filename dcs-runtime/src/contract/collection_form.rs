//! The names that a collection has on the wire.

use super::{Kind, Member, Shape, Type};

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
