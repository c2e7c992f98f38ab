//! XML itself, as reading and writing both need it.

mod chains;
pub(crate) mod chars;
pub(crate) mod encoding;
pub(crate) mod events;
pub(crate) mod node;
pub(crate) mod repeats;
#[allow(missing_docs)]
pub(crate) mod scope;
pub(crate) mod xsd;
