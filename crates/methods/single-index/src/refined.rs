//! What the covariance Φ of the residual curves gives: weights for the nodes, and a smoother for the coefficients.

use curves::{Choice, Grid, SubjectCurves, bandwidth_grid, cross_validated};
use dense::{column_gram, column_products, mapped, product, quick_dot};
use job::{Result, Watch};
use numeric::decompose::symmetric_eigen;
use numeric::{Matrix, dot};

/// No eigenvalue of Φ counts as less than this share of the largest.
const LEAST_EIGENVALUE: f64 = 1e-9;

/// Φ^(−1/2), up to a factor.
pub struct Whitening(Matrix);

impl Whitening {
    /// Of Φ = R + diag(noise). Residuals that are all zero count as white.
    pub fn of_residuals(parts: &SubjectCurves, noise: &[f64]) -> Self {
        let subjects = parts.smooth.rows() as f64;
        Self::new(&mapped(&column_gram(&parts.smooth), |m, k, own| own / subjects + f64::from(m == k) * noise[m]))
    }

    fn new(covariance: &Matrix) -> Self {
        let last = covariance.rows() - 1;
        let Some((values, vectors)) = symmetric_eigen(covariance).filter(|(values, _)| values[last] > 0.0) else {
            return Self(Matrix::identity(last + 1));
        };
        let scales: Vec<f64> =
            values.iter().map(|own| (own / values[last]).max(LEAST_EIGENVALUE).sqrt().recip()).collect();
        Self(column_products(&vectors, &mapped(&vectors, |l, _, own| own * scales[l])))
    }

    pub fn precision(&self) -> Matrix {
        column_gram(&self.0)
    }

    /// The local linear smoother with the weight matrix Φ^(−1/2) K Φ^(−1/2): a row per node.
    pub fn smoother(&self, grid: &Grid, bandwidth: f64) -> Matrix {
        let (root, nodes) = (&self.0, grid.nodes());
        let level: Vec<f64> = root.each_row().map(|row| row.iter().sum()).collect();
        let ramp: Vec<f64> = root.each_row().map(|row| dot(row, &grid.unit)).collect();
        let rows = grid.unit.iter().map(|&at| {
            let bell = |apart: f64| if apart == 0.0 { 1.0 } else { libm::exp(-0.5 * (apart / bandwidth).powi(2)) };
            let kernel: Vec<f64> = grid.unit.iter().map(|own| bell(own - at)).collect();
            let inner = |a: &[f64], b: &[f64]| (0..nodes).map(|m| kernel[m] * a[m] * b[m]).sum::<f64>();
            let slope: Vec<f64> = (0..nodes).map(|m| ramp[m] - at * level[m]).collect();
            let (mass, whole) = (inner(&level, &level), inner(&slope, &slope));
            let centre = inner(&level, &slope) / mass;
            let apart: Vec<f64> = (0..nodes).map(|m| slope[m] - centre * level[m]).collect();
            let spread = inner(&apart, &apart);
            let tilt = if spread > 1e-12 * whole { centre / spread } else { 0.0 };
            (0..nodes).map(|m| kernel[m] * (level[m] / mass - tilt * apart[m])).collect::<Vec<f64>>()
        });
        product(&Matrix::from_rows(nodes, rows), root)
    }

    /// That smoother's bandwidth, leaving out one subject at a time. `predicted` stands in for missing values.
    pub fn bandwidth(&self, grid: &Grid, values: &Matrix, predicted: &Matrix, watch: &Watch) -> Result<f64> {
        let targets = mapped(values, |i, m, own| if own.is_nan() { predicted[(i, m)] } else { own });
        let (mixed, gram) = (column_products(&targets, predicted), column_gram(predicted));
        let choice = Choice::best(bandwidth_grid(grid), watch, |bandwidth| {
            let smoother = self.smoother(grid, bandwidth);
            quick_dot(product(&smoother, &gram).values(), smoother.values())
                - 2.0 * quick_dot(smoother.values(), mixed.values())
        });
        Ok(choice?.bandwidth)
    }
}

/// The bandwidth of the noise's variance: that at which the other subjects best predict one's squared noise.
pub fn noise_bandwidth(grid: &Grid, noise: &Matrix, watch: &Watch) -> Result<f64> {
    let squares = mapped(noise, |_, _, own| own * own);
    let (mut sums, mut counts) = (vec![0.0; grid.nodes()], vec![0.0; grid.nodes()]);
    for row in squares.each_row() {
        for m in (0..row.len()).filter(|&m| !row[m].is_nan()) {
            (sums[m], counts[m]) = (sums[m] + row[m], counts[m] + 1.0);
        }
    }
    let predicted = mapped(&squares, |_, m, own| {
        if own.is_nan() { sums[m] / f64::max(counts[m], 1.0) } else { (sums[m] - own) / f64::max(counts[m] - 1.0, 1.0) }
    });
    Ok(cross_validated(grid, 0, &counts, &squares, &predicted, watch)?.bandwidth)
}

#[cfg(test)]
mod tests {
    use curves::{Curves, Pointwise, Smoother, normals};
    use dense::inverse;

    use super::*;
    use crate::averages::Averages;

    const POSITIONS: [f64; 8] = [0.0, 0.07, 0.2, 0.41, 0.5, 0.66, 0.9, 1.0];

    fn noise(rows: usize, columns: usize) -> Matrix {
        let mut values = vec![0.0; rows * columns];
        normals(&mut values, &mut job::stream(3, columns as u64));
        Matrix::from_rows(columns, values.chunks(columns))
    }

    /// The coefficients at a node by one weighted regression of all curves on X and X·(s − s₀).
    fn literal(design: &Matrix, values: &Matrix, root: &Matrix, node: usize) -> Matrix {
        let kernel = |m: usize| libm::exp(-0.5 * ((POSITIONS[m] - POSITIONS[node]) / 0.2).powi(2));
        let weights = root.times(&mapped(root, |m, _, own| kernel(m) * own));
        let (mut normal, mut moments) = (Matrix::zeros(6, 6), Matrix::zeros(6, 1));
        for i in 0..design.rows() {
            let terms =
                Matrix::from_fn(6, 8, |a, m| design[(i, a % 3)] * (POSITIONS[m] - POSITIONS[node]).powi(a as i32 / 3));
            let weighted = terms.times(&weights);
            normal = mapped(&weighted.times(&terms.transposed()), |a, b, own| own + normal[(a, b)]);
            moments = mapped(&moments, |a, _, own| own + dot(weighted.row(a), values.row(i)));
        }
        inverse(&normal).unwrap().times(&moments)
    }

    #[test]
    fn one_smoother_of_the_pointwise_coefficients_equals_the_literal_regression() {
        let (grid, design, values) = (Grid::new(&POSITIONS).unwrap(), noise(30, 3), noise(30, 8));
        let curves = Curves::new("y", grid.clone(), values.clone()).unwrap();
        let pointwise = Pointwise::new(&design, &curves).unwrap().coefficients(&values);
        let covariance = noise(8, 20).gram();
        let whitening = Whitening::new(&covariance);
        let whitened = whitening.0.times(&covariance).times(&whitening.0);
        assert!(
            mapped(&whitened, |m, k, own| own / whitened[(0, 0)] - f64::from(m == k))
                .values()
                .iter()
                .all(|own| own.abs() < 1e-10)
        );
        let plain = (Smoother::new(&grid, 1, 0.2).matrix, Matrix::identity(8));
        for (smoother, root) in [plain, (whitening.smoother(&grid, 0.2), whitening.0)] {
            let ours = pointwise.times(&smoother.transposed());
            for node in 0..8 {
                let expected = literal(&design, &values, &root, node);
                (0..3).for_each(|a| assert!((ours[(a, node)] - expected[(a, 0)]).abs() < 1e-10));
            }
        }
    }

    #[test]
    fn white_residuals_refine_nothing() {
        let grid = Grid::new(&POSITIONS).unwrap();
        let whitening = Whitening::new(&mapped(&Matrix::identity(8), |_, _, own| 3e-8 * own));
        let (refined, plain) = (whitening.smoother(&grid, 0.2), Smoother::new(&grid, 1, 0.2).matrix);
        refined.values().iter().zip(plain.values()).for_each(|(a, b)| assert!((a - b).abs() < 1e-12));
        let weights = Averages::generalised(&noise(2, 8), &whitening.precision()).weights;
        weights.iter().for_each(|own| assert!((own - 0.125).abs() < 1e-12));
    }
}
