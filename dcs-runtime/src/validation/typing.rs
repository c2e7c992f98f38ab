//! The type that an element is judged by: the declared one, or one that may stand for it.

use super::schema::{Definition, Element};
use super::validator::{Given, Validator};
use crate::error::{Result, excerpt};
use crate::input::{Input, Role};
use crate::xml::chars::{split_qname, trim};
use crate::{Error, ErrorKind};

impl Validator {
    /// The type of the element just opened. With `None` there is none to judge its content by, and any fault has been reported.
    #[inline]
    pub(super) fn type_of(
        &mut self,
        input: &Input<'_>,
        element: Option<&Element>,
        declared: usize,
        given: Given,
    ) -> Result<Option<usize>> {
        let types = &self.schema.types;
        if element.is_some_and(|element| element.is_abstract) {
            self.report.add(
                "abstract",
                "the element is abstract, so another must stand in its place",
            );
        }
        let ty: Option<usize> = match given {
            _ if matches!(types[declared].definition, Definition::Unchecked) => None,
            Given::InTag if input.tag.has_prefixed_attributes => {
                self.type_in_tag(input, element, declared)?
            }
            Given::InTag => Some(declared),
            Given::Type(ty) | Given::Judged(ty) => {
                let allowed = self.substitute(Some(ty), types[ty].name, element, declared);
                allowed.filter(|_| matches!(given, Given::Type(_)))
            }
            Given::Nothing => None,
        };
        Ok(ty.filter(|&ty| match &types[ty].definition {
            Definition::Unchecked => false,
            Definition::Builtin(own) if own.name == "error" => {
                self.report.add(
                    "type",
                    "the schema allows no element with these attributes here",
                );
                false
            }
            Definition::Complex(complex) if complex.is_abstract => {
                let message = format!(
                    "the type `{}` is abstract, so a subtype must be given",
                    types[ty].name
                );
                self.report.add("abstract", message);
                false
            }
            _ => true,
        }))
    }

    /// The type that `xsi:type` gives, or else the declared one.
    #[inline(never)]
    fn type_in_tag(
        &mut self,
        input: &Input<'_>,
        element: Option<&Element>,
        declared: usize,
    ) -> Result<Option<usize>> {
        if input.clr_type().is_some() {
            let message = "NetDataContractSerializer's documents follow no schema";
            return Err(Error::new(ErrorKind::NoRules, message).at(input.tag.offset));
        }
        let Some(given) = input
            .tag
            .find(Role::Type)
            .or(input.tag.find(Role::UsedType))
        else {
            return Ok(Some(declared));
        };
        let name = trim(&given.value);
        let ty = split_qname(name).and_then(|(prefix, local)| {
            self.schema
                .type_names
                .find((input.namespace_of(prefix)?, local))
        });
        Ok(self.substitute(ty, name, element, declared))
    }

    /// `ty`, which the document calls `name`, if it may stand for `declared` in `element`.
    fn substitute(
        &mut self,
        ty: Option<usize>,
        name: &str,
        element: Option<&Element>,
        declared: usize,
    ) -> Option<usize> {
        let declared_name = self.schema.types[declared].name;
        let blocks = [
            element.map(|element| element.block),
            self.schema.complex(declared).map(|complex| complex.block),
        ];
        let (rule, complaint) = match ty.map(|ty| self.schema.derivation(ty, declared)) {
            None => ("xsi:type", "is no type of the schemas".into()),
            Some(None) => ("xsi:type", format!("is no subtype of `{declared_name}`")),
            Some(Some(used)) => {
                if !blocks.iter().flatten().any(|block| {
                    block.extension && used.extension || block.restriction && used.restriction
                }) {
                    return ty;
                }
                ("block", format!("may not stand for `{declared_name}` here"))
            }
        };
        let message = format!("the type {} {complaint}", excerpt(name));
        self.report
            .add_at(self.report.spot(None), rule, Some(name), message);
        None
    }
}
