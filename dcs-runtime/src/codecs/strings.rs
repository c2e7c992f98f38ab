//! Strings under each rule for white space, URIs and qualified names.

use crate::QName;
use crate::contract::{Codec, Digest, Invalid, Kind, Member, Simple, Type};
use crate::error::Result;
use crate::read::Reader;
use crate::write::Writer;
use crate::xml::chars::{collapse, is_local_part, is_ncname, replace, trim};
use crate::xml::namespace::{SER, XS};
use crate::xml::scope::Scope;

impl Codec for String {
    type Value = Self;
    const TYPE: &'static Type = &Type::new(Kind::Simple, XS, "string")
        .clr_primitive()
        .root(&Member::element(SER, "string").nillable());

    #[inline]
    fn blank() -> Self {
        Self::new()
    }

    #[inline]
    fn read(value: &mut Self, reader: &mut Reader<'_>) -> Result {
        reader.string(value)
    }

    fn write(value: &Self, writer: &mut Writer<'_>) -> Result {
        writer.restore_tag(|| Digest::of::<Self>(value))?;
        writer.output.text(value.as_bytes())
    }

    fn digest(value: &Self, digest: &mut Digest) {
        digest.add((Self::TYPE.name, value));
    }

    #[inline]
    fn write_member(value: &Self, member: &Member, writer: &mut Writer<'_>) -> Result {
        writer.string_member(value, member)
    }
}

impl Simple for String {
    #[inline]
    fn parse(text: &str, _: &Scope<'_>) -> std::result::Result<Self, Invalid> {
        Ok(text.into())
    }

    #[inline]
    fn format(value: &Self, writer: &mut Writer<'_>) -> Result {
        writer.put(value.as_bytes());
        Ok(())
    }
}

macro_rules! normalized {
    ($codec:ident, $name:literal, $normalize:ident) => {
        #[doc = concat!("The codec of a `String` that is `xs:", $name, "`.")]
        pub enum $codec {}

        primitive!($codec, String, Type::new(Kind::Simple, XS, $name), $name);

        impl Simple for $codec {
            // .NET leaves white space alone, so an unchanged value goes back as it came.
            const KEEPS_SPELLING: bool = true;

            fn parse(text: &str, _: &Scope<'_>) -> std::result::Result<String, Invalid> {
                Ok($normalize(text).into_owned())
            }

            fn format(value: &String, writer: &mut Writer<'_>) -> Result {
                String::format(value, writer)
            }

            fn is_respelled(text: &str, value: &String) -> bool {
                text != value
            }

            fn is_spelling_of(text: &str, value: &String) -> bool {
                $normalize(text) == **value
            }
        }
    };
}

normalized!(Replaced, "normalizedString", replace);
normalized!(Collapsed, "token", collapse);
normalized!(Uri, "anyURI", collapse);

primitive!(QName, QName, Type::new(Kind::QName, XS, "QName"), "QName");

impl Simple for QName {
    const QUALIFIED: bool = true;

    fn parse(text: &str, scope: &Scope<'_>) -> std::result::Result<Self, Invalid> {
        parse_qname(text, scope, is_ncname)
    }

    /// .NET's `XmlQualifiedName` holds names such as `404`.
    fn parse_loosely(text: &str, scope: &Scope<'_>) -> Option<Self> {
        parse_qname(text, scope, is_local_part).ok()
    }

    fn format(value: &Self, writer: &mut Writer<'_>) -> Result {
        if writer.is_detached() || *value == Self::default() {
            writer.put(value.to_string().as_bytes());
            return Ok(());
        }
        writer.output.put_qname(value.namespace(), value.name())
    }

    fn expected() -> String {
        "a qualified name".into()
    }
}

fn parse_qname(
    text: &str,
    scope: &Scope<'_>,
    is_name: fn(&str) -> bool,
) -> std::result::Result<QName, Invalid> {
    let text = trim(text);
    // This is `XmlQualifiedName.Empty`.
    if text.is_empty() {
        return Ok(QName::default());
    }
    if scope.is_detached() {
        let (namespace, name) = text
            .strip_prefix('{')
            .and_then(|text| text.rsplit_once('}'))
            .unwrap_or(("", text));
        return if is_name(name) {
            Ok(QName::new(namespace, name))
        } else {
            Err(Invalid::SPELLING)
        };
    }
    let (prefix, name) = text.split_once(':').unwrap_or(("", text));
    if text.starts_with(':') || !is_name(name) {
        return Err(Invalid::SPELLING);
    }
    let binding = scope
        .resolve(prefix)
        .ok_or(Invalid::because("its prefix is not declared"))?;
    Ok(QName::shared(scope.uri_to_share(binding), name))
}

impl std::str::FromStr for QName {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self> {
        crate::contract::codec::parse::<Self>(text)
    }
}
