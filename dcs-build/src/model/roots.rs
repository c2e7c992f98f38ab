//! Global elements: the Rust type that each is read and written as.

use super::*;
use crate::vocabulary::{Name, SER};

impl Builder<'_> {
    pub(super) fn roots(&mut self) {
        let schemas = self.schemas;
        let is_wanted = |&id: &ElementId| {
            let element = &schemas[id];
            !element.is_abstract
                && (!element.is_built_in || element.name.namespace == SER && schemas.uses_ser)
        };
        let mut elements: Vec<ElementId> = schemas.global_elements().filter(is_wanted).collect();
        elements.sort_by_key(|&id| (schemas[id].name.namespace == SER, &schemas[id].name));
        let mut uses: HashMap<TypeRef, usize> = HashMap::new();
        for &id in &elements {
            *uses.entry(schemas[id].ty).or_default() += 1;
        }

        let variants: Vec<Field> = elements
            .into_iter()
            .map(|id| {
                Field::new(
                    &schemas[id].name.local,
                    self.root(id, uses[&schemas[id].ty] == 1),
                    self.element_wire(id),
                )
            })
            .collect();
        if self.config.any_root {
            let mut def = Def::new(
                "",
                "AnyRoot",
                Kind::Variants(Variants {
                    role: Role::AnyRoot,
                    variants,
                    default: 0,
                }),
            );
            def.naming.rank = Rank::AnyRoot;
            self.model.add(def);
        }
    }

    fn root(&mut self, id: ElementId, is_only_use: bool) -> Ty {
        let element = &self.schemas[id];
        let content = self.place(element.ty, &element.home);
        if element.is_built_in {
            return content;
        }
        let content = self.replaced_member(replacements::Member::Element(id), content);
        let wire = self.element_wire(id);
        let own = element
            .ty
            .defined()
            .and_then(|ty| Some((ty, *self.defs.get(&ty)?)));
        if let Some((ty, def)) =
            own.filter(|&(_, def)| self.model[def].visibility != Visibility::Hidden)
        {
            let named = if let Ty::Items(def) = content {
                Ty::Def(def)
            } else {
                content.clone()
            };
            let is_namesake =
                self.schemas[ty].name == element.name && self.schemas[ty].origin == Origin::Named;
            if self.schemas[ty].origin == Origin::Global(id)
                || is_namesake && wire.default.is_none()
            {
                return named;
            }
            // A type that only this element has needs no wrapper to be its root.
            let is_ours = self.model[def].visibility == Visibility::Public
                && self.schemas[ty].name.namespace == element.name.namespace;
            if is_only_use && is_ours && self.schemas[ty].origin == Origin::Named {
                self.model[def].info.root = Some(wire.clone());
                let alias = self.element_def(id, Kind::Alias(Field::new("", named.clone(), wire)));
                self.model[alias].naming.rank = Rank::Alias;
                return named;
            }
        }
        if is_root_of_runtime_type(&content, &element.name) {
            return content;
        }
        // A value under a pattern needs extension data, to keep its spelling in.
        let kind = if matches!(content, Ty::Patterned(_)) {
            let fields = vec![Field::new("value", content, Wire::new(Term::Text))];
            Kind::Struct(Struct::new(fields, self.config.extension_data))
        } else {
            Kind::Newtype(Field::new("", content, Wire::new(Term::Content)))
        };
        let def = self.element_def(id, kind);
        self.model[def].data_set_schema = element.data_set_schema.clone();
        self.model[def].info = Info {
            name: element.name.clone(),
            class: Class::Inherited,
            root: Some(wire),
            ..Info::default()
        };
        Ty::Def(def)
    }

    fn element_def(&mut self, id: ElementId, kind: Kind) -> DefId {
        let element = &self.schemas[id];
        let mut def = Def::new(&element.name.namespace, &element.name.local, kind);
        def.schema_name = Some(element.name.clone());
        def.docs = self.field_docs(&element.docs, element.ty);
        def.naming.rank = Rank::Element;
        self.model.add(def)
    }
}

fn is_root_of_runtime_type(ty: &Ty, element: &Name) -> bool {
    let clr_namespace = element
        .namespace
        .strip_prefix("http://schemas.datacontract.org/2004/07/");
    match (ty, element.local.as_str()) {
        (Ty::DateTimeOffset, "DateTimeOffset") => clr_namespace == Some("System"),
        (Ty::DataTable, "DataTable") => clr_namespace == Some("System.Data"),
        (Ty::DataSet, "DataSet") => element.namespace.is_empty(),
        _ => false,
    }
}
