//! What the element at the top is judged by, which must be what it is read as or written from.

use super::schema::Schema;
use super::{Rules, prepare};
use crate::error::{Result, describe};
use crate::xml::namespace::Namespace;
use crate::{Error, ErrorKind};

/// A namespace and a local name.
type Name = (&'static str, &'static str);

/// What the tables of a contract say about the elements at the top. With no names, each is any global element.
#[derive(Clone, Copy)]
pub(crate) struct Top {
    /// A namespace of the generated code, which leads to the rules.
    pub(crate) namespace: &'static Namespace,
    /// The global element that the contract stands for, unless that is named after the type.
    pub(crate) element: Option<Name>,
    /// The contract's type.
    pub(crate) ty: Option<Name>,
    /// An option has chosen the root's name, so a declaration of that name doesn't count.
    pub(crate) is_renamed: bool,
    /// The elements are all that a SOAP message's body or header holds, and need not be declared.
    pub(crate) are_parts: bool,
}

/// A declaration that a root can be judged by, as an index of the schema.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Root {
    Element(usize),
    Type(usize),
}

impl Top {
    pub(crate) fn require_rules(self) -> Result {
        self.schema().map(drop)
    }

    pub(super) fn schema(self) -> Result<&'static Schema> {
        let rules = self
            .namespace
            .rules
            .and_then(|rules| rules().downcast_ref::<Rules>());
        let schema = rules.and_then(|rules| {
            let prepare = || dcs_rules::Rules::from_text(rules.text).and_then(prepare::prepare);
            rules.schema.get_or_init(prepare).as_ref()
        });
        schema.ok_or_else(|| {
            let name: Option<Name> = self.element.or(self.ty);
            let what = name.map_or("this document".into(), |(namespace, local)| {
                describe(namespace, local)
            });
            Error::new(
                ErrorKind::NoRules,
                format!("there are no rules to validate {what} by"),
            )
            .with_hint("generate its type from a schema, with `Config::validation(true)`")
        })
    }

    /// The declaration for a root that has this `name`.
    pub(super) fn root(self, name: (&str, &str), schema: &Schema) -> Option<Root> {
        let own: Option<usize> = schema.element_names.find(name).filter(|_| !self.is_renamed);
        if self.element.is_none() && self.ty.is_none() {
            return own
                .map(Root::Element)
                .or_else(|| schema.type_names.find(name).map(Root::Type));
        }
        let ty: Option<usize> = self.ty.and_then(|ty| schema.type_names.find(ty));
        // A root may be named after its type, and an element of that name may have another type.
        let has_that_type =
            |&element: &usize| ty.is_none_or(|ty| schema.elements[element].ty == ty);
        let meant: Option<usize> = match self.element {
            Some(element) => schema.element_names.find(element),
            None => self
                .ty
                .and_then(|ty| schema.element_names.find(ty))
                .filter(has_that_type),
        };
        let element = own
            .filter(|own| self.ty != Some(name) || has_that_type(own))
            .or(meant);
        element.map(Root::Element).or(ty.map(Root::Type))
    }
}
