//! The error of any operation.

use std::any::Any;
use std::fmt;
use std::ops::Deref;

use super::Error;

type Declared = Box<dyn Any + Send + Sync>;

/// An [`Error`] of any operation, which it derefs to. With it, `?` works across operations whose
/// declared faults differ.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::*;
/// fn buy_and_tell(client: &ShopClient<impl Transport>) -> Result<(), AnyError> {
///     let receipt = client.buy(&Buy::new(2)).send()?;
///     client.tell(&receipt.buy_result).send()?;
///     Ok(())
/// }
/// # struct Down;
/// # impl Transport for Down {
/// #     fn send(&self, _: HttpRequest) -> std::io::Result<HttpReply> { Ok(HttpReply::new(503, "", [])) }
/// # }
///
/// let error = buy_and_tell(&ShopClient::new(Down, "https://shop.example/")).unwrap_err();
/// assert_eq!(error.status(), Some(503));
/// assert!(error.declared::<shop_client::BuyFault>().is_none());
/// ```
pub struct AnyError(Error<Declared>);

impl AnyError {
    /// The detail of a declared fault, if the operation's faults are an `F`.
    pub fn declared<F: 'static>(&self) -> Option<&F> {
        self.0.declared()?.downcast_ref()
    }
}

impl<F: Send + Sync + 'static> From<Error<F>> for AnyError {
    fn from(error: Error<F>) -> Self {
        Self(error.map_declared(|declared| declared as Declared))
    }
}

impl Deref for AnyError {
    type Target = Error<Declared>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl fmt::Display for AnyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for AnyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}

impl std::error::Error for AnyError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source()
    }
}
