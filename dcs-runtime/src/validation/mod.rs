//! Validation: holds a document against the rules of its schemas, in a pass of its own over the input.
//!
//! The rules come as one text, which `prepare` turns into a `schema`. The `validator` is told of each tag
//! and text. It finds the declaration of the element at the `top` and of its `children`, checks `simple` values and
//! `attributes`, follows `references`, and keeps the tables of `identity` constraints. The validator borrows nothing
//! from the input, so a document may come in `pieces`.

mod alone;
mod alternatives;
mod attributes;
mod children;
#[cfg(feature = "_command")]
mod examiner;
mod identity;
mod open_content;
mod pieces;
mod prepare;
mod references;
mod report;
mod schema;
mod simple;
mod streamed;
mod top;
mod typing;
mod validator;

use std::sync::OnceLock;

#[cfg(feature = "_command")]
pub(crate) use examiner::Examiner;
pub(crate) use pieces::ValidatingSink;
pub(crate) use references::References;
use schema::Schema;
pub use simple::{SimpleTypes, counted};
pub(crate) use streamed::StreamValidator;
pub(crate) use top::Top;
use validator::Validator;

use crate::ReadOptions;
use crate::error::{Position, Result};
use crate::input::Input;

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
        .map_err(crate::Error::without_position)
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
    report::verdict(
        validator
            .report
            .take(input.document_text(), 0, Position::START),
    )
}
