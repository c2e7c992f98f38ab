//! Enumerations and flags.

use std::marker::PhantomData;

use crate::Error;
use crate::contract::{Codec, Enumeration, Flags, Invalid, Simple, Type};
use crate::error::{Result, one_of};
use crate::export::{Exporter, Usage};
use crate::read::same_letters;
use crate::types::xsd_value::Equality;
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
        let exact: Option<usize> = if lists_names::<E>() {
            None
        } else {
            E::VALUES.iter().position(|(spelling, _)| *spelling == text)
        };
        let row: Option<usize> =
            exact.or_else(|| same_value::<E::Base>(text, scope, enum_spelling::<E>, E::EQUALITY));
        match (row.and_then(|row| E::VALUES.get(row)), E::OPEN) {
            (Some((_, value)), _) => Ok(value.clone()),
            (None, Some(unknown)) => Ok(unknown(text.into())),
            (None, None) => Err(Invalid::SPELLING),
        }
    }

    fn respell(text: &str) -> Option<String> {
        only_namesake(trim(text), enum_spelling::<E>).map(String::from)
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
        list_values(enum_spelling::<E>)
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
        respell_flags(text, flag_spelling::<F>)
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
                .with_expected(list_values(flag_spelling::<F>)));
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
        format!("flags that are each {}", list_values(flag_spelling::<F>))
    }
}

/// Whether `VALUES` holds qualified names, as `{namespace}name`.
#[inline]
fn lists_names<E: Enumeration>() -> bool {
    E::Base::QUALIFIED
}

/// Gives the spelling in a row of `VALUES`, so that what is rare is compiled once for all types.
type Spellings = fn(usize) -> Option<&'static str>;

fn enum_spelling<E: Enumeration>(row: usize) -> Option<&'static str> {
    Some(E::VALUES.get(row)?.0)
}

fn flag_spelling<F: Flags>(row: usize) -> Option<&'static str> {
    Some(F::VALUES.get(row)?.0)
}

fn all(spellings: Spellings) -> impl Iterator<Item = &'static str> {
    (0..).map_while(spellings)
}

/// The row that has the value of `text` in another spelling. `B` is the type that is restricted.
#[inline(never)]
fn same_value<B: Simple>(
    text: &str,
    scope: &Scope<'_>,
    spellings: Spellings,
    equality: Option<Equality>,
) -> Option<usize> {
    let value: B::Value = B::parse(trim(text), scope).ok()?;
    all(spellings).position(|spelling| {
        B::parse(spelling, &Scope::detached()).is_ok_and(|listed| B::is_same(&listed, &value))
            || equality.is_some_and(|equality| equality.holds(text, spelling))
    })
}

/// [`Simple::respell`] for flags: those that are known, if any is.
#[inline(never)]
fn respell_flags(text: &str, spellings: Spellings) -> Option<String> {
    // .NET's `ToString` puts commas between them.
    let known = words(text)
        .flat_map(|word| word.split(','))
        .filter_map(|word| {
            all(spellings)
                .find(|spelling| *spelling == word)
                .or_else(|| only_namesake(word, spellings))
        });
    Some(known.collect::<Vec<&str>>().join(" ")).filter(|known| !known.is_empty())
}

/// The one spelling that differs from `text` only in letter case.
#[inline(never)]
fn only_namesake(text: &str, spellings: Spellings) -> Option<&'static str> {
    let mut namesakes = all(spellings).filter(|spelling| same_letters(spelling, text));
    namesakes.next().filter(|_| namesakes.next().is_none())
}

/// The spellings, for a message.
#[inline(never)]
fn list_values(spellings: Spellings) -> String {
    one_of(all(spellings).map(|spelling| format!("{spelling:?}")))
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
