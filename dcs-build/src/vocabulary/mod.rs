//! The words that every stage uses. It imports none of them.

mod builtin;
pub(crate) mod escaped_names;
mod name;

pub(crate) use builtin::Builtin;
pub(crate) use dcs_rules::{Name, UNBOUNDED, WhiteSpace, Wildcard};
pub(crate) use name::is_ncname;

pub(crate) const XS: &str = "http://www.w3.org/2001/XMLSchema";
pub(crate) const XML: &str = "http://www.w3.org/XML/1998/namespace";
pub(crate) const SER: &str = "http://schemas.microsoft.com/2003/10/Serialization/";
pub(crate) const WSDL: &str = "http://schemas.xmlsoap.org/wsdl/";

pub(crate) const SOAP_11_ENVELOPE: &str = "http://schemas.xmlsoap.org/soap/envelope/";
pub(crate) const SOAP_12_ENVELOPE: &str = "http://www.w3.org/2003/05/soap-envelope";
pub(crate) const APACHE_SOAP: &str = "http://xml.apache.org/xml-soap";
pub(crate) const SOAP_ENCODING: &str = "http://schemas.xmlsoap.org/soap/encoding/";
pub(crate) const SOAP_12_ENCODING: &str = "http://www.w3.org/2003/05/soap-encoding";

/// Whether a namespace belongs to the standards around XML and SOAP, whose schemas nobody saves with a WSDL.
pub(crate) fn is_standard(namespace: &str) -> bool {
    const OWNERS: [&str; 5] = [
        "http://www.w3.org/",
        "http://schemas.xmlsoap.org/",
        "http://docs.oasis-open.org/ws",
        "http://purl.org/dc/",
        APACHE_SOAP,
    ];
    namespace != XS && OWNERS.iter().any(|owner| namespace.starts_with(owner))
}

/// What a struct of wildcards may hold in place of raw XML.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tabular {
    /// A typed DataSet whose schema was not given. Any other lone wildcard looks the same.
    Set,
    /// A typed DataTable.
    Table,
}

/// Undoes the `%20`s of a URL.
pub(crate) fn percent_decoded(text: &str) -> String {
    percent_encoding::percent_decode_str(text)
        .decode_utf8_lossy()
        .into_owned()
}
