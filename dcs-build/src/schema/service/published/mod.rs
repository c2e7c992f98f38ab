//! The files that a server hands out: those that it was built from, with gaps for its own address.

mod cutter;
mod links;

use std::collections::HashMap;

use cutter::Cutter;

use super::{Interface, Port, PortSite, SOAP_11, SOAP_12, name, namespace_of, soap};
use crate::load::{Element, Loaded, escape};
use crate::vocabulary::{WSDL, XS};

/// What the built-in copy of .NET's own schema lacks, since the compiler knows it by name.
const SER_TYPES: &str = "
  <xs:simpleType name='char'><xs:restriction base='xs:int'/></xs:simpleType>
  <xs:simpleType name='duration'><xs:restriction base='xs:duration'/></xs:simpleType>
  <xs:simpleType name='guid'><xs:restriction base='xs:string'/></xs:simpleType>
  <xs:simpleType name='dateOnly'><xs:restriction base='xs:date'/></xs:simpleType>
  <xs:simpleType name='timeOnly'><xs:restriction base='xs:time'/></xs:simpleType>";

/// A file, as a server hands it out.
#[derive(Clone)]
pub(crate) struct Document {
    /// What asks for it, after the `?` of the service's address.
    pub(crate) query: String,
    pub(crate) pieces: Vec<Piece>,
}

/// A stretch of a [`Document`].
#[derive(Clone)]
pub(crate) enum Piece {
    Text(String),
    /// The path of the service's address.
    Path,
    /// The address of the port with this id.
    Address(usize),
    /// What is left out unless one of these ports is served.
    ForPorts(Vec<usize>, Vec<Piece>),
}

/// The files to hand out, each numbered when it is first met.
struct Files<'a, 'r> {
    loaded: &'r Loaded<'a>,
    roots: Vec<Element<'a>>,
    /// The id of each `wsdl:port`.
    ports: HashMap<Element<'a>, usize>,
    /// The ports that are made up, with their ids, by the element that they follow.
    additions: HashMap<Element<'a>, Vec<(usize, Element<'a>)>>,
}

/// The files of all interfaces. Each interface is told which are its own: its main WSDL, and what
/// that leads to. Other files may be another service's.
pub(super) fn documents<'a>(
    loaded: &Loaded<'a>,
    sites: &[PortSite<'a>],
    interfaces: &mut [Interface],
) -> Vec<Document> {
    let ports = sites
        .iter()
        .enumerate()
        .filter_map(|(id, site)| Some((site.port?, id)));
    let mut files = Files {
        loaded,
        roots: Vec::new(),
        ports: ports.collect(),
        additions: HashMap::new(),
    };
    for interface in interfaces {
        // The main WSDL is the one with a port of HTTP, if there is such a one.
        let mut ports: Vec<&Port> = interface.ports.iter().collect();
        ports.sort_by_key(|port| port.binding.policy.is_net_tcp);
        let own = || ports.iter().map(|port| (port.id, sites[port.id]));
        let first_port = own().find_map(|(_, site)| site.port);
        let last_definition = || own().next()?.1.binding.top().children().last();
        let Some(anchor) = first_port.or_else(last_definition) else {
            continue;
        };
        let made_up = own()
            .filter(|(_, site)| site.port.is_none())
            .map(|(id, site)| (id, site.binding));
        files.additions.entry(anchor).or_default().extend(made_up);
        interface.documents = files.reach(anchor.top());
    }
    files
        .roots
        .iter()
        .map(|&root| files.document(root))
        .collect()
}

impl<'a> Files<'a, '_> {
    /// The numbers of `main` and of all that it leads to.
    fn reach(&mut self, main: Element<'a>) -> Vec<usize> {
        let mut reached = vec![main];
        let mut done = 0;
        while let Some(&root) = reached.get(done) {
            done += 1;
            for target in root
                .descendants()
                .filter_map(|link| links::target(self.loaded, link))
            {
                if !reached.contains(&target) {
                    reached.push(target);
                }
            }
        }
        let mut number = |root: Element<'a>| {
            self.roots
                .iter()
                .position(|&own| own == root)
                .unwrap_or_else(|| {
                    self.roots.push(root);
                    self.roots.len() - 1
                })
        };
        reached.into_iter().map(&mut number).collect()
    }

    /// Numbered by kind, as WCF numbers them.
    fn query(&self, root: Element<'a>) -> String {
        let is_schema = |root: Element<'a>| root.is(XS, "schema");
        let earlier = self.roots.iter().take_while(|&&own| own != root);
        let number = earlier
            .filter(|&&own| is_schema(own) == is_schema(root))
            .count();
        let kind = if is_schema(root) { "xsd" } else { "wsdl" };
        format!("{kind}={kind}{number}")
    }

    fn document(&self, root: Element<'a>) -> Document {
        let mut cutter = Cutter::new(self.loaded.sources[root.file()].text);
        cutter.copy_to(root.range().start);
        self.cut(root, None, &mut cutter);
        if let Some(last) = root
            .children()
            .last()
            .filter(|_| links::is_built_in(self.loaded, root))
        {
            let end = last.range().end;
            cutter.replace(end..end, [Piece::Text(SER_TYPES.into())]);
        }
        Document {
            query: self.query(root),
            pieces: cutter.finish(),
        }
    }

    /// Makes the gaps in `element`, which may be inside the port with the id `port`.
    fn cut(&self, element: Element<'a>, port: Option<usize>, cutter: &mut Cutter<'a>) {
        let own_port = self.ports.get(&element).copied();
        let cut_children = |cutter: &mut Cutter<'a>| {
            for child in element.children() {
                self.cut(child, own_port.or(port), cutter);
            }
        };
        if element.is(WSDL, "service") {
            cutter.for_ports(element.range(), self.ports_in(element), cut_children);
        } else if element.is(WSDL, "port") {
            cutter.for_ports(element.range(), Vec::from_iter(own_port), cut_children);
        } else {
            self.cut_link(element, cutter);
            if let Some(id) = port {
                cut_address(element, id, cutter);
            }
            cut_children(cutter);
        }
        if let Some(added) = self
            .additions
            .get(&element)
            .filter(|added| !added.is_empty())
        {
            let end = element.range().end;
            cutter.replace(end..end, made_up_ports(added, element));
        }
    }

    fn ports_in(&self, service: Element<'a>) -> Vec<usize> {
        let declared = service
            .children()
            .filter_map(|port| self.ports.get(&port).copied());
        let added = service
            .children()
            .filter_map(|port| self.additions.get(&port));
        declared.chain(added.flatten().map(|(id, _)| *id)).collect()
    }

    fn cut_link(&self, link: Element<'a>, cutter: &mut Cutter<'a>) {
        let attribute = links::attribute(link);
        let name_end = link.span().range().end;
        let given = link.attribute(attribute);
        let range = given.map_or(name_end..name_end, |_| link.span_of(attribute).range());
        if let Some(target) = links::target(self.loaded, link) {
            let space = if given.is_some() { "" } else { " " };
            let fragment = given
                .filter(|_| !link.is_link())
                .and_then(|uri| Some(&uri[uri.find('#')?..]));
            let end = format!(
                "?{}{}'",
                self.query(target),
                escape(fragment.unwrap_or_default())
            );
            cutter.replace(
                range,
                [
                    Piece::Text(format!("{space}{attribute}='")),
                    Piece::Path,
                    Piece::Text(end),
                ],
            );
        } else if links::is_met_inline(self.loaded, link) {
            cutter.replace(range, []);
        }
    }
}

/// Makes a gap of a port's `soap:address`, or of the address in its endpoint reference.
fn cut_address(element: Element<'_>, port: usize, cutter: &mut Cutter<'_>) {
    if element.name() == "address" && element.attribute("location").is_some() {
        let pieces = [
            Piece::Text("location='".into()),
            Piece::Address(port),
            Piece::Text("'".into()),
        ];
        cutter.replace(element.span_of("location").range(), pieces);
    }
    let is_in_reference = element
        .parent()
        .is_some_and(|parent| parent.name() == "EndpointReference");
    if let Some(text) = element
        .text_range()
        .filter(|_| is_in_reference && element.name() == "Address")
    {
        cutter.replace(text, [Piece::Address(port)]);
    }
}

/// A port for each binding that has none. Unless they follow a port, they get a service too.
fn made_up_ports(bindings: &[(usize, Element<'_>)], before: Element<'_>) -> Vec<Piece> {
    let is_taken = |wanted: &str, kind: &str| {
        before
            .top()
            .descendants()
            .any(|own| own.is(WSDL, kind) && name(own) == wanted)
    };
    let free_name = |mut wanted: String, kind: &str| {
        while is_taken(&wanted, kind) {
            wanted.push('1');
        }
        escape(&wanted)
    };
    let port = |&(id, binding): &(usize, Element<'_>)| {
        let own = free_name(name(binding).into(), "port");
        let is_soap12 = soap(binding, "binding").any(|protocol| protocol.namespace() == SOAP_12);
        let protocol = if is_soap12 { SOAP_12 } else { SOAP_11 };
        let (declaration, prefix) = match namespace_of(binding) {
            "" => ("xmlns=''".into(), ""),
            namespace => (format!("xmlns:b='{}'", escape(namespace)), "b:"),
        };
        let start = format!(
            "<w:port xmlns:w='{WSDL}' {declaration} name='{own}' binding='{prefix}{}'><s:address xmlns:s='{protocol}' location='",
            escape(name(binding)),
        );
        Piece::ForPorts(
            vec![id],
            vec![
                Piece::Text(start),
                Piece::Address(id),
                Piece::Text("'/></w:port>".into()),
            ],
        )
    };
    let mut pieces: Vec<Piece> = bindings.iter().map(port).collect();
    if before.is(WSDL, "port") {
        return pieces;
    }
    let service = free_name("Service".into(), "service");
    pieces.insert(
        0,
        Piece::Text(format!("<w:service xmlns:w='{WSDL}' name='{service}'>")),
    );
    pieces.push(Piece::Text("</w:service>".into()));
    vec![Piece::ForPorts(
        bindings.iter().map(|(id, _)| *id).collect(),
        pieces,
    )]
}
