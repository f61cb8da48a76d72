//! What the graph alone says of independence.

use crate::graph::Graph;

/// The variables that share a table with one. In a Bayesian network: its parents, its children and theirs.
pub fn blanket(graph: &Graph, variable: usize) -> Vec<usize> {
    let scopes = (0..graph.factors.len()).map(|factor| graph.scope(factor)).filter(|scope| scope.contains(&variable));
    let mut all = Vec::from_iter(scopes.flatten().copied().filter(|&own| own != variable));
    all.sort_unstable();
    all.dedup();
    all
}

/// Whether the first set is independent of the second given the third. With `uses_tables`, a variable whose table is
/// all 0 and 1 is known once its parents are.
pub fn are_separated(graph: &Graph, [from, to, given]: &[Vec<usize>; 3], uses_tables: bool) -> bool {
    let (touching, mut is_known) = (graph.touching(), vec![false; graph.size()]);
    given.iter().for_each(|&own| is_known[own] = true);
    for &own in graph.order.iter().flatten().filter(|_| uses_tables) {
        let is_determined = graph.table(own).iter().all(|&value| value == 0.0 || value == 1.0);
        is_known[own] |= is_determined && graph.parents(own).iter().all(|&parent| is_known[parent]);
    }
    // Bayes ball: each visit is to a variable, from a child or from a parent.
    let (mut waiting, mut is_seen) =
        (Vec::from_iter(from.iter().map(|&own| (own, true))), vec![[false; 2]; graph.size()]);
    while let Some((own, is_from_child)) = waiting.pop() {
        if std::mem::replace(&mut is_seen[own][usize::from(is_from_child)], true) {
            continue;
        }
        let factors = touching[own].iter().map(|edge| edge.0).filter(|_| !is_known[own]);
        if graph.order.is_none() {
            waiting.extend(factors.flat_map(|factor| graph.scope(factor)).map(|&other| (other, true)));
            continue;
        }
        waiting.extend(factors.filter(|&child| child != own).map(|child| (child, false)));
        if is_from_child != is_known[own] {
            waiting.extend(graph.parents(own).iter().map(|&parent| (parent, true)));
        }
    }
    to.iter().all(|&own| is_known[own] || is_seen[own] == [false; 2])
}
