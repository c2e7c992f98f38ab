//! Random ids, for messages, tokens and sessions.

use uuid::Uuid;

#[cfg(not(all(target_arch = "wasm32", target_os = "unknown")))]
pub(super) fn random_uuid() -> Uuid {
    Uuid::new_v4()
}

#[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
pub(super) fn random_uuid() -> Uuid {
    let mut bytes: [u8; 16] = [0; 16];
    // As `Uuid::new_v4` does: a nonce that could be guessed is worse than no call.
    getrandom::fill(&mut bytes).expect("JavaScript's `crypto` gives no random numbers");
    uuid::Builder::from_random_bytes(bytes).into_uuid()
}
