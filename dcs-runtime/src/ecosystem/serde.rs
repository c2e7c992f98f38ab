//! serde for the types whose form is not derived.

use std::cell::RefCell;
use std::collections::HashSet;

use serde::de::Error as _;
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::contract::extension::notes::Place;
use crate::{
    BigDecimal, BigInteger, Contract, DataSet, DataTable, Date, DateTime, DateTimeOffset, Duration,
    ExtensionData, Object, QName, RawValue, Shared, Time, Value, XmlAttribute, XmlElement,
};

macro_rules! as_string {
    ($($type:ty),* => $to:expr, $from:expr) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let to: fn(&Self) -> Result<String, crate::Error> = $to;
                serializer.serialize_str(&to(self).map_err(S::Error::custom)?)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $from(&String::deserialize(deserializer)?).map_err(D::Error::custom)
            }
        }
    )*};
}

as_string!(BigDecimal, BigInteger, Date, Time, DateTime, DateTimeOffset, Duration, QName => |value| Ok(value.to_string()), str::parse::<Self>);
as_string!(DataSet, DataTable => crate::to_string, crate::from_str::<Self>);

/// A contract inside a `Value` is serialized as its raw XML, which `Value::to_contract` reads back.
impl Serialize for Object {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match Value::Object(self.clone())
            .to_contract::<Value>()
            .map_err(S::Error::custom)?
        {
            Value::Raw(raw) => raw.serialize(serializer),
            _ => Err(S::Error::custom(
                "this kind of value can't be serialized inside a `Value`",
            )),
        }
    }
}

impl<'de> Deserialize<'de> for Object {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        RawValue::deserialize(deserializer).map(|raw| Self(Box::new(Value::Raw(raw))))
    }
}

/// What is unknown; the notes on absent members and on spellings are left out.
#[derive(Serialize, Deserialize)]
struct Unknown {
    /// Each after the member and the occurrence that it comes before.
    elements: Vec<(Option<(usize, usize)>, XmlElement)>,
    attributes: Vec<XmlAttribute>,
    type_name: Option<QName>,
}

impl Serialize for ExtensionData {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let numbers = |place: Place| {
            (place != Place::END).then_some((place.member as usize, place.occurrence as usize))
        };
        let unknown = (!self.is_empty()).then(|| Unknown {
            elements: self
                .placed_elements()
                .map(|(place, element)| (numbers(place), element.into_owned()))
                .collect(),
            attributes: self.attributes().to_vec(),
            type_name: self.type_name().cloned(),
        });
        unknown.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ExtensionData {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut data = Self::new();
        if let Some(Unknown {
            elements,
            attributes,
            type_name,
        }) = Option::deserialize(deserializer)?
        {
            for (numbers, element) in elements {
                let place = numbers.map_or(Place::END, |(member, occurrence)| {
                    Place::new(member, occurrence)
                });
                data.edit().push(place, element);
            }
            let rare = data.edit_rare();
            rare.attributes = attributes;
            rare.type_name = type_name;
        }
        Ok(data)
    }
}

/// The shared objects that one outermost `Shared` has led to.
#[derive(Default)]
struct Copies {
    open: Vec<usize>,
    distinct: HashSet<usize>,
    count: usize,
}

impl Copies {
    fn enter(&mut self, address: usize) -> Result<(), &'static str> {
        const DEEPEST: usize = 256;
        const EACH: usize = 64;
        const ALWAYS: usize = 1 << 18;
        if self.open.len() >= DEEPEST || self.open.contains(&address) {
            return Err("shared objects form a cycle, or a chain of more than 256");
        }
        self.distinct.insert(address);
        self.count += 1;
        if self.count > ALWAYS.max(EACH * self.distinct.len()) {
            return Err(
                "shared objects are copied past the limit of 262,144 copies in all, and 64 for each",
            );
        }
        self.open.push(address);
        Ok(())
    }

    fn leave(&mut self) {
        self.open.pop();
        if self.open.is_empty() {
            *self = Self::default();
        }
    }
}

/// serde has no identity, so each handle gives a copy. A cycle is an error, and so is a graph whose copies multiply.
impl<T: Serialize> Serialize for Shared<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        thread_local!(static COPIES: RefCell<Copies> = RefCell::default());
        COPIES
            .with_borrow_mut(|copies| copies.enter(self.address()))
            .map_err(S::Error::custom)?;
        let _leave = crate::contract::shared::Finally(|| COPIES.with_borrow_mut(Copies::leave));
        self.read().serialize(serializer)
    }
}

impl<'de, T: Contract + Deserialize<'de>> Deserialize<'de> for Shared<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Self::new)
    }
}
