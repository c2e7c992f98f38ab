//! Finds the declaration for a start tag by its place among its siblings, and says what is out of place.

use dcs_rules::Wildcard;
use dcs_rules::content::{self, Lack, Model, Progress};

use super::schema::{Any, Element, Process, Schema};
use super::simple::counted;
use super::top::Root;
use super::validator::{Inside, Validator};
use crate::error::{Result, describe, one_of};
use crate::input::{Input, Role};
use crate::xml::namespace::XS;
use crate::{Error, ErrorKind};

/// What an element is to be judged by.
#[derive(Clone, Copy)]
pub(super) enum Assignment {
    Element(&'static Element),
    /// A declaration that has another name.
    Renamed(&'static Element),
    Type(usize),
    Skip,
}

impl Assignment {
    pub(super) fn element(self) -> Option<&'static Element> {
        match self {
            Self::Element(element) | Self::Renamed(element) => Some(element),
            Self::Type(_) | Self::Skip => None,
        }
    }

    /// The declared type.
    pub(super) fn ty(self) -> Option<usize> {
        match self {
            Self::Type(ty) => Some(ty),
            other => other.element().map(|element| element.ty),
        }
    }
}

/// How a leaf takes an element.
#[derive(Clone, Copy)]
pub(super) enum Taken {
    As(&'static Element),
    ByWildcard(Process),
}

#[inline(always)]
pub(super) fn take(
    leaf: &content::Role,
    schema: &'static Schema,
    input: &Input<'_>,
) -> Option<Taken> {
    match leaf {
        content::Role::Element(head) if input.is_named(&schema.elements[*head].name) => {
            Some(Taken::As(&schema.elements[*head]))
        }
        content::Role::Element(head) => {
            let is_it = |own: &&Element| own.name.bit == input.tag.bit && input.is_named(&own.name);
            schema.with_substitutes(*head).find(is_it).map(Taken::As)
        }
        content::Role::Any(any) => take_by_wildcard(any, schema, input),
        _ => None,
    }
}

pub(super) fn take_by_wildcard(any: &Any, schema: &Schema, input: &Input<'_>) -> Option<Taken> {
    let is_excluded: bool =
        any.excludes_declared && schema.element_names.find(input.name()).is_some();
    (any.allows(input.name()) && !is_excluded).then_some(Taken::ByWildcard(any.process))
}

pub(super) fn too_many_places(limit: content::TooManyPlaces) -> Error {
    Error::new(ErrorKind::Limit, limit.to_string())
}

impl Validator {
    /// Takes the peeked element into its parent's content. Also gives its number for a path.
    #[inline]
    pub(super) fn assign(&mut self, input: &Input<'_>) -> Result<(Assignment, u32)> {
        let schema = self.schema;
        let Some(parent) = self.frames.last_mut() else {
            return Ok((self.assign_top(input), 0));
        };
        let is_first = !std::mem::replace(&mut parent.has_children, true);
        if is_first && parent.may_be_data_set && input.name() == (XS.uri, "schema") {
            parent.inside = Inside::Unchecked;
            if let Some(alone) = &mut self.alone {
                alone.note_unchecked(self.report.name_at(self.report.depth() - 1).1);
            }
        }
        let namesakes = parent.namesakes;
        let (model, found) = match &mut parent.inside {
            Inside::Elements(model, _) | Inside::Mixed(model, _) if schema.is_1_1 => {
                (*model, parent.advance_in_1_1(schema, input)?)
            }
            Inside::Elements(model, progress) | Inside::Mixed(model, progress) => (
                *model,
                model
                    .advance(progress, input.tag.bit, |leaf| take(leaf, schema, input))
                    .map_err(too_many_places)?,
            ),
            Inside::Unchecked => return Ok((Assignment::Skip, 0)),
            Inside::Value(_) | Inside::Empty | Inside::Nil { .. } => {
                parent.inside = Inside::Unchecked;
                self.report_tag(input, "content", "no element is allowed here".into());
                return Ok((Assignment::Skip, 0));
            }
        };
        if found.is_none() && parent.is_in_suffix {
            let message = format!(
                "{} is not allowed after the open content",
                input.describe_tag()
            );
            self.report_tag(input, "content", message);
            return Ok((Assignment::Skip, 0));
        }
        let Some((leaf, taken)) = found.or_else(|| self.recover(input)) else {
            return Ok((Assignment::Skip, 0));
        };
        let assignment = match taken {
            Taken::As(element) => Assignment::Element(element),
            Taken::ByWildcard(process) => self.assign_globally(input, process),
        };
        let number = match assignment {
            Assignment::Element(element) if model.particles[leaf].repeats => {
                self.count_namesake(element, namesakes)
            }
            _ => 0,
        };
        Ok((assignment, number))
    }

    fn count_namesake(&mut self, element: &Element, first: usize) -> u32 {
        let address = std::ptr::from_ref(element).addr();
        match self.namesakes[first..]
            .iter_mut()
            .rfind(|(own, _)| *own == address)
        {
            Some((_, count)) => {
                *count = count.saturating_add(1);
                *count
            }
            None => {
                self.namesakes.push((address, 1));
                1
            }
        }
    }

    fn assign_top(&mut self, input: &Input<'_>) -> Assignment {
        // With no Rust type to go by, only a declaration makes a root.
        let of_contract = || {
            self.top
                .root(input.name(), self.schema)
                .filter(|_| self.alone.is_none())
        };
        match self.root.or_else(of_contract) {
            Some(Root::Element(index)) => match &self.schema.elements[index] {
                element if input.is_named(&element.name) => Assignment::Element(element),
                element => Assignment::Renamed(element),
            },
            Some(Root::Type(ty)) => Assignment::Type(ty),
            None if self.top.are_parts => self.assign_globally(input, Process::Lax),
            None => self.assign_globally(input, Process::Strict),
        }
    }

    fn assign_globally(&mut self, input: &Input<'_>, process: Process) -> Assignment {
        if process == Process::Skip {
            return Assignment::Skip;
        }
        // The compiler's stand-in for `xs:schema` is for wildcards, and would pass any schema as a document.
        let is_stand_in = |element: usize| {
            let is_root: bool = self.alone.is_some() && self.frames.is_empty();
            is_root
                && input.name().0 == XS.uri
                && self.schema.elements[element].ty == Schema::ANY_TYPE
        };
        match self
            .schema
            .element_names
            .find(input.name())
            .filter(|&own| !is_stand_in(own))
        {
            Some(element) => Assignment::Element(&self.schema.elements[element]),
            None if process == Process::Lax || input.tag.find(Role::Type).is_some() => {
                Assignment::Type(Schema::ANY_TYPE)
            }
            None => {
                self.report_tag(
                    input,
                    "declaration",
                    format!("the schemas don't declare {}", input.describe_tag()),
                );
                Assignment::Skip
            }
        }
    }

    /// Adds a violation by the peeked element.
    #[cold]
    fn report_tag(&mut self, input: &Input<'_>, rule: &'static str, message: String) {
        self.report.enter(input.name(), 0, self.offset_of(input));
        self.report.add(rule, message);
        self.report.leave();
    }

    /// Reports an element that can't come next. Gives a leaf that has its name, so that its content is still judged.
    #[cold]
    fn recover(&mut self, input: &Input<'_>) -> Option<(usize, Taken)> {
        let schema = self.schema;
        let (Inside::Elements(model, progress) | Inside::Mixed(model, progress)) =
            &mut self.frames.last_mut()?.inside
        else {
            return None;
        };
        let model: &'static Model = model;
        let named = |leaf: usize| match take(&model.particles[leaf].role, schema, input)? {
            Taken::As(element) => Some((leaf, Taken::As(element))),
            Taken::ByWildcard(_) => None,
        };
        let last = model.last_leaf(progress);
        if let Some(later) = last.and_then(|last| (last + 1..model.particles.len()).find_map(named))
            && let Some(lacks) = model
                .lacks(progress, later.0)
                .filter(|lacks| !lacks.is_empty())
        {
            model.jump(progress, later.0);
            self.report_lacks(model, &lacks, &format!(" before `{}`", input.tag.local));
            return Some(later);
        }
        let found = last
            .and_then(named)
            .or_else(|| (0..model.particles.len()).find_map(named));
        let is_surplus = |leaf: usize| {
            last.is_none_or(|last| last == leaf)
                && !model.particles[model.particles[leaf].parent].repeats
        };
        let (rule, message) = match found {
            Some((leaf, _)) if is_surplus(leaf) => {
                let most = counted(model.particles[leaf].max as usize, "time");
                ("maxOccurs", format!("the element may occur at most {most}"))
            }
            _ => {
                let expected = model
                    .expected(progress)
                    .into_iter()
                    .map(|leaf| name_of(schema, model, leaf));
                let next = last
                    .map(|_| format!("; {} may come next", one_of(expected)))
                    .unwrap_or_default();
                match found {
                    Some(_) => ("order", format!("the element is out of place{next}")),
                    None => (
                        "content",
                        format!(
                            "{} is not allowed here{next}",
                            describe(input.name().0, input.tag.local)
                        ),
                    ),
                }
            }
        };
        self.report_tag(input, rule, message);
        found
    }

    /// Reports what the innermost element lacks at its end.
    #[cold]
    pub(super) fn report_missing(&mut self, model: &Model, progress: &Progress) {
        let lacks = model
            .lacks(progress, model.particles.len())
            .unwrap_or_default();
        if lacks.is_empty() {
            self.report.add("minOccurs", "the content is incomplete");
        }
        self.report_lacks(model, &lacks, "");
    }

    fn report_lacks(&mut self, model: &Model, lacks: &[Lack], place: &str) {
        for &Lack { particle, count } in lacks {
            let name = name_of(self.schema, model, particle);
            let message = match (count, model.particles[particle].min) {
                (0, 1) => format!("{name} is missing{place}"),
                (_, least) => format!(
                    "{name} occurs {}{place}, and must occur at least {least} times",
                    counted(count as usize, "time")
                ),
            };
            self.report.add("minOccurs", message);
        }
    }
}

/// What to call a particle: an element, or those that a group can start with.
fn name_of(schema: &Schema, model: &Model, index: usize) -> String {
    match &model.particles[index].role {
        content::Role::Element(head) => {
            let concrete = schema
                .with_substitutes(*head)
                .filter(|own| !own.is_abstract);
            one_of(concrete.map(|own| format!("`{}`", own.name.name)))
        }
        content::Role::Any(any) => match &any.namespaces {
            Wildcard::Only(uris) => format!(
                "an element of {}",
                one_of(uris.iter().map(|uri| format!("{uri:?}")))
            ),
            Wildcard::Except(uris) if uris.is_empty() => "any element".into(),
            Wildcard::Except(_) => "an element of another namespace".into(),
        },
        content::Role::Choice => one_of(
            model
                .children(index)
                .map(|branch| name_of(schema, model, branch)),
        ),
        content::Role::Sequence | content::Role::All => {
            let first = model
                .children(index)
                .find(|&part| model.particles[part].min > 0)
                .or(model.children(index).next());
            first.map_or("nothing".into(), |first| name_of(schema, model, first))
        }
    }
}
