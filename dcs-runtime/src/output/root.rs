//! What the options put on the root's start tag: chosen prefixes, and the locations of schemas.

use super::Output;
use super::elements::check_name;
use crate::Error;
use crate::error::{Result, excerpt};
use crate::xml::chars::is_space;
use crate::xml::namespace::XSI;
use crate::xml::scope::forbidden_binding;

const LOCATION: &str = "schemaLocation";
const NO_NAMESPACE_LOCATION: &str = "noNamespaceSchemaLocation";

impl Output<'_> {
    pub(super) fn check_chosen_prefixes(&self) -> Result {
        for (prefix, uri) in &self.options.prefixes {
            if !prefix.is_empty() {
                check_name(prefix)?;
            }
            if let Some(reason) = forbidden_binding(prefix, uri) {
                return Err(Error::unwritable(reason).with_found(excerpt(prefix)));
            }
        }
        Ok(())
    }

    /// Declares the chosen prefixes, if the element that is about to start is the root.
    #[inline]
    pub(super) fn before_root(&mut self) {
        if self.open.is_empty() {
            for (prefix, uri) in &self.options.prefixes {
                self.scope.push(prefix.clone().into(), uri.clone().into());
            }
        }
    }

    /// The declaration of the prefix that was chosen for `uri`, unless raw XML has hidden it.
    #[inline]
    pub(super) fn chosen_binding(&self, uri: &str) -> Option<usize> {
        let (prefix, _) = self
            .options
            .prefixes
            .iter()
            .find(|(_, chosen)| chosen == uri)?;
        self.bound(prefix, uri)
    }

    /// The same for an attribute, which the default namespace is not for.
    pub(super) fn chosen_prefixed(&self, uri: &str) -> Option<usize> {
        self.chosen_binding(uri)
            .filter(|&binding| !self.scope.get(binding).prefix.is_empty())
    }

    pub(super) fn is_chosen_prefix(&self, prefix: &str) -> bool {
        self.options
            .prefixes
            .iter()
            .any(|(chosen, _)| chosen == prefix)
    }

    /// Writes the locations of schemas, if the element just started is the root.
    #[inline]
    pub(super) fn after_root_name(&mut self) -> Result {
        if self.open.len() == 1 && !self.options.schema_locations.is_empty() {
            self.put_locations()
        } else {
            Ok(())
        }
    }

    fn put_locations(&mut self) -> Result {
        let mut pairs = Vec::new();
        for (namespace, location) in &self.options.schema_locations {
            // White space separates the items of the list.
            let location = location.replace(' ', "%20");
            if location.is_empty() || namespace.bytes().chain(location.bytes()).any(is_space) {
                let error = Error::unwritable(
                    "a schema location is empty, or it or its namespace has white space",
                );
                return Err(error.with_found(excerpt(&format!("{namespace} {location}"))));
            }
            if namespace.is_empty() {
                self.known_attribute(XSI, NO_NAMESPACE_LOCATION, location.as_bytes())?;
            } else {
                pairs.push(format!("{namespace} {location}"));
            }
        }
        if pairs.is_empty() {
            Ok(())
        } else {
            self.known_attribute(XSI, LOCATION, pairs.join(" ").as_bytes())
        }
    }

    /// Whether the options have written this attribute of the open element.
    pub(crate) fn has_chosen_attribute(&self, uri: &str, name: &str) -> bool {
        let is_it = |(namespace, _): &(String, String)| {
            name == if namespace.is_empty() {
                NO_NAMESPACE_LOCATION
            } else {
                LOCATION
            }
        };
        self.open.len() == 1 && uri == XSI.uri && self.options.schema_locations.iter().any(is_it)
    }
}
