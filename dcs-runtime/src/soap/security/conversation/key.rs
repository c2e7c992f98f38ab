//! The key of a conversation, and the random bytes that both ends give for it.

use std::io;
use std::ops::RangeInclusive;

use crate::soap::security::signature::hashes::SHA1;

/// In bytes. Each of WCF's algorithm suites takes it.
pub(super) const USUAL_SIZE: usize = 32;
/// How many bytes a key may have, and the other end's part in it.
pub(super) const SIZES: RangeInclusive<usize> = 16..=512;

/// One end's part in a key.
#[derive(Clone, Copy)]
pub(in crate::soap) struct Entropy(pub(in crate::soap) [u8; USUAL_SIZE]);

/// A key that both ends hold. It has no `Debug`.
#[derive(Clone)]
pub(in crate::soap) struct SharedKey(pub(in crate::soap) Vec<u8>);

impl Entropy {
    pub(in crate::soap) fn new() -> io::Result<Self> {
        let mut bytes: [u8; USUAL_SIZE] = [0; USUAL_SIZE];
        getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self(bytes))
    }
}

impl SharedKey {
    /// `size` bytes of TLS 1.0's P_SHA1, with the client's bytes as its secret and the service's as its seed.
    pub(super) fn computed(of_client: &[u8], of_service: &[u8], size: usize) -> Self {
        let hmac = |pieces: [&[u8]; 2]| {
            let mut hasher = SHA1.start(Some(of_client));
            pieces.into_iter().for_each(|piece| hasher.update(piece));
            hasher.finish()
        };
        let links =
            std::iter::successors(Some(of_service.to_vec()), |link| Some(hmac([link, &[]])));
        let blocks = links
            .skip(1)
            .take(size)
            .flat_map(|link| hmac([&link, of_service]));
        Self(blocks.take(size).collect())
    }
}
