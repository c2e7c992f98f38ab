//! Signed messages, by WS-Security with X.509 certificates. The crate `bergshamra` makes and checks
//! signatures. What is here says what they must cover.

mod keys;
mod reply;
mod request;
mod shape;

pub use keys::Signing;

use crate::soap::message::binding::HeaderNames;

const DSIG: &str = "http://www.w3.org/2000/09/xmldsig#";
const EXCLUSIVE: &str = "http://www.w3.org/2001/10/xml-exc-c14n#";

/// The names of a hash function: alone, and with RSA.
struct Algorithms {
    digest: &'static str,
    signature: &'static str,
}

const SHA1: Algorithms = Algorithms {
    digest: "http://www.w3.org/2000/09/xmldsig#sha1",
    signature: "http://www.w3.org/2000/09/xmldsig#rsa-sha1",
};
const SHA256: Algorithms = Algorithms {
    digest: "http://www.w3.org/2001/04/xmlenc#sha256",
    signature: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
};
const SHA512: Algorithms = Algorithms {
    digest: "http://www.w3.org/2001/04/xmlenc#sha512",
    signature: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha512",
};

fn is_listed(names: HeaderNames, namespace: &str, name: &str) -> bool {
    names
        .iter()
        .any(|own| own.0 == namespace && (own.1.is_empty() || own.1 == name))
}

/// Whether `bergshamra` has stopped at two ids with one value. It does so even if nothing refers to them.
fn is_repeated_id(error: &impl ToString) -> bool {
    error.to_string().contains("duplicate ID")
}

const REPEATED_ID: &str =
    "has two attributes named `Id`, `ID` or `id` with one value, which a signed message can't have";
