//! What stands in for a declaration that is not at hand: raw XML, with one warning.

use super::index::Space;
use super::{
    Any, AttributeDecl, AttributeId, ElementDecl, ElementId, Particle, Process, Resolver, Term,
    TypeRef,
};
use crate::diagnostic::{Diagnostic, Span};
use crate::vocabulary::{Name, UNBOUNDED, Wildcard, is_standard};

/// Any number of elements of `namespace`, for content that isn't known.
pub(super) fn any_content(namespace: &str) -> Particle {
    Particle {
        min: 0,
        max: UNBOUNDED,
        term: Term::Any(Any::new(Wildcard::only(namespace), Process::Skip)),
    }
}

impl<'a> Resolver<'a, '_> {
    /// Whether a file of the user's has the namespace.
    pub(super) fn is_given(&self, namespace: &str) -> bool {
        self.loaded
            .schemas
            .iter()
            .any(|schema| schema.namespace == namespace && !schema.is_built_in)
    }

    /// Whether the build does without the namespace's schema.
    pub(super) fn is_raw(&self, namespace: &str) -> bool {
        (is_standard(namespace) || self.is_raw_by_setting(namespace)) && !self.is_given(namespace)
    }

    fn is_raw_by_setting(&self, namespace: &str) -> bool {
        self.config
            .raw_namespaces
            .iter()
            .any(|raw| raw == namespace)
    }

    /// Warns once of a standard namespace that is raw, and says which file would type it.
    pub(super) fn warn_of_raw_namespace(&mut self, namespace: &'a str, span: Span) {
        if self.is_raw_by_setting(namespace) || !self.tolerated.insert((namespace, "")) {
            return;
        }
        let imports = self
            .loaded
            .missing
            .iter()
            .filter(|missing| missing.namespace == namespace);
        let file = imports
            .filter_map(|missing| missing.location)
            .next()
            .unwrap_or("its schema");
        self.diagnostics.tolerate(Diagnostic::new(
            span,
            format!("no file has the standard namespace `{namespace}`"),
            format!("what refers to it is raw XML; to have types, save {file} and add it to the files given"),
        ));
    }

    /// Warns once of a name that a service's schemas use and don't declare.
    pub(super) fn warn_of_undefined(
        &mut self,
        space: Space,
        (namespace, local): (&'a str, &'a str),
        span: Span,
    ) {
        if self.tolerated.insert((namespace, local)) {
            let hint = format!(
                "raw XML stands in for it; {}",
                self.hint_for_undefined(space, namespace, local)
            );
            self.diagnostics.tolerate(Diagnostic::new(
                span,
                super::reference::undefined(space, namespace, local),
                hint,
            ));
        }
    }

    pub(super) fn raw_element(&mut self, name: Name, span: Span) -> ElementId {
        self.schemas.add_element(ElementDecl {
            ty: TypeRef::UNKNOWN,
            is_untyped: false,
            ..ElementDecl::new(name, span)
        })
    }

    pub(super) fn raw_attribute(&mut self, name: Name, span: Span) -> AttributeId {
        self.schemas.attributes.push(AttributeDecl::new(name, span));
        AttributeId(self.schemas.attributes.len() - 1)
    }
}
