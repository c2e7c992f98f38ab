//! What XSD 1.1 changes about an element's children: a name goes before a wildcard, and open content after both.

use dcs_rules::content::Role;

use super::children::{Taken, take, take_by_wildcard, too_many_places};
use super::schema::{Content, Element, OpenContent, Schema};
use super::validator::{Frame, Inside, Validator};
use crate::error::Result;
use crate::input::Input;

impl Frame {
    /// Takes the peeked element into the content. Gives its leaf, which is 0 for open content.
    #[inline(never)]
    pub(super) fn advance_in_1_1(
        &mut self,
        schema: &'static Schema,
        input: &Input<'_>,
    ) -> Result<Option<(usize, Taken)>> {
        let (Inside::Elements(model, progress) | Inside::Mixed(model, progress)) = &mut self.inside
        else {
            return Ok(None);
        };
        for by_wildcard in [false, true].into_iter().filter(|_| !self.is_in_suffix) {
            self.has_taken_by_wildcard = by_wildcard;
            let takes = |leaf: &Role| {
                take(leaf, schema, input)
                    .filter(|own| matches!(own, Taken::ByWildcard(_)) == by_wildcard)
            };
            if let Some(found) = model
                .advance(progress, input.tag.bit, takes)
                .map_err(too_many_places)?
            {
                return Ok(Some(found));
            }
        }
        let open: Option<&OpenContent> = schema
            .complex(self.ty)
            .and_then(|complex| complex.open_content);
        let Some(open) = open.filter(|open| !open.is_suffix || model.is_complete(progress)) else {
            return Ok(None);
        };
        let taken: Option<Taken> = take_by_wildcard(&open.any, schema, input);
        self.is_in_suffix |= open.is_suffix && taken.is_some();
        Ok(taken.map(|taken| (0, taken)))
    }
}

impl Validator {
    /// The element just opened has the type `ty`. If a wildcard has taken it, that must suit any namesake that its parent declares.
    #[inline(never)]
    pub(super) fn check_namesake(
        &mut self,
        input: &Input<'_>,
        element: Option<&Element>,
        ty: usize,
    ) {
        let schema: &'static Schema = self.schema;
        let Some(parent) = self
            .frames
            .last()
            .filter(|parent| parent.has_taken_by_wildcard)
        else {
            return;
        };
        let contents = schema
            .ancestry(parent.ty)
            .filter_map(|own| schema.complex(own));
        let mut nodes = contents.flat_map(|complex| match &complex.content {
            Content::Elements(model) | Content::Mixed(model) => model.particles.as_slice(),
            Content::Empty | Content::Text(_) => &[],
        });
        let namesake: Option<&Element> =
            nodes.find_map(|node| match take(&node.role, schema, input)? {
                Taken::As(namesake) => Some(namesake),
                Taken::ByWildcard(_) => None,
            });
        // An element that nothing declares has no type to differ by.
        let is_typed: bool = element.is_some() || ty != Schema::ANY_TYPE;
        if let Some(namesake) =
            namesake.filter(|own| is_typed && schema.derivation(ty, own.ty).is_none())
        {
            let (own, declared) = (schema.types[ty].name, schema.types[namesake.ty].name);
            let message = format!(
                "the element has the type `{own}`, and its parent gives that name the type `{declared}`"
            );
            self.report.add("content", message);
        }
    }
}
