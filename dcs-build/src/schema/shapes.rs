//! Recognises the schemas that .NET exports for its special types.

use super::{Builtin, Compositor, Origin, Particle, Schemas, Simple, Term, TypeId, TypeRef, UNBOUNDED, Wildcard};
use crate::load::{SER, XS};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum XmlShape {
    Element,
    Nodes,
    /// `ISerializable`.
    Properties,
    DataSet,
    DataTable,
}

impl Schemas {
    pub(crate) fn xml_shape(&self, id: TypeId) -> Option<XmlShape> {
        let complex = self.complex(TypeRef::Defined(id))?;
        let is_empty =
            |particle: &&Particle| matches!(particle.term, Term::Group(group) if self[group].particles.is_empty());
        let mut particles = complex.particles.iter().filter(|particle| !is_empty(particle));
        let (Some(&Particle { max, term: Term::Group(group), .. }), None) = (particles.next(), particles.next()) else {
            return None;
        };
        let members = &self[group].particles;
        (self[group].compositor == Compositor::Sequence).then_some(())?;

        let attributes: Vec<_> = complex.attributes.uses.iter().map(|usage| &self[usage.attribute].name).collect();
        let is_any = |member: &Particle, wildcard: Wildcard| matches!(&member.term, Term::Any(own) if *own == wildcard);
        let has_bare_element = attributes.is_empty() && complex.attributes.wildcard.is_none() && !complex.is_mixed;
        let is_anonymous = self[id].origin != Origin::Named;
        let is_diffgram =
            |member: &Particle| is_any(member, Wildcard::only("urn:schemas-microsoft-com:xml-diffgram-v1"));
        match &members[..] {
            [any @ Particle { min: 0, max: 1, .. }]
                if max == 1 && is_anonymous && has_bare_element && is_any(any, Wildcard::ANY) =>
            {
                Some(XmlShape::Element)
            }
            [any @ Particle { min: 0, max: UNBOUNDED, .. }] if is_any(any, Wildcard::ANY) => {
                let is_open =
                    complex.is_mixed && attributes.is_empty() && complex.attributes.wildcard == Some(Wildcard::ANY);
                (is_anonymous && is_open).then_some(XmlShape::Nodes)
            }
            [any @ Particle { min: 0, max: UNBOUNDED, .. }] if is_any(any, Wildcard::only("")) => {
                let is_serializable = attributes.iter().all(|name| name.namespace == SER)
                    && attributes.iter().any(|name| name.local == "FactoryType");
                (is_serializable && !complex.is_mixed).then_some(XmlShape::Properties)
            }
            [Particle { term: Term::Element(schema), .. }, Particle { term: Term::Any(_), .. }] if has_bare_element => {
                self[*schema].name.is(XS, "schema").then_some(XmlShape::DataSet)
            }
            [schema, data] if has_bare_element && is_any(schema, Wildcard::only(XS)) && is_diffgram(data) => {
                Some(if max > 1 { XmlShape::DataSet } else { XmlShape::DataTable })
            }
            // A typed DataSet travels as any other, but its schema only points at its tables' namespace.
            [Particle { max: 1, term: Term::Any(Wildcard::Only(only)), .. }] if has_bare_element && only.len() == 1 => {
                let mut sets = self.global_elements().filter(|&element| self[element].data_set_schema.is_some());
                sets.any(|set| only.contains(&self[set].name.namespace)).then_some(XmlShape::DataSet)
            }
            _ => None,
        }
    }

    /// The built-in type at the end of a chain of restrictions.
    pub(crate) fn primitive(&self, ty: TypeRef) -> Option<Builtin> {
        match (ty, self.simple(ty)) {
            (TypeRef::Builtin(builtin), _) => Some(builtin),
            (_, Some(Simple::Restriction(base, _))) => self.primitive(*base),
            _ => None,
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
