//! The schemas' rules, for validation. They come straight from the components, since the Rust types
//! leave out all that makes no difference to them.

mod check;
mod content;
mod facet_docs;
mod simple;
mod text;

use std::collections::{BTreeMap, HashMap, HashSet};

pub(super) use facet_docs::with_facets;
use text::Words;

use crate::Config;
use crate::diagnostic::Diagnostics;
use crate::schema::identity::{Identity, IdentityKind, NameTest, Path};
use crate::schema::service::Part;
use crate::schema::{
    AttributeDecl, Block, Definition, ElementId, Literal, Origin, Schemas, TypeId, TypeRef,
};
use crate::vocabulary::{Builtin, Name, XML};

/// Writes the components, each kind in the order of its ids.
struct Compiler<'r> {
    schemas: &'r Schemas,
    config: &'r Config,
    diagnostics: &'r mut Diagnostics,
    out: Words,
    /// The number of each namespace that has been named.
    namespaces: HashMap<&'r str, usize>,
    /// How many more particles may be written.
    budget: usize,
}

/// The elements of SOAP messages that no schema declares.
#[derive(Default)]
struct MessageElements<'r> {
    /// Those around the parts of an rpc message, with their parts.
    wrappers: BTreeMap<&'r Name, Vec<ElementId>>,
    /// Those that stand for a part of a document, which has only a type.
    parts: HashSet<ElementId>,
    /// Those that stand for such a part of an rpc message, which may be nil.
    parameters: HashSet<ElementId>,
}

pub(super) fn compile(schemas: &Schemas, config: &Config, diagnostics: &mut Diagnostics) -> String {
    check::simple_types(schemas, diagnostics);
    let mut compiler = Compiler {
        schemas,
        config,
        diagnostics,
        out: Words::default(),
        namespaces: HashMap::new(),
        budget: config.max_expansion,
    };
    let messages = MessageElements::of(schemas);
    compiler.elements(&messages);
    compiler.types(&messages);
    let global = schemas
        .attributes
        .iter()
        .filter(|attribute| attribute.is_global);
    compiler.list(global, |compiler, attribute| {
        compiler.attribute(attribute, false, None)
    });
    compiler.list(&schemas.identities, Compiler::identity);
    compiler.out.0
}

impl<'r> MessageElements<'r> {
    fn of(schemas: &'r Schemas) -> Self {
        let mut found = Self::default();
        let operations = schemas
            .interfaces
            .iter()
            .flat_map(|interface| &interface.operations);
        for message in
            operations.flat_map(|operation| operation.output.iter().chain([&operation.input]))
        {
            let parts = message.elements();
            let is_parameter = |id: &&ElementId| message.parts.contains(&Part::Parameter(**id));
            found.parameters.extend(parts.iter().filter(is_parameter));
            match &message.wrapper {
                Some(name) => _ = found.wrappers.entry(name).or_insert(parts),
                None => found.parts.extend(parts),
            }
            found.parts.extend(&message.headers);
        }
        found
    }
}

impl<'r> Compiler<'r> {
    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut write: impl FnMut(&mut Self, T)) {
        let items: Vec<T> = items.into_iter().collect();
        self.out.word(items.len());
        for item in items {
            write(self, item);
        }
    }

    /// A namespace is spelled out where it is first named.
    fn namespace(&mut self, uri: &'r str) {
        let count = self.namespaces.len();
        let number = *self.namespaces.entry(uri).or_insert(count);
        self.out.word(number);
        if number == count {
            self.out.text(uri);
        }
    }

    fn name(&mut self, name: &'r Name) {
        self.namespace(&name.namespace);
        self.out.text(&name.local);
    }

    /// A type's id, or the name of a built-in one.
    fn type_ref(&mut self, ty: TypeRef) {
        match ty {
            TypeRef::Defined(id) => self.out.word(id.0),
            TypeRef::Builtin(Builtin::TimeSpan, _) => self.out.word("timeSpan"),
            TypeRef::Builtin(_, name) => self.out.word(name),
        }
    }

    fn block(&mut self, block: Block) {
        self.out.flag(block.extension);
        self.out.flag(block.restriction);
    }

    /// A value, and the namespace that it has if it is a qualified name.
    fn literal(&mut self, literal: &'r Literal) {
        self.out.text(&literal.text);
        self.namespace(literal.as_name.as_ref().map_or("", |name| &name.namespace));
    }

    fn default_value(&mut self, default: Option<&'r Literal>) {
        self.list(default, |compiler, literal| {
            compiler.literal(literal);
            compiler.out.flag(literal.is_fixed);
        });
    }

    fn elements(&mut self, messages: &MessageElements<'r>) {
        let schemas = self.schemas;
        let substitutes = content::substitutes(schemas);
        self.out
            .word(schemas.elements.len() + messages.wrappers.len());
        for (index, element) in schemas.elements.iter().enumerate() {
            let id = ElementId(index);
            self.name(&element.name);
            self.type_ref(element.ty);
            self.out
                .flag(element.is_global || messages.parts.contains(&id));
            self.out.flag(element.is_abstract);
            self.out.flag(
                element.is_nillable
                    || element.ty == TypeRef::UNKNOWN
                    || messages.parameters.contains(&id),
            );
            self.block(element.block);
            self.default_value(element.default.as_ref());
            self.list(
                substitutes.get(&id).into_iter().flatten(),
                |compiler, id| compiler.out.word(id.0),
            );
            self.list(&element.identities, |compiler, index| {
                compiler.out.word(index)
            });
        }
        for (number, name) in messages.wrappers.keys().enumerate() {
            self.name(name);
            self.out.word(schemas.types.len() + number);
            // It is global, and has no other flag, no default, no substitute and no constraint.
            self.out.word("1 0 0 0 0 0 0 0");
        }
    }

    fn types(&mut self, messages: &MessageElements<'r>) {
        let schemas = self.schemas;
        self.out.word(schemas.types.len() + messages.wrappers.len());
        for id in schemas.type_ids() {
            self.named_type(id);
        }
        for (name, parts) in &messages.wrappers {
            self.name(name);
            self.out.flag(false);
            self.wrapper_type(parts);
        }
    }

    fn named_type(&mut self, id: TypeId) {
        let ty = &self.schemas[id];
        self.name(&ty.name);
        self.out.flag(ty.origin == Origin::Named);
        match &ty.definition {
            Definition::Simple(simple) => self.simple_type(simple),
            Definition::Complex(complex) => self.complex_type(id, complex),
        }
    }

    /// `default` is that of its use.
    fn attribute(
        &mut self,
        attribute: &'r AttributeDecl,
        is_required: bool,
        default: Option<&'r Literal>,
    ) {
        self.name(&attribute.name);
        match (
            attribute.name.namespace.as_str(),
            attribute.name.local.as_str(),
            attribute.ty,
        ) {
            // The schema that stands in for XML's own gives these two simpler types than they have.
            (XML, "lang", TypeRef::Builtin(..)) => self.out.word("xmlLang"),
            (XML, "space", TypeRef::Builtin(..)) => self.out.word("xmlSpace"),
            (.., ty) => self.type_ref(ty),
        }
        self.out.flag(is_required);
        self.default_value(default.or(attribute.default.as_ref()));
    }

    fn identity(&mut self, identity: &'r Identity) {
        self.out.text(&identity.name.local);
        match &identity.kind {
            IdentityKind::Unique => self.out.word("unique"),
            IdentityKind::Key => self.out.word("key"),
            IdentityKind::Reference(name) => {
                self.out.word("keyref");
                self.out
                    .word(self.schemas.key_named(name).unwrap_or_default());
            }
        }
        self.list(&identity.selector, Self::path);
        self.list(&identity.fields, |compiler, field| {
            compiler.list(field, Self::path)
        });
    }

    fn path(&mut self, path: &'r Path) {
        self.out.flag(path.descends);
        self.list(&path.steps, Self::name_test);
        self.list(&path.attribute, Self::name_test);
    }

    fn name_test(&mut self, test: &'r NameTest) {
        self.list(&test.namespace, |compiler, uri| compiler.namespace(uri));
        self.list(&test.local, |compiler, local| compiler.out.text(local));
    }
}
