//! XML itself, as reading and writing both need it.

pub(crate) mod chars;
pub(crate) mod encoding;
pub(crate) mod node;
#[allow(missing_docs)]
pub(crate) mod scope;
pub(crate) mod xsd;
