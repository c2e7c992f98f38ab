//! The report of what [`ReadOptions::repair`](crate::ReadOptions::repair) has done.

use std::fmt;
use std::sync::Arc;

use crate::error::excerpt;

/// One thing that was wrong with a document, and what reading did about it.
///
/// ```
/// let (sender, repairs) = std::sync::mpsc::channel();
/// let options = dcs_runtime::ReadOptions::new()
///     .root("Paid", "")
///     .repair(true)
///     .on_repair(move |repair| _ = sender.send(repair.clone()));
/// assert!(dcs_runtime::from_str_with::<bool>("<Paid>True</Paid>", &options)?);
/// let repair = repairs.recv().unwrap();
/// assert_eq!((repair.path().as_str(), repair.found()), ("/Paid", "True"));
/// assert_eq!(repair.action(), r#"it is read as "true""#);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Repair {
    pub(crate) place: Option<Arc<Step>>,
    pub(crate) problem: String,
    pub(crate) found: String,
    pub(crate) action: String,
}

/// The last step of a path. Paths share their beginnings, so that many repairs take linear memory.
#[derive(PartialEq, Eq)]
pub(crate) struct Step {
    parent: Option<Arc<Step>>,
    name: String,
}

impl Step {
    pub(crate) fn new(parent: Option<Arc<Self>>, name: String) -> Arc<Self> {
        Arc::new(Self { parent, name })
    }

    pub(crate) fn path(&self) -> String {
        let steps = std::iter::successors(Some(self), |step| step.parent.as_deref());
        let names: Vec<&str> = steps.map(|step| step.name.as_str()).collect();
        names
            .into_iter()
            .rev()
            .flat_map(|name| ["/", name])
            .collect()
    }
}

impl Repair {
    /// The elements from the root to the fault, such as `/Order/Lines/Line[2]/Price`. It is empty
    /// for a fault of the whole document.
    pub fn path(&self) -> String {
        self.place.as_deref().map(Step::path).unwrap_or_default()
    }

    /// What stood there: a value's whole text, a name, or the junk. It is empty if nothing did.
    pub fn found(&self) -> &str {
        &self.found
    }

    /// What was done, as a clause for people.
    pub fn action(&self) -> &str {
        &self.action
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.problem)?;
        if self.place.is_some() {
            write!(f, " at {}", self.path())?;
        }
        if !self.found.is_empty() {
            write!(f, ": found {}", excerpt(&self.found))?;
        }
        write!(f, "; {}", self.action)
    }
}

impl fmt::Debug for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
