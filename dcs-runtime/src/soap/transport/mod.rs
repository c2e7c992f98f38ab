//! The built-in transports: HTTP through ureq or reqwest, net.tcp, and Windows logins.

#[cfg(any(feature = "net-tcp", feature = "ureq"))]
mod connection;
#[cfg(feature = "ureq")]
mod forward_proxy;
#[cfg(feature = "ureq")]
mod http1;
#[cfg(feature = "net-tcp")]
pub(crate) mod net_tcp;
#[cfg(feature = "ureq")]
mod own_http;
#[cfg(any(feature = "net-tcp", feature = "ureq"))]
mod peer_trust;
#[cfg(any(feature = "net-tcp", feature = "windows"))]
mod pool;
#[cfg(any(feature = "reqwest", feature = "ureq"))]
mod proxy;
#[cfg(feature = "reqwest")]
mod reqwest;
#[cfg(any(feature = "net-tcp", feature = "ureq"))]
mod socket;
#[cfg(any(feature = "net-tcp", feature = "reqwest", feature = "ureq"))]
mod tls;
#[cfg(feature = "ureq")]
pub(crate) mod ureq;
#[cfg(feature = "windows")]
mod windows;

#[cfg(feature = "net-tcp")]
pub use self::net_tcp::NetTcp;
#[cfg(feature = "reqwest")]
pub use self::reqwest::Reqwest;
#[cfg(any(feature = "net-tcp", feature = "reqwest", feature = "ureq"))]
pub use self::tls::Tls;
#[cfg(feature = "ureq")]
pub use self::ureq::Ureq;
