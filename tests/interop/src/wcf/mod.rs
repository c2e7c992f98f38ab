//! The contracts of `wcf/`, with services that do what their C# twins did.

pub mod harbor_service;
pub mod listening;
pub mod recordings;
pub mod services;

dcs_runtime::include_generated!("harbor.rs");

pub mod gate {
    dcs_runtime::include_generated!("gate.rs");
}
pub mod radio {
    dcs_runtime::include_generated!("radio.rs");
}
pub mod tally {
    dcs_runtime::include_generated!("tally.rs");
}

use dcs_runtime::soap::Binding;
use dcs_runtime::soap::server::Host;

pub const WS: Binding = Binding::soap12().addressing();
pub const TCP: Binding = Binding::soap12().binary().net_tcp();
pub const WS_CONVERSATION: Binding = WS.username_token().secure_conversation();
pub const TCP_CONVERSATION: Binding = TCP.tls().username_token().secure_conversation();

/// Takes anyone whose password is `sesame`.
pub fn with_logins(host: Host) -> Host {
    host.check_login(|login| std::future::ready(login.has_password("sesame")))
}
