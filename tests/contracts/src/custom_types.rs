//! The hand-written types that the `custom` fixture uses.

use dcs_runtime::{CustomXml, Error, XmlReader, XmlWriter};

/// A content type.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Money {
    pub cents: i64,
    pub unit: String,
}

impl CustomXml for Money {
    const NAME: &'static str = "Money";
    const CLR_TYPE: Option<(&'static str, &'static str)> = Some(("Fleet.Money", "Contracts"));
    const NAMESPACE: &'static str = "urn:t";

    fn schema() -> Option<String> {
        let schema = r#"<s:schema xmlns:s="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:t">
            <s:complexType name="Money"><s:simpleContent><s:extension base="s:long">
                <s:attribute name="unit" type="s:string"/>
            </s:extension></s:simpleContent></s:complexType>
        </s:schema>"#;
        Some(schema.into())
    }

    fn read_xml(reader: &mut XmlReader<'_, '_>) -> Result<Self, Error> {
        let unit = reader.attribute("unit").unwrap_or_default().to_owned();
        Ok(Self {
            cents: reader.text()?.parse().map_err(Error::custom)?,
            unit,
        })
    }

    fn write_xml(&self, writer: &mut XmlWriter<'_, '_>) -> Result<(), Error> {
        writer.attribute("unit", &self.unit)?;
        writer.text(&self.cents.to_string())
    }
}

/// An element type.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Signature(pub String);

impl CustomXml for Signature {
    const NAME: &'static str = "Signature";
    const NAMESPACE: &'static str = "urn:t";
    const IS_ELEMENT: bool = true;

    fn read_xml(reader: &mut XmlReader<'_, '_>) -> Result<Self, Error> {
        reader.read().map(Self)
    }

    fn write_xml(&self, writer: &mut XmlWriter<'_, '_>) -> Result<(), Error> {
        writer.start_element(("urn:sig", "by"))?;
        writer.content(&self.0)?;
        writer.end_element()
    }
}

/// A type that knows nothing of XML but its text.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Port(pub u16);

impl std::str::FromStr for Port {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        text.parse().map(Self)
    }
}

impl std::fmt::Display for Port {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}
