//! The rules of a set of schemas, as `dcs-build` writes them and `dcs-runtime` reads them.
//!
//! This crate is a detail of those two, which pin its version. Nothing in it is promised to others.
//!
//! [`Rules`] holds the components, and turns into one text and back. [`content`] follows a content
//! model, for the validator and for `dcs diff` alike.

mod alternative;
mod components;
pub mod content;
mod identity;
mod name;
mod text;
mod wildcard;

pub use alternative::{Alternative, Condition, Operand, Relation, Source};
pub use components::*;
pub use identity::{Identity, IdentityKind, NameTest, Path};
pub use name::Name;
pub use wildcard::{Any, Process, Wildcard};

/// `maxOccurs="unbounded"`.
pub const UNBOUNDED: u32 = u32::MAX;
