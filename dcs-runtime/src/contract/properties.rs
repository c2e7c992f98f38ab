//! The content of an `ISerializable` type.

use std::ops::{Deref, DerefMut};

use crate::{IndexMap, QName, Value};

/// What an `ISerializable` type such as `System.Exception` holds: named values in order, where
/// `None` is null. It dereferences to the map, whose keys are .NET's names, not XML's.
///
/// ```
/// use dcs_runtime::{Properties, Value};
///
/// let mut properties = Properties::from_iter([("Message", Some("Out of stock".into()))]);
/// properties.insert("InnerException".into(), None);
/// assert_eq!(properties["Message"], Some(Value::from("Out of stock")));
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Properties {
    pub(crate) values: IndexMap<String, Option<Value>>,
    /// The type that .NET builds the object with, from `z:FactoryType`.
    pub factory_type: Option<QName>,
}

impl Deref for Properties {
    type Target = IndexMap<String, Option<Value>>;

    fn deref(&self) -> &Self::Target {
        &self.values
    }
}

impl DerefMut for Properties {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.values
    }
}

impl<K: Into<String>> FromIterator<(K, Option<Value>)> for Properties {
    fn from_iter<I: IntoIterator<Item = (K, Option<Value>)>>(pairs: I) -> Self {
        Self {
            values: pairs
                .into_iter()
                .map(|(name, value)| (name.into(), value))
                .collect(),
            factory_type: None,
        }
    }
}
