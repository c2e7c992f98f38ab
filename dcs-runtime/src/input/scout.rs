//! Looking at other parts of the document, and coming back.

use std::borrow::Cow;

use super::{Input, State};
use crate::error::Result;
use crate::xml::scope::Scope;

impl<'a> Input<'a> {
    /// Gives `look` a cursor of its own at the peeked element. It must not close that element's parent.
    pub(crate) fn look_ahead<T>(&mut self, look: impl FnOnce(&mut Self) -> T) -> Result<T> {
        let (seen, end) = self.look_ahead_once(|scout| (look(scout), scout.position));
        // Elements that are nested may each look at the same text.
        self.budget.spend(end.saturating_sub(self.position))?;
        Ok(seen)
    }

    /// The same, free of charge, for a text that is looked at in this way only once.
    pub(crate) fn look_ahead_once<T>(&mut self, look: impl FnOnce(&mut Self) -> T) -> T {
        let declared = self.scope.since(self.tag.bindings).iter();
        let declared: Vec<(Cow<'a, str>, Cow<'a, str>)> = declared
            .map(|binding| (binding.prefix.clone(), binding.uri.clone()))
            .collect();
        let mut scout = self.scout();
        let seen = look(&mut scout);
        self.scope = scout.scope;
        self.scope.truncate(self.tag.bindings);
        for (prefix, uri) in declared {
            self.scope.push(prefix, uri);
        }
        seen
    }

    /// Gives `look` a cursor of its own before the element at `start`, a sibling of the one just closed.
    pub(super) fn look_back<T>(&mut self, start: usize, look: impl FnOnce(&mut Self) -> T) -> T {
        let declared = self.scope.len();
        let mut scout = Self {
            position: start,
            state: State::Content,
            ..self.scout()
        };
        scout.source.array = None;
        scout.source.gaps = None;
        let seen = look(&mut scout);
        self.scope = scout.scope;
        self.scope.truncate(declared);
        seen
    }

    /// The name of the child of the open element that starts at `offset`, for a message.
    pub(crate) fn describe_child(&mut self, offset: usize) -> String {
        self.look_back(offset, |scout| {
            // The tag has been read once, so it can't fail now.
            _ = scout.next_tag();
            scout.describe_tag()
        })
    }

    /// A second cursor, which has the scope until it gives it back.
    fn scout(&mut self) -> Self {
        Self {
            peeked_text: (Cow::Borrowed(""), State::Content),
            repairs: Vec::new(),
            #[cfg(feature = "soap")]
            graphs: super::graphs::Graphs::One,
            tag: self.tag.clone(),
            scope: std::mem::replace(&mut self.scope, Scope::detached()),
            ..*self
        }
    }

    /// Passes over the peeked element.
    pub(crate) fn pass_element(&mut self) -> Result {
        self.pass(&mut |_| {})
    }

    /// Passes over the peeked element, and gives all the text in it, as far as it is well-formed.
    pub(crate) fn text_of_element(&mut self) -> String {
        let mut text = String::new();
        _ = self.pass(&mut |run| text.push_str(run));
        text
    }

    fn pass(&mut self, see: &mut dyn FnMut(&str)) -> Result {
        let open = self.open()?;
        loop {
            see(&self.text_run()?);
            if !self.is_at_tag() {
                return self.close(open);
            }
            self.pass(see)?;
        }
    }

    /// Whether `test` holds for the namespace and name of the peeked element's first child.
    pub(crate) fn first_child_is(&mut self, test: &dyn Fn(&str, &str) -> bool) -> Result<bool> {
        self.look_ahead(|scout| {
            let has_child = scout.open().is_ok() && scout.peek().unwrap_or_default();
            let (namespace, name) = scout.name();
            has_child && test(namespace, name)
        })
    }
}
