//! What type an element says that it has: by `xsi:type`, by `z:Type`, or by what it refers to.

use super::Reader;
use crate::contract::{Kind, Type};
use crate::error::{Result, excerpt};
use crate::input::{Attribute, ORDINARY_LENGTH, Role, Site};
use crate::xml::chars::{split_qname, trim};
use crate::xml::namespace::XS;
use crate::{Error, ErrorKind, QName};

const BY_BARE_NAME: &str = "the one type of that name is taken, or else the declared type";

/// What the surroundings of an element say about its type.
#[derive(Default)]
pub(super) struct TypeContext {
    /// A depth, and the type that `anyType` elements there have without saying so.
    pub(super) implied: Option<(usize, &'static Type)>,
    /// The namespace and name of each simple type of the root's schemas, in order.
    pub(super) simple: &'static [(&'static str, &'static str)],
}

/// The name of a type, as a document gives it.
#[derive(Clone, Copy)]
pub(crate) enum GivenType<'t> {
    /// A namespace and a name.
    Xml(&'t str, &'t str),
    /// A type and an assembly, which are only ever compared with names known at build time.
    Clr(&'t str, &'t str),
    /// A name whose prefix is not declared.
    Bare(&'t str),
}

impl GivenType<'_> {
    pub(crate) fn is(self, ty: &Type) -> bool {
        match self {
            Self::Xml(namespace, name) => ty.is_named(namespace, name),
            Self::Clr(name, assembly) => ty.is_clr(name, assembly),
            Self::Bare(name) => ty.name == name,
        }
    }

    /// The first of `candidates` that it names. A bare name must fit one alone.
    pub(crate) fn pick<T>(
        self,
        candidates: impl Iterator<Item = T>,
        ty: impl Fn(&T) -> &'static Type,
    ) -> Option<T> {
        let mut named = candidates.filter(|candidate| self.is(ty(candidate)));
        named
            .next()
            .filter(|_| !matches!(self, Self::Bare(_)) || named.next().is_none())
    }
}

/// Looks for a given type among a type and its subtypes.
pub(crate) struct SubtypeSearch<'t> {
    given: GivenType<'t>,
    seen: usize,
    found: Option<usize>,
}

impl SubtypeSearch<'_> {
    #[inline(never)]
    pub(crate) fn see(&mut self, ty: &Type) {
        match (self.found, self.given) {
            (None, given) if given.is(ty) => self.found = Some(self.seen),
            // A bare name must fit one alone.
            (Some(_), given @ GivenType::Bare(_)) if given.is(ty) => self.found = Some(0),
            _ => {}
        }
        self.seen += 1;
    }
}

impl Reader<'_> {
    /// The type that the element just opened says it has.
    #[inline]
    pub(crate) fn given_type(&self) -> Result<Option<GivenType<'_>>> {
        if !self.opened.has_attributes {
            return Ok(None);
        }
        Ok(self.type_in_tag()?.or_else(|| {
            self.referenced_type()
                .map(|ty| GivenType::Xml(ty.namespace.uri, ty.name))
        }))
    }

    /// The type that the collection around the element just opened gives it.
    pub(crate) fn implied_type(&self) -> Option<GivenType<'static>> {
        let (depth, ty) = self.types.implied?;
        (depth == self.input.depth() && ty.kind != Kind::Any)
            .then_some(GivenType::Xml(ty.namespace.uri, ty.name))
    }

    pub(super) fn type_in_tag(&self) -> Result<Option<GivenType<'_>>> {
        Ok(self.xsi_type()?.or_else(|| {
            self.input
                .clr_type()
                .map(|(name, assembly)| GivenType::Clr(name, assembly))
        }))
    }

    fn xsi_type(&self) -> Result<Option<GivenType<'_>>> {
        let Some(attribute) = self.input.tag.find(Role::Type) else {
            return Ok(None);
        };
        let Some((prefix, name)) = split_qname(trim(&attribute.value)) else {
            return Err(invalid_type(attribute));
        };
        match self.input.namespace_of(prefix) {
            Some(namespace) => Ok(Some(GivenType::Xml(namespace, name))),
            None if self.options().repair => Ok(Some(GivenType::Bare(name))),
            None => Err(invalid_type(attribute).repairable(BY_BARE_NAME)),
        }
    }

    /// Notes the repair that a [`GivenType::Bare`] in the peeked tag is.
    #[cold]
    pub(super) fn note_undeclared_type(&mut self) -> Result {
        match (self.xsi_type(), self.input.tag.find(Role::Type)) {
            (Ok(Some(GivenType::Bare(_))), Some(attribute)) => {
                let found = attribute.value.to_string();
                self.input
                    .repair(invalid_type(attribute), Site::Tag, &found, BY_BARE_NAME)
            }
            _ => Ok(()),
        }
    }

    /// Notes that the type in the start tag has picked a Rust type.
    pub(crate) fn use_type(&mut self) {
        let given = self
            .input
            .tag
            .attributes
            .iter_mut()
            .filter(|attribute| matches!(attribute.role, Role::Type | Role::ClrType));
        for attribute in given {
            attribute.role = Role::UsedType;
        }
    }

    /// The `xsi:type` in the start tag, unless it has picked a Rust type.
    pub(super) fn unused_type(&mut self) -> Result<Option<QName>> {
        let name = match self.xsi_type()? {
            Some(GivenType::Xml(namespace, name)) => Some(QName::new(namespace, name)),
            _ => None,
        };
        self.charge_name(name.as_ref())?;
        Ok(name)
    }

    /// Charges a name that has its own copy of its namespace.
    pub(crate) fn charge_name(&mut self, name: Option<&QName>) -> Result {
        let length = name.map_or(0, |name| name.namespace().len());
        self.input.budget.count(length.min(ORDINARY_LENGTH));
        self.input
            .budget
            .spend(length.saturating_sub(ORDINARY_LENGTH))
    }

    /// The index of the type that the element just opened has, among those that `show` shows; 0, the
    /// declared type, if none fits.
    pub(crate) fn subtype(&mut self, show: fn(&mut SubtypeSearch<'_>)) -> Result<usize> {
        let Some(given) = self.given_type()? else {
            return Ok(0);
        };
        let mut search = SubtypeSearch {
            given,
            seen: 0,
            found: None,
        };
        show(&mut search);
        let index = search.found.unwrap_or(0);
        if index > 0 {
            self.use_type();
        }
        Ok(index)
    }

    /// Says that the element just opened is read as `ty`, a tuple struct. One around raw XML has a
    /// name of its own, which a reference to the element must get.
    #[inline]
    pub fn note_wrapper(&mut self, ty: &'static Type) -> Result {
        if ty.kind == Kind::Xml && self.has_attributes() {
            self.note_type(ty)
        } else {
            Ok(())
        }
    }

    /// Whether the schemas have a simple type of this name.
    pub(crate) fn knows_simple_type(&self, namespace: &str, name: &str) -> bool {
        namespace == XS.uri
            || self
                .types
                .simple
                .binary_search_by(|known| (known.0, known.1).cmp(&(namespace, name)))
                .is_ok()
    }

    /// The error for a `z:Type` that names no type here. Reading it as another would lose that silently.
    #[cold]
    pub(crate) fn unknown_clr_type(&self, name: &str, assembly: &str) -> Error {
        let error = Error::new(ErrorKind::Unknown, "unknown z:Type").at(self.input.tag.offset);
        error
            .with_found(format!("{} in {}", excerpt(name), excerpt(assembly)))
            .with_hint("the `clr_type` setting ties it to a contract")
    }
}

#[cold]
fn invalid_type(attribute: &Attribute<'_>) -> Error {
    let error = Error::new(ErrorKind::InvalidValue, "invalid xsi:type").at(attribute.offset);
    error
        .with_expected("a name with a declared prefix")
        .with_found(excerpt(&attribute.value))
}
