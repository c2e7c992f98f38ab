//! An element that has XSD 1.1's alternatives: an enum of their types.

use dcs_rules::Condition;

use super::*;
use crate::schema::{Alternative, AttributeUse};

impl Builder<'_> {
    /// The Rust type of an element, which may hold a subtype or one of its alternatives.
    pub(super) fn element_type(&mut self, id: ElementId) -> Ty {
        let element = &self.schemas[id];
        if element.alternatives.is_empty() {
            return self.place(element.ty, &element.home);
        }
        if let Some(ty) = self.alternatives.get(&id) {
            return ty.clone();
        }
        let ty: Ty = match self.conditions(id) {
            Some(conditions) => self.alternatives_enum(id, conditions),
            None => Ty::XmlNodes,
        };
        self.alternatives.insert(id, ty.clone());
        ty
    }

    /// Each condition with its type, up to one that always holds. `None` unless the element's own start tag settles them.
    fn conditions(&self, id: ElementId) -> Option<Vec<(Condition, TypeRef)>> {
        let element = &self.schemas[id];
        let mut conditions: Vec<(Condition, TypeRef)> = Vec::new();
        for Alternative { condition, ty, .. } in &element.alternatives {
            let condition: &Condition = condition
                .as_ref()
                .filter(|own| !own.mentions(&|name| self.may_be_inherited(name)))?;
            conditions.push((condition.clone(), *ty));
            if *condition == Condition::TRUE {
                return Some(conditions);
            }
        }
        conditions.push((Condition::TRUE, element.ty));
        Some(conditions)
    }

    fn may_be_inherited(&self, name: &Name) -> bool {
        let schemas = self.schemas;
        let types = schemas
            .type_ids()
            .filter_map(|id| schemas.complex(TypeRef::Defined(id)));
        let is_it = |usage: &AttributeUse| {
            usage.is_inheritable == Some(true) && schemas[usage.attribute].name == *name
        };
        schemas
            .attributes
            .iter()
            .any(|own| own.is_inheritable && own.name == *name)
            || types
                .flat_map(|complex| &complex.attributes.uses)
                .any(is_it)
    }

    fn alternatives_enum(&mut self, id: ElementId, conditions: Vec<(Condition, TypeRef)>) -> Ty {
        let element = &self.schemas[id];
        let mut choice = Variants::new(Role::Alternatives, Vec::new());
        let mut types: Vec<TypeRef> = Vec::new();
        for (condition, ty) in conditions {
            if ty != TypeRef::ERROR && !types.contains(&ty) {
                types.push(ty);
                let held: Ty = self.place(ty, &element.home);
                choice.variants.push(Field::new(
                    &self.variant_label(id, ty),
                    held,
                    Wire::new(Term::Content),
                ));
            }
            choice
                .conditions
                .push((condition, types.iter().position(|own| *own == ty)));
        }
        if types.is_empty() {
            return Ty::XmlNodes;
        }
        let mut def = Def::new(&element.home, &element.name.local, Kind::Variants(choice));
        def.docs = element.docs.clone();
        def.info = Info {
            name: element.name.clone(),
            class: Class::Complex,
            is_anonymous: true,
            ..Info::default()
        };
        if element.is_global {
            def.schema_name = Some(element.name.clone());
            def.naming.rank = Rank::Element;
            def.info.root = Some(self.element_wire(id));
        }
        Ty::Def(self.model.add(def))
    }

    /// What to call the variant that holds a `ty`, among the alternatives of the element `id`.
    fn variant_label(&self, id: ElementId, ty: TypeRef) -> String {
        let label: &str = match ty {
            TypeRef::ANY => "Other",
            TypeRef::Builtin(_, name) => name,
            TypeRef::Defined(ty) => &self.schemas[ty].name.local,
        };
        let is_trimmed: bool = ty.defined().is_some_and(|own| self.trimmed.contains(&own));
        let label: &str = label
            .strip_suffix("Type")
            .filter(|_| is_trimmed)
            .unwrap_or(label);
        // A type with no name is labelled after the element, and then after its condition.
        let after_element = label
            .strip_prefix(&self.schemas[id].name.local)
            .and_then(|rest| rest.strip_prefix('_'));
        after_element.unwrap_or(label).into()
    }
}
