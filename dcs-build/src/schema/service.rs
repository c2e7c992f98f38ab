//! WSDL's port types and bindings, with each message resolved to the schemas' components.

use std::collections::HashMap;

use super::index::{Index, Space};
use super::policy::{self, Policy};
use super::{ElementId, TypeId, TypeRef};
use crate::diagnostic::{Diagnostic, Span, printable};
use crate::load::Element;
use crate::vocabulary::{Builtin, Name, WSDL, is_ncname};

const SOAP_11: &str = "http://schemas.xmlsoap.org/wsdl/soap/";
const SOAP_12: &str = "http://schemas.xmlsoap.org/wsdl/soap12/";
const ACTION_NAMESPACES: [&str; 2] = [
    "http://www.w3.org/2006/05/addressing/wsdl",
    "http://www.w3.org/2007/05/addressing/metadata",
];

/// What the WSDL files declare beside types.
#[derive(Default)]
pub(crate) struct Services {
    pub(crate) interfaces: Vec<Interface>,
    /// A warning for each binding or port type that gives no client.
    pub(crate) unsupported: Vec<Diagnostic>,
}

/// A port type, with the bindings that give it the same messages.
pub(crate) struct Interface {
    pub(crate) name: Name,
    pub(crate) docs: String,
    pub(crate) operations: Vec<Operation>,
    pub(crate) bindings: Vec<Binding>,
}

/// A SOAP binding that a client can speak.
#[derive(Clone)]
pub(crate) struct Binding {
    pub(crate) name: String,
    pub(crate) is_soap12: bool,
    pub(crate) policy: Policy,
    /// Each port's name and address.
    pub(crate) ports: Vec<(String, String)>,
}

impl Binding {
    /// The SOAP version and all else that it uses, named as the runtime's `Binding` names them.
    pub(crate) fn features(&self) -> Vec<&'static str> {
        let features = [
            (!self.is_soap12, "soap11"),
            (self.is_soap12, "soap12"),
            (self.policy.has_addressing, "addressing"),
            (self.policy.is_binary, "binary"),
            (self.policy.has_timestamp, "timestamp"),
            (self.policy.has_http_basic, "http_basic"),
            (self.policy.has_username_token, "username_token"),
        ];
        features
            .into_iter()
            .filter_map(|(is_on, name)| is_on.then_some(name))
            .collect()
    }
}

/// An operation, as one binding has it.
#[derive(PartialEq)]
pub(crate) struct Operation {
    pub(crate) name: String,
    pub(crate) docs: String,
    pub(crate) soap_action: String,
    pub(crate) addressing_action: String,
    pub(crate) input: Message,
    pub(crate) output: Option<Message>,
    pub(crate) faults: Vec<ElementId>,
}

/// The body and the headers of a request or a reply.
#[derive(PartialEq)]
pub(crate) struct Message {
    /// In the rpc style, the element around the parts.
    pub(crate) wrapper: Option<Name>,
    pub(crate) parts: Vec<Part>,
    pub(crate) headers: Vec<ElementId>,
}

/// A `wsdl:part`: an element, or in the rpc style a name with a type.
#[derive(PartialEq)]
pub(crate) enum Part {
    Element(ElementId),
    Typed(String, TypeRef),
}

/// Resolves the definitions of the WSDL files.
struct Reader<'a, 'r> {
    services: &'r [Element<'a>],
    index: &'r Index<'a>,
    /// By kind, namespace and name.
    definitions: HashMap<(&'a str, &'a str, &'a str), Element<'a>>,
}

/// The error is what a binding needs.
type Needs<T> = Result<T, String>;

pub(super) fn read<'a>(services: &[Element<'a>], index: &Index<'a>) -> Services {
    let mut reader = Reader {
        services,
        index,
        definitions: HashMap::new(),
    };
    let mut all = Vec::new();
    for service in services {
        for child in service.children().filter(|child| child.namespace() == WSDL) {
            let key = (child.name(), service.target_namespace(), name(child));
            all.extend((*reader.definitions.entry(key).or_insert(child) == child).then_some(child));
        }
    }
    let mut found = Services::default();
    for &binding in all.iter().filter(|child| child.name() == "binding") {
        if let Err(needs) = reader.add(binding, &mut found.interfaces) {
            let message = format!(
                "the binding `{}` gives no client: it needs {needs}",
                name(binding)
            );
            found
                .unsupported
                .push(warning(binding.span_of("name"), message));
        }
    }
    for &port_type in all.iter().filter(|child| child.name() == "portType") {
        if !all.iter().any(|&child| {
            child.name() == "binding" && reader.find("portType", child, "type") == Ok(port_type)
        }) {
            let message = format!(
                "the port type `{}` gives no client: no file has a binding for it",
                name(port_type)
            );
            found
                .unsupported
                .push(warning(port_type.span_of("name"), message));
        }
    }
    found
}

fn warning(span: Span, message: String) -> Diagnostic {
    Diagnostic::new(
        span,
        message,
        "the types and the other bindings are still generated",
    )
}

fn name(element: Element<'_>) -> &str {
    element.attribute("name").unwrap_or_default()
}

/// The name of something that becomes an element.
fn xml_name<'a>(kind: &str, name: &'a str) -> Needs<&'a str> {
    if is_ncname(name) {
        Ok(name)
    } else {
        Err(format!("an XML name for the {kind} `{}`", printable(name)))
    }
}

fn documentation(element: Element<'_>) -> String {
    element
        .child(WSDL, "documentation")
        .map(Element::text)
        .unwrap_or_default()
}

fn soap<'a>(parent: Element<'a>, name: &'a str) -> impl Iterator<Item = Element<'a>> {
    parent
        .children()
        .filter(move |child| child.is(SOAP_11, name) || child.is(SOAP_12, name))
}

impl<'a> Reader<'a, '_> {
    /// The definition that an attribute names.
    fn find(&self, kind: &str, holder: Element<'a>, attribute: &str) -> Needs<Element<'a>> {
        let qname = holder.attribute(attribute).unwrap_or_default();
        let found = holder.resolve(qname).and_then(|(namespace, local)| {
            self.definitions.get(&(kind, namespace, local)).copied()
        });
        found.ok_or_else(|| format!("the {kind} `{qname}`, which no file has"))
    }

    fn add(&self, binding: Element<'a>, interfaces: &mut Vec<Interface>) -> Needs<()> {
        let protocol = soap(binding, "binding")
            .next()
            .ok_or("a protocol other than SOAP")?;
        match protocol
            .attribute("transport")
            .unwrap_or_default()
            .trim_end_matches('/')
        {
            "http://schemas.xmlsoap.org/soap/http"
            | "http://www.w3.org/2003/05/soap/bindings/HTTP" => {}
            "http://schemas.microsoft.com/soap/tcp" => return Err("net.tcp".into()),
            "http://schemas.microsoft.com/soap/named-pipe" => return Err("net.pipe".into()),
            other => return Err(format!("the transport `{other}`")),
        }
        let mut policy = policy::of_binding(binding, self.services)?;
        policy.has_addressing |= binding
            .child(ACTION_NAMESPACES[0], "UsingAddressing")
            .is_some();
        let port_type = self.find("portType", binding, "type")?;
        let namespace = port_type
            .parent()
            .map(Element::target_namespace)
            .unwrap_or_default();
        let operations = binding
            .children_named(WSDL, "operation")
            .map(|bound| self.operation(bound, port_type, namespace, protocol));
        let operations: Vec<Operation> = operations.collect::<Needs<_>>()?;
        // Mono marks only the operations of a binding as SOAP 1.2.
        let is_soap12 = protocol.namespace() == SOAP_12
            || binding
                .children()
                .any(|bound| bound.child(SOAP_12, "operation").is_some());
        let own = Binding {
            name: name(binding).into(),
            is_soap12,
            policy,
            ports: self.ports(binding),
        };
        let name = Name::new(namespace, name(port_type));
        match interfaces
            .iter_mut()
            .find(|other| other.name == name && other.operations == operations)
        {
            Some(interface) => interface.bindings.push(own),
            None => interfaces.push(Interface {
                name,
                docs: documentation(port_type),
                operations,
                bindings: vec![own],
            }),
        }
        Ok(())
    }

    fn ports(&self, binding: Element<'a>) -> Vec<(String, String)> {
        let services = self
            .services
            .iter()
            .flat_map(|root| root.children_named(WSDL, "service"));
        let ports = services.flat_map(|service| service.children_named(WSDL, "port"));
        let own = ports.filter(|&port| self.find("binding", port, "binding") == Ok(binding));
        own.filter_map(|port| {
            Some((
                name(port).into(),
                soap(port, "address").next()?.attribute("location")?.into(),
            ))
        })
        .collect()
    }

    fn operation(
        &self,
        bound: Element<'a>,
        port_type: Element<'a>,
        namespace: &str,
        protocol: Element<'a>,
    ) -> Needs<Operation> {
        let own = name(bound);
        // Overloads differ in the names of their inputs.
        let input_name = |operation: Element<'a>| {
            operation
                .child(WSDL, "input")
                .and_then(|input| input.attribute("name"))
        };
        let namesakes = port_type
            .children_named(WSDL, "operation")
            .filter(|&declared| name(declared) == own);
        let declared = namesakes.min_by_key(|&declared| input_name(declared) != input_name(bound));
        let declared =
            declared.ok_or_else(|| format!("the operation `{own}`, which its port type lacks"))?;
        let first = declared
            .children()
            .find(|child| child.is(WSDL, "input") || child.is(WSDL, "output"));
        let input = first
            .filter(|first| first.name() == "input")
            .ok_or("callbacks from the service")?;
        let output = declared.child(WSDL, "output");

        let details = soap(bound, "operation").next();
        let is_rpc = details
            .and_then(|details| details.attribute("style"))
            .or(protocol.attribute("style"))
            == Some("rpc");
        let soap_action = details
            .and_then(|details| details.attribute("soapAction"))
            .unwrap_or_default();
        let given = ACTION_NAMESPACES
            .iter()
            .find_map(|namespace| input.attribute_in(namespace, "Action"));
        let addressing_action = given
            .or(Some(soap_action).filter(|action| !action.is_empty()))
            .map(String::from)
            .unwrap_or_else(|| {
                let joint = if namespace.starts_with("urn:") {
                    ":"
                } else {
                    "/"
                };
                let message = input.attribute("name").map_or(
                    format!("{own}{}", output.map_or("", |_| "Request")),
                    String::from,
                );
                [namespace.trim_end_matches('/'), name(port_type), &message].join(joint)
            });
        if is_rpc {
            xml_name("operation", own)?;
        }
        let message = |declared: Element<'a>, suffix: &str| {
            self.message(
                declared,
                bound.child(WSDL, declared.name()),
                is_rpc.then(|| Name::new(namespace, &format!("{own}{suffix}"))),
            )
        };
        let mut faults = Vec::new();
        for fault in declared.children_named(WSDL, "fault") {
            for part in self
                .find("message", fault, "message")?
                .children_named(WSDL, "part")
            {
                faults.extend(
                    self.element(part)
                        .ok()
                        .filter(|element| !faults.contains(element)),
                );
            }
        }
        Ok(Operation {
            name: own.into(),
            docs: documentation(declared),
            soap_action: soap_action.into(),
            addressing_action,
            input: message(input, "")?,
            output: output
                .map(|output| message(output, "Response"))
                .transpose()?,
            faults,
        })
    }

    fn message(
        &self,
        declared: Element<'a>,
        bound: Option<Element<'a>>,
        mut wrapper: Option<Name>,
    ) -> Needs<Message> {
        let bound = bound.ok_or("a `wsdl:input` or `wsdl:output` that it lacks")?;
        if bound
            .children()
            .any(|child| child.name() == "multipartRelated")
        {
            return Err("MIME attachments".into());
        }
        if bound
            .children()
            .any(|child| child.attribute("use") == Some("encoded"))
        {
            return Err("SOAP encoding".into());
        }
        let mut header_parts = Vec::new();
        for header in soap(bound, "header") {
            let wanted = header.attribute("part").unwrap_or_default();
            let part = self
                .find("message", header, "message")?
                .children_named(WSDL, "part")
                .find(|&part| name(part) == wanted);
            header_parts.push(
                part.ok_or_else(|| format!("the header part `{wanted}`, which its message lacks"))?,
            );
        }
        let body = soap(bound, "body").next();
        if let Some((wrapper, namespace)) = wrapper
            .as_mut()
            .zip(body.and_then(|body| body.attribute("namespace")))
        {
            wrapper.namespace = namespace.into();
        }
        let listed = body.and_then(|body| body.attribute("parts"));
        let is_in_body = |part: &Element<'a>| {
            listed.map_or(!header_parts.contains(part), |list| {
                list.split_whitespace().any(|word| word == name(*part))
            })
        };
        let parts = self
            .find("message", declared, "message")?
            .children_named(WSDL, "part")
            .filter(is_in_body)
            .map(
                |part| match part.attribute("type").filter(|_| wrapper.is_some()) {
                    Some(qname) => Ok(Part::Typed(
                        xml_name("part", name(part))?.into(),
                        self.ty(part, qname)?,
                    )),
                    None => self.element(part).map(Part::Element),
                },
            );
        let parts = parts.collect::<Needs<_>>()?;
        Ok(Message {
            wrapper,
            parts,
            headers: header_parts
                .into_iter()
                .map(|part| self.element(part))
                .collect::<Needs<_>>()?,
        })
    }

    fn element(&self, part: Element<'a>) -> Needs<ElementId> {
        let qname = part
            .attribute("element")
            .and_then(|qname| part.resolve(qname));
        let found = qname.and_then(|(namespace, local)| {
            self.index.by_name.get(&(Space::Element, namespace, local))
        });
        found
            .map(|declaration| ElementId(declaration.id))
            .ok_or_else(|| format!("an element for the part `{}`", name(part)))
    }

    fn ty(&self, part: Element<'a>, qname: &'a str) -> Needs<TypeRef> {
        let found = part.resolve(qname).and_then(|(namespace, local)| {
            let declared = || {
                self.index
                    .by_name
                    .get(&(Space::Type, namespace, local))
                    .map(|found| TypeRef::Defined(TypeId(found.id)))
            };
            Builtin::named(namespace, local)
                .map(TypeRef::Builtin)
                .or_else(declared)
        });
        found.ok_or_else(|| format!("the type `{qname}`, which no file has"))
    }
}
