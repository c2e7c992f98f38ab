//! Arrays of SOAP encoding whose schema names their items, as literal documents have them.

use dcs_rules as rule;

use super::{Builder, DefId, Field, Kind, NamedArray, Term};
use crate::diagnostic::Diagnostic;
use crate::schema::{self, ElementId, NamedItems, Origin, TypeId, TypeRef};
use crate::vocabulary::{Name, SOAP_12_ENCODING, SOAP_ENCODING, Wildcard, XS};

impl<'r> Builder<'r> {
    /// The element of an array's items, with what the schema declares of it.
    fn named_items(&self, id: TypeId) -> Option<(ElementId, &'r NamedItems)> {
        let items: &NamedItems = self.schemas[id].named_items.as_ref()?;
        match self
            .schemas
            .complex(TypeRef::Defined(id))?
            .particles
            .first()?
            .term
        {
            schema::Term::Element(item) => Some((item, items)),
            _ => None,
        }
    }

    /// Gives the items of the array `id`, whose definition has been filled, their declared name.
    pub(super) fn name_items(&mut self, def: DefId, id: TypeId) {
        let Some((item, items)) = self.named_items(id) else {
            return;
        };
        let Kind::Collection(Field { wire, .. }) = &mut self.model[def].kind else {
            if !items.name.is("", "item") {
                self.diagnostics.warn(Diagnostic::new(
                    self.schemas[id].span,
                    format!(
                        "this array's items are read and written as `item`, not as `{}`",
                        items.name.local
                    ),
                    "only an array that has a name and no subtype keeps the name of its items",
                ));
            }
            return;
        };
        wire.term = Term::Element(items.name.clone());
        let item = &self.schemas[item];
        let named_type = item
            .ty
            .defined()
            .map(|ty| &self.schemas[ty])
            .filter(|ty| ty.origin == Origin::Named);
        let item_type: Option<&Name> = named_type.map(|ty| &ty.name).or(item.type_name.as_ref());
        self.model[def].array = Some(NamedArray {
            encoding: items.encoding.clone(),
            item_type: item_type
                .cloned()
                .unwrap_or_else(|| Name::new(XS, "anyType")),
        });
    }

    /// The name that the items of the array `id` have in literal XML, if [`Self::name_items`] has given them one.
    pub(super) fn item_name(&self, id: TypeId) -> Option<&'r Name> {
        let (_, items) = self.named_items(id)?;
        self.model[*self.defs.get(&id)?]
            .array
            .as_ref()
            .map(|_| &items.name)
    }

    /// Lets each array have the attributes of SOAP encoding, and holds one that names its items to its schema.
    pub(super) fn add_array_rules(&self, rules: &mut rule::Rules) {
        for id in self
            .schemas
            .type_ids()
            .filter(|&id| self.schemas[id].dimensions > 0)
        {
            let rule::Definition::Complex(array) = &mut rules.types[id.0].definition else {
                continue;
            };
            array.other_attributes.get_or_insert(rule::Any::new(
                Wildcard::only(SOAP_ENCODING).union(&Wildcard::only(SOAP_12_ENCODING)),
                rule::Process::Skip,
            ));
            let Some((item, items)) = self
                .named_items(id)
                .filter(|_| self.item_name(id).is_some())
            else {
                continue;
            };
            rules.elements[item.0].name = items.name.clone();
            rules.elements[item.0].is_nillable = items.is_nillable;
            array.content = rule::Content::Elements(vec![rule::Particle {
                min: items.min,
                max: items.max,
                term: rule::Term::Element(item.0),
            }]);
            array
                .attributes
                .extend(items.needs_array_type.then(|| rule::Attribute {
                    name: Name::new(&items.encoding, "arrayType"),
                    ty: rule::TypeRef::Builtin("string".into()),
                    is_required: true,
                    is_inheritable: false,
                    default: None,
                }));
        }
    }
}
