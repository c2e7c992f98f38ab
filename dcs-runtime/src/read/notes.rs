//! Takes notes on values that have no extension data, and hands them up to the struct that has.

use super::Reader;
use super::bad_values::StrayNil;
use crate::contract::extension::notes::{Note, Remark, TagNote, tags_with_attributes};
use crate::contract::{Kind, Type};
use crate::error::Result;
use crate::input::Role;
use crate::{Error, ErrorKind, XmlAttribute};

impl Reader<'_> {
    /// Whether the element just opened has attributes, which its codec must deal with.
    #[inline(always)]
    pub(crate) fn has_attributes(&self) -> bool {
        self.opened.has_attributes
    }

    /// Reads a value whose element has attributes, and notes those with the value's digest.
    #[inline(never)]
    pub(crate) fn with_attributes<V>(
        &mut self,
        ty: &'static Type,
        value: &mut V,
        read: fn(&mut V, &mut Reader<'_>) -> Result,
        digest: fn(&V) -> u64,
    ) -> Result {
        let tag = self.begin(ty)?;
        read(value, self)?;
        if let Some(tag) = tag {
            self.note_tag(tag, digest(value));
        }
        Ok(())
    }

    /// Deals with the attributes of an element whose type has no room for any. What comes back is for [`Self::note_tag`].
    #[inline(always)]
    pub(crate) fn begin(&mut self, ty: &'static Type) -> Result<Option<Box<TagNote>>> {
        if self.opened.has_attributes {
            self.take_tag(ty, false)
        } else {
            Ok(None)
        }
    }

    /// As [`Self::begin`], for an element that no note can name.
    #[inline]
    pub(crate) fn begin_unnoted(&mut self, ty: &'static Type) -> Result {
        let tag = self.begin(ty)?;
        self.allow_loss(tag.as_ref().and_then(|tag| tag.attributes.first()))
    }

    /// Reads `None` for an element that is nil.
    #[inline(always)]
    pub(crate) fn take_nil(&mut self, ty: &'static Type) -> Result<bool> {
        if self.opened.is_nil && self.opened.has_attributes {
            return self.take_nil_with_attributes(ty);
        }
        Ok(std::mem::take(&mut self.opened.is_nil))
    }

    #[inline(never)]
    fn take_nil_with_attributes(&mut self, ty: &'static Type) -> Result<bool> {
        if let StrayNil::Offered = self.opened.stray_nil {
            self.opened.stray_nil = StrayNil::Taken(ty);
            return Ok(true);
        }
        let has_no_keeper =
            self.input.depth() == self.notes.unkept_depth && !self.options().lenient;
        if has_no_keeper && ty.keeps_nil && self.input.tag.find(Role::Data).is_some() {
            return Ok(false);
        }
        self.opened.is_nil = false;
        if let Some(tag) = self.take_tag(ty, true)? {
            self.note(Remark::Tag(tag), size_of::<TagNote>());
        }
        Ok(true)
    }

    #[inline(never)]
    fn take_tag(&mut self, ty: &'static Type, is_nil: bool) -> Result<Option<Box<TagNote>>> {
        self.opened.has_attributes = false;
        self.note_type(ty)?;
        let type_name = self.unused_type()?;
        let first = self.input.tag.find(Role::Data);
        // A nil element may carry its type's attributes, and a simple value those of a subtype.
        let is_expected = match &type_name {
            None if first.is_none() => return Ok(None),
            None => is_nil && matches!(ty.kind, Kind::Complex | Kind::Any | Kind::Xml),
            Some(name) if ty.is_named(name.namespace(), name.name()) && first.is_none() => true,
            Some(name) => is_nil || self.knows_simple_type(name.namespace(), name.name()),
        };
        match (&type_name, first) {
            (_, Some(attribute)) if !is_expected => {
                self.allow_unknown(
                    "attribute",
                    format!("`{}`", attribute.local),
                    attribute.offset,
                )?;
            }
            (Some(name), None) if !is_expected => self.allow_unknown_type(ty, name)?,
            _ => {}
        }
        let attributes = self.input.data_attributes();
        let namespaces =
            self.prefixes_used(attributes.iter().map(|attribute| attribute.value.as_str()))?;
        Ok(Some(Box::new(TagNote {
            type_name,
            attributes,
            namespaces,
            ..TagNote::default()
        })))
    }

    pub(crate) fn note_tag(&mut self, mut tag: Box<TagNote>, digest: u64) {
        tag.value = Some(digest);
        self.note(Remark::Tag(tag), size_of::<TagNote>());
    }

    pub(super) fn note_spelling(&mut self, text: &str) {
        self.note(Remark::Spelling(text.into()), text.len());
    }

    fn note(&mut self, remark: Remark, size: usize) {
        self.input.budget.count(size_of::<Note>() + size);
        self.notes.add(remark);
    }

    pub(crate) fn notes_mark(&self) -> usize {
        self.notes.mark()
    }

    /// Runs `read` on an open element that has no extension data, such as a collection.
    #[inline(always)]
    pub(super) fn without_keeper<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.notes.unkept_depth;
        self.notes.unkept_depth += usize::from(self.input.depth() == outer);
        let outcome = read(self);
        self.notes.unkept_depth = outer;
        outcome
    }

    /// Runs `read`, which opens an element that no struct is around: a root, or the like.
    pub(super) fn as_root<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.notes.unkept_depth, self.input.depth() + 1);
        let outcome = read(self);
        self.notes.unkept_depth = outer;
        outcome
    }

    /// Ends a stretch that has no extension data to keep notes in. Spellings and an `xsi:type` may
    /// go, since the value stays; attributes may not.
    #[inline]
    pub(crate) fn drop_notes(&mut self, mark: usize) -> Result {
        if self.notes.mark() > mark {
            self.refuse_notes(mark, |_| true)
        } else {
            Ok(())
        }
    }

    /// Ends an item of a collection, which may have attributes of its own only if it is nil.
    #[inline]
    pub(super) fn check_item_notes(&mut self, mark: usize) -> Result {
        if self.notes.mark() > mark {
            self.check_item_tags(mark)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn check_item_tags(&mut self, mark: usize) -> Result {
        let is_on_value = |tag: &TagNote| tag.value.is_some();
        if tags_with_attributes(self.notes.since(mark))
            .into_iter()
            .any(is_on_value)
        {
            return self.refuse_notes(mark, is_on_value);
        }
        Ok(())
    }

    #[cold]
    fn refuse_notes(&mut self, mark: usize, is_lost: fn(&TagNote) -> bool) -> Result {
        let notes = self.notes.take_since(mark);
        let lost = tags_with_attributes(notes.all())
            .into_iter()
            .find(|tag| is_lost(tag));
        self.allow_loss(lost.and_then(|tag| tag.attributes.first()))
    }

    fn allow_loss(&self, attribute: Option<&XmlAttribute>) -> Result {
        match attribute {
            Some(attribute) if !self.options().lenient => Err(Error::new(
                ErrorKind::Unknown,
                "an attribute has no place to be kept",
            )
            .with_found(format!("`{}`", attribute.name.name()))
            .with_hint("`ReadOptions::lenient` drops it")),
            _ => Ok(()),
        }
    }
}
