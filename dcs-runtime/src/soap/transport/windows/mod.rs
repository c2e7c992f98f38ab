//! Windows logins with a user name and a password, which is NTLMv2.

mod channel_binding;
mod http;
pub(super) mod ntlm;
#[cfg(feature = "net-tcp")]
pub(super) mod seal;
mod tokens;

pub(super) use http::WindowsHttp;
