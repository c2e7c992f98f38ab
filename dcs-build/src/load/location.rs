//! Finds schema files on disk.

use std::path::{Component, Path, PathBuf};

use super::decode;
use crate::vocabulary::{WSDL, XS, percent_decoded};

pub(crate) fn is_url(location: &str) -> bool {
    let has_scheme = location
        .split_once(':')
        .is_some_and(|(scheme, _)| scheme.len() > 1 && !scheme.contains(['/', '\\']));
    has_scheme
        || location.contains('?')
        || location.starts_with("//")
        || location.starts_with("\\\\")
}

/// The file that `location` names from the file `holder`, unless it is a URL.
pub(super) fn local_path(holder: &Path, location: &str) -> Option<PathBuf> {
    if is_url(location) {
        return None;
    }
    let mut path = holder.with_file_name("");
    for component in Path::new(&percent_decoded(&location.replace('\\', "/"))).components() {
        match component {
            Component::CurDir => {}
            other => path.push(other),
        }
    }
    Some(path)
}

/// The XSD and WSDL files in `folder`, relative to it, in order of name.
pub(super) fn schema_files(folder: &Path, recursive: bool) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let name = PathBuf::from(entry.file_name());
        let path = entry.path();
        if name.to_string_lossy().starts_with('.') {
            continue;
        }
        let extension = name.extension().unwrap_or_default().to_ascii_lowercase();
        if recursive && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            files.extend(schema_files(&path, true).iter().map(|file| name.join(file)));
        } else if path.is_file()
            && (extension == "xsd" || extension == "wsdl" || target_namespace(&path).is_some())
        {
            files.push(name);
        }
    }
    files.sort();
    files
}

/// The namespace of the file at `path`, if its root is that of an XSD or WSDL.
pub(super) fn target_namespace(path: &Path) -> Option<String> {
    use std::io::Read;
    const ENOUGH_FOR_A_ROOT: u64 = 64 * 1024;
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .ok()?
        .take(ENOUGH_FOR_A_ROOT)
        .read_to_end(&mut bytes)
        .ok()?;
    let (text, _) = decode::decode(&bytes, 0);
    if !text.trim_start().starts_with('<') {
        return None;
    }
    // The root's start tag alone decides, so a fault further on is reported and not passed over.
    let tag = super::limits::tags(&text)
        .map(|(_, tag)| tag)
        .find(|tag| !tag.starts_with("</"))?;
    let alone = format!("{}/>", tag.trim_end_matches(['/', '>']));
    let document = roxmltree::Document::parse(&alone).ok()?;
    let root = document.root_element();
    (root.has_tag_name((XS, "schema")) || root.has_tag_name((WSDL, "definitions"))).then(|| {
        root.attribute("targetNamespace")
            .unwrap_or_default()
            .to_owned()
    })
}
