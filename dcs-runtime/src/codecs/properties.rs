//! `ISerializable` types: elements in no namespace, each holding a value of any type.

use super::any::{KnownTypes, read_value};
use super::dictionary::repeated_key;
use crate::contract::record::Visitor;
use crate::contract::shape::Wildcard;
use crate::contract::{Codec, Member, Shape, Type};
use crate::error::Result;
use crate::read::Reader;
use crate::write::Writer;
use crate::xml::escaped_names::{decode_name, encode_name};
use crate::xml::namespace::{NONE, SER};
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
