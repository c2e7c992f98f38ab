//! Integers and decimals of any size. They hold and compare digits; for arithmetic, parse their text.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use super::digits::Digits;
use super::spelling::{Invalid, Parsed, Spelled};
use crate::xml::buffer::Buffer;
use crate::xml::chars::trim;
use crate::{Decimal, Error};

/// An `xs:integer` of any size, which the setting `big_numbers` gives.
///
/// ```
/// let serial: dcs_runtime::BigInteger = "+0340282366920938463463374607431768211456".parse()?;
/// assert_eq!(serial.to_string(), "340282366920938463463374607431768211456");
/// assert!(serial > u128::MAX.into() && u128::try_from(&serial).is_err());
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct BigInteger(Box<str>);

/// An `xs:decimal` of any size, which the setting `big_numbers` gives. Zeros at its end are kept,
/// and make no difference in comparing.
///
/// ```
/// use dcs_runtime::{BigDecimal, Decimal};
///
/// let price: BigDecimal = "2.50".parse()?;
/// assert_eq!((price.to_string(), &price), ("2.50".into(), &"2.5".parse()?));
/// assert_eq!(Decimal::try_from(&price)?, Decimal::new(25, 1));
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct BigDecimal(Box<str>);

/// The number's text with no plus, no zeros in front, and no point at an end.
fn tidy(text: &str) -> Parsed<Box<str>> {
    let text = trim(text);
    let mut tidy = String::with_capacity(text.len());
    Digits::parse(text)
        .ok_or(Invalid::SPELLING)?
        .push_whole(&mut tidy);
    if let Some((_, fraction)) = text
        .split_once('.')
        .filter(|(_, fraction)| !fraction.is_empty())
    {
        tidy.extend([".", fraction]);
    }
    Ok(tidy.into())
}

impl Spelled for BigInteger {
    fn from_spelling(text: &str) -> Parsed<Self> {
        if text.contains('.') {
            Err(Invalid::SPELLING)
        } else {
            tidy(text).map(Self)
        }
    }

    fn respell(text: &str) -> Option<String> {
        i64::respell(text)
    }

    fn spell(&self, out: &mut Buffer) {
        out.push(self.0.as_bytes());
    }

    fn expected_spelling() -> String {
        "a whole number".into()
    }
}

impl Spelled for BigDecimal {
    fn from_spelling(text: &str) -> Parsed<Self> {
        tidy(text).map(Self)
    }

    fn respell(text: &str) -> Option<String> {
        super::spelling::exact_number(text)
    }

    fn spell(&self, out: &mut Buffer) {
        out.push(self.0.as_bytes());
    }

    fn expected_spelling() -> String {
        "a decimal number".into()
    }
}

fn without_last_zeros(text: &str) -> &str {
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.')
    } else {
        text
    }
}

fn too_large_for(small: &str, text: &str) -> Error {
    Invalid::RANGE.into_error(format!("what `{small}` holds"), text)
}

/// What both types have, and their conversions to and from those that fit into them.
macro_rules! big_number {
    ($type:ty: $($small:ty),*) => {
        impl Default for $type {
            fn default() -> Self {
                Self("0".into())
            }
        }

        impl Ord for $type {
            fn cmp(&self, other: &Self) -> Ordering {
                Digits::parse(&self.0).cmp(&Digits::parse(&other.0))
            }
        }

        impl PartialOrd for $type {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.cmp(other).is_eq()
            }
        }

        impl Eq for $type {}

        impl Hash for $type {
            fn hash<H: Hasher>(&self, state: &mut H) {
                Digits::parse(&self.0).hash(state);
            }
        }

        $(
            impl From<$small> for $type {
                fn from(value: $small) -> Self {
                    Self(tidy(&value.to_string()).unwrap_or_default())
                }
            }

            /// Fails where a digit would be lost.
            impl TryFrom<&$type> for $small {
                type Error = Error;

                fn try_from(value: &$type) -> Result<Self, Error> {
                    let small = without_last_zeros(&value.0).parse::<Self>().ok();
                    let exact = small.filter(|&small| <$type>::from(small) == *value);
                    exact.ok_or_else(|| too_large_for(stringify!($small), &value.0))
                }
            }
        )*
    };
}

big_number!(BigInteger: i32, i64, i128, u32, u64, u128);
big_number!(BigDecimal: i32, i64, i128, u32, u64, u128, Decimal);
