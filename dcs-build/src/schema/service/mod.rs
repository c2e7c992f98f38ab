//! WSDL's port types and bindings, with each message resolved to the schemas' components.
//!
//! A defect costs the operation or the binding that has it, and no more.

mod binding;
mod message;
mod operation;
mod policy;
mod ports;
mod published;

use std::collections::{HashMap, HashSet};

pub(crate) use policy::Policy;
pub(crate) use published::{Document, Piece};

use super::{ElementId, Resolver, TypeRef};
use crate::diagnostic::{Diagnostic, Span};
use crate::load::Element;
use crate::vocabulary::{Name, WSDL};

const SOAP_11: &str = "http://schemas.xmlsoap.org/wsdl/soap/";
const SOAP_12: &str = "http://schemas.xmlsoap.org/wsdl/soap12/";
const ACTION_NAMESPACES: [&str; 2] = [
    "http://www.w3.org/2006/05/addressing/wsdl",
    "http://www.w3.org/2007/05/addressing/metadata",
];

/// A port type, with the bindings that give it the same messages.
pub(crate) struct Interface {
    pub(crate) name: Name,
    pub(crate) docs: String,
    pub(crate) operations: Vec<Operation>,
    /// The operations that the service calls, over net.tcp. The input of each is its request, as for any other.
    pub(crate) callbacks: Vec<Operation>,
    /// The default first.
    pub(crate) bindings: Vec<Binding>,
    pub(crate) ports: Vec<Port>,
    /// The indexes of the files that its server hands out, the main WSDL first.
    pub(crate) documents: Vec<usize>,
}

impl Interface {
    /// Its operations and its callbacks.
    pub(crate) fn all_operations(&self) -> impl Iterator<Item = &Operation> {
        self.operations.iter().chain(&self.callbacks)
    }
}

/// A place where a binding is served. A binding with no `wsdl:port` has one that is made up.
#[derive(Clone)]
pub(crate) struct Port {
    /// Its number among the ports of all files.
    pub(crate) id: usize,
    /// With what the port's own policy adds.
    pub(crate) binding: Binding,
    pub(crate) address: Option<String>,
}

/// Where the WSDL says what a [`Port`] holds.
#[derive(Clone, Copy)]
struct PortSite<'a> {
    binding: Element<'a>,
    port: Option<Element<'a>>,
}

/// A SOAP binding over HTTP or net.tcp.
#[derive(Clone)]
pub(crate) struct Binding {
    pub(crate) name: String,
    pub(crate) is_soap12: bool,
    pub(crate) policy: Policy,
    /// What single operations ask for beyond that, by their names.
    pub(crate) operation_policies: Vec<(String, Policy)>,
    /// Each port's name and address.
    pub(crate) ports: Vec<(String, String)>,
    /// Release 1 left it out, so it takes no name from a binding that release 1 had, and is not their default.
    pub(crate) is_late: bool,
}

impl Binding {
    /// Makes it what a service goes by, for which nothing may be passed over.
    pub(crate) fn for_service(&mut self) {
        self.policy.for_service();
        self.operation_policies
            .iter_mut()
            .for_each(|(_, policy)| policy.for_service());
    }
}

/// An operation, as one binding has it.
#[derive(PartialEq)]
pub(crate) struct Operation {
    pub(crate) name: String,
    pub(crate) docs: String,
    pub(crate) soap_action: String,
    pub(crate) addressing_action: String,
    /// The action of WS-Addressing for its reply.
    pub(crate) reply_action: String,
    pub(crate) input: Message,
    pub(crate) output: Option<Message>,
    pub(crate) faults: Vec<ElementId>,
    /// The same for each of `faults`.
    pub(crate) fault_actions: Vec<String>,
    /// If its port type needs a session.
    pub(crate) session: Option<InSession>,
}

/// What an operation does to its session.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct InSession {
    pub(crate) may_start: bool,
    pub(crate) ends: bool,
}

/// The body and the headers of a request or a reply.
#[derive(PartialEq)]
pub(crate) struct Message {
    /// In the rpc style, the element around the parts.
    pub(crate) wrapper: Option<Name>,
    pub(crate) parts: Vec<Part>,
    pub(crate) headers: Vec<ElementId>,
    /// It uses SOAP encoding.
    pub(crate) is_encoded: bool,
}

impl Message {
    /// The elements that its parts are, or that stand for them.
    pub(crate) fn elements(&self) -> Vec<ElementId> {
        let element = |part: &Part| match part {
            Part::Element(id) | Part::Parameter(id) => Some(*id),
            Part::Untyped => None,
        };
        self.parts.iter().filter_map(element).collect()
    }
}

/// A `wsdl:part` in a body.
#[derive(PartialEq)]
pub(crate) enum Part {
    Element(ElementId),
    /// In the rpc style, an element that stands for a part with a type. It may be nil.
    Parameter(ElementId),
    /// The body of WCF's untyped `Message`.
    Untyped,
}

/// Resolves the definitions of the WSDL files.
struct Reader<'a, 'r, 's> {
    resolver: &'s mut Resolver<'a, 'r>,
    /// The children of the files' roots, without repeats.
    definitions: Vec<Element<'a>>,
    /// Those, by their kind and local name.
    by_name: HashMap<(&'a str, &'a str), Vec<Element<'a>>>,
    /// The elements that stand for parts with a type, so that equal messages compare equal.
    part_elements: HashMap<(Name, TypeRef, Option<Name>), ElementId>,
    /// The policies that name what they are attached to.
    attachments: Vec<Element<'a>>,
    /// By the id of each port.
    port_sites: Vec<PortSite<'a>>,
    /// Several bindings meet the same defect.
    reported: HashSet<String>,
    /// The schemas hold only what `only` reaches.
    is_reduced: bool,
    /// The policies of the binding that is being read have MTOM as an option.
    offers_mtom: bool,
    /// The binding that is being read has needed something that release 1 lacked.
    is_late: bool,
}

/// What an operation or a binding would need, and where that shows.
struct Lack {
    span: Span,
    need: String,
}

impl Lack {
    fn new(span: Span, need: impl Into<String>) -> Self {
        Self {
            span,
            need: need.into(),
        }
    }
}

pub(super) fn read(resolver: &mut Resolver<'_, '_>, is_reduced: bool) -> Vec<Interface> {
    let mut reader = Reader::new(resolver, is_reduced);
    let mut singles: Vec<Interface> = Vec::new();
    for binding in reader.all("binding") {
        singles.extend(reader.interface(binding));
    }
    reader.report_unbound_port_types();
    let mut interfaces = merge(singles);
    if reader.resolver.config.servers {
        let loaded = reader.resolver.loaded;
        reader.resolver.schemas.documents =
            published::documents(loaded, &reader.port_sites, &mut interfaces);
    }
    interfaces
}

/// Joins the interfaces that have the same messages.
fn merge(mut singles: Vec<Interface>) -> Vec<Interface> {
    let rank = |binding: &Binding| {
        (
            binding.is_late,
            binding.is_late && (binding.policy.was_unmet || !binding.policy.unmet.is_empty()),
            binding.policy.is_net_tcp,
            binding.is_late && binding.policy.needs_feature(),
        )
    };
    singles.sort_by_key(|single| single.bindings.first().map(rank));
    let mut merged: Vec<Interface> = Vec::new();
    for single in singles {
        match merged
            .iter_mut()
            .find(|other| other.name == single.name && other.operations == single.operations)
        {
            Some(interface) => {
                if interface.callbacks.is_empty() {
                    interface.callbacks = single.callbacks;
                }
                interface.bindings.extend(single.bindings);
                interface.ports.extend(single.ports);
            }
            None => merged.push(single),
        }
    }
    for interface in &mut merged {
        interface.bindings.sort_by_key(|binding| binding.is_late);
    }
    merged
}

fn name(element: Element<'_>) -> &str {
    element.attribute("name").unwrap_or_default()
}

fn namespace_of(definition: Element<'_>) -> &str {
    definition
        .parent()
        .map(Element::target_namespace)
        .unwrap_or_default()
}

fn documentation(element: Element<'_>) -> String {
    element
        .child(WSDL, "documentation")
        .map(Element::text)
        .unwrap_or_default()
}

/// The children that have this name in the namespace of either SOAP binding.
fn soap<'a>(parent: Element<'a>, name: &'a str) -> impl Iterator<Item = Element<'a>> {
    parent
        .children()
        .filter(move |child| child.is(SOAP_11, name) || child.is(SOAP_12, name))
}

impl<'a, 'r, 's> Reader<'a, 'r, 's> {
    fn new(resolver: &'s mut Resolver<'a, 'r>, is_reduced: bool) -> Self {
        let mut definitions: Vec<Element<'a>> = Vec::new();
        let mut by_name: HashMap<(&str, &str), Vec<Element<'a>>> = HashMap::new();
        let children = resolver
            .loaded
            .services
            .iter()
            .flat_map(|root| root.children());
        for child in children.filter(|child| child.namespace() == WSDL) {
            let namesakes = by_name.entry((child.name(), name(child))).or_default();
            if namesakes
                .iter()
                .all(|&other| namespace_of(other) != namespace_of(child))
            {
                namesakes.push(child);
                definitions.push(child);
            }
        }
        Self {
            attachments: policy::attachments(&resolver.loaded.services),
            resolver,
            definitions,
            by_name,
            part_elements: HashMap::new(),
            port_sites: Vec::new(),
            reported: HashSet::new(),
            is_reduced,
            offers_mtom: false,
            is_late: false,
        }
    }

    fn all(&self, kind: &str) -> Vec<Element<'a>> {
        self.definitions
            .iter()
            .copied()
            .filter(|definition| definition.name() == kind)
            .collect()
    }

    /// The definition that an attribute names, and whether its namespace is the one named.
    fn look_up(
        &self,
        kind: &'a str,
        holder: Element<'a>,
        attribute: &str,
    ) -> Option<(Element<'a>, bool)> {
        let qname = holder.attribute(attribute)?;
        let namesakes = self.by_name.get(&(kind, qname.rsplit(':').next()?))?;
        let namespace = holder.resolve(qname).map(|(namespace, _)| namespace);
        match (
            namesakes
                .iter()
                .find(|&&own| Some(namespace_of(own)) == namespace),
            &namesakes[..],
        ) {
            (Some(&exact), _) => Some((exact, true)),
            (None, &[only]) => Some((only, false)),
            _ => None,
        }
    }

    /// The definition that an attribute names, or else the only one with its local name.
    fn find(
        &mut self,
        kind: &'a str,
        holder: Element<'a>,
        attribute: &str,
    ) -> Result<Element<'a>, Lack> {
        let qname = holder.attribute(attribute).unwrap_or_default();
        let span = holder.span_of(attribute);
        let Some((found, is_exact)) = self.look_up(kind, holder, attribute) else {
            return Err(Lack::new(
                span,
                format!("the {kind} `{qname}`, which no file has"),
            ));
        };
        if !is_exact {
            let hint = format!(
                "it is taken for the one {kind} of that name, in `{}`",
                namespace_of(found)
            );
            self.assume(
                span,
                format!("`{qname}` lacks the prefix of its namespace"),
                hint,
            );
        }
        Ok(found)
    }

    /// Reports a defect once, if clients are wanted.
    fn tolerate(&mut self, span: Span, message: String, hint: impl Into<String>) {
        if self.resolver.config.has_clients() && self.reported.insert(message.clone()) {
            self.resolver
                .diagnostics
                .tolerate(Diagnostic::new(span, message, hint));
        }
    }

    /// The same for a defect over which release 1 left a binding out.
    fn assume(&mut self, span: Span, message: String, hint: impl Into<String>) {
        self.is_late = true;
        self.tolerate(span, message, hint);
    }

    /// Warns once of something that is no defect, if clients are wanted.
    fn note(&mut self, span: Span, message: String, hint: impl Into<String>) {
        if self.resolver.config.has_clients() && self.reported.insert(message.clone()) {
            self.resolver
                .diagnostics
                .warn(Diagnostic::new(span, message, hint));
        }
    }

    /// Warns of something that gives no client, and is no defect.
    fn pass_over(&mut self, span: Span, message: String) {
        if self.resolver.config.has_clients() {
            let hint = "the types and the other bindings are still generated";
            self.resolver
                .diagnostics
                .warn(Diagnostic::new(span, message, hint));
        }
    }

    fn report_unbound_port_types(&mut self) {
        let bindings = self.all("binding").into_iter();
        let bound: HashSet<Element<'a>> = bindings
            .filter_map(|binding| Some(self.look_up("portType", binding, "type")?.0))
            .collect();
        for port_type in self
            .all("portType")
            .into_iter()
            .filter(|port_type| !bound.contains(port_type))
        {
            let message = format!(
                "the port type `{}` gives no client: no file has a binding for it",
                name(port_type)
            );
            self.pass_over(port_type.span_of("name"), message);
        }
    }
}
