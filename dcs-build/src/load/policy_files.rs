//! The files that a WSDL's references to policies name. They give nothing but those policies.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::{Element, Loader, decode, document, location};
use crate::diagnostic::Source;

impl<'a> Loader<'a, '_> {
    /// A file that can't be read is left out, and its reference then gets a warning.
    pub(super) fn open_policy_files(&mut self) {
        let mut holders = self.loaded.services.clone();
        let mut opened: HashMap<PathBuf, Option<Element<'a>>> = self.roots.clone();
        while let Some(holder) = holders.pop() {
            for reference in holder.descendants() {
                let own = &self.loaded.sources[holder.file()].path;
                let Some(path) = reference
                    .policy_file()
                    .and_then(|file| location::local_path(own, file))
                else {
                    continue;
                };
                let Ok(key) = self.folder.join(&path).canonicalize() else {
                    continue;
                };
                let root = *opened.entry(key).or_insert_with(|| {
                    let root = self.open_policy_file(&path);
                    holders.extend(root);
                    root
                });
                self.loaded
                    .policy_files
                    .extend(root.map(|root| (reference, root)));
            }
        }
    }

    fn open_policy_file(&mut self, path: &Path) -> Option<Element<'a>> {
        let full = Some(self.folder.join(path)).filter(|full| full.is_file())?;
        let file = self.loaded.sources.len();
        let (text, fault) = decode::decode(&std::fs::read(&full).ok()?, file);
        let text = self.arenas.0.alloc(text);
        self.loaded.inputs.push(full);
        self.loaded.sources.push(Source {
            path: path.to_owned(),
            text,
            argument: None,
        });
        let parsed = document::parse(text, file, self.config)
            .ok()
            .filter(|_| fault.is_none())?;
        Some(Element::root(self.arenas.1.alloc(parsed), file))
    }
}
