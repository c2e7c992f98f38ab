//! SOAP faults, of either version.

use std::fmt;

use crate::error::Result;
use crate::{QName, XmlElement, XmlReader};

/// What a service says went wrong.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap::{Buy, ShopClient};
/// # let envelope = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><s:Fault><faultcode>s:Client</faultcode><faultstring>Closed</faultstring></s:Fault></s:Body></s:Envelope>"#;
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let http = HttpReply::new(500, "text/xml", envelope);
/// let error = client.buy(&Buy::default()).parse_reply(&http).unwrap_err();
/// let fault: &Fault = error.fault().unwrap();
/// assert_eq!((fault.code.name(), fault.reason.as_str()), ("Client", "Closed"));
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// `faultcode`, or in SOAP 1.2 `Sender`, `Receiver` and the like.
    pub code: QName,
    /// SOAP 1.2's subcodes, outermost first.
    pub subcodes: Vec<QName>,
    /// The text for people; of several languages, the first.
    pub reason: String,
    /// `faultactor`, or SOAP 1.2's `Node`.
    pub actor: Option<String>,
    /// The content of `detail`.
    pub detail: XmlElement,
}

impl Fault {
    /// Reads the content of a `Fault`. Parts match by local name, since servers vary in qualifying them.
    pub(super) fn read(reader: &mut XmlReader<'_, '_>) -> Result<Self> {
        let mut fault = Self::default();
        let mut codes = Vec::new();
        fault.read_parts(reader, &mut codes)?;
        let mut codes = codes.into_iter();
        Ok(Self {
            code: codes.next().unwrap_or_default(),
            subcodes: codes.collect(),
            ..fault
        })
    }

    fn read_parts(&mut self, reader: &mut XmlReader<'_, '_>, codes: &mut Vec<QName>) -> Result {
        while let Some(part) = reader.peek()? {
            match part.name() {
                "Code" | "Subcode" | "Reason" => {
                    reader.start_element()?;
                    self.read_parts(reader, codes)?;
                    reader.end_element()?;
                }
                "faultcode" | "Value" => {
                    reader.start_element()?;
                    let text = reader.text()?;
                    codes.push(
                        reader
                            .resolve(&text)
                            .unwrap_or_else(|| QName::new("", text.trim())),
                    );
                    reader.end_element()?;
                }
                name => {
                    let element = reader.element()?.unwrap_or_default();
                    match name {
                        "faultstring" | "Text" if self.reason.is_empty() => {
                            self.reason = element.text()
                        }
                        "faultactor" | "Node" => self.actor = Some(element.text()),
                        "detail" | "Detail" => self.detail = element,
                        _ => {}
                    }
                }
            }
        }
        Ok(())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let codes: Vec<&str> = [&self.code]
            .into_iter()
            .chain(&self.subcodes)
            .map(QName::name)
            .collect();
        write!(f, "the fault `{}`: {}", codes.join("/"), self.reason)
    }
}
