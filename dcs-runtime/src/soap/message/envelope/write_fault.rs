//! Writes a fault, in the words of either version of SOAP.

use super::Envelope;
use crate::error::{Result, excerpt};
use crate::soap::message::content::WritePart;
use crate::soap::message::encoding::Section;
use crate::soap::message::fault::legal_text;
use crate::soap::message::{Fault, SOAP_11, SOAP_12};
use crate::write::Writer;
use crate::xml::chars::is_ncname;
use crate::xml::namespace::{XML, XSI};
use crate::{Error, QName};

/// The codes that both versions have, as SOAP 1.1 and as SOAP 1.2 name them. The first is the default.
const STANDARD_CODES: [[&str; 2]; 4] = [
    ["Client", "Sender"],
    ["Server", "Receiver"],
    ["MustUnderstand", "MustUnderstand"],
    ["VersionMismatch", "VersionMismatch"],
];

impl Envelope<'_> {
    /// As [`Self::end`], for a body that holds `fault`. A `declared` detail stands in place of its raw one.
    /// `has_free_code` lets any name be the code in SOAP 1.2, as WCF does.
    pub(in crate::soap) fn end_with_fault(
        &self,
        fault: &Fault,
        declared: Option<WritePart<'_>>,
        has_free_code: bool,
    ) -> Result<Vec<u8>> {
        let codes: Vec<QName> = self.codes(fault, has_free_code && self.binding.is_soap12);
        self.document(None, &|writer| {
            writer.output.discard()?;
            self.body(writer, &|writer| {
                self.around("Fault", writer, &|writer| {
                    self.parts(fault, &codes, declared, writer)
                })
            })
        })
    }

    fn parts(
        &self,
        fault: &Fault,
        codes: &[QName],
        declared: Option<WritePart<'_>>,
        writer: &mut Writer<'_>,
    ) -> Result {
        let reason = |writer: &mut Writer<'_>| reason(fault, writer);
        if self.binding.is_soap12 {
            self.around("Code", writer, &|writer| self.nested_codes(codes, writer))?;
            self.around("Reason", writer, &|writer| {
                self.around("Text", writer, &reason)
            })?;
        } else {
            // As in WCF, the first subcode says more than the code.
            let code = codes.get(1).unwrap_or(&codes[0]);
            unqualified("faultcode", writer, &|writer| qualified_name(code, writer))?;
            unqualified("faultstring", writer, &reason)?;
        }
        if let Some(actor) = &fault.actor {
            self.part(["faultactor", "Node"], writer, &|writer| {
                writer.output.text(actor.as_bytes())
            })?;
        }
        self.detail(fault, declared, writer)
    }

    /// One of SOAP's own codes, and then the subcodes. Any other code is the first of those, unless it `is_free`.
    fn codes(&self, fault: &Fault, is_free: bool) -> Vec<QName> {
        let is_own = matches!(fault.code.namespace(), SOAP_11 | SOAP_12 | "");
        let standard = STANDARD_CODES
            .iter()
            .find(|names| is_own && names.contains(&fault.code.name()));
        let name = standard.unwrap_or(&STANDARD_CODES[0])[usize::from(self.binding.is_soap12)];
        let mut codes = vec![QName::new(self.binding.soap(), name)];
        if standard.is_none() && !fault.code.name().is_empty() {
            match (is_free, is_own) {
                (false, _) => codes.push(fault.code.clone()),
                (true, false) => codes[0] = fault.code.clone(),
                (true, true) => codes[0] = QName::new(SOAP_12, fault.code.name()),
            }
        }
        codes.extend_from_slice(&fault.subcodes);
        codes
    }

    fn nested_codes(&self, codes: &[QName], writer: &mut Writer<'_>) -> Result {
        let Some((code, subcodes)) = codes.split_first() else {
            return Ok(());
        };
        self.around("Value", writer, &|writer| qualified_name(code, writer))?;
        if subcodes.is_empty() {
            return Ok(());
        }
        self.around("Subcode", writer, &|writer| {
            self.nested_codes(subcodes, writer)
        })
    }

    fn detail(
        &self,
        fault: &Fault,
        declared: Option<WritePart<'_>>,
        writer: &mut Writer<'_>,
    ) -> Result {
        const NAMES: [&str; 2] = ["detail", "Detail"];
        match declared {
            Some(declared) => self.part(NAMES, writer, &|writer| {
                writer.output.declare_prefixed(XSI);
                self.section(Section::Detail, declared, writer)
            }),
            None if fault.detail.children.is_empty() => Ok(()),
            None => self.part(NAMES, writer, &|writer| {
                writer.raw_nodes(&fault.detail.children)
            }),
        }
    }

    /// Writes the part of a fault that has these names in SOAP 1.1 and 1.2.
    fn part(
        &self,
        [old, new]: [&str; 2],
        writer: &mut Writer<'_>,
        content: WritePart<'_>,
    ) -> Result {
        if self.binding.is_soap12 {
            self.around(new, writer, content)
        } else {
            unqualified(old, writer, content)
        }
    }
}

fn unqualified(name: &str, writer: &mut Writer<'_>, content: WritePart<'_>) -> Result {
    writer.output.start_named(None, "", name)?;
    content(writer)?;
    writer.output.end(name)
}

fn qualified_name(name: &QName, writer: &mut Writer<'_>) -> Result {
    if !is_ncname(name.name()) {
        return Err(
            Error::unwritable("a fault's code is no XML name").with_found(excerpt(name.name()))
        );
    }
    let text: String = writer.output.spell((name.namespace(), name.name()))?;
    writer.output.text(text.as_bytes())
}

fn reason(fault: &Fault, writer: &mut Writer<'_>) -> Result {
    writer
        .output
        .named_attribute(Some("xml"), XML.uri, "lang", "en-US")?;
    writer.output.text(legal_text(&fault.reason).as_bytes())
}
