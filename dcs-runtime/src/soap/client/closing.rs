//! Ending a client's session.

use std::fmt;
use std::pin::Pin;

#[cfg(feature = "_sessions")]
use super::delivery::Delivery;
use super::{Client, Error};
use crate::soap::{AsyncTransport, Transport};

/// The end of a client's session, which comes about by [`Closing::send`] or by `.await`.
///
/// It cancels a secure conversation, and ends a connection that the client has to itself. A later call starts
/// another session. With no session, it does nothing.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::ShopClient;
/// fn finish(client: ShopClient<impl Transport>) -> Result<(), Error> {
///     client.close().send()
/// }
/// ```
#[must_use = "closing does nothing until it is sent or awaited"]
pub struct Closing<'a, T>(#[cfg_attr(not(feature = "_sessions"), allow(dead_code))] &'a Client<T>);

impl<T> Client<T> {
    /// Prepares to end the session of this client and its clones.
    pub fn close(&self) -> Closing<'_, T> {
        Closing(self)
    }
}

impl<T: Transport> Closing<'_, T> {
    /// Ends the session, and waits for the service to agree. It has ended for the client even if this fails.
    pub fn send(self) -> Result<(), Error> {
        #[cfg(feature = "_sessions")]
        return futures_lite::future::block_on(async {
            let client: &Client<T> = self.0;
            let send = |request| std::future::ready(client.transport.send(request));
            Delivery::new(&client.shared, &client.endpoint, send)
                .close()
                .await
        });
        #[cfg(not(feature = "_sessions"))]
        Ok(())
    }
}

impl<'a, T: AsyncTransport> IntoFuture for Closing<'a, T> {
    type Output = Result<(), Error>;
    type IntoFuture = Pin<Box<dyn Future<Output = Self::Output> + Send + 'a>>;

    fn into_future(self) -> Self::IntoFuture {
        #[cfg(feature = "_sessions")]
        return Box::pin(async move {
            let client: &Client<T> = self.0;
            let send = |request| client.transport.send(request);
            Delivery::new(&client.shared, &client.endpoint, send)
                .close()
                .await
        });
        #[cfg(not(feature = "_sessions"))]
        Box::pin(std::future::ready(Ok(())))
    }
}

impl<T> fmt::Debug for Closing<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Closing").finish_non_exhaustive()
    }
}
