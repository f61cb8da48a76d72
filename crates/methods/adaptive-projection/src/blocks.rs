//! Greedy blocks of correlated traits, and the inverse of the correlation matrix that keeps only those blocks.

use std::ops::Range;

use numeric::{Envelope, Matrix, dot};

use crate::links::Links;

/// A block is nearly singular if the others leave one of its traits less than this share of its variance.
const LEAST_LEFT: f64 = 1e-6;
/// Blocks are padded with zeros to a multiple of this, which makes the loops over them short and regular.
pub const STEP: usize = 4;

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

/// P, the inverse of the block-diagonal correlation matrix. Its rows and columns are slots: the traits, block by block.
pub struct Precision {
    pub size: usize,
    /// Those of two or more traits.
    pub blocks: Vec<Vec<usize>>,
    /// How many of them needed the ridge.
    pub ridged: usize,
    /// The trait in each slot, and any in those that only pad.
    pub members: Vec<usize>,
    rows: Vec<Row>,
    values: Vec<f64>,
}

/// A trait's row of P.
#[derive(Clone, Copy, Default)]
struct Row {
    first_value: usize,
    first_slot: u32,
    length: u32,
    place: u32,
}

impl Precision {
    /// The rows of `traits` have the squared length `df`.
    pub fn new(blocks: Vec<Vec<usize>>, size: usize, traits: &Matrix, df: f64, ridge: f64) -> Self {
        let rows = vec![Row::default(); traits.rows()];
        let mut own = Self { size, blocks: Vec::new(), ridged: 0, members: Vec::new(), rows, values: Vec::new() };
        for block in &blocks {
            let correlation = |i: usize, j: usize| dot(traits.row(block[i]), traits.row(block[j])) / df;
            let (inverse, is_ridged) = inverse(Envelope::from_fn(block.len(), correlation), ridge);
            own.ridged += usize::from(is_ridged);
            own.push(block, |i, j| inverse.at(i, j));
        }
        for alone in 0..traits.rows() {
            if own.rows[alone].length == 0 {
                own.push(&[alone], |_, _| 1.0);
            }
        }
        Self { blocks, ..own }
    }

    fn push(&mut self, block: &[usize], inverse: impl Fn(usize, usize) -> f64) {
        let (first_slot, length) = (self.members.len() as u32, block.len().next_multiple_of(STEP) as u32);
        for (i, &member) in block.iter().enumerate() {
            self.rows[member] = Row { first_value: self.values.len(), first_slot, length, place: i as u32 };
            self.values.extend((0..length as usize).map(|j| if j < block.len() { inverse(i, j) } else { 0.0 }));
        }
        self.members.extend(block.iter().cycle().take(length as usize));
    }

    /// The slots of a trait's block, its row of P in them, and its own place among them.
    #[inline(always)]
    pub fn row(&self, member: usize) -> (Range<usize>, &[f64], usize) {
        let Row { first_value, first_slot, length, place } = self.rows[member];
        let slots = first_slot as usize..(first_slot + length) as usize;
        (slots, &self.values[first_value..][..length as usize], place as usize)
    }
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
