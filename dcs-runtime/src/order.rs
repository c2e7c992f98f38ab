//! One copy of the code that sorts, which takes kilobytes for each type that it is compiled for.

/// Sorts keys, each of which has an index beside it.
#[inline(never)]
pub(crate) fn sort_keys(keys: &mut [(u64, usize)]) {
    keys.sort_unstable();
}

/// The `items` in order of their keys. Those with one key keep their order.
pub(crate) fn sorted_by<T>(items: Vec<T>, key: impl Fn(&T) -> u64) -> Vec<T> {
    if items.is_sorted_by_key(&key) {
        return items;
    }
    let mut keys: Vec<(u64, usize)> = items.iter().map(key).zip(0..).collect();
    sort_keys(&mut keys);
    let mut items: Vec<Option<T>> = items.into_iter().map(Some).collect();
    keys.iter()
        .filter_map(|&(_, index)| items[index].take())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_with_one_key_keep_their_order() {
        let items = vec![(2, 'a'), (1, 'b'), (2, 'c'), (1, 'd')];
        assert_eq!(
            sorted_by(items, |item| item.0),
            [(1, 'b'), (1, 'd'), (2, 'a'), (2, 'c')]
        );
    }
}
