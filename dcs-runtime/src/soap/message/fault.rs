//! SOAP faults, of either version.

use std::fmt;

use super::envelope::{self, inside, is_at};
use crate::contract::Member;
use crate::error::Result;
use crate::read::{Capture, Reader};
use crate::soap::message::content::Content;
use crate::soap::message::secrets::mask_repairs;
use crate::soap::message::{SOAP_11, SOAP_12};
use crate::{Contract, QName, ReadOptions, Repair, WriteOptions, XmlElement, XmlReader};

/// The namespace of the codes of WCF's dispatcher.
#[cfg(any(feature = "net-tcp", feature = "server"))]
pub(in crate::soap) const DISPATCHER: &str =
    "http://schemas.microsoft.com/net/2005/12/windowscommunicationfoundation/dispatcher";

/// What a service says went wrong.
///
/// ```
/// # use dcs_runtime::soap::*;
/// # use dcs_tests::soap_2::{Buy, ShopClient};
/// # let envelope = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><s:Fault><faultcode>s:Client</faultcode><faultstring>Closed</faultstring></s:Fault></s:Body></s:Envelope>"#;
/// # let client = ShopClient::new((), "https://shop.example/Shop.svc");
/// let http = HttpReply::new(500, "text/xml", envelope);
/// let error = client.buy(&Buy::new(2)).parse_reply(&http).unwrap_err();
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
    /// The SOAP headers that came with it, declared or not.
    pub headers: Vec<XmlElement>,
}

/// A fault may quote a caller's text, with characters that .NET takes and XML forbids. This replaces those.
#[cfg(feature = "server")]
pub(in crate::soap) fn legal_text(text: &str) -> String {
    let is_forbidden = |character: char| {
        matches!(character, ..' ' | '\u{FFFE}' | '\u{FFFF}')
            && !matches!(character, '\t' | '\n' | '\r')
    };
    text.replace(is_forbidden, "\u{FFFD}")
}

/// Whether an element of this local name shows its parent, a `Fault` in any namespace, to be SOAP's.
pub(in crate::soap) fn is_fault_part(name: &str) -> bool {
    matches!(name, "faultcode" | "faultstring" | "Code" | "Reason")
}

/// Whether a fault comes next in a body that should hold `member`.
pub(in crate::soap) fn is_at_fault(
    reader: &mut Reader<'_>,
    member: Option<&Member>,
) -> Result<bool> {
    if !reader.input.peek()? {
        return Ok(false);
    }
    match reader.input.name() {
        (SOAP_11 | SOAP_12, "Fault") => Ok(true),
        (namespace, name) if member.is_some_and(|member| member.accepts(namespace, name)) => {
            Ok(false)
        }
        (_, "Fault" | "fault") => reader
            .input
            .first_child_is(&|_, child| is_fault_part(child)),
        _ => Ok(false),
    }
}

/// The fault in an envelope, and the repairs that it took. What follows the fault may be faulty.
pub(in crate::soap) fn find(
    content: &Content<'_>,
    options: &ReadOptions,
    member: Option<&Member>,
) -> Option<(Fault, Vec<Repair>)> {
    let mut headers = Vec::new();
    let mut fault = None;
    let repairs = content.read(options, &mut |reader| {
        envelope::find(reader)?;
        inside(reader, &mut |reader| {
            if is_at(reader, "Header")? {
                inside(reader, &mut |reader| {
                    while reader.input.next_tag()?.is_start {
                        headers.push(reader.raw_element(Capture::Wildcard)?);
                    }
                    Ok(())
                })?;
            }
            if !is_at(reader, "Body")? {
                return Ok(());
            }
            inside(reader, &mut |reader| {
                if is_at_fault(reader, member)? {
                    inside(reader, &mut |reader| {
                        XmlReader::run(reader, Vec::new(), false, Fault::read)
                            .map(|read| fault = Some(read))
                    })?;
                }
                Ok(())
            })
        })
    });
    Some((Fault { headers, ..fault? }, repairs.unwrap_or_default()))
}

impl Fault {
    /// The detail, if it is one of the choice `F`.
    pub(in crate::soap) fn declared_detail<F: Contract>(
        &self,
        options: &ReadOptions,
    ) -> Result<Option<F>> {
        let choice = Member::group(F::SHAPE);
        let is_declared =
            |element: &&XmlElement| choice.accepts(element.name.namespace(), element.name.name());
        let Some(element) = self.detail.elements().find(is_declared) else {
            return Ok(None);
        };
        let xml = crate::to_vec_with(element, &WriteOptions::new().max_depth(usize::MAX))?;
        let mut detail = F::blank();
        let repairs = Content::own(xml).read(options, &mut |reader| {
            reader
                .part(&choice, &mut |reader| F::read(&mut detail, reader))
                .map(drop)
        });
        options.report(&mask_repairs(
            &repairs.map_err(crate::Error::without_position)?,
        ));
        Ok(Some(detail))
    }

    /// Reads the content of a `Fault`. Parts match by local name, since servers vary in qualifying them.
    fn read(reader: &mut XmlReader<'_, '_>) -> Result<Self> {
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
