//! Schemas for the smallest standard namespaces, which stand in where no file is given for one.

use std::fmt::Write;

use crate::vocabulary::{
    APACHE_SOAP, Builtin, SOAP_11_ENVELOPE, SOAP_12_ENCODING, SOAP_12_ENVELOPE, SOAP_ENCODING, XS,
};

/// The name and the text of the schema for `namespace`, if there is one.
pub(super) fn schema_for(namespace: &str) -> Option<(&'static str, String)> {
    let (name, template) = match namespace {
        "http://www.w3.org/2005/05/xmlmime" | "http://www.w3.org/2004/11/xmlmime" => {
            ("xmlmime.xsd", include_str!("built_in/xmlmime.xsd").into())
        }
        "http://www.w3.org/2004/08/xop/include" => {
            ("xop.xsd", include_str!("built_in/xop.xsd").into())
        }
        "http://www.w3.org/1999/xlink" => ("xlink.xsd", include_str!("built_in/xlink.xsd").into()),
        SOAP_11_ENVELOPE | SOAP_12_ENVELOPE => {
            ("envelope.xsd", include_str!("built_in/envelope.xsd").into())
        }
        APACHE_SOAP => ("apache.xsd", include_str!("built_in/apache.xsd").into()),
        SOAP_ENCODING | SOAP_12_ENCODING => ("encoding.xsd", encoding()),
        _ => return None,
    };
    Some((name, template.replace("NAMESPACE", namespace)))
}

fn encoding() -> String {
    const END: &str = "</xs:schema>";
    let mut simple_types = String::new();
    for (name, _) in
        Builtin::all_in(XS).filter(|(name, _)| !matches!(*name, "anyType" | "anySimpleType"))
    {
        _ = writeln!(
            simple_types,
            "<xs:simpleType name='{name}'><xs:restriction base='xs:{name}'/></xs:simpleType>"
        );
    }
    include_str!("built_in/encoding.xsd").replace(END, &(simple_types + END))
}
