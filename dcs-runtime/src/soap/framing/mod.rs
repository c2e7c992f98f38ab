//! [MC-NMF], the framing of net.tcp, for a client and for a service.
//!
//! [MC-NMF]: https://learn.microsoft.com/openspecs/windows_protocols/mc-nmf/

pub(super) mod encoding;
mod faults;
pub(super) mod records;
pub(super) mod relation;
