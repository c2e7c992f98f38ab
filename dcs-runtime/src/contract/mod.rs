//! What generated code tells the runtime about a type: constant tables and one trait.

pub(crate) mod brief;
pub(crate) mod codec;
mod collection;
mod delegate;
pub(crate) mod derived;
mod digest;
mod enumeration;
pub(crate) mod extension;
pub(crate) mod generic_name;
mod handle;
mod md5;
pub(crate) mod properties;
pub(crate) mod record;
pub(crate) mod shape;
pub(crate) mod shared;
#[cfg(feature = "validate")]
mod top;
pub(crate) mod twin;
pub(crate) mod type_info;
pub(crate) mod unread_table;
pub(crate) mod value;
pub(crate) mod waypoint;

pub(crate) use codec::{Codec, Simple};
pub use collection::{Collection, CollectionForm, Dictionary, NamedArray};
pub use delegate::Delegate;
pub use digest::Digest;
pub use enumeration::{Enumeration, Flags};
pub(crate) use shape::{Member, Shape, Term};
pub(crate) use type_info::{Kind, Type};

pub(crate) use crate::types::spelling::Invalid;
pub(crate) use crate::xml::namespace::Namespace;

/// A type that can be the root of a document: a generated type, a primitive, or an `Option` of
/// either, for a root that may be nil.
///
/// ```
/// use dcs_runtime::{Contract, Error};
///
/// fn copy_through_xml<T: Contract>(value: &T) -> Result<T, Error> {
///     dcs_runtime::from_str(&dcs_runtime::to_string(value)?)
/// }
/// assert_eq!(copy_through_xml(&vec![1, 2])?, [1, 2]);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[diagnostic::on_unimplemented(message = "`{Self}` is not a data contract")]
pub trait Contract: Codec<Value = Self> + Sized {}

impl<T: Codec<Value = T>> Contract for T {}
