//! An enum of a type and its subtypes, among which `xsi:type` picks; or of alternatives, among which attributes do.

use std::marker::PhantomData;

use crate::contract::derived::Unfinished;
use crate::contract::{Codec, Delegate, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::{Reader, SubtypeSearch};
use crate::types::condition::Condition;
use crate::write::Writer;

/// An enum whose first variant is the declared type, and whose others are its subtypes.
pub trait Family: Delegate {
    /// If the variants are an element's alternatives instead: each condition in turn, with the variant that it picks.
    const ALTERNATIVES: &'static [(Condition, Option<usize>)] = &[];

    /// A value to read into.
    fn blank() -> Self;

    /// As [`Codec::blank_within`].
    #[inline]
    fn blank_within(_unfinished: &Unfinished<'_>) -> Option<Self> {
        Some(<Self as Family>::blank())
    }

    /// Shows each variant in turn. One list serves reading and export, and a program that never
    /// exports gets no code for that.
    fn variants(variants: &mut impl Variants<Self>);

    /// Writes what it holds, and that value's type unless it is the declared one.
    fn write(&self, writer: &mut Writer<'_>) -> Result;

    /// Writes what it holds, and that value's type.
    fn write_typed(&self, writer: &mut Writer<'_>) -> Result;
}

/// Is shown the variants of a [`Family`].
pub trait Variants<F> {
    /// A variant that `wrap` makes from a value of the codec `C`.
    fn variant<C: Codec>(&mut self, wrap: fn(C::Value) -> F);
}

/// The codec of a [`Family`].
pub struct OfFamily<F>(PhantomData<F>);

impl<F: Family> Codec for OfFamily<F> {
    type Value = F;
    const TYPE: &'static Type = <F as Delegate>::TYPE;

    #[inline]
    fn blank() -> F {
        <F as Family>::blank()
    }

    fn blank_within(unfinished: &Unfinished<'_>) -> Option<Self::Value> {
        <F as Family>::blank_within(unfinished)
    }

    fn read(value: &mut F, reader: &mut Reader<'_>) -> Result {
        let index = if const { !F::ALTERNATIVES.is_empty() } {
            reader.alternative(F::ALTERNATIVES)?
        } else if reader.has_attributes() {
            reader.subtype(|search| F::variants(search))?
        } else {
            0
        };
        let mut reading = Reading {
            value,
            reader,
            skipped: index,
            outcome: Ok(()),
        };
        F::variants(&mut reading);
        reading.outcome
    }

    #[inline]
    fn write(value: &F, writer: &mut Writer<'_>) -> Result {
        Family::write(value, writer)
    }

    fn write_typed(value: &F, writer: &mut Writer<'_>) -> Result {
        Family::write_typed(value, writer)
    }

    fn export(exporter: &mut Exporter) -> Usage {
        let mut exports = Exports(Vec::new());
        F::variants(&mut exports);
        exporter.all(&exports.0)
    }
}

impl<F> Variants<F> for SubtypeSearch<'_> {
    #[inline]
    fn variant<C: Codec>(&mut self, _: fn(C::Value) -> F) {
        self.see(C::TYPE);
    }
}

/// Reads the variant that comes after so many others.
struct Reading<'r, 'a, F> {
    value: &'r mut F,
    reader: &'r mut Reader<'a>,
    skipped: usize,
    outcome: Result,
}

impl<F> Variants<F> for Reading<'_, '_, F> {
    #[inline]
    fn variant<C: Codec>(&mut self, wrap: fn(C::Value) -> F) {
        if self.skipped == 0 {
            self.outcome = self.reader.variant::<C, F>(self.value, wrap);
        }
        self.skipped = self.skipped.wrapping_sub(1);
    }
}

/// Gathers the function that exports each variant.
struct Exports(Vec<fn(&mut Exporter) -> Usage>);

impl<F> Variants<F> for Exports {
    fn variant<C: Codec>(&mut self, _: fn(C::Value) -> F) {
        self.0.push(C::export);
    }
}
