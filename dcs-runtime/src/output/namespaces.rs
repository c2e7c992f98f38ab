//! Picks prefixes as .NET's `XmlDictionaryWriter` does: the latest one in scope, else the default
//! namespace for an element and the first free letter for anything else.

use std::borrow::Cow;

use super::Output;
use super::elements::check_name;
use crate::Error;
use crate::error::{Result, excerpt};
use crate::xml::chars::{is_local_part, is_ncname};
use crate::xml::namespace::Namespace;
use crate::xml::scope::{LETTERS, Scope, forbidden_binding};

impl Output<'_> {
    /// The declaration for an element that is about to start.
    pub(super) fn known_binding(&mut self, namespace: &'static Namespace) -> usize {
        self.scope
            .find_known(namespace)
            .unwrap_or_else(|| self.scope.push_known("", namespace))
    }

    /// The declaration for an element that is about to start, and may insist on a prefix.
    pub(super) fn own_binding(&mut self, prefix: Option<&str>, uri: &str) -> Result<usize> {
        if let Some(chosen) = self.chosen_binding(uri) {
            return Ok(chosen);
        }
        let prefix = prefix.filter(|prefix| {
            !uri.is_empty() && (prefix.is_empty() || !self.is_chosen_prefix(prefix))
        });
        let found = match prefix {
            Some(prefix) => self.bound(prefix, uri),
            None => self.scope.find(uri, false),
        };
        found.map_or_else(|| self.push_checked(prefix.unwrap_or_default(), uri), Ok)
    }

    pub(super) fn bound(&self, prefix: &str, uri: &str) -> Option<usize> {
        self.scope
            .resolve(prefix)
            .filter(|&binding| self.scope.uri(binding) == uri)
    }

    fn push_checked(&mut self, prefix: &str, uri: &str) -> Result<usize> {
        if !prefix.is_empty() {
            check_name(prefix)?;
        }
        match forbidden_binding(prefix, uri) {
            Some(reason) => Err(Error::unwritable(reason)),
            None => Ok(self
                .scope
                .push(prefix.to_owned().into(), uri.to_owned().into())),
        }
    }

    /// Makes sure that `namespace` has a prefix, or is the default.
    pub(crate) fn declare(&mut self, namespace: &'static Namespace) {
        if self.scope.find_known(namespace).is_none() {
            self.push_fresh(namespace);
        }
    }

    /// As [`Self::declare`], with the schema's own prefix if that is free.
    pub(crate) fn declare_preferred(&mut self, namespace: &'static Namespace) {
        if self.scope.find_known(namespace).is_none() {
            self.declare_prefixed(namespace);
        }
    }

    /// A declaration of `namespace` that has a prefix: its preferred one if possible.
    pub(crate) fn declare_prefixed(&mut self, namespace: &'static Namespace) -> usize {
        let preferred = Some(namespace.prefix).filter(|prefix| !prefix.is_empty());
        match preferred.map(|prefix| self.scope.resolve(prefix)) {
            Some(Some(binding)) if self.scope.uri(binding) == namespace.uri => binding,
            Some(None) if self.chosen_prefixed(namespace.uri).is_none() => {
                self.scope.push_known(namespace.prefix, namespace)
            }
            _ => self
                .scope
                .find(namespace.uri, true)
                .unwrap_or_else(|| self.push_fresh(namespace)),
        }
    }

    fn push_fresh(&mut self, namespace: &'static Namespace) -> usize {
        match self.free_prefix() {
            Cow::Borrowed(letter) => self.scope.push_known(letter, namespace),
            prefix => self.scope.push(prefix, namespace.uri.into()),
        }
    }

    #[inline]
    fn free_prefix(&mut self) -> Cow<'static, str> {
        loop {
            let number = self.tag.next_prefix;
            self.tag.next_prefix += 1;
            match LETTERS.get(number..number + 1) {
                Some(letter) if self.scope.resolve(letter).is_none() => return letter.into(),
                Some(_) => {}
                None => {
                    let prefix = format!("d{}p{}", self.open.len(), number - LETTERS.len());
                    if self.scope.resolve(&prefix).is_none() {
                        return prefix.into();
                    }
                }
            }
        }
    }

    /// The declaration for an attribute of the open start tag.
    pub(super) fn attribute_binding(&mut self, prefix: Option<&str>, uri: &str) -> Result<usize> {
        if uri.is_empty() {
            return Ok(Scope::NO_NAMESPACE);
        }
        let prefix = prefix.filter(|prefix| is_ncname(prefix));
        let own = || prefix.and_then(|prefix| self.bound(prefix, uri));
        if let Some(binding) = self
            .chosen_prefixed(uri)
            .or_else(own)
            .or_else(|| self.scope.find(uri, true))
        {
            return Ok(binding);
        }
        match prefix.filter(|prefix| self.scope.resolve(prefix).is_none()) {
            Some(free) => self.push_checked(free, uri),
            None => {
                let fresh = self.free_prefix();
                self.push_checked(&fresh, uri)
            }
        }
    }

    /// A name as an attribute's value, with a prefix that is declared for it unless it is in no namespace.
    pub(crate) fn spell(&mut self, (namespace, name): (&str, &str)) -> Result<String> {
        let binding = self.attribute_binding(None, namespace)?;
        self.rely_on(binding);
        Ok(match &*self.scope.get(binding).prefix {
            "" => name.into(),
            prefix => format!("{prefix}:{name}"),
        })
    }

    /// Notes that the open start tag needs a declaration's prefix to keep its meaning.
    pub(super) fn rely_on(&mut self, binding: usize) {
        if self.last_use.len() <= binding {
            self.last_use.resize(binding + 1, 0);
        }
        self.last_use[binding] = self.tag.serial;
    }

    fn relies_on(&self, binding: usize) -> bool {
        self.last_use.get(binding) == Some(&self.tag.serial)
    }

    /// Says whether more qualified names may follow as values on this tag, and returns what was said before.
    #[inline]
    pub(crate) fn expect_more_names(&mut self, may_follow: bool) -> bool {
        std::mem::replace(&mut self.tag.has_more_names, may_follow)
    }

    /// Makes `prefix` stand for `uri` on the open start tag. If the element's own name uses that
    /// prefix, the element takes another.
    pub(crate) fn bind(&mut self, prefix: &str, uri: &str) -> Result<usize> {
        if let Some(binding) = self.bound(prefix, uri) {
            self.rely_on(binding);
            return Ok(binding);
        }
        self.check_in_start_tag()?;
        let replaced = self.scope.resolve(prefix);
        if replaced.is_some_and(|replaced| self.relies_on(replaced)) {
            return Err(Error::unwritable(format!(
                "the prefix `{prefix}` would stand for two namespaces on one element"
            )));
        }
        let binding = self.push_checked(prefix, uri)?;
        self.rely_on(binding);
        if let Some(own) = self
            .open
            .last()
            .map(|open| open.binding)
            .filter(|&own| Some(own) == replaced)
        {
            let own_uri = self.scope.uri(own).to_owned();
            if own_uri.is_empty() {
                return Err(Error::unwritable(
                    "an element in no namespace can't have a default namespace",
                ));
            }
            let renamed = self.attribute_binding(None, &own_uri)?;
            if let Some(open) = self.open.last_mut() {
                open.binding = renamed;
            }
            self.tag.is_renamed = true;
        }
        Ok(binding)
    }

    /// Appends a qualified name as a value, declaring its namespace on the open start tag.
    pub(crate) fn put_qname(&mut self, uri: &str, name: &str) -> Result {
        if !is_local_part(name) {
            return Err(Error::unwritable("not a valid qualified name").with_found(excerpt(name)));
        }
        let default = self
            .scope
            .resolve("")
            .filter(|&default| !self.relies_on(default));
        let binding = match self.scope.find(uri, false) {
            _ if uri.is_empty() => self.bind("", "")?,
            // A later name in no namespace must be able to take the default away.
            Some(found) if Some(found) != default || !self.tag.has_more_names => found,
            _ => {
                self.check_in_start_tag()?;
                self.attribute_binding(None, uri)?
            }
        };
        self.rely_on(binding);
        self.buffer.push_prefix(&self.scope.get(binding).prefix);
        self.buffer.push(name.as_bytes());
        Ok(())
    }
}
