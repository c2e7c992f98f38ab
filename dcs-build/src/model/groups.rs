//! Choices and nested sequences, as enums and structs named after what they hold.

use heck::ToUpperCamelCase;

use super::content::{GroupOrigin, Node, Occurring};
use super::*;
use crate::vocabulary::UNBOUNDED;

/// A name made of more parts than this would be unwieldy.
const MOST_PARTS_IN_A_NAME: usize = 3;

impl Builder<'_> {
    /// The field for one part of a struct.
    pub(super) fn field(&mut self, part: &Occurring) -> Field {
        let (ty, term) = match &part.node {
            Node::Element(id) => return self.element_field(*id, part.min, part.max),
            Node::Any(wildcard) => (Ty::AnyElement, Term::Any(wildcard.clone())),
            Node::Sequence(source, parts) | Node::Choice(source, parts) => {
                (Ty::Def(self.group_def(part, *source, parts)), Term::Group)
            }
        };
        let label: String = self.labels(part).0;
        Field::new(
            &label,
            ty.optional_if(part.min == 0 && part.max == 1),
            Wire::new(term).occurring(part.min, part.max),
        )
    }

    fn source_name(&self, source: GroupOrigin) -> Option<String> {
        let name: String = match source {
            GroupOrigin::Group(id) => self.schemas[id].name.local.clone(),
            GroupOrigin::Substitution(head) => self.head_label(head),
        };
        Some(name).filter(|name| !name.is_empty())
    }

    /// What to call the field for a wildcard or a group, and the group's type if it isn't named after its holder.
    fn labels(&self, part: &Occurring) -> (String, Option<String>) {
        let is_choice = matches!(part.node, Node::Choice(..));
        let label: Option<String> = match self.leaf_label(&part.node) {
            Some(own) => Some(own),
            None if self.edition.names_groups_after_their_first => {
                let word: &str = if is_choice { "choice" } else { "group" };
                Some(format!("{}_{word}", self.first_label(&part.node)))
            }
            None if is_choice && part.max > 1 => return ("items".into(), self.label(&part.node)),
            None => self.label(&part.node),
        };
        (label.clone().unwrap_or_else(|| "choice".into()), label)
    }

    /// A name made of what a node holds; `None` for a choice of many with no name.
    fn label(&self, node: &Node) -> Option<String> {
        let joined = |parts: &[Occurring], word: &str| {
            let labels: Option<Vec<String>> = parts
                .iter()
                .map(|part| self.leaf_label(&part.node))
                .collect();
            labels
                .filter(|labels| labels.len() <= MOST_PARTS_IN_A_NAME)
                .map(|labels| labels.join(word))
        };
        self.leaf_label(node).or_else(|| match node {
            Node::Choice(_, branches) => joined(branches, "_or_"),
            Node::Sequence(_, parts) => {
                joined(parts, "_and_").or_else(|| Some(format!("{}_group", self.first_label(node))))
            }
            Node::Element(_) | Node::Any(_) => None,
        })
    }

    fn leaf_label(&self, node: &Node) -> Option<String> {
        match node {
            Node::Element(id) => Some(self.schemas[*id].name.local.clone()),
            Node::Any(_) => Some("any".into()),
            Node::Sequence(source, _) | Node::Choice(source, _) => self.source_name(*source),
        }
    }

    fn first_label(&self, node: &Node) -> String {
        match node {
            Node::Sequence(_, parts) | Node::Choice(_, parts) => parts
                .first()
                .map(|first| {
                    self.leaf_label(&first.node)
                        .unwrap_or_else(|| self.first_label(&first.node))
                })
                .unwrap_or_default(),
            leaf => self.leaf_label(leaf).unwrap_or_default(),
        }
    }

    /// One definition serves every use of a group, and the subtypes that inherit it.
    fn group_def(&mut self, part: &Occurring, source: GroupOrigin, parts: &[Occurring]) -> DefId {
        if let Some(&def) = self.groups.get(&part.node) {
            return def;
        }
        let mut kind = match part.node {
            Node::Choice(..) => self.choice(parts),
            _ => Kind::Struct(Struct::new(
                parts.iter().map(|part| self.field(part)).collect(),
                false,
            )),
        };
        let def = match source {
            GroupOrigin::Substitution(head) => {
                let label = format!("Any{}", self.head_label(head).to_upper_camel_case());
                let head = &self.schemas[head];
                if let Kind::Variants(variants) = &mut kind
                    && self.edition.has_head_accessors
                {
                    variants.head = head.ty.defined().and_then(|ty| self.defs.get(&ty).copied());
                }
                Def {
                    docs: head.docs.clone(),
                    ..Def::new(&head.name.namespace, &label, kind)
                }
            }
            GroupOrigin::Group(id) => {
                let group = &self.schemas[id];
                let label = self.labels(part).1;
                let owner = self.public_owner(group.owner);
                let word = if part.max > 1 { "Item" } else { "Choice" };
                let mut def = Def {
                    docs: group.docs.clone(),
                    ..Def::new(&group.name.namespace, "", kind)
                };
                match (label, owner) {
                    (Some(label), _) => (def.naming.label, def.naming.parent) = (label, owner),
                    (None, Some(_)) => {
                        (def.naming.label, def.naming.namesake) = (format!("{{}}{word}"), owner)
                    }
                    (None, None) => {
                        def.naming.label = format!("{}_{word}", self.first_label(&part.node))
                    }
                }
                if !group.name.local.is_empty() {
                    def.schema_name = Some(group.name.clone());
                    def.naming.rank = Rank::Group;
                }
                def
            }
        };
        let def = self.model.add(def);
        self.groups.insert(part.node.clone(), def);
        def
    }

    pub(super) fn choice(&mut self, branches: &[Occurring]) -> Kind {
        let variants = branches.iter().map(|branch| self.variant(branch)).collect();
        Kind::Variants(Variants::new(Role::Choice, variants))
    }

    fn variant(&mut self, branch: &Occurring) -> Field {
        let mut field = self.field(branch);
        field.wire.emit_default = true;
        if branch.max == 1 {
            return field;
        }
        let label = field.ident.clone();
        let docs = field.docs.clone();
        let run = self.model.add(Def {
            visibility: Visibility::Hidden,
            ..Def::new("", &label, Kind::Collection(field))
        });
        Field {
            docs,
            ..Field::new(&label, Ty::Run(run), Wire::new(Term::Group).occurring(1, 1))
        }
    }

    /// A list of the elements in document order, with the text among them if the content `is_mixed`.
    pub(super) fn listed_content(
        &mut self,
        owner: DefId,
        parts: &[Occurring],
        is_mixed: bool,
    ) -> Field {
        let mut leaves = Vec::new();
        for part in parts {
            part.leaves(1, &mut leaves);
        }
        // A wildcard must not take what has a name of its own.
        leaves.sort_by_key(|(node, _)| matches!(node, Node::Any(_)));
        let mut variants: Vec<Field> =
            Vec::from_iter(is_mixed.then(|| Field::new("Text", Ty::STRING, Wire::new(Term::Text))));
        for (node, min) in leaves {
            let min = if matches!(node, Node::Any(_)) { 0 } else { min };
            let variant = self.variant(&Occurring {
                node,
                min: 1,
                max: 1,
            });
            match variants
                .iter_mut()
                .find(|earlier| earlier.wire.term == variant.wire.term)
            {
                Some(earlier) => earlier.wire.min = earlier.wire.min.saturating_add(min),
                None => variants.push(Field {
                    wire: variant.wire.clone().occurring(min, 1),
                    ..variant
                }),
            }
        }
        // Only the reader of mixed content counts the occurrences of a branch.
        for variant in variants.iter_mut().filter(|_| !is_mixed) {
            variant.wire.min = 1;
        }
        let kind = Kind::Variants(Variants::new(Role::Choice, variants));
        let mut def = Def::new(&self.model[owner].naming.namespace, "{}Content", kind);
        def.naming.namesake = Some(owner);
        Field::new(
            "content",
            Ty::Def(self.model.add(def)),
            Wire::new(Term::Group).occurring(0, UNBOUNDED),
        )
    }
}
