//! The table by which the runtime turns literal XML into SOAP encoding, and back.

use std::collections::HashSet;

use super::constants::WordTypes;
use super::*;
use crate::schema::service::{self, Message, Part};
use crate::schema::{self, Complex, Compositor, Particle};
use crate::vocabulary::{APACHE_SOAP, Builtin, SOAP_ENCODING, XS};

/// Bounds the groups that one type's members are gathered from.
const MAX_PARTICLES: usize = 100_000;

/// The encoded messages of an operation.
pub(crate) struct Encoding {
    pub(crate) request: Option<EncodedMessage>,
    pub(crate) reply: Option<EncodedMessage>,
    pub(crate) faults: Vec<Accessor>,
}

/// A request or a reply in SOAP encoding.
pub(crate) struct EncodedMessage {
    pub(crate) wrapper: Option<Name>,
    pub(crate) parts: Vec<Accessor>,
    pub(crate) headers: Vec<Accessor>,
}

/// An element that holds a value.
pub(crate) struct Accessor {
    pub(crate) name: Name,
    /// An index of the model's encoded types.
    pub(crate) ty: usize,
    pub(crate) is_required: bool,
    pub(crate) is_repeated: bool,
    pub(crate) is_nillable: bool,
    /// The element is an array's item, which is sent as `item` though it has this name.
    pub(crate) is_renamed_item: bool,
}

/// A type, as SOAP encoding sees it.
pub(crate) struct EncodedType {
    pub(crate) name: Option<Name>,
    pub(crate) layout: Layout,
    pub(crate) base: Option<usize>,
    pub(crate) is_shared: bool,
    /// The type has an attribute `id` or `href` of its own.
    pub(crate) has_link_attributes: bool,
    /// The attributes whose values are qualified names.
    pub(crate) name_attributes: Vec<Name>,
}

/// What a type holds. The runtime's `Layout` says what each means.
pub(crate) enum Layout {
    Simple,
    String,
    QName,
    Any,
    Raw,
    Struct(Vec<Accessor>),
    Sequence(Vec<Accessor>),
    Array(Accessor, usize),
}

/// The types that have a place in the table, each under the name that it goes by.
#[derive(Default)]
pub(super) struct Places {
    in_order: Vec<(TypeRef, Option<Name>)>,
    by_type: HashMap<(TypeRef, Option<Name>), usize>,
}

impl Builder<'_> {
    pub(super) fn encoding(&mut self, operation: &service::Operation) -> Option<Encoding> {
        let request = self.encoded_message(&operation.input);
        let reply = operation
            .output
            .as_ref()
            .and_then(|output| self.encoded_message(output));
        if request.is_none() && reply.is_none() {
            return None;
        }
        let faults = operation
            .faults
            .iter()
            .map(|&fault| self.accessor(fault, 0, 1))
            .collect();
        Some(Encoding {
            request,
            reply,
            faults,
        })
    }

    fn encoded_message(&mut self, message: &Message) -> Option<EncodedMessage> {
        if !message.is_encoded {
            return None;
        }
        let mut parts: Vec<Accessor> = Vec::new();
        for part in &message.parts {
            match *part {
                Part::Element(id) => parts.push(self.accessor(id, 1, 1)),
                // One that may be nil may also be absent.
                Part::Parameter(id) => parts.push(self.accessor(id, 0, 1)),
                Part::Untyped => return None,
            }
        }
        let headers = message
            .headers
            .iter()
            .map(|&header| self.accessor(header, 0, 1))
            .collect();
        Some(EncodedMessage {
            wrapper: message.wrapper.clone(),
            parts,
            headers,
        })
    }

    fn accessor(&mut self, id: ElementId, min: u32, max: u32) -> Accessor {
        let element = &self.schemas[id];
        Accessor {
            name: element.name.clone(),
            ty: self.place_in_table(element.ty, element.type_name.as_ref()),
            is_required: min > 0,
            is_repeated: max > 1,
            is_nillable: element.is_nillable,
            is_renamed_item: false,
        }
    }

    fn place_in_table(&mut self, ty: TypeRef, builtin_name: Option<&Name>) -> usize {
        let name = match ty {
            TypeRef::Defined(id) => {
                (self.schemas[id].origin == Origin::Named).then(|| self.schemas[id].name.clone())
            }
            TypeRef::Builtin(..) => builtin_name.cloned(),
        };
        let Places { in_order, by_type } = &mut self.encoded;
        *by_type.entry((ty, name.clone())).or_insert_with(|| {
            in_order.push((ty, name));
            in_order.len() - 1
        })
    }

    /// Describes each type that has a place, which gives places to those that it refers to.
    pub(super) fn finish_encoded_types(&mut self) {
        let mut has_all_types = false;
        while let Some((ty, name)) = self
            .encoded
            .in_order
            .get(self.model.encoded_types.len())
            .cloned()
        {
            if ty == TypeRef::ANY && !std::mem::replace(&mut has_all_types, true) {
                self.place_all_types();
            }
            let described = self.encoded_type(ty, name);
            self.model.encoded_types.push(described);
        }
    }

    /// Gives each array's items the name that they have in literal XML.
    pub(super) fn rename_encoded_items(&mut self) {
        for (index, (ty, _)) in self.encoded.in_order.iter().enumerate() {
            if let Some(name) = ty.defined().and_then(|id| self.item_name(id))
                && let Layout::Array(item, _) = &mut self.model.encoded_types[index].layout
            {
                item.name = name.clone();
                item.is_renamed_item = true;
            }
        }
    }

    /// `xs:anyType` may hold any type of the schemas, an array or a map.
    fn place_all_types(&mut self) {
        let schemas = self.schemas;
        let is_collection =
            |name: &Name| name.is(SOAP_ENCODING, "Array") || name.is(APACHE_SOAP, "Map");
        for id in schemas
            .type_ids()
            .filter(|&id| schemas[id].origin == Origin::Named)
        {
            if !schemas[id].is_built_in || is_collection(&schemas[id].name) {
                self.place(TypeRef::Defined(id), "");
                self.place_in_table(TypeRef::Defined(id), None);
            }
        }
        self.place_in_table(
            TypeRef::Builtin(Builtin::QName, "QName"),
            Some(&Name::new(XS, "QName")),
        );
    }

    fn encoded_type(&mut self, ty: TypeRef, name: Option<Name>) -> EncodedType {
        let schemas = self.schemas;
        let layout = self.layout(ty);
        let Some((id, complex)) = ty.defined().zip(schemas.complex(ty)) else {
            return EncodedType {
                name,
                layout,
                base: None,
                is_shared: false,
                has_link_attributes: false,
                name_attributes: Vec::new(),
            };
        };
        if schemas[id].dimensions == 0 {
            for subtype in self.subtypes.get(&id).cloned().unwrap_or_default() {
                self.place_in_table(TypeRef::Defined(subtype), None);
            }
        }
        let attributes = || {
            complex
                .attributes
                .uses
                .iter()
                .map(|usage| &schemas[usage.attribute])
        };
        let name_attributes = attributes().filter(|own| WordTypes::of(own.ty, schemas).are_names());
        EncodedType {
            name,
            layout,
            base: schemas
                .ancestry(id)
                .nth(1)
                .map(|base| self.place_in_table(TypeRef::Defined(base), None)),
            is_shared: self.is_shared(id),
            has_link_attributes: attributes()
                .any(|own| own.name.is("", "id") || own.name.is("", "href")),
            name_attributes: name_attributes.map(|own| own.name.clone()).collect(),
        }
    }

    fn layout(&mut self, ty: TypeRef) -> Layout {
        let schemas = self.schemas;
        if WordTypes::of(ty, schemas).are_names() {
            return Layout::QName;
        }
        let Some((id, complex)) = ty.defined().zip(schemas.complex(ty)) else {
            let is_enumeration = matches!(self.place(ty, ""), Ty::Def(_));
            return match schemas.primitive(ty) {
                Some(Builtin::AnyType) => Layout::Any,
                Some(Builtin::Unknown) => Layout::Raw,
                Some(Builtin::String) if !is_enumeration => Layout::String,
                _ => Layout::Simple,
            };
        };
        if complex.text.is_some() {
            return Layout::Simple;
        }
        if complex.is_mixed || schemas.xml_shape(id).is_some() {
            return Layout::Raw;
        }
        // What derives from an array is one.
        let dimensions = schemas
            .ancestry(id)
            .map(|own| schemas[own].dimensions)
            .find(|&own| own > 0);
        match dimensions.and_then(|dimensions| Some((self.item_of(ty, dimensions)?, dimensions))) {
            Some((item, dimensions)) => Layout::Array(self.accessor(item, 0, 1), dimensions),
            None => self.members(complex),
        }
    }

    /// The element that holds an array's items, inside its rows.
    fn item_of(&self, array: TypeRef, dimensions: usize) -> Option<ElementId> {
        let first = self.elements_of(self.schemas.complex(array)?).0.first()?.0;
        if dimensions > 1 {
            self.item_of(self.schemas[first].ty, dimensions - 1)
        } else {
            Some(first)
        }
    }

    fn members(&mut self, complex: &Complex) -> Layout {
        let (elements, is_order_data) = self.elements_of(complex);
        let accessors: Vec<Accessor> = elements
            .into_iter()
            .map(|(id, min, max)| self.accessor(id, min, max))
            .collect();
        let names: HashSet<&str> = accessors
            .iter()
            .map(|accessor| accessor.name.local.as_str())
            .collect();
        if is_order_data || names.len() < accessors.len() {
            Layout::Sequence(accessors)
        } else {
            Layout::Struct(accessors)
        }
    }

    /// A type's elements with how often each occurs, and whether their order in a message says anything.
    fn elements_of(&self, complex: &Complex) -> (Vec<(ElementId, u32, u32)>, bool) {
        let mut elements: Vec<(ElementId, u32, u32)> = Vec::new();
        let mut is_order_data = false;
        let mut waiting: Vec<(&Particle, bool)> = complex
            .particles
            .iter()
            .rev()
            .map(|own| (own, true))
            .collect();
        for _ in 0..MAX_PARTICLES {
            let Some((particle, is_certain)) = waiting.pop() else {
                break;
            };
            match particle.term {
                _ if particle.max == 0 => {}
                schema::Term::Element(id) => {
                    elements.push((id, if is_certain { particle.min } else { 0 }, particle.max));
                    let substitutes = self.substitutes.get(&id).into_iter().flatten();
                    elements.extend(substitutes.map(|&substitute| (substitute, 0, particle.max)));
                    is_order_data |= self.substitutes.contains_key(&id);
                }
                schema::Term::Any(..) => is_order_data = true,
                schema::Term::Group(id) => {
                    let group = &self.schemas[id];
                    let is_certain =
                        is_certain && particle.min > 0 && group.compositor != Compositor::Choice;
                    waiting.extend(
                        group
                            .particles
                            .iter()
                            .rev()
                            .map(|inner| (inner, is_certain)),
                    );
                    is_order_data |= particle.max > 1;
                }
            }
        }
        (elements, is_order_data)
    }
}
