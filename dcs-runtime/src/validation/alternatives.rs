//! XSD 1.1's alternatives: the type that an element has by its attributes, and by those that it inherits.

use dcs_rules::{self as rule, Relation};

use super::prepare::{built_in, index_of};
use super::schema::{Attribute, Element};
use super::simple::BUILT_IN;
use super::validator::Validator;
use crate::input::Input;
use crate::types::condition::{Condition, Operand, Source};

/// An inheritable attribute of an open element.
pub(super) struct Inherited {
    /// How many elements are around that one.
    pub(super) depth: usize,
    pub(super) declaration: &'static Attribute,
    pub(super) value: String,
}

impl Validator {
    /// The type that the declaration gives the element just opened.
    #[inline(never)]
    pub(super) fn alternative(&self, input: &Input<'_>, element: &Element) -> usize {
        let attribute = |namespace: &str, name: &str| {
            let is_it = |own: &&Inherited| {
                let own = &own.declaration.name;
                (own.namespace.uri, own.name) == (namespace, name)
            };
            let inherited = || {
                self.inherited
                    .iter()
                    .rfind(is_it)
                    .map(|own| own.value.as_str())
            };
            input.attribute_value(namespace, name).or_else(inherited)
        };
        let mut alternatives = element.alternatives.iter();
        alternatives
            .find(|(condition, _)| condition.holds(&attribute))
            .map_or(element.ty, |&(_, ty)| ty)
    }

    /// Lets the elements inside the one just opened see its attribute.
    #[cold]
    pub(super) fn hand_down(&mut self, declaration: &'static Attribute, value: &str) {
        self.inherited.push(Inherited {
            depth: self.frames.len(),
            declaration,
            value: value.into(),
        });
    }
}

/// The condition of an alternative as the runtime has it, and the index of its type.
pub(super) fn prepare(alternative: &'static rule::Alternative) -> Option<(Condition, usize)> {
    condition(&alternative.condition).zip(index_of(&alternative.ty))
}

fn condition(own: &'static rule::Condition) -> Option<Condition> {
    let list = |parts: &'static [rule::Condition]| {
        Some(
            &*parts
                .iter()
                .map(condition)
                .collect::<Option<Vec<Condition>>>()?
                .leak(),
        )
    };
    Some(match own {
        rule::Condition::Has(name) => Condition::Has(&name.namespace, &name.local),
        rule::Condition::Compare(
            left,
            Relation {
                less,
                equal,
                greater,
            },
            right,
        ) => Condition::Compare(operand(left)?, [*less, *equal, *greater], operand(right)?),
        rule::Condition::All(parts) => Condition::All(list(parts)?),
        rule::Condition::Any(parts) => Condition::Any(list(parts)?),
        rule::Condition::Not(inner) => Condition::Not(Box::leak(Box::new(condition(inner)?))),
    })
}

fn operand(own: &'static rule::Operand) -> Option<&'static Operand> {
    Some(Box::leak(Box::new(Operand {
        source: match &own.source {
            rule::Source::Attribute(name) => Source::Attribute(&name.namespace, &name.local),
            rule::Source::Literal(text) => Source::Literal(text),
        },
        primitive: BUILT_IN[built_in(&own.primitive)?].primitive,
        whole: own.whole,
        is_needed: own.is_needed,
    })))
}
