//! Reads the text that `dcs-build` has compiled the rules to: words, each followed by a space.

use std::str::FromStr;
use std::sync::OnceLock;

use super::content::{Model, Particle, Term};
use super::rules::*;
use super::simple::{BUILT_IN, Facets, Pattern, WhiteSpace};
use crate::xml::namespace::Namespace;
use crate::xml::tag_name::TagName;

/// A cursor in the text, and what has been made of it so far.
struct Decoder {
    rest: &'static str,
    namespaces: Vec<&'static Namespace>,
    schema: Schema,
}

/// `None` would be a fault of the compiler's, whose version is this crate's.
pub(super) fn decode(text: &'static str) -> Option<Schema> {
    let mut decoder = Decoder {
        rest: text,
        namespaces: Vec::new(),
        schema: Schema::default(),
    };
    decoder.add_built_in_types();
    for _ in 0..decoder.number()? {
        decoder.add_element()?;
    }
    for _ in 0..decoder.number()? {
        decoder.add_type()?;
    }
    let attributes = decoder.list(Decoder::attribute)?;
    let identities = decoder.list(Decoder::identity)?;
    let mut schema = Schema {
        attributes,
        identities,
        ..decoder.schema
    };
    let names = schema.attributes.iter().enumerate();
    schema.attribute_names.0 = names
        .map(|(index, own)| (own.name.name, own.name.namespace.uri, index))
        .collect();
    for names in [
        &mut schema.element_names,
        &mut schema.type_names,
        &mut schema.attribute_names,
    ] {
        names.0.sort_unstable();
    }
    for index in 0..schema.elements.len() {
        schema.elements[index].plain_text = schema.plain_text_of(&schema.elements[index]);
    }
    decoder.rest.is_empty().then_some(schema)
}

fn built_in(name: &str) -> Option<usize> {
    BUILT_IN.iter().position(|builtin| builtin.name == name)
}

impl Decoder {
    fn word(&mut self) -> Option<&'static str> {
        let (word, rest) = self.rest.split_once(' ')?;
        self.rest = rest;
        Some(word)
    }

    fn parsed<T: FromStr>(&mut self) -> Option<T> {
        self.word()?.parse().ok()
    }

    fn number(&mut self) -> Option<usize> {
        self.parsed()
    }

    fn flag(&mut self) -> Option<bool> {
        Some(self.word()? == "1")
    }

    fn text(&mut self) -> Option<&'static str> {
        let length = self.number()?;
        let (text, rest) = self.rest.split_at_checked(length)?;
        self.rest = rest.strip_prefix(' ')?;
        Some(text)
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| item(self)).collect()
    }

    /// A list of none or one.
    fn optional<T>(&mut self, item: impl FnMut(&mut Self) -> Option<T>) -> Option<Option<T>> {
        Some(self.list(item)?.pop())
    }

    fn namespace(&mut self) -> Option<&'static Namespace> {
        let number = self.number()?;
        if number == self.namespaces.len() {
            // The rules are decoded once, and last as long as the program.
            let namespace = Box::leak(Box::new(Namespace::new(self.text()?)));
            self.namespaces.push(namespace);
        }
        self.namespaces.get(number).copied()
    }

    fn uri(&mut self) -> Option<&'static str> {
        Some(self.namespace()?.uri)
    }

    fn name(&mut self) -> Option<TagName> {
        Some(TagName::new(self.namespace()?, self.text()?))
    }

    fn type_ref(&mut self) -> Option<usize> {
        let word = self.word()?;
        word.parse()
            .map_or_else(|_| built_in(word), |id: usize| Some(BUILT_IN.len() + id))
    }

    fn block(&mut self) -> Option<Derivations> {
        Some(Derivations {
            extension: self.flag()?,
            restriction: self.flag()?,
        })
    }

    fn literal(&mut self) -> Option<Literal> {
        Some(Literal {
            text: self.text()?,
            namespace: self.uri()?,
        })
    }

    fn constant(&mut self) -> Option<Constant> {
        Some(Constant {
            literal: self.literal()?,
            is_fixed: self.flag()?,
        })
    }

    fn add_element(&mut self) -> Option<()> {
        let name = self.name()?;
        let ty = self.type_ref()?;
        if self.flag()? {
            self.schema.element_names.0.push((
                name.name,
                name.namespace.uri,
                self.schema.elements.len(),
            ));
        }
        let element = Element {
            name,
            ty,
            is_abstract: self.flag()?,
            is_nillable: self.flag()?,
            block: self.block()?,
            default: self.optional(Self::constant)?,
            substitutes: self.list(Self::number)?,
            identities: self.list(Self::number)?,
            plain_text: None,
        };
        self.schema.elements.push(element);
        Some(())
    }

    fn add_built_in_types(&mut self) {
        for (index, builtin) in BUILT_IN.iter().enumerate() {
            let definition = match builtin.name {
                "anyType" => Definition::Complex(Box::new(any_type())),
                "unknown" => Definition::Unchecked,
                _ => Definition::Builtin(builtin),
            };
            self.schema.type_names.0.extend(
                builtin
                    .names()
                    .map(|(namespace, local)| (local, namespace, index)),
            );
            let base = built_in(builtin.base);
            self.schema.types.push(Type {
                name: builtin.name,
                base,
                definition,
                simple: OnceLock::new(),
            });
        }
    }

    fn add_type(&mut self) -> Option<()> {
        let name = self.name()?;
        if self.flag()? {
            self.schema
                .type_names
                .0
                .push((name.name, name.namespace.uri, self.schema.types.len()));
        }
        let (base, definition) = match self.word()? {
            "restriction" => (self.type_ref()?, Definition::Restriction(self.facets()?)),
            "list" => (Schema::ANY_SIMPLE_TYPE, Definition::List(self.type_ref()?)),
            "union" => (
                Schema::ANY_SIMPLE_TYPE,
                Definition::Union(self.list(Self::type_ref)?),
            ),
            "complex" => (
                self.type_ref()?,
                Definition::Complex(Box::new(self.complex()?)),
            ),
            _ => (Schema::ANY_TYPE, Definition::Unchecked),
        };
        self.schema.types.push(Type {
            name: name.name,
            base: Some(base),
            definition,
            simple: OnceLock::new(),
        });
        Some(())
    }

    fn facets(&mut self) -> Option<Facets> {
        Some(Facets {
            white_space: self.optional(Self::word)?.map(|word| match word {
                "collapse" => WhiteSpace::Collapse,
                "replace" => WhiteSpace::Replace,
                _ => WhiteSpace::Preserve,
            }),
            limits: self.list(|decoder| Some((decoder.word()?, decoder.text()?)))?,
            patterns: self.list(|decoder| Some(Pattern::new(decoder.text()?, decoder.text()?)))?,
            values: self.list(Self::literal)?,
        })
    }

    fn complex(&mut self) -> Option<Complex> {
        let mut complex = Complex {
            is_extension: self.flag()?,
            is_abstract: self.flag()?,
            may_be_data_set: self.flag()?,
            block: self.block()?,
            attributes: self.list(Self::attribute)?,
            required_attributes: 0,
            wildcard: self.optional(Self::wildcard)?,
            content: match self.word()? {
                "text" => Content::Text(self.type_ref()?),
                "elements" => Content::Elements(self.model()?),
                "mixed" => Content::Mixed(self.model()?),
                _ => Content::Empty,
            },
        };
        complex.required_attributes = complex
            .attributes
            .iter()
            .filter(|attribute| attribute.is_required)
            .count();
        Some(complex)
    }

    fn attribute(&mut self) -> Option<Attribute> {
        Some(Attribute {
            name: self.name()?,
            ty: self.type_ref()?,
            is_required: self.flag()?,
            default: self.optional(Self::constant)?,
        })
    }

    fn wildcard(&mut self) -> Option<Wildcard> {
        Some(Wildcard {
            is_inclusive: self.flag()?,
            namespaces: self.list(Self::uri)?,
            process: match self.word()? {
                "skip" => Process::Skip,
                "lax" => Process::Lax,
                _ => Process::Strict,
            },
        })
    }

    fn model(&mut self) -> Option<Model> {
        let mut particles = Vec::new();
        self.add_particle(&mut particles)?;
        Some(Model::new(particles, &self.schema.elements))
    }

    /// Adds a particle, and after it all that it holds.
    fn add_particle(&mut self, particles: &mut Vec<Particle>) -> Option<()> {
        let min = self.parsed()?;
        let max = self.parsed()?;
        let term = match self.word()? {
            "element" => Term::Element(self.number()?),
            "any" => Term::Any(Box::new(self.wildcard()?)),
            "sequence" => Term::Sequence,
            "choice" => Term::Choice,
            _ => Term::All,
        };
        let inner = if term.is_leaf() { 0 } else { self.number()? };
        let index = particles.len();
        particles.push(Particle::new(min, max, term));
        for _ in 0..inner {
            self.add_particle(particles)?;
        }
        particles[index].end = particles.len();
        Some(())
    }

    fn identity(&mut self) -> Option<Identity> {
        Some(Identity {
            name: self.text()?,
            kind: match self.word()? {
                "unique" => IdentityKind::Unique,
                "key" => IdentityKind::Key,
                _ => IdentityKind::Reference(self.number()?),
            },
            selector: self.list(Self::path)?,
            fields: self.list(|decoder| decoder.list(Self::path))?,
        })
    }

    fn path(&mut self) -> Option<Path> {
        Some(Path {
            descends: self.flag()?,
            steps: self.list(Self::name_test)?,
            attribute: self.optional(Self::name_test)?,
        })
    }

    fn name_test(&mut self) -> Option<NameTest> {
        Some(NameTest {
            namespace: self.optional(Self::uri)?,
            local: self.optional(Self::text)?,
        })
    }
}

fn any_type() -> Complex {
    let any = Particle {
        end: 2,
        ..Particle::new(0, u32::MAX, Term::Any(Box::new(Wildcard::LAX)))
    };
    let root = Particle {
        end: 2,
        ..Particle::new(1, 1, Term::Sequence)
    };
    Complex {
        is_extension: false,
        is_abstract: false,
        may_be_data_set: false,
        block: Derivations::default(),
        attributes: Vec::new(),
        required_attributes: 0,
        wildcard: Some(Wildcard::LAX),
        content: Content::Mixed(Model::new(vec![root, any], &[])),
    }
}
