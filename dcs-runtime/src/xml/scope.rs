//! The namespace declarations in force. A declaration's index stands for its namespace.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use super::chains::Chains;
use super::namespace::{self, Namespace};
use super::tag_name::PrefixWord;

pub(crate) const LETTERS: &str = "abcdefghijklmnopqrstuvwxyz";

/// Past this many declarations, searches use an index.
const LINEAR_LIMIT: usize = 32;

/// One declaration.
#[derive(Debug, Clone)]
pub(crate) struct Binding<'a> {
    pub(crate) prefix: Cow<'a, str>,
    pub(crate) uri: Cow<'a, str>,
    /// Its number among the declarations that a reader has saved for references, or 0.
    pub(crate) saved_as: usize,
    /// The static namespace that `uri` was last seen to equal.
    known: Cell<Option<&'static Namespace>>,
    /// `prefix` as one word, unless it is too long.
    word: PrefixWord,
    /// One copy of `uri` for all the raw XML that names it.
    shared_uri: OnceCell<Arc<str>>,
    hidden: bool,
    /// The declaration of the same prefix that it hides, or [`UNBOUND`].
    hides: u32,
}

impl<'a> Binding<'a> {
    #[inline(always)]
    fn new(
        prefix: Cow<'a, str>,
        uri: Cow<'a, str>,
        known: Option<&'static Namespace>,
        hides: Option<usize>,
    ) -> Self {
        Self {
            word: PrefixWord::new(&prefix),
            prefix,
            uri,
            saved_as: 0,
            known: Cell::new(known),
            shared_uri: OnceCell::new(),
            hidden: false,
            hides: hides.map_or(UNBOUND, |hidden| hidden as u32),
        }
    }

    #[inline]
    pub(crate) fn is_hidden(&self) -> bool {
        self.hidden
    }

    /// Whether `uri` is known to need no escaping.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.known.get().is_some_and(|known| known.is_plain)
    }

    #[inline(always)]
    fn is_of(&self, namespace: &'static Namespace) -> bool {
        if self
            .known
            .get()
            .is_some_and(|known| std::ptr::eq(known, namespace))
        {
            return true;
        }
        self.uri.len() == namespace.uri.len() && self.compare(namespace)
    }

    #[inline(never)]
    fn compare(&self, namespace: &'static Namespace) -> bool {
        let is_same = self.uri == namespace.uri;
        if is_same {
            self.known.set(Some(namespace));
        }
        is_same
    }
}

/// Finds declarations among many.
#[derive(Debug, Clone, Default)]
struct Index {
    by_prefix: Chains,
    by_uri: Chains,
}

/// A stack of namespace declarations, outermost first.
#[derive(Debug, Clone)]
pub struct Scope<'a> {
    bindings: Vec<Binding<'a>>,
    /// The declaration in force for each prefix of one letter, and last for none.
    short: [u32; 27],
    /// The declarations that were found last for longer prefixes, by a hash of the prefix.
    hints: [Cell<u8>; 8],
    index: Option<Box<Index>>,
    /// The last answer of [`Self::predict`].
    recent: (&'static Namespace, PrefixWord, usize),
    detached: bool,
}

/// Stands for "no answer yet"; no member is in this namespace.
static UNSET: Namespace = Namespace::new("");

const UNBOUND: u32 = u32::MAX;

/// The place in `Scope::short` after those of the letters.
const NO_PREFIX: usize = 26;

#[inline]
fn bound(binding: u32) -> Option<usize> {
    (binding != UNBOUND).then_some(binding as usize)
}

/// A prefix's place in `Scope::short`.
#[inline]
fn slot(prefix: &str) -> Option<usize> {
    match *prefix.as_bytes() {
        [] => Some(NO_PREFIX),
        [letter @ b'a'..=b'z'] => Some(usize::from(letter - b'a')),
        _ => None,
    }
}

impl<'a> Scope<'a> {
    /// The index of the built-in binding of no prefix to no namespace.
    pub(crate) const NO_NAMESPACE: usize = 1;
    pub(crate) const BUILT_IN: usize = 2;

    pub(crate) fn new() -> Self {
        // Less than a kilobyte, past which glibc's allocator tidies its whole heap first.
        let mut bindings: Vec<Binding<'a>> = Vec::with_capacity(1000 / size_of::<Binding<'_>>());
        bindings.push(Binding::new(
            "xml".into(),
            namespace::XML.uri.into(),
            Some(namespace::XML),
            None,
        ));
        bindings.push(Binding::new(
            "".into(),
            "".into(),
            Some(namespace::NONE),
            None,
        ));
        let mut scope = Self {
            bindings,
            detached: false,
            ..Self::detached()
        };
        scope.short[NO_PREFIX] = Self::NO_NAMESPACE as u32;
        scope
    }

    /// The scope of text outside any document.
    pub(crate) fn detached() -> Self {
        Self {
            bindings: Vec::new(),
            short: [UNBOUND; 27],
            hints: Default::default(),
            index: None,
            recent: (&UNSET, PrefixWord::default(), 0),
            detached: true,
        }
    }

    /// Makes each declaration one that no table of ids has saved.
    #[cfg(feature = "validate")]
    pub(crate) fn forget_saved(&mut self) {
        self.bindings
            .iter_mut()
            .for_each(|binding| binding.saved_as = 0);
    }

    pub(crate) fn is_detached(&self) -> bool {
        self.detached
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.bindings.len()
    }

    #[inline]
    pub(crate) fn since(&self, mark: usize) -> &[Binding<'a>] {
        self.bindings.get(mark..).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn get(&self, binding: usize) -> &Binding<'a> {
        &self.bindings[binding]
    }

    pub(crate) fn note_saved(&mut self, binding: usize, number: usize) {
        self.bindings[binding].saved_as = number;
    }

    #[inline]
    pub(crate) fn uri(&self, binding: usize) -> &str {
        &self.bindings[binding].uri
    }

    pub(crate) fn shared_uri(&self, binding: usize) -> Arc<str> {
        self.uri_to_share(binding).clone()
    }

    #[inline]
    pub(crate) fn uri_to_share(&self, binding: usize) -> &Arc<str> {
        let binding = &self.bindings[binding];
        binding.shared_uri.get_or_init(|| Arc::from(&*binding.uri))
    }

    #[inline]
    pub(crate) fn push_known(&mut self, prefix: &'a str, namespace: &'static Namespace) -> usize {
        let binding = self.push(prefix.into(), namespace.uri.into());
        self.bindings[binding].known.set(Some(namespace));
        binding
    }

    #[inline]
    pub(crate) fn push(&mut self, prefix: Cow<'a, str>, uri: Cow<'a, str>) -> usize {
        let hides = self.resolve(&prefix);
        if let Some(hidden) = hides {
            self.bindings[hidden].hidden = true;
        }
        if let Some(slot) = slot(&prefix) {
            self.short[slot] = self.len() as u32;
        }
        if hides.is_some() || uri.len() == self.recent.0.uri.len() {
            self.recent.0 = &UNSET;
        }
        self.bindings.push(Binding::new(prefix, uri, None, hides));
        if self.index.is_some() || self.len() > LINEAR_LIMIT {
            self.extend_index();
        }
        self.len() - 1
    }

    /// Adds a declaration that no prefix leads to, for a name that is given another namespace.
    pub(crate) fn push_nameless(&mut self, uri: &'a str) -> usize {
        let binding = self.push("?".into(), uri.into());
        self.bindings[binding].hidden = true;
        self.bindings[binding].hides = UNBOUND;
        binding
    }

    #[cold]
    fn extend_index(&mut self) {
        let first = if self.index.is_some() {
            self.len() - 1
        } else {
            0
        };
        let index = self.index.get_or_insert_default();
        for binding in &self.bindings[first..] {
            index.by_prefix.push(&binding.prefix);
            index.by_uri.push(&binding.uri);
        }
    }

    #[inline]
    pub(crate) fn truncate(&mut self, length: usize) {
        if self.len() > length {
            self.pop_to(length);
        }
    }

    fn pop_to(&mut self, length: usize) {
        if length < LINEAR_LIMIT / 2 {
            self.index = None;
        }
        if self.recent.2 >= length {
            self.recent.0 = &UNSET;
        }
        while self.len() > length
            && let Some(binding) = self.bindings.pop()
        {
            if let Some(hidden) = bound(binding.hides) {
                self.bindings[hidden].hidden = false;
                self.recent.0 = &UNSET;
            }
            if let Some(slot) = slot(&binding.prefix) {
                self.short[slot] = binding.hides;
            }
            if let Some(index) = &mut self.index {
                index.by_prefix.pop();
                index.by_uri.pop();
            }
        }
    }

    /// The declaration that gives `prefix` its meaning.
    #[inline]
    pub(crate) fn resolve(&self, prefix: &str) -> Option<usize> {
        match slot(prefix) {
            Some(slot) => bound(self.short[slot]),
            None => self.resolve_long(prefix),
        }
    }

    /// As [`Self::resolve`], without the declarations of one tag, which start at `tag`.
    pub(crate) fn resolve_before(&self, prefix: &str, tag: usize) -> Option<usize> {
        let latest = self.resolve(prefix)?;
        if latest < tag {
            Some(latest)
        } else {
            bound(self.bindings[latest].hides)
        }
    }

    /// Whether `prefix` stands for `namespace`.
    #[inline]
    pub(crate) fn is_bound(&mut self, prefix: &str, namespace: &'static Namespace) -> bool {
        self.resolve(prefix)
            .is_some_and(|binding| self.is_of(binding, namespace))
    }

    /// Whether a declaration is of `namespace`, mostly by address.
    #[inline(always)]
    pub(crate) fn is_of(&self, binding: usize, namespace: &'static Namespace) -> bool {
        self.bindings
            .get(binding)
            .is_some_and(|binding| binding.is_of(namespace))
    }

    #[inline]
    fn resolve_long(&self, prefix: &str) -> Option<usize> {
        let word = PrefixWord::new(prefix);
        if self.index.is_some() || word == PrefixWord::TOO_LONG {
            return self.resolve_by_text(prefix);
        }
        self.resolve_word(word)
    }

    /// As [`Self::resolve`], but it may give up among many declarations.
    #[inline(always)]
    pub(crate) fn resolve_word(&self, word: PrefixWord) -> Option<usize> {
        let hint: &Cell<u8> =
            &self.hints[(word.word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 61) as usize];
        match self.bindings.get(usize::from(hint.get())) {
            Some(binding) if binding.word == word && !binding.hidden => Some(hint.get().into()),
            _ => self.search_word(word, hint),
        }
    }

    #[inline(never)]
    fn search_word(&self, word: PrefixWord, hint: &Cell<u8>) -> Option<usize> {
        if self.index.is_some() {
            return None;
        }
        let found: usize = self
            .bindings
            .iter()
            .rposition(|binding| binding.word == word)?;
        hint.set(found as u8);
        Some(found)
    }

    #[inline(never)]
    fn resolve_by_text(&self, prefix: &str) -> Option<usize> {
        match &self.index {
            Some(index) => index
                .by_prefix
                .search(prefix)
                .find(|&number| self.bindings[number].prefix == prefix),
            None => self
                .bindings
                .iter()
                .rposition(|binding| binding.prefix == prefix),
        }
    }

    /// The latest declaration in force for `uri`. An attribute needs one that is `prefixed`.
    pub(crate) fn find(&self, uri: &str, prefixed: bool) -> Option<usize> {
        let usable =
            |binding: &Binding<'_>| !(binding.hidden || prefixed && binding.prefix.is_empty());
        match &self.index {
            Some(index) => {
                let mut found = index.by_uri.search(uri).take(LINEAR_LIMIT);
                found.find(|&number| {
                    usable(&self.bindings[number]) && self.bindings[number].uri == uri
                })
            }
            None => self
                .bindings
                .iter()
                .rposition(|binding| usable(binding) && binding.uri == uri),
        }
    }

    /// [`Self::find`], mostly by address.
    #[inline]
    pub(crate) fn find_known(&mut self, namespace: &'static Namespace) -> Option<usize> {
        if self.index.is_some() {
            return self.find(namespace.uri, false);
        }
        self.bindings
            .iter()
            .rposition(|binding| binding.is_of(namespace) && !binding.hidden)
    }

    /// The prefix that an element in `namespace` most likely has, and its declaration.
    #[inline(always)]
    pub(crate) fn predict(&mut self, namespace: &'static Namespace) -> Option<(PrefixWord, usize)> {
        if !std::ptr::eq(self.recent.0, namespace) && !self.refresh(namespace) {
            return None;
        }
        Some((self.recent.1, self.recent.2))
    }

    /// The prefix that [`Self::predict`] gave last, if that was for `namespace` and still holds.
    #[inline(always)]
    pub(crate) fn recent_prefix(&self, namespace: &'static Namespace) -> Option<PrefixWord> {
        std::ptr::eq(self.recent.0, namespace).then_some(self.recent.1)
    }

    /// Makes `prefix`, whose declaration `binding` is of `namespace`, the one that [`Self::predict`] gives.
    #[inline(always)]
    pub(crate) fn remember(
        &mut self,
        namespace: &'static Namespace,
        prefix: PrefixWord,
        binding: usize,
    ) {
        self.recent = (namespace, prefix, binding);
    }

    /// The declaration that [`Self::predict`] has just given.
    #[inline(always)]
    pub(crate) fn predicted(&self) -> usize {
        self.recent.2
    }

    #[inline(never)]
    fn refresh(&mut self, namespace: &'static Namespace) -> bool {
        let Some(binding) = self.find_known(namespace) else {
            return false;
        };
        let word = self.bindings[binding].word;
        if word == PrefixWord::TOO_LONG {
            return false;
        }
        self.recent = (namespace, word, binding);
        true
    }
}

/// Why XML forbids a declaration, if it does.
pub(crate) fn forbidden_binding(prefix: &str, uri: &str) -> Option<&'static str> {
    if prefix == "xmlns" || uri == namespace::XMLNS.uri {
        Some("the prefix `xmlns` and its namespace can't be declared")
    } else if (prefix == "xml") != (uri == namespace::XML.uri) {
        Some("the prefix `xml` and its namespace belong to each other alone")
    } else if !prefix.is_empty() && uri.is_empty() {
        Some("a prefix can't stand for no namespace")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A scope that is searched in line, and one that is large enough for an index.
    fn scopes() -> [Scope<'static>; 2] {
        let mut large = Scope::new();
        for number in 0..2 * LINEAR_LIMIT {
            large.push(format!("p{number}").into(), format!("urn:{number}").into());
        }
        [Scope::new(), large]
    }

    #[test]
    fn an_inner_declaration_hides_an_outer_one_until_it_ends() {
        for mut scope in scopes() {
            for prefix in ["", "a", "long"] {
                let outer = scope.push(prefix.into(), "urn:outer".into());
                let inner = scope.push(prefix.into(), "urn:inner".into());
                assert_eq!(
                    (scope.resolve(prefix), scope.find("urn:outer", false)),
                    (Some(inner), None)
                );
                assert_eq!(scope.resolve_before(prefix, inner), Some(outer));
                scope.truncate(inner);
                assert_eq!(
                    (scope.resolve(prefix), scope.find("urn:outer", false)),
                    (Some(outer), Some(outer))
                );
                scope.truncate(outer);
            }
        }
    }

    #[test]
    fn an_attribute_never_gets_the_default_namespace() {
        for mut scope in scopes() {
            let prefixed = scope.push("a".into(), "urn:a".into());
            let default = scope.push("".into(), "urn:a".into());
            assert_eq!(
                (scope.find("urn:a", false), scope.find("urn:a", true)),
                (Some(default), Some(prefixed))
            );
        }
    }

    #[test]
    fn a_prediction_does_not_outlive_its_declaration() {
        let predicted =
            |scope: &mut Scope<'_>| scope.predict(namespace::XS).map(|(_, binding)| binding);
        for mut scope in scopes() {
            let first = scope.push_known("a", namespace::XS);
            assert_eq!(predicted(&mut scope), Some(first));
            let hiding = scope.push("a".into(), "urn:other".into());
            assert_eq!(predicted(&mut scope), None);
            scope.truncate(hiding);
            assert_eq!(predicted(&mut scope), Some(first));
            scope.truncate(first);
            assert_eq!(predicted(&mut scope), None);
        }
    }
}
