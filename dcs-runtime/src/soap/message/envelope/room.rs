//! A limit on the memory that a message's headers may take as trees.

use crate::error::Result;
use crate::read::{Capture, Reader};
use crate::xml::events::{Event, Sink, TreeBuilder};
use crate::{Error, ErrorKind, XmlAttribute, XmlElement};

/// How many more bytes the trees of one message's headers may take. A tree can be eighty times its text.
#[derive(Clone, Copy)]
pub(in crate::soap) struct Room(pub(in crate::soap) usize);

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
        let start = reader.input.tag.offset;
        let mut within = Within {
            tree: TreeBuilder::default(),
            left: Some(self.0),
        };
        reader.capture(&mut within, capture)?;
        self.0 = within.left.ok_or_else(|| {
            Error::new(
                ErrorKind::Limit,
                "the headers take more memory than `Host::max_header_size` allows",
            )
            .at(start)
        })?;
        Ok(within.tree.take_element())
    }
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
