//! [Exclusive canonical XML](https://www.w3.org/TR/xml-exc-c14n/), without comments, from the events of raw XML.

use std::collections::HashSet;

use crate::error::Result;
use crate::input::RootSign;
use crate::read::{Capture, Reader};
use crate::xml::chars::{split_qname, trim};
use crate::xml::events::{Event, EventName, Sink, replay};
use crate::xml::namespace::XSI;
use crate::xml::scope::Scope;
use crate::{QName, ReadOptions, XmlElement};

/// The prefixes that are declared in canonical form even where no name uses them.
#[derive(Clone)]
pub(super) enum Inclusive {
    /// Those of an `InclusiveNamespaces`. "" is the default namespace.
    Listed(HashSet<String>),
    All,
}

impl Inclusive {
    pub(super) fn none() -> Self {
        Self::Listed(HashSet::new())
    }

    /// The value of a `PrefixList`.
    pub(super) fn of_list(list: &str) -> Self {
        let prefix = |word: &str| {
            if word == "#default" {
                String::new()
            } else {
                word.into()
            }
        };
        Self::Listed(list.split_ascii_whitespace().map(prefix).collect())
    }

    fn has(&self, prefix: &str) -> bool {
        match self {
            Self::Listed(prefixes) => prefixes.contains(prefix),
            Self::All => true,
        }
    }
}

/// An element's or an attribute's name, as it was written.
#[derive(Default)]
struct Spelled {
    prefix: String,
    name: QName,
}

/// An element whose end is still to come.
struct Open {
    spelled: Spelled,
    /// The lengths of both scopes before it.
    declared: usize,
    rendered: usize,
    /// The prefix and the name of its `xsi:type`, until the canonical form declares that prefix.
    unsigned_type: Option<(String, QName)>,
}

/// Writes one element in canonical form, and hands the bytes to `O` a piece at a time.
pub(super) struct Canonical<'i, O> {
    output: O,
    buffer: String,
    inclusive: &'i Inclusive,
    /// The declarations in force in the document, and in what has been written.
    declared: Scope<'static>,
    rendered: Scope<'static>,
    open: Vec<Open>,
    /// The attributes of the last element, while its start tag is still being gathered.
    attributes: Option<Vec<(Spelled, String)>>,
    /// Each type that an `xsi:type` names by a prefix whose meaning is not in the canonical form.
    pub(super) unsigned_types: HashSet<QName>,
}

impl<'i, O: FnMut(&[u8])> Canonical<'i, O> {
    /// For an element inside `ancestors`, outermost first.
    pub(super) fn new(ancestors: &[&XmlElement], inclusive: &'i Inclusive, output: O) -> Self {
        let mut declared = Scope::new();
        for (prefix, uri) in ancestors.iter().flat_map(|own| &own.namespaces) {
            declared.push(prefix.clone().into(), uri.clone().into());
        }
        Self {
            output,
            buffer: String::new(),
            inclusive,
            declared,
            rendered: Scope::new(),
            open: Vec::new(),
            attributes: None,
            unsigned_types: HashSet::new(),
        }
    }

    fn write_start_tag(&mut self) {
        let (Some(mut attributes), Some(open)) = (self.attributes.take(), self.open.last()) else {
            return;
        };
        // The outermost element also has the declarations of its ancestors.
        let own = self.declared.since(if self.open.len() == 1 {
            0
        } else {
            open.declared
        });
        let included = own
            .iter()
            .filter(|own| !own.is_hidden() && self.inclusive.has(&own.prefix));
        let prefixed = attributes
            .iter()
            .map(|(own, _)| own)
            .filter(|own| !own.prefix.is_empty());
        let mut due: Vec<(&str, &str)> = prefixed
            .chain([&open.spelled])
            .map(|own| (own.prefix.as_str(), own.name.namespace()))
            .chain(included.map(|own| (&*own.prefix, &*own.uri)))
            .filter(|(prefix, uri)| meaning(&self.rendered, prefix) != Some(uri))
            .collect();
        due.sort_unstable();
        due.dedup();

        self.buffer.push('<');
        push_name(&mut self.buffer, &open.spelled);
        for (prefix, uri) in due {
            self.buffer
                .extend([" xmlns", if prefix.is_empty() { "" } else { ":" }, prefix]);
            push_value(&mut self.buffer, uri);
            self.rendered
                .push(prefix.to_owned().into(), uri.to_owned().into());
        }
        attributes.sort_unstable_by(|(a, _), (b, _)| {
            (a.name.namespace(), a.name.name()).cmp(&(b.name.namespace(), b.name.name()))
        });
        for (spelled, value) in &attributes {
            self.buffer.push(' ');
            push_name(&mut self.buffer, spelled);
            push_value(&mut self.buffer, value);
        }
        self.buffer.push('>');
        self.follow_types(&attributes);
    }

    /// A declaration that only an `xsi:type` uses is not in the canonical form, so anyone could change it.
    /// It counts as signed once a name in that element has the same prefix in the same namespace.
    fn follow_types(&mut self, attributes: &[(Spelled, String)]) {
        let given = attributes
            .iter()
            .find(|(own, _)| (own.name.namespace(), own.name.name()) == (XSI.uri, "type"));
        let given = given.and_then(|(_, value)| {
            let (prefix, local) = split_qname(trim(value))?;
            Some((
                prefix.to_owned(),
                QName::new(meaning(&self.declared, prefix).unwrap_or_default(), local),
            ))
        });
        let Some(innermost) = self.open.last_mut() else {
            return;
        };
        if given.is_none() && innermost.rendered == self.rendered.len() {
            return;
        }
        innermost.unsigned_type = given;
        for open in &mut self.open {
            open.unsigned_type.take_if(|(prefix, name)| {
                meaning(&self.rendered, prefix) == Some(name.namespace())
            });
        }
    }

    fn write_end_tag(&mut self) {
        if let Some(open) = self.open.pop() {
            self.buffer += "</";
            push_name(&mut self.buffer, &open.spelled);
            self.buffer.push('>');
            self.declared.truncate(open.declared);
            self.rendered.truncate(open.rendered);
            self.unsigned_types
                .extend(open.unsigned_type.map(|(_, name)| name));
        }
    }
}

impl<O: FnMut(&[u8])> Sink for Canonical<'_, O> {
    fn take(&mut self, event: Event<'_>) -> usize {
        const PIECE: usize = 16 * 1024;
        let spelled = |name: EventName<'_>| Spelled {
            prefix: name.prefix.unwrap_or_default().into(),
            name: QName::shared(name.namespace, name.local),
        };
        let before = self.buffer.len();
        match (event, &mut self.attributes) {
            (Event::Namespace { prefix, uri }, Some(_))
                if meaning(&self.declared, prefix) != Some(uri) =>
            {
                self.declared
                    .push(prefix.to_owned().into(), uri.to_owned().into());
            }
            (Event::Attribute(name, value), Some(attributes)) => {
                attributes.push((spelled(name), value.into()))
            }
            // A declaration after the start tag only repeats one that is in force.
            (
                Event::Namespace { .. } | Event::Attribute(..) | Event::Link(_) | Event::Comment(_),
                _,
            ) => {}
            (Event::Start { name, .. }, _) => {
                self.write_start_tag();
                self.attributes = Some(Vec::new());
                self.open.push(Open {
                    spelled: spelled(name),
                    declared: self.declared.len(),
                    rendered: self.rendered.len(),
                    unsigned_type: None,
                });
            }
            (Event::Text(text) | Event::CData(text), _) => {
                self.write_start_tag();
                push_escaped(&mut self.buffer, text, false);
            }
            (Event::Instruction { target, data }, _) => {
                self.write_start_tag();
                let data = data.trim_start_matches([' ', '\t', '\n']);
                self.buffer.extend([
                    "<?",
                    target,
                    if data.is_empty() { "" } else { " " },
                    data,
                    "?>",
                ]);
            }
            (Event::End, _) => {
                self.write_start_tag();
                self.write_end_tag();
            }
        }
        let written = self.buffer.len() - before;
        if self.open.is_empty() || self.buffer.len() >= PIECE {
            (self.output)(self.buffer.as_bytes());
            self.buffer.clear();
        }
        written
    }
}

fn meaning<'s>(scope: &'s Scope<'_>, prefix: &str) -> Option<&'s str> {
    scope.resolve(prefix).map(|binding| scope.uri(binding))
}

fn push_name(buffer: &mut String, Spelled { prefix, name }: &Spelled) {
    buffer.extend([
        prefix.as_str(),
        if prefix.is_empty() { "" } else { ":" },
        name.name(),
    ]);
}

fn push_value(buffer: &mut String, value: &str) {
    *buffer += "=\"";
    push_escaped(buffer, value, true);
    buffer.push('"');
}

/// XML forbids most control characters, U+FFFE and U+FFFF. .NET takes them, and its canonical form has them as references.
fn push_escaped(buffer: &mut String, text: &str, in_attribute: bool) {
    let mut copied = 0;
    for (at, byte) in text.bytes().enumerate() {
        let control: String;
        let mut length: usize = 1;
        let escaped: &str = match (byte, in_attribute) {
            (0xEF, _) if text[at..].starts_with(['\u{FFFE}', '\u{FFFF}']) => {
                length = 3;
                if text[at..].starts_with('\u{FFFE}') {
                    "&#xFFFE;"
                } else {
                    "&#xFFFF;"
                }
            }
            (b'&', _) => "&amp;",
            (b'<', _) => "&lt;",
            (b'>', false) => "&gt;",
            (b'"', true) => "&quot;",
            (b'\t' | b'\n', false) | (b' '.., _) => continue,
            _ => {
                control = format!("&#x{byte:X};");
                &control
            }
        };
        buffer.extend([&text[copied..at], escaped]);
        copied = at + length;
    }
    *buffer += &text[copied..];
}

/// The canonical form of the last element of a document's root, as a signature would have it, for tests.
/// It is given twice: made while parsing, and made from a tree.
pub fn canonical_xml(document: &str, prefix_list: &str) -> Result<[Vec<u8>; 2]> {
    let (options, inclusive) = (ReadOptions::new(), Inclusive::of_list(prefix_list));
    let mut forms: [Vec<u8>; 2] = Default::default();
    for (form, is_tree) in forms.iter_mut().zip([false, true]) {
        Reader::of_text(document, &options).document(RootSign::Position(""), &mut |reader| {
            let root = super::outline::start_tag(reader);
            let open = reader.input.open()?;
            while reader.input.next_tag()?.is_start {
                form.clear();
                let mut canonical =
                    Canonical::new(&[&root], &inclusive, |bytes| form.extend(bytes));
                if is_tree {
                    replay(&reader.raw_element(Capture::Verbatim)?, &mut canonical);
                } else {
                    reader.capture(&mut canonical, Capture::Verbatim)?;
                }
            }
            reader.input.close(open)
        })?;
    }
    Ok(forms)
}
