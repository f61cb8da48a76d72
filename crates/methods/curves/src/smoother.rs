//! The local polynomial smoother, with a Gaussian kernel.

use std::ops::Range;

use numeric::Matrix;
use numeric::simd::vectorised;

use crate::Grid;
use dense::{quick_dot, row_products};

/// In bandwidths. Beyond it the kernel is under 3e-18.
const REACH: f64 = 9.0;

#[derive(Clone)]
pub struct Smoother {
    /// The polynomial's degree: 0 is a kernel average, and 1 a local line.
    pub order: usize,
    /// The kernel's standard deviation, as a share of the grid's length. With 0, nodes keep their values.
    pub bandwidth: f64,
    /// S: row m holds the weights of the nodes in the fit at node m.
    pub matrix: Matrix,
    unit: Vec<f64>,
    node_weights: Vec<f64>,
    kernel: Matrix,
}

impl Smoother {
    pub fn new(grid: &Grid, order: usize, bandwidth: f64) -> Self {
        Self::weighted(grid, order, bandwidth, &vec![1.0; grid.nodes()])
    }

    /// Nodes count in proportion to `node_weights`, such as the numbers of subjects who have them.
    pub fn weighted(grid: &Grid, order: usize, bandwidth: f64, node_weights: &[f64]) -> Self {
        let (unit, mut kernel) = (grid.unit.clone(), Matrix::identity(grid.nodes()));
        for m in 0..unit.len() {
            for k in (m + 1..unit.len()).take_while(|&k| unit[k] - unit[m] < REACH * bandwidth) {
                // On an even grid the first row has every distance.
                let is_known = m > 0 && (unit[k] - unit[m] - unit[k - m]).abs() < 1e-15;
                kernel[(m, k)] = if is_known { kernel[(0, k - m)] } else { gaussian(unit[k] - unit[m], bandwidth) };
                kernel[(k, m)] = kernel[(m, k)];
            }
        }
        let (matrix, node_weights) = (Matrix::default(), node_weights.to_vec());
        let unfinished = Self { order, bandwidth, matrix, unit, node_weights, kernel };
        Self { matrix: unfinished.matrix_for(node_weights_of(&unfinished, |_| true).as_slice()), ..unfinished }
    }

    /// tr S, the effective number of parameters.
    pub fn trace(&self) -> f64 {
        (0..self.matrix.rows()).map(|m| self.matrix[(m, m)]).sum()
    }

    /// Smooths each row. A row with missing nodes is fitted to those that it has, and gets a value at every node.
    /// One with none stays NaN.
    pub fn apply(&self, curves: &Matrix) -> Matrix {
        let mut smooth = row_products(curves, &self.matrix);
        let mut incomplete: Vec<usize> = (0..curves.rows()).filter(|&i| has_gaps(curves.row(i))).collect();
        let gaps = |i: usize| curves.row(i).iter().map(|value| value.is_nan());
        incomplete.sort_by(|&a, &b| gaps(a).cmp(gaps(b)));
        for alike in incomplete.chunk_by(|&a, &b| gaps(a).eq(gaps(b))) {
            if gaps(alike[0]).all(|is_missing| is_missing) {
                continue;
            }
            let matrix = self.matrix_like(curves.row(alike[0]));
            for &i in alike {
                let filled: Vec<f64> = curves.row(i).iter().map(|&own| if own.is_nan() { 0.0 } else { own }).collect();
                smooth
                    .row_mut(i)
                    .iter_mut()
                    .zip(matrix.each_row())
                    .for_each(|(own, row)| *own = quick_dot(row, &filled));
            }
        }
        smooth
    }

    /// S for a curve with the missing nodes of this one, whose columns are zero.
    pub fn matrix_like(&self, curve: &[f64]) -> Matrix {
        self.matrix_for(&node_weights_of(self, |m| !curve[m].is_nan()))
    }

    /// The weights of the nodes in the fit at any rescaled position.
    pub fn weights_at(&self, position: f64) -> Vec<f64> {
        let mut row = vec![0.0; self.unit.len()];
        self.fit_between(position, &self.node_weights, &mut row, &mut Vec::new());
        row
    }

    /// Of a curve with gaps, over the nodes that it has: the squares that its fit leaves, and the trace of its S.
    pub(crate) fn misfit(&self, curve: &[f64]) -> (f64, f64) {
        let node_weights = node_weights_of(self, |m| !curve[m].is_nan());
        let filled: Vec<f64> = curve.iter().map(|&own| if own.is_nan() { 0.0 } else { own }).collect();
        let (mut row, mut scratch, mut sums) = (vec![0.0; curve.len()], Vec::new(), (0.0, 0.0));
        for m in (0..curve.len()).filter(|&m| node_weights[m] > 0.0) {
            let near = self.near(m);
            let weights = if node_weights[near.clone()].contains(&0.0) {
                self.fit_at_node(m, &node_weights, &mut row, &mut scratch);
                &row
            } else {
                self.matrix.row(m)
            };
            let fitted = quick_dot(&weights[near.clone()], &filled[near]);
            sums = (sums.0 + (curve[m] - fitted).powi(2), sums.1 + weights[m]);
        }
        sums
    }

    fn matrix_for(&self, node_weights: &[f64]) -> Matrix {
        let (mut matrix, mut scratch) = (Matrix::zeros(self.unit.len(), self.unit.len()), Vec::new());
        for (m, &position) in self.unit.iter().enumerate() {
            if node_weights[m] == 0.0 {
                self.fit_between(position, node_weights, matrix.row_mut(m), &mut scratch);
            } else {
                self.fit_at_node(m, node_weights, matrix.row_mut(m), &mut scratch);
            }
        }
        matrix
    }

    /// The nodes within the kernel's reach.
    fn near(&self, node: usize) -> Range<usize> {
        let (position, reach) = (self.unit[node], REACH * self.bandwidth);
        self.unit.partition_point(|&at| at < position - reach)..self.unit.partition_point(|&at| at <= position + reach)
    }

    /// Writes only the part of `row` that is near the node.
    fn fit_at_node(&self, node: usize, node_weights: &[f64], row: &mut [f64], scratch: &mut Vec<f64>) {
        let near = self.near(node);
        let row = &mut row[near.clone()];
        let factors = self.kernel.row(node)[near.clone()].iter().zip(&node_weights[near.clone()]);
        row.iter_mut().zip(factors).for_each(|(own, (kernel, weight))| *own = kernel * weight);
        fit_weights(&self.unit[near], self.unit[node], self.order, row, scratch);
    }

    /// Away from the data the kernel widens to reach one node more than the polynomial has terms, since a narrow one
    /// would extrapolate the noise of the nearest two.
    fn fit_between(&self, position: f64, node_weights: &[f64], row: &mut [f64], scratch: &mut Vec<f64>) {
        scratch.clear();
        let present = self.unit.iter().zip(node_weights).filter(|(_, weight)| **weight > 0.0);
        scratch.extend(present.map(|(at, _)| (at - position).abs()));
        let Some(last) = scratch.len().checked_sub(1) else { return };
        let is_at_node = scratch.contains(&0.0);
        let needed = *scratch.select_nth_unstable_by(last.min(self.order + 1), f64::total_cmp).1;
        let bandwidth = if is_at_node { self.bandwidth } else { self.bandwidth.max(needed / 2.0) };
        (0..row.len()).for_each(|k| row[k] = node_weights[k] * gaussian(self.unit[k] - position, bandwidth));
        fit_weights(&self.unit, position, self.order, row, scratch);
    }
}

fn node_weights_of(smoother: &Smoother, is_present: impl Fn(usize) -> bool) -> Vec<f64> {
    smoother.node_weights.iter().enumerate().map(|(m, &weight)| if is_present(m) { weight } else { 0.0 }).collect()
}

pub(crate) fn has_gaps(curve: &[f64]) -> bool {
    curve.iter().any(|value| value.is_nan())
}

fn gaussian(distance: f64, bandwidth: f64) -> f64 {
    if distance == 0.0 { 1.0 } else { libm::exp(-0.5 * (distance / bandwidth).powi(2)) }
}

/// Turns kernel weights into those of the weighted polynomial fit at `position`: w_k Σ_j p_j(s_k) p_j(position) / ‖p_j‖²,
/// with p_j orthogonal under w. A degree that the weights cannot support is left out.
fn fit_weights(nodes: &[f64], position: f64, order: usize, weights: &mut [f64], scratch: &mut Vec<f64>) {
    let count = nodes.len();
    scratch.resize(scratch.len().max(5 * count), 0.0);
    let (before, rest) = scratch.split_at_mut(count);
    let (own, rest) = rest.split_at_mut(count);
    let (sum, rest) = rest.split_at_mut(count);
    let (next, weighted) = rest.split_at_mut(count);
    vectorised(
        #[inline(always)]
        move || {
            // With their lengths known here, the loops need no checks of bounds.
            let (nodes, weights, weighted) = (&nodes[..count], &mut weights[..count], &mut weighted[..count]);
            let (before, own, sum, next) =
                (&mut before[..count], &mut own[..count], &mut sum[..count], &mut next[..count]);
            own.fill(1.0);
            let (mut square, mut square_before) = (quick_dot(weights, own), f64::INFINITY);
            let (mut at_own, mut at_before) = (1.0, 0.0);
            sum.fill(square.recip());
            before.fill(1.0);
            for _ in 0..order {
                for k in 0..count {
                    next[k] = (nodes[k] - position) * own[k];
                    weighted[k] = weights[k] * next[k];
                }
                let whole = quick_dot(weighted, next);
                let (centre, back) = (quick_dot(weighted, own) / square, square / square_before);
                for k in 0..count {
                    next[k] -= centre * own[k] + back * before[k];
                    weighted[k] = weights[k] * next[k];
                }
                (square_before, square) = (square, quick_dot(weighted, next));
                if square <= (1e-12 * whole).max(1e-250) {
                    break;
                }
                (at_before, at_own) = (at_own, -centre * at_own - back * at_before);
                let factor = at_own / square;
                for k in 0..count {
                    (before[k], own[k]) = (own[k], next[k]);
                    sum[k] += factor * next[k];
                }
            }
            for k in 0..count {
                weights[k] *= sum[k];
            }
        },
    );
}
