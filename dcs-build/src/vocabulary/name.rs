//! Names in XML.

/// Whether `name` is an XML name without a colon, by the parser's own rules.
pub(crate) fn is_ncname(name: &str) -> bool {
    if name.is_ascii() {
        let is_inner =
            |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        return name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && name.bytes().all(is_inner);
    }
    roxmltree::Document::parse(&format!("<{name}/>"))
        .is_ok_and(|document| document.root_element().tag_name().name() == name)
}
