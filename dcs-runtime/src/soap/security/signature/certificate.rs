//! A certificate, and the ways in which a signature names it.

use std::collections::HashSet;
use std::io;

use base64::Engine;
use openssl::error::ErrorStack;
use openssl::pkey::{PKey, Public};
use openssl::x509::{X509, X509NameRef};
use spki::ObjectIdentifier;
use spki::der::asn1::AnyRef;
use spki::der::{Decode, SliceReader};

use super::{TOKEN_ID, dsig};
use crate::error::Result;
use crate::soap::KeyReference;
use crate::soap::security::pem::invalid;
use crate::soap::security::{IN_BASE64, UTILITY, part};
use crate::types::spelling::BASE64;
use crate::{Error, XmlElement};

const TOKEN_PROFILE: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-x509-token-profile-1.0";
const THUMBPRINT: &str =
    "http://docs.oasis-open.org/wss/oasis-wss-soap-message-security-1.1#ThumbprintSHA1";

/// A certificate, with each of its names as a message spells it.
#[derive(Clone)]
pub(in crate::soap) struct Certificate {
    #[cfg_attr(not(feature = "server"), allow(dead_code))]
    pub(in crate::soap) der: Vec<u8>,
    #[cfg_attr(not(feature = "server"), allow(dead_code))]
    pub(in crate::soap) subject: String,
    pub(super) key: PKey<Public>,
    base64: String,
    issuer: String,
    serial: String,
    thumbprint: String,
    key_identifier: Option<String>,
}

impl Certificate {
    pub(super) fn new(der: Vec<u8>) -> io::Result<Self> {
        Self::parse(der).map_err(|_| invalid("a certificate can't be read as X.509"))
    }

    fn parse(der: Vec<u8>) -> std::result::Result<Self, ErrorStack> {
        let parsed = X509::from_der(&der)?;
        Ok(Self {
            subject: spell_name(parsed.subject_name())?,
            key: parsed.public_key()?,
            base64: BASE64.encode(&der),
            issuer: spell_name(parsed.issuer_name())?,
            serial: parsed.serial_number().to_bn()?.to_dec_str()?.to_string(),
            thumbprint: BASE64.encode(openssl::sha::sha1(&der)),
            key_identifier: parsed
                .subject_key_id()
                .map(|id| BASE64.encode(id.as_slice())),
            der,
        })
    }

    /// The certificate itself, for a `Security` header.
    pub(super) fn token(&self) -> XmlElement {
        part("BinarySecurityToken")
            .with_attribute((UTILITY, "Id"), TOKEN_ID)
            .with_attribute("ValueType", format!("{TOKEN_PROFILE}#X509v3"))
            .with_attribute("EncodingType", IN_BASE64)
            .with_text(&self.base64)
    }

    /// The `KeyInfo` of a signature that its key makes.
    pub(super) fn key_info(&self, kind: KeyReference) -> Result<XmlElement> {
        let identifier = |kind: &str, value: &str| {
            part("KeyIdentifier")
                .with_attribute("ValueType", kind)
                .with_attribute("EncodingType", IN_BASE64)
                .with_text(value)
        };
        let reference = match (kind, &self.key_identifier) {
            (KeyReference::Direct, _) => part("Reference")
                .with_attribute("URI", format!("#{TOKEN_ID}"))
                .with_attribute("ValueType", format!("{TOKEN_PROFILE}#X509v3")),
            (KeyReference::IssuerSerial, _) => dsig("X509Data").with_child(
                dsig("X509IssuerSerial")
                    .with_child(dsig("X509IssuerName").with_text(&self.issuer))
                    .with_child(dsig("X509SerialNumber").with_text(&self.serial)),
            ),
            (KeyReference::Thumbprint, _) => identifier(THUMBPRINT, &self.thumbprint),
            (KeyReference::KeyIdentifier, Some(own)) => {
                identifier(&format!("{TOKEN_PROFILE}#X509SubjectKeyIdentifier"), own)
            }
            (KeyReference::KeyIdentifier, None) => {
                return Err(Error::unwritable(
                    "the binding names a certificate by its key identifier, and this one has none",
                )
                .with_hint("`Binding::key_reference` picks another way"));
            }
        };
        Ok(dsig("KeyInfo").with_child(part("SecurityTokenReference").with_child(reference)))
    }

    /// Whether one of `texts` is the certificate or one of its names. That only says which key to try first.
    pub(super) fn is_named_in(&self, texts: &HashSet<String>) -> bool {
        let mut names = [&self.base64, &self.serial, &self.thumbprint]
            .into_iter()
            .chain(&self.key_identifier);
        names.any(|name| texts.contains(name))
    }
}

/// A distinguished name as RFC 2253 spells it, in the variants that both .NET and Java read.
fn spell_name(name: &X509NameRef) -> std::result::Result<String, ErrorStack> {
    let der = name.to_der()?;
    // OpenSSL decodes the values, but hides their numbers and how they are grouped.
    let mut values = name.entries().map(|entry| entry.data().to_string());
    let mut groups: Vec<String> = Vec::new();
    for group in AnyRef::from_der(&der).into_iter().flat_map(children) {
        let mut pairs: Vec<String> = Vec::new();
        for (pair, value) in children(group).into_iter().zip(&mut values) {
            let kind = children(pair)
                .first()
                .and_then(|own| own.decode_as::<ObjectIdentifier>().ok());
            let kind = kind.map(|own| own.to_string()).unwrap_or_default();
            pairs.push(format!("{}={}", keyword(&kind), escaped(&value?)));
        }
        groups.push(pairs.join("+"));
    }
    groups.reverse();
    Ok(groups.join(","))
}

fn children(parent: AnyRef<'_>) -> Vec<AnyRef<'_>> {
    let mut reader = SliceReader::new(parent.value()).ok();
    std::iter::from_fn(|| AnyRef::decode(reader.as_mut()?).ok()).collect()
}

fn keyword(kind: &str) -> String {
    let keyword = match kind {
        "2.5.4.3" => "CN",
        "2.5.4.6" => "C",
        "2.5.4.7" => "L",
        "2.5.4.8" => "ST",
        "2.5.4.9" => "STREET",
        "2.5.4.10" => "O",
        "2.5.4.11" => "OU",
        "0.9.2342.19200300.100.1.25" => "DC",
        _ => return format!("OID.{kind}"),
    };
    keyword.into()
}

/// .NET reads quotes and no backslashes, so a value is quoted where that is enough.
fn escaped(value: &str) -> String {
    if !value.contains([',', '+', '=', '<', '>', '#', ';', '"', '\\']) && value.trim() == value {
        return value.into();
    }
    format!("\"{}\"", value.replace('\\', "\\\\").replace('"', "\\\""))
}
