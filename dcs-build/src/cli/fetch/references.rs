//! The places where a fetched file names another, and their rewriting.
//!
//! A build opens whatever path such a place holds. So each ends as the name of a file of this fetch, or as an address,
//! which no build follows.

use std::collections::HashSet;
use std::ops::Range;

use url::Url;

use crate::Config;
use crate::diagnostic::printable;
use crate::load::{Element, document, escape, location};
use crate::vocabulary::{WSDL, XS};

/// What a reference leads to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Wsdl,
    Schema,
    Policy,
    /// An import that no build needs, such as an example in an annotation.
    Unused,
}

impl Kind {
    /// How the names of such files begin.
    pub(super) fn stem(self) -> &'static str {
        match self {
            Self::Wsdl => "wsdl",
            Self::Schema | Self::Unused => "xsd",
            Self::Policy => "policy",
        }
    }
}

/// An attribute that names another file.
pub(super) struct Reference<'a> {
    holder: Element<'a>,
    attribute: &'static str,
    pub(super) value: &'a str,
    pub(super) kind: Kind,
}

impl<'a> Reference<'a> {
    pub(super) fn all_in(root: Element<'a>) -> Vec<Self> {
        let types = || root.children_named(WSDL, "types");
        let schemas = types().flat_map(|types| types.children_named(XS, "schema"));
        // This order numbers the saved files.
        let needed: Vec<Element<'a>> = (schemas.chain(types()).chain([root]))
            .flat_map(Element::children)
            .filter(|child| child.is_link() && !child.imports_built_in())
            .collect();
        let is_needed: HashSet<Element<'a>> = needed.iter().copied().collect();
        let imports = needed.iter().filter_map(|&link| match link.namespace() {
            WSDL => Self::of_link(link, Kind::Wsdl),
            _ => Self::of_link(link, Kind::Schema),
        });
        let unused = (root.descendants())
            .filter(|link| link.is_link() && !link.imports_built_in() && !is_needed.contains(link))
            .filter_map(|link| Self::of_link(link, Kind::Unused));
        let policies = root.descendants().filter_map(Self::of_policy);
        imports.chain(unused).chain(policies).collect()
    }

    fn of_link(holder: Element<'a>, kind: Kind) -> Option<Self> {
        Some(Self {
            holder,
            attribute: holder.location_attribute(),
            value: holder.location()?,
            kind,
        })
    }

    fn of_policy(holder: Element<'a>) -> Option<Self> {
        holder.policy_file()?;
        Some(Self {
            holder,
            attribute: "URI",
            value: holder.attribute("URI")?,
            kind: Kind::Policy,
        })
    }

    pub(super) fn namespace(&self) -> Option<&'a str> {
        self.holder.attribute("namespace")
    }

    /// The part of its value that a build would open.
    fn file(&self) -> &'a str {
        self.holder.policy_file().unwrap_or(self.value)
    }

    /// How to rewrite it, given the `name` that its file gets if it is saved, and that file's `address`.
    pub(super) fn edit(&self, name: Option<String>, address: Option<Url>) -> Edit {
        let fragment = (address.as_ref().and_then(Url::fragment))
            .filter(|_| self.kind == Kind::Policy)
            .map(|id| format!("#{id}"));
        let without_login = |mut address: Url| {
            _ = address.set_username("");
            _ = address.set_password(None);
            String::from(address)
        };
        Edit {
            range: self.holder.span_of(self.attribute).range(),
            attribute: self.attribute,
            name,
            fragment: fragment.unwrap_or_default(),
            address: address
                .filter(|_| !location::is_url(self.file()))
                .map(without_login),
        }
    }
}

/// The change to one reference.
pub(super) struct Edit {
    range: Range<usize>,
    attribute: &'static str,
    name: Option<String>,
    /// What follows the name: `#` and a policy's id, or nothing.
    fragment: String,
    /// What takes the place of a relative path whose file is not saved.
    address: Option<String>,
}

/// A file as it came, in UTF-8.
pub(super) struct Fetched {
    pub(super) text: String,
    pub(super) edits: Vec<Edit>,
}

impl Fetched {
    /// The text to save beside the files named `saved`.
    pub(super) fn localized(&self, saved: &HashSet<&str>) -> Result<String, String> {
        let mut edits: Vec<&Edit> = self.edits.iter().collect();
        edits.sort_by_key(|edit| edit.range.start);
        let mut local = String::new();
        let mut copied: usize = 0;
        for edit in edits {
            let name = edit.name.as_deref().filter(|name| saved.contains(name));
            let value = name
                .map(|name| format!("{name}{}", edit.fragment))
                .or_else(|| edit.address.clone());
            // An entity that is used twice gives one place twice.
            let before = self.text.get(copied..edit.range.start);
            let (Some(value), Some(before), Some(old)) =
                (value, before, self.text.get(edit.range.clone()))
            else {
                continue;
            };
            // Inside an entity, the other quote would end that.
            let quote = if old.ends_with('\'') { '\'' } else { '"' };
            let value = escape(&value);
            local += &format!("{before}{}={quote}{value}{quote}", edit.attribute);
            copied = edit.range.end;
        }
        local += &self.text[copied..];
        let declared = local.trim_start().strip_prefix("<?xml ");
        if let Some((_, rest)) = declared.and_then(|rest| rest.split_once("?>")) {
            local = format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>{rest}");
        }
        refuse_other_files(&local, saved)?;
        Ok(local)
    }
}

/// Reads `text` as a build will, so that nothing depends on the rewriting having reached every place.
fn refuse_other_files(text: &str, saved: &HashSet<&str>) -> Result<(), String> {
    let parsed = document::parse(text, 0, &Config::new())
        .map_err(|_| "it is no longer XML once its imports are renamed")?;
    let references = Reference::all_in(Element::root(&parsed, 0));
    let stray = (references.iter().map(Reference::file))
        .find(|file| !location::is_url(file) && !saved.contains(file));
    stray.map_or(Ok(()), |file| {
        Err(format!(
            "it names `{}`, which a build would look for on this machine",
            printable(file)
        ))
    })
}
