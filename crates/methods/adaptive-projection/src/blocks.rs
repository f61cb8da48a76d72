//! Greedy blocks of correlated traits, and the inverse of the correlation matrix that keeps only those blocks.

use std::array::from_fn;
use std::ops::Range;

use numeric::{Envelope, Matrix, dot};

use crate::links::Links;

/// A block is nearly singular if the others leave one of its traits less than this share of its variance.
const LEAST_LEFT: f64 = 1e-6;
/// Blocks are padded with zeros to a multiple of this, which makes the loops over them short and regular.
const STEP: usize = 4;

/// The strongest free pair seeds a block, which then takes the free trait with the strongest link to any member, until
/// it is full or has no link left. Traits in no block are left out.
pub fn greedy_blocks(links: &Links, size: usize) -> Vec<Vec<usize>> {
    if size < 2 {
        return Vec::new();
    }
    let (mut blocks, mut is_taken) = (Vec::new(), vec![false; links.of_trait.len()]);
    // A trait that is taken stays so, so no link need be passed over twice.
    let mut passed = vec![0; links.of_trait.len()];
    let ends = |place: u32| links.sorted[place as usize].ends.map(|end| end as usize);
    for seed in (0..links.sorted.len() as u32).map(ends) {
        if seed.iter().any(|&end| is_taken[end]) {
            continue;
        }
        let mut block = seed.to_vec();
        seed.iter().for_each(|&end| is_taken[end] = true);
        while block.len() < size {
            let strongest = block.iter().filter_map(|&member| {
                let left = &links.of_trait[member][passed[member]..];
                passed[member] +=
                    left.iter().take_while(|&&place| ends(place).iter().all(|&end| is_taken[end])).count();
                links.of_trait[member].get(passed[member]).copied()
            });
            let Some([first, second]) = strongest.min().map(ends) else { break };
            let joining = if is_taken[first] { second } else { first };
            is_taken[joining] = true;
            block.push(joining);
        }
        blocks.push(block);
    }
    blocks
}

/// P, the inverse of the block-diagonal correlation matrix. Its columns are slots: the traits, block by block.
pub struct Precision {
    pub size: usize,
    /// Those of two or more traits.
    pub blocks: Vec<Vec<usize>>,
    /// How many of them needed the ridge.
    pub ridged: usize,
    /// The trait in each slot, and any in those that only pad. A trait that stands alone has none.
    pub members: Vec<[usize; STEP]>,
    /// One per trait.
    pub rows: Vec<Row>,
    off_diagonal: Vec<[f64; STEP]>,
}

#[derive(Clone)]
pub struct Row {
    pub diagonal: f64,
    slots: Range<usize>,
    first_value: usize,
}

impl Precision {
    /// The rows of `traits` have the squared length `df`.
    pub fn new(blocks: Vec<Vec<usize>>, size: usize, traits: &Matrix, df: f64, ridge: f64) -> Self {
        let mut rows = vec![Row { diagonal: 1.0, slots: 0..0, first_value: 0 }; traits.rows()];
        let (mut members, mut off_diagonal, mut ridged) = (Vec::new(), Vec::new(), 0);
        for block in &blocks {
            let correlation = |i: usize, j: usize| dot(traits.row(block[i]), traits.row(block[j])) / df;
            let (inverse, is_ridged) = inverse(Envelope::from_fn(block.len(), correlation), ridge);
            ridged += usize::from(is_ridged);
            let first_slot = members.len();
            members.extend(padded(block.len(), |j| block[j]));
            for (i, &member) in block.iter().enumerate() {
                let (slots, first_value) = (first_slot..members.len(), off_diagonal.len());
                rows[member] = Row { diagonal: inverse.at(i, i), slots, first_value };
                off_diagonal.extend(padded(block.len(), |j| if i == j { 0.0 } else { inverse.at(i, j) }));
            }
        }
        Self { size, blocks, ridged, members, rows, off_diagonal }
    }

    /// Σ P_ij z_j over the other traits j of a row's block whose rank is under `below`.
    #[inline(always)]
    pub fn neighbours(&self, row: &Row, slots: &[Slots], below: f64) -> f64 {
        let mut sums = [0.0; STEP];
        for (own, values) in slots[row.slots.clone()].iter().zip(&self.off_diagonal[row.first_value..]) {
            for lane in 0..STEP {
                // Ranks are whole numbers, so this is 0 or 1. A comparison would compile to an unpredictable branch.
                let gap = below - own.ranks[lane];
                let at_most_one = if gap < 1.0 { gap } else { 1.0 };
                let is_kept = if at_most_one > 0.0 { at_most_one } else { 0.0 };
                sums[lane] += values[lane] * own.scores[lane] * is_kept;
            }
        }
        (sums[0] + sums[2]) + (sums[1] + sums[3])
    }
}

/// The scores and ranks of the traits in some slots.
#[derive(Clone, Copy)]
pub struct Slots {
    pub scores: [f64; STEP],
    pub ranks: [f64; STEP],
}

fn padded<T: Default>(count: usize, value: impl Fn(usize) -> T) -> impl Iterator<Item = [T; STEP]> {
    let at = move |j: usize| if j < count { value(j) } else { T::default() };
    (0..count).step_by(STEP).map(move |first| from_fn(|lane| at(first + lane)))
}

/// And whether it needed the ridge.
fn inverse(mut correlations: Envelope, ridge: f64) -> (Envelope, bool) {
    let (size, factor) = (correlations.size(), correlations.clone().cholesky());
    let plain = factor.inverse();
    if factor.rank() == size && (0..size).all(|i| plain.at(i, i) * LEAST_LEFT < 1.0) {
        return (plain, false);
    }
    for i in 0..size {
        let diagonal = correlations.position(i, i);
        correlations.values[diagonal] += ridge;
    }
    (correlations.cholesky().inverse(), true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::links::Link;

    #[test]
    fn grows_by_the_strongest_link_and_breaks_ties_by_index() {
        let pairs = [(0.9, [4, 5]), (-0.8, [1, 5]), (0.8, [2, 4]), (0.7, [0, 1]), (0.6, [2, 3]), (0.5, [0, 6])];
        let links = Links::new(pairs.map(|(correlation, ends)| Link::new(correlation, ends)).to_vec(), 8);
        assert!(greedy_blocks(&links, 1).is_empty());
        assert_eq!(greedy_blocks(&links, 2), [[4, 5], [0, 1], [2, 3]]);
        assert_eq!(greedy_blocks(&links, 3), [vec![4, 5, 1], vec![2, 3], vec![0, 6]]);
        assert_eq!(greedy_blocks(&links, 9), [[4, 5, 1, 2, 0, 3, 6]]);
    }
}
