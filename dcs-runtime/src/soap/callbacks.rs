//! Callbacks, in which the ends change roles: a service is the client, and a client serves.

use super::client::Client;
#[cfg(feature = "server")]
use super::server::{Request, Session};

/// Has the handlers of `host` take the callbacks of `client`.
#[cfg(feature = "callbacks")]
pub fn with_callbacks<T>(client: Client<T>, host: super::server::Host) -> Client<T> {
    let (binding, reading, writing) = client.settings_for_callbacks();
    let service = host
        .read_options(reading)
        .write_options(writing)
        .for_callbacks(binding);
    let runtime: Option<tokio::runtime::Handle> = tokio::runtime::Handle::try_current().ok();
    client.taking_callbacks(move |callback, secure| {
        service.take_callback(callback, secure, runtime.as_ref())
    })
}

/// Generated code needs only the feature `soap`, so this stops the build only of a program that uses it.
#[cfg(not(feature = "callbacks"))]
pub fn with_callbacks<T>(client: Client<T>, (): ()) -> Client<T> {
    const {
        assert!(
            size_of::<T>() == usize::MAX,
            "`with_callbacks` needs the feature `callbacks` of dcs-runtime"
        );
    }
    client
}

/// A client whose calls are callbacks to whoever has sent `request`.
#[cfg(feature = "server")]
pub fn calling_back<B, H>(request: &Request<B, H>) -> std::io::Result<Client<Session>> {
    let session: Session = Session::of(request)?;
    let (binding, reading, writing) = session.settings_for_callbacks()?;
    // The address only has to fit the binding. The answer comes on a connection that has logged in.
    let endpoint = super::Endpoint::new("net.tcp://localhost/")
        .addressed_to(binding.anonymous())
        .understands(super::security::HEADER)
        .read_options(reading)
        .write_options(writing);
    Ok(Client::new(session, endpoint, binding))
}
