//! Choices, nested sequences and the items of a collection: content with no extension data.

use super::{ReadContent, ReadMember, Reader, State};
use crate::contract::{Member, Shape, Term, Type};
use crate::error::{Result, describe};
use crate::{Error, ErrorKind};

impl<'a> Reader<'a> {
    /// Reads one occurrence of a sequence, and stops at the first element that is not its own.
    pub fn sequence(&mut self, shape: &'static Shape, read: ReadMember<'_, 'a>) -> Result {
        shape.members.iter().enumerate().try_for_each(|(index, member)| {
            let count = self.run(member, &mut |reader| read(reader, index))?;
            self.check_count(member, count)
        })
    }

    /// Reads occurrences of `member` for as long as they come, and counts them.
    #[inline]
    fn run(&mut self, member: &Member, read: &mut impl FnMut(&mut Self) -> Result) -> Result<usize> {
        let (mut count, prefix) = (0, self.child_prefix(member));
        while member.has_room(count) && !self.sees_end() {
            match self.predicted_member(prefix, member, &mut *read) {
                Ok(true) => count += 1,
                Ok(false) => break,
                Err(error) if member.max > 1 => return Err(error.item(member.name, count)),
                Err(error) => return Err(error),
            }
        }
        Ok(count)
    }

    /// Reads the branch that the peeked element, or the pending text, starts.
    pub fn choice(&mut self, shape: &'static Shape, read: ReadMember<'_, 'a>) -> Result {
        let is_text = self.state == State::Text;
        let starts = |branch: &Member| if is_text { matches!(branch.term, Term::Text) } else { self.is_at(branch) };
        match shape.members.iter().position(starts) {
            Some(index) => self.read_peeked(&shape.members[index], &mut |reader| read(reader, index)),
            None => Err(self.unexpected(shape.describe())),
        }
    }

    /// Reads the open element, whose type is nothing but a choice.
    pub fn choice_type(&mut self, ty: &'static Type, shape: &'static Shape, read: ReadMember<'_, 'a>) -> Result {
        self.begin(ty)?;
        let whole = || Member::group(shape).required();
        if !self.peek()? {
            return self.check_count(&whole(), 0);
        }
        self.choice(shape, read)?;
        if self.peek()? && self.is_at(&whole()) {
            return Err(self.misplaced(&whole()));
        }
        Ok(())
    }

    /// Reads the open element as a record that has no extension data, such as a dictionary's entry.
    pub(crate) fn closed_record(&mut self, shape: &'static Shape, read: ReadMember<'_, 'a>) -> Result {
        let extension = self.record(Type::GROUP, shape, read)?;
        if extension.is_empty() || self.options.lenient {
            return Ok(());
        }
        let found = extension
            .elements()
            .next()
            .map_or("an attribute".into(), |element| describe(element.name.namespace(), element.name.name()));
        Err(Error::new(ErrorKind::Unknown, "unknown content has no place to be kept")
            .with_found(found)
            .with_hint("`ReadOptions::lenient` drops it"))
    }

    /// As [`Self::begin`]; says whether NetDataContractSerializer may have written the collection.
    #[inline]
    pub(crate) fn begin_collection(&mut self, ty: &'static Type) -> Result<bool> {
        let has_id = self.decorated && self.references.is_some();
        self.begin(ty).map(|()| has_id)
    }

    /// Reads the content of the open element as a collection of `item`.
    pub(crate) fn items(&mut self, item: &Member, read: ReadContent<'_, 'a>) -> Result {
        let notes = self.notes.len();
        let count = self.run(item, &mut |reader| read(reader).and_then(|()| reader.drop_notes(notes)))?;
        if self.peek()? {
            return Err(self.misplaced(item));
        }
        self.check_count(item, count)
    }
}
