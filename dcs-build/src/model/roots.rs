//! Global elements: the Rust type that each is read and written as.

use super::*;
use crate::vocabulary::{Name, SER};

/// What a global element may get in Rust, where its type is not its own.
#[derive(Clone, Copy)]
struct Standing {
    /// The element may be the root of its type.
    may_be_root: bool,
    /// As that root, the element gets an alias.
    has_alias: bool,
    /// Otherwise, the element gets a tuple struct.
    is_document: bool,
    /// That struct is another crate's, which may not have generated it.
    is_in_doubt: bool,
}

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
        let mut variants: Vec<Field> = Vec::new();
        for (&id, standing) in elements.iter().zip(self.standings(&elements)) {
            let has_own_type = schemas[id]
                .ty
                .defined()
                .is_some_and(|ty| schemas[ty].origin == Origin::Global(id));
            let has_own_type: bool = has_own_type || !schemas[id].alternatives.is_empty();
            if has_own_type || standing.may_be_root || standing.is_document || self.config.any_root
            {
                let ty: Ty = self.root(id, standing);
                if let Some(def) = ty
                    .def()
                    .filter(|_| standing.may_be_root || standing.is_document)
                {
                    self.model[def].is_on_demand = false;
                }
                variants.push(Field {
                    alias: self.alias_for(schemas[id].ty, &ty),
                    ..Field::new(&schemas[id].name.local, ty, self.element_wire(id))
                });
            }
        }
        self.model.roots = variants.clone();
        if self.config.any_root {
            let mut def = Def::new(
                "",
                "AnyRoot",
                Kind::Variants(Variants::new(Role::AnyRoot, variants)),
            );
            def.naming.rank = Rank::AnyRoot;
            self.model.add(def);
        }
    }

    /// The standing of each of the global `elements`.
    fn standings(&self, elements: &[ElementId]) -> Vec<Standing> {
        let schemas = self.schemas;
        let mut users: HashMap<TypeRef, Vec<ElementId>> = HashMap::new();
        for &id in elements {
            users.entry(schemas[id].ty).or_default().push(id);
        }
        if !self.edition.wraps_only_documents {
            let standing = |&id: &ElementId| Standing {
                may_be_root: users[&schemas[id].ty].len() == 1,
                has_alias: true,
                is_document: true,
                is_in_doubt: false,
            };
            return elements.iter().map(standing).collect();
        }
        // A type's root must not depend on which other elements have the type, so only a namesake is one.
        let namesake = |(ty, users): (&TypeRef, &Vec<ElementId>)| {
            let ty: TypeId = ty.defined()?;
            let namesakes = users
                .iter()
                .copied()
                .filter(|&id| habits::namesake_type(schemas, &schemas[id]).is_some());
            namesakes.min_by_key(|&id| schemas[id].name != schemas[ty].name)
        };
        let namesakes: HashSet<ElementId> = users.iter().filter_map(namesake).collect();
        let documents: HashSet<ElementId> = documents::find(schemas, self.config);
        let standing = |id: &ElementId| Standing {
            may_be_root: namesakes.contains(id),
            has_alias: habits::lacks_the_ending(schemas, *id)
                && schemas[*id]
                    .ty
                    .defined()
                    .is_some_and(|ty| !self.trimmed.contains(&ty)),
            is_document: documents.contains(id),
            is_in_doubt: self.config.is_extern(&schemas[*id].name.namespace),
        };
        elements.iter().map(standing).collect()
    }

    fn root(&mut self, id: ElementId, standing: Standing) -> Ty {
        let element = &self.schemas[id];
        let content = self.element_type(id);
        let has_alternatives: bool = !element.alternatives.is_empty();
        if element.is_built_in || has_alternatives && content.def().is_some() {
            return content;
        }
        let content = self.replaced_member(replacements::Member::Element(id), content);
        let wire = self.element_wire(id);
        let own = element
            .ty
            .defined()
            .filter(|_| !has_alternatives)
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
            let is_ours = self.model[def].visibility == Visibility::Public
                && self.schemas[ty].name.namespace == element.name.namespace;
            if standing.may_be_root && is_ours && self.schemas[ty].origin == Origin::Named {
                self.model[def].info.root = Some(wire.clone());
                if standing.has_alias {
                    let alias =
                        self.element_def(id, Kind::Alias(Field::new("", named.clone(), wire)));
                    self.model[alias].naming.rank = Rank::Alias;
                } else {
                    self.model[def].element_name = Some(element.name.clone());
                }
                return named;
            }
        }
        // A value under a pattern needs extension data, to keep its spelling in.
        let is_patterned = matches!(content, Ty::Patterned(_));
        let is_wrapped = standing.is_document || is_patterned && self.config.any_root;
        if !is_wrapped || is_root_of_runtime_type(&content, &element.name) {
            return content;
        }
        let plain: Option<Ty> = standing.is_in_doubt.then(|| content.clone());
        let kind = if is_patterned {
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
        plain.unwrap_or(Ty::Def(def))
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
