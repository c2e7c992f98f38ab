//! Hashes and RSA, as OpenSSL has them. Its private-key operations are blinded, and constant in time.

use openssl::error::ErrorStack;
use openssl::md::{Md, MdRef};
use openssl::md_ctx::MdCtx;
use openssl::pkey::{PKey, Private, Public};
use openssl::pkey_ctx::PkeyCtx;
use openssl::rsa::Padding;

/// A hash function, with its names in a signature: alone, and with RSA.
#[derive(Clone, Copy)]
pub(super) struct Hash {
    pub(super) digest_name: &'static str,
    pub(super) signature_name: &'static str,
    function: fn() -> &'static MdRef,
}

pub(super) const SHA1: Hash = Hash {
    digest_name: "http://www.w3.org/2000/09/xmldsig#sha1",
    signature_name: "http://www.w3.org/2000/09/xmldsig#rsa-sha1",
    function: Md::sha1,
};
pub(super) const SHA256: Hash = Hash {
    digest_name: "http://www.w3.org/2001/04/xmlenc#sha256",
    signature_name: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
    function: Md::sha256,
};
const SHA384: Hash = Hash {
    digest_name: "http://www.w3.org/2001/04/xmldsig-more#sha384",
    signature_name: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha384",
    function: Md::sha384,
};
const SHA512: Hash = Hash {
    digest_name: "http://www.w3.org/2001/04/xmlenc#sha512",
    signature_name: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha512",
    function: Md::sha512,
};

/// The functions that a message may use.
pub(super) fn allowed(has_sha1: bool) -> &'static [Hash] {
    if has_sha1 {
        &[SHA256, SHA384, SHA512, SHA1]
    } else {
        &[SHA256, SHA384, SHA512]
    }
}

/// A digest that is being made. A failure is kept for the end.
pub(super) struct Hasher(Result<MdCtx, ErrorStack>);

impl Hash {
    pub(super) fn start(self) -> Hasher {
        Hasher(
            MdCtx::new()
                .and_then(|mut context| context.digest_init((self.function)()).map(|()| context)),
        )
    }

    /// The RSA signature of a `digest` that this function has made.
    pub(super) fn sign(self, key: &PKey<Private>, digest: &[u8]) -> Result<Vec<u8>, ErrorStack> {
        let mut context = PkeyCtx::new(key)?;
        context.sign_init()?;
        context.set_rsa_padding(Padding::PKCS1)?;
        context.set_signature_md((self.function)())?;
        let mut signature: Vec<u8> = Vec::new();
        context.sign_to_vec(digest, &mut signature)?;
        Ok(signature)
    }

    /// Whether `signature` is what the owner of `key` makes of `digest`. A key that is not RSA verifies nothing.
    pub(super) fn verifies(self, key: &PKey<Public>, digest: &[u8], signature: &[u8]) -> bool {
        let verify = || -> Result<bool, ErrorStack> {
            let mut context = PkeyCtx::new(key)?;
            context.verify_init()?;
            context.set_rsa_padding(Padding::PKCS1)?;
            context.set_signature_md((self.function)())?;
            context.verify(digest, signature)
        };
        // A value with fewer zeros in front would be another spelling of a signature that has been seen.
        signature.len() == key.size() && verify().unwrap_or(false)
    }
}

impl Hasher {
    pub(super) fn update(&mut self, bytes: &[u8]) {
        if let Ok(context) = &mut self.0
            && let Err(error) = context.digest_update(bytes)
        {
            self.0 = Err(error);
        }
    }

    pub(super) fn finish(self) -> Result<Vec<u8>, ErrorStack> {
        let mut context = self.0?;
        let mut digest: Vec<u8> = vec![0; context.size()];
        context.digest_final(&mut digest)?;
        Ok(digest)
    }
}
