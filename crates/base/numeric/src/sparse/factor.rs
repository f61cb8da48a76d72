//! The multifrontal factorisation.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use job::map_each;

use super::Pattern;

pub(super) const FULL: BlockStructure = BlockStructure::Rectangular;
pub(super) const LOWER: BlockStructure = BlockStructure::TriangularLower;
pub(super) const UPPER: BlockStructure = BlockStructure::TriangularUpper;

/// Adds `scale` times a product to a matrix. Each of the three is full or a triangle.
pub(super) fn add_product(
    to: (MatMut<f64>, BlockStructure),
    scale: f64,
    left: (MatRef<f64>, BlockStructure),
    right: (MatRef<f64>, BlockStructure),
) {
    triangular::matmul(to.0, to.1, Accum::Add, left.0, left.1, right.0, right.1, scale, Par::Seq);
}

/// One front's columns of the factor, in the form that makes every later step a product.
pub(super) struct Panel {
    pub front: usize,
    /// L₁₁⁻¹.
    pub inverse: Mat<f64>,
    /// L₂₁ L₁₁⁻¹.
    pub below: Mat<f64>,
    pub children: Vec<Panel>,
    ln_determinant: f64,
}

pub struct Factor<'a> {
    pub(super) pattern: &'a Pattern,
    pub(super) block: usize,
    pub(super) root: Panel,
}

impl<'a> Factor<'a> {
    /// `values` has a block, row by row, for each entry of the pattern. `None` if the matrix is not positive
    /// definite, or once `stop` says so.
    pub fn new(pattern: &'a Pattern, block: usize, values: &[f64], stop: &(dyn Fn() -> bool + Sync)) -> Option<Self> {
        let (root, _) = eliminate(pattern, pattern.fronts.len() - 1, block, values, stop)?;
        Some(Self { pattern, block, root })
    }

    /// Of the matrix, not of its factor.
    pub fn ln_determinant(&self) -> f64 {
        self.root.ln_determinant
    }
}

/// A subtree's panels, and its front, whose trailing lower triangle is the update for its parent.
fn eliminate(
    pattern: &Pattern,
    at: usize,
    block: usize,
    values: &[f64],
    stop: &(dyn Fn() -> bool + Sync),
) -> Option<(Panel, Mat<f64>)> {
    let front = &pattern.fronts[at];
    let done = map_each(front.children.clone(), |child| eliminate(pattern, child, block, values, stop));
    if stop() {
        return None;
    }
    let (size, own) = (front.nodes.len() * block, front.own * block);
    let mut dense = Mat::<f64>::zeros(size, size);
    for &[entry, row, column] in &front.entries {
        for (i, &value) in values[entry as usize * block * block..][..block * block].iter().enumerate() {
            let (i, j) = (row as usize * block + i / block, column as usize * block + i % block);
            dense[(i.max(j), i.min(j))] = value;
        }
    }
    let mut children = Vec::new();
    for child in done {
        let (panel, update) = child?;
        let (rows, first) = (pattern.fronts[panel.front].rows_in_parent(block), panel.inverse.nrows());
        for (j, &column) in rows.iter().enumerate() {
            let into = dense.col_as_slice_mut(column);
            rows[j..].iter().zip(&update.col_as_slice(first + j)[first + j..]).for_each(|(&i, value)| into[i] += value);
        }
        children.push(panel);
    }
    let (mut inverse, mut below) = (Mat::zeros(own, own), Mat::zeros(size - own, own));
    if own > 0 {
        let (mut pivots, _, side, rest) = dense.as_mut().split_at_mut(own, own);
        let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(own, Par::Seq, Default::default()));
        let stack = MemStack::new(&mut scratch);
        cholesky_in_place(pivots.as_mut(), Default::default(), Par::Seq, stack, Default::default()).ok()?;
        invert_lower_triangular(inverse.as_mut(), pivots.as_ref(), Par::Seq);
        let mut columns = Mat::zeros(size - own, own);
        add_product((columns.as_mut(), FULL), 1.0, (side.as_ref(), FULL), (inverse.transpose(), UPPER));
        add_product((rest, LOWER), -1.0, (columns.as_ref(), FULL), (columns.transpose(), FULL));
        add_product((below.as_mut(), FULL), 1.0, (columns.as_ref(), FULL), (inverse.as_ref(), LOWER));
    }
    let ln_determinant = (0..own).map(|i| 2.0 * libm::log(dense[(i, i)])).sum::<f64>()
        + children.iter().map(|child| child.ln_determinant).sum::<f64>();
    Some((Panel { front: at, inverse, below, children, ln_determinant }, dense))
}
