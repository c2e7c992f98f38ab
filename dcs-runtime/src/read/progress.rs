//! How far reading has come among the members of a struct.

use super::Reader;
use super::near_misses::NearMisses;
use crate::ExtensionData;
use crate::contract::extension::notes::Place;
use crate::contract::extension::packed::Packer;
use crate::contract::extension::presence::Presence;
use crate::contract::{Member, Shape};

/// How many members have a bit that says whether they have occurred.
const BITS: usize = u64::BITS as usize;

/// A record that is being read.
pub(super) struct Progress {
    pub(super) shape: &'static Shape,
    /// A bit for each of the first members that has occurred.
    pub(super) seen: u64,
    /// Where this record's counters start in [`Counters`].
    pub(super) counters: usize,
    /// Where this record's notes start in `Reader::notes`, and where those that it has placed end.
    pub(super) notes: usize,
    placed_notes: usize,
    /// The member that may come next in order: the furthest that has occurred, or the one after it if it is full.
    pub(super) next: usize,
    /// The member that occurred last.
    last: usize,
    pub(super) extension: ExtensionData,
    pub(super) unknown: Option<Box<Unknown>>,
    pub(super) near_misses: Option<Box<NearMisses>>,
}

/// The children of a record that no member takes.
#[derive(Default)]
pub(super) struct Unknown {
    pub(super) packer: Packer,
    /// The first such child after each member that was the furthest so far: that member, and the child's offset.
    pub(super) firsts: Vec<(usize, usize)>,
}

/// How often members have occurred, for each open record that needs more than a bit for them.
#[derive(Default)]
pub(super) struct Counters {
    /// Room that is used again without being cleared. A counter is valid once its member's bit is set.
    pub(super) numbers: Vec<u32>,
    /// Where the counters of the open records end.
    pub(super) end: usize,
}

impl Counters {
    /// Takes `count` counters, of which those from `first_cleared` on are 0, and says where they start.
    #[inline]
    pub(super) fn take(&mut self, count: usize, first_cleared: usize) -> usize {
        let start: usize = self.end;
        self.end += count;
        if self.end > self.numbers.len() || count > first_cleared {
            self.make_room(start + first_cleared.min(count));
        }
        start
    }

    #[inline(never)]
    fn make_room(&mut self, first_cleared: usize) {
        const FEWEST: usize = 128;
        if self.end > self.numbers.len() {
            self.numbers.resize(self.end.max(FEWEST), 0);
        }
        self.numbers[first_cleared..self.end].fill(0);
    }
}

impl Progress {
    pub(super) fn note_presence(&mut self, index: usize, presence: Presence) {
        self.extension
            .edit()
            .presences
            .set(index, self.shape.members.len(), presence);
    }
}

impl Reader<'_> {
    /// The progress of a record of which nothing has been read, and whose notes start at `notes`.
    #[inline(always)]
    pub(super) fn progress(&mut self, shape: &'static Shape, notes: usize) -> Progress {
        let counters: usize = if shape.needs_counts {
            self.counters.take(shape.members.len(), BITS)
        } else {
            self.counters.end
        };
        Progress {
            shape,
            seen: 0,
            counters,
            notes,
            placed_notes: notes,
            next: shape.attributes,
            last: 0,
            extension: ExtensionData::new(),
            unknown: None,
            near_misses: None,
        }
    }

    #[inline(always)]
    pub(super) fn occurred(&self, progress: &Progress, index: usize) -> usize {
        if index < BITS && progress.seen & 1 << index == 0 {
            0
        } else if index < BITS && progress.shape.members[index].max == 1 {
            1
        } else {
            self.counters.numbers[progress.counters + index] as usize
        }
    }

    /// Counts an occurrence of `member`, which has this index, and says whether there is room for another.
    #[inline(always)]
    pub(super) fn count(&mut self, progress: &mut Progress, index: usize, member: &Member) -> bool {
        progress.last = index;
        if index < BITS && member.max == 1 && self.notes.mark() == progress.placed_notes {
            progress.seen |= 1 << index;
            return false;
        }
        self.count_with_care(progress, index, member)
    }

    #[inline]
    fn count_with_care(&mut self, progress: &mut Progress, index: usize, member: &Member) -> bool {
        let before: usize = self.occurred(progress, index);
        progress.placed_notes = self
            .notes
            .place(progress.placed_notes, || Place::new(index, before));
        if index < BITS {
            progress.seen |= 1 << index;
        }
        if progress.shape.needs_counts {
            self.counters.numbers[progress.counters + index] = (before as u32).saturating_add(1);
        }
        member.has_room(before + 1)
    }

    /// The furthest member that has occurred, or else the first that is no attribute.
    pub(super) fn furthest(&self, progress: &Progress) -> usize {
        let is_under_way: bool = progress.next < progress.shape.members.len()
            && self.occurred(progress, progress.next) > 0;
        (progress.next + usize::from(is_under_way))
            .saturating_sub(1)
            .max(progress.shape.attributes)
    }

    /// The place just after the member that occurred last.
    pub(super) fn place_reached(&self, progress: &Progress) -> Place {
        Place::new(progress.last, self.occurred(progress, progress.last))
    }
}
