//! Unknown elements, packed into one string that is about as long as their XML.
//!
//! Each event is a letter and its fields. A number is six bits to an ASCII character, lowest first,
//! with `MORE` set on all but the last. A text is its length and its bytes.

use std::sync::Arc;

use super::notes::Place;
use crate::XmlElement;
use crate::order::sorted_by;
use crate::xml::events::{Event, EventName, Sink, TreeBuilder};
use crate::xml::link::Link;

const MORE: u8 = 0x40;

/// The place that the elements after it come before.
const PLACE: char = 'P';
const START: char = 'S';
const EMPTY: char = 'E';
const NAMESPACE: char = 'N';
const LINK: char = 'L';
const ATTRIBUTE: char = 'A';
const TEXT: char = 'T';
const CDATA: char = 'D';
const COMMENT: char = 'C';
const END: char = '/';

/// What events name by number, since it is shared with others.
#[derive(Debug, Clone)]
enum Held {
    Namespace(Arc<str>),
    Link(Link),
}

/// Elements in the order of writing, each with the place that it comes before.
#[derive(Debug, Clone, Default)]
pub(crate) struct Packed {
    events: Box<str>,
    held: Box<[Held]>,
}

impl Packed {
    pub(crate) fn cursor(&self) -> Cursor<'_> {
        Cursor {
            rest: &self.events,
            held: &self.held,
            place: Place::END,
        }
    }

    /// Builds the elements, one at a time.
    pub(crate) fn unpack(&self) -> impl Iterator<Item = (Place, XmlElement)> {
        let mut cursor = self.cursor();
        std::iter::from_fn(move || {
            let place = cursor.next_place()?;
            let mut tree = TreeBuilder::default();
            while !tree.has_element() {
                tree.take(cursor.next()?);
            }
            Some((place, tree.take_element()))
        })
    }
}

/// Gives the events of [`Packed`] elements.
pub(crate) struct Cursor<'p> {
    rest: &'p str,
    held: &'p [Held],
    place: Place,
}

impl<'p> Cursor<'p> {
    /// Between two elements: the place of the next, if there is one.
    pub(crate) fn next_place(&mut self) -> Option<Place> {
        if let Some(rest) = self.rest.strip_prefix(PLACE) {
            self.rest = rest;
            self.place = Place::new(self.number()?, self.number()?);
        }
        (!self.rest.is_empty()).then_some(self.place)
    }

    /// Moves past the end of the element that was started last.
    pub(crate) fn skip_content(&mut self) {
        while let Some(event) = self.next() {
            match event {
                Event::Start { .. } => self.skip_content(),
                Event::End => return,
                _ => {}
            }
        }
    }

    fn take(&mut self, length: usize) -> Option<&'p str> {
        let (taken, rest) = self.rest.split_at_checked(length)?;
        self.rest = rest;
        Some(taken)
    }

    fn number(&mut self) -> Option<usize> {
        let length = self.rest.bytes().position(|byte| byte & MORE == 0)? + 1;
        Some(
            self.take(length)?
                .bytes()
                .rev()
                .fold(0, |number, byte| number << 6 | usize::from(byte & !MORE)),
        )
    }

    fn text(&mut self) -> Option<&'p str> {
        let length = self.number()?;
        self.take(length)
    }

    fn name(&mut self) -> Option<EventName<'p>> {
        let Held::Namespace(namespace) = self.held.get(self.number()?)? else {
            return None;
        };
        let prefix = match self.number()? {
            0 => None,
            length => Some(self.take(length - 1)?),
        };
        Some(EventName {
            prefix,
            namespace,
            local: self.text()?,
        })
    }
}

impl<'p> Iterator for Cursor<'p> {
    type Item = Event<'p>;

    fn next(&mut self) -> Option<Event<'p>> {
        Some(match self.take(1)?.chars().next()? {
            letter @ (START | EMPTY) => Event::Start {
                name: self.name()?,
                has_end_tag: letter == START,
            },
            NAMESPACE => Event::Namespace {
                prefix: self.text()?,
                uri: self.text()?,
            },
            LINK => match self.held.get(self.number()?)? {
                Held::Link(link) => Event::Link(link),
                Held::Namespace(_) => return None,
            },
            ATTRIBUTE => Event::Attribute(self.name()?, self.text()?),
            TEXT => Event::Text(self.text()?),
            CDATA => Event::CData(self.text()?),
            COMMENT => Event::Comment(self.text()?),
            _ => Event::End,
        })
    }
}

/// Makes [`Packed`] elements from events.
#[derive(Default)]
pub(crate) struct Packer {
    events: String,
    held: Vec<Held>,
    /// Each place, and where its elements start in `events`.
    places: Vec<(Place, usize)>,
    /// For each open element, where its namespaces end in `events`.
    open: Vec<usize>,
    /// Namespaces that came after the content of the innermost open element, and have yet to join the others.
    late: String,
}

impl Packer {
    /// Says which place the next element comes before.
    pub(crate) fn set_place(&mut self, place: Place) {
        if self.places.last().is_none_or(|(last, _)| *last != place) {
            self.places.push((place, self.events.len()));
            self.events.push(PLACE);
            push_number(&mut self.events, place.member as usize);
            push_number(&mut self.events, place.occurrence as usize);
        }
    }

    /// Puts what was read out of order into the order of writing.
    pub(crate) fn finish(mut self) -> Packed {
        if !self.places.is_sorted() {
            let ends = self
                .places
                .iter()
                .skip(1)
                .map(|(_, start)| *start)
                .chain([self.events.len()]);
            let runs: Vec<(Place, &str)> = self
                .places
                .iter()
                .zip(ends)
                .map(|(&(place, start), end)| (place, &self.events[start..end]))
                .collect();
            self.events = sorted_by(runs, |(place, _)| place.key())
                .into_iter()
                .map(|(_, run)| run)
                .collect();
        }
        Packed {
            events: self.events.into(),
            held: self.held.into(),
        }
    }

    fn push_name(&mut self, letter: char, name: EventName<'_>) {
        const RECENT: usize = 8;
        let is_same =
            |held: &Held| matches!(held, Held::Namespace(own) if Arc::ptr_eq(own, name.namespace));
        let number = match self.held.iter().rev().take(RECENT).position(is_same) {
            Some(from_end) => self.held.len() - 1 - from_end,
            None => self.hold(Held::Namespace(name.namespace.clone())),
        };
        self.events.push(letter);
        push_number(&mut self.events, number);
        push_number(
            &mut self.events,
            name.prefix.map_or(0, |prefix| prefix.len() + 1),
        );
        self.events.push_str(name.prefix.unwrap_or_default());
        push_text(&mut self.events, name.local);
    }

    fn hold(&mut self, held: Held) -> usize {
        self.held.push(held);
        self.held.len() - 1
    }

    fn push_content(&mut self, letter: char, text: &str) {
        self.events.push(letter);
        push_text(&mut self.events, text);
    }

    fn size(&self) -> usize {
        self.events.len() + self.late.len() + size_of_val(self.held.as_slice())
    }
}

impl Sink for Packer {
    fn take(&mut self, event: Event<'_>) -> usize {
        let before = self.size();
        match event {
            Event::Start { name, has_end_tag } => {
                self.push_name(if has_end_tag { START } else { EMPTY }, name);
                self.open.push(self.events.len());
            }
            Event::Namespace { prefix, uri } => {
                let end = self
                    .open
                    .last_mut()
                    .filter(|end| **end == self.events.len());
                let events = if end.is_some() {
                    &mut self.events
                } else {
                    &mut self.late
                };
                events.push(NAMESPACE);
                push_text(events, prefix);
                push_text(events, uri);
                if let Some(end) = end {
                    *end = self.events.len();
                }
            }
            Event::Link(link) => {
                let number = self.hold(Held::Link(link.clone()));
                self.events.push(LINK);
                push_number(&mut self.events, number);
            }
            Event::Attribute(name, value) => {
                self.push_name(ATTRIBUTE, name);
                push_text(&mut self.events, value);
            }
            Event::Text(text) => self.push_content(TEXT, text),
            Event::CData(text) => self.push_content(CDATA, text),
            Event::Comment(text) => self.push_content(COMMENT, text),
            // WCF can't write one, so unknown members don't keep it.
            Event::Instruction { .. } => {}
            Event::End => {
                if let Some(end) = self.open.pop().filter(|_| !self.late.is_empty()) {
                    self.events.insert_str(end, &self.late);
                    self.late.clear();
                }
                self.events.push(END);
            }
        }
        self.size() - before
    }
}

fn push_number(events: &mut String, mut number: usize) {
    while number >= usize::from(MORE) {
        events.push(char::from(number as u8 % MORE + MORE));
        number >>= 6;
    }
    events.push(char::from(number as u8));
}

fn push_text(events: &mut String, text: &str) {
    push_number(events, text.len());
    events.push_str(text);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn elements_come_back_in_order_of_place_with_their_late_namespaces() {
        let namespace: Arc<str> = "urn:n".into();
        let long = "é".repeat(5000);
        let mut packer = Packer::default();
        for (member, local) in [(70, "second"), (1, "first")] {
            packer.set_place(Place::new(member, 0));
            let name = EventName {
                prefix: Some("n"),
                namespace: &namespace,
                local,
            };
            packer.take(Event::Start {
                name,
                has_end_tag: true,
            });
            packer.take(Event::Namespace {
                prefix: "own",
                uri: "urn:own",
            });
            packer.take(Event::Text(&long));
            packer.take(Event::Namespace {
                prefix: "late",
                uri: "urn:late",
            });
            packer.take(Event::End);
        }
        let packed = packer.finish();
        let (places, elements): (Vec<_>, Vec<_>) = packed.unpack().unzip();
        assert_eq!(places, [Place::new(1, 0), Place::new(70, 0)]);
        assert_eq!(
            elements,
            ["first", "second"].map(|name| XmlElement::new(("urn:n", name)).with_text(&long))
        );

        let mut cursor = packed.cursor();
        cursor.next_place();
        assert!(matches!(
            cursor.nth(2),
            Some(Event::Namespace { prefix: "late", .. })
        ));
    }
}
