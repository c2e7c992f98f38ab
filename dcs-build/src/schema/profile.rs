//! The data contract profile: what Microsoft's schema reference forbids.

use super::complex::{is_qualified, occurs, takes_default_attributes};
use super::index::{Declaration, Space};
use super::syntax::{content, is_true};
use super::{Complex, Context, Origin, Resolver, Schemas, Simple, Term, TypeId, TypeRef, XmlShape};
use crate::Profile;
use crate::diagnostic::{Diagnostic, Span};
use crate::load::Element;
use crate::vocabulary::{Builtin, SER};

const HINT: &str = "`Profile::Full`, the default, accepts this schema; `Profile::XmlTypes` would keep such types as raw XML";

/// Gathers what is forbidden in one type.
struct Check<'a, 'r> {
    schemas: &'r Schemas,
    context: Context<'a>,
    found: Vec<Diagnostic>,
}

impl<'a> Resolver<'a, '_> {
    /// Notes each type's violations, which decide how it is written, and reports them if asked to.
    pub(super) fn check_profile(&mut self, profile: Profile) {
        for (id, element, context) in std::mem::take(&mut self.type_syntax) {
            let mut check = Check {
                schemas: &self.schemas,
                context,
                found: Vec::new(),
            };
            match element.name() {
                "simpleType" => check.simple_type(id, element),
                _ => check.complex_type(id, element),
            }
            let found = check.found;
            // Groups and attributes at the top level are ignored, with all that they hold.
            let is_checked = matches!(context.top.space, Space::Type | Space::Element)
                && !context.schema.is_built_in;
            if profile == Profile::DataContract && is_checked {
                for violation in &found {
                    self.diagnostics.push(violation.clone());
                }
            }
            self.schemas.types[id.0].violations = found;
        }
        if profile == Profile::DataContract {
            for top in self
                .index
                .declarations
                .iter()
                .filter(|top| !top.schema.is_built_in)
            {
                self.check_top_level(*top);
            }
            let links = self
                .loaded
                .schemas
                .iter()
                .flat_map(|schema| content(schema.root));
            for link in links.filter(|link| matches!(link.name(), "redefine" | "override")) {
                self.diagnostics
                    .push(violation(link.span(), &format!("xs:{}", link.name())));
            }
        }
    }

    fn check_top_level(&mut self, top: Declaration<'a>) {
        let element = top.element;
        let mut check = Check {
            schemas: &self.schemas,
            context: Context {
                schema: top.schema,
                top,
                owner: None,
            },
            found: Vec::new(),
        };
        if top.schema.namespace == SER {
            check.forbid(
                element.span_of("name"),
                "a declaration in the reserved serialization namespace",
            );
        }
        let namesake = self
            .index
            .by_name
            .get(&(Space::Type, top.schema.namespace, top.name));
        let ty = self
            .schemas
            .elements
            .get(top.id)
            .filter(|_| top.space == Space::Element)
            .map(|declaration| declaration.ty);
        let is_anonymous = ty
            .and_then(TypeRef::defined)
            .is_some_and(|id| matches!(self.schemas[id].origin, Origin::Global(_)));
        if ty.is_some() && (is_anonymous || namesake.is_some()) {
            check.forbid_attributes(
                element,
                &["block", "default", "fixed", "substitutionGroup"],
                "a type's global element",
            );
            if is_true(element, "abstract") {
                check.forbid(element.span_of("abstract"), "an abstract global element");
            }
            if element
                .attribute("final")
                .is_some_and(|value| !matches!(value, "" | "false"))
            {
                check.forbid(
                    element.span_of("final"),
                    "`final` on a type's global element",
                );
            }
        }
        // WCF's own message wrappers have anonymous types and are not nillable.
        if let Some(namesake) = namesake.filter(|_| ty.is_some() && !is_anonymous) {
            if !is_true(element, "nillable") {
                check.forbid(
                    element.span_of("nillable"),
                    "a type's global element that is not nillable",
                );
            }
            if ty != Some(TypeRef::Defined(TypeId(namesake.id))) {
                check.forbid(
                    element.span_of("type"),
                    "a global element named after one type and declared as another",
                );
            }
        }
        for violation in check.found {
            self.diagnostics.push(violation);
        }
    }
}

fn violation(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(
        span,
        format!("the data contract profile forbids {what}"),
        HINT,
    )
}

impl<'a> Check<'a, '_> {
    fn forbid(&mut self, span: Span, what: &str) {
        self.found.push(violation(span, what));
    }

    fn forbid_attributes(&mut self, element: Element<'a>, attributes: &[&str], place: &str) {
        for attribute in attributes
            .iter()
            .filter(|attribute| element.attribute(attribute).is_some())
        {
            self.forbid(
                element.span_of(attribute),
                &format!("`{attribute}` on {place}"),
            );
        }
    }

    fn simple_type(&mut self, id: TypeId, element: Element<'a>) {
        let Some(body) = content(element).next() else {
            return;
        };
        match self.schemas.simple(TypeRef::Defined(id)) {
            Some(Simple::Union(_)) => self.forbid(body.span(), "xs:union"),
            Some(Simple::List(_)) if body.attribute("itemType").is_some() => {
                self.forbid(body.span_of("itemType"), "`itemType` on xs:list")
            }
            Some(Simple::List(item)) => {
                let is_empty = content(body)
                    .flat_map(content)
                    .all(|restriction| content(restriction).next().is_none());
                let is_flags = matches!(self.schemas.simple(*item), Some(Simple::Restriction(TypeRef::STRING, facets)) if is_empty || !facets.values.is_empty());
                if !is_flags {
                    self.forbid(
                        body.span(),
                        "a list of anything but an enumeration of xs:string",
                    );
                }
            }
            Some(Simple::Restriction(base, facets)) if !facets.values.is_empty() => {
                let inner = content(body).find(|child| child.name() == "simpleType");
                if *base == TypeRef::STRING || self.schemas.is_string_enumeration(*base) {
                    let forbidden = content(body).filter(|facet| {
                        matches!(
                            facet.name(),
                            "length" | "minLength" | "maxLength" | "whiteSpace" | "pattern"
                        )
                    });
                    for facet in forbidden {
                        self.forbid(
                            facet.span(),
                            &format!("xs:{} on an enumeration", facet.name()),
                        );
                    }
                } else if let Some(inner) =
                    inner.filter(|_| self.schemas.primitive(*base) == Some(Builtin::String))
                {
                    self.forbid(
                        inner.span(),
                        "an enumeration of an inner type that is not one itself",
                    );
                }
            }
            _ => {}
        }
    }

    fn complex_type(&mut self, id: TypeId, element: Element<'a>) {
        if self.schemas.xml_shape(id).is_some_and(|shape| {
            shape != XmlShape::Properties || self.schemas.ancestry(id).count() == 1
        }) {
            return;
        }
        for flag in ["abstract", "mixed"]
            .into_iter()
            .filter(|flag| is_true(element, flag))
        {
            self.forbid(element.span_of(flag), &format!("{flag} types"));
        }
        self.forbid_attributes(element, &["block"], "a complex type");
        let complex: Option<&Complex> = self.schemas.complex(TypeRef::Defined(id));
        if complex.is_some_and(|complex| complex.open_content.is_some()) {
            self.forbid(element.span(), "open content");
        }
        let root: Element<'a> = self.context.schema.root;
        if root.attribute("defaultAttributes").is_some() && takes_default_attributes(element) {
            self.forbid(root.span_of("defaultAttributes"), "attributes");
        }
        self.content(
            element,
            complex.map_or(TypeRef::ANY, |complex| complex.base),
        );
    }

    fn content(&mut self, holder: Element<'a>, base: TypeRef) {
        for child in content(holder) {
            match (holder.name(), child.name()) {
                (_, "complexContent") if is_true(child, "mixed") => {
                    self.forbid(child.span_of("mixed"), "mixed types")
                }
                (_, "complexContent" | "simpleContent") => self.content(child, base),
                ("simpleContent", "restriction") if base == TypeRef::ANY_SIMPLE => {
                    self.content(child, base)
                }
                ("simpleContent", "restriction") => self.forbid(
                    child.span(),
                    "simple content that restricts anything but xs:anySimpleType",
                ),
                ("simpleContent", _) => self.forbid(child.span(), "an extension of simple content"),
                (_, "restriction") if base != TypeRef::ANY => self.forbid(
                    child.span(),
                    "a restriction of any complex type but xs:anyType",
                ),
                (_, "extension") if self.is_collection(base) => {
                    self.forbid(child.span_of("base"), "an extension of a collection")
                }
                (_, "restriction" | "extension") => self.content(child, base),
                (_, "sequence") => {
                    self.sequence(child, holder.name() == "extension" && base != TypeRef::ANY)
                }
                (_, "attribute") => {
                    let in_ser = child
                        .attribute("ref")
                        .and_then(|qname| child.resolve(qname))
                        .is_some_and(|(namespace, _)| namespace == SER);
                    if !in_ser || child.attribute("use") == Some("required") {
                        self.forbid(child.span(), "attributes");
                    }
                }
                (
                    _,
                    name @ ("group" | "all" | "choice" | "attributeGroup" | "anyAttribute"
                    | "assert"),
                ) => self.forbid(child.span(), &format!("xs:{name}")),
                _ => {}
            }
        }
    }

    fn is_collection(&self, ty: TypeRef) -> bool {
        let terms = self
            .schemas
            .complex(ty)
            .into_iter()
            .flat_map(|complex| &complex.particles)
            .map(|particle| &particle.term);
        let mut members = terms.flat_map(|term| {
            if let Term::Group(group) = term {
                &self.schemas[*group].particles[..]
            } else {
                &[]
            }
        });
        members.any(|member| member.max > 1 && matches!(member.term, Term::Element(_)))
    }

    fn sequence(&mut self, sequence: Element<'a>, is_derived: bool) {
        let (min, max) = occurs(sequence);
        if (min, max) != (1, 1) {
            self.forbid(
                sequence.span_of(if min == 1 { "maxOccurs" } else { "minOccurs" }),
                "a sequence that doesn't occur exactly once",
            );
        }
        let is_alone = content(sequence).nth(1).is_none() && !is_derived;
        for member in content(sequence) {
            if member.name() != "element" {
                self.forbid(
                    member.span(),
                    &format!("xs:{} in a sequence", member.name()),
                );
                continue;
            }
            self.forbid_attributes(
                member,
                &["ref", "default", "fixed", "targetNamespace"],
                "a member",
            );
            if let Some(first) = content(member).find(|child| child.name() == "alternative") {
                self.forbid(first.span(), "xs:alternative");
            }
            if member.attribute("ref").is_none()
                && !is_qualified(member, "elementFormDefault", self.context)
            {
                self.forbid(member.span_of("form"), "unqualified elements");
            }
            match occurs(member).1 {
                0 => self.forbid(member.span_of("maxOccurs"), "a member that may not occur"),
                2.. if !is_alone => self.forbid(
                    member.span_of("maxOccurs"),
                    "a repeated element beside other members",
                ),
                _ => {}
            }
        }
    }
}
