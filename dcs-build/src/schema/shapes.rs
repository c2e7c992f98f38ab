//! Recognises the schemas that .NET exports for its special types.

use super::{Any, Compositor, ElementId, Origin, Particle, Schemas, Simple, Term, TypeId, TypeRef};
use crate::vocabulary::{Builtin, SER, Tabular, UNBOUNDED, Wildcard, XS};

/// The .NET type that a complex type stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum XmlShape {
    Element,
    Nodes,
    /// `ISerializable`.
    Properties,
    DataSet,
    /// A DataSet whose tables this global element declares.
    TypedDataSet(ElementId),
    DataTable,
    /// What .NET exports for a DataSet in ASMX, and for any `IXmlSerializable` that has no schema.
    SchemaAndAny,
    /// What .NET exports for an `IXmlSerializable` whose schema has no namespace: a wildcard that nothing fits.
    OwnXml,
}

const DIFFGRAM: &str = "urn:schemas-microsoft-com:xml-diffgram-v1";

fn is_any(member: &Particle, wildcard: Wildcard) -> bool {
    matches!(&member.term, Term::Any(own) if own.namespaces == wildcard)
}

impl Schemas {
    /// The `maxOccurs` and the members of a type's content, if that is one sequence.
    fn only_sequence(&self, id: TypeId) -> Option<(u32, &[Particle])> {
        let complex = self
            .complex(TypeRef::Defined(id))
            .filter(|own| own.open_content.is_none())?;
        let is_empty = |particle: &&Particle| matches!(particle.term, Term::Group(group) if self[group].particles.is_empty());
        let mut particles = complex
            .particles
            .iter()
            .filter(|particle| !is_empty(particle));
        let (
            Some(&Particle {
                max,
                term: Term::Group(group),
                ..
            }),
            None,
        ) = (particles.next(), particles.next())
        else {
            return None;
        };
        (self[group].compositor == Compositor::Sequence).then_some((max, &self[group].particles))
    }

    pub(crate) fn tabular(&self, id: TypeId) -> Option<Tabular> {
        let complex = self.complex(TypeRef::Defined(id))?;
        let has_attributes =
            !complex.attributes.uses.is_empty() || complex.attributes.wildcard.is_some();
        match self.only_sequence(id)? {
            (1, [schemas, data])
                if is_any(schemas, Wildcard::only(XS))
                    && is_any(data, Wildcard::only(DIFFGRAM)) =>
            {
                Some(Tabular::Table)
            }
            (
                1,
                [
                    Particle {
                        max: 1,
                        term:
                            Term::Any(Any {
                                namespaces: Wildcard::Only(only),
                                ..
                            }),
                        ..
                    },
                ],
            ) => {
                let is_unknown =
                    only.len() == 1 && only.iter().all(|uri| !uri.is_empty() && uri != XS);
                (is_unknown
                    && self[id].origin != Origin::Named
                    && !has_attributes
                    && !complex.is_mixed)
                    .then_some(Tabular::Set)
            }
            _ => None,
        }
    }

    /// Whether a type of the shape [`XmlShape::SchemaAndAny`] comes from WCF, which marks a real DataSet
    /// with `ActualType` and gives any other such type a name.
    pub(crate) fn writes_own_xml(&self, id: TypeId) -> bool {
        let ty = &self[id];
        let has_own_root = || {
            let mut elements = self.global_elements().map(|element| &self[element]);
            elements.any(|element| element.ty == TypeRef::Defined(id) && element.is_nillable)
        };
        let is_of_wcf = ty
            .name
            .namespace
            .starts_with("http://schemas.datacontract.org/")
            || self.uses_ser && has_own_root();
        ty.origin == Origin::Named && is_of_wcf
    }

    pub(crate) fn xml_shape(&self, id: TypeId) -> Option<XmlShape> {
        let complex = self.complex(TypeRef::Defined(id))?;
        let (max, members) = self.only_sequence(id)?;
        let attributes: Vec<_> = complex
            .attributes
            .uses
            .iter()
            .map(|usage| &self[usage.attribute].name)
            .collect();
        let has_bare_element =
            attributes.is_empty() && complex.attributes.wildcard.is_none() && !complex.is_mixed;
        let is_anonymous = self[id].origin != Origin::Named;
        let is_diffgram = |member: &Particle| is_any(member, Wildcard::only(DIFFGRAM));
        match members {
            [any @ Particle { min: 0, max: 1, .. }]
                if max == 1 && is_anonymous && has_bare_element && is_any(any, Wildcard::ANY) =>
            {
                Some(XmlShape::Element)
            }
            [
                any @ Particle {
                    min: 0,
                    max: UNBOUNDED,
                    ..
                },
            ] if is_any(any, Wildcard::ANY) => {
                let is_open = complex.is_mixed
                    && attributes.is_empty()
                    && (complex.attributes.wildcard.as_ref())
                        .is_some_and(|any| any.namespaces == Wildcard::ANY);
                (is_anonymous && is_open).then_some(XmlShape::Nodes)
            }
            [
                any @ Particle {
                    min: 0,
                    max: UNBOUNDED,
                    ..
                },
            ] if is_any(any, Wildcard::only("")) => {
                let is_serializable = attributes.iter().all(|name| name.namespace == SER)
                    && attributes.iter().any(|name| name.local == "FactoryType");
                (is_serializable && !complex.is_mixed).then_some(XmlShape::Properties)
            }
            [
                Particle {
                    term: Term::Element(schema),
                    ..
                },
                Particle {
                    term: Term::Any(..),
                    ..
                },
            ] if has_bare_element => {
                let is_marked = self[id].annotations.actual_type.is_some();
                let shape = if is_marked {
                    XmlShape::DataSet
                } else {
                    XmlShape::SchemaAndAny
                };
                self[*schema].name.is(XS, "schema").then_some(shape)
            }
            [schema, data]
                if has_bare_element && is_any(schema, Wildcard::only(XS)) && is_diffgram(data) =>
            {
                Some(if max > 1 {
                    XmlShape::DataSet
                } else {
                    XmlShape::DataTable
                })
            }
            [
                Particle {
                    min: 1,
                    term:
                        Term::Any(Any {
                            namespaces: Wildcard::Only(only),
                            ..
                        }),
                    ..
                },
            ] if has_bare_element && only.is_empty() => Some(XmlShape::OwnXml),
            // A typed DataSet travels as any other, but its schema only points at its tables' namespace.
            [
                Particle {
                    max: 1,
                    term:
                        Term::Any(Any {
                            namespaces: Wildcard::Only(only),
                            ..
                        }),
                    ..
                },
            ] if has_bare_element && only.len() == 1 => {
                let sets = self
                    .global_elements()
                    .filter(|&element| self[element].data_set_schema.is_some());
                let mut sets = sets.filter(|&set| only.contains(&self[set].name.namespace));
                // Of several in one namespace, nothing says which it is.
                let first = sets.next()?;
                Some(if sets.next().is_none() {
                    XmlShape::TypedDataSet(first)
                } else {
                    XmlShape::DataSet
                })
            }
            _ => None,
        }
    }

    /// The built-in type at the end of a chain of restrictions.
    pub(crate) fn primitive(&self, ty: TypeRef) -> Option<Builtin> {
        match (ty, self.simple(ty)) {
            (TypeRef::Builtin(builtin, _), _) => Some(builtin),
            (_, Some(Simple::Restriction(base, _))) => self.primitive(*base),
            _ => None,
        }
    }

    /// Whether a type is what WCF exports for one that writes its own XML, which says nothing true about that XML.
    pub(crate) fn has_own_xml(&self, id: TypeId) -> bool {
        match self.xml_shape(id) {
            Some(XmlShape::OwnXml) => self.uses_ser,
            Some(XmlShape::SchemaAndAny) => self.writes_own_xml(id),
            _ => false,
        }
    }

    pub(crate) fn is_string_enumeration(&self, ty: TypeRef) -> bool {
        let has_values = matches!(self.simple(ty), Some(Simple::Restriction(_, facets)) if !facets.values.is_empty());
        has_values && self.primitive(ty) == Some(Builtin::String)
    }

    /// Whether a type and all its bases are within the data contract profile.
    pub(crate) fn fits_profile(&self, id: TypeId) -> bool {
        self.ancestry(id).all(|id| self[id].violations.is_empty())
    }
}
