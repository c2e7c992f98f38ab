//! Finds the cycles of a graph whose nodes are numbered from 0.

/// Each node's strongly connected component, named by one of its nodes, if the node lies on a cycle.
pub(crate) fn cycles(count: usize, successors: impl Fn(usize) -> Vec<usize>) -> Vec<Option<usize>> {
    let mut cycles = vec![None; count];
    for component in components(count, &successors) {
        let first = component[0];
        if component.len() > 1 || successors(first).contains(&first) {
            for node in component {
                cycles[node] = Some(first);
            }
        }
    }
    cycles
}

/// The strongly connected components, each after all those that it reaches.
pub(crate) fn components(
    count: usize,
    successors: impl Fn(usize) -> Vec<usize>,
) -> Vec<Vec<usize>> {
    let mut search = Search {
        successors: &successors,
        order: vec![None; count],
        next: 0,
        stack: Vec::new(),
        components: Vec::new(),
    };
    for node in 0..count {
        search.visit(node);
    }
    search.components
}

/// The first node of each cycle.
pub(crate) fn one_per_cycle(
    count: usize,
    successors: impl Fn(usize) -> Vec<usize>,
) -> impl Iterator<Item = usize> {
    let mut seen = std::collections::HashSet::new();
    cycles(count, successors)
        .into_iter()
        .enumerate()
        .filter(move |(_, cycle)| cycle.is_some_and(|cycle| seen.insert(cycle)))
        .map(|(node, _)| node)
}

/// Tarjan's algorithm.
struct Search<'f> {
    successors: &'f dyn Fn(usize) -> Vec<usize>,
    /// When each node was reached; `usize::MAX` once its component is complete.
    order: Vec<Option<usize>>,
    next: usize,
    stack: Vec<usize>,
    components: Vec<Vec<usize>>,
}

impl Search<'_> {
    /// The earliest open node that `node` reaches.
    fn visit(&mut self, node: usize) -> usize {
        if let Some(order) = self.order[node] {
            return order;
        }
        let own = self.next;
        let height = self.stack.len();
        self.order[node] = Some(own);
        self.next += 1;
        self.stack.push(node);
        let lowest = (self.successors)(node)
            .into_iter()
            .map(|next| self.visit(next))
            .min()
            .unwrap_or(usize::MAX);
        if lowest < own {
            return lowest;
        }
        let component = self.stack.split_off(height);
        for &member in &component {
            self.order[member] = Some(usize::MAX);
        }
        self.components.push(component);
        usize::MAX
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_after_those_that_they_reach() {
        let successors =
            |node: usize| [vec![1], vec![2, 3], vec![1], vec![3], vec![]][node].clone();
        assert_eq!(
            components(5, successors),
            [vec![3], vec![1, 2], vec![0], vec![4]]
        );
        assert_eq!(
            cycles(5, successors),
            [None, Some(1), Some(1), Some(3), None]
        );
    }
}
