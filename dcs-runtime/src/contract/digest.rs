//! A hash of a value, which ties a note to the value that it was read with.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::{Codec, Simple};
use crate::error::Result;
use crate::write::Writer;
use crate::{XmlElement, XmlNode};

/// Takes in simple values, raw XML and collections of them. A struct counts only by its type, since
/// its own extension data keeps what was said about it.
#[derive(Default)]
pub struct Digest(DefaultHasher);

impl Digest {
    /// The hash of what `add` adds.
    #[inline(never)]
    pub(crate) fn with(add: &mut dyn FnMut(&mut Self)) -> u64 {
        let mut digest = Self::default();
        add(&mut digest);
        digest.0.finish()
    }

    pub(crate) fn of<C: Codec>(value: &C::Value) -> u64 {
        Self::with(&mut |digest| C::digest(value, digest))
    }

    /// Joins the hashes of a collection's items. Their order doesn't count, since a set or a map changes it.
    pub(crate) fn of_items(items: impl Iterator<Item = u64>) -> u64 {
        items.fold(0, u64::wrapping_add)
    }

    pub(crate) fn add(&mut self, part: impl Hash) {
        part.hash(&mut self.0);
    }

    /// Adds a simple value by its spelling.
    pub fn simple<C: Simple>(&mut self, value: &C::Value) {
        self.spelling(C::TYPE.name, Writer::spell::<C>(value));
    }

    #[inline(never)]
    fn spelling(&mut self, type_name: &str, text: Result<String>) {
        self.add((type_name, text.ok()));
    }

    pub(crate) fn element(&mut self, element: &XmlElement) {
        self.add((&element.name, element.children.len()));
        for attribute in &element.attributes {
            self.add((&attribute.name, &attribute.value));
        }
        for node in &element.children {
            match node {
                XmlNode::Element(child) => self.element(child),
                XmlNode::Text(text) | XmlNode::CData(text) => self.add(text),
                _ => {}
            }
        }
    }
}
