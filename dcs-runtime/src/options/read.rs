//! Settings for one read.

use super::DEFAULT_MAX_DEPTH;
use crate::callback::Callback;
use crate::{QName, Repair};

/// Settings for [`from_str_with`](crate::from_str_with) and its kin.
///
/// ```
/// let options = dcs_runtime::ReadOptions::new().root("Count", "").deny_unknown(true);
/// assert_eq!(dcs_runtime::from_str_with::<i32>("<Count>3</Count>", &options)?, 3);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ReadOptions {
    pub(crate) deny_unknown: bool,
    pub(crate) lenient: bool,
    pub(crate) repair: bool,
    #[cfg(feature = "validate")]
    pub(crate) validate: bool,
    pub(crate) on_repair: Option<Callback<Repair>>,
    pub(crate) root: Option<QName>,
    pub(crate) max_depth: usize,
    pub(crate) max_input_size: usize,
    pub(crate) max_attributes: usize,
    pub(crate) max_expansion: Option<usize>,
    pub(crate) fast_path: bool,
    /// An empty element stands for the default that its schema gives.
    pub(crate) applies_defaults: bool,
}

impl ReadOptions {
    /// The defaults.
    pub const fn new() -> Self {
        Self {
            deny_unknown: false,
            lenient: false,
            repair: false,
            #[cfg(feature = "validate")]
            validate: false,
            on_repair: None,
            root: None,
            max_depth: DEFAULT_MAX_DEPTH,
            max_input_size: 1 << 30,
            max_attributes: 1 << 20,
            max_expansion: None,
            fast_path: true,
            applies_defaults: true,
        }
    }

    /// Makes an unknown element, attribute or `xsi:type` an error, in place of keeping it.
    #[must_use]
    pub fn deny_unknown(mut self, deny: bool) -> Self {
        self.deny_unknown = deny;
        self
    }

    /// Gives a missing required member its default, and keeps as unknown an element that differs
    /// from an absent member only in letter case or namespace.
    #[must_use]
    pub fn lenient(mut self, lenient: bool) -> Self {
        self.lenient = lenient;
        self
    }

    /// Reads a document that breaks its schema, wherever that takes no guess. The manual
    /// [lists the repairs](crate::manual::untidy_servers). Each one goes to [`Self::on_repair`].
    #[must_use]
    pub fn repair(mut self, repair: bool) -> Self {
        self.repair = repair;
        self
    }

    /// Calls `report` with each repair, in order, once a document or an item of a stream has been read.
    #[must_use]
    pub fn on_repair(mut self, report: impl Fn(&Repair) + Send + Sync + 'static) -> Self {
        self.on_repair = Some(Callback::new(report));
        self
    }

    /// Refuses a document that [breaks its schema's rules](crate::manual::validation). The error
    /// has the first 100 violations.
    #[cfg(feature = "validate")]
    #[must_use]
    pub fn validate(mut self, validate: bool) -> Self {
        self.validate = validate;
        self
    }

    pub(crate) fn report(&self, repairs: &[Repair]) {
        if let Some(report) = &self.on_repair {
            repairs.iter().for_each(|repair| report.call(repair));
        }
    }

    /// Expects this root element in place of the contract's own.
    #[must_use]
    pub fn root(mut self, name: &str, namespace: &str) -> Self {
        self.root = Some(QName::new(namespace, name));
        self
    }

    /// How deeply elements may nest. The default, 256, fits a 2 MiB stack in a debug build.
    #[must_use]
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.max_depth = depth;
        self
    }

    /// How many bytes a document may have. The default is 1 GiB.
    #[must_use]
    pub fn max_input_size(mut self, bytes: usize) -> Self {
        self.max_input_size = bytes;
        self
    }

    /// How many attributes and namespace declarations one element may have. The default is 1,048,576.
    #[must_use]
    pub fn max_attributes(mut self, count: usize) -> Self {
        self.max_attributes = count;
        self
    }

    /// How many bytes reading may build beyond what the input spells out, as for copies of what
    /// `z:Ref` refers to. The default is 32 times the document's size, and at least 32 MiB.
    #[must_use]
    pub fn max_expansion(mut self, bytes: usize) -> Self {
        self.max_expansion = Some(bytes);
        self
    }
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self::new()
    }
}
