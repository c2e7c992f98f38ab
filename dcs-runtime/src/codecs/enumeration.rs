//! Enumerations and flags.

use crate::Error;
use crate::contract::{Codec, Enumeration, Flags, Invalid, Kind, Simple};
use crate::error::{Result, one_of};
use crate::read::same_letters;
use crate::write::Writer;
use crate::xml::chars::{trim, words};
use crate::xml::scope::Scope;

/// The value numbered 0, as in .NET, or else the first. The compiler sees to it that there is one.
#[inline]
pub fn blank_enum<E: Enumeration>() -> E {
    E::VALUES[E::NUMBERS
        .iter()
        .position(|&number| number == 0)
        .unwrap_or_default()]
    .1
    .clone()
}

/// Whether `VALUES` holds qualified names, as `{namespace}name`.
#[inline]
fn lists_names<E: Enumeration>() -> bool {
    E::Base::TYPE.kind == Kind::QName
}

/// [`Simple::parse`] for an enumeration.
#[inline]
pub fn parse_enum<E: Enumeration>(
    text: &str,
    scope: &Scope<'_>,
) -> std::result::Result<E, Invalid> {
    let found = if lists_names::<E>() {
        None
    } else {
        E::VALUES.iter().find(|(spelling, _)| *spelling == text)
    };
    match (found.or_else(|| respelled::<E>(text, scope)), E::OPEN) {
        (Some((_, value)), _) => Ok(value.clone()),
        (None, Some(unknown)) => Ok(unknown(text.into())),
        (None, None) => Err(Invalid::SPELLING),
    }
}

#[inline(never)]
fn respelled<E: Enumeration>(text: &str, scope: &Scope<'_>) -> Option<&'static (&'static str, E)> {
    let value = E::Base::parse(trim(text), scope).ok()?;
    E::VALUES.iter().find(|(spelling, _)| {
        E::Base::parse(spelling, &Scope::detached()).is_ok_and(|listed| listed == value)
    })
}

/// [`Simple::respell`] for an enumeration: the one value that differs only in letter case.
pub fn respell_enum<T>(text: &str, values: &[(&str, T)]) -> Option<String> {
    only_namesake(
        trim(text),
        &mut values.iter().map(|(spelling, _)| *spelling),
    )
    .map(String::from)
}

/// [`Simple::respell`] for flags: those that are known, if any is.
pub fn respell_flags<T>(text: &str, values: &[(&str, T)]) -> Option<String> {
    let spellings = || values.iter().map(|(spelling, _)| *spelling);
    // .NET's `ToString` puts commas between them.
    let known = words(text)
        .flat_map(|word| word.split(','))
        .filter_map(|word| {
            spellings()
                .find(|spelling| *spelling == word)
                .or_else(|| only_namesake(word, &mut spellings()))
        });
    Some(known.collect::<Vec<&str>>().join(" ")).filter(|known| !known.is_empty())
}

fn only_namesake<'s>(text: &str, spellings: &mut dyn Iterator<Item = &'s str>) -> Option<&'s str> {
    let mut namesakes = spellings.filter(|spelling| same_letters(spelling, text));
    namesakes.next().filter(|_| namesakes.next().is_none())
}

/// [`Simple::format`] for an enumeration.
#[inline]
pub fn format_enum<E: Enumeration>(value: &E, writer: &mut Writer<'_>) -> Result {
    match value
        .row()
        .map(|row| E::VALUES.get(row).map_or("", |(spelling, _)| *spelling))
    {
        Ok(spelling) if lists_names::<E>() && !writer.is_detached() => {
            return E::Base::format(&crate::contract::codec::parse::<E::Base>(spelling)?, writer);
        }
        Ok(text) | Err(text) => writer.put(text.as_bytes()),
    }
    Ok(())
}

/// The spellings of `values`, for a message.
pub fn list_values<T>(values: &[(&str, T)]) -> String {
    one_of(values.iter().map(|(spelling, _)| format!("{spelling:?}")))
}

/// [`Simple::parse`] for flags.
pub fn parse_flags<F: Flags>(text: &str) -> std::result::Result<F, Invalid> {
    words(text).try_fold(F::empty(), |all, word| {
        let (_, flag) = <F as Flags>::VALUES
            .iter()
            .find(|(spelling, _)| *spelling == word)
            .ok_or(Invalid::SPELLING)?;
        Ok(all.union(*flag))
    })
}

/// Whether `text` names the flags of `value` in another way than [`format_flags`] would.
pub fn are_flags_reordered<F: Flags>(text: &str, value: &F) -> bool {
    !words(text).eq(flag_names(*value).map(|(spelling, _)| *spelling))
}

/// As .NET does: the one name that equals the value, or else each name that fits, in order.
fn flag_names<F: Flags>(value: F) -> impl Iterator<Item = &'static (&'static str, F)> {
    let exact = F::VALUES.iter().find(|(_, flag)| *flag == value);
    let mut left = if exact.is_some() { F::empty() } else { value };
    exact
        .into_iter()
        .chain(F::VALUES.iter().filter(move |(_, flag)| {
            let fits = !flag.is_empty() && left.contains(*flag);
            left = if fits { left.difference(*flag) } else { left };
            fits
        }))
}

/// [`Simple::format`] for flags.
pub fn format_flags<F: Flags>(value: &F, writer: &mut Writer<'_>) -> Result {
    let mut written = F::empty();
    for (spelling, flag) in flag_names(*value) {
        if !written.is_empty() {
            writer.put(b" ");
        }
        writer.put(spelling.as_bytes());
        written = written.union(*flag);
    }
    if written != *value {
        return Err(Error::unwritable("some of the flags have no name")
            .with_expected(list_values(F::VALUES)));
    }
    Ok(())
}

/// Makes an [`Enumeration`] a simple contract.
#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    ($type:ty) => {
        impl $crate::__private::Codec for $type {
            type Value = Self;
            const TYPE: &'static $crate::__private::Type = <Self as $crate::__private::Enumeration>::TYPE;

            #[inline]
            fn blank() -> Self {
                $crate::__private::support::blank_enum()
            }

            #[inline]
            fn export(exporter: &mut $crate::__private::Exporter) -> $crate::__private::Usage {
                exporter.enumeration::<Self>()
            }

            $crate::__simple_methods!();
        }

        impl $crate::__private::Simple for $type {
            const QUALIFIED: ::core::primitive::bool =
                <<Self as $crate::__private::Enumeration>::Base as $crate::__private::Simple>::QUALIFIED;

            #[inline]
            fn parse(
                text: &::core::primitive::str,
                scope: &$crate::__private::Scope<'_>,
            ) -> $crate::__private::Result<Self, $crate::__private::Invalid> {
                $crate::__private::support::parse_enum(text, scope)
            }

            #[inline]
            fn respell(text: &::core::primitive::str) -> ::core::option::Option<::std::string::String> {
                $crate::__private::support::respell_enum(text, <Self as $crate::__private::Enumeration>::VALUES)
            }

            #[inline]
            fn format(value: &Self, writer: &mut $crate::__private::Writer<'_>) -> $crate::__private::Result {
                $crate::__private::support::format_enum(value, writer)
            }

            #[inline]
            fn expected() -> ::std::string::String {
                $crate::__private::support::list_values(<Self as $crate::__private::Enumeration>::VALUES)
            }
        }
    };
}

/// Makes a [`Flags`] type a simple contract.
#[doc(hidden)]
#[macro_export]
macro_rules! __flags {
    ($type:ty) => {
        impl $crate::__private::Codec for $type {
            type Value = Self;
            const TYPE: &'static $crate::__private::Type = <Self as $crate::__private::Flags>::TYPE;

            #[inline]
            fn blank() -> Self {
                Self::empty()
            }

            #[inline]
            fn export(exporter: &mut $crate::__private::Exporter) -> $crate::__private::Usage {
                exporter.flags::<Self>()
            }

            $crate::__simple_methods!();
        }

        impl $crate::__private::Simple for $type {
            // Other senders list flags in any order.
            const KEEPS_SPELLING: ::core::primitive::bool = true;

            #[inline]
            fn is_respelled(
                text: &::core::primitive::str,
                value: &Self,
            ) -> ::core::primitive::bool {
                $crate::__private::support::are_flags_reordered(text, value)
            }

            #[inline]
            fn is_spelling_of(
                text: &::core::primitive::str,
                value: &Self,
            ) -> ::core::primitive::bool {
                $crate::__private::support::parse_flags::<Self>(text)
                    .is_ok_and(|parsed| parsed == *value)
            }

            #[inline]
            fn parse(
                text: &::core::primitive::str,
                _: &$crate::__private::Scope<'_>,
            ) -> $crate::__private::Result<Self, $crate::__private::Invalid> {
                $crate::__private::support::parse_flags(text)
            }

            #[inline]
            fn respell(
                text: &::core::primitive::str,
            ) -> ::core::option::Option<::std::string::String> {
                $crate::__private::support::respell_flags(
                    text,
                    <Self as $crate::__private::Flags>::VALUES,
                )
            }

            #[inline]
            fn format(
                value: &Self,
                writer: &mut $crate::__private::Writer<'_>,
            ) -> $crate::__private::Result {
                $crate::__private::support::format_flags(value, writer)
            }

            #[inline]
            fn expected() -> ::std::string::String {
                ::std::format!(
                    "flags that are each {}",
                    $crate::__private::support::list_values(
                        <Self as $crate::__private::Flags>::VALUES
                    )
                )
            }
        }
    };
}
