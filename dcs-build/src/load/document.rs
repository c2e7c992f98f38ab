//! One XML document, and its elements with their positions.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use roxmltree::{Document, Node, ParsingOptions};

use super::{WSDL, XS};
use crate::Config;
use crate::diagnostic::{Diagnostic, Span};

pub(crate) fn parse<'a>(
    text: &'a str,
    file: usize,
    config: &Config,
) -> Result<Document<'a>, Diagnostic> {
    check_nesting(text, file, config.max_nesting)?;
    check_entities(text, file, config)?;
    // With no resolver, a DOCTYPE's external parts are never fetched.
    Document::parse_with_options(
        text,
        ParsingOptions {
            allow_dtd: true,
            ..ParsingOptions::default()
        },
    )
    .map_err(|error| {
        let (row, column) = (error.pos().row as usize, error.pos().col as usize);
        let line_start: usize = text
            .split_inclusive('\n')
            .take(row.saturating_sub(1))
            .map(str::len)
            .sum();
        let is_cut = matches!(
            error,
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode
        );
        let within = text[line_start..]
            .char_indices()
            .nth(column.saturating_sub(1))
            .filter(|_| !is_cut);
        let start = within.map_or(text.trim_end().len(), |(offset, _)| line_start + offset);
        let message = error
            .to_string()
            .replace(&format!(" at {}", error.pos()), "");
        let start_of_file: String = text
            .chars()
            .take(200)
            .flat_map(char::to_lowercase)
            .collect();
        let hint = if start_of_file.contains("html") {
            WEB_PAGE
        } else {
            "the file must be well-formed XML"
        };
        Diagnostic::new(
            Span::new(file, start..start + 1),
            format!("malformed XML: {message}"),
            hint,
        )
    })
}

const WEB_PAGE: &str =
    "this is a web page: save the service's `?singleWsdl` or `?wsdl` address instead";

/// Each start and end tag with its offset. It is rough, as it only guards the real parser.
pub(super) fn tags(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let start = at + text[at..].find('<')?;
            let rest = &text[start..];
            let skipped = [
                ("<!--", "-->"),
                ("<![CDATA[", "]]>"),
                ("<?", "?>"),
                ("<!", ""),
            ]
            .into_iter()
            .find(|(open, _)| rest.starts_with(open));
            if let Some((open, close)) = skipped {
                at = start + open.len() + rest[open.len()..].find(close)?;
                continue;
            }
            let mut quote = None;
            let length = rest.bytes().position(|byte| {
                match quote {
                    None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
                    Some(open) if open == byte => quote = None,
                    _ => {}
                }
                quote.is_none() && byte == b'>'
            })?;
            at = start + length;
            return Some((start, &rest[..=length]));
        }
    })
}

fn check_nesting(text: &str, file: usize, limit: usize) -> Result<(), Diagnostic> {
    let mut depth: usize = 0;
    for (start, tag) in tags(text).filter(|(_, tag)| !tag.ends_with("/>")) {
        depth = if tag.starts_with("</") {
            depth.saturating_sub(1)
        } else {
            depth + 1
        };
        if depth > limit {
            let message = format!("elements nest deeper than the limit of {limit}");
            return Err(Diagnostic::new(
                Span::new(file, start..start + tag.len()),
                message,
                "`max_nesting` raises it",
            ));
        }
    }
    Ok(())
}

/// Adds up what the references to internal entities would expand to.
fn check_entities(text: &str, file: usize, config: &Config) -> Result<(), Diagnostic> {
    let Some(first) = text.find("<!ENTITY") else {
        return Ok(());
    };
    let mut values: HashMap<&str, &str> = HashMap::new();
    for (start, keyword) in text.match_indices("<!ENTITY") {
        let declaration = &text[start + keyword.len()..];
        let Some((name, rest)) = declaration
            .trim_start_matches(['%', ' ', '\t', '\n', '\r'])
            .split_once(char::is_whitespace)
        else {
            continue;
        };
        let mut characters = rest.trim_start().chars();
        if let Some(quote @ ('"' | '\'')) = characters.next() {
            let value = characters.as_str().split(quote).next().unwrap_or_default();
            // A declaration inside a comment must not hide the real one.
            let is_ambiguous = values.insert(name, value).is_some_and(|other| {
                other != value && (other.contains('&') || other.len() > value.len())
            });
            if is_ambiguous {
                return Err(Diagnostic::new(
                    Span::new(file, start..start + keyword.len()),
                    format!("the entity `{name}` is declared twice"),
                    "remove one",
                ));
            }
        }
    }
    if spend_on_entities(text, &values, config.max_expansion, 0).is_none() {
        let message = format!(
            "entities expand past the limit of {} bytes",
            config.max_expansion
        );
        return Err(Diagnostic::new(
            Span::new(file, first..first + 8),
            message,
            "`max_expansion` raises it",
        ));
    }
    Ok(())
}

/// What is left of `budget` once the references in `text` are expanded.
fn spend_on_entities(
    text: &str,
    values: &HashMap<&str, &str>,
    budget: usize,
    depth: usize,
) -> Option<usize> {
    // roxmltree refuses deeper references itself.
    const DEEPEST: usize = 12;
    let mut used = text
        .split('&')
        .skip(1)
        .filter_map(|after| values.get(after.split_once(';')?.0));
    used.try_fold(budget, |budget, value| {
        let left = budget.checked_sub(value.len() + 1)?;
        if depth < DEEPEST {
            spend_on_entities(value, values, left, depth + 1)
        } else {
            Some(left)
        }
    })
}

/// An element that knows its file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Element<'a> {
    node: Node<'a, 'a>,
    file: usize,
}

impl Hash for Element<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.file, self.node.id()).hash(state);
    }
}

impl<'a> Element<'a> {
    pub(crate) fn root(document: &'a Document<'a>, file: usize) -> Self {
        Self {
            node: document.root_element(),
            file,
        }
    }

    pub(crate) fn check_kind(self) -> Result<Self, Diagnostic> {
        let hint = match (self.namespace(), self.name()) {
            (XS, "schema") | (WSDL, "definitions") => return Ok(self),
            (_, "html" | "HTML") => WEB_PAGE,
            (_, "description") => "WSDL 2.0 is not supported; WCF publishes WSDL 1.1",
            (_, "schema") => "its namespace must be http://www.w3.org/2001/XMLSchema",
            _ => "the root must be xs:schema or wsdl:definitions",
        };
        Err(Diagnostic::new(
            self.span(),
            format!("`{}` is the root of neither an XSD nor a WSDL", self.name()),
            hint,
        ))
    }

    pub(crate) fn file(self) -> usize {
        self.file
    }

    pub(crate) fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub(crate) fn namespace(self) -> &'a str {
        self.node.tag_name().namespace().unwrap_or_default()
    }

    pub(crate) fn is(self, namespace: &str, name: &str) -> bool {
        self.name() == name && self.namespace() == namespace
    }

    pub(crate) fn parent(self) -> Option<Self> {
        self.node.parent_element().map(|node| Self { node, ..self })
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> {
        self.node
            .children()
            .filter(Node::is_element)
            .map(move |node| Self { node, ..self })
    }

    pub(crate) fn children_named(
        self,
        namespace: &'a str,
        name: &'a str,
    ) -> impl Iterator<Item = Self> {
        self.children()
            .filter(move |child| child.is(namespace, name))
    }

    pub(crate) fn child(self, namespace: &'a str, name: &'a str) -> Option<Self> {
        self.children_named(namespace, name).next()
    }

    /// The attributes that have no namespace.
    pub(crate) fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.node
            .attributes()
            .filter(|attribute| attribute.namespace().is_none())
            .map(|attribute| (attribute.name(), attribute.value()))
    }

    /// The value of an attribute in no namespace, exactly.
    pub(crate) fn raw_attribute(self, name: &str) -> Option<&'a str> {
        self.attributes()
            .find(|(own, _)| *own == name)
            .map(|(_, value)| value)
    }

    /// The value of an attribute in no namespace, trimmed.
    pub(crate) fn attribute(self, name: &str) -> Option<&'a str> {
        self.raw_attribute(name).map(str::trim)
    }

    pub(crate) fn attribute_in(self, namespace: &str, name: &str) -> Option<&'a str> {
        self.node.attribute((namespace, name)).map(str::trim)
    }

    pub(crate) fn target_namespace(self) -> &'a str {
        self.attribute("targetNamespace").unwrap_or_default()
    }

    /// Whether it is an import, include or redefine.
    pub(crate) fn is_link(self) -> bool {
        matches!(
            (self.namespace(), self.name()),
            (XS, "import" | "include" | "redefine") | (WSDL, "import")
        )
    }

    pub(crate) fn location(self) -> Option<&'a str> {
        self.attribute("schemaLocation")
            .or(self.attribute("location"))
            .filter(|location| !location.is_empty())
    }

    /// All the text inside, at any depth.
    pub(crate) fn text(self) -> String {
        self.node
            .descendants()
            .filter(Node::is_text)
            .filter_map(|node| node.text())
            .collect()
    }

    /// The namespace and local part of a qualified name written on this element.
    pub(crate) fn resolve(self, qname: &'a str) -> Option<(&'a str, &'a str)> {
        match qname.split_once(':') {
            Some(("xml", local)) => Some((super::XML, local)),
            Some((prefix, local)) => Some((self.node.lookup_namespace_uri(Some(prefix))?, local)),
            None => Some((self.node.default_namespace().unwrap_or_default(), qname)),
        }
    }

    /// Each prefix in scope, with its namespace.
    pub(crate) fn prefixes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.node
            .namespaces()
            .filter_map(|namespace| Some((namespace.name()?, namespace.uri())))
    }

    /// The element as a document of its own, without comments and the elements that `keep` refuses.
    pub(crate) fn to_xml(self, keep: &dyn Fn(Self) -> bool) -> String {
        let mut xml = String::new();
        self.write_xml(None, keep, &mut xml);
        xml
    }

    fn write_xml(self, parent: Option<Self>, keep: &dyn Fn(Self) -> bool, xml: &mut String) {
        let escape = |text: &str| {
            text.replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;")
                .replace('\'', "&apos;")
                .replace('\n', "&#10;")
                .replace('\r', "&#13;")
                .replace('\t', "&#9;")
        };
        let qualified = |prefix: Option<&str>, name: &str| {
            prefix.map_or_else(|| name.to_owned(), |prefix| format!("{prefix}:{name}"))
        };
        let name = qualified(self.node.lookup_prefix(self.namespace()), self.name());
        xml.extend(["<", &name]);
        for own in self.node.namespaces().filter(|own| {
            parent.is_none_or(|parent| {
                parent.node.lookup_namespace_uri(own.name()) != Some(own.uri())
            })
        }) {
            xml.extend([
                " ",
                &own.name()
                    .map_or("xmlns".into(), |prefix| format!("xmlns:{prefix}")),
                "='",
                &escape(own.uri()),
                "'",
            ]);
        }
        for attribute in self.node.attributes() {
            let prefix = attribute.namespace().map(|uri| {
                self.prefixes()
                    .find(|(_, own)| *own == uri)
                    .map_or("xml", |(prefix, _)| prefix)
            });
            xml.extend([
                " ",
                &qualified(prefix, attribute.name()),
                "='",
                &escape(attribute.value()),
                "'",
            ]);
        }
        xml.push('>');
        for node in self.node.children() {
            match (Self { node, ..self }) {
                child if node.is_element() && keep(child) => child.write_xml(Some(self), keep, xml),
                _ if node.is_text() => {
                    xml.push_str(&escape(node.text().unwrap_or_default().trim()))
                }
                _ => {}
            }
        }
        xml.extend(["</", &name, ">"]);
    }

    /// The `<` and the name.
    pub(crate) fn span(self) -> Span {
        let start = self.node.range().start;
        let rest = self
            .node
            .document()
            .input_text()
            .get(start..)
            .unwrap_or_default();
        Span::new(
            self.file,
            start..start + rest.find([' ', '\t', '\r', '\n', '>', '/']).unwrap_or(0),
        )
    }

    /// An attribute, or the element's name if it lacks that.
    pub(crate) fn span_of(self, attribute: &str) -> Span {
        let found = self
            .node
            .attributes()
            .find(|own| own.namespace().is_none() && own.name() == attribute);
        found.map_or_else(|| self.span(), |found| Span::new(self.file, found.range()))
    }
}
