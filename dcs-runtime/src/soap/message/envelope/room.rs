//! A limit on the memory that a message's headers may take as trees.

use crate::error::Result;
use crate::read::{Capture, Reader};
use crate::xml::events::{Event, Sink, TreeBuilder};
use crate::{Error, ErrorKind, XmlAttribute, XmlElement};

/// How many more bytes the trees of one message's headers may take. A tree can be eighty times its text.
#[derive(Clone, Copy)]
pub(in crate::soap) struct Room(pub(in crate::soap) usize);

/// A header that has been read before the rest of its message.
pub(in crate::soap) struct EarlyHeader {
    pub(in crate::soap) element: XmlElement,
    /// Where it starts in the message, unless it must be read again.
    pub(super) start: Option<usize>,
    end: usize,
    /// The room that it takes.
    size: usize,
}

/// Builds a tree, and stops when there is no room left.
struct Within {
    tree: TreeBuilder,
    left: Option<usize>,
}

impl Room {
    pub(in crate::soap) const UNLIMITED: Self = Self(usize::MAX);

    /// Reads the peeked element whole, unless it doesn't fit.
    pub(in crate::soap) fn read(
        &mut self,
        reader: &mut Reader<'_>,
        capture: Capture,
    ) -> Result<XmlElement> {
        let start: usize = reader.input.tag.offset;
        let mut within = Within {
            tree: std::mem::take(&mut reader.spare_tree),
            left: Some(self.0),
        };
        reader.capture(&mut within, capture)?;
        self.0 = within.left.ok_or_else(|| no_room(start))?;
        let element: XmlElement = within.tree.take_element();
        reader.spare_tree = within.tree;
        Ok(element)
    }

    /// As [`Self::read`], for a header that a later pass over the message will come to.
    #[cfg(feature = "server")]
    pub(in crate::soap) fn read_ahead(&mut self, reader: &mut Reader<'_>) -> Result<EarlyHeader> {
        // Each pass reports its own repairs, and the items of an array record have one place.
        let start: Option<usize> = Some(reader.input.tag.offset)
            .filter(|_| !reader.options().repair && !reader.input.is_in_array());
        let before: usize = self.0;
        let element: XmlElement = self.read(reader, Capture::Wildcard)?;
        Ok(EarlyHeader {
            element,
            start,
            end: reader.input.position(),
            size: before - self.0,
        })
    }

    /// Passes over the peeked element, which `header` was read from, unless that doesn't fit.
    pub(super) fn take(
        &mut self,
        reader: &mut Reader<'_>,
        header: EarlyHeader,
    ) -> Result<XmlElement> {
        self.0 = self
            .0
            .checked_sub(header.size)
            .ok_or_else(|| no_room(reader.input.tag.offset))?;
        let open = reader.input.open()?;
        reader.input.jump_to_end(header.end);
        reader.input.close(open).map(|()| header.element)
    }
}

#[cold]
fn no_room(offset: usize) -> Error {
    Error::new(
        ErrorKind::Limit,
        "the headers take more memory than `Host::max_header_size` allows",
    )
    .at(offset)
}

impl Sink for Within {
    fn take(&mut self, event: Event<'_>) -> usize {
        let Some(left) = self.left else {
            return 0;
        };
        let size = self.tree.take(event);
        let of_attribute = match event {
            Event::Attribute(name, value) => {
                size_of::<XmlAttribute>() + name.local.len() + value.len()
            }
            _ => 0,
        };
        self.left = left.checked_sub(size + of_attribute);
        size
    }
}
