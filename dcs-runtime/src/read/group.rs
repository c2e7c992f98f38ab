//! Choices, nested sequences and the items of a collection: content with no extension data.

use super::{GivenType, ReadContent, ReadMember, Reader};
use crate::contract::extension::notes::{Place, TagNote};
use crate::contract::{CollectionForm, Member, Shape, Term, Type};
use crate::error::{Result, describe};
use crate::input::Role;
use crate::xml::namespace::is_encoding;
use crate::{Error, ErrorKind};

/// What the attributes of a collection say.
pub(crate) struct CollectionStart {
    pub(crate) tag: Option<Box<TagNote>>,
    /// NetDataContractSerializer may have written the collection, as its private fields.
    pub(crate) may_hold_fields: bool,
}

impl CollectionStart {
    /// The form that the collection has in place of the declared one.
    pub(crate) fn form(&self) -> Option<&'static CollectionForm> {
        self.tag.as_ref()?.form
    }
}

impl<'a> Reader<'a> {
    /// Reads one occurrence of a sequence, and stops at the first element that is not its own.
    pub fn sequence(&mut self, shape: &'static Shape, read: ReadMember<'_, 'a>) -> Result {
        shape
            .members
            .iter()
            .enumerate()
            .try_for_each(|(index, member)| {
                let count = self.run(index, member, &mut |reader| read(reader, index))?;
                if count < member.min as usize {
                    self.do_without_member(member, count, None)?;
                    self.supply_constants(member, &mut |reader| read(reader, index))?;
                }
                Ok(())
            })
    }

    /// Reads occurrences of `member`, which has this index, for as long as they come, and counts them.
    #[inline]
    fn run(
        &mut self,
        index: usize,
        member: &Member,
        read: &mut impl FnMut(&mut Self) -> Result,
    ) -> Result<usize> {
        let mut notes = self.notes_mark();
        let mut count = 0;
        while member.has_room(count) {
            match self.try_member(member, read) {
                Ok(true) => {}
                Ok(false) if self.options().repair && self.repair_name_in_group(member)? => {
                    continue;
                }
                Ok(false) => break,
                Err(error) if member.max > 1 => return Err(error.item(member.tag.name, count)),
                Err(error) => return Err(error),
            }
            notes = self.notes.place(notes, || Place::new(index, count));
            count += 1;
        }
        Ok(count)
    }

    /// Reads the branch that the peeked element, or the peeked text, starts.
    pub fn choice(&mut self, shape: &'static Shape, read: ReadMember<'_, 'a>) -> Result {
        self.branch(shape, read).map(drop)
    }

    /// As [`Self::choice`]; gives the branch's index.
    #[inline]
    fn branch(&mut self, shape: &'static Shape, read: ReadMember<'_, 'a>) -> Result<usize> {
        let is_text = self.input.is_at_text();
        let found = if is_text {
            shape
                .members
                .iter()
                .position(|branch| matches!(branch.term, Term::Text))
        } else {
            self.first_to_start(shape)
        };
        let Some(index) = found else {
            self.take_near_miss(shape.members, self.input.unexpected(shape.describe()))?;
            return self.branch(shape, read);
        };
        let notes = self.notes_mark();
        if is_text {
            read(self, index)?;
        } else {
            self.read_peeked(&shape.members[index], &mut |reader: &mut Self| {
                read(reader, index)
            })?;
        }
        self.notes.place(notes, || Place::new(index, 0));
        Ok(index)
    }

    /// Reads the open element, whose type is nothing but a choice.
    pub fn choice_type(
        &mut self,
        ty: &'static Type,
        shape: &'static Shape,
        read: ReadMember<'_, 'a>,
    ) -> Result {
        let tag = self.begin(ty)?;
        let whole = || Member::group(shape).required();
        if !self.input.peek()? {
            return self.check_count(&whole(), 0);
        }
        let outer = self.enclosing.replace(shape);
        let index = self.without_keeper(|reader| reader.branch(shape, read))?;
        self.enclosing = outer;
        while self.input.peek()? && self.is_at(&whole()) {
            self.skip_surplus(&whole())?;
        }
        if let Some(tag) = tag {
            self.note_tag(tag, index as u64);
        }
        Ok(())
    }

    /// Reads the open element as a record that has no extension data, such as a dictionary's entry.
    pub(crate) fn closed_record(
        &mut self,
        shape: &'static Shape,
        read: &mut impl FnMut(&mut Self, usize) -> Result,
    ) -> Result {
        let extension = self.record(Type::GROUP, shape, read)?;
        if extension.is_empty() || self.options().lenient {
            return Ok(());
        }
        let found = extension
            .elements()
            .next()
            .map_or("an attribute".into(), |element| {
                describe(element.name.namespace(), element.name.name())
            });
        Err(Error::new(
            ErrorKind::Unknown,
            "unknown content has no place to be kept",
        )
        .with_found(found)
        .with_hint("`ReadOptions::lenient` drops it"))
    }

    /// Takes off the element just opened what says that it is an array of SOAP encoding, which the writer says anew.
    pub(crate) fn drop_array_attributes(&mut self) -> Result {
        if !self.opened.has_attributes {
            return Ok(());
        }
        let is_array = matches!(self.type_in_tag()?, Some(GivenType::Xml(namespace, "Array")) if is_encoding(namespace));
        let input = &mut self.input;
        input.tag.attributes.retain(|own| match own.local {
            "arrayType" | "itemType" | "arraySize" => !is_encoding(input.scope.uri(own.binding)),
            _ => own.role != Role::Type || !is_array,
        });
        Ok(())
    }

    /// Deals with the attributes of a collection that is declared as `own`, and may be one of `others`.
    #[inline(never)]
    pub(crate) fn begin_collection(
        &mut self,
        own: &CollectionForm,
        others: &'static [CollectionForm],
    ) -> Result<CollectionStart> {
        let given = self.given_type()?.filter(|given| !given.is(own.ty));
        let form = given.and_then(|given| {
            others
                .iter()
                .find(|other| given.is(other.ty) && own.can_hold(other))
        });
        let may_hold_fields = !self.ids.is_empty();
        let Some(form) = form else {
            return Ok(CollectionStart {
                tag: self.begin(own.ty)?,
                may_hold_fields,
            });
        };
        self.use_type();
        let mut tag = self.begin(form.ty)?.unwrap_or_default();
        tag.form = Some(form);
        Ok(CollectionStart {
            tag: Some(tag),
            may_hold_fields,
        })
    }

    /// Runs `read`, in which the children of the open element are of the type `ty` unless they say otherwise.
    pub(crate) fn implying(&mut self, ty: &'static Type, read: ReadContent<'_, 'a>) -> Result {
        let outer = self.types.implied.replace((self.input.depth() + 1, ty));
        let outcome = read(self);
        self.types.implied = outer;
        outcome
    }

    /// Reads the content of the open element as a collection of `item`.
    pub(crate) fn items(&mut self, item: &Member, read: ReadContent<'_, 'a>) -> Result {
        let mut read_item = |reader: &mut Self| {
            let notes = reader.notes_mark();
            read(reader)?;
            reader.check_item_notes(notes)
        };
        let outer = self.enclosing.take();
        let count = self.without_keeper(|reader| reader.run(0, item, &mut read_item))?;
        self.enclosing = outer;
        if self.input.peek()? {
            return Err(self.not_an_item(item, count));
        }
        self.check_count(item, count)
    }
}
