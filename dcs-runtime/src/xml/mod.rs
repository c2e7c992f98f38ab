//! The ground floor: XML itself, with no knowledge of contracts or of which way the bytes go.

pub(crate) mod buffer;
mod chains;
pub(crate) mod chars;
pub(crate) mod charset;
pub(crate) mod dictionary;
pub(crate) mod encoding;
pub(crate) mod escape;
pub(crate) mod escaped_names;
pub(crate) mod events;
pub(crate) mod link;
mod local_name;
mod mojibake;
pub(crate) mod namespace;
pub(crate) mod node;
pub(crate) mod qname;
pub(crate) mod records;
pub(crate) mod repeats;
mod repertoire;
pub(crate) mod scope;
pub(crate) mod tag_name;
pub(crate) mod transcode;
pub(crate) mod unescape;
pub(crate) mod xsd;
