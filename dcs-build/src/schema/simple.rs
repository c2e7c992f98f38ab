//! Simple types.

use super::pattern::{Dialect, Translation};
use super::reference::literal;
use super::syntax::content;
use super::unchecked::Rule;
use super::{
    Context, Enumerator, Facets, Limit, Origin, Pattern, Resolver, Simple, TypeId, TypeRef,
    annotation, pattern,
};
use crate::diagnostic::Diagnostic;
use crate::load::Element;
use crate::vocabulary::WhiteSpace;

const LIMITS: [&str; 9] = [
    "length",
    "minLength",
    "maxLength",
    "minInclusive",
    "minExclusive",
    "maxInclusive",
    "maxExclusive",
    "totalDigits",
    "fractionDigits",
];

impl<'a> Resolver<'a, '_> {
    pub(super) fn simple_type(
        &mut self,
        id: TypeId,
        element: Element<'a>,
        context: Context<'a>,
    ) -> Simple {
        let Some(body) = content(element).next() else {
            self.diagnostics.error(
                element.span(),
                "this simple type is empty",
                "add xs:restriction, xs:list or xs:union",
            );
            return Simple::Restriction(TypeRef::STRING, Facets::default());
        };
        let (attribute, role) = match body.name() {
            "list" => ("itemType", "Item"),
            "union" => ("memberTypes", "Value"),
            _ => ("base", "Base"),
        };
        let words = body
            .attribute(attribute)
            .unwrap_or_default()
            .split_whitespace();
        let mut types: Vec<TypeRef> = words
            .map(|qname| self.type_named(body, attribute, qname, context))
            .collect();
        for inner in content(body).filter(|child| child.name() == "simpleType") {
            let label = format!("{}{role}", self.schemas[id].name.local);
            types.push(self.anonymous_type(inner, Origin::Local(context.owner), label, context));
        }
        let Some(&first) = types.first() else {
            self.diagnostics.error(
                body.span(),
                format!("xs:{} names no type", body.name()),
                format!("add `{attribute}`, or an xs:simpleType inside"),
            );
            return Simple::Restriction(TypeRef::STRING, Facets::default());
        };
        self.schemas.types[id.0].assertions = self.assertions(body, "assertion");
        match body.name() {
            "list" => Simple::List(first),
            "union" => Simple::Union(types),
            _ => Simple::Restriction(first, self.facets(body)),
        }
    }

    pub(super) fn facets(&mut self, restriction: Element<'a>) -> Facets {
        let mut facets = Facets::default();
        for facet in content(restriction) {
            match (facet.name(), facet.attribute("value")) {
                ("enumeration", _) => facets.values.extend(self.enumerator(facet)),
                ("pattern", _) => facets.patterns.push(self.pattern(facet)),
                ("whiteSpace", Some("collapse")) => facets.white_space = Some(WhiteSpace::Collapse),
                ("whiteSpace", Some("replace")) => facets.white_space = Some(WhiteSpace::Replace),
                ("whiteSpace", _) => facets.white_space = Some(WhiteSpace::Preserve),
                ("explicitTimezone", Some(usage @ ("required" | "prohibited"))) => {
                    facets.needs_zone = Some(usage == "required")
                }
                (name, value) if LIMITS.contains(&name) => facets.limits.push(Limit {
                    facet: name.into(),
                    value: value.unwrap_or_default().into(),
                    span: facet.span_of("value"),
                }),
                _ => {}
            }
        }
        facets
    }

    fn pattern(&mut self, facet: Element<'a>) -> Pattern {
        let text = facet.raw_attribute("value").unwrap_or_default();
        let span = facet.span_of("value");
        let dialect = if self.config.strict {
            Dialect::Xsd
        } else {
            Dialect::DotNet
        };
        let mut translation = pattern::translate(text, dialect);
        match &translation {
            Ok(Translation {
                unknown_block: Some(_),
                ..
            }) if facet.is_1_1() => self.note_unchecked(Rule::UnicodeBlock, span),
            Ok(Translation {
                unknown_block: Some(fault),
                ..
            }) => translation = Err(fault.clone()),
            _ => {}
        }
        if self.config.validation {
            match translation.as_ref().map(|own| own.needless_escape) {
                Ok(None) => {}
                Ok(Some(escaped)) => self.diagnostics.warn(Diagnostic::new(
                    span,
                    format!(r"XSD has no escape `\{escaped}`"),
                    format!("it is read as `{escaped}`, as in .NET"),
                )),
                Err(fault) => {
                    let message = format!(
                        "the pattern is not valid at its character {}",
                        fault.position + 1
                    );
                    self.diagnostics.error(span, message, &fault.reason);
                }
            }
            if pattern::is_anchored(text) {
                let hint = match dialect {
                    Dialect::DotNet => {
                        "they are read as anchors, as in .NET; under `strict`, the value must have them"
                    }
                    Dialect::Xsd => {
                        "under `strict` the value must have them, though .NET reads them as anchors"
                    }
                };
                let message = "in XSD, this pattern's `^` and `$` are plain characters";
                self.diagnostics.warn(Diagnostic::new(span, message, hint));
            }
        }
        Pattern {
            text: text.into(),
            translated: translation.ok().map(|own| own.text),
        }
    }

    fn enumerator(&mut self, facet: Element<'a>) -> Option<Enumerator> {
        let Some(value) = literal(facet, "value") else {
            self.diagnostics.error(
                facet.span(),
                "xs:enumeration has no value",
                "add a `value` attribute",
            );
            return None;
        };
        let number = annotation::app_info(facet, "EnumerationValue").and_then(|given| {
            let number =
                given.text().trim().parse().ok().filter(|number| {
                    (i128::from(i64::MIN)..=i128::from(u64::MAX)).contains(number)
                });
            if number.is_none() {
                self.diagnostics.error(
                    given.span(),
                    "this EnumerationValue is not valid",
                    "give a whole number that fits 64 bits",
                );
            }
            number
        });
        Some(Enumerator {
            value,
            number,
            docs: annotation::documentation(facet, self.config),
        })
    }
}
