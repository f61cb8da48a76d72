//! The global test of A·α(s) = a₀(s), for the coefficients of all responses, one after another.

use curves::{Hypothesis, LocalTest, Multipliers};
use dense::{lower_root, mapped};
use numeric::{Matrix, dot};

use crate::bootstrap::Source;
use crate::fit::Fit;
use crate::scalar::Stopping;

pub struct CoefficientTest {
    hypothesis: Hypothesis,
    /// At each node, for each pair of responses: their part of A (1 ⊗ (X'X)⁻¹) A'.
    shapes: Vec<Vec<Matrix>>,
    sources: Vec<Source>,
    pub observed: f64,
}

fn stacked<'a>(all: impl Iterator<Item = &'a Matrix>, nodes: usize) -> Matrix {
    Matrix::from_rows(nodes, all.flat_map(Matrix::each_row))
}

impl CoefficientTest {
    /// The responses have varying coefficients, and share their grid.
    pub fn new(hypothesis: Hypothesis, fits: &[Fit]) -> Self {
        let (grid, terms) = (&fits[0].response.curves.grid, fits[0].coefficients.rows());
        let unscaled = |node: usize| -> Vec<Matrix> {
            fits.iter().flat_map(|fit| &fit.response.pointwise).map(|own| own.unscaled_covariance(node)).collect()
        };
        let shapes = (0..grid.nodes()).map(|node| {
            let block = |j: usize| hypothesis.contrast.with_columns(&Vec::from_iter(j * terms..(j + 1) * terms));
            let halves: Vec<Matrix> =
                unscaled(node).iter().enumerate().map(|(j, own)| block(j).times(&lower_root(own))).collect();
            halves.iter().flat_map(|left| halves.iter().map(|right| left.times(&right.transposed()))).collect()
        });
        let shapes = shapes.collect();

        let smooth: Vec<Matrix> = fits.iter().map(|fit| fit.parts().smooth).collect();
        let variances: Vec<f64> = smooth.iter().map(|own| dot(own.values(), own.values()).max(1e-200)).collect();
        let coefficients = stacked(fits.iter().map(|fit| &fit.coefficients), grid.nodes());
        let null = hypothesis.null_fit(&coefficients, grid, |node| {
            let (each, size) = (unscaled(node), coefficients.rows());
            Matrix::from_fn(size, size, |a, b| {
                if a / terms == b / terms {
                    variances[a / terms] * each[a / terms][(a % terms, b % terms)]
                } else {
                    0.0
                }
            })
        });
        let source = |(j, fit)| {
            Source::with_coefficients(fit, Matrix::from_rows(grid.nodes(), null.each_row().skip(j * terms).take(terms)))
        };
        let mut test =
            Self { hypothesis, shapes, sources: fits.iter().enumerate().map(source).collect(), observed: 0.0 };
        test.observed = test.statistic(fits, &coefficients, &smooth);
        test
    }

    /// ∫ d' [A (R(s, s) ⊗ (X'X)⁻¹) A']⁻¹ d, where `smooth` holds each response's η.
    fn statistic(&self, fits: &[Fit], coefficients: &Matrix, smooth: &[Matrix]) -> f64 {
        let (grid, rank) = (&fits[0].response.curves.grid, self.hypothesis.contrast.rows());
        let covariance = |left: &Matrix, right: &Matrix| {
            let mut sums = Matrix::zeros(1, grid.nodes());
            for (left, right) in left.each_row().zip(right.each_row()) {
                sums.row_mut(0).iter_mut().zip(left.iter().zip(right)).for_each(|(sum, (a, b))| *sum += a * b);
            }
            mapped(&sums, |_, _, own| own / left.rows() as f64)
        };
        let pairs: Vec<Matrix> =
            smooth.iter().flat_map(|left| smooth.iter().map(|right| covariance(left, right))).collect();
        let test = LocalTest::new(grid, |node| {
            Matrix::from_fn(rank, rank, |a, b| {
                pairs.iter().zip(&self.shapes[node]).map(|(own, shape)| own[(0, node)] * shape[(a, b)]).sum()
            })
        });
        test.statistics(self.hypothesis.departure(coefficients, grid).values()).global
    }

    /// The statistic of one draw under the null, and whether its fits converged.
    pub fn draw(&self, fits: &[Fit], multipliers: &Multipliers, stopping: Stopping) -> (f64, bool) {
        let (mut coefficients, mut smooth, mut converged) = (Vec::new(), Vec::new(), true);
        for (fit, source) in fits.iter().zip(&self.sources) {
            let drawn = source.draw(multipliers);
            let refit = source.refit(fit, &drawn, stopping);
            smooth.push(fit.parts_of(&drawn, &refit.levels, &refit.coefficients).smooth);
            coefficients.push(refit.coefficients);
            converged &= refit.converged;
        }
        (self.statistic(fits, &stacked(coefficients.iter(), smooth[0].columns()), &smooth), converged)
    }
}
