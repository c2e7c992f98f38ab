//! Enumerations and flags.

use std::marker::PhantomData;

use crate::Error;
use crate::contract::{Codec, Enumeration, Flags, Invalid, Simple, Type};
use crate::error::{Result, one_of};
use crate::export::{Exporter, Usage};
use crate::read::same_letters;
use crate::write::Writer;
use crate::xml::chars::{trim, words};
use crate::xml::scope::Scope;

/// The codec of an [`Enumeration`].
pub struct OfEnum<E>(PhantomData<E>);

impl<E: Enumeration> Codec for OfEnum<E> {
    type Value = E;
    const TYPE: &'static Type = E::TYPE;

    /// The value numbered 0, as in .NET, or else the first. The compiler sees to it that there is one.
    #[inline]
    fn blank() -> E {
        E::VALUES[E::NUMBERS
            .iter()
            .position(|&number| number == 0)
            .unwrap_or_default()]
        .1
        .clone()
    }

    crate::__simple_methods!();

    fn export(exporter: &mut Exporter) -> Usage {
        exporter.enumeration::<E>()
    }
}

impl<E: Enumeration> Simple for OfEnum<E> {
    const QUALIFIED: bool = E::Base::QUALIFIED;

    #[inline]
    fn parse(text: &str, scope: &Scope<'_>) -> std::result::Result<E, Invalid> {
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

    fn respell(text: &str) -> Option<String> {
        respell_enum(text, E::VALUES)
    }

    #[inline]
    fn format(value: &E, writer: &mut Writer<'_>) -> Result {
        match value
            .row()
            .map(|row| E::VALUES.get(row).map_or("", |(spelling, _)| *spelling))
        {
            Ok(spelling) if lists_names::<E>() && !writer.is_detached() => {
                return E::Base::format(
                    &crate::contract::codec::parse::<E::Base>(spelling)?,
                    writer,
                );
            }
            Ok(text) | Err(text) => writer.put(text.as_bytes()),
        }
        Ok(())
    }

    fn expected() -> String {
        list_values(E::VALUES)
    }
}

/// The codec of [`Flags`].
pub struct OfFlags<F>(PhantomData<F>);

impl<F: Flags> Codec for OfFlags<F> {
    type Value = F;
    const TYPE: &'static Type = F::TYPE;

    #[inline]
    fn blank() -> F {
        F::empty()
    }

    crate::__simple_methods!();

    fn export(exporter: &mut Exporter) -> Usage {
        exporter.flags::<F>()
    }
}

impl<F: Flags> Simple for OfFlags<F> {
    // Other senders list flags in any order.
    const KEEPS_SPELLING: bool = true;

    fn parse(text: &str, _: &Scope<'_>) -> std::result::Result<F, Invalid> {
        words(text).try_fold(F::empty(), |all, word| {
            let (_, flag) = <F as Flags>::VALUES
                .iter()
                .find(|(spelling, _)| *spelling == word)
                .ok_or(Invalid::SPELLING)?;
            Ok(all.union(*flag))
        })
    }

    fn respell(text: &str) -> Option<String> {
        respell_flags(text, F::VALUES)
    }

    fn format(value: &F, writer: &mut Writer<'_>) -> Result {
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

    fn is_respelled(text: &str, value: &F) -> bool {
        !words(text).eq(flag_names(*value).map(|(spelling, _)| *spelling))
    }

    fn is_spelling_of(text: &str, value: &F) -> bool {
        Self::parse(text, &Scope::detached()).is_ok_and(|parsed| parsed == *value)
    }

    fn expected() -> String {
        format!("flags that are each {}", list_values(F::VALUES))
    }
}

/// Whether `VALUES` holds qualified names, as `{namespace}name`.
#[inline]
fn lists_names<E: Enumeration>() -> bool {
    E::Base::QUALIFIED
}

#[inline(never)]
fn respelled<E: Enumeration>(text: &str, scope: &Scope<'_>) -> Option<&'static (&'static str, E)> {
    let value = E::Base::parse(trim(text), scope).ok()?;
    E::VALUES.iter().find(|(spelling, _)| {
        E::Base::parse(spelling, &Scope::detached())
            .is_ok_and(|listed| E::Base::is_same(&listed, &value))
            || E::EQUALITY.is_some_and(|equality| equality.holds(text, spelling))
    })
}

/// [`Simple::respell`] for an enumeration: the one value that differs only in letter case.
fn respell_enum<T>(text: &str, values: &[(&str, T)]) -> Option<String> {
    only_namesake(
        trim(text),
        &mut values.iter().map(|(spelling, _)| *spelling),
    )
    .map(String::from)
}

/// [`Simple::respell`] for flags: those that are known, if any is.
fn respell_flags<T>(text: &str, values: &[(&str, T)]) -> Option<String> {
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

/// The spellings of `values`, for a message.
fn list_values<T>(values: &[(&str, T)]) -> String {
    one_of(values.iter().map(|(spelling, _)| format!("{spelling:?}")))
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
