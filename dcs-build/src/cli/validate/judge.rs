//! Holds one document against the rules.

use std::io::Read;

use dcs_rules::Rules;
use dcs_runtime::__private::{SimpleTypes, Unexamined, examine, without_place};
use dcs_runtime::{ErrorKind, Violation};

use super::envelope::add_envelopes;
use crate::Error;
use crate::cli::encoding::EncodedMessages;
use crate::pipeline::Study;
use crate::vocabulary::SER;

/// A message in SOAP encoding is read whole, since any part of it may refer to any other.
const LARGEST_ENCODED: u64 = 64 << 20;

/// The rules of some schemas, ready for documents.
pub(in crate::cli) struct Judge {
    pub(in crate::cli) types: SimpleTypes,
    encoded: EncodedMessages,
    /// The rules of the schemas that are never checked.
    unchecked: Vec<String>,
}

/// A violation, or a fault in the XML itself.
pub(in crate::cli) struct Finding<'f> {
    pub(super) message: String,
    pub(super) rule: &'f str,
    pub(super) path: &'f str,
    pub(super) value: Option<&'f str>,
    pub(super) line_and_column: Option<(usize, usize)>,
    /// The text before the place and from it on, if that is at hand.
    pub(super) around: Option<(&'f str, &'f str)>,
}

/// What has come of a document.
pub(in crate::cli) struct Verdict {
    pub(in crate::cli) is_valid: bool,
    /// All that the verdict doesn't speak for.
    pub(super) unchecked: Vec<String>,
}

impl Judge {
    /// The judge by `rules`, which are those of the `study` or made from them.
    pub(in crate::cli) fn new(mut rules: Rules, study: &Study) -> Result<Self, Error> {
        // The compiler knows .NET's own elements, whether or not the schemas have them.
        for element in rules
            .elements
            .iter_mut()
            .filter(|own| own.name.namespace == SER)
        {
            element.is_global &= study.schemas.uses_ser;
        }
        add_envelopes(&mut rules, study);
        Ok(Self {
            types: SimpleTypes::new(rules)
                .ok_or_else(|| Error::plain("the rules name a type that the runtime lacks"))?,
            encoded: EncodedMessages::of(&study.model),
            unchecked: study.unchecked.clone(),
        })
    }

    /// Shows all that is wrong with the document in `input`. The error says why there can be no verdict.
    pub(in crate::cli) fn judge(
        &self,
        input: &mut dyn Read,
        see: &mut dyn FnMut(&Finding<'_>),
    ) -> Result<Verdict, String> {
        let mut start: Vec<u8> = Vec::new();
        if !self.encoded.is_empty() {
            input
                .take(LARGEST_ENCODED)
                .read_to_end(&mut start)
                .map_err(|error| error.to_string())?;
        }
        let mut is_valid: bool = true;
        let mut see_violation =
            |violation: &Violation, around: Option<(&str, &str)>, is_placed: bool| {
                is_valid = false;
                see(&Finding {
                    message: violation.message().into(),
                    rule: violation.rule(),
                    path: violation.path(),
                    value: violation.value(),
                    line_and_column: violation
                        .line()
                        .zip(violation.column())
                        .filter(|_| is_placed),
                    around,
                });
            };
        let outcome: Result<Unexamined, dcs_runtime::Error> = match self.encoded.to_literal(&start)
        {
            // The lines of the translation are not those of the file.
            Some(literal) => literal.and_then(|literal| {
                examine(&self.types, &mut literal.as_bytes(), &mut |own, _| {
                    see_violation(own, None, false)
                })
            }),
            None => examine(
                &self.types,
                &mut start.as_slice().chain(input),
                &mut |own, around| see_violation(own, around, true),
            ),
        };
        let mut unchecked: Vec<String> = self.unchecked.clone();
        match outcome {
            Ok(left) => {
                unchecked.extend(
                    left.elements
                        .iter()
                        .map(|name| format!("the content of `{name}`, which has no schema here")),
                );
                unchecked.extend(
                    left.has_doctype
                        .then(|| "its DOCTYPE, which is never read".into()),
                );
            }
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::Io | ErrorKind::Limit | ErrorKind::NoRules
                ) =>
            {
                return Err(error.to_string());
            }
            Err(error) => {
                is_valid = false;
                see(&Finding {
                    line_and_column: error.line().zip(error.column()),
                    message: without_place(error).to_string(),
                    rule: "xml",
                    path: "",
                    value: None,
                    around: None,
                });
                unchecked.push("all that follows the fault in its XML".into());
            }
        }
        Ok(Verdict {
            is_valid,
            unchecked,
        })
    }
}
