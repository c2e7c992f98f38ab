//! The hash functions that a signature may use, alone and as HMAC.

use hmac::digest::{FixedOutput, Update};
use hmac::{Hmac, KeyInit};
use sha1::Sha1;
use sha2::{Sha256, Sha384, Sha512};

/// A hash function, with its names in a signature: alone, with RSA, and as HMAC.
#[derive(Clone, Copy)]
pub(in crate::soap) struct Hash {
    pub(super) digest_name: &'static str,
    pub(super) rsa_name: &'static str,
    pub(super) hmac_name: &'static str,
    /// With a key, it starts an HMAC.
    start: fn(Option<&[u8]>) -> Hasher,
    #[cfg(feature = "signed")]
    pub(super) in_openssl: fn() -> &'static openssl::md::MdRef,
}

macro_rules! hash {
    ($function:ty, $in_openssl:ident, $digest:literal, $signatures:literal, $name:literal) => {
        Hash {
            digest_name: concat!("http://www.w3.org/", $digest, "#", $name),
            rsa_name: concat!("http://www.w3.org/", $signatures, "#rsa-", $name),
            hmac_name: concat!("http://www.w3.org/", $signatures, "#hmac-", $name),
            start: |key| match key.map(Hmac::<$function>::new_from_slice) {
                None => Hasher(Some(Box::new(<$function>::default()))),
                Some(keyed) => Hasher(keyed.ok().map(|own| Box::new(own) as Box<dyn State>)),
            },
            #[cfg(feature = "signed")]
            in_openssl: openssl::md::Md::$in_openssl,
        }
    };
}

pub(in crate::soap) const SHA1: Hash =
    hash!(Sha1, sha1, "2000/09/xmldsig", "2000/09/xmldsig", "sha1");
pub(super) const SHA256: Hash = hash!(
    Sha256,
    sha256,
    "2001/04/xmlenc",
    "2001/04/xmldsig-more",
    "sha256"
);
const SHA384: Hash = hash!(
    Sha384,
    sha384,
    "2001/04/xmldsig-more",
    "2001/04/xmldsig-more",
    "sha384"
);
const SHA512: Hash = hash!(
    Sha512,
    sha512,
    "2001/04/xmlenc",
    "2001/04/xmldsig-more",
    "sha512"
);

/// The functions that a message may use.
pub(super) fn allowed(has_sha1: bool) -> &'static [Hash] {
    if has_sha1 {
        &[SHA256, SHA384, SHA512, SHA1]
    } else {
        &[SHA256, SHA384, SHA512]
    }
}

/// A digest or an HMAC that is being made. HMAC takes a key of any length, so there always is a state.
pub(in crate::soap) struct Hasher(Option<Box<dyn State>>);

/// What the hash functions and their HMACs have in common.
trait State {
    fn absorb(&mut self, bytes: &[u8]);
    fn finish(self: Box<Self>) -> Vec<u8>;
}

impl<F: Update + FixedOutput> State for F {
    fn absorb(&mut self, bytes: &[u8]) {
        self.update(bytes);
    }

    fn finish(self: Box<Self>) -> Vec<u8> {
        self.finalize_fixed().to_vec()
    }
}

impl Hash {
    /// Starts a digest, or with a `key` an HMAC.
    pub(in crate::soap) fn start(self, key: Option<&[u8]>) -> Hasher {
        (self.start)(key)
    }
}

impl Hasher {
    pub(in crate::soap) fn update(&mut self, bytes: &[u8]) {
        self.0.iter_mut().for_each(|state| state.absorb(bytes));
    }

    pub(in crate::soap) fn finish(self) -> Vec<u8> {
        self.0.map(State::finish).unwrap_or_default()
    }
}
