//! The local polynomial smoother, with a Gaussian kernel.

use numeric::Matrix;

use crate::Grid;
use crate::dense::{quick_dot, row_products};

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
                kernel[(m, k)] = gaussian(unit[k] - unit[m], bandwidth);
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

    fn matrix_for(&self, node_weights: &[f64]) -> Matrix {
        let (mut matrix, mut scratch) = (Matrix::zeros(self.unit.len(), self.unit.len()), Vec::new());
        for (m, &position) in self.unit.iter().enumerate() {
            if node_weights[m] == 0.0 {
                self.fit_between(position, node_weights, matrix.row_mut(m), &mut scratch);
                continue;
            }
            let reach = REACH * self.bandwidth;
            let near = self.unit.partition_point(|&at| at < position - reach)
                ..self.unit.partition_point(|&at| at <= position + reach);
            let row = &mut matrix.row_mut(m)[near.clone()];
            let factors = self.kernel.row(m)[near.clone()].iter().zip(&node_weights[near.clone()]);
            row.iter_mut().zip(factors).for_each(|(own, (kernel, weight))| *own = kernel * weight);
            fit_weights(&self.unit[near], position, self.order, row, &mut scratch);
        }
        matrix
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

/// Turns kernel weights into those of the weighted polynomial fit at `position`: w_k Σ_j p_j(s_k) p_j(position), with
/// p_j orthonormal under w. A degree that the weights cannot support is left out.
fn fit_weights(nodes: &[f64], position: f64, order: usize, weights: &mut [f64], scratch: &mut Vec<f64>) {
    let count = nodes.len();
    scratch.clear();
    scratch.resize(5 * count, 0.0);
    let (before, rest) = scratch.split_at_mut(count);
    let (own, rest) = rest.split_at_mut(count);
    let (sum, rest) = rest.split_at_mut(count);
    let (next, weighted) = rest.split_at_mut(count);
    let first = weights.iter().sum::<f64>().sqrt().recip();
    own.fill(first);
    sum.fill(first * first);
    let (mut at_before, mut at_own, mut length) = (0.0, first, 0.0);
    for _ in 0..order {
        (0..count).for_each(|k| next[k] = (nodes[k] - position) * own[k]);
        (0..count).for_each(|k| weighted[k] = weights[k] * next[k]);
        let (centre, whole) = (quick_dot(weighted, own), quick_dot(weighted, next));
        (0..count).for_each(|k| next[k] -= centre * own[k] + length * before[k]);
        (0..count).for_each(|k| weighted[k] = weights[k] * next[k]);
        let (square, at_next) = (quick_dot(weighted, next), -centre * at_own - length * at_before);
        if square <= 1e-12 * whole {
            break;
        }
        length = square.sqrt();
        let scale = length.recip();
        (at_before, at_own) = (at_own, at_next * scale);
        before.copy_from_slice(own);
        (0..count).for_each(|k| own[k] = next[k] * scale);
        (0..count).for_each(|k| sum[k] += own[k] * at_own);
    }
    (0..count).for_each(|k| weights[k] *= sum[k]);
}
