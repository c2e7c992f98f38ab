//! The trait that serves a port type: its name, and the path of each port.

use super::{Model, Port};
use crate::schema::service::Interface;

/// The server of a port type. Its operations are those of its client.
#[derive(Default)]
pub(crate) struct Server {
    /// The trait's name, in the client's module.
    pub(crate) ident: String,
    /// Each port, with its path below the service's address if the WSDL gives it an address.
    pub(crate) ports: Vec<(Port, Option<String>)>,
    /// Indexes of the model's documents, the main WSDL first.
    pub(crate) documents: Vec<usize>,
}

impl Server {
    pub(super) fn new(interface: &Interface) -> Self {
        let mut ports = interface.ports.clone();
        ports.sort_by_key(|port| port.id);
        let with_path = |port: &Port| {
            // Each transport has its own address for the service.
            let addresses: Vec<&str> = ports
                .iter()
                .filter(|other| other.binding.policy.is_net_tcp == port.binding.policy.is_net_tcp)
                .filter_map(|other| other.address.as_deref())
                .collect();
            let path = port
                .address
                .as_deref()
                .map(|address| relative_path(address, &addresses));
            (port.clone(), path)
        };
        Self {
            ident: String::new(),
            ports: ports.iter().map(with_path).collect(),
            documents: interface.documents.clone(),
        }
    }
}

/// Names each trait after its client. They come last, so that they change no other name.
pub(super) fn assign_names(model: &mut Model) {
    for client in &mut model.clients {
        let own = &model.defs[client.def.0];
        let (stem, number) = own.ident.rsplit_once("Client").unwrap_or((&own.ident, ""));
        let ending: &str = if client.calls_back.is_some() {
            "s"
        } else {
            "Server"
        };
        let mut ident = format!("{stem}{ending}{number}");
        while model
            .defs
            .iter()
            .any(|def| def.module == own.module && def.ident == ident)
        {
            ident.push('_');
        }
        if let Some(server) = &mut client.server {
            server.ident = ident;
        }
    }
}

fn segments(address: &str) -> Vec<&str> {
    let rest = address.split_once("://").map_or(address, |(_, rest)| rest);
    let path = rest.split(['?', '#']).next().unwrap_or_default();
    path.split('/')
        .skip(1)
        .filter(|segment| !segment.is_empty())
        .collect()
}

/// What follows the service's own address in that of a port. The service is a `.svc` file, or
/// else what the addresses of `all` its ports start with.
fn relative_path(address: &str, all: &[&str]) -> String {
    let own = segments(address);
    let shared_with = |other: &&str| {
        let pairs = own.iter().zip(segments(other));
        pairs
            .take_while(|(own, other)| own.eq_ignore_ascii_case(other))
            .count()
    };
    let file = own
        .iter()
        .position(|segment| segment.to_ascii_lowercase().ends_with(".svc"));
    let base = file
        .map(|file| file + 1)
        .or(all.iter().map(shared_with).min());
    own[base.unwrap_or(own.len())..].join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_starts_after_the_file_or_after_what_all_ports_share() {
        let paths = |all: &[&str]| -> Vec<String> {
            all.iter().map(|own| relative_path(own, all)).collect()
        };
        assert_eq!(paths(&["http://a/x/Shop.SVC/v1/basic?k=/"]), ["v1/basic"]);
        assert_eq!(
            paths(&[
                "http://a/Shop/basic",
                "https://b:8/shop/ws/",
                "http://a/Shop"
            ]),
            ["basic", "ws", ""]
        );
        assert_eq!(
            paths(&["http://a/Shop.asmx", "http://a/Shop.asmx"]),
            ["", ""]
        );
        assert_eq!(paths(&["REPLACE_WITH_ACTUAL_URL"]), [""]);
    }
}
