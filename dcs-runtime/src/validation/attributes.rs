//! Judges the attributes of a start tag.

use std::borrow::Cow;

use super::identity::Field;
use super::schema::{Attribute, Complex, Literal, Process, Schema};
use super::simple::Check;
use super::validator::Validator;
use crate::input::{self, Input, Role};

/// The declaration of an attribute in the start tag.
#[inline]
fn find<'d>(
    declared: &'d [Attribute],
    given: &input::Attribute<'_>,
    input: &Input<'_>,
) -> Option<&'d Attribute> {
    let bit: u64 = given.bit;
    declared.iter().find(|own| {
        own.name.bit == bit
            && own.name.name == given.local
            && input.scope.is_of(given.binding, own.name.namespace)
    })
}

impl Validator {
    /// The element has the type `complex`, or else a simple one. The serializer's own attributes are the reader's to judge.
    #[inline]
    pub(super) fn check_attributes(
        &mut self,
        input: &Input<'_>,
        complex: Option<&'static Complex>,
    ) {
        let declared = complex.map_or(&[][..], |complex| &complex.attributes);
        let mut required = 0;
        let mut has_id = None;
        for given in input.tag.attributes.iter().filter(|given| {
            given.role == Role::Data
                || given.role == Role::Label && find(declared, given, input).is_some()
        }) {
            // The cursor has refused those that stand for themselves, unless it repairs.
            if matches!(given.value, Cow::Owned(_)) || !input.is_fast_text() || input.options.repair
            {
                self.check_characters(&given.value, Some(given.local));
            }
            let declaration = find(declared, given, input);
            required += usize::from(declaration.is_some_and(|own| own.is_required));
            let name = (input.scope.uri(given.binding), given.local);
            let Some(own) =
                declaration.or_else(|| self.through_wildcard(name, complex, &mut has_id))
            else {
                continue;
            };
            if own.is_inheritable {
                self.hand_down(own, &given.value);
            }
            let check = Check {
                schema: self.schema,
                prefixes: &input.scope,
                wants_key: self.identities.wants_attribute(name, &self.report),
            };
            if self.check_value(
                check,
                self.schema.simple(own.ty),
                &given.value,
                own.default,
                Some(given.local),
            ) && check.wants_key
            {
                self.identities.take_attribute(
                    name,
                    Field::value(&self.findings.key, &given.value),
                    &mut self.report,
                );
            }
        }
        if complex.is_some_and(|complex| required < complex.required_attributes)
            || self.identities.has_targets()
            || self.schema.is_1_1
        {
            self.check_absent_attributes(input, declared);
        }
    }

    /// The global declaration of an attribute that its type lacks. `has_id` says whether the element has an ID, once that is known.
    #[inline(never)]
    fn through_wildcard(
        &mut self,
        name: (&str, &str),
        complex: Option<&'static Complex>,
        has_id: &mut Option<bool>,
    ) -> Option<&'static Attribute> {
        let schema: &'static Schema = self.schema;
        let global = schema
            .attribute_names
            .find(name)
            .map(|index| &schema.attributes[index]);
        let wildcard = complex
            .and_then(|complex| complex.other_attributes)
            .filter(|any| any.allows(name) && !(any.excludes_declared && global.is_some()));
        // XSD 1.1 allows any number of those.
        let is_id = |attribute: &Attribute| schema.simple(attribute.ty).is_id() && !schema.is_1_1;
        let (rule, message) = match (wildcard.map(|wildcard| wildcard.process), global) {
            (None, _) if self.is_soap_attribute(name) => return None,
            (None, _) => ("attribute", "the attribute is not allowed here"),
            (Some(Process::Strict), None) => {
                ("declaration", "the schemas don't declare this attribute")
            }
            (Some(Process::Skip), _) | (Some(Process::Lax), None) => return None,
            (_, Some(global)) if !is_id(global) => return Some(global),
            (_, Some(global)) => {
                if !has_id.replace(true).unwrap_or_else(|| {
                    complex.is_some_and(|complex| complex.attributes.iter().any(is_id))
                }) {
                    return Some(global);
                }
                ("ID", "an element can have only one ID")
            }
        };
        self.report
            .add_at(self.report.spot(Some(name.1)), rule, None, message.into());
        None
    }

    /// Reports those that are required, and takes the defaults of the others.
    #[inline(never)]
    fn check_absent_attributes(&mut self, input: &Input<'_>, declared: &'static [Attribute]) {
        for own in declared
            .iter()
            .filter(|own| own.is_required || own.default.is_some())
        {
            let name = (own.name.namespace.uri, own.name.name);
            if input
                .tag
                .attributes
                .iter()
                .any(|given| given.local == name.1 && input.scope.uri(given.binding) == name.0)
            {
                continue;
            }
            if own.is_required {
                self.report
                    .add("required", format!("the attribute `{}` is missing", name.1));
            } else if let Some(default) = own.default {
                self.take_default(own, &default.literal);
            }
        }
    }

    /// Lets constraints and alternatives see the default of an attribute that is absent.
    fn take_default(&mut self, attribute: &'static Attribute, default: &'static Literal) {
        let name = (attribute.name.namespace.uri, attribute.name.name);
        let simple = self.schema.simple(attribute.ty);
        if attribute.is_inheritable {
            self.hand_down(attribute, &default.text);
        }
        // In XSD 1.1 the default may be an ID, or refer to one.
        if self.schema.is_1_1 {
            let check = Check {
                schema: self.schema,
                prefixes: default,
                wants_key: false,
            };
            self.check_value(check, simple, &default.text, None, Some(name.1));
        }
        if self.identities.wants_attribute(name, &self.report)
            && let Some(key) = self.schema.key_of(simple, default)
        {
            self.identities.take_attribute(
                name,
                Field::value(&key, &default.text),
                &mut self.report,
            );
        }
    }
}
