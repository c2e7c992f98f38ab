//! Naming an element's type: `xsi:type`, or NetDataContractSerializer's `z:Type` and `z:Assembly`.

use super::Writer;
use crate::Error;
use crate::contract::Type;
use crate::error::{Result, describe};
use crate::xml::namespace::SER;

impl Writer<'_> {
    /// Says that the element just started holds a `ty`.
    pub fn type_attribute(&mut self, ty: &'static Type) -> Result {
        if self.options.net_data_contract {
            return self.clr_type_attributes(ty);
        }
        if self.is_implied(ty) {
            return Ok(());
        }
        if self.has_notes() {
            self.reserve_noted_prefixes()?;
        }
        self.output.put_owed()?;
        if ty.is_anonymous {
            let found = describe(ty.namespace.uri, ty.name);
            return Err(Error::unwritable(
                "a type that has no name in its schema can't stand in for another",
            )
            .with_found(found));
        }
        if !ty.namespace.uri.is_empty() {
            self.output.declare(ty.namespace);
        }
        self.output.type_attribute(ty.namespace.uri, ty.name)
    }

    /// Runs `write`, in which the children of the open element need no `xsi:type` for `ty`.
    pub(crate) fn implying(
        &mut self,
        ty: &'static Type,
        write: impl FnOnce(&mut Self) -> Result,
    ) -> Result {
        let outer = self.implied_type.replace((self.output.depth() + 1, ty));
        let outcome = write(self);
        self.implied_type = outer;
        outcome
    }

    fn is_implied(&self, ty: &Type) -> bool {
        self.implied_type.is_some_and(|(depth, own)| {
            depth == self.output.depth() && own.is_named(ty.namespace.uri, ty.name)
        })
    }

    /// Whether the open start tag has a `z:Type`, or is a root that will get one.
    pub(crate) fn has_clr_type(&self) -> bool {
        self.output.has_serializer_attribute("Type")
    }

    pub(crate) fn clr_type_attributes(&mut self, ty: &Type) -> Result {
        let (name, assembly) = clr_type(ty)?;
        self.clr_attributes(name, assembly)
    }

    pub(crate) fn clr_attributes(&mut self, name: &str, assembly: &str) -> Result {
        self.withdraw_clr_type();
        self.output.serializer_attribute(SER, "Type", name)?;
        self.output.serializer_attribute(SER, "Assembly", assembly)
    }

    /// Gives a root the CLR type of `ty`, unless its value turns out to have another.
    pub(super) fn owe_clr_type(&mut self, ty: &Type) {
        self.output
            .owe("Type", clr_type(ty).map(|(name, _)| name.into()));
        self.output.owe(
            "Assembly",
            clr_type(ty).map(|(_, assembly)| assembly.into()),
        );
    }

    #[inline]
    pub(super) fn withdraw_clr_type(&mut self) {
        if self.output.withdraw("Type") {
            self.output.withdraw("Assembly");
        }
    }
}

/// The CLR type and assembly of `ty`.
fn clr_type(ty: &Type) -> Result<(&'static str, &'static str)> {
    ty.clr.ok_or_else(|| {
        Error::unwritable("NetDataContractSerializer needs a CLR type")
            .with_found(describe(ty.namespace.uri, ty.name))
            .with_hint("give it one with the `clr_type` or `clr_assembly` setting, or `CustomXml::CLR_TYPE`")
    })
}
