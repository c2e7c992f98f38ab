//! `xs:base64Binary`.

use base64::Engine;

use crate::Error;
use crate::contract::{Codec, Digest, Invalid, Kind, Member, Simple, Type};
use crate::error::Result;
use crate::read::Reader;
use crate::write::Writer;
use crate::xml::chars::{trim, words};
use crate::xml::namespace::{SER, XS};
use crate::xml::scope::Scope;

/// With the processor's vector instructions, where base64 has code for them.
#[cfg(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_feature = "neon")
))]
static ENGINE: std::sync::LazyLock<base64::engine::Simd> = std::sync::LazyLock::new(|| {
    base64::engine::Simd::standard(crate::types::spelling::BASE64_CONFIG)
});
#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_feature = "neon")
)))]
use crate::types::spelling::BASE64 as ENGINE;

/// The codec of a `Vec<u8>` that is `xs:base64Binary`.
pub enum Bytes {}

impl Codec for Bytes {
    type Value = Vec<u8>;
    const TYPE: &'static Type = &Type::new(Kind::Simple, XS, "base64Binary")
        .clr_primitive()
        .root(&Member::element(SER, "base64Binary").nillable());

    fn blank() -> Vec<u8> {
        Vec::new()
    }

    fn read(value: &mut Vec<u8>, reader: &mut Reader<'_>) -> Result {
        if reader.has_attributes() {
            return reader.with_attributes(Self::TYPE, value, Self::read, Digest::of::<Self>);
        }
        match reader.whole_bytes(decode)? {
            Some(bytes) => *value = bytes,
            None => reader.simple::<Self>(value)?,
        }
        Ok(())
    }

    fn write(value: &Vec<u8>, writer: &mut Writer<'_>) -> Result {
        writer.bytes::<Self>(value)
    }

    fn digest(value: &Vec<u8>, digest: &mut Digest) {
        digest.add((Self::TYPE.name, value));
    }
}

impl Simple for Bytes {
    fn parse(text: &str, _: &Scope<'_>) -> std::result::Result<Vec<u8>, Invalid> {
        decode(text).ok_or(Invalid::SPELLING)
    }

    fn format(value: &Vec<u8>, writer: &mut Writer<'_>) -> Result {
        let room = writer.buffer().room_for(value.len().div_ceil(3) * 4);
        let length = ENGINE
            .encode_slice(value, room)
            .map_err(|error| Error::unwritable(error.to_string()))?;
        writer.buffer().advance(length);
        Ok(())
    }

    fn expected() -> String {
        "bytes in base64".into()
    }
}

fn decode(text: &str) -> Option<Vec<u8>> {
    let text: &str = trim(text);
    let without_space = || {
        let mut joined = String::with_capacity(text.len());
        joined.extend(words(text));
        joined
    };
    ENGINE
        .decode(text)
        .or_else(|_| ENGINE.decode(without_space()))
        .ok()
}
