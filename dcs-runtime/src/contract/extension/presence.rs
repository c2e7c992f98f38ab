//! Which members that are `None` were absent, and which were nil.

/// How a member whose field is `None` appeared.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Presence {
    Absent = 1,
    Nil = 2,
}

const PER_WORD: usize = 32;

/// Two bits for each member of a struct, by its index.
#[derive(Debug, Clone)]
pub(crate) enum Presences {
    Few(u64),
    Many(Box<[u64]>),
}

impl Default for Presences {
    fn default() -> Self {
        Self::Few(0)
    }
}

impl Presences {
    /// Notes the member at `index`, of `count` members.
    pub(crate) fn set(&mut self, index: usize, count: usize, presence: Presence) {
        if count > PER_WORD && matches!(self, Self::Few(_)) {
            *self = Self::Many(vec![0; count.div_ceil(PER_WORD)].into());
        }
        let words = match self {
            Self::Few(word) => std::slice::from_mut(word),
            Self::Many(words) => words,
        };
        if let Some(word) = words.get_mut(index / PER_WORD) {
            *word |= (presence as u64) << (index % PER_WORD * 2);
        }
    }

    pub(crate) fn get(&self, index: usize) -> Option<Presence> {
        let words = match self {
            Self::Few(word) => std::slice::from_ref(word),
            Self::Many(words) => words,
        };
        match words.get(index / PER_WORD)? >> (index % PER_WORD * 2) & 0b11 {
            0 => None,
            1 => Some(Presence::Absent),
            _ => Some(Presence::Nil),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_member_has_its_own_bits() {
        for count in [3, 32, 33, 200] {
            let expected =
                |index: usize| [None, Some(Presence::Absent), Some(Presence::Nil)][index % 3];
            let mut presences = Presences::default();
            for index in 0..count {
                if let Some(presence) = expected(index) {
                    presences.set(index, count, presence);
                }
            }
            assert!((0..count).all(|index| presences.get(index) == expected(index)));
            assert_eq!(presences.get(count), None);
        }
    }
}
