//! Files of certificates and keys.

use std::{fmt, io};

use base64::Engine;

use crate::types::spelling::BASE64;

/// The label and the base64 of each section of a PEM file.
pub(in crate::soap) fn sections(file: &[u8]) -> impl Iterator<Item = (String, String)> {
    let section = |text: &str| {
        let (label, rest) = text.split_once("-----")?;
        Some((
            label.to_owned(),
            rest.split_once("-----END")?.0.trim().to_owned(),
        ))
    };
    let sections: Vec<(String, String)> = String::from_utf8_lossy(file)
        .split("-----BEGIN ")
        .skip(1)
        .filter_map(section)
        .collect();
    sections.into_iter()
}

pub(in crate::soap) fn pem((label, base64): (String, String)) -> String {
    format!("-----BEGIN {label}-----\n{base64}\n-----END {label}-----\n")
}

/// The certificates of a file in PEM or DER, each in DER.
pub(in crate::soap) fn certificates(file: &[u8]) -> Vec<Vec<u8>> {
    /// The tag of an ASN.1 sequence, and a length of two bytes.
    const DER: &[u8] = &[0x30, 0x82];
    if file.starts_with(DER) {
        return vec![file.into()];
    }
    sections(file)
        .filter(|(label, _)| label == "CERTIFICATE")
        .filter_map(|(_, base64)| BASE64.decode(base64.replace(char::is_whitespace, "")).ok())
        .collect()
}

/// The section of a file's first private key.
pub(in crate::soap) fn private_key(file: &[u8]) -> Option<(String, String)> {
    sections(file).find(|(label, _)| label.ends_with("PRIVATE KEY"))
}

/// The error for a file or a setting that is of no use.
pub(in crate::soap) fn invalid(message: impl fmt::Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, message.to_string())
}

/// Says what to do with a .pfx file, if one of `files` is that. `reader` is the function that takes one.
pub(in crate::soap) fn refuse_pfx(files: [&[u8]; 2], reader: &str) -> io::Result<()> {
    // A sequence, with its length in either form, that starts with the version 3.
    let is_pfx = |file: &&[u8]| {
        matches!(
            file,
            [0x30, 0x82, _, _, 2, 1, 3, ..] | [0x30, 0x80, 2, 1, 3, ..]
        )
    };
    if files.iter().any(is_pfx) {
        return Err(invalid(format!(
            "this is a .pfx file; `{reader}` takes it under the feature `pfx`, and `openssl pkcs12 -nodes` converts it"
        )));
    }
    Ok(())
}

/// The chain of certificates and the key in a .pfx file, as one file in PEM.
#[cfg(feature = "pfx")]
pub(in crate::soap) fn of_pfx(file: &[u8], password: &str) -> io::Result<String> {
    use p12_keystore::{KeyStore, Pkcs12ImportPolicy};

    let store =
        KeyStore::from_pkcs12(file, password, Pkcs12ImportPolicy::Strict).map_err(|error| {
            invalid(format!(
                "the password is wrong, or this is no .pfx file ({error})"
            ))
        })?;
    let (_, own) = store.private_key_chain().ok_or_else(|| {
        invalid("the .pfx file has no certificate with its key; export it with its private key")
    })?;
    let section = |label: &str, der: &[u8]| {
        let base64: Vec<String> = der.chunks(48).map(|line| BASE64.encode(line)).collect();
        pem((label.into(), base64.join("\n")))
    };
    let chain = own
        .certs()
        .iter()
        .map(|own| section("CERTIFICATE", own.as_der()));
    Ok(chain
        .chain([section("PRIVATE KEY", own.key().as_der())])
        .collect())
}
