//! `ISerializable` types: elements in no namespace, each holding a value of any type.

use super::any::{Known, KnownTypes, read_value};
use super::dictionary::repeated_key;
use crate::contract::record::Visitor;
use crate::contract::shape::Wildcard;
use crate::contract::{Codec, Member, Shape, Type};
use crate::error::Result;
use crate::read::{Attribute, Fields, Reader};
use crate::write::Writer;
use crate::xml::escaped_names::{decode_name, encode_name};
use crate::xml::namespace::{NONE, SER};
use crate::{ExtensionData, Properties, QName, Value};

const SHAPE: &Shape = &Shape::sequence(&[
    Member::attribute(SER, "FactoryType"),
    Member::any(Wildcard::Only(&[""])).repeated(),
]);
const PROPERTY: &Member = &Member::element(NONE, "").nillable();

/// The fields of [`SHAPE`], whose values may have the `known` types.
struct PropertyFields<'p> {
    properties: &'p mut Properties,
    known: &'static [Known],
}

impl<'a> Fields<'a> for PropertyFields<'_> {
    fn read_member(&mut self, reader: &mut Reader<'a>, _: usize) -> Result {
        let name = decode_name(reader.input.name().1).into_owned();
        let notes = reader.notes_mark();
        reader.enter(PROPERTY, &mut |reader| {
            let mut value = None;
            if !reader.take_nil(Value::TYPE)? {
                read_value(value.insert(Value::default()), self.known, reader)?;
            }
            reader.drop_notes(notes)?;
            reader
                .input
                .budget
                .count(size_of::<(u64, String, Option<Value>)>() + name.len());
            match self.properties.values.insert(name.clone(), value) {
                Some(_) => Err(repeated_key()),
                None => Ok(()),
            }
        })
    }

    fn read_attribute(&mut self, attribute: Attribute<'_, 'a>, _: usize) -> Result {
        attribute.read::<Option<QName>>(&mut self.properties.factory_type)
    }
}

impl Reader<'_> {
    /// Reads the open element as an `ISerializable` type.
    pub fn properties<K: KnownTypes>(
        &mut self,
        ty: &'static Type,
        properties: &mut Properties,
    ) -> Result<ExtensionData> {
        self.record(
            ty,
            SHAPE,
            &mut PropertyFields {
                properties,
                known: K::types(),
            },
        )
    }
}

impl Writer<'_> {
    /// Writes the content of an `ISerializable` type.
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
            writer.output.start_named(None, "", &name)?;
            Option::<Value>::write(value, writer)
                .and_then(|()| writer.output.end(&name))
                .map_err(|error| error.within(&name))
        });
        members.finish()
    }
}
