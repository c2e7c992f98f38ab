//! SOAP encoding, as a translation to and from the literal XML that the contracts read and write.
//!
//! Generated code has one table of types. A message is written as literal XML, and `encode` adds
//! what the encoding wants. `decode` turns a message into literal XML, which is then read as any other.

mod arrays;
mod decode;
mod encode;
mod node;
mod start_tag;
mod values;

use super::content::WritePart;
use crate::error::Result;
use crate::write::Writer;
use crate::xml::namespace::{ENCODING_11, ENCODING_12, XS, is_encoding};
use crate::{ReadOptions, XmlElement};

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
    encode: fn(&Outgoing<'_>, &mut Writer<'_>) -> Result,
    decode: fn(&Self, &EncodedMessage, Received<'_>) -> Result<Vec<u8>>,
}

/// One of an operation's messages, with all that it takes to translate it.
#[derive(Clone, Copy)]
pub(in crate::soap) struct Encoded {
    encoding: &'static Encoding,
    message: &'static EncodedMessage,
}

/// The parts of an envelope that hold values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::soap) enum Section {
    Headers,
    Body,
    /// The detail of a fault.
    #[cfg(feature = "server")]
    Detail,
}

/// A request or a reply in SOAP encoding.
pub struct EncodedMessage {
    /// In the rpc style, the element around the parts.
    pub wrapper: Option<Name<'static>>,
    /// The parts in the body.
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
    /// The element is an array's item, and has another name in literal XML than on the wire.
    is_renamed_item: bool,
}

/// A type, as SOAP encoding sees it.
pub struct EncodedType {
    name: Option<Name<'static>>,
    layout: Layout,
    base: Option<usize>,
    is_shared: bool,
    has_link_attributes: bool,
    /// The attributes whose values are qualified names.
    name_attributes: &'static [Name<'static>],
}

/// What a type holds.
pub enum Layout {
    /// Text.
    Simple,
    /// Text that may be empty.
    String,
    /// A qualified name, or a list of them.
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

/// A section of a message, to be encoded.
struct Outgoing<'r> {
    types: Types,
    /// The elements that the section may hold.
    accessors: &'static [Accessor],
    /// One more element is around those.
    is_wrapped: bool,
    literal: WritePart<'r>,
    is_header: bool,
    is_soap12: bool,
}

/// A message, to be decoded.
pub(in crate::soap) struct Received<'r> {
    pub(in crate::soap) envelope: &'r XmlElement,
    /// The message's size in bytes, which sets how far references may expand.
    pub(in crate::soap) size: usize,
    pub(in crate::soap) options: &'r ReadOptions,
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
            encode: encode::encode,
            decode: decode::decode,
        }
    }

    pub(super) fn of_request(&'static self) -> Option<Encoded> {
        Some(Encoded {
            encoding: self,
            message: self.request.as_ref()?,
        })
    }

    pub(super) fn of_reply(&'static self) -> Option<Encoded> {
        Some(Encoded {
            encoding: self,
            message: self.reply.as_ref()?,
        })
    }
}

impl Encoded {
    /// Writes in SOAP encoding the section that `literal` writes.
    pub(super) fn write(
        self,
        section: Section,
        literal: WritePart<'_>,
        is_soap12: bool,
        writer: &mut Writer<'_>,
    ) -> Result {
        let outgoing = Outgoing {
            types: self.encoding.types,
            accessors: match section {
                Section::Headers => self.message.headers,
                Section::Body => self.message.parts,
                #[cfg(feature = "server")]
                Section::Detail => self.encoding.faults,
            },
            is_wrapped: section == Section::Body && self.message.wrapper.is_some(),
            literal,
            is_header: section == Section::Headers,
            is_soap12,
        };
        (self.encoding.encode)(&outgoing, writer)
    }

    /// The envelope as literal XML.
    pub(super) fn to_literal(self, received: Received<'_>) -> Result<Vec<u8>> {
        (self.encoding.decode)(self.encoding, self.message, received)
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
            is_renamed_item: false,
        }
    }

    /// The literal form can't do without the element.
    pub const fn required(self) -> Self {
        Self {
            is_required: true,
            ..self
        }
    }

    /// The element may occur several times.
    pub const fn repeated(self) -> Self {
        Self {
            is_repeated: true,
            ..self
        }
    }

    /// The element is sent as `item`.
    pub const fn renamed_item(self) -> Self {
        Self {
            is_renamed_item: true,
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
            name_attributes: &[],
        }
    }

    /// The type derives from the type with this index.
    pub const fn extending(self, base: usize) -> Self {
        Self {
            base: Some(base),
            ..self
        }
    }

    /// The type's values have identity.
    pub const fn shared(self) -> Self {
        Self {
            is_shared: true,
            ..self
        }
    }

    /// The type has an attribute `id` or `href` of its own.
    pub const fn with_link_attributes(self) -> Self {
        Self {
            has_link_attributes: true,
            ..self
        }
    }

    /// The values of these attributes are qualified names.
    pub const fn with_name_attributes(self, name_attributes: &'static [Name<'static>]) -> Self {
        Self {
            name_attributes,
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
