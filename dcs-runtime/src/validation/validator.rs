//! Goes through the input, and judges each element by its declaration and its type.

use dcs_rules::content::{Model, Progress};

use super::Top;
use super::children::Assignment;
use super::identity::{Field, Identities};
use super::report::Report;
use super::schema::{Complex, Constant, Content, Definition, Element, Schema};
use super::simple::{Check, Findings, Simple};
use crate::error::{Result, excerpt};
use crate::input::{Input, Open, Role};
use crate::types::xsd_value::Prefixes;
use crate::xml::chars::{first_of, is_blank, is_special, is_xml_char, split_qname, trim};
use crate::{Error, ErrorKind};

/// The state of validating one document.
pub(super) struct Validator {
    pub(super) schema: &'static Schema,
    pub(super) top: Top,
    /// The open elements that are being judged.
    pub(super) frames: Vec<Frame>,
    /// How many more are open inside those.
    skipped: usize,
    /// The text of the innermost one, if that has a value.
    text: String,
    /// For each open element in turn: each child that may repeat, and how often it has come.
    pub(super) namesakes: Vec<(usize, u32)>,
    pub(super) findings: Findings,
    pub(super) identities: Identities,
    pub(super) report: Report,
    /// What to add to an offset in the input, for one in the document.
    pub(super) shift: usize,
}

/// An open element.
pub(super) struct Frame {
    pub(super) element: Option<&'static Element>,
    pub(super) inside: Inside,
    pub(super) may_be_data_set: bool,
    pub(super) has_children: bool,
    /// Where its children start in `Validator::namesakes`.
    pub(super) namesakes: usize,
}

/// What an open element may hold.
pub(super) enum Inside {
    Elements(&'static Model, Progress),
    Mixed(&'static Model, Progress),
    Value(&'static Simple),
    Empty,
    Nil,
    /// Anything, since there are no rules for it or a fault has been reported.
    Unchecked,
}

/// Whether the type of an element is as its start tag asks.
enum Typing {
    Is(usize),
    /// That has been reported, and there is nothing to judge its content by.
    Unknown,
}

impl Validator {
    /// It stops at `most` violations.
    pub(super) fn new(top: Top, most: usize) -> Result<Self> {
        Ok(Self {
            schema: top.schema()?,
            top,
            frames: Vec::with_capacity(8),
            skipped: 0,
            text: String::new(),
            namesakes: Vec::new(),
            findings: Findings::default(),
            identities: Identities::default(),
            report: Report::new(most),
            shift: 0,
        })
    }

    /// Goes on until none of the elements in `open` is, or up to the offset `end`. With none open
    /// at first, one must be peeked.
    pub(super) fn run(
        &mut self,
        input: &mut Input<'_>,
        open: &mut Vec<Open>,
        end: Option<usize>,
    ) -> Result {
        while !self.report.is_full() {
            if open.is_empty() || self.pass_text(input)? {
                if let Some(element) = self.start(input)? {
                    open.push(element);
                }
            } else if Some(input.position()) == end && !input.is_in_empty_element() {
                break;
            } else if let Some(innermost) = open.pop() {
                self.end(input);
                input.close(innermost)?;
                if open.is_empty() {
                    break;
                }
            }
        }
        Ok(())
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
        if let Some((text, is_start)) = input.plain_run()? {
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
            Inside::Nil => (text, "the element is nil, and so must be empty"),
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

    /// Opens the peeked element. With `None`, it has been closed again.
    #[inline(always)]
    fn start(&mut self, input: &mut Input<'_>) -> Result<Option<Open>> {
        if self.skipped > 0 {
            self.skipped += 1;
            return input.open().map(Some);
        }
        let (assignment, number) = self.assign(input)?;
        let is_bare = input.tag.attributes.is_empty()
            && input.is_fast_text()
            && !self.frames.is_empty()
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
                self.report.enter_declared(
                    element,
                    number,
                    input.tag.offset.wrapping_add(self.shift),
                );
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
        self.push_frame(input, assignment, number)
            .map(|()| Some(open))
    }

    #[inline(never)]
    fn push_frame(&mut self, input: &Input<'_>, assignment: Assignment, number: u32) -> Result {
        let offset = input.tag.offset.wrapping_add(self.shift);
        let (element, declared) = match assignment {
            Assignment::Skip => {
                self.skipped = 1;
                return Ok(());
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
        self.text.clear();
        self.identities.start(self.schema, element, &self.report);
        let mut frame = Frame {
            element,
            inside: Inside::Unchecked,
            may_be_data_set: false,
            has_children: false,
            namesakes: self.namesakes.len(),
        };
        if let Typing::Is(ty) = self.type_of(input, element, declared)? {
            let complex = self.schema.complex(ty);
            frame.may_be_data_set = complex.is_some_and(|complex| complex.may_be_data_set);
            frame.inside = self.inside_of(ty, complex);
            if input.tag.has_prefixed_attributes && self.is_nil(input, element) {
                frame.inside = Inside::Nil;
            }
            self.check_attributes(input, complex);
        }
        self.frames.push(frame);
        Ok(())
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

    #[inline]
    fn type_of(
        &mut self,
        input: &Input<'_>,
        element: Option<&Element>,
        declared: usize,
    ) -> Result<Typing> {
        let is_unchecked =
            |ty: usize| matches!(self.schema.types[ty].definition, Definition::Unchecked);
        if element.is_some_and(|element| element.is_abstract) {
            self.report.add(
                "abstract",
                "the element is abstract, so another must stand in its place",
            );
        }
        let typing = match declared {
            _ if is_unchecked(declared) => Typing::Unknown,
            _ if input.tag.has_prefixed_attributes => self.given_type(input, element, declared)?,
            _ => Typing::Is(declared),
        };
        let Typing::Is(ty) = typing else {
            return Ok(typing);
        };
        match &self.schema.types[ty].definition {
            Definition::Unchecked => Ok(Typing::Unknown),
            Definition::Complex(complex) if complex.is_abstract => {
                let name = self.schema.types[ty].name;
                self.report.add(
                    "abstract",
                    format!("the type `{name}` is abstract, so a subtype must be given"),
                );
                Ok(Typing::Unknown)
            }
            _ => Ok(typing),
        }
    }

    /// The type that `xsi:type` gives, or else the declared one.
    #[inline(never)]
    fn given_type(
        &mut self,
        input: &Input<'_>,
        element: Option<&Element>,
        declared: usize,
    ) -> Result<Typing> {
        if input.clr_type().is_some() {
            return Err(Error::new(
                ErrorKind::NoRules,
                "NetDataContractSerializer's documents follow no schema",
            )
            .at(input.tag.offset));
        }
        // The object is judged where it is spelled out.
        if input.is_reference() {
            return Ok(Typing::Unknown);
        }
        let Some(given) = input
            .tag
            .find(Role::Type)
            .or(input.tag.find(Role::UsedType))
        else {
            return Ok(Typing::Is(declared));
        };
        let name = trim(&given.value);
        let ty = split_qname(name).and_then(|(prefix, local)| {
            self.schema
                .type_names
                .find((input.namespace_of(prefix)?, local))
        });
        let declared_name = self.schema.types[declared].name;
        let blocks = [
            element.map(|element| element.block),
            self.schema.complex(declared).map(|complex| complex.block),
        ];
        let (rule, complaint) = match ty.map(|ty| (ty, self.schema.derivation(ty, declared))) {
            None => ("xsi:type", "is no type of the schemas".into()),
            Some((_, None)) => ("xsi:type", format!("is no subtype of `{declared_name}`")),
            Some((ty, Some(used))) => {
                if !blocks.iter().flatten().any(|block| {
                    block.extension && used.extension || block.restriction && used.restriction
                }) {
                    return Ok(Typing::Is(ty));
                }
                ("block", format!("may not stand for `{declared_name}` here"))
            }
        };
        self.report.add_at(
            self.report.spot(None),
            rule,
            Some(name),
            format!("the type {} {complaint}", excerpt(name)),
        );
        Ok(Typing::Unknown)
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
            Inside::Empty => field = Field::Complex,
            Inside::Nil | Inside::Unchecked => {}
        }
        if is_field {
            let is_nillable = frame.element.is_some_and(|element| element.is_nillable);
            self.identities
                .take_element(field, is_nillable, &mut self.report);
        }
        self.identities.end(&mut self.report);
        self.namesakes.truncate(frame.namesakes);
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
            self.identities
                .take_ids(ids, references, attribute, &mut self.report);
        }
        is_valid
    }
}
