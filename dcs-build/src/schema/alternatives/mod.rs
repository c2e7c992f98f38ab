//! XSD 1.1's `xs:alternative`: the types that an element's attributes choose among.

mod condition;
mod tokens;

use dcs_rules::{Operand, Source};

use super::syntax::content;
use super::unchecked::Rule;
use super::{Alternative, Condition, Context, Origin, Resolver, TypeRef};
use crate::load::Element;
use crate::vocabulary::Name;

impl<'a> Resolver<'a, '_> {
    /// The alternatives of the declaration `element`, which has this `name`.
    pub(super) fn alternatives(
        &mut self,
        element: Element<'a>,
        name: &Name,
        context: Context<'a>,
    ) -> Vec<Alternative> {
        let mut found: Vec<Alternative> = Vec::new();
        for alternative in content(element).filter(|child| child.name() == "alternative") {
            let test: Option<&str> = alternative.attribute("test");
            let condition: Option<Condition> = match test {
                Some(test) => condition::parse(test, alternative),
                None => Some(Condition::TRUE),
            };
            if condition.is_none() {
                self.note_unchecked(Rule::Alternative, alternative.span_of("test"));
            }
            let word: String = match (test, condition.as_ref().and_then(telling_word)) {
                (None, _) => "Other".into(),
                (_, Some(word)) => word.into(),
                (_, None) => format!("Alternative{}", found.len() + 1),
            };
            let label: String = format!("{}_{word}", name.local);
            let ty: Option<TypeRef> =
                self.own_type(alternative, Origin::Local(context.owner), label, context);
            if ty.is_none() {
                self.diagnostics.error(
                    alternative.span(),
                    "this xs:alternative has no type",
                    "add `type`, or a type inside",
                );
            }
            found.push(Alternative {
                test: test.unwrap_or_default().into(),
                condition,
                ty: ty.unwrap_or(TypeRef::ANY),
            });
        }
        found
    }
}

/// The word that an attribute must be, as `book` in `@kind = 'book'`, to name a type after.
fn telling_word(condition: &Condition) -> Option<&str> {
    match condition {
        Condition::Compare(
            _,
            relation,
            Operand {
                source: Source::Literal(word),
                ..
            },
        ) if *relation == condition::EQUAL => {
            Some(word.as_str()).filter(|word| crate::vocabulary::is_ncname(word))
        }
        Condition::All(parts) | Condition::Any(parts) => parts.first().and_then(telling_word),
        _ => None,
    }
}
