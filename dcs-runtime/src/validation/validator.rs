//! Goes through the input, and judges each element by its declaration and its type.

use dcs_rules::content::{Model, Progress};

use super::alone::Alone;
use super::alternatives::Inherited;
use super::children::Assignment;
use super::identity::{Field, Identities};
use super::references::{Detour, References};
use super::report::Report;
use super::schema::{Complex, Constant, Content, Element, Schema};
use super::simple::{Check, Findings, Simple};
use super::top::{Root, Top};
use crate::error::{Result, excerpt};
use crate::input::{Input, Open, Role};
use crate::types::xsd_value::Prefixes;
use crate::xml::chars::{first_of, is_blank, is_special, is_xml_char, trim};

/// How many violations a document from elsewhere is searched for.
const MOST_WHEN_READING: usize = 100;

/// The state of validating one document.
pub(super) struct Validator {
    pub(super) schema: &'static Schema,
    pub(super) top: Top,
    /// The root's declaration, where `top` doesn't decide that.
    pub(super) root: Option<Root>,
    /// The open elements that are being judged.
    pub(super) frames: Vec<Frame>,
    /// How many more elements are open inside the innermost frame.
    skipped: usize,
    /// The text of the innermost element, if it has a value.
    text: String,
    /// For each open element in turn: each child that may repeat, and how often it has come.
    pub(super) namesakes: Vec<(usize, u32)>,
    /// The inheritable attributes of the open elements, outermost first.
    pub(super) inherited: Vec<Inherited>,
    pub(super) findings: Findings,
    pub(super) identities: Identities,
    pub(super) report: Report,
    /// What to add to an offset in the input, for one in the document.
    pub(super) shift: usize,
    /// `Some` while the object of a reference is read again.
    pub(super) detour: Option<Detour>,
    /// The document comes from our own writer.
    pub(super) is_written: bool,
    /// `Some` if no reader or writer goes over the document too.
    pub(super) alone: Option<Alone>,
}

/// An open element.
pub(super) struct Frame {
    pub(super) element: Option<&'static Element>,
    pub(super) inside: Inside,
    /// The type that the element is judged by.
    pub(super) ty: usize,
    pub(super) may_be_data_set: bool,
    pub(super) has_children: bool,
    /// A child has been taken as open content that comes after all other.
    pub(super) is_in_suffix: bool,
    /// In XSD 1.1, the last child has been taken by a wildcard.
    pub(super) has_taken_by_wildcard: bool,
    /// Where the element's children start in `Validator::namesakes`.
    pub(super) namesakes: usize,
}

/// What an open element may hold.
pub(super) enum Inside {
    Elements(&'static Model, Progress),
    Mixed(&'static Model, Progress),
    Value(&'static Simple),
    Empty,
    /// Nothing, since the element is nil. If its type `is_simple`, it would hold a value otherwise.
    Nil {
        is_simple: bool,
    },
    /// Anything, since there are no rules for it or a fault has been reported.
    Unchecked,
}

/// What says which type an element has, beside its declaration.
#[derive(Clone, Copy)]
pub(super) enum Given {
    /// The element's `xsi:type`, if it has one.
    InTag,
    /// The element stands for a reference, and has this type.
    Type(usize),
    /// The element refers to an object that has been judged by this type.
    Judged(usize),
    /// The element refers to something that can't be judged.
    Nothing,
}

impl Validator {
    /// A written document is searched for all its violations, and any other for the first few.
    pub(super) fn new(top: Top, is_written: bool) -> Result<Self> {
        let most: usize = if is_written {
            usize::MAX
        } else {
            MOST_WHEN_READING
        };
        Ok(Self {
            is_written,
            ..Self::of(top.schema()?, top, most)
        })
    }

    /// A validator that stops at the `most` violations.
    pub(super) fn of(schema: &'static Schema, top: Top, most: usize) -> Self {
        Self {
            schema,
            top,
            root: None,
            frames: Vec::with_capacity(8),
            skipped: 0,
            text: String::new(),
            namesakes: Vec::new(),
            inherited: Vec::new(),
            findings: Findings::default(),
            identities: Identities::default(),
            report: Report::new(most),
            shift: 0,
            detour: None,
            is_written: false,
            alone: None,
        }
    }

    /// Validates until every element in `open` has closed, or up to the offset `end`. With `open`
    /// empty at first, an element must be peeked.
    pub(super) fn run<'a>(
        &mut self,
        input: &mut Input<'a>,
        references: &mut References<'a>,
        open: &mut Vec<Open>,
        end: Option<usize>,
    ) -> Result {
        let outcome = self.pass_nodes(input, references, open, end);
        let Some(Detour { offset, .. }) = self.detour else {
            return outcome;
        };
        self.abandon_visits(input, references);
        outcome.map_err(|error| error.moved_to(offset.wrapping_sub(self.shift)))
    }

    fn pass_nodes<'a>(
        &mut self,
        input: &mut Input<'a>,
        references: &mut References<'a>,
        open: &mut Vec<Open>,
        end: Option<usize>,
    ) -> Result {
        while !self.report.is_full() {
            if open.is_empty() || self.pass_text(input)? {
                open.extend(self.start(input, references)?);
            } else if Some(input.position()) == end
                && !input.is_in_empty_element()
                && self.detour.is_none()
            {
                break;
            } else if let Some(innermost) = open.pop() {
                self.end(input);
                input.close(innermost)?;
                self.end_identity(input, references);
                if open.is_empty() {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Where the last start tag is in the document, or the reference that has led to it.
    #[inline]
    pub(super) fn offset_of(&self, input: &Input<'_>) -> usize {
        self.detour
            .map_or(input.tag.offset.wrapping_add(self.shift), |detour| {
                detour.offset
            })
    }

    /// Judges what only the whole document can show.
    pub(super) fn finish(&mut self) {
        self.identities.check_references(&mut self.report);
    }

    /// Takes the text up to the next tag, and says whether that is a start tag.
    #[inline(always)]
    fn pass_text(&mut self, input: &mut Input<'_>) -> Result<bool> {
        let is_among_elements = matches!(
            self.frames.last(),
            Some(Frame {
                inside: Inside::Elements(..),
                ..
            })
        );
        if is_among_elements && let Some(is_start) = input.peek_plainly()? {
            return Ok(is_start);
        }
        if let Some(crate::input::PlainRun {
            text,
            is_before_child: is_start,
            ..
        }) = input.plain_run()?
        {
            self.take_text(text);
            return Ok(is_start);
        }
        let text = input.text_run()?;
        self.check_characters(&text, None);
        self.take_text(&text);
        Ok(input.is_at_tag())
    }

    #[inline]
    fn take_text(&mut self, text: &str) {
        let Some(frame) = self
            .frames
            .last_mut()
            .filter(|_| self.skipped == 0 && !text.is_empty())
        else {
            return;
        };
        let (text, message) = match frame.inside {
            Inside::Value(_) => return self.text.push_str(text),
            Inside::Mixed(..)
                if frame
                    .element
                    .is_some_and(|element| element.default.is_some()) =>
            {
                return self.text.push_str(text);
            }
            Inside::Mixed(..) | Inside::Unchecked => return,
            Inside::Elements(..) if is_blank(text) => return,
            Inside::Elements(..) => (trim(text), "only elements are allowed here"),
            Inside::Empty => (text, "the element must be empty"),
            Inside::Nil { .. } => (text, "the element is nil, and so must be empty"),
        };
        let message = format!("the text {} is not allowed: {message}", excerpt(text));
        self.report
            .add_at(self.report.spot(None), "content", Some(text), message);
    }

    /// .NET writes and reads any character as a reference, which XML forbids.
    #[inline]
    pub(super) fn check_characters(&mut self, text: &str, attribute: Option<&str>) {
        let suspect = first_of(text.as_bytes(), |byte| {
            is_special(byte) & (byte.wrapping_sub(b'\t') >= 2)
        });
        if let Some(forbidden) = text[suspect..]
            .chars()
            .find(|&character| !is_xml_char(character))
        {
            let message = format!(
                "{} has the character U+{:04X}, which XML forbids",
                excerpt(text),
                u32::from(forbidden)
            );
            self.report
                .add_at(self.report.spot(attribute), "type", Some(text), message);
        }
    }

    /// Opens the peeked element. With `None`, that element has been closed again.
    #[inline(always)]
    fn start<'a>(
        &mut self,
        input: &mut Input<'a>,
        references: &mut References<'a>,
    ) -> Result<Option<Open>> {
        let (assignment, number) = if self.skipped > 0 {
            (Assignment::Skip, 0)
        } else {
            self.assign(input)?
        };
        if input.tag.has_prefixed_attributes {
            return self
                .start_with_identity(input, references, (assignment, number))
                .map(Some);
        }
        let is_bare = input.tag.attributes.is_empty()
            && input.is_fast_text()
            && self
                .frames
                .last()
                .is_some_and(|parent| !parent.has_taken_by_wildcard)
            && !self.identities.has_tables();
        let open = input.open()?;
        // Most elements are just a text, and need no frame.
        if is_bare
            && let Assignment::Element(element) = assignment
            && let Some(ty) = element.plain_text
            && let Some(text) = input.whole_text()
        {
            let simple = self.schema.simple(ty);
            if !simple.surely_takes(text) {
                self.report
                    .enter_declared(element, number, self.offset_of(input));
                let check = Check {
                    schema: self.schema,
                    prefixes: &input.scope,
                    wants_key: false,
                };
                self.check_value(check, simple, text, None, None);
                self.report.leave();
            }
            return input.close(open).map(|()| None);
        }
        self.push_frame(input, assignment, number, Given::InTag)
            .map(|_| Some(open))
    }

    /// Starts on the element just opened, and gives the type that its content is judged by.
    #[inline(never)]
    pub(super) fn push_frame(
        &mut self,
        input: &Input<'_>,
        assignment: Assignment,
        number: u32,
        given: Given,
    ) -> Result<Option<usize>> {
        let offset = self.offset_of(input);
        let (element, declared) = match assignment {
            Assignment::Skip => {
                self.skipped += 1;
                return Ok(None);
            }
            Assignment::Element(element) => {
                self.report.enter_declared(element, number, offset);
                (Some(element), element.ty)
            }
            Assignment::Renamed(element) => {
                self.report.enter(input.name(), number, offset);
                (Some(element), element.ty)
            }
            Assignment::Type(ty) => {
                self.report.enter(input.name(), number, offset);
                (None, ty)
            }
        };
        let declared: usize = match element {
            Some(element) if !element.alternatives.is_empty() => self.alternative(input, element),
            _ => declared,
        };
        self.text.clear();
        self.identities.start(self.schema, element, &self.report);
        let mut frame = Frame {
            element,
            inside: Inside::Unchecked,
            ty: declared,
            may_be_data_set: false,
            has_children: false,
            is_in_suffix: false,
            has_taken_by_wildcard: false,
            namesakes: self.namesakes.len(),
        };
        let ty = self.type_of(input, element, declared, given)?;
        if self.schema.is_1_1
            && let Some(ty) = ty
        {
            self.check_namesake(input, element, ty);
        }
        if let Some(ty) = ty {
            let complex = self.schema.complex(ty);
            frame.ty = ty;
            frame.may_be_data_set = complex.is_some_and(|complex| complex.may_be_data_set);
            frame.inside = self.inside_of(ty, complex);
            if input.tag.has_prefixed_attributes && self.is_nil(input, element) {
                frame.inside = Inside::Nil {
                    is_simple: matches!(frame.inside, Inside::Value(_)),
                };
            }
            self.check_attributes(input, complex);
        }
        if self.alone.is_some() && (ty.is_none() || element.is_none()) {
            self.note_if_unchecked(input, ty.unwrap_or(declared));
        }
        self.frames.push(frame);
        Ok(ty)
    }

    #[inline]
    fn inside_of(&self, ty: usize, complex: Option<&'static Complex>) -> Inside {
        match complex.map(|complex| &complex.content) {
            None => Inside::Value(self.schema.simple(ty)),
            Some(Content::Text(text)) => Inside::Value(self.schema.simple(*text)),
            Some(Content::Elements(model)) => Inside::Elements(model, model.start()),
            Some(Content::Mixed(model)) => Inside::Mixed(model, model.start()),
            Some(Content::Empty) => Inside::Empty,
        }
    }

    fn is_nil(&mut self, input: &Input<'_>, element: Option<&Element>) -> bool {
        let Some(nil) = input.tag.find(Role::Nil) else {
            return false;
        };
        let is_nil = matches!(trim(&nil.value), "true" | "1");
        match element {
            _ if !is_nil && !matches!(trim(&nil.value), "false" | "0") => self
                .report
                .add("nillable", "`xsi:nil` must be true or false"),
            Some(Element {
                is_nillable: false, ..
            }) => self.report.add("nillable", "the element can't be nil"),
            Some(Element {
                default:
                    Some(Constant {
                        is_fixed: true,
                        literal,
                    }),
                ..
            }) if is_nil => {
                self.report.add(
                    "fixed",
                    format!("the element is nil, and must be {}", excerpt(&literal.text)),
                );
            }
            _ => {}
        }
        // Nothing says that an undeclared element is nillable, and a type as the root is.
        is_nil && (element.is_some() || self.frames.is_empty())
    }

    fn end(&mut self, input: &Input<'_>) {
        if self.skipped > 0 {
            self.skipped -= 1;
            return;
        }
        let Some(frame) = self.frames.pop() else {
            return;
        };
        let default = frame.element.and_then(|element| element.default);
        let is_field = self.identities.wants_element(&self.report);
        let mut field = Field::Absent;
        match &frame.inside {
            Inside::Value(simple) => {
                let text = std::mem::take(&mut self.text);
                let (value, prefixes): (&str, &dyn Prefixes) = match default {
                    Some(Constant { literal, .. }) if text.is_empty() => (&*literal.text, literal),
                    _ => (&*text, &input.scope),
                };
                let check = Check {
                    schema: self.schema,
                    prefixes,
                    wants_key: is_field,
                };
                if self.check_value(check, simple, value, default, None) && is_field {
                    field = Field::value(&self.findings.key, value);
                }
                self.text = text;
            }
            Inside::Elements(model, progress) | Inside::Mixed(model, progress) => {
                if !model.is_complete(progress) {
                    self.report_missing(model, progress);
                }
                if let Some(Constant {
                    is_fixed: true,
                    literal,
                }) = default
                    && (frame.has_children || !self.text.is_empty() && self.text != literal.text)
                {
                    self.report.add(
                        "fixed",
                        format!(
                            "the element must hold just the text {}",
                            excerpt(&literal.text)
                        ),
                    );
                }
                field = Field::Complex;
            }
            Inside::Empty | Inside::Nil { is_simple: false } => field = Field::Complex,
            Inside::Nil { is_simple: true } | Inside::Unchecked => {}
        }
        if is_field {
            let is_nillable = frame.element.is_some_and(|element| element.is_nillable);
            self.identities
                .take_element(field, is_nillable, &mut self.report);
        }
        self.identities.end(&mut self.report);
        self.namesakes.truncate(frame.namesakes);
        while self
            .inherited
            .pop_if(|own| own.depth >= self.frames.len())
            .is_some()
        {}
        self.report.leave();
    }

    /// Judges the text of the innermost element or of its `attribute`. The key is left in the findings.
    #[inline]
    pub(super) fn check_value(
        &mut self,
        mut check: Check<'_>,
        simple: &Simple,
        text: &str,
        default: Option<&Constant>,
        attribute: Option<&str>,
    ) -> bool {
        let fixed = default
            .filter(|constant| constant.is_fixed)
            .map(|constant| &constant.literal);
        check.wants_key |= fixed.is_some();
        if !check.wants_key && simple.surely_takes(text) {
            return true;
        }
        self.findings.key.clear();
        let is_valid = check.text(simple, text, &mut self.findings);
        if let Some(fixed) = fixed.filter(|&fixed| {
            is_valid && self.schema.key_of(simple, fixed).as_ref() != Some(&self.findings.key)
        }) {
            self.findings.faults.push((
                "fixed",
                format!("{} must be {}", excerpt(text), excerpt(&fixed.text)),
            ));
        }
        let Findings {
            faults,
            ids,
            references,
            ..
        } = &mut self.findings;
        if !(faults.is_empty() && ids.is_empty() && references.is_empty()) {
            for (rule, message) in faults.drain(..) {
                self.report
                    .add_at(self.report.spot(attribute), rule, Some(text), message);
            }
            if self.detour.is_some_and(|detour| detour.has_counted_ids) {
                ids.clear();
            }
            // In XSD 1.1, an ID in an element's text stands for its parent, and one element may have an ID twice.
            let level: Option<usize> =
                self.report
                    .depth()
                    .checked_sub(if attribute.is_some() { 1 } else { 2 });
            let owner: Option<usize> = level
                .filter(|_| self.schema.is_1_1)
                .map(|level| self.report.offset_at(level));
            self.identities
                .take_ids(ids, references, (owner, attribute), &mut self.report);
        }
        is_valid
    }
}
