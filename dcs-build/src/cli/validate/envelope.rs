//! The rules of SOAP's two envelopes, so that a message is checked by its headers and its body.

use dcs_rules::{
    Any, Complex, Compositor, Content, Name, Particle, Process, Rules, Term, TypeRef, UNBOUNDED,
    Wildcard,
};

use crate::pipeline::Study;
use crate::schema::service::Part;
use crate::vocabulary::{SOAP_11_ENVELOPE, SOAP_12_ENVELOPE};

/// Adds the envelopes to `rules`. A schema for one that was given stays, unless there is a WSDL to hold the body to.
pub(super) fn add_envelopes(rules: &mut Rules, study: &Study) {
    let operations = || {
        study
            .schemas
            .interfaces
            .iter()
            .flat_map(|own| own.all_operations())
    };
    let mut messages = operations().flat_map(|own| own.output.iter().chain([&own.input]));
    let takes_anything: bool = messages.any(|message| message.parts.contains(&Part::Untyped));
    for namespace in [SOAP_11_ENVELOPE, SOAP_12_ENVELOPE] {
        let is_given: bool = rules
            .elements
            .iter()
            .any(|own| own.is_global && own.name.is(namespace, "Envelope"));
        if is_given && operations().next().is_none() {
            continue;
        }
        for given in rules
            .elements
            .iter_mut()
            .filter(|own| own.name.namespace == namespace)
        {
            given.is_global = false;
        }
        Soap { rules, namespace }.add_envelope(if takes_anything {
            Process::Lax
        } else {
            Process::Strict
        });
    }
}

/// Writes the rules of one version of SOAP.
struct Soap<'r> {
    rules: &'r mut Rules,
    namespace: &'static str,
}

fn any(process: Process) -> Particle {
    Particle {
        min: 0,
        max: UNBOUNDED,
        term: Term::Any(Any::new(Wildcard::ANY, process)),
    }
}

fn optional(particle: Particle) -> Particle {
    Particle { min: 0, ..particle }
}

fn builtin(name: &str) -> TypeRef {
    TypeRef::Builtin(name.into())
}

impl Soap<'_> {
    fn add_envelope(&mut self, of_body: Process) {
        let header: Particle = self.holder("Header", vec![any(Process::Lax)]);
        let fault: Particle = self.fault();
        // No part is in SOAP's own namespace, so a `Fault` can be nothing else.
        let part = Any::new(
            Wildcard::Except([self.namespace.to_owned()].into()),
            of_body,
        );
        let parts = Particle {
            term: Term::Any(part),
            ..any(of_body)
        };
        let content = Particle {
            min: 1,
            max: 1,
            term: Term::Group(Compositor::Choice, vec![fault, parts]),
        };
        let mut particles: Vec<Particle> =
            vec![optional(header), self.holder("Body", vec![content])];
        if self.namespace == SOAP_11_ENVELOPE {
            let other = Any::new(
                Wildcard::Except([self.namespace.to_owned(), String::new()].into()),
                Process::Lax,
            );
            particles.push(Particle {
                term: Term::Any(other),
                ..any(Process::Lax)
            });
        }
        if let Term::Element(envelope) = self.holder("Envelope", particles).term {
            self.rules.elements[envelope].is_global = true;
        }
    }

    fn fault(&mut self) -> Particle {
        let text: TypeRef = self.complex("Text", Content::Text(builtin("string")));
        let detail: TypeRef = self.complex("Detail", Content::Mixed(vec![any(Process::Lax)]));
        let parts: Vec<Particle> = if self.namespace == SOAP_11_ENVELOPE {
            vec![
                self.element("", "faultcode", builtin("QName")),
                self.element("", "faultstring", text),
                optional(self.element("", "faultactor", builtin("anyURI"))),
                optional(self.element("", "detail", detail)),
            ]
        } else {
            // A subcode has the type of the code around it, which is the next type to be added.
            let code: TypeRef = TypeRef::Defined(self.rules.types.len());
            let value: Particle = self.element(self.namespace, "Value", builtin("QName"));
            let subcode: Particle = optional(self.element(self.namespace, "Subcode", code));
            let reasons = Particle {
                max: UNBOUNDED,
                ..self.element(self.namespace, "Text", text)
            };
            vec![
                self.holder("Code", vec![value, subcode]),
                self.holder("Reason", vec![reasons]),
                optional(self.element(self.namespace, "Node", builtin("anyURI"))),
                optional(self.element(self.namespace, "Role", builtin("anyURI"))),
                optional(self.element(self.namespace, "Detail", detail)),
            ]
        };
        self.holder("Fault", parts)
    }

    /// An element of SOAP's own that holds `particles`.
    fn holder(&mut self, name: &str, particles: Vec<Particle>) -> Particle {
        let ty: TypeRef = self.complex(name, Content::Elements(particles));
        self.element(self.namespace, name, ty)
    }

    /// A type that may have any attribute which has a namespace.
    fn complex(&mut self, label: &str, content: Content) -> TypeRef {
        let complex = Complex {
            other_attributes: Some(Any::new(
                Wildcard::Except([String::new()].into()),
                Process::Skip,
            )),
            content,
            ..Complex::holding(Vec::new())
        };
        self.rules
            .add_complex(&Name::new(self.namespace, label), complex)
    }

    fn element(&mut self, namespace: &str, name: &str, ty: TypeRef) -> Particle {
        let index: usize = self
            .rules
            .add_element(&Name::new(namespace, name), ty, false);
        Particle {
            min: 1,
            max: 1,
            term: Term::Element(index),
        }
    }
}
