//! An element as a document of its own, for the schemas that generated code carries.

use std::fmt::Write;

use super::Element;

impl Element<'_> {
    /// The element's XML, without comments and the elements that `keep` refuses.
    pub(crate) fn to_xml(self, keep: &dyn Fn(Self) -> bool) -> String {
        let mut xml = String::new();
        self.write_xml(None, keep, &mut xml);
        xml
    }

    fn write_xml(self, parent: Option<Self>, keep: &dyn Fn(Self) -> bool, xml: &mut String) {
        let name = qualified(self.node.lookup_prefix(self.namespace()), self.name());
        _ = write!(xml, "<{name}");
        self.write_declarations(parent, xml);
        for attribute in self.node.attributes() {
            let prefix_of = |uri: &str| {
                self.prefixes()
                    .find(|(_, own)| *own == uri)
                    .map_or("xml", |(prefix, _)| prefix)
            };
            let name = qualified(attribute.namespace().map(prefix_of), attribute.name());
            _ = write!(xml, " {name}='{}'", escape(attribute.value()));
        }
        xml.push('>');
        for node in self.node.children() {
            if node.is_element() && keep(self.with_node(node)) {
                self.with_node(node).write_xml(Some(self), keep, xml);
            } else if node.is_text() {
                xml.push_str(&escape(node.text().unwrap_or_default().trim()));
            }
        }
        _ = write!(xml, "</{name}>");
    }

    /// Declares the namespaces in scope that `parent` has not.
    fn write_declarations(self, parent: Option<Self>, xml: &mut String) {
        for own in self.node.namespaces() {
            if parent.is_none_or(|parent| {
                parent.node.lookup_namespace_uri(own.name()) != Some(own.uri())
            }) {
                let name = own
                    .name()
                    .map_or("xmlns".into(), |prefix| format!("xmlns:{prefix}"));
                _ = write!(xml, " {name}='{}'", escape(own.uri()));
            }
        }
    }
}

fn qualified(prefix: Option<&str>, name: &str) -> String {
    prefix.map_or_else(|| name.to_owned(), |prefix| format!("{prefix}:{name}"))
}

/// `text` as character data, or as an attribute's value in single quotes.
pub(crate) fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('\'', "&apos;")
        .replace('\n', "&#10;")
        .replace('\r', "&#13;")
        .replace('\t', "&#9;")
}
