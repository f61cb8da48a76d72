//! The wild bootstrap of curves: a fit, plus v_i η_i(s) + v_is ε_i(s) with standard normal v.

use numeric::{Matrix, dot};
use rand::Rng;
use rand_distr::{Distribution, StandardNormal};

use crate::{Pointwise, Smoother, SubjectCurves};
use dense::{lower_root, mapped, product, row_products};

pub fn normals(into: &mut [f64], random: &mut impl Rng) {
    into.fill_with(|| StandardNormal.sample(random));
}

/// One draw's multipliers, for a method that refits. Several responses may share them.
pub struct Multipliers {
    pub subjects: Vec<f64>,
    /// A row per subject.
    pub nodes: Matrix,
}

impl Multipliers {
    pub fn draw(subjects: usize, nodes: usize, random: &mut impl Rng) -> Self {
        let mut drawn = Self { subjects: vec![0.0; subjects], nodes: Matrix::zeros(subjects, nodes) };
        normals(&mut drawn.subjects, random);
        (0..subjects).for_each(|i| normals(drawn.nodes.row_mut(i), random));
        drawn
    }
}

/// Draws of the smoothed Cβ less its value in the fit, with no refit. The estimate is linear in the curves, so the
/// subjects' part is one product for many draws. Given the data, the noise's part is normal and independent from node
/// to node, so it takes one number for each row of C and node, and none for each subject.
pub struct WildEstimates {
    /// Rows of weights for the subjects. With no missing nodes, those of C(X'X)⁻¹X'.
    directions: Matrix,
    /// With missing nodes: for each, what turns the sums along `directions` into Cβ.
    solvers: Option<Vec<Matrix>>,
    /// η, with 0 where a node is missing.
    smooth: Matrix,
    /// For each node, a root of the covariance of the noise's part.
    noise_roots: Vec<Matrix>,
    rank: usize,
}

impl WildEstimates {
    pub fn new(fit: &Pointwise, contrast: &Matrix, parts: &SubjectCurves) -> Self {
        let (nodes, rank) = (parts.smooth.columns(), contrast.rows());
        let solver = |m: usize| contrast.times(&fit.solver(m));
        let solvers: Option<Vec<Matrix>> = (!fit.is_complete()).then(|| (0..nodes).map(solver).collect());
        let directions = if solvers.is_some() { fit.basis.clone() } else { solver(0).times(&fit.basis) };
        let (count, squares) =
            (directions.rows(), mapped(&parts.noise, |_, _, own| if own.is_nan() { 0.0 } else { own * own }));
        let moments: Vec<Matrix> =
            (0..count).map(|a| product(&mapped(&directions, |_, i, own| own * directions[(a, i)]), &squares)).collect();
        let root = |m: usize| {
            let own = Matrix::from_fn(count, count, |a, b| moments[a][(b, m)]);
            lower_root(
                &solvers.as_ref().map_or_else(|| own.clone(), |all| all[m].times(&own).times(&all[m].transposed())),
            )
        };
        let noise_roots = (0..nodes).map(root).collect();
        let smooth = mapped(&parts.smooth, |i, m, own| if parts.noise[(i, m)].is_nan() { 0.0 } else { own });
        Self { directions, solvers, smooth, noise_roots, rank }
    }

    /// The number of rows of C.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// For each row of `multipliers`, which has a v_i for each subject, a row per row of C. The noise of each comes
    /// from its own stream.
    pub fn draws(&self, multipliers: &Matrix, streams: &mut [impl Rng], smoother: &Smoother) -> Matrix {
        let (count, nodes) = (self.directions.rows(), self.smooth.columns());
        let mut weighted = Matrix::zeros(multipliers.rows() * count, multipliers.columns());
        for row in 0..weighted.rows() {
            let factors = multipliers.row(row / count).iter().zip(self.directions.row(row % count));
            weighted.row_mut(row).iter_mut().zip(factors).for_each(|(own, (drawn, weight))| *own = drawn * weight);
        }
        let sums = product(&weighted, &self.smooth);
        let (mut rough, mut white) = (Matrix::zeros(streams.len() * self.rank, nodes), vec![0.0; nodes * self.rank]);
        for (draw, random) in streams.iter_mut().enumerate() {
            normals(&mut white, random);
            for j in 0..self.rank {
                let row = rough.row_mut(draw * self.rank + j);
                match &self.solvers {
                    None => row.copy_from_slice(sums.row(draw * count + j)),
                    Some(all) => (0..nodes)
                        .for_each(|m| row[m] = (0..count).map(|a| all[m][(j, a)] * sums[(draw * count + a, m)]).sum()),
                }
                for ((own, root), white) in row.iter_mut().zip(&self.noise_roots).zip(white.chunks_exact(self.rank)) {
                    *own += dot(&root.row(j)[..=j], white);
                }
            }
        }
        row_products(&rough, &smoother.matrix)
    }

    /// The exact standard deviation of the draws: a row per row of C.
    pub fn standard_errors(&self, smoother: &Smoother) -> Matrix {
        let (nodes, by_subject) = (self.smooth.columns(), self.directions.transposed());
        let errors = (0..self.rank).map(|j| {
            let weight = |i: usize, m: usize| match &self.solvers {
                None => by_subject[(i, j)],
                Some(all) => dot(all[m].row(j), by_subject.row(i)),
            };
            let noise: Vec<f64> = self.noise_roots.iter().map(|root| dot(root.row(j), root.row(j))).collect();
            let spread = |row: &[f64]| row.iter().zip(&noise).map(|(own, noise)| own * own * noise).sum();
            let mut variance: Vec<f64> = smoother.matrix.each_row().map(spread).collect();
            for row in row_products(&mapped(&self.smooth, |i, m, own| own * weight(i, m)), &smoother.matrix).each_row()
            {
                variance.iter_mut().zip(row).for_each(|(sum, own)| *sum += own * own);
            }
            variance.into_iter().map(f64::sqrt).collect::<Vec<f64>>()
        });
        Matrix::from_rows(nodes, errors)
    }
}
