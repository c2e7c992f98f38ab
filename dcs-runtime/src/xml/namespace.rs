//! Namespaces known at build time.

use std::any::Any;

/// A namespace known at build time. Its address stands for it, so that most checks compare no text.
#[derive(Debug)]
pub struct Namespace {
    pub(crate) uri: &'static str,
    /// `uri` needs no escaping.
    pub(crate) is_plain: bool,
    /// The prefix to write outside data contracts, or "".
    pub(crate) prefix: &'static str,
    /// The namespace and name of each simple type of the schemas, for `xsi:type` on simple values.
    /// It is a function, since rustc would walk a list again for each constant that leads here.
    pub(crate) simple_types: fn() -> &'static [(&'static str, &'static str)],
    /// The `Rules` of its schemas, if they are compiled in. Their type is of a higher floor.
    pub(crate) rules: Option<fn() -> &'static dyn Any>,
}

impl Namespace {
    /// The namespace `uri`.
    pub const fn new(uri: &'static str) -> Self {
        let mut is_plain = true;
        let mut rest = uri.as_bytes();
        while let [byte, after @ ..] = rest {
            is_plain &= matches!(byte, b' '..=b'~') && !matches!(byte, b'<' | b'>' | b'&' | b'"');
            rest = after;
        }
        Self {
            uri,
            is_plain,
            prefix: "",
            simple_types: || &[],
            rules: None,
        }
    }

    /// Gives it a preferred prefix.
    pub const fn prefix(mut self, prefix: &'static str) -> Self {
        self.prefix = prefix;
        self
    }

    /// Gives it the rules of its schemas.
    pub const fn rules(mut self, rules: fn() -> &'static dyn Any) -> Self {
        self.rules = Some(rules);
        self
    }

    /// Lists the simple types of its schemas, in order.
    pub const fn simple_types(
        mut self,
        types: fn() -> &'static [(&'static str, &'static str)],
    ) -> Self {
        self.simple_types = types;
        self
    }
}

/// Gives a namespace one address, and a constant that tables may refer to, as they may not to a static.
macro_rules! namespace {
    ($namespace:expr) => {{
        static NAMESPACE: Namespace = $namespace;
        &NAMESPACE
    }};
}

pub(crate) const NONE: &Namespace = namespace!(Namespace::new(""));
pub(crate) const XML: &Namespace =
    namespace!(Namespace::new("http://www.w3.org/XML/1998/namespace").prefix("xml"));
pub(crate) const XMLNS: &Namespace = namespace!(Namespace::new("http://www.w3.org/2000/xmlns/"));
pub(crate) const XS: &Namespace =
    namespace!(Namespace::new("http://www.w3.org/2001/XMLSchema").prefix("x"));
/// The element that stands for the bytes of another MIME part.
#[cfg(feature = "soap")]
pub(crate) const XOP_INCLUDE: (&str, &str) = ("http://www.w3.org/2004/08/xop/include", "Include");
pub(crate) const XSI: &Namespace =
    namespace!(Namespace::new("http://www.w3.org/2001/XMLSchema-instance").prefix("i"));
pub(crate) const SER: &Namespace =
    namespace!(Namespace::new("http://schemas.microsoft.com/2003/10/Serialization/").prefix("z"));
pub(crate) const SYSTEM: &Namespace = namespace!(Namespace::new(
    "http://schemas.datacontract.org/2004/07/System"
));
pub(crate) const SYSTEM_XML: &Namespace = namespace!(Namespace::new(
    "http://schemas.datacontract.org/2004/07/System.Xml"
));
pub(crate) const GENERIC: &Namespace = namespace!(Namespace::new(
    "http://schemas.datacontract.org/2004/07/System.Collections.Generic"
));
pub(crate) const ARRAYS: &Namespace = namespace!(Namespace::new(
    "http://schemas.microsoft.com/2003/10/Serialization/Arrays"
));
pub(crate) const MSDATA: &Namespace =
    namespace!(Namespace::new("urn:schemas-microsoft-com:xml-msdata"));

/// SOAP encoding, in SOAP 1.1 and in SOAP 1.2.
pub(crate) const ENCODING_11: &str = "http://schemas.xmlsoap.org/soap/encoding/";
pub(crate) const ENCODING_12: &str = "http://www.w3.org/2003/05/soap-encoding";

pub(crate) fn is_encoding(namespace: &str) -> bool {
    matches!(namespace, ENCODING_11 | ENCODING_12)
}

/// The namespaces of SOAP's envelopes, and that of the id by which a signature refers to a part of one.
#[cfg(any(feature = "soap", feature = "validate"))]
pub(crate) mod soap {
    pub(crate) const SOAP_11: &str = "http://schemas.xmlsoap.org/soap/envelope/";
    pub(crate) const SOAP_12: &str = "http://www.w3.org/2003/05/soap-envelope";
    pub(crate) const UTILITY: &str =
        "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
}
