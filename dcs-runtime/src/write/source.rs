//! Items that come from an iterator, and join a collection as it is written.

use std::any::Any;

use super::Writer;
use crate::Error;
use crate::contract::Member;
use crate::error::Result;

/// Takes one item, which is offered as each type that it can stand for.
pub(crate) type TakeItem<'t> = &'t mut dyn FnMut(&mut dyn Iterator<Item = &dyn Any>) -> Result;
/// Writes an item if it has the collection's type.
pub(crate) type WriteItem = fn(&dyn Any, &Member, &mut Writer<'_>) -> Option<Result>;

/// Items to be written, and the path of the collection that they join.
pub(crate) struct ItemSource<'a> {
    path: Vec<String>,
    /// How many of the open elements follow the path.
    on_path: usize,
    feed: &'a mut dyn FnMut(TakeItem<'_>) -> Result,
}

impl<'a> ItemSource<'a> {
    pub(crate) fn new(path: Vec<String>, feed: &'a mut dyn FnMut(TakeItem<'_>) -> Result) -> Self {
        Self {
            path,
            on_path: 0,
            feed,
        }
    }
}

impl<'a> Writer<'a> {
    pub(crate) fn set_source(&mut self, source: ItemSource<'a>) -> Result {
        if self.preserves_references() {
            return Err(Error::unwritable(
                "a streamed collection has no size, which preserving references needs",
            ));
        }
        self.source = Some(source);
        self.update_shortcut();
        Ok(())
    }

    /// Notes the element that has just been started.
    pub(super) fn follow_path(&mut self, name: &str) {
        if let Some(source) = &mut self.source
            && let Some(depth) = self
                .output
                .depth()
                .checked_sub(1)
                .filter(|&depth| depth <= source.on_path)
        {
            source.on_path =
                depth + usize::from(source.path.get(depth).is_some_and(|step| step == name));
        }
    }

    #[inline]
    pub(crate) fn has_source(&self) -> bool {
        self.source.is_some()
    }

    /// Whether the source's items go into the open element, as `member`.
    #[inline]
    pub(crate) fn awaits_items(&self, member: &Member) -> bool {
        let depth = self.output.depth();
        self.source.as_ref().is_some_and(|source| {
            source.on_path >= depth
                && source
                    .path
                    .get(depth..)
                    .is_some_and(|rest| rest == [member.tag.name])
        })
    }

    /// Writes the source's items, if `member` is where they go.
    #[cold]
    pub(crate) fn add_source_items(&mut self, member: &Member, write: WriteItem) -> Result {
        let is_here = self.awaits_items(member);
        let Some(source) = self.source.take_if(|_| is_here) else {
            return Ok(());
        };
        self.take_inner_notes();
        self.update_shortcut();
        let mut count = 0;
        (source.feed)(&mut |forms| {
            let written = (&mut *forms)
                .filter_map(|item| write(item, member, self))
                .next();
            written
                .unwrap_or_else(|| {
                    Err(Error::unwritable(
                        "the items are not of the collection's type",
                    ))
                })
                .map_err(|error| error.item(member.tag.name, count))?;
            count += 1;
            self.output.drain()
        })
    }

    pub(crate) fn check_source_used(&self) -> Result {
        self.source.as_ref().map_or(Ok(()), |source| {
            let error =
                Error::unwritable(format!("the holder has no collection at the path `{}`", source.path.join("/")));
            Err(error
                .with_hint("a path names each element from the root to an item, and none on the way may be `None`"))
        })
    }
}

pub(crate) fn write_any<C: crate::contract::Codec>(
    item: &dyn Any,
    member: &Member,
    writer: &mut Writer<'_>,
) -> Option<Result> {
    item.downcast_ref()
        .map(|item| C::write_member(item, member, writer))
}
