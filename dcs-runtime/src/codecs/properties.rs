//! `ISerializable` types: elements in no namespace, each holding a value of any type.

use std::borrow::Cow;
use std::fmt::Write;

use super::any::{KnownTypes, read_value};
use super::dictionary::repeated_key;
use crate::contract::namespace::{NONE, SER};
use crate::contract::record::Visitor;
use crate::contract::shape::Wildcard;
use crate::contract::{Codec, Member, Shape, Type};
use crate::error::Result;
use crate::read::Reader;
use crate::write::Writer;
use crate::xml::chars::{is_name_char, is_name_start};
use crate::{ExtensionData, Properties, QName, Value};

const SHAPE: &Shape = &Shape::sequence(&[
    Member::attribute(SER, "FactoryType"),
    Member::any(Wildcard::Only(&[""])).repeated(),
]);
const PROPERTY: &Member = &Member::element(NONE, "").nillable();

impl Reader<'_> {
    pub fn properties<K: KnownTypes>(
        &mut self,
        ty: &'static Type,
        properties: &mut Properties,
    ) -> Result<ExtensionData> {
        self.record(ty, SHAPE, &mut |reader, index| {
            if index == 0 {
                return reader.attribute::<Option<QName>>(&mut properties.factory_type);
            }
            let (name, notes) = (
                decode_name(reader.name().1).into_owned(),
                reader.notes_mark(),
            );
            reader.enter(PROPERTY, &mut |reader| {
                let mut value = None;
                if !reader.take_nil(Value::TYPE)? {
                    read_value(value.insert(Value::default()), K::types(), reader)?;
                }
                reader.drop_notes(notes)?;
                reader
                    .budget
                    .count(size_of::<(u64, String, Option<Value>)>() + name.len());
                properties
                    .values
                    .insert(name.clone(), value)
                    .map_or(Ok(()), |_| Err(repeated_key()))
            })
        })
    }
}

impl Writer<'_> {
    pub fn properties(
        &mut self,
        ty: &'static Type,
        properties: &Properties,
        extension: &ExtensionData,
    ) -> Result {
        let mut members = self.record(ty, SHAPE, extension);
        members.attribute::<Option<QName>>(&properties.factory_type);
        members.each_with(properties.iter(), |(name, value), _, writer| {
            let name = encode_name(name);
            writer.start_named(None, "", &name)?;
            Option::<Value>::write(value, writer)
                .and_then(|()| writer.end(&name))
                .map_err(|error| error.within(&name))
        });
        members.finish()
    }
}

/// Makes any text an XML name, as `XmlConvert.EncodeLocalName` does.
pub(crate) fn encode_name(name: &str) -> String {
    let mut encoded = String::new();
    for (at, character) in name.char_indices() {
        // .NET follows an older edition of XML, whose names have no symbols and stay in the first plane.
        let is_classic =
            character.is_ascii() || character.is_alphanumeric() && character <= '\u{D7A3}';
        let fits = is_classic
            && if at == 0 {
                is_name_start(character)
            } else {
                is_name_char(character)
            };
        match u32::from(character) {
            _ if fits && escape_at(&name[at..]).is_none() => encoded.push(character),
            code @ ..=0xFFFF => _ = write!(encoded, "_x{code:04X}_"),
            code => _ = write!(encoded, "_x{code:08X}_"),
        }
    }
    encoded
}

pub(crate) fn decode_name(name: &str) -> Cow<'_, str> {
    if !name.contains("_x") {
        return name.into();
    }
    let (mut decoded, mut rest) = (String::new(), name);
    while let Some(first) = rest.chars().next() {
        let (character, length) = escape_at(rest).unwrap_or((first, first.len_utf8()));
        decoded.push(character);
        rest = &rest[length..];
    }
    decoded.into()
}

/// The character and length of the `_xHHHH_` that `text` starts with.
fn escape_at(text: &str) -> Option<(char, usize)> {
    let rest = text.strip_prefix("_x")?;
    let digits = rest
        .bytes()
        .take(9)
        .take_while(u8::is_ascii_hexdigit)
        .count();
    (matches!(digits, 4 | 8) && rest[digits..].starts_with('_')).then_some(())?;
    Some((
        char::from_u32(u32::from_str_radix(&rest[..digits], 16).ok()?)?,
        digits + 3,
    ))
}
