//! A whole document, and its root element.

use super::{WriteContent, Writer};
use crate::contract::{Codec, Kind, Member, Shape, Type};
use crate::error::Result;
use crate::xml::namespace::{SER, XS, XSI};

impl<'a> Writer<'a> {
    /// Returns the document, or nothing if it went to a sink.
    pub(crate) fn document(mut self, write: WriteContent<'_, 'a>) -> Result<Vec<u8>> {
        self.output.begin_document()?;
        write(&mut self)?;
        self.output.end_document()
    }

    /// Writes a root `element` that holds a `ty`.
    pub fn root(
        &mut self,
        element: &Member,
        ty: &'static Type,
        write: WriteContent<'_, 'a>,
    ) -> Result {
        let name = self.start_root(element, ty)?;
        self.begin_root_content(ty);
        write(self)
            .and_then(|()| self.output.end(name))
            .map_err(|error| error.within(name))
    }

    /// Starts a root, and returns its local name.
    pub(crate) fn start_root(&mut self, element: &Member, ty: &'static Type) -> Result<&'a str> {
        let renamed = self.options.root.as_ref();
        let (uri, name) = renamed.map_or((element.tag.namespace.uri, element.tag.name), |root| {
            (root.namespace(), root.name())
        });
        if name.is_empty() {
            let error = crate::Error::unwritable(
                "a choice or a group has no element of its own, to be the root",
            );
            return Err(
                error.with_hint("hold it in a struct, or give it a root with `WriteOptions::root`")
            );
        }
        let prefix = match ty.kind {
            Kind::QName | Kind::Any if uri == SER.uri => Some("z"),
            Kind::QName => Some("q"),
            _ => None,
        };
        if prefix.is_none() && renamed.is_none() {
            self.output.start_known(element.tag.namespace, name)?;
        } else {
            self.output.start_named(prefix, uri, name)?;
        }
        if ty.declares_namespace() {
            self.output.declare(ty.namespace);
        }
        self.follow_path(name);
        self.output.choose_cdata(name);
        Ok(name)
    }

    /// Checks that a value may be the root with no element of its own around it.
    pub(crate) fn allow_bare_element(&self) -> Result {
        if self.options.net_data_contract {
            return Err(crate::Error::unwritable(
                "NetDataContractSerializer takes no bare element as a root",
            )
            .with_hint("give it a wrapper with `WriteOptions::root`"));
        }
        Ok(())
    }

    /// Declares what .NET does on a root that holds a `ty`.
    pub(crate) fn begin_root_content(&mut self, ty: &'static Type) {
        if matches!(ty.kind, Kind::Contract | Kind::Properties) {
            self.output.declare_prefixed(XSI);
        }
        if ty.kind == Kind::Properties {
            self.output.declare_prefixed(XS);
        }
        self.owe_identity(ty, true);
    }

    /// Writes the root of `shape` that has the given index.
    pub fn any_root<C: Codec>(
        &mut self,
        shape: &'static Shape,
        index: usize,
        value: &C::Value,
    ) -> Result {
        shape
            .members
            .get(index)
            .map_or(Ok(()), |element| C::write_root_as(value, element, self))
    }
}
