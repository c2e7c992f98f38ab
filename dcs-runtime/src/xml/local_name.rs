//! The local part of a name, which takes no allocation if it is short. Raw XML has one for each element and attribute.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use arrayvec::ArrayString;

/// A text that is compared and hashed as a `str`.
#[derive(Clone)]
pub(super) enum LocalName {
    /// As many bytes as leave the whole four words wide.
    Short(ArrayString<24>),
    Long(Box<str>),
}

impl From<&str> for LocalName {
    #[inline]
    fn from(name: &str) -> Self {
        ArrayString::from(name).map_or_else(|_| Self::Long(name.into()), Self::Short)
    }
}

impl Default for LocalName {
    fn default() -> Self {
        Self::Short(ArrayString::new())
    }
}

impl Deref for LocalName {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Short(name) => name,
            Self::Long(name) => name,
        }
    }
}

impl PartialEq for LocalName {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for LocalName {}

impl PartialOrd for LocalName {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for LocalName {
    fn cmp(&self, other: &Self) -> Ordering {
        (**self).cmp(other)
    }
}

impl Hash for LocalName {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (**self).hash(hasher);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_and_long_names_are_in_the_order_of_their_texts() {
        let texts = [
            "",
            "a",
            &"a".repeat(24),
            &"a".repeat(25),
            "b",
            &"é".repeat(13),
        ];
        let names = texts.map(LocalName::from);
        assert!(names.is_sorted_by(|a, b| a < b));
        assert!(names.iter().map(|name| &**name).eq(texts));
    }
}
