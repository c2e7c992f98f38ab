//! Complex types: which pattern each follows, and its fields.

use super::constants::WordTypes;
use super::content::{Node, Occurring};
use super::replacements::Member;
use super::*;
use crate::Profile;
use crate::schema::{
    AttributeUse, Complex, Compositor, ElementDecl, Literal, Particle, Use, XmlShape,
};
use crate::vocabulary::{Builtin, Name, SER, Tabular, UNBOUNDED};

/// The kind of Rust type that a complex type's content makes.
pub(super) enum Pattern {
    Struct(Vec<Occurring>),
    /// Nothing but a choice.
    Choice(Vec<Occurring>),
    Collection(Occurring),
    /// The entry, its key and its value.
    Dictionary([ElementId; 3]),
    Properties,
}

impl Builder<'_> {
    pub(super) fn complex_type(&mut self, id: TypeId) -> Ty {
        let ty = &self.schemas[id];
        let shape = self.schemas.xml_shape(id);
        let Some(complex) = self.schemas.complex(TypeRef::Defined(id)) else {
            return Ty::STRING;
        };
        let fits = self.schemas.fits_profile(id);
        match (shape, complex.text) {
            (Some(XmlShape::Element), _) => return Ty::XmlElement,
            (Some(XmlShape::Nodes), _) => return Ty::XmlNodes,
            (Some(XmlShape::OwnXml), _) => return self.raw_type(id),
            (Some(XmlShape::SchemaAndAny), _)
                if self.config.raw_data_sets || self.schemas.writes_own_xml(id) =>
            {
                return self.raw_type(id);
            }
            (Some(XmlShape::DataSet | XmlShape::SchemaAndAny), _) => return Ty::DataSet,
            (Some(XmlShape::TypedDataSet(set)), _) => return self.typed_data_set(set),
            (Some(XmlShape::DataTable), _) => return Ty::DataTable,
            _ if ty.name.is(
                "http://schemas.datacontract.org/2004/07/System",
                "DateTimeOffset",
            ) =>
            {
                return Ty::DateTimeOffset;
            }
            _ if self.is_raw(id) => return self.raw_type(id),
            (_, Some(text)) if self.is_bare_text(id) => return self.text_of(id, text),
            _ => {}
        }
        let (class, pattern) = match shape {
            Some(XmlShape::Properties) => (Class::Properties, Pattern::Properties),
            _ => (
                if fits {
                    Class::Contract
                } else {
                    Class::Complex
                },
                self.pattern(id, complex),
            ),
        };
        let def = self.define(id, class, Kind::Opaque);
        self.model[def].info.is_abstract = complex.is_abstract;
        // A set's schema and DiffGram are kept in extension data.
        self.model[def].tabular = self
            .schemas
            .tabular(id)
            .filter(|&kind| kind == Tabular::Table || self.config.extension_data);
        let is_list = matches!(pattern, Pattern::Collection(_) | Pattern::Dictionary(_));
        let is_shared = self.is_shared(id);
        self.model[def].info.is_shared = is_shared;
        if is_list && !is_shared && matches!(ty.origin, Origin::Local(_)) {
            self.model[def].visibility = Visibility::Hidden;
        }
        self.pending.push_back((def, id, pattern));
        match (is_shared, is_list) {
            (true, _) => Ty::Shared(def),
            (false, true) => Ty::Items(def),
            (false, false) => Ty::Def(def),
        }
    }

    /// The Rust type of the `text` of the complex type `id`.
    fn text_of(&mut self, id: TypeId, text: TypeRef) -> Ty {
        let usual = self.text_type(text);
        self.replaced_text(id, usual)
    }

    /// A type that is held as the raw nodes of its element.
    fn raw_type(&mut self, id: TypeId) -> Ty {
        if matches!(self.schemas[id].origin, Origin::Local(_)) {
            return Ty::XmlNodes;
        }
        let nodes = Field::new("nodes", Ty::XmlNodes, Wire::new(Term::Content));
        Ty::Def(self.define(id, Class::Xml, Kind::Newtype(nodes)))
    }

    fn typed_data_set(&mut self, set: ElementId) -> Ty {
        let schema = self.schemas[set]
            .data_set_schema
            .clone()
            .unwrap_or_default();
        let known = &mut self.model.set_schemas;
        let index = known
            .iter()
            .position(|own| *own == schema)
            .unwrap_or(known.len());
        if index == known.len() {
            known.push(schema);
        }
        Ty::TypedDataSet(index)
    }

    /// Whether a type has identity: by .NET's `IsReference`, or by a setting for any of its family.
    pub(super) fn is_shared(&self, id: TypeId) -> bool {
        let attributes = self
            .schemas
            .complex(TypeRef::Defined(id))
            .into_iter()
            .flat_map(|complex| &complex.attributes.uses);
        let is_named = |member: &TypeId| {
            self.config
                .shared
                .iter()
                .any(|name| self.schemas[*member].name.is_meant_by(name))
        };
        let top = self.schemas.ancestry(id).last().unwrap_or(id);
        attributes
            .into_iter()
            .any(|usage| self.schemas[usage.attribute].name.is(SER, "Id"))
            || is_named(&top)
            || self
                .subtypes
                .get(&top)
                .is_some_and(|family| family.iter().any(is_named))
    }

    fn is_raw(&self, id: TypeId) -> bool {
        self.config.profile == Profile::XmlTypes && !self.schemas.fits_profile(id)
    }

    /// Whether a type has no attribute, base or subtype, so that its content alone may stand for it.
    fn stands_alone(&self, id: TypeId) -> bool {
        self.schemas
            .complex(TypeRef::Defined(id))
            .is_some_and(|complex| {
                let has_attributes = self.attribute_uses(complex).next().is_some()
                    || complex.attributes.wildcard.is_some();
                !has_attributes
                    && !complex.is_abstract
                    && !complex.is_mixed
                    && complex.open_content.is_none()
                    && self.schemas.ancestry(id).count() == 1
                    && !self.subtypes.contains_key(&id)
            })
    }

    pub(super) fn is_bare_text(&self, id: TypeId) -> bool {
        self.stands_alone(id)
            && self
                .schemas
                .complex(TypeRef::Defined(id))
                .is_some_and(|complex| complex.text.is_some())
    }

    /// The attributes that hold data, as the serializer's own do not.
    fn attribute_uses<'c>(&self, complex: &'c Complex) -> impl Iterator<Item = &'c AttributeUse> {
        let is_serializers = |name: &Name| {
            ["Id", "Ref", "FactoryType"]
                .iter()
                .any(|own| name.is(SER, own))
        };
        complex
            .attributes
            .uses
            .iter()
            .filter(move |usage| !is_serializers(&self.schemas[usage.attribute].name))
    }

    fn pattern(&mut self, id: TypeId, complex: &Complex) -> Pattern {
        let ty = &self.schemas[id];
        let parts = self.content(&complex.particles, ty.span);
        match &parts[..] {
            _ if !self.stands_alone(id) => Pattern::Struct(parts),
            [
                Occurring {
                    node: Node::Choice(_, branches),
                    min: 1,
                    max: 1,
                },
            ] => Pattern::Choice(branches.clone()),
            [
                Occurring {
                    node: Node::Element(_),
                    min: 1,
                    max: 1,
                },
            ] if self.is_lone_branch(complex) => Pattern::Choice(parts),
            [
                any @ Occurring {
                    node: Node::Any(_),
                    max: 2..,
                    ..
                },
            ] if matches!(ty.origin, Origin::Local(_)) => Pattern::Collection(any.clone()),
            [
                item @ Occurring {
                    node: Node::Element(element),
                    max: 2..,
                    ..
                },
            ] => {
                let pair = if ty.annotations.is_dictionary {
                    self.key_and_value(*element)
                } else {
                    None
                };
                // A collection has no extension data, where a root with simple items would keep their attributes.
                let is_simple = self
                    .schemas
                    .complex(self.schemas[*element].ty)
                    .is_none_or(|item| item.text.is_some() && item.attributes.uses.is_empty());
                match pair {
                    Some([key, value]) => Pattern::Dictionary([*element, key, value]),
                    None if is_simple
                        && !self.schemas.fits_profile(id)
                        && matches!(ty.origin, Origin::Global(_)) =>
                    {
                        Pattern::Struct(parts)
                    }
                    None => Pattern::Collection(item.clone()),
                }
            }
            _ => Pattern::Struct(parts),
        }
    }

    /// Whether the one element of a type is written as the branch of a choice, and is to stay one.
    fn is_lone_branch(&self, complex: &Complex) -> bool {
        let mut particles: &[Particle] = &complex.particles;
        while self.edition.keeps_lone_branches
            && let [
                Particle {
                    term: crate::schema::Term::Group(group),
                    ..
                },
            ] = particles
        {
            if self.schemas[*group].compositor == Compositor::Choice {
                return true;
            }
            particles = &self.schemas[*group].particles;
        }
        false
    }

    fn key_and_value(&mut self, entry: ElementId) -> Option<[ElementId; 2]> {
        let entry = &self.schemas[entry];
        let id = entry.ty.defined().filter(|&id| self.stands_alone(id))?;
        match self.content(
            &self.schemas.complex(TypeRef::Defined(id))?.particles,
            entry.span,
        )[..]
        {
            [
                Occurring {
                    node: Node::Element(key),
                    max: 1,
                    ..
                },
                Occurring {
                    node: Node::Element(value),
                    max: 1,
                    ..
                },
            ] => Some([key, value]),
            _ => None,
        }
    }

    /// Whether a type's subtypes make an enum even if nothing holds that.
    fn always_has_family(&self, id: TypeId) -> bool {
        !self.edition.omits_unheld_families || self.schemas.fits_profile(id)
    }

    /// The enum of a type and its subtypes, if it has any.
    pub(super) fn family(&mut self, id: TypeId, home: &str) -> Option<DefId> {
        let schemas = self.schemas;
        let config = self.config;
        let is_extern = |namespace: &str| config.is_extern(namespace);
        // Another crate's enum has no variant for a subtype that is declared here.
        let is_visible = |&id: &TypeId| !is_extern(home) || is_extern(&schemas[id].name.namespace);
        let is_concrete = |&id: &TypeId| {
            self.schemas
                .complex(TypeRef::Defined(id))
                .is_some_and(|complex| !complex.is_abstract)
        };
        let subtypes: Vec<TypeId> = self
            .subtypes
            .get(&id)?
            .iter()
            .copied()
            .filter(is_concrete)
            .filter(is_visible)
            .collect();
        if subtypes.is_empty() || self.schemas[id].origin != Origin::Named {
            return None;
        }

        let members: Vec<TypeId> = std::iter::once(id).chain(subtypes).collect();
        if let Some(&def) = self.families.get(&members) {
            return Some(def);
        }
        // The other crate has no such enum unless it always makes one, or something there holds it.
        let is_held_there = |element: &ElementDecl| {
            element.ty == TypeRef::Defined(id) && !element.is_abstract && is_extern(&element.home)
        };
        let mut namespaces = members
            .iter()
            .map(|&member| schemas[member].name.namespace.as_str());
        let namespace: &str = match namespaces.find(|namespace| !is_extern(namespace)) {
            Some(own) => own,
            None if self.always_has_family(id) || schemas.elements.iter().any(is_held_there) => {
                &schemas[id].name.namespace
            }
            None => home,
        };
        let variants: Vec<Field> = members
            .iter()
            .map(|&member| Field::new("", self.exact(member), Wire::new(Term::Content)))
            .collect();
        let base = variants[0].ty.def()?;
        let mut def = Def::new(
            namespace,
            "Any{}",
            Kind::Variants(Variants::new(Role::Family, variants)),
        );
        def.naming.namesake = Some(base);
        def.info.class = Class::Inherited;
        def.is_on_demand = !self.always_has_family(id);
        let def = self.model.add(def);
        self.families.insert(members, def);
        Some(def)
    }

    pub(super) fn fill(&mut self, def: DefId, id: TypeId, pattern: Pattern) {
        self.model[def].kind = match pattern {
            Pattern::Struct(parts) => Kind::Struct(self.record(def, id, &parts)),
            Pattern::Choice(branches) => self.choice(&branches),
            Pattern::Collection(mut item) => {
                // The profile ignores these bounds.
                if self.config.profile == Profile::DataContract {
                    item.max = UNBOUNDED;
                }
                if self.config.profile == Profile::DataContract || self.schemas.fits_profile(id) {
                    item.min = 0;
                }
                Kind::Collection(self.field(&item))
            }
            Pattern::Dictionary(elements) => Kind::Dictionary(Box::new(self.dictionary(elements))),
            Pattern::Properties => {
                let fields = vec![Field::new(
                    "properties",
                    Ty::Properties,
                    Wire::new(Term::Content),
                )];
                Kind::Struct(Struct {
                    base: self.base(id),
                    ..Struct::new(fields, self.config.extension_data)
                })
            }
        };
    }

    /// The nearest base that has a name, for the schema that the type exports.
    fn base(&mut self, id: TypeId) -> Option<Base> {
        let base = self
            .schemas
            .ancestry(id)
            .skip(1)
            .find(|&base| self.schemas[base].origin == Origin::Named)?;
        Some(Base {
            ty: self.exact(base),
            field: None,
        })
    }

    fn dictionary(&mut self, [entry, key, value]: [ElementId; 3]) -> Dictionary {
        let [mut key, value] = [key, value].map(|id| {
            self.field(&Occurring {
                node: Node::Element(id),
                min: 1,
                max: 1,
            })
        });
        // .NET has no null keys, whatever the schema says.
        if let Ty::Option(inner) = key.ty {
            key.ty = *inner;
            key.wire.is_nillable = false;
        }
        let is_hashed = match &key.ty {
            // .NET compares arrays by identity, so equal bytes may be two keys.
            Ty::Builtin(builtin) => !matches!(
                builtin,
                Builtin::F32 | Builtin::F64 | Builtin::AnyType | Builtin::Bytes
            ),
            Ty::Def(def) => matches!(self.model[*def].kind, Kind::Enum(_)),
            other => matches!(other, Ty::DateTimeOffset | Ty::BigInteger | Ty::BigDecimal),
        };
        let entry =
            Wire::new(Term::Element(self.schemas[entry].name.clone())).occurring(0, UNBOUNDED);
        Dictionary {
            entry,
            pair: [key, value],
            is_hashed,
        }
    }

    fn record(&mut self, def: DefId, id: TypeId, parts: &[Occurring]) -> Struct {
        let mut record = Struct {
            base: self.base(id),
            ..Struct::new(Vec::new(), self.config.extension_data)
        };
        let Some(complex) = self.schemas.complex(TypeRef::Defined(id)) else {
            return record;
        };
        let uses: Vec<&AttributeUse> = self.attribute_uses(complex).collect();
        record
            .fields
            .extend(uses.into_iter().map(|usage| self.attribute(usage)));
        if let Some(wildcard) = &complex.attributes.wildcard {
            record.fields.push(Field::new(
                "any_attributes",
                Ty::AnyAttributes,
                Wire::new(Term::AnyAttribute(wildcard.namespaces.clone())),
            ));
        }
        let listed: Option<Vec<Occurring>> = self.with_open_content(complex, parts);
        let parts: &[Occurring] = listed.as_deref().unwrap_or(parts);
        match complex.text {
            Some(text) => record.fields.push(Field {
                docs: self.field_docs("", text),
                ..Field::new("value", self.text_of(id, text), Wire::new(Term::Text))
            }),
            None if complex.is_mixed && parts.is_empty() => {
                record
                    .fields
                    .push(Field::new("text", Ty::STRING, Wire::new(Term::Text)))
            }
            None if complex.is_mixed || listed.is_some() => {
                record.is_mixed = complex.is_mixed;
                record
                    .fields
                    .push(self.listed_content(def, parts, complex.is_mixed));
            }
            None => {
                record.open = complex
                    .open_content
                    .as_ref()
                    .map(|open| open.any.namespaces.clone());
                record.rivals = self.rivals(complex, parts);
                record
                    .fields
                    .extend(parts.iter().map(|part| self.field(part)));
            }
        }
        record
    }

    fn attribute(&mut self, usage: &AttributeUse) -> Field {
        let attribute = &self.schemas[usage.attribute];
        let usual = self.text_type(attribute.ty);
        let ty = self.replaced_member(Member::Attribute(usage.attribute), usual);
        let is_required = usage.usage == Use::Required;
        let mut wire =
            Wire::new(Term::Attribute(attribute.name.clone())).occurring(is_required.into(), 1);
        if let Some(default) = self.schemas.default_of(usage) {
            let constant: Constant = WordTypes::of(attribute.ty, self.schemas).constant(default);
            self.check_default(&constant.text, default.span, &ty);
            wire.default = Some(constant);
        }
        Field {
            docs: self.field_docs(self.own_or(&usage.docs, &attribute.docs), attribute.ty),
            ..Field::new(&attribute.name.local, ty.optional_if(!is_required), wire)
        }
    }

    pub(super) fn element_wire(&self, id: ElementId) -> Wire {
        let element = &self.schemas[id];
        let constant =
            |literal: &Literal| WordTypes::of(element.ty, self.schemas).constant(literal);
        Wire {
            is_nillable: element.is_nillable,
            emit_default: element.emit_default,
            default: element.default.as_ref().map(constant),
            ..Wire::new(Term::Element(element.name.clone()))
        }
    }

    pub(super) fn element_field(&mut self, id: ElementId, min: u32, max: u32) -> Field {
        let element = &self.schemas[id];
        let usual = self.element_type(id);
        let ty = self.replaced_member(Member::Element(id), usual);
        let mut wire = self.element_wire(id).occurring(min, max);
        if max > 1 {
            wire.is_nillable &= !self.config.non_null_items;
            wire.emit_default = true;
        }
        let is_optional = min == 0 && max == 1;
        let ty = match (
            is_optional
                && !wire.is_nillable
                && self.config.absent_as_default
                && self.is_value_type(&ty),
            wire.emit_default,
        ) {
            (true, true) => ty,
            (true, false) => Ty::Defaulted(Box::new(ty)),
            (false, _) => ty.optional_if(is_optional || wire.is_nillable),
        };
        let own_docs: &str = self.reference_docs.get(&id).unwrap_or(&"");
        Field {
            docs: self.field_docs(self.own_or(own_docs, &element.docs), element.ty),
            alias: self.alias_for(element.ty, &ty),
            ..Field::new(&element.name.local, ty, wire)
        }
    }

    pub(super) fn is_value_type(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Builtin(builtin) => {
                !ty.is_string()
                    && !matches!(
                        builtin,
                        Builtin::AnyType
                            | Builtin::Bytes
                            | Builtin::QName
                            | Builtin::Date
                            | Builtin::Time
                    )
            }
            Ty::Def(def) => {
                self.model[*def].info.is_value || matches!(self.model[*def].kind, Kind::Enum(_))
            }
            Ty::Patterned(inner) => self.is_value_type(inner),
            other => matches!(other, Ty::DateTimeOffset | Ty::BigInteger | Ty::BigDecimal),
        }
    }
}
