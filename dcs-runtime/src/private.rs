//! What generated code calls. None of it is covered by the promise of compatibility.

// A user's type may have the name of a primitive.
pub use core::primitive::{i128, str, usize};

pub use bitflags::bitflags;
#[cfg(feature = "serde")]
pub use serde;

pub use crate::codecs::any::{Any, Known, KnownTypes};
pub use crate::codecs::binary_data::Bytes;
pub use crate::codecs::calendar::{XsDate, XsTime};
pub use crate::codecs::collection::{Items, Run};
pub use crate::codecs::dictionary::{Map, Pairs};
pub use crate::codecs::duration::AnyDuration;
pub use crate::codecs::enumeration::{OfEnum, OfFlags};
pub use crate::codecs::family::{Family, OfFamily, Variants};
pub use crate::codecs::newtype::Wrapped;
pub use crate::codecs::parsed::Parsed;
pub use crate::codecs::std_collections::{KeyValueOf, ListOf, MapOf};
pub use crate::codecs::strings::{Collapsed, Replaced, Uri};
pub use crate::codecs::wrappers::{Boxed, Defaulted, List, Patterned};
pub use crate::codecs::xml::{AnyElement, Nodes};
pub use crate::contract::Collection;
pub use crate::contract::Dictionary;
pub use crate::contract::brief::{Always, brief, show_flags};
pub use crate::contract::codec::{Codec, Simple, constant, display, parse};
pub use crate::contract::derived::{Unfinished, join};
pub use crate::contract::generic_name::{Argument, Name};
pub use crate::contract::record::{
    Blank, NO_EXTENSION_DATA, NOTHING_KEPT, OfRecord, Record, Visitor,
};
pub use crate::contract::shape::{Constant, Member, Rivals, Shape, Wildcard};
pub use crate::contract::twin::{Layout as TwinLayout, OfTwin, Parts, PartsMut, Twin};
pub use crate::contract::type_info::Type;
pub use crate::contract::{CollectionForm, Delegate, Digest, NamedArray};
pub use crate::contract::{Enumeration, Flags};
pub use crate::data::typed::{
    from_data_set, list_from_data_set, list_to_data_set, recast, to_data_set,
};
pub use crate::data::wire::{SetSchema, TypedSet};
pub use crate::export::{Base, Exporter, Usage};
pub use crate::read::{Attribute, Reader};
#[cfg(feature = "server")]
pub use crate::soap::callbacks::calling_back;
#[cfg(feature = "soap")]
pub use crate::soap::callbacks::with_callbacks;
#[cfg(feature = "conversation")]
pub use crate::soap::client::conversation::with_entropy;
#[cfg(feature = "soap")]
pub use crate::soap::message::encoding::{Accessor, EncodedMessage, EncodedType, Encoding, Layout};
#[cfg(feature = "_signatures")]
pub use crate::soap::security::signature::canonical_xml;
#[cfg(feature = "server")]
pub use crate::soap::server::description::{Description, Document, Piece, Port};
#[cfg(feature = "net-tcp-server")]
pub use crate::soap::server::net_tcp::serve_connection;
#[cfg(feature = "server")]
pub use crate::soap::server::routes::{Actions, Routes, no_reply};
#[cfg(feature = "net-tcp")]
pub use crate::soap::transport::net_tcp::replies_in;
#[cfg(feature = "ureq")]
pub use crate::soap::transport::ureq::{get, reply_text};
#[cfg(feature = "_command")]
pub use crate::soap::untyped::{Parts as RawParts, encoded_envelope, literal_envelope};
#[cfg(feature = "soap")]
pub use crate::soap::{
    client::Client,
    handler::not_written,
    message::operation::{InSession, Operation},
};
#[cfg(feature = "_command")]
pub use crate::stream::examine::{Unexamined, examine};
pub use crate::types::condition::{Condition, Operand, Source};
pub use crate::types::spelling::Invalid;
pub use crate::types::typed::Typed;
pub use crate::types::xsd_value::{Equality, Primitive};
#[cfg(feature = "validate")]
pub use crate::validation::{Rules, SimpleTypes, counted};
pub use crate::write::Writer;
pub use crate::xml::namespace::Namespace;
pub use crate::xml::scope::Scope;
pub use crate::{
    __check_version as check_version, __deref as deref, __extension_data as extension_data,
    __if_callbacks as if_callbacks, __own_root as own_root, __record_methods as record_methods,
    __require_serde as require_serde, __require_server as require_server,
    __require_soap as require_soap, __rules as rules, __simple_methods as simple_methods,
    __text_traits as text_traits, __waypoint as waypoint,
};

pub type Result<T = (), E = crate::Error> = std::result::Result<T, E>;

/// What the macros call.
pub mod support {
    pub use crate::contract::record::{read_record, write_record};
    pub use crate::contract::waypoint::crosses_threads;
}

/// The names of generated code's variables, as functions. Importing them hides any constant or
/// tuple struct of the user's with such a name, which would turn the variable into a pattern.
pub mod variables {
    macro_rules! placeholders {
        ($($name:ident)*) => {
            $(pub fn $name() {})*
        };
    }

    placeholders!(attribute digest endpoint exporter f fields index inner item items kept key member members nil number reader request);
    placeholders!(routes scope server text transport value variants writer);
}

/// What a setter makes of a list. One call is less for rustc to check than a chain of three.
#[inline]
pub fn gather<I: IntoIterator, T, C: FromIterator<T>>(
    items: I,
    convert: impl FnMut(I::Item) -> T,
) -> C {
    items.into_iter().map(convert).collect()
}

/// What a setter makes of an item that may be nil.
#[inline]
pub fn into_some<T>(item: impl Into<T>) -> Option<T> {
    Some(item.into())
}

/// An error whose text doesn't say where it is, for whoever shows that apart.
#[cfg(feature = "_command")]
pub fn without_place(error: crate::Error) -> crate::Error {
    error.without_position()
}

/// Bytes as `xs:base64Binary` spells them.
#[cfg(feature = "_command")]
pub fn to_base64(bytes: &[u8]) -> String {
    base64::Engine::encode(&base64::engine::general_purpose::STANDARD, bytes)
}

/// Turns the fast path off, so that tests can hold the general path against it.
pub fn general_path_only(mut options: crate::ReadOptions) -> crate::ReadOptions {
    options.fast_path = false;
    options
}

/// Gives one clear error unless `dcs-build` had this crate's version.
#[doc(hidden)]
#[macro_export]
macro_rules! __check_version {
    ("0.1.0") => {};
    ($version:literal) => {
        ::core::compile_error!(::core::concat!(
            "this code was generated by dcs-build ",
            $version,
            ", but dcs-runtime is 0.1.0: give dcs-build, dcs-macros and dcs-runtime the same version",
        ));
    };
}

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_serde {
    () => {};
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_serde {
    () => {
        ::core::compile_error!("the `serde` setting needs the `serde` feature of dcs-runtime");
    };
}

#[cfg(feature = "soap")]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_soap {
    () => {};
}

#[cfg(not(feature = "soap"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_soap {
    () => {
        ::core::compile_error!(
            "the `clients` setting needs the `ureq`, `reqwest` or `soap` feature of dcs-runtime"
        );
    };
}

#[cfg(feature = "server")]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_server {
    () => {};
}

#[cfg(not(feature = "server"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_server {
    () => {
        ::core::compile_error!("the `servers` setting needs the `server` feature of dcs-runtime");
    };
}

/// Defines a function that gives the rules that `text` holds.
#[cfg(feature = "validate")]
#[doc(hidden)]
#[macro_export]
macro_rules! __rules {
    ($name:ident, $text:literal) => {
        fn $name() -> &'static dyn ::core::any::Any {
            static RULES: $crate::__private::Rules = $crate::__private::Rules::new($text);
            &RULES
        }
    };
}

#[cfg(not(feature = "validate"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __rules {
    ($name:ident, $text:literal) => {
        fn $name() -> &'static dyn ::core::any::Any {
            ::core::compile_error!(
                "the `validation` setting needs the `validate` feature of dcs-runtime"
            )
        }
    };
}

#[cfg(feature = "callbacks")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_callbacks {
    ($($with:tt)*) => { $($with)* };
}

#[cfg(not(feature = "callbacks"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_callbacks {
    ($($with:tt)*) => {
        ()
    };
}
