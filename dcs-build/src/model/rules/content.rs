//! The rules of complex types: attributes, content models and what may stand for an element.

use std::collections::HashMap;

use super::Compiler;
use crate::diagnostic::Span;
use crate::schema::{
    Block, Complex, Compositor, ElementId, Particle, Process, Schemas, Simple, Term, TypeId,
    TypeRef, Use, XmlShape,
};
use crate::vocabulary::Wildcard;

impl<'r> Compiler<'r> {
    pub(super) fn complex_type(&mut self, id: TypeId, complex: &'r Complex) {
        let schemas = self.schemas;
        let shape = schemas.xml_shape(id);
        // What WCF exports for a type that writes its own XML says nothing true about that.
        let is_own_xml = match shape {
            Some(XmlShape::OwnXml) => schemas.uses_ser,
            Some(XmlShape::SchemaAndAny) => schemas.writes_own_xml(id),
            _ => false,
        };
        if is_own_xml {
            return self.out.word("unchecked");
        }
        let may_be_data_set = schemas.tabular(id).is_some()
            || matches!(
                shape,
                Some(
                    XmlShape::DataSet
                        | XmlShape::TypedDataSet(_)
                        | XmlShape::DataTable
                        | XmlShape::SchemaAndAny
                )
            );
        self.out.word("complex");
        self.type_ref(complex.base);
        self.out.flag(complex.is_extension);
        self.out.flag(complex.is_abstract);
        self.out.flag(may_be_data_set);
        self.block(complex.block);
        self.list(&complex.attributes.uses, |compiler, usage| {
            compiler.attribute(
                &schemas[usage.attribute],
                usage.usage == Use::Required,
                usage.default.as_ref(),
            );
        });
        self.list(&complex.attributes.wildcard, |compiler, wildcard| {
            compiler.wildcard(wildcard, complex.attributes.process)
        });
        if let Some(text) = complex.text {
            self.out.word("text");
            return self.type_ref(text);
        }
        let particles: Vec<&Particle> = complex
            .particles
            .iter()
            .filter(|particle| !self.is_void(particle))
            .collect();
        if particles.is_empty() && !complex.is_mixed {
            return self.out.word("empty");
        }
        self.out.word(if complex.is_mixed {
            "mixed"
        } else {
            "elements"
        });
        self.out.word("1 1 sequence");
        self.list(particles, |compiler, particle| {
            compiler.particle(particle, schemas[id].span, 1)
        });
    }

    /// The type of the element around the `parts` of an rpc message.
    pub(super) fn wrapper_type(&mut self, parts: &[ElementId]) {
        // It has no flag and no attribute.
        self.out
            .word("complex anyType 0 0 0 0 0 0 0 elements 1 1 sequence");
        self.list(parts, |compiler, part| {
            compiler.out.word(format_args!("1 1 element {}", part.0))
        });
    }

    /// Whether XSD takes a type's particle for none at all, so that not even white space is allowed.
    fn is_void(&self, particle: &Particle) -> bool {
        let is_bare_group = match particle.term {
            Term::Group(id) => {
                let group = &self.schemas[id];
                group.particles.is_empty()
                    && (group.compositor != Compositor::Choice || particle.min == 0)
            }
            _ => false,
        };
        is_bare_group || particle.max == 0
    }

    fn particle(&mut self, particle: &'r Particle, span: Span, depth: usize) {
        if self.budget == 1 || depth > self.config.max_nesting {
            let hint = "`max_nesting` and `max_expansion` raise the limits";
            self.diagnostics.error(
                span,
                "groups nest too deeply, or expand too far, to be validated",
                hint,
            );
            self.budget = 0;
        }
        if self.budget == 0 {
            return;
        }
        self.budget -= 1;
        self.out
            .word(format_args!("{} {}", particle.min, particle.max));
        match &particle.term {
            Term::Element(id) => self.out.word(format_args!("element {}", id.0)),
            Term::Any(wildcard, process) => {
                self.out.word("any");
                self.wildcard(wildcard, *process);
            }
            Term::Group(id) => {
                let group = &self.schemas[*id];
                self.out.word(match group.compositor {
                    Compositor::Sequence => "sequence",
                    Compositor::Choice => "choice",
                    Compositor::All => "all",
                });
                let inner = group.particles.iter().filter(|inner| inner.max > 0);
                self.list(inner, |compiler, inner| {
                    compiler.particle(inner, span, depth + 1)
                });
            }
        }
    }

    fn wildcard(&mut self, wildcard: &'r Wildcard, process: Process) {
        let (Wildcard::Only(uris) | Wildcard::Except(uris)) = wildcard;
        self.out.flag(matches!(wildcard, Wildcard::Only(_)));
        self.list(uris, |compiler, uri| compiler.namespace(uri));
        self.out.word(match process {
            Process::Skip => "skip",
            Process::Lax => "lax",
            Process::Strict => "strict",
        });
    }
}

/// The elements that may stand for each head, at any distance.
pub(super) fn substitutes(schemas: &Schemas) -> HashMap<ElementId, Vec<ElementId>> {
    let mut substitutes: HashMap<ElementId, Vec<ElementId>> = HashMap::new();
    for id in schemas.global_elements() {
        for head in schemas.heads(id) {
            if !is_blocked(schemas, head, schemas[id].ty) {
                substitutes.entry(head).or_default().push(id);
            }
        }
    }
    substitutes
}

/// Whether `head`, its type or a type on the way keeps out an element of the type `ty`.
fn is_blocked(schemas: &Schemas, head: ElementId, ty: TypeRef) -> bool {
    let head = &schemas[head];
    let mut blocked = head.block;
    let mut used = Block::default();
    let mut ty = ty;
    while ty != head.ty {
        let (base, is_extension) = match (schemas.complex(ty), schemas.simple(ty)) {
            (Some(complex), _) => (complex.base, complex.is_extension),
            (_, Some(Simple::Restriction(base, _))) => (*base, false),
            _ => (head.ty, false),
        };
        used.extension |= is_extension;
        used.restriction |= !is_extension;
        if let Some(complex) = schemas.complex(base) {
            blocked.extension |= complex.block.extension;
            blocked.restriction |= complex.block.restriction;
        }
        ty = base;
    }
    blocked.substitution
        || blocked.extension && used.extension
        || blocked.restriction && used.restriction
}
