//! What ties an element of raw XML to the object that its `z:Id` or `z:Ref` stood for.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// The identity of something that has an id. It gets its object when a typed place first holds it.
#[derive(Default)]
pub(crate) struct Anchor(pub(crate) OnceLock<Box<dyn Any + Send + Sync>>);

/// What an unknown element's `z:Id` or `z:Ref` stood for. Ids are numbered anew on writing.
#[derive(Clone)]
pub(crate) struct Link {
    pub(crate) anchor: Arc<Anchor>,
    pub(crate) is_reference: bool,
}

impl fmt::Debug for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_reference { "Ref" } else { "Id" })
    }
}
