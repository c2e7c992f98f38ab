//! Captures raw XML, as events for a tree or for packed unknown members.

use std::borrow::Cow;
use std::sync::Arc;

use indexmap::IndexSet;

use super::Reader;
use super::replay::Target;
use crate::contract::Type;
use crate::error::Result;
use crate::input::{PlainRun, Role, Token};
use crate::xml::chars::{Class, Colon, prefixes_in, trim};
use crate::xml::events::{Event, EventName, Sink, TreeBuilder};
use crate::xml::namespace::XSI;
use crate::xml::scope::Scope;
use crate::{XmlElement, XmlNode};

/// Why XML is kept raw, which decides what is kept of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Capture {
    /// The contract asks for raw XML. Only then are processing instructions kept, which can't be written;
    /// elsewhere they are passed over, as between typed members.
    Verbatim,
    Wildcard,
    /// A serializer wrote the XML, so its `z:Id` and `z:Ref` are part of the document's graph.
    Unknown,
}

/// An unknown `z:Ref` element, which gets the content of the owned value that it refers to.
#[derive(Clone, Copy)]
struct Copied<'c> {
    name: EventName<'c>,
    ty: &'static Type,
}

/// The declarations whose prefixes some texts may use in qualified names.
#[derive(Default)]
struct Used(Option<Box<IndexSet<usize>>>);

impl Used {
    fn add(&mut self, binding: Option<usize>) {
        if let Some(binding) = binding {
            self.0.get_or_insert_default().insert(binding);
        }
    }

    fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|bindings| bindings.iter().copied())
    }
}

impl<'a> Reader<'a> {
    /// Reads the peeked element, whole.
    pub(crate) fn raw_element(&mut self, capture: Capture) -> Result<XmlElement> {
        let mut tree = std::mem::take(&mut self.spare_tree);
        self.capture_into(&mut tree, capture)?;
        let element = tree.take_element();
        self.spare_tree = tree;
        Ok(element)
    }

    /// Reads the attributes and content of the open element, without the serializer's own attributes.
    pub(crate) fn raw_nodes(
        &mut self,
        ty: &'static Type,
        capture: Capture,
    ) -> Result<Vec<XmlNode>> {
        let mut used = Used::default();
        let mut tree: TreeBuilder = std::mem::take(&mut self.spare_tree);
        for attribute in self.take_attributes(ty)? {
            self.find_prefixes(&attribute.value, &mut used);
            tree.nodes.push(attribute.into());
        }
        self.forget_definition();
        self.capture_content(&mut tree, capture, &mut used)?;
        let declarations = self.copy_declarations(used, size_of::<XmlNode>())?;
        let mut nodes: Vec<XmlNode> = Vec::with_capacity(declarations.len() + tree.nodes.len());
        nodes.extend(
            declarations
                .into_iter()
                .map(|(prefix, uri)| XmlNode::Namespace { prefix, uri }),
        );
        nodes.append(&mut tree.nodes);
        self.spare_tree = tree;
        Ok(nodes)
    }

    /// Hands the peeked element, whole, to `sink`.
    pub(crate) fn capture(&mut self, sink: &mut dyn Sink, capture: Capture) -> Result {
        self.capture_into(sink, capture)
    }

    /// The same, with a copy of the code for the kind of sink.
    fn capture_into(&mut self, sink: &mut (impl Sink + ?Sized), capture: Capture) -> Result {
        if self.input.skip_gap()? {
            return Ok(());
        }
        if let Some(text) = self.input.plain_leaf() {
            let size: usize = sink.take_leaf(self.tag_name(), text);
            self.input.budget.count(size);
            return Ok(());
        }
        let offset = self.input.tag.offset;
        let name = self.input.tag.local;
        let outcome = if capture == Capture::Unknown && self.input.is_reference() {
            self.capture_reference(sink)
        } else {
            self.capture_element(sink, capture, None)
        };
        outcome.map_err(|error| error.at(offset).within(name))
    }

    fn capture_element(
        &mut self,
        sink: &mut (impl Sink + ?Sized),
        capture: Capture,
        copied: Option<Copied<'_>>,
    ) -> Result {
        let entry = if capture == Capture::Unknown && self.input.tag.has_prefixed_attributes {
            self.define()?
        } else {
            None
        };
        let used = &mut Used::default();
        if self.input.tag.attributes.is_empty() && copied.is_none() {
            self.capture_name(sink, None, !self.input.tag.is_empty);
        } else {
            self.capture_start(sink, entry, copied, used);
        }
        let uses_default = self.may_name_by_default();
        let open = self.input.open()?;
        self.capture_content(sink, capture, used)?;
        if uses_default {
            used.add(self.input.scope.resolve(""));
        }
        if used.0.is_some() {
            self.inherit_prefixes(sink, used, open.bindings)?;
        }
        self.emit(sink, Event::End);
        self.input.close(open)?;
        if let Some(entry) = entry {
            self.defined(entry);
        }
        Ok(())
    }

    /// Whether the peeked element's type, or a text of that type, may be a name in the default namespace.
    /// The element's own name doesn't keep that declaration, since a writer may give it another prefix.
    fn may_name_by_default(&self) -> bool {
        let tag = &self.input.tag;
        tag.has_prefixed_attributes
            && tag.find(Role::Type).is_some_and(|ty| {
                !tag.prefix.is_empty()
                    || trim(&ty.value)
                        .split_once(':')
                        .is_none_or(|(_, local)| local == "QName")
            })
    }

    /// Hands over the start tag, with a link in place of the `z:Id` that defines `entry`.
    #[inline(never)]
    fn capture_start(
        &mut self,
        sink: &mut (impl Sink + ?Sized),
        entry: Option<usize>,
        copied: Option<Copied<'_>>,
        used: &mut Used,
    ) {
        const PREFIX: &str = "dcs";
        self.capture_name(
            sink,
            copied.map(|copied| copied.name),
            !self.input.tag.is_empty,
        );
        let says_type = self.input.tag.find(Role::Type).is_some();
        let added_type = copied
            .map(|copied| copied.ty)
            .filter(|ty| !says_type && !ty.is_anonymous && !ty.namespace.uri.is_empty());
        if let Some(ty) = added_type {
            self.emit(
                sink,
                Event::Namespace {
                    prefix: PREFIX,
                    uri: ty.namespace.uri,
                },
            );
        }
        if let Some(link) = entry.and_then(|entry| self.link_for_unknown(entry)) {
            self.emit(sink, Event::Link(&link));
        }
        for attribute in self
            .input
            .tag
            .attributes
            .iter()
            .filter(|attribute| entry.is_none() || attribute.role != Role::Id)
        {
            let namespace = self.input.scope.uri_to_share(attribute.binding);
            let prefix = Some(attribute.prefix).filter(|prefix| !prefix.is_empty());
            let name = EventName {
                prefix,
                namespace,
                local: attribute.local,
            };
            self.input
                .budget
                .count(sink.take(Event::Attribute(name, &attribute.value)));
            self.find_prefixes(&attribute.value, used);
        }
        if let Some(ty) = added_type {
            let name = EventName {
                prefix: None,
                namespace: &XSI.uri.into(),
                local: "type",
            };
            self.emit(
                sink,
                Event::Attribute(name, &format!("{PREFIX}:{}", ty.name)),
            );
        }
    }

    #[inline(always)]
    fn tag_name(&self) -> EventName<'_> {
        let tag = &self.input.tag;
        EventName {
            prefix: Some(tag.prefix),
            namespace: self.input.scope.uri_to_share(tag.binding),
            local: tag.local,
        }
    }

    /// Hands over the name in the start tag, or else `renamed`, and the tag's own declarations.
    fn capture_name(
        &mut self,
        sink: &mut (impl Sink + ?Sized),
        renamed: Option<EventName<'_>>,
        has_end_tag: bool,
    ) {
        let size: usize = sink.take(Event::Start {
            name: renamed.unwrap_or(self.tag_name()),
            has_end_tag,
        });
        self.input.budget.count(size);
        for binding in self.input.scope.since(self.input.tag.bindings) {
            self.input.budget.count(sink.take(Event::Namespace {
                prefix: &binding.prefix,
                uri: &binding.uri,
            }));
        }
    }

    /// Hands over the peeked `z:Ref` element with a link, or with a copy of its target.
    #[inline(never)]
    fn capture_reference(&mut self, sink: &mut (impl Sink + ?Sized)) -> Result {
        match self.unknown_target()? {
            Target::Linked(link) => {
                self.capture_name(sink, None, false);
                self.emit(sink, Event::Link(&link));
                self.emit(sink, Event::End);
                let open = self.input.open()?;
                self.input.close(open)
            }
            Target::Owned(ty) => {
                let namespace: Arc<str> = self.input.scope.shared_uri(self.input.tag.binding);
                let name = EventName {
                    prefix: None,
                    namespace: &namespace,
                    local: self.input.tag.local,
                };
                self.read_target(&mut |reader| {
                    reader.capture_element(sink, Capture::Unknown, Some(Copied { name, ty }))
                })
            }
        }
    }

    fn capture_content(
        &mut self,
        sink: &mut (impl Sink + ?Sized),
        capture: Capture,
        used: &mut Used,
    ) -> Result {
        while self.capture_up_to_tag(sink, capture, used)? {
            self.capture_into(sink, capture)?;
        }
        Ok(())
    }

    /// Hands over what comes before the next tag, and says whether that is a start tag.
    #[inline(never)]
    fn capture_up_to_tag(
        &mut self,
        sink: &mut (impl Sink + ?Sized),
        capture: Capture,
        used: &mut Used,
    ) -> Result<bool> {
        if let Some(PlainRun {
            text,
            is_space,
            is_before_child,
        }) = self.input.plain_run()?
        {
            if !text.is_empty() {
                if !is_space {
                    self.find_outer_prefixes(text, is_before_child, used);
                }
                self.emit(sink, Event::Text(text));
            }
            return Ok(is_before_child);
        }
        self.capture_tokens(sink, capture, used)
    }

    #[inline(never)]
    fn capture_tokens(
        &mut self,
        sink: &mut (impl Sink + ?Sized),
        capture: Capture,
        used: &mut Used,
    ) -> Result<bool> {
        // Binary XML may split a text anywhere, so its pieces are joined first.
        let mut run: Option<Cow<'a, str>> = None;
        loop {
            let token = match (self.input.token()?, &mut run) {
                (Token::Text(text), Some(earlier)) => {
                    earlier.to_mut().push_str(&text);
                    continue;
                }
                (Token::Text(text), None) => {
                    run = Some(text);
                    continue;
                }
                (Token::Instruction(..), _) if capture != Capture::Verbatim => continue,
                (token, _) => token,
            };
            if let Some(text) = run.take() {
                self.find_outer_prefixes(&text, matches!(token, Token::Start), used);
                self.emit(sink, Event::Text(&text));
            }
            match token {
                Token::Start => return Ok(true),
                Token::End => return Ok(false),
                Token::CData(text) => {
                    self.find_prefixes(&text, used);
                    self.emit(sink, Event::CData(&text));
                }
                Token::Comment(text) => self.emit(sink, Event::Comment(&text)),
                Token::Instruction(target, data) => self.emit(
                    sink,
                    Event::Instruction {
                        target,
                        data: &data,
                    },
                ),
                Token::Text(_) => {}
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn emit(&mut self, sink: &mut (impl Sink + ?Sized), event: Event<'_>) {
        self.input.budget.count(sink.take(event));
    }

    /// Adds the declarations before `own` that the element's text may rely on, so that it can move.
    fn inherit_prefixes(
        &mut self,
        sink: &mut (impl Sink + ?Sized),
        used: &Used,
        own: usize,
    ) -> Result {
        for binding in used
            .iter()
            .filter(|&binding| binding < own)
            .map(|binding| self.input.scope.get(binding))
        {
            self.input.budget.spend(sink.take(Event::Namespace {
                prefix: &binding.prefix,
                uri: &binding.uri,
            }))?;
        }
        Ok(())
    }

    /// Copies the declarations of the prefixes that `texts` may use in qualified names.
    pub(super) fn prefixes_used<'t>(
        &mut self,
        texts: impl Iterator<Item = &'t str>,
    ) -> Result<Vec<(String, String)>> {
        let mut used = Used::default();
        for text in texts {
            self.find_prefixes(text, &mut used);
        }
        self.copy_declarations(used, size_of::<(String, String)>())
    }

    /// Each copy is charged, with the `size` of what will hold it.
    fn copy_declarations(&mut self, used: Used, size: usize) -> Result<Vec<(String, String)>> {
        let mut copies = Vec::with_capacity(used.iter().count());
        for binding in used.iter().map(|binding| self.input.scope.get(binding)) {
            self.input
                .budget
                .spend(size + binding.prefix.len() + binding.uri.len())?;
            copies.push((binding.prefix.to_string(), binding.uri.to_string()));
        }
        Ok(copies)
    }

    fn find_prefixes(&self, text: &str, used: &mut Used) {
        self.find_outer_prefixes(text, false, used);
    }

    /// If `text` is `before_child`, the declarations of the child that has been peeked don't count.
    fn find_outer_prefixes(&self, text: &str, before_child: bool, used: &mut Used) {
        if Colon::is_in(text.as_bytes()) {
            self.find_prefixes_before_colons(text, before_child, used);
        }
    }

    #[inline(never)]
    fn find_prefixes_before_colons(&self, text: &str, before_child: bool, used: &mut Used) {
        let in_force = if before_child {
            self.input.tag.bindings
        } else {
            self.input.scope.len()
        };
        for prefix in prefixes_in(text) {
            let binding = self.input.scope.resolve_before(prefix, in_force);
            used.add(binding.filter(|&binding| binding >= Scope::BUILT_IN));
        }
    }
}
