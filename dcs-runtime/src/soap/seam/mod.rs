//! The seam between messages, which need no I/O, and what carries them.

pub(super) mod failure;
mod http;
pub(super) mod line;

use std::io;
use std::sync::Arc;

#[cfg(any(feature = "net-tcp", feature = "server"))]
pub(super) use self::http::SessionStrings;
pub(super) use self::http::{Caller, Needs};
pub use self::http::{HttpReply, HttpRequest};

/// Posts a request and waits for the reply.
///
/// Any status is a reply, not an error. A timeout is [`io::ErrorKind::TimedOut`], and
/// [`io::ErrorKind::ConnectionRefused`] says that nothing was sent. A reference to a transport, an
/// `Arc` and a `Box` of one are transports too.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::{Buy, ShopClient};
/// # let envelope = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><BuyResponse xmlns="urn:shop"><BuyResult>sold</BuyResult></BuyResponse></s:Body></s:Envelope>"#;
/// /// Gives the same answer to every request, as a test might.
/// struct Canned(&'static str);
///
/// impl Transport for Canned {
///     fn send(&self, _: HttpRequest) -> std::io::Result<HttpReply> {
///         Ok(HttpReply::new(200, "text/xml", self.0))
///     }
/// }
///
/// let client = ShopClient::new(Canned(envelope), "https://shop.example/");
/// assert_eq!(client.buy(&Buy::new(2)).send()?.buy_result, "sold");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Transport {
    /// Sends `request`, once.
    fn send(&self, request: HttpRequest) -> io::Result<HttpReply>;
}

/// As [`Transport`], without blocking.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::{Buy, ShopClient};
/// # let envelope = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><BuyResponse xmlns="urn:shop"><BuyResult>sold</BuyResult></BuyResponse></s:Body></s:Envelope>"#;
/// struct Canned(&'static str);
///
/// impl AsyncTransport for Canned {
///     async fn send(&self, _: HttpRequest) -> std::io::Result<HttpReply> {
///         Ok(HttpReply::new(200, "text/xml", self.0))
///     }
/// }
///
/// let client = ShopClient::new(Canned(envelope), "https://shop.example/");
/// let buying = async {
///     let reply = client.buy(&Buy::new(2)).await.unwrap();
///     assert_eq!(reply.buy_result, "sold");
/// };
/// # let mut context = std::task::Context::from_waker(std::task::Waker::noop());
/// # assert!(std::pin::pin!(buying).poll(&mut context).is_ready());
/// ```
pub trait AsyncTransport: Sync {
    /// Sends `request`, once.
    fn send(&self, request: HttpRequest) -> impl Future<Output = io::Result<HttpReply>> + Send;
}

macro_rules! forward_transports {
    ($($pointer:ty $(: $bound:ident)?),*) => {$(
        impl<T: Transport + ?Sized> Transport for $pointer {
            fn send(&self, request: HttpRequest) -> io::Result<HttpReply> {
                T::send(self, request)
            }
        }

        impl<T: AsyncTransport $(+ $bound)? + ?Sized> AsyncTransport for $pointer {
            fn send(&self, request: HttpRequest) -> impl Future<Output = io::Result<HttpReply>> + Send {
                T::send(self, request)
            }
        }
    )*};
}

forward_transports!(&T, Box<T>, Arc<T>: Send);
