//! The text that generated code holds the rules as. rustc passes over one string at no cost, where
//! tables of the same size would take it seconds.
//!
//! The text is words, each followed by a space. A struct is its fields, an enum is the name of its
//! variant and then its fields, and a list is its length and then its items. A string is spelled out
//! once, as `length:text`, and is after that its number among the strings.

use std::collections::{BTreeSet, HashMap};
use std::fmt::{Display, Write};

use crate::*;

impl Rules {
    /// The rules as one text.
    pub fn to_text(&self) -> String {
        let mut writer = Writer::default();
        self.write(&mut writer);
        writer.text
    }

    /// The rules that [`Self::to_text`] has made `text` of. `None` for any other text.
    pub fn from_text(text: &str) -> Option<Self> {
        let mut reader = Reader {
            rest: text,
            strings: Vec::new(),
        };
        Self::read(&mut reader).filter(|_| reader.rest.is_empty())
    }
}

/// The text so far, and the number of each string in it.
#[derive(Default)]
struct Writer<'r> {
    text: String,
    strings: HashMap<&'r str, usize>,
}

impl<'r> Writer<'r> {
    fn word(&mut self, word: impl Display) {
        _ = write!(self.text, "{word} ");
    }

    fn string(&mut self, string: &'r str) {
        let count: usize = self.strings.len();
        match *self.strings.entry(string).or_insert(count) {
            number if number < count => self.word(number),
            _ => self.word(format_args!("{}:{string}", string.len())),
        }
    }
}

/// The text that is left, and the strings that have come.
struct Reader<'t> {
    rest: &'t str,
    strings: Vec<&'t str>,
}

impl<'t> Reader<'t> {
    fn word(&mut self) -> Option<&'t str> {
        let (word, rest) = self.rest.split_once(' ')?;
        self.rest = rest;
        Some(word)
    }

    fn string(&mut self) -> Option<&'t str> {
        let (digits, rest) = self.rest.split_at(self.rest.find([' ', ':'])?);
        let Some(rest) = rest.strip_prefix(':') else {
            let number: usize = usize::read(self)?;
            return self.strings.get(number).copied();
        };
        let (string, rest) = rest.split_at_checked(digits.parse().ok()?)?;
        self.rest = rest.strip_prefix(' ')?;
        self.strings.push(string);
        Some(string)
    }
}

/// A part of the rules, which has a form in the text.
trait Words: Sized {
    fn write<'r>(&'r self, writer: &mut Writer<'r>);
    fn read(reader: &mut Reader<'_>) -> Option<Self>;
}

/// Gives structs their form. One list of fields serves both ways, and the compiler checks that it is whole.
macro_rules! structs {
    ($($name:ident { $($field:ident),* })*) => {$(
        impl Words for $name {
            fn write<'r>(&'r self, writer: &mut Writer<'r>) {
                $(self.$field.write(writer);)*
            }

            fn read(reader: &mut Reader<'_>) -> Option<Self> {
                Some(Self { $($field: Words::read(reader)?),* })
            }
        }
    )*};
}

/// Gives enums their form, as `structs` does for structs.
macro_rules! enums {
    ($($name:ident { $($variant:ident $(($($field:ident),*))?),* })*) => {$(
        impl Words for $name {
            fn write<'r>(&'r self, writer: &mut Writer<'r>) {
                match self {$(
                    Self::$variant $(($($field),*))? => {
                        writer.string(stringify!($variant));
                        $($($field.write(writer);)*)?
                    }
                )*}
            }

            fn read(reader: &mut Reader<'_>) -> Option<Self> {
                match reader.string()? {
                    $(stringify!($variant) => {
                        $($(let $field = Words::read(reader)?;)*)?
                        Some(Self::$variant $(($($field),*))?)
                    })*
                    _ => None,
                }
            }
        }
    )*};
}

structs! {
    Rules { elements, types, attributes, identities, is_1_1 }
    Name { namespace, local }
    Element { name, ty, is_global, is_abstract, is_nillable, block, default, substitutes, identities, alternatives }
    Alternative { condition, ty }
    Operand { source, primitive, whole, is_needed }
    Relation { less, equal, greater }
    Attribute { name, ty, is_required, is_inheritable, default }
    Literal { text, prefixes }
    Prefix { prefix, namespace }
    Constant { literal, is_fixed }
    Derivations { extension, restriction }
    Type { name, is_named, definition }
    Facets { white_space, limits, patterns, values, needs_zone }
    Limit { facet, value }
    Pattern { text, translated }
    Complex { base, is_extension, is_abstract, may_be_data_set, block, attributes, other_attributes, content, open_content }
    OpenContent { any, is_suffix }
    Any { namespaces, process, excluded, excludes_declared, excludes_siblings }
    Particle { min, max, term }
    Identity { name, kind, selector, fields }
    Path { descends, steps, attribute }
    NameTest { namespace, local }
}

enums! {
    TypeRef { Builtin(name), Defined(index) }
    Definition { Restriction(base, facets), List(item), Union(members), Complex(complex), Unchecked }
    WhiteSpace { Preserve, Replace, Collapse }
    Content { Empty, Text(ty), Elements(particles), Mixed(particles) }
    Wildcard { Only(namespaces), Except(namespaces) }
    Process { Skip, Lax, Strict }
    Term { Element(index), Any(any), Group(compositor, particles) }
    Compositor { Sequence, Choice, All }
    Condition { Has(name), Compare(left, relation, right), All(parts), Any(parts), Not(inner) }
    Source { Attribute(name), Literal(text) }
    IdentityKind { Unique, Key, Reference(index) }
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Words for $number {
            fn write(&self, writer: &mut Writer<'_>) {
                writer.word(self);
            }

            fn read(reader: &mut Reader<'_>) -> Option<Self> {
                reader.word()?.parse().ok()
            }
        }
    )*};
}

numbers!(u32, usize, i128);

macro_rules! lists {
    ($($list:ident $(: $bound:ident)?),*) => {$(
        impl<T: Words $(+ $bound)?> Words for $list<T> {
            fn write<'r>(&'r self, writer: &mut Writer<'r>) {
                writer.word(self.len());
                self.iter().for_each(|item| item.write(writer));
            }

            fn read(reader: &mut Reader<'_>) -> Option<Self> {
                (0..usize::read(reader)?).map(|_| T::read(reader)).collect()
            }
        }
    )*};
}

lists!(Vec, BTreeSet: Ord);

impl<T: Words> Words for Option<T> {
    fn write<'r>(&'r self, writer: &mut Writer<'r>) {
        writer.word(u8::from(self.is_some()));
        self.iter().for_each(|item| item.write(writer));
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        Vec::read(reader).map(|mut items| items.pop())
    }
}

impl<T: Words> Words for Box<T> {
    fn write<'r>(&'r self, writer: &mut Writer<'r>) {
        T::write(self, writer);
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        T::read(reader).map(Self::new)
    }
}

impl<T: Words> Words for (T, T) {
    fn write<'r>(&'r self, writer: &mut Writer<'r>) {
        self.0.write(writer);
        self.1.write(writer);
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        Some((T::read(reader)?, T::read(reader)?))
    }
}

impl Words for bool {
    fn write(&self, writer: &mut Writer<'_>) {
        writer.word(u8::from(*self));
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        Some(reader.word()? == "1")
    }
}

impl Words for String {
    fn write<'r>(&'r self, writer: &mut Writer<'r>) {
        writer.string(self);
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        reader.string().map(String::from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rules() -> Rules {
        let values = ["", " ", "3:a b", "7", "名 :", "7", "List"].map(|text| Literal {
            text: text.into(),
            prefixes: Vec::new(),
        });
        let facets = Facets {
            values: values.into(),
            ..Facets::default()
        };
        let definitions = [
            Definition::Restriction(TypeRef::Builtin("string".into()), facets),
            Definition::List(TypeRef::Defined(0)),
        ];
        let types = definitions.map(|definition| Type {
            name: Name::new("urn:a", "T"),
            is_named: true,
            definition,
        });
        Rules {
            types: types.into(),
            ..Rules::default()
        }
    }

    #[test]
    fn strings_that_look_like_the_format_come_back() {
        assert_eq!(Rules::from_text(&rules().to_text()), Some(rules()));
    }

    #[test]
    fn a_text_that_is_cut_or_goes_on_is_refused() {
        let text = rules().to_text();
        for (end, _) in text.char_indices() {
            assert_eq!(Rules::from_text(&text[..end]), None);
        }
        assert_eq!(Rules::from_text(&(text + "0 ")), None);
    }
}
