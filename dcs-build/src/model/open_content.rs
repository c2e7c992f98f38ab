//! Where a struct keeps XSD 1.1's open content, and which of its members go before a wildcard.

use super::content::{Node, Occurring};
use super::*;
use crate::schema::{self, Complex, Compositor};
use crate::vocabulary::UNBOUNDED;

/// Whether each element of `part` is read by itself, so that another may come between any two.
fn is_loose(part: &Occurring) -> bool {
    match &part.node {
        Node::Element(_) | Node::Any(_) => true,
        Node::Choice(_, branches) => branches
            .iter()
            .all(|branch| branch.max == 1 && is_loose(branch)),
        Node::Sequence(..) => false,
    }
}

impl Builder<'_> {
    /// If extension data can't hold a type's open content, its `parts` and that content, for one list in the document's order.
    pub(super) fn with_open_content(
        &self,
        complex: &Complex,
        parts: &[Occurring],
    ) -> Option<Vec<Occurring>> {
        let open = complex.open_content.as_ref()?;
        let fits_extension_data: bool = self.config.extension_data
            && !complex.is_mixed
            && (open.is_suffix || parts.iter().all(is_loose));
        let any = Occurring {
            node: Node::Any(open.any.namespaces.clone()),
            min: 0,
            max: UNBOUNDED,
        };
        (!fits_extension_data).then(|| parts.iter().cloned().chain([any]).collect())
    }

    /// The members that go before a wildcard among `parts`, if that would take any of their elements.
    pub(super) fn rivals(&self, complex: &Complex, parts: &[Occurring]) -> Option<Rivals> {
        if !self.schemas.is_1_1 {
            return None;
        }
        let mut leaves: Vec<(Node, u32)> = Vec::new();
        parts.iter().for_each(|part| part.leaves(1, &mut leaves));
        let competes = |part: &Occurring| {
            match &part.node {
            Node::Any(wildcard) => leaves
                .iter()
                .any(|(leaf, _)| matches!(leaf, Node::Element(id) if wildcard.allows(&self.schemas[*id].name.namespace))),
            _ => false,
        }
        };
        let is_all = |own: &schema::Particle| matches!(own.term, schema::Term::Group(id) if self.schemas[id].compositor == Compositor::All);
        let rivals: Rivals = if complex.particles.iter().any(is_all) {
            Rivals::All
        } else {
            Rivals::Later
        };
        parts.iter().any(competes).then_some(rivals)
    }
}
