//! Validation: holds a document against the rules of its schemas, in a pass of its own over the input.
//!
//! The rules come as one text, which `prepare` turns into a `schema`. The `validator` is told of each tag
//! and text. It follows the content models of `dcs-rules`, checks `simple` values and `attributes`, and keeps the tables of
//! `identity` constraints. It borrows nothing from the input, so a document may come in `pieces`.

mod attributes;
mod children;
mod identity;
mod pieces;
mod prepare;
mod references;
mod report;
mod schema;
mod simple;
mod typing;
mod validator;

use std::sync::OnceLock;

pub(crate) use pieces::{Pieces, ValidatingSink};
pub(crate) use references::References;
use schema::Schema;
use validator::Validator;

use crate::error::{Position, Result, describe};
use crate::input::Input;
use crate::xml::namespace::Namespace;
use crate::{Error, ErrorKind, ReadOptions};

/// The rules of a set of schemas, as generated code holds them.
pub struct Rules {
    text: &'static str,
    schema: OnceLock<Option<Schema>>,
}

impl Rules {
    /// The rules that the compiler has written as `text`.
    pub const fn new(text: &'static str) -> Self {
        Self {
            text,
            schema: OnceLock::new(),
        }
    }
}

/// What the caller knows about the elements at the top.
#[derive(Clone, Copy)]
pub(crate) struct Top {
    /// A namespace of the generated code, which leads to the rules.
    pub(crate) namespace: &'static Namespace,
    /// The global element or the type in that namespace that they are meant as; or "" for any global element.
    pub(crate) name: &'static str,
    /// Their own names say nothing.
    pub(crate) is_renamed: bool,
    /// They are all that a SOAP message's body or header holds, and need not be declared.
    pub(crate) are_parts: bool,
}

impl Top {
    pub(crate) fn require_rules(self) -> Result {
        self.schema().map(drop)
    }

    fn schema(self) -> Result<&'static Schema> {
        let rules = self
            .namespace
            .rules
            .and_then(|rules| rules().downcast_ref::<Rules>());
        let schema = rules.and_then(|rules| {
            rules
                .schema
                .get_or_init(|| dcs_rules::Rules::from_text(rules.text).and_then(prepare::prepare))
                .as_ref()
        });
        schema.ok_or_else(|| {
            let what = if self.name.is_empty() {
                "this document".into()
            } else {
                describe(self.namespace.uri, self.name)
            };
            Error::new(
                ErrorKind::NoRules,
                format!("there are no rules to validate {what} by"),
            )
            .with_hint("generate its type from a schema, with `Config::validation(true)`")
        })
    }
}

/// Validates the peeked element, and stays before it. It may refer to the elements that have been validated with `references`.
pub(crate) fn validate_peeked<'a>(
    input: &mut Input<'a>,
    references: &mut References<'a>,
    top: Top,
) -> Result {
    let validator = Validator::new(top, false)?;
    // A declaration knows its number in one table of ids only, and the reader has a table too.
    input.scope.forget_saved();
    let verdict = input.look_ahead_once(|scout| validate_with(validator, scout, references, top));
    input.scope.forget_saved();
    verdict
}

/// Validates a document that has been written. Parts have an element around them.
pub(crate) fn validate_written(xml: &[u8], top: Top) -> Result {
    let validator = Validator::new(top, true)?;
    let options = as_written();
    let text = crate::xml::encoding::decode(xml)?;
    let mut input = Input::text(&text, &options);
    input.prolog()?;
    if top.are_parts && !input.open().and_then(|_| input.peek())? {
        return Ok(());
    }
    validate_with(validator, &mut input, &mut References::default(), top)
        .map_err(Error::without_position)
}

/// The options for what has been written here, within the writer's own limits. Only references can expand it.
fn as_written() -> ReadOptions {
    ReadOptions::new()
        .max_depth(usize::MAX)
        .max_attributes(usize::MAX)
}

fn validate_with<'a>(
    mut validator: Validator,
    input: &mut Input<'a>,
    references: &mut References<'a>,
    top: Top,
) -> Result {
    loop {
        validator.run(input, references, &mut Vec::new(), None)?;
        if !top.are_parts || validator.report.is_full() || !input.next_tag()?.is_start {
            break;
        }
    }
    validator.finish();
    validator
        .report
        .verdict(input.document_text(), 0, Position::START)
}
