//! SOAP encoding, as a translation to and from the literal XML that the contracts read and write.
//!
//! Generated code has one table of types. A request is written as literal XML, and `request` adds
//! what the encoding wants. `reply` turns a reply into literal XML, which is then read as any other.

mod arrays;
mod node;
mod reply;
mod request;
mod start_tag;
mod values;

use super::content::WritePart;
use crate::error::Result;
use crate::write::Writer;
use crate::xml::namespace::XS;
use crate::{ReadOptions, XmlElement};

const ENCODING_11: &str = "http://schemas.xmlsoap.org/soap/encoding/";
const ENCODING_12: &str = "http://www.w3.org/2003/05/soap-encoding";
const ANY_TYPE: Name<'static> = (XS.uri, "anyType");

/// A namespace and a local name.
type Name<'t> = (&'t str, &'t str);

/// The encoded messages of an operation.
pub struct Encoding {
    types: Types,
    request: Option<EncodedMessage>,
    reply: Option<EncodedMessage>,
    faults: &'static [Accessor],
    // Pointers, so that a program with no encoded operation links none of this.
    encode: fn(&Request<'_>, &mut Writer<'_>) -> Result,
    decode: fn(&Self, &EncodedMessage, Received<'_>) -> Result<Vec<u8>>,
}

/// A request or a reply in SOAP encoding.
pub struct EncodedMessage {
    /// In the rpc style, the element around the parts.
    pub wrapper: Option<Name<'static>>,
    /// The parts in its body.
    pub parts: &'static [Accessor],
    /// The headers that the WSDL declares.
    pub headers: &'static [Accessor],
}

/// An element that holds a value.
pub struct Accessor {
    name: Name<'static>,
    /// An index of the table of types.
    ty: usize,
    is_required: bool,
    is_repeated: bool,
    is_nillable: bool,
}

/// A type, as SOAP encoding sees it.
pub struct EncodedType {
    name: Option<Name<'static>>,
    layout: Layout,
    base: Option<usize>,
    is_shared: bool,
    has_link_attributes: bool,
}

/// What a type holds.
pub enum Layout {
    /// Text.
    Simple,
    /// Text that may be empty.
    String,
    /// A qualified name.
    QName,
    /// Whatever its `xsi:type` says.
    Any,
    /// XML that is left as it is.
    Raw,
    /// Members, which a message may have in any order.
    Struct(&'static [Accessor]),
    /// Members whose order is data.
    Sequence(&'static [Accessor]),
    /// Items, in so many dimensions.
    Array(Accessor, usize),
}

/// The table of types.
#[derive(Clone, Copy)]
struct Types(&'static &'static [EncodedType]);

/// The headers or the body of a request, to be encoded.
struct Request<'r> {
    types: Types,
    message: &'r EncodedMessage,
    literal: WritePart<'r>,
    is_header: bool,
    is_soap12: bool,
}

/// A reply, to be decoded.
pub(super) struct Received<'r> {
    pub(super) envelope: &'r XmlElement,
    /// Its size in bytes, which sets how far its references may expand.
    pub(super) size: usize,
    pub(super) options: &'r ReadOptions,
}

impl Encoding {
    /// An operation's encoding. A message that is `None` is literal.
    pub const fn new(
        types: &'static &'static [EncodedType],
        request: Option<EncodedMessage>,
        reply: Option<EncodedMessage>,
        faults: &'static [Accessor],
    ) -> Self {
        Self {
            types: Types(types),
            request,
            reply,
            faults,
            encode: request::encode,
            decode: reply::decode,
        }
    }

    /// Writes the headers or the body that `literal` writes, as the request wants them.
    pub(super) fn write(
        &self,
        literal: WritePart<'_>,
        is_header: bool,
        is_soap12: bool,
        writer: &mut Writer<'_>,
    ) -> Result {
        match &self.request {
            Some(message) => (self.encode)(
                &Request {
                    types: self.types,
                    message,
                    literal,
                    is_header,
                    is_soap12,
                },
                writer,
            ),
            None => literal(writer),
        }
    }

    pub(super) fn has_encoded_reply(&self) -> bool {
        self.reply.is_some()
    }

    /// The envelope of an encoded reply, as literal XML.
    pub(super) fn literal_reply(&self, received: Received<'_>) -> Option<Result<Vec<u8>>> {
        self.reply
            .as_ref()
            .map(|message| (self.decode)(self, message, received))
    }
}

impl Accessor {
    /// An optional element whose type has this index.
    pub const fn new(name: Name<'static>, ty: usize) -> Self {
        Self {
            name,
            ty,
            is_required: false,
            is_repeated: false,
            is_nillable: false,
        }
    }

    /// The literal form can't do without it.
    pub const fn required(self) -> Self {
        Self {
            is_required: true,
            ..self
        }
    }

    /// It may occur several times.
    pub const fn repeated(self) -> Self {
        Self {
            is_repeated: true,
            ..self
        }
    }

    /// The literal form may be nil.
    pub const fn nillable(self) -> Self {
        Self {
            is_nillable: true,
            ..self
        }
    }
}

impl EncodedType {
    /// The type of what the schemas say nothing about.
    const RAW: &Self = &Self::new(None, Layout::Raw);

    /// A type with no base.
    pub const fn new(name: Option<Name<'static>>, layout: Layout) -> Self {
        Self {
            name,
            layout,
            base: None,
            is_shared: false,
            has_link_attributes: false,
        }
    }

    /// It derives from the type with this index.
    pub const fn extending(self, base: usize) -> Self {
        Self {
            base: Some(base),
            ..self
        }
    }

    /// Its values have identity.
    pub const fn shared(self) -> Self {
        Self {
            is_shared: true,
            ..self
        }
    }

    /// It has an attribute `id` or `href` of its own.
    pub const fn with_link_attributes(self) -> Self {
        Self {
            has_link_attributes: true,
            ..self
        }
    }

    fn is_named(&self, (namespace, local): Name<'_>) -> bool {
        self.name.is_some_and(|own| {
            own.1 == local && (own.0 == namespace || is_encoding(own.0) && is_encoding(namespace))
        })
    }
}

impl Types {
    fn of(self, accessor: &Accessor) -> &'static EncodedType {
        self.0.get(accessor.ty).unwrap_or(EncodedType::RAW)
    }

    fn named(self, name: Name<'_>) -> Option<&'static EncodedType> {
        self.0.iter().find(|ty| ty.is_named(name))
    }

    /// How many steps of derivation lead from `base` to `ty`.
    fn distance(self, base: &EncodedType, ty: &'static EncodedType) -> Option<usize> {
        std::iter::successors(Some(ty), |ty| self.0.get(ty.base?))
            .position(|own| std::ptr::eq(own, base))
    }

    /// The type of a value that says it is a `given`, in a place for a `declared`.
    fn actual(
        self,
        declared: &'static EncodedType,
        given: Option<Name<'_>>,
    ) -> &'static EncodedType {
        let may_differ = !matches!(
            declared.layout,
            Layout::Array(..) | Layout::String | Layout::Raw
        );
        let named = given
            .filter(|&given| may_differ && !declared.is_named(given))
            .and_then(|given| self.named(given));
        let fits = |named: &&'static EncodedType| {
            matches!(declared.layout, Layout::Any) || self.distance(declared, named).is_some()
        };
        named.filter(fits).unwrap_or(declared)
    }
}

fn is_encoding(namespace: &str) -> bool {
    matches!(namespace, ENCODING_11 | ENCODING_12)
}
