//! What generated code says about a service beside its operations: its ports and its files.

use crate::soap::Binding;

/// A port type, as its WSDL publishes it.
pub struct Description {
    /// Each place where a binding is served.
    pub ports: &'static [Port],
    /// The main WSDL, and then all that it leads to.
    pub documents: &'static [&'static Document],
}

/// A `wsdl:port`, or one that is made up for a binding that has none.
pub struct Port {
    /// What the pieces of documents know it by.
    pub id: usize,
    /// With what the port's own policy adds.
    pub binding: Binding,
    /// Its path below the service's address, if the WSDL gives it an address.
    pub path: Option<&'static str>,
}

/// A WSDL, a schema or a policy, with gaps for the service's address.
pub struct Document {
    /// What asks for it, after the `?`.
    pub query: &'static str,
    /// Its text.
    pub pieces: &'static [Piece],
}

/// A stretch of a [`Document`].
pub enum Piece {
    /// XML, as it is.
    Text(&'static str),
    /// The path of the service's address.
    Path,
    /// The address of the port with this id.
    Address(usize),
    /// What is left out unless one of these ports is served.
    ForPorts(&'static [usize], &'static [Piece]),
}
