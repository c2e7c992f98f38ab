//! Finds a name that comes twice, even among very many.

use std::hash::{BuildHasher, Hash, RandomState};

use crate::order::sort_keys;

/// The first index whose key an earlier one has. It sorts hashes, since a table this large misses the cache.
pub(crate) fn first_repeat<K: Hash + Eq>(
    count: usize,
    mut key: impl FnMut(usize) -> K,
) -> Option<usize> {
    const FEW: usize = 6;
    if count <= FEW {
        return (1..count).find(|&later| (0..later).any(|earlier| key(earlier) == key(later)));
    }
    let hasher = RandomState::new();
    let mut hashes: Vec<(u64, usize)> = (0..count)
        .map(|index| (hasher.hash_one(key(index)), index))
        .collect();
    sort_keys(&mut hashes);
    let repeats = hashes.chunk_by(|a, b| a.0 == b.0).filter_map(|run| {
        let later = (1..run.len()).find(|&at| {
            run[..at]
                .iter()
                .any(|earlier| key(earlier.1) == key(run[at].1))
        })?;
        Some(run[later].1)
    });
    repeats.min()
}
