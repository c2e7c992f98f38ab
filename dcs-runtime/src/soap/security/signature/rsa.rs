//! Signatures by the key of a certificate. RSA is OpenSSL's, whose private-key operations are blinded, and constant in time.

use std::collections::HashSet;

use openssl::error::ErrorStack;
use openssl::pkey::{PKey, Private, Public};
use openssl::pkey_ctx::PkeyCtx;
use openssl::rsa::Padding;

use super::Direction;
use super::certificate::Certificate;
use super::hashes::Hash;
use super::keys::Keys;
use super::sign::Key;
use super::verify::{Signed, Trusted};
use crate::soap::security::Flaw;
use crate::soap::security::flaw::FlawKind;
use crate::soap::{Binding, KeyReference};
use crate::{Error, QName, XmlElement};

/// How many keys are tried where a signature names none of them. A stranger picks the signature.
const MAX_KEYS_TRIED: usize = 32;

impl Keys {
    fn own(&self) -> Result<&(Certificate, PKey<Private>), Error> {
        self.own.as_ref().ok_or_else(|| {
            Error::unwritable("there is no key to sign with").with_hint("`Signing::new` takes one")
        })
    }
}

impl Key for Keys {
    fn secret(&self) -> Option<&[u8]> {
        None
    }

    fn token(&self, binding: Binding, direction: Direction) -> Result<Option<XmlElement>, Error> {
        let form = binding.signature;
        let is_sent: bool = form.key_references[direction as usize] == KeyReference::Direct
            || form.sends_certificate && direction == Direction::Request;
        let (certificate, _) = self.own()?;
        Ok(is_sent.then(|| certificate.token()))
    }

    fn key_info(&self, binding: Binding, direction: Direction) -> Result<XmlElement, Error> {
        self.own()?
            .0
            .key_info(binding.signature.key_references[direction as usize])
    }

    fn sign(&self, hash: Hash, digest: Vec<u8>) -> Result<Vec<u8>, Error> {
        hash.sign(&self.own()?.1, &digest)
            .map_err(|error| Error::unwritable(format!("signing has failed: {error}")))
    }

    fn signed_headers(&self) -> &[QName] {
        &self.signed_headers
    }
}

impl<'k> Trusted for &'k Keys {
    type Signer = &'k Certificate;
    const IS_SHARED: bool = false;

    /// Those certificates come first that the header names. A key that a message brings is never used.
    fn signer(&self, signed: &mut Signed<'_>) -> Result<&'k Certificate, Flaw> {
        let mut texts: HashSet<String> = HashSet::new();
        let mut waiting: Vec<&XmlElement> = vec![signed.security];
        while let Some(element) = waiting.pop() {
            texts.insert(element.text().split_ascii_whitespace().collect());
            waiting.extend(element.elements());
        }
        let (named, others): (Vec<&Certificate>, Vec<&Certificate>) =
            self.trusted.iter().partition(|own| own.is_named_in(&texts));
        let digest: Vec<u8> = (signed.digest)(None);
        let mut candidates = named.into_iter().chain(others).take(MAX_KEYS_TRIED);
        candidates
            .find(|own| signed.hash.verifies(&own.key, &digest, signed.value))
            .ok_or_else(|| {
                Flaw::new(
                    FlawKind::FailedCheck,
                    "has been altered, or is signed by a stranger",
                )
                .with_hint("its certificate may be one that `Signing::trust` was not given")
            })
    }

    fn required_headers(&self) -> &[QName] {
        &self.required_headers
    }
}

impl Hash {
    /// The RSA signature of a `digest` that this function has made.
    fn sign(self, key: &PKey<Private>, digest: &[u8]) -> Result<Vec<u8>, ErrorStack> {
        let mut context = PkeyCtx::new(key)?;
        context.sign_init()?;
        context.set_rsa_padding(Padding::PKCS1)?;
        context.set_signature_md((self.in_openssl)())?;
        let mut signature: Vec<u8> = Vec::new();
        context.sign_to_vec(digest, &mut signature)?;
        Ok(signature)
    }

    /// Whether `signature` is what the owner of `key` makes of `digest`. A key that is not RSA verifies nothing.
    fn verifies(self, key: &PKey<Public>, digest: &[u8], signature: &[u8]) -> bool {
        let verify = || -> Result<bool, ErrorStack> {
            let mut context = PkeyCtx::new(key)?;
            context.verify_init()?;
            context.set_rsa_padding(Padding::PKCS1)?;
            context.set_signature_md((self.in_openssl)())?;
            context.verify(digest, signature)
        };
        // A value with fewer zeros in front would be another spelling of a signature that has been seen.
        signature.len() == key.size() && verify().unwrap_or(false)
    }
}
