//! What `dcs diff` and `dcs sample` ask about simple types, so that they judge values as the validator does.

use std::cmp::Ordering;

use dcs_rules::{Literal, Rules, TypeRef};

use super::builtins::{BUILT_IN, Builtin, Form};
use crate::types::xsd_value::{NoPrefixes, Value};
use crate::validation::prepare::{index_of, prepare};
use crate::validation::schema::Schema;

/// The simple types of a set of schemas. They last as long as the program.
pub struct SimpleTypes(pub(in crate::validation) &'static Schema);

fn built_in(name: &str) -> Option<&'static Builtin> {
    BUILT_IN.iter().find(|own| own.name == name)
}

impl SimpleTypes {
    /// `None` if the rules name a built-in type that the runtime lacks.
    pub fn new(rules: Rules) -> Option<Self> {
        Some(Self(Box::leak(Box::new(prepare(rules)?))))
    }

    /// A text that equal values share, or `None` if `literal` is no value of `ty`.
    pub fn key(&self, ty: &TypeRef, literal: &Literal) -> Option<String> {
        self.0.key_of(self.0.simple(index_of(ty)?), literal)
    }

    /// The order of two values of the built-in type `name`, if they have one.
    pub fn order(name: &str, a: &str, b: &str) -> Option<Ordering> {
        let primitive = built_in(name)?.primitive;
        Value::parse(primitive, a, &NoPrefixes)?.compare(&Value::parse(primitive, b, &NoPrefixes)?)
    }

    /// The least and the most of the built-in type `name`, if it holds whole numbers.
    pub fn range(name: &str) -> Option<[Option<i128>; 2]> {
        match built_in(name)?.form {
            Form::Whole(least, most) => Some([least, most]),
            _ => None,
        }
    }

    /// Whether the built-in type `name` is `base`, or derives from it.
    pub fn derives(name: &str, base: &str) -> bool {
        std::iter::successors(built_in(name), |own| built_in(own.base)).any(|own| own.name == base)
    }
}
