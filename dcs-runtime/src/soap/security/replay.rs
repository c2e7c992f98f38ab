//! What makes a request good only once.

use std::collections::{HashSet, VecDeque};
use std::sync::{Mutex, PoisonError};

use sha1::{Digest, Sha1};

use super::timestamp::FIVE_MINUTES;

/// A message is taken from five minutes before it says that it was made, until ten minutes after.
const KEPT_FOR: i64 = 3 * FIVE_MINUTES;

type Hash = [u8; 20];

/// The nonces and signatures of the requests that have passed their checks. Strangers can't add to them.
#[derive(Default)]
pub(in crate::soap) struct Replays(Mutex<Seen>);

/// Hashes, each kept for as long as its message could be taken for fresh.
#[derive(Default)]
struct Seen {
    all: HashSet<Hash>,
    by_age: VecDeque<(i64, Hash)>,
}

impl Replays {
    /// Notes the value that `pieces` make up, and says whether it is new.
    pub(in crate::soap) fn is_new(&self, pieces: &[&[u8]], now: i64) -> bool {
        let hash: Hash = pieces
            .iter()
            .fold(Sha1::new(), Sha1::chain_update)
            .finalize()
            .into();
        let mut seen = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let Seen { all, by_age } = &mut *seen;
        let expired = by_age
            .iter()
            .take_while(|(time, _)| now - time > KEPT_FOR)
            .count();
        for (_, hash) in by_age.drain(..expired) {
            all.remove(&hash);
        }
        let is_new = all.insert(hash);
        if is_new {
            by_age.push_back((now, hash));
        }
        is_new
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_kept_only_while_it_could_be_used_again() {
        let replays = Replays::default();
        assert!(replays.is_new(&[b"a", b"b"], 0));
        assert!(!replays.is_new(&[b"ab"], 900));
        assert!(replays.is_new(&[b"c"], 901));
        assert_eq!(replays.0.lock().unwrap().all.len(), 1);
    }
}
