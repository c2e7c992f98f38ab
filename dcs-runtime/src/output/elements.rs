//! Elements and their content.

use super::{Open, Output};
use crate::Error;
use crate::error::{Result, excerpt};
use crate::types::typed::Typed;
use crate::xml::buffer::Buffer;
use crate::xml::chars::{is_ncname, is_xml_char};
use crate::xml::namespace::Namespace;
use crate::xml::tag_name::TagName;

impl Output<'_> {
    /// Starts an element whose name is known at build time.
    #[inline]
    pub(crate) fn start(&mut self, tag: &TagName) -> Result {
        let bindings = self.begin_element()?;
        if let Some((prefix, binding)) = self.scope.predict(tag.namespace)
            && let Some(prefix) = self.syntax.known_start_tag(&mut self.buffer, prefix, tag)
        {
            self.opened(binding, bindings, prefix);
        } else {
            let binding = self.known_binding(tag.namespace);
            self.put_start(binding, bindings, tag.name);
        }
        Ok(())
    }

    /// Starts an element whose namespace is known at build time, and whose name is a valid one.
    pub(crate) fn start_known(&mut self, namespace: &'static Namespace, name: &str) -> Result {
        let bindings = self.begin_element()?;
        self.before_root();
        let binding = self.known_binding(namespace);
        self.put_start(binding, bindings, name);
        self.after_root_name()
    }

    /// Starts an element of any name.
    pub(crate) fn start_named(&mut self, prefix: Option<&str>, uri: &str, name: &str) -> Result {
        check_name(name)?;
        let bindings = self.begin_element()?;
        self.before_root();
        let binding = self.own_binding(prefix, uri)?;
        self.put_start(binding, bindings, name);
        self.after_root_name()
    }

    #[inline(always)]
    fn begin_element(&mut self) -> Result<usize> {
        if self.open.len() >= self.max_depth {
            return Err(Error::limit(
                "the depth of elements",
                self.max_depth,
                "WriteOptions::max_depth",
            ));
        }
        self.close_start_tag()?;
        if self.indents
            && let Some(parent) = self.open.last_mut().filter(|parent| !parent.is_mixed)
        {
            parent.has_children = true;
            self.new_line();
        }
        Ok(self.scope.len())
    }

    fn put_start(&mut self, binding: usize, bindings: usize, name: &str) {
        let prefix = self
            .syntax
            .start_tag(&mut self.buffer, &self.scope.get(binding).prefix, name);
        self.opened(binding, bindings, prefix);
    }

    #[inline]
    pub(super) fn opened(
        &mut self,
        binding: usize,
        bindings: usize,
        prefix: std::ops::Range<usize>,
    ) {
        let is_mixed = self.open.last().is_some_and(|parent| parent.is_mixed);
        self.open.push(Open {
            binding,
            bindings,
            has_children: false,
            is_mixed,
            is_cdata: false,
            has_ids: false,
        });
        let tag = &mut self.tag;
        tag.is_open = true;
        tag.serial += 1;
        tag.prefix = prefix;
        tag.next_prefix = 0;
        tag.attributes.clear();
    }

    /// Notes an id inside the open element that has `depth` ancestors, and says whether it is the first there.
    pub(crate) fn note_id_within(&mut self, depth: usize) -> bool {
        let root: Option<&mut Open> = self.open.get_mut(depth);
        root.is_some_and(|root| !std::mem::replace(&mut root.has_ids, true))
    }

    /// Keeps indentation out of the open element.
    pub(crate) fn mark_mixed(&mut self) {
        if let Some(open) = self.open.last_mut() {
            open.is_mixed = true;
        }
    }

    /// Makes the text of the open element, a member named `name`, CDATA if the options say so.
    pub(crate) fn choose_cdata(&mut self, name: &str) {
        if let Some(open) = self.open.last_mut() {
            open.is_cdata = self.options.cdata.iter().any(|chosen| chosen == name);
        }
    }

    /// Ends the open start tag, if there is one, so that content can follow.
    #[inline(always)]
    pub(crate) fn close_start_tag(&mut self) -> Result {
        if self.tag.is_open {
            self.finish_start_tag()?;
            self.syntax.close_start_tag(&mut self.buffer);
        }
        Ok(())
    }

    /// Writes the tag's namespace declarations, which .NET puts after its attributes.
    #[inline]
    pub(super) fn finish_start_tag(&mut self) -> Result {
        self.put_owed()?;
        self.tag.is_open = false;
        match self.open.last() {
            Some(&open)
                if self.scope.len() > open.bindings
                    || self.tag.has_raw_attributes
                    || self.tag.is_renamed =>
            {
                self.put_declarations(open)
            }
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn put_declarations(&mut self, open: Open) -> Result {
        if std::mem::take(&mut self.tag.has_raw_attributes) {
            self.check_attributes_differ()?;
        }
        if std::mem::take(&mut self.tag.is_renamed) {
            let mut prefix = Buffer::default();
            self.syntax
                .prefix(&mut prefix, &self.scope.get(open.binding).prefix);
            self.buffer.replace(self.tag.prefix.clone(), prefix.bytes());
        }
        for binding in self.scope.since(open.bindings) {
            if !binding.is_hidden() {
                self.syntax.declaration(&mut self.buffer, binding);
            }
        }
        Ok(())
    }

    /// Ends the open element, whose local name is `name`.
    pub(crate) fn end(&mut self, name: &str) -> Result {
        let is_empty = self.tag.is_open;
        if is_empty {
            self.finish_start_tag()?;
        }
        let Some(open) = self.open.pop() else {
            return Err(Error::unwritable("no element is open"));
        };
        if is_empty {
            self.syntax.end_empty(self);
        } else {
            self.syntax.end_tag(self, open, name);
        }
        self.scope.truncate(open.bindings);
        Ok(())
    }

    /// Writes text into the open element. Empty text leaves it free to close itself.
    pub(crate) fn text(&mut self, text: &[u8]) -> Result {
        if text.is_empty() {
            return Ok(());
        }
        self.close_start_tag()?;
        if self.open.last().is_some_and(|open| open.is_cdata) {
            return self.syntax.forced_cdata(self, text);
        }
        self.syntax.text(self, text)
    }

    pub(crate) fn cdata(&mut self, text: &str) -> Result {
        self.syntax.cdata(self, text)
    }

    pub(crate) fn comment(&mut self, text: &str) -> Result {
        if text.contains("--") || text.ends_with('-') || !text.chars().all(is_xml_char) {
            let message = "a comment can't hold `--` or a control character, or end in `-`";
            return Err(Error::unwritable(message).with_found(excerpt(text)));
        }
        self.close_start_tag()?;
        self.syntax.comment(&mut self.buffer, text);
        Ok(())
    }

    /// Writes a value into the open element as it is, if the syntax can, and says whether it has.
    #[inline]
    pub(crate) fn typed(&mut self, value: Typed) -> Result<bool> {
        self.syntax.typed(self, value)
    }

    /// The same for bytes.
    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> Result<bool> {
        self.syntax.bytes(self, bytes)
    }

    /// The same for a value with its tags.
    #[inline]
    pub(crate) fn typed_leaf(&mut self, tag: &TagName, value: Typed) -> Result<bool> {
        self.syntax.typed_leaf(self, tag, value)
    }

    /// The same for a nil element.
    #[inline]
    pub(crate) fn nil_leaf(&mut self, tag: &TagName) -> Result<bool> {
        self.syntax.nil_leaf(self, tag)
    }

    /// The same for text with its tags.
    #[inline]
    pub(crate) fn text_leaf(&mut self, tag: &TagName, text: &[u8]) -> Result<bool> {
        self.syntax.text_leaf(self, tag, text)
    }
}

pub(super) fn check_name(name: &str) -> Result {
    if is_ncname(name) {
        Ok(())
    } else {
        Err(Error::unwritable("not a valid XML name").with_found(excerpt(name)))
    }
}
