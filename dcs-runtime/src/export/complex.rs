//! Structs, choices and collections.

use std::rc::Rc;

use super::{Exporter, Usage, ser};
use crate::contract::Collection;
use crate::contract::Dictionary;
use crate::contract::generic_name::Argument;
use crate::contract::record::{Record, Visitor};
use crate::contract::shape::{Compositor, Wildcard};
use crate::contract::{Codec, Kind, Member, Shape, Simple, Term, Type};
use crate::xml::namespace::{SER, SYSTEM, XML};
use crate::xml::xsd::xs;
use crate::{XmlAttribute, XmlElement};

/// The base of a subtype.
#[doc(hidden)]
pub struct Base {
    usage: Usage,
    shape: &'static Shape,
}

/// Gathers how each member of a struct says what it holds.
struct Usages<'e> {
    exporter: &'e mut Exporter,
    found: Vec<Usage>,
}

impl Visitor for Usages<'_> {
    fn one<C: Codec>(&mut self, _: &C::Value) {
        self.found.push(C::export(self.exporter));
    }

    fn each<C: Codec>(&mut self, _: &[C::Value]) {
        self.found.push(C::export(self.exporter));
    }

    fn attribute<C: Simple>(&mut self, value: &C::Value) {
        self.one::<C>(value);
    }

    fn any_attributes(&mut self, _: &[XmlAttribute]) {
        self.each::<String>(&[]);
    }
}

pub(super) fn with_constant(declaration: XmlElement, member: &Member) -> XmlElement {
    // The runtime's spelling of a qualified name has no place in a schema.
    match member
        .default
        .filter(|constant| !constant.text.starts_with('{'))
    {
        Some(constant) => declaration.with_attribute(
            if constant.is_fixed {
                "fixed"
            } else {
                "default"
            },
            constant.text,
        ),
        None => declaration,
    }
}

fn occurring(particle: XmlElement, member: &Member) -> XmlElement {
    let max = if member.max == Member::UNBOUNDED {
        "unbounded".into()
    } else {
        member.max.to_string()
    };
    particle
        .with_if(member.min != 1, "minOccurs", member.min.to_string())
        .with_if(member.max != 1, "maxOccurs", max)
}

fn wildcard(kind: &str, allowed: Wildcard) -> XmlElement {
    let namespaces = match allowed {
        Wildcard::Only(list) => list
            .iter()
            .map(|uri| if uri.is_empty() { "##local" } else { uri })
            .collect::<Vec<_>>()
            .join(" "),
        Wildcard::Except([]) => "##any".into(),
        Wildcard::Except(_) => "##other".into(),
    };
    xs(kind)
        .with_attribute("namespace", namespaces)
        .with_attribute("processContents", "lax")
}

fn is_attribute(member: &Member) -> bool {
    matches!(member.term, Term::Attribute | Term::AnyAttribute(_))
}

/// Whether `shape` has all that `base` has, unchanged, and only adds to it.
fn extends(shape: &Shape, base: &Shape) -> bool {
    let is_same = |a: &Member, b: &Member| {
        a.is_named(b.tag.namespace.uri, b.tag.name) && (a.min, a.max) == (b.min, b.max)
    };
    let (attributes, content) = shape.members.split_at(shape.attributes);
    let (base_attributes, base_content) = base.members.split_at(base.attributes);
    let keeps_attributes = base_attributes
        .iter()
        .all(|inherited| attributes.iter().any(|own| is_same(own, inherited)));
    keeps_attributes
        && content.len() >= base_content.len()
        && content
            .iter()
            .zip(base_content)
            .all(|(own, inherited)| is_same(own, inherited))
}

impl Exporter {
    pub fn base<B: Codec>(&mut self) -> Option<Base> {
        Some(Base {
            usage: B::export(self),
            shape: B::SHAPE,
        })
    }

    pub fn record<R: Record>(&mut self) -> Usage {
        fn usages<R: Record>(exporter: &mut Exporter) -> Vec<Usage> {
            let mut usages = Usages {
                exporter,
                found: Vec::new(),
            };
            R::blank().visit(&mut usages);
            usages.found
        }
        match R::TYPE.kind {
            Kind::Group => Usage::Particle(Rc::new(|exporter| {
                let usages = usages::<R>(exporter);
                exporter.group(R::SHAPE, usages)
            })),
            // A global element that is a struct only to keep its value's spelling.
            Kind::Simple | Kind::QName => {
                let inner = usages::<R>(self)
                    .pop()
                    .unwrap_or_else(|| String::export(self));
                self.global_element(&R::TYPE.root_element_for(""), inner.clone(), "");
                inner
            }
            _ => self.define::<R>(R::TYPE, |exporter| {
                let base = R::export_base(exporter);
                let usages = usages::<R>(exporter);
                exporter.complex_type(R::TYPE, R::SHAPE, usages, base)
            }),
        }
    }

    /// An enum of branches: a group, or a type that is nothing else.
    pub fn choice<C: Codec>(&mut self, branches: &'static [fn(&mut Self) -> Usage]) -> Usage {
        let group = |exporter: &mut Self| {
            let usages = branches.iter().map(|export| export(exporter)).collect();
            exporter.group(C::SHAPE, usages)
        };
        match C::TYPE.kind {
            Kind::Group => Usage::Particle(Rc::new(group)),
            _ => self.define::<C>(C::TYPE, move |exporter| {
                xs("complexType").with_child(group(exporter))
            }),
        }
    }

    /// Exports each of `types`, and says how to refer to the first.
    pub fn all(&mut self, types: &[fn(&mut Self) -> Usage]) -> Usage {
        let usages: Vec<Usage> = types.iter().map(|export| export(self)).collect();
        usages
            .into_iter()
            .next()
            .unwrap_or_else(|| crate::Value::export(self))
    }

    pub fn collection<C: Collection>(&mut self) -> Usage {
        self.define::<C>(C::TYPE, |exporter| {
            let item = C::Item::export(exporter);
            let sequence = xs("sequence").with_child(exporter.particle(C::ITEM, item));
            exporter
                .shell(C::TYPE, Vec::new())
                .with_child(sequence)
                .with_children(exporter.reference_attributes(C::TYPE))
        })
    }

    pub(crate) fn run<C: Collection>(&mut self) -> Usage {
        Usage::Particle(Rc::new(|exporter| {
            let item = C::Item::export(exporter);
            xs("sequence").with_child(exporter.particle(C::ITEM, item))
        }))
    }

    pub fn dictionary<D: Dictionary>(&mut self) -> Usage {
        self.define::<D>(D::TYPE, |exporter| {
            let usages = [D::Key::export(exporter), D::Item::export(exporter)];
            // No key is ever nil, yet .NET calls one of a class nillable.
            let pair = D::PAIR
                .members
                .iter()
                .zip([!D::Key::TYPE.is_value, false])
                .map(|(member, is_class)| Member {
                    is_clr_reference: member.is_clr_reference || is_class,
                    ..*member
                });
            let pair: Vec<XmlElement> = pair
                .zip(usages)
                .map(|(member, usage)| exporter.particle(&member, usage))
                .collect();
            let pair = xs("complexType").with_child(xs("sequence").with_children(pair));
            let sequence =
                xs("sequence").with_child(exporter.particle(D::ENTRY, Usage::Inline(pair)));
            exporter
                .shell(D::TYPE, vec![ser("IsDictionary").with_text("true")])
                .with_child(sequence)
                .with_children(exporter.reference_attributes(D::TYPE))
        })
    }

    /// An `ISerializable` type.
    pub fn properties<C: Codec>(&mut self, base: fn(&mut Self) -> Option<Base>) -> Usage {
        self.define::<C>(C::TYPE, move |exporter| match base(exporter) {
            Some(base) => exporter.shell(C::TYPE, Vec::new()).with_child(
                xs("complexContent").with_child(exporter.referring(
                    xs("extension"),
                    "base",
                    base.usage,
                )),
            ),
            None => {
                let any = xs("any")
                    .with_attribute("minOccurs", "0")
                    .with_attribute("maxOccurs", "unbounded");
                let sequence = xs("sequence").with_child(
                    any.with_attribute("namespace", "##local")
                        .with_attribute("processContents", "skip"),
                );
                exporter
                    .shell(C::TYPE, Vec::new())
                    .with_child(sequence)
                    .with_child(
                        xs("attribute")
                            .with_attribute("ref", exporter.qualified(SER.uri, "FactoryType")),
                    )
            }
        })
    }

    /// An `xs:complexType` with its annotations alone.
    fn shell(&mut self, ty: &Type, mut notes: Vec<XmlElement>) -> XmlElement {
        if let Some((template, arguments)) = ty.generic {
            notes.insert(
                0,
                generic("GenericType", template, ty.namespace.uri, arguments),
            );
        }
        notes.extend(ty.is_value.then(|| ser("IsValueType").with_text("true")));
        xs("complexType")
            .with_if(ty.is_abstract, "abstract", "true")
            .with_children(self.annotation(notes))
    }

    /// Stands for `ser:Id` and `ser:Ref` until it is known whether any place holds the type as `Shared`.
    fn reference_attributes(&mut self, ty: &'static Type) -> Option<XmlElement> {
        if ty.is_reference {
            self.mark_shared(ty);
        }
        Some(XmlElement::new(super::documents::IDENTITY).with_text(ty.name))
    }

    fn complex_type(
        &mut self,
        ty: &'static Type,
        shape: &'static Shape,
        usages: Vec<Usage>,
        base: Option<Base>,
    ) -> XmlElement {
        let is_extension = base.as_ref().is_some_and(|base| extends(shape, base.shape));
        let inherited = base
            .as_ref()
            .filter(|_| is_extension)
            .map_or(&[][..], |base| base.shape.members);
        let (mut attributes, content): (Vec<_>, Vec<_>) = shape
            .members
            .iter()
            .zip(usages)
            .partition(|(member, _)| is_attribute(member));
        attributes.retain(|(own, _)| {
            !inherited.iter().any(|member| {
                is_attribute(member) && member.is_named(own.tag.namespace.uri, own.tag.name)
            })
        });
        let mut attributes: Vec<XmlElement> = attributes
            .into_iter()
            .map(|(member, usage)| self.attribute(member, usage))
            .collect();
        if let Some(base) = base.as_ref().filter(|_| !is_extension) {
            let removed = base.shape.members.iter().filter(|old| {
                matches!(old.term, Term::Attribute) && old.tag.namespace.uri.is_empty()
            });
            let removed = removed.filter(|old| {
                !shape.members[..shape.attributes]
                    .iter()
                    .any(|own| own.tag.name == old.tag.name)
            });
            attributes.splice(
                ..0,
                removed.map(|old| {
                    xs("attribute")
                        .with_attribute("name", old.tag.name)
                        .with_attribute("use", "prohibited")
                }),
            );
        }
        attributes.splice(
            ..0,
            self.reference_attributes(ty).filter(|_| base.is_none()),
        );

        let shell = self.shell(ty, Vec::new()).with_if(
            shape.compositor == Compositor::Mixed,
            "mixed",
            "true",
        );
        let derivation = xs(if base.is_none() || is_extension {
            "extension"
        } else {
            "restriction"
        });
        if let [
            (
                Member {
                    term: Term::Text, ..
                },
                text,
            ),
        ] = &content[..]
        {
            let usage = base.map_or_else(|| self.named_simple(ty, text.clone()), |base| base.usage);
            return shell.with_child(
                xs("simpleContent").with_child(
                    self.referring(derivation, "base", usage)
                        .with_children(attributes),
                ),
            );
        }
        let own = content.into_iter().skip(
            inherited
                .iter()
                .filter(|member| !is_attribute(member))
                .count(),
        );
        let sequence = xs("sequence").with_children(
            own.map(|(member, usage)| self.particle(member, usage))
                .collect::<Vec<_>>(),
        );
        match base {
            Some(base) => {
                let derivation = self
                    .referring(derivation, "base", base.usage)
                    .with_child(sequence)
                    .with_children(attributes);
                shell.with_child(
                    xs("complexContent")
                        .with_if(shape.compositor != Compositor::Mixed, "mixed", "false")
                        .with_child(derivation),
                )
            }
            None => shell.with_child(sequence).with_children(attributes),
        }
    }

    /// Simple content can only extend a type that has a name.
    fn named_simple(&mut self, owner: &Type, usage: Usage) -> Usage {
        let Usage::Inline(simple) = usage else {
            return usage;
        };
        let name = format!("{}.Value", owner.name);
        self.declare(
            owner.namespace.uri,
            "type",
            simple.with_attribute("name", &name),
            owner.name,
        );
        Usage::Named(owner.namespace.uri, name)
    }

    fn group(&mut self, shape: &Shape, usages: Vec<Usage>) -> XmlElement {
        let is_choice = shape.compositor == Compositor::Choice;
        let members = shape
            .members
            .iter()
            .zip(usages)
            .filter(|(member, _)| !matches!(member.term, Term::Text));
        // In mixed content, a branch's `min` counts the whole list.
        let particles: Vec<_> = members
            .map(|(member, usage)| {
                self.particle(
                    &if is_choice {
                        member.required()
                    } else {
                        *member
                    },
                    usage,
                )
            })
            .collect();
        xs(if is_choice { "choice" } else { "sequence" }).with_children(particles)
    }

    fn particle(&mut self, member: &Member, usage: Usage) -> XmlElement {
        let namespace = member.tag.namespace.uri;
        match (member.term, usage) {
            (Term::Any(allowed), _) => occurring(wildcard("any", allowed), member),
            (_, Usage::Particle(group)) => occurring(group(self), member),
            (_, usage) if namespace != self.current && !namespace.is_empty() => {
                self.global_element(&(*member, member.tag.name.into()), usage, "");
                occurring(xs("element"), member)
                    .with_attribute("ref", self.qualified(namespace, member.tag.name))
            }
            (_, usage) => {
                let quiet = (!member.emit_default)
                    .then(|| ser("DefaultValue").with_attribute("EmitDefaultValue", "false"));
                let element = occurring(xs("element"), member)
                    .with_attribute("name", member.tag.name)
                    .with_if(namespace != self.current, "form", "unqualified");
                let element = with_constant(element, member).with_if(
                    member.nillable || member.is_clr_reference,
                    "nillable",
                    "true",
                );
                let element = element.with_children(self.annotation(quiet.into_iter().collect()));
                self.typed(element, usage)
            }
        }
    }

    fn attribute(&mut self, member: &Member, usage: Usage) -> XmlElement {
        if let Term::AnyAttribute(allowed) = member.term {
            return wildcard("anyAttribute", allowed);
        }
        let namespace = member.tag.namespace.uri;
        let declaration = xs("attribute").with_attribute("name", member.tag.name);
        let used = |attribute: XmlElement| {
            with_constant(attribute, member).with_if(member.min > 0, "use", "required")
        };
        if namespace.is_empty() || namespace == self.current {
            return self.typed(
                used(declaration).with_if(!namespace.is_empty(), "form", "qualified"),
                usage,
            );
        }
        if namespace != XML.uri {
            let outer = std::mem::replace(&mut self.current, namespace);
            let global = self.typed(declaration, usage);
            self.declare(namespace, "attribute", global, "");
            self.current = outer;
        }
        used(xs("attribute").with_attribute("ref", self.qualified(namespace, member.tag.name)))
    }

    pub(crate) fn date_time_offset(&mut self) -> Usage {
        type This = crate::DateTimeOffset;
        self.define::<This>(This::TYPE, |exporter| {
            let usages = vec![crate::DateTime::export(exporter), i16::export(exporter)];
            exporter.complex_type(This::TYPE, This::SHAPE, usages, None)
        })
    }
}

/// .NET's annotation of a generic type, from which it can rebuild the type's name.
fn generic(kind: &str, template: &str, namespace: &str, arguments: &[Argument]) -> XmlElement {
    let parameter = |argument: &Argument| match (argument.is_nullable, argument.ty.generic) {
        (true, _) => generic(
            "GenericParameter",
            "NullableOf{0}{#}",
            SYSTEM.uri,
            &[Argument {
                is_nullable: false,
                ..*argument
            }],
        ),
        (false, Some((template, arguments))) => generic(
            "GenericParameter",
            template,
            argument.ty.namespace.uri,
            arguments,
        ),
        (false, None) => generic(
            "GenericParameter",
            argument.ty.name,
            argument.ty.namespace.uri,
            &[],
        ),
    };
    ser(kind)
        .with_attribute("Name", template)
        .with_attribute("Namespace", namespace)
        .with_children(arguments.iter().map(parameter))
}
