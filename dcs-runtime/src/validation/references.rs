//! `z:Ref`: an element that refers to an object is judged as if the object were spelled out there.
//!
//! The object is read again for that, unless the place of its `z:Id` has already asked all that this one does.

use super::children::Assignment;
use super::schema::Definition;
use super::validator::{Given, Validator};
use crate::error::Result;
use crate::input::{Archive, Definitions, Ids, Input, Open, Role, WayBack};
use crate::{Error, ErrorKind};

/// What the validator knows about an element that has an id.
#[derive(Clone, Default)]
pub(super) struct Judged {
    /// The type that the element has been held to, if any.
    ty: Option<usize>,
    /// Another element has the same id. The reader may pass over either as raw XML.
    is_repeated: bool,
    /// The element is being read again, so a reference to it closes a cycle.
    is_revisited: bool,
}

/// The ids of one text or message, and the references that are being followed.
#[derive(Default)]
pub(crate) struct References<'a> {
    ids: Ids<'a, Judged>,
    /// In a stream, the earlier pieces and the text of this one.
    stream: Option<(&'a Archive<Judged>, &'a str)>,
    /// The depth and the entry of each open element that has an id.
    open: Vec<(usize, usize)>,
    visits: Vec<Visit<'a>>,
}

/// An object that is being read again.
struct Visit<'a> {
    depth: usize,
    entry: usize,
    way_back: WayBack<'a>,
    /// What `Validator::detour` was before.
    outer: Option<Detour>,
}

/// What differs while an object is read again.
#[derive(Clone, Copy)]
pub(super) struct Detour {
    /// The offset of the outermost reference, at which violations are reported.
    pub(super) offset: usize,
    /// The object's `xs:ID`s have been counted where it was spelled out.
    pub(super) has_counted_ids: bool,
}

impl<'a> References<'a> {
    pub(super) fn of_piece(archive: &'a Archive<Judged>, text: &'a str) -> Self {
        Self {
            stream: Some((archive, text)),
            ..Self::default()
        }
    }

    pub(super) fn into_definitions(self) -> Definitions<Judged> {
        self.ids.into_definitions()
    }

    fn find(&mut self, id: &str) -> Option<usize> {
        self.ids.find(id, self.stream.map(|(archive, _)| archive))
    }

    /// Makes an entry for the peeked element, if it has an id and is met for the first time.
    fn define(&mut self, input: &mut Input<'a>) -> Option<usize> {
        let is_first_time = self.visits.is_empty() && !input.is_reference();
        let id = input
            .tag
            .find(Role::Id)
            .filter(|_| is_first_time)?
            .value
            .clone();
        match self.find(&id) {
            Some(earlier) if !self.ids.is_free_again(earlier, input) => {
                self.ids[earlier].object.is_repeated = true;
                None
            }
            _ => Some(self.ids.add(id, input, Judged::default())),
        }
    }
}

impl Validator {
    /// Opens the peeked element, which may have a `z:Id` or a `z:Ref`.
    #[inline(never)]
    pub(super) fn start_with_identity<'a>(
        &mut self,
        input: &mut Input<'a>,
        references: &mut References<'a>,
        (assignment, number): (Assignment, u32),
    ) -> Result<Open> {
        if input.is_reference()
            && let Some(declared) = assignment.ty()
        {
            return self.follow(input, references, (assignment, number), declared);
        }
        let entry = references.define(input);
        let open = input.open()?;
        let ty = self.push_frame(input, assignment, number, Given::InTag)?;
        if let Some(entry) = entry {
            references.ids[entry].object.ty = ty;
            references.open.push((input.depth(), entry));
        }
        Ok(open)
    }

    /// Opens the peeked reference, which is in a place for a `declared`; or opens its object in its stead.
    fn follow<'a>(
        &mut self,
        input: &mut Input<'a>,
        references: &mut References<'a>,
        (assignment, number): (Assignment, u32),
        declared: usize,
    ) -> Result<Open> {
        let id = input
            .tag
            .find(Role::Ref)
            .map(|own| own.value.clone())
            .unwrap_or_default();
        let open = input.open()?;
        // Constraints and fixed values look into the object.
        let asks_more = self.identities.has_tables()
            || assignment.element().is_some_and(|own| {
                own.default.is_some() || !own.identities.is_empty() || !own.alternatives.is_empty()
            });
        let is_checked = !matches!(
            self.schema.types[declared].definition,
            Definition::Unchecked
        );
        let Some(entry) = references.find(&id).filter(|_| is_checked) else {
            // The reader refuses a reference to nothing, and the writer makes none.
            let blame = references
                .stream
                .and_then(|(archive, _)| archive.blame_for(&id));
            if let Some(error) = blame.filter(|_| is_checked && (asks_more || !self.is_written)) {
                return Err(error.at(input.tag.offset));
            }
            self.push_frame(input, assignment, number, Given::Nothing)?;
            if is_checked && self.alone.is_some() {
                self.report.add(
                    "reference",
                    "no element before this one has the id that it refers to",
                );
            }
            return Ok(open);
        };
        let target = &references.ids[entry];
        let Judged {
            ty,
            is_repeated,
            is_revisited,
        } = target.object;
        let subtype: Option<usize> =
            ty.filter(|&ty| self.schema.derivation(ty, declared).is_some());
        let is_judged = subtype.is_some_and(|ty| self.schema.complex(ty).is_some());
        if asks_more && target.end.is_none() && target.piece.is_some() {
            let message = "an object is too large for a stream to follow a reference to it";
            return Err(Error::new(ErrorKind::Limit, message).at(input.tag.offset));
        }
        let end = target
            .end
            .filter(|_| !is_revisited && !is_repeated && (asks_more || !is_judged));
        let Some(end) = end else {
            self.push_frame(
                input,
                assignment,
                number,
                subtype.map_or(Given::Nothing, Given::Judged),
            )?;
            if is_repeated {
                self.report.add(
                    "reference",
                    "several elements have the id that this one refers to",
                );
            } else if !is_judged {
                self.report.add(
                    "reference",
                    "the element refers to an object around it, which has another type",
                );
            }
            return Ok(open);
        };

        let detour = Detour {
            offset: self.offset_of(input),
            has_counted_ids: is_judged || self.detour.is_some_and(|outer| outer.has_counted_ids),
        };
        input.close(open)?;
        let way_back =
            references
                .ids
                .revisit(entry, end, references.stream.map(|(_, text)| text), input)?;
        references.visits.push(Visit {
            depth: input.depth() + 1,
            entry,
            way_back,
            outer: self.detour.replace(detour),
        });
        input.peek()?;
        let open = input.open()?;
        // As in the reader, a text that had a type once is read by the type of the place that refers.
        let given = ty.map_or(Given::InTag, |_| Given::Type(subtype.unwrap_or(declared)));
        let judged_by = self.push_frame(input, assignment, number, given)?;
        let object = &mut references.ids[entry].object;
        object.ty = ty.or(judged_by);
        object.is_revisited = true;
        Ok(open)
    }

    /// Takes note that an element has been closed, which may have an id or stand for a reference.
    #[inline]
    pub(super) fn end_identity<'a>(
        &mut self,
        input: &mut Input<'a>,
        references: &mut References<'a>,
    ) {
        if let Some(visit) = references
            .visits
            .pop_if(|visit| visit.depth > input.depth())
        {
            references.ids[visit.entry].object.is_revisited = false;
            references.ids.go_back(visit.way_back, input);
            self.detour = visit.outer;
        } else if let Some((_, entry)) = references.open.pop_if(|(depth, _)| *depth > input.depth())
        {
            references.ids[entry].end = Some(input.position());
        }
    }

    /// Goes back from all the objects that are being read again, since validation ends there.
    pub(super) fn abandon_visits<'a>(
        &mut self,
        input: &mut Input<'a>,
        references: &mut References<'a>,
    ) {
        while let Some(visit) = references.visits.pop() {
            references.ids.go_back(visit.way_back, input);
        }
        self.detour = None;
    }
}
