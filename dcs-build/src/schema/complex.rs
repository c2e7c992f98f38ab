//! Complex types, with the particles, elements and attributes in them.

use super::annotation::{app_info, documentation};
use super::index::Space;
use super::raw::any_content;
use super::reference::{Found, Reference, default_or_fixed};
use super::syntax::{content, count, is_true};
use super::unchecked::Rule;
use super::wildcard::{open_content, wildcard};
use super::*;
use crate::diagnostic::Diagnostic;
use crate::load::Element;
use crate::vocabulary::{Name, UNBOUNDED, Wildcard, XS};

const MSDATA: &str = "urn:schemas-microsoft-com:xml-msdata";
/// What stands for the attributes of a group or a base that is not at hand.
const UNKNOWN_ATTRIBUTES: Any = Any::new(Wildcard::ANY, Process::Skip);

impl<'a> Resolver<'a, '_> {
    pub(super) fn complex_type(
        &mut self,
        id: TypeId,
        element: Element<'a>,
        context: Context<'a>,
    ) -> Complex {
        let wrapper = content(element)
            .find(|child| matches!(child.name(), "simpleContent" | "complexContent"));
        let body = wrapper
            .and_then(|wrapper| content(wrapper).next())
            .unwrap_or(element);
        let base = body
            .attribute("base")
            .map(|qname| self.type_named(body, "base", qname, context));
        if let Some(wrapper) = wrapper {
            if base.is_none() {
                self.diagnostics.error(
                    wrapper.span(),
                    format!("xs:{} names no base", wrapper.name()),
                    "add xs:extension or xs:restriction, with `base`",
                );
            }
            if let Some(stray) = content(element).find(|child| *child != wrapper) {
                self.diagnostics.error(
                    stray.span(),
                    format!("xs:{} stands beside xs:{}", stray.name(), wrapper.name()),
                    "move it into the extension or restriction",
                );
            }
        }
        let base = base.unwrap_or(TypeRef::ANY);
        let is_extension = body.name() == "extension";
        let is_simple = wrapper.is_some_and(|wrapper| wrapper.name() == "simpleContent");
        let says_mixed = wrapper
            .filter(|wrapper| wrapper.attribute("mixed").is_some())
            .unwrap_or(element);
        let (open_content, is_closed_if_empty) = open_content(body, context);
        self.schemas.types[id.0].assertions = self.assertions(body, "assert");
        let mut complex = Complex {
            base,
            is_extension,
            is_abstract: is_true(element, "abstract"),
            is_mixed: is_true(says_mixed, "mixed") && !is_simple,
            block: block(element, context),
            text: is_simple.then(|| {
                if is_extension {
                    base
                } else {
                    self.restricted_text(id, base, body, context)
                }
            }),
            particles: content(body)
                .filter_map(|child| self.particle(child, context))
                .collect(),
            attributes: self.attribute_set(body, context),
            open_content,
            is_closed_if_empty,
        };
        if takes_default_attributes(element) {
            self.add_group(
                &mut complex.attributes,
                context.schema.root,
                "defaultAttributes",
                context,
            );
        }
        self.note_declared_array(id, element);
        if base == TypeRef::UNKNOWN {
            let (namespace, _) = body
                .attribute("base")
                .and_then(|qname| body.resolve(qname))
                .unwrap_or_default();
            make_room_for_base(&mut complex, namespace);
        }
        complex
    }

    /// The text of a restriction of simple content. `base` stands for its text until that is known.
    fn restricted_text(
        &mut self,
        id: TypeId,
        base: TypeRef,
        restriction: Element<'a>,
        context: Context<'a>,
    ) -> TypeRef {
        let inner = content(restriction).find(|child| child.name() == "simpleType");
        let inner = inner.map(|inner| {
            self.anonymous_type(inner, Origin::Local(Some(id)), "ValueBase".into(), context)
        });
        let text = self.schemas.add_type(
            Name::new(context.schema.namespace, "Value"),
            Origin::Local(Some(id)),
            restriction.span(),
        );
        self.schemas.types[text.0].assertions = self.assertions(restriction, "assertion");
        self.schemas.types[text.0].definition = Definition::Simple(Simple::Restriction(
            inner.unwrap_or(base),
            self.facets(restriction),
        ));
        TypeRef::Defined(text)
    }

    pub(super) fn named_group(&mut self, id: GroupId, element: Element<'a>, context: Context<'a>) {
        if let Some(body) = content(element).next() {
            self.fill_group(id, body, context);
        }
    }

    fn fill_group(&mut self, id: GroupId, body: Element<'a>, context: Context<'a>) {
        let mut particles: Vec<Particle> = Vec::new();
        for child in content(body) {
            let Some(particle) = self.particle(child, context) else {
                continue;
            };
            if let (Term::Element(element), Some(_)) = (&particle.term, child.attribute("ref")) {
                let docs: String = documentation(child, self.config);
                if !docs.trim().is_empty() {
                    self.schemas
                        .reference_docs
                        .entry(id)
                        .or_default()
                        .push((*element, docs));
                }
            }
            particles.push(particle);
        }
        let group = &mut self.schemas.groups[id.0];
        group.particles = particles;
        group.compositor = match body.name() {
            "choice" => Compositor::Choice,
            "all" => Compositor::All,
            _ => Compositor::Sequence,
        };
    }

    fn particle(&mut self, element: Element<'a>, context: Context<'a>) -> Option<Particle> {
        let term = match element.name() {
            "element" if element.attribute("ref").is_some() => {
                let found = self.reference(Space::Element, element, "ref", context)?;
                Term::Element(self.element_found(found, element)?)
            }
            "element" => {
                self.require(element, "name")?;
                let declaration = self.element(element, None, context);
                Term::Element(self.schemas.add_element(declaration))
            }
            "any" => Term::Any(wildcard(element, context)),
            "group" => {
                self.require(element, "ref")?;
                match self.reference(Space::Group, element, "ref", context)? {
                    Found::Declared(id) => Term::Group(GroupId(id)),
                    Found::Raw((namespace, _)) => return Some(any_content(namespace)),
                    Found::Builtin(_) => return None,
                }
            }
            "sequence" | "choice" | "all" => {
                let id = GroupId(self.schemas.groups.len());
                let name = Name::new(context.schema.namespace, "");
                let span = element.span();
                let docs = documentation(element, self.config);
                let compositor = Compositor::Sequence;
                self.schemas.groups.push(Group {
                    name,
                    owner: context.owner,
                    span,
                    docs,
                    compositor,
                    particles: Vec::new(),
                });
                self.fill_group(id, element, context);
                Term::Group(id)
            }
            _ => return None,
        };
        let (min, mut max) = occurs(element);
        if min > max && max > 0 {
            let message = "minOccurs is greater than maxOccurs";
            self.diagnostics.tolerate(Diagnostic::new(
                element.span_of("minOccurs"),
                message,
                "it is taken as unbounded",
            ));
            max = UNBOUNDED;
        }
        Some(Particle { min, max, term })
    }

    /// The element that `holder` refers to.
    pub(super) fn element_found(
        &mut self,
        found: Found<'a>,
        holder: Element<'a>,
    ) -> Option<ElementId> {
        match found {
            Found::Declared(id) => Some(ElementId(id)),
            Found::Raw((namespace, local)) => {
                Some(self.raw_element(Name::new(namespace, local), holder.span()))
            }
            Found::Builtin(_) => None,
        }
    }

    fn require(&mut self, element: Element<'a>, attribute: &str) -> Option<&'a str> {
        if element.attribute(attribute).is_none() {
            self.diagnostics.error(
                element.span(),
                format!("this xs:{} has no `{attribute}`", element.name()),
                "add one",
            );
        }
        element.attribute(attribute)
    }

    /// The type that an element, an attribute or an alternative names or holds.
    pub(super) fn own_type(
        &mut self,
        element: Element<'a>,
        origin: Origin,
        label: String,
        context: Context<'a>,
    ) -> Option<TypeRef> {
        let inner =
            content(element).find(|child| matches!(child.name(), "simpleType" | "complexType"));
        match (element.attribute("type"), inner) {
            (Some(_), Some(inner)) => {
                let message = format!("this xs:{} has two types", element.name());
                self.diagnostics.tolerate(Diagnostic::new(
                    inner.span(),
                    message,
                    "its `type` attribute is ignored",
                ));
                Some(self.anonymous_type(inner, origin, label, context))
            }
            (Some(qname), None) => Some(self.type_named(element, "type", qname, context)),
            (None, inner) => inner.map(|inner| self.anonymous_type(inner, origin, label, context)),
        }
    }

    pub(super) fn element(
        &mut self,
        element: Element<'a>,
        global: Option<ElementId>,
        context: Context<'a>,
    ) -> ElementDecl {
        let name = declared_name(element, global.is_some(), "elementFormDefault", context);
        let ty = match global {
            Some(id) => self.own_type(element, Origin::Global(id), name.local.clone(), context),
            None => {
                let word = if is_data_set(context.top.element) {
                    "Row"
                } else {
                    "Type"
                };
                let is_table = content(element).any(|child| child.name() == "complexType");
                self.own_type(
                    element,
                    Origin::Local(context.owner),
                    format!("{}{}", name.local, if is_table { word } else { "Type" }),
                    context,
                )
            }
        };
        let type_name = element
            .attribute("type")
            .and_then(|qname| element.resolve(qname));
        let omits_default = app_info(element, "DefaultValue")
            .is_some_and(|info| matches!(info.attribute("EmitDefaultValue"), Some("false" | "0")));
        ElementDecl {
            docs: documentation(element, self.config),
            home: context.schema.namespace.to_owned(),
            ty: ty.unwrap_or(TypeRef::ANY),
            is_global: global.is_some(),
            is_built_in: context.schema.is_built_in,
            is_abstract: is_true(element, "abstract"),
            is_nillable: is_true(element, "nillable"),
            is_untyped: ty.is_none(),
            emit_default: !omits_default,
            default: default_or_fixed(element),
            data_set_schema: is_data_set(element).then(|| {
                context.schema.root.to_xml(&|part| {
                    part.namespace() == MSDATA
                        || part.namespace() == XS && part.name() != "documentation"
                })
            }),
            heads: self.heads(element, context),
            alternatives: self.alternatives(element, &name, context),
            block: block(element, context),
            identities: self.identities(element, context),
            type_name: ty.and_then(|ty| self.builtin_name(ty, type_name)),
            ..ElementDecl::new(name, element.span_of("name"))
        }
    }

    fn heads(&mut self, element: Element<'a>, context: Context<'a>) -> Vec<ElementId> {
        const ATTRIBUTE: &str = "substitutionGroup";
        let names: Vec<&'a str> = element
            .attribute(ATTRIBUTE)
            .unwrap_or_default()
            .split_whitespace()
            .collect();
        if names.len() > 1 && !element.is_1_1() {
            self.diagnostics
                .refuse_1_1(element.span_of(ATTRIBUTE), "a list of substitution groups");
        }
        let head = |qname: &'a str| {
            let reference = Reference {
                space: Space::Element,
                holder: element,
                attribute: ATTRIBUTE,
                qname,
            };
            match self.look_up(reference, context)? {
                Found::Declared(id) => Some(ElementId(id)),
                Found::Builtin(_) | Found::Raw(_) => None,
            }
        };
        names.into_iter().filter_map(head).collect()
    }

    pub(super) fn attribute(
        &mut self,
        element: Element<'a>,
        is_global: bool,
        context: Context<'a>,
    ) -> AttributeDecl {
        let name = declared_name(element, is_global, "attributeFormDefault", context);
        let label = if is_global {
            name.local.clone()
        } else {
            format!("{}Type", name.local)
        };
        let ty = self
            .own_type(element, Origin::Local(context.owner), label, context)
            .unwrap_or(TypeRef::STRING);
        if name.is("", "xmlns") {
            self.diagnostics.error(
                element.span_of("name"),
                "an attribute can't be named `xmlns`",
                "XML reserves that name for namespaces",
            );
        }
        AttributeDecl {
            name,
            span: element.span_of("type"),
            docs: documentation(element, self.config),
            ty,
            is_global,
            is_inheritable: is_true(element, "inheritable"),
            default: default_or_fixed(element),
        }
    }

    pub(super) fn attribute_set(
        &mut self,
        holder: Element<'a>,
        context: Context<'a>,
    ) -> AttributeSet {
        let mut set = AttributeSet::default();
        for child in content(holder) {
            match child.name() {
                "attribute" => set.uses.extend(self.attribute_use(child, context)),
                "attributeGroup" if self.require(child, "ref").is_some() => {
                    self.add_group(&mut set, child, "ref", context)
                }
                "anyAttribute" => set.wildcard = Some(wildcard(child, context)),
                _ => {}
            }
        }
        set
    }

    /// Adds to `set` the attribute group that an `attribute` of `holder` names, if there is that attribute.
    fn add_group(
        &mut self,
        set: &mut AttributeSet,
        holder: Element<'a>,
        attribute: &'a str,
        context: Context<'a>,
    ) {
        match self.reference(Space::AttributeGroup, holder, attribute, context) {
            Some(Found::Declared(id)) => set.groups.push((
                set.uses.len(),
                AttributeGroupId(id),
                holder.span_of(attribute),
            )),
            Some(Found::Raw(_)) => set.wildcard = Some(UNKNOWN_ATTRIBUTES),
            _ => {}
        }
    }

    fn attribute_use(
        &mut self,
        element: Element<'a>,
        context: Context<'a>,
    ) -> Option<AttributeUse> {
        let id = if let Some(qname) = element.attribute("ref") {
            // The runtime deals with these on every element.
            if element.resolve(qname).is_some_and(|(namespace, _)| {
                namespace == "http://www.w3.org/2001/XMLSchema-instance"
            }) {
                if element.is_1_1() && element.attribute("use") == Some("required") {
                    self.note_unchecked(Rule::XsiAttribute, element.span_of("use"));
                }
                return None;
            }
            match self.reference(Space::Attribute, element, "ref", context)? {
                Found::Declared(id) => id,
                Found::Raw((namespace, local)) => {
                    self.raw_attribute(Name::new(namespace, local), element.span())
                        .0
                }
                Found::Builtin(_) => return None,
            }
        } else {
            self.require(element, "name")?;
            let declaration = self.attribute(element, false, context);
            self.schemas.attributes.push(declaration);
            self.schemas.attributes.len() - 1
        };
        let usage = match element.attribute("use") {
            Some("required") => Use::Required,
            Some("prohibited") => Use::Prohibited,
            _ => Use::Optional,
        };
        Some(AttributeUse {
            attribute: AttributeId(id),
            usage,
            is_inheritable: element
                .attribute("inheritable")
                .map(|_| is_true(element, "inheritable")),
            default: default_or_fixed(element),
            docs: documentation(element, self.config),
        })
    }
}

/// Lets a type hold whatever its base in `namespace`, which is not at hand, may give it.
fn make_room_for_base(complex: &mut Complex, namespace: &str) {
    complex.attributes.wildcard = Some(UNKNOWN_ATTRIBUTES);
    if complex.text.is_none() {
        if complex.is_extension {
            complex.particles.insert(0, any_content(namespace));
        }
        complex.base = TypeRef::ANY;
        complex.is_extension = false;
    }
}

/// Whether a complex type gets the attributes that its schema gives all types, if there are any.
pub(super) fn takes_default_attributes(complex: Element<'_>) -> bool {
    complex.is_1_1()
        && !matches!(
            complex.attribute("defaultAttributesApply"),
            Some("false" | "0")
        )
}

fn is_data_set(element: Element<'_>) -> bool {
    matches!(
        element.attribute_in(MSDATA, "IsDataSet"),
        Some("true" | "1")
    )
}

pub(super) fn occurs(element: Element<'_>) -> (u32, u32) {
    let bound = |attribute: &str| {
        element.attribute(attribute).map_or(1, |text| {
            count(text).unwrap_or(if attribute == "minOccurs" {
                0
            } else {
                UNBOUNDED
            })
        })
    };
    (bound("minOccurs"), bound("maxOccurs"))
}

pub(super) fn is_qualified(element: Element<'_>, default: &str, context: Context<'_>) -> bool {
    element
        .attribute("form")
        .or(context.schema.root.attribute(default))
        == Some("qualified")
}

pub(super) fn declared_name(
    element: Element<'_>,
    is_global: bool,
    default: &str,
    context: Context<'_>,
) -> Name {
    let namespace: &str = match element.attribute("targetNamespace") {
        Some(own) if !is_global => own,
        _ if is_global || is_qualified(element, default, context) => context.schema.namespace,
        _ => "",
    };
    Name::new(namespace, element.attribute("name").unwrap_or_default())
}

fn block(element: Element<'_>, context: Context<'_>) -> Block {
    let words = element
        .attribute("block")
        .or(context.schema.root.attribute("blockDefault"))
        .unwrap_or_default();
    let has = |way: &str| {
        words
            .split_whitespace()
            .any(|word| word == way || word == "#all")
    };
    Block {
        extension: has("extension"),
        restriction: has("restriction"),
        substitution: has("substitution"),
    }
}
