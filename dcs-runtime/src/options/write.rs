//! Settings for one write.

use super::DEFAULT_MAX_DEPTH;
use crate::QName;
use crate::xml::transcode::Transcoder;

/// Settings for [`to_string_with`](crate::to_string_with) and its kin.
///
/// ```
/// let options = dcs_runtime::WriteOptions::new().root("Count", "");
/// assert_eq!(dcs_runtime::to_string_with(&3, &options)?, "<Count>3</Count>");
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct WriteOptions {
    pub(crate) root: Option<QName>,
    pub(crate) indent: bool,
    pub(crate) xml_declaration: bool,
    pub(crate) preserve_references: bool,
    pub(crate) net_data_contract: bool,
    pub(crate) max_depth: usize,
    pub(crate) omit_nil: bool,
    #[cfg(feature = "validate")]
    pub(crate) validate: bool,
    /// Each prefix, and its namespace.
    pub(crate) prefixes: Vec<(String, String)>,
    /// Each namespace, and the location of its schema.
    pub(crate) schema_locations: Vec<(String, String)>,
    pub(crate) cdata: Vec<String>,
    /// For any encoding but UTF-8.
    pub(crate) transcoder: Option<Transcoder>,
    /// Binary XML has each value as text, so that no reader can spell it otherwise for a signature.
    pub(crate) spells_values: bool,
}

impl WriteOptions {
    /// The defaults, which give the bytes of .NET's `WriteObject(Stream, …)`.
    pub const fn new() -> Self {
        Self {
            root: None,
            indent: false,
            xml_declaration: false,
            preserve_references: false,
            net_data_contract: false,
            max_depth: DEFAULT_MAX_DEPTH,
            omit_nil: false,
            #[cfg(feature = "validate")]
            validate: false,
            prefixes: Vec::new(),
            schema_locations: Vec::new(),
            cdata: Vec::new(),
            transcoder: None,
            spells_values: false,
        }
    }

    /// Writes this root element in place of the contract's own.
    #[must_use]
    pub fn root(mut self, name: &str, namespace: &str) -> Self {
        self.root = Some(QName::new(namespace, name));
        self
    }

    /// Puts each element on a line of its own, two spaces a level. Text and raw XML stay as they are.
    #[must_use]
    pub fn indent(mut self, indent: bool) -> Self {
        self.indent = indent;
        self
    }

    /// Starts with `<?xml version="1.0" encoding="utf-8"?>`.
    #[must_use]
    pub fn xml_declaration(mut self, declaration: bool) -> Self {
        self.xml_declaration = declaration;
        self
    }

    /// Declares `prefix` on the root, and uses it for all that is in the namespace `uri`. The
    /// prefix "" makes that the default namespace. A later choice for either replaces this one.
    #[must_use]
    pub fn prefix(mut self, prefix: &str, uri: &str) -> Self {
        self.prefixes
            .retain(|(own, own_uri)| own != prefix && own_uri != uri);
        self.prefixes.push((prefix.into(), uri.into()));
        self
    }

    /// Leaves out an optional member that is `None`. A required member and an item of a list stay nil,
    /// and so does a member without which the elements after it would be read into other places.
    #[must_use]
    pub fn omit_nil(mut self, omit: bool) -> Self {
        self.omit_nil = omit;
        self
    }

    /// Says on the root where the schema of `namespace` is, in `xsi:schemaLocation`; for "", in
    /// `xsi:noNamespaceSchemaLocation`. It replaces such an attribute that the root was read with.
    #[must_use]
    pub fn schema_location(mut self, namespace: &str, location: &str) -> Self {
        self.schema_locations.retain(|(own, _)| own != namespace);
        self.schema_locations
            .push((namespace.into(), location.into()));
        self
    }

    /// Writes as CDATA the text of each member whose element has this local name.
    #[must_use]
    pub fn cdata(mut self, member: &str) -> Self {
        self.cdata.push(member.into());
        self
    }

    /// Writes text in the encoding of this name, such as `"ISO-8859-1"` or `"UTF-16"`, which an
    /// XML declaration then gives. A character that it lacks becomes a reference; in a name or a
    /// comment, that is an error. So is an unknown encoding.
    #[must_use]
    pub fn encoding(mut self, name: &str) -> Self {
        self.transcoder = Transcoder::new(name);
        self
    }

    /// Refuses a value whose document would [break its schema's rules](crate::manual::validation),
    /// before any of it is written. The error has every violation.
    #[cfg(feature = "validate")]
    #[must_use]
    pub fn validate(mut self, validate: bool) -> Self {
        self.validate = validate;
        self
    }

    /// The name of the encoding of text.
    pub(crate) fn charset(&self) -> &str {
        self.transcoder.as_ref().map_or("utf-8", Transcoder::name)
    }

    /// Gives every object a `z:Id` and every collection a `z:Size`, as .NET's `PreserveObjectReferences` does.
    #[must_use]
    pub fn preserve_object_references(mut self, preserve: bool) -> Self {
        self.preserve_references = preserve;
        self
    }

    /// Writes for `NetDataContractSerializer`: references are preserved, and types are given by
    /// the CLR names that the `clr_type` and `clr_assembly` settings supply.
    #[must_use]
    pub fn net_data_contract(mut self, enabled: bool) -> Self {
        self.net_data_contract = enabled;
        self
    }

    /// How deeply elements may nest. The default is 256, as for reading.
    #[must_use]
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.max_depth = depth;
        self
    }
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self::new()
    }
}
