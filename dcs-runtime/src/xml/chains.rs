//! A hash index over a stack of namespace declarations.

use std::hash::{BuildHasher, RandomState};

const NONE: u32 = u32::MAX;

/// The declarations by the hash of a prefix, or of a URI. It holds no text, so that it stays in the cache.
#[derive(Debug, Clone, Default)]
pub(super) struct Chains {
    hasher: RandomState,
    /// For each bucket, its latest declaration.
    latest: Vec<u32>,
    /// For each declaration, its hash and the one before it in its bucket.
    links: Vec<(u32, u32)>,
}

impl Chains {
    fn bucket(&self, hash: u32) -> usize {
        hash as usize & (self.latest.len() - 1)
    }

    pub(super) fn push(&mut self, key: &str) {
        self.links.push((self.hasher.hash_one(key) as u32, NONE));
        let mut first = self.links.len() - 1;
        if self.links.len() > self.latest.len() {
            self.latest = vec![NONE; (2 * self.latest.len()).max(128)];
            first = 0;
        }
        for number in first..self.links.len() {
            let bucket = self.bucket(self.links[number].0);
            self.links[number].1 = std::mem::replace(&mut self.latest[bucket], number as u32);
        }
    }

    pub(super) fn pop(&mut self) {
        if let Some((hash, earlier)) = self.links.pop() {
            let bucket = self.bucket(hash);
            self.latest[bucket] = earlier;
        }
    }

    /// The declarations that have the hash of `key`, latest first.
    pub(super) fn search(&self, key: &str) -> impl Iterator<Item = usize> {
        let hash = self.hasher.hash_one(key) as u32;
        let link = |number: u32| {
            self.links
                .get(number as usize)
                .map(|link| (number as usize, *link))
        };
        let chain = std::iter::successors(
            link(self.latest[self.bucket(hash)]),
            move |(_, (_, earlier))| link(*earlier),
        );
        chain.filter_map(move |(number, (own, _))| (own == hash).then_some(number))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_gives_the_latest_first_as_the_table_grows_and_shrinks() {
        let keys: Vec<String> = (0..1000).map(|number| (number % 300).to_string()).collect();
        // Another key may have the same hash.
        let found = |chains: &Chains| {
            chains
                .search("7")
                .filter(|&number| keys[number] == "7")
                .collect::<Vec<_>>()
        };
        let mut chains = Chains::default();
        for key in &keys {
            chains.push(key);
        }
        assert_eq!(found(&chains), [907, 607, 307, 7]);
        for _ in 0..400 {
            chains.pop();
        }
        assert_eq!(found(&chains), [307, 7]);
    }
}
