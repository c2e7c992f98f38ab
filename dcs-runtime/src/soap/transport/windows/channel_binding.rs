//! RFC 5929's `tls-server-end-point`, which ties a login to the server's certificate.

use sha2::{Digest, Sha256, Sha384, Sha512};
use spki::AlgorithmIdentifierRef;
use spki::der::asn1::AnyRef;
use spki::der::{self, Decode};

/// The hash is that of the certificate's own signature, or SHA-256 where that is weaker or has none.
pub(super) fn of_certificate(certificate: &[u8]) -> Vec<u8> {
    let hash = match signature_algorithm(certificate)
        .unwrap_or_default()
        .as_str()
    {
        // RSA and ECDSA.
        "1.2.840.113549.1.1.12" | "1.2.840.10045.4.3.3" => Sha384::digest(certificate).to_vec(),
        "1.2.840.113549.1.1.13" | "1.2.840.10045.4.3.4" => Sha512::digest(certificate).to_vec(),
        _ => Sha256::digest(certificate).to_vec(),
    };
    [b"tls-server-end-point:", &hash[..]].concat()
}

fn signature_algorithm(certificate: &[u8]) -> der::Result<String> {
    AnyRef::from_der(certificate)?.sequence(|fields| {
        let _signed = AnyRef::decode(fields)?;
        let algorithm = AlgorithmIdentifierRef::decode(fields)?;
        let _signature = AnyRef::decode(fields)?;
        Ok(algorithm.oid.to_string())
    })
}
