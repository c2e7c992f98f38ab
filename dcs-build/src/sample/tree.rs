//! A sample: elements and values, each in one list, so that any can be changed while others are looked at.

use dcs_rules::{Name, TypeRef};

/// The index of an element in [`Tree::nodes`].
pub(super) type NodeId = usize;
/// The index of a value in [`Tree::slots`].
pub(super) type SlotId = usize;

/// Some elements, with all that they hold.
#[derive(Default)]
pub(crate) struct Tree {
    pub(super) roots: Vec<NodeId>,
    pub(super) nodes: Vec<Node>,
    pub(super) slots: Vec<Slot>,
}

/// An element.
#[derive(Default)]
pub(super) struct Node {
    pub(super) name: Name,
    /// The index of its declaration in the rules, if it has one.
    pub(super) element: Option<usize>,
    pub(super) xsi_type: Option<Name>,
    /// The index of the alternative that gives it its type, or the number of those if none does.
    pub(super) alternative: usize,
    pub(super) is_nil: bool,
    /// It stands where the schema has a wildcard.
    pub(super) is_for_wildcard: bool,
    pub(super) attributes: Vec<SlotId>,
    pub(super) text: Option<SlotId>,
    pub(super) children: Vec<NodeId>,
}

/// The value of an attribute, or the text of an element.
pub(super) struct Slot {
    /// The name of that attribute or element.
    pub(super) name: Name,
    pub(super) ty: TypeRef,
    pub(super) value: Value,
    /// The schema allows no other value.
    pub(super) is_fixed: bool,
}

/// A value of a simple type.
#[derive(Clone)]
pub(super) struct Value {
    pub(super) text: String,
    /// A text that equal values share.
    pub(super) key: String,
    pub(super) meaning: Meaning,
}

/// What the words of a value stand for.
#[derive(Clone, PartialEq)]
pub(super) enum Meaning {
    Plain,
    Id,
    IdReferences,
    /// These qualified names, whose prefixes are chosen with the document's.
    Names(Vec<Name>),
    /// Entities, which only a DTD could declare.
    Entities,
}

impl Tree {
    /// An element and all those inside it, in the document's order.
    pub(super) fn with_descendants(&self, top: NodeId) -> Vec<NodeId> {
        let mut found: Vec<NodeId> = Vec::new();
        let mut waiting: Vec<NodeId> = vec![top];
        while let Some(node) = waiting.pop() {
            found.push(node);
            waiting.extend(self.nodes[node].children.iter().rev());
        }
        found
    }
}
