//! The link and the linear part for a given direction, and the equations of the next direction.

use numeric::{Envelope, Matrix, dot};

use super::covariates::Covariates;
use super::iterate::{Solution, Stopping, fixed_point, unit};
use super::link::{Lines, Place, lines_at, side_by_side, smooth};
use super::window::Windows;

#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub covariates: &'a Covariates,
    /// Each subject's weighted mean along the curve.
    pub means: &'a [f64],
    /// In standard deviations of the index.
    pub bandwidth: f64,
}

/// Its lists run along the index.
pub struct Profile {
    order: Vec<u32>,
    windows: Windows,
    places: Vec<Place>,
    /// The means less their linear part, r.
    pub(super) partial: Vec<f64>,
    pub(super) lines: Lines,
    /// What is taken from the link to centre it.
    shift: f64,
}

/// The weighted least-squares problem of a change δ in the direction: minimise δ'·`curvature`·δ − 2 δ'·`pull`.
pub struct Equations {
    pub curvature: Matrix,
    pub pull: Vec<f64>,
}

impl Equations {
    /// Differences of two subjects have twice the variance of one, so the plain step covers only half the way.
    /// This is twice that step, and has the same fixed point.
    pub fn step(self) -> Vec<f64> {
        let factor = Envelope::from_fn(self.pull.len(), |k, l| 0.5 * self.curvature[(k, l)]).cholesky();
        factor.solve(self.pull)
    }
}

fn in_order(values: &[f64], order: &[u32]) -> Vec<f64> {
    order.iter().map(|&i| values[i as usize]).collect()
}

fn take_away(values: &mut [f64], factor: f64, other: &[f64]) {
    values.iter_mut().zip(other).for_each(|(value, other)| *value -= factor * other);
}

impl Problem<'_> {
    /// Speckman's profile: regresses (I − S) y on (I − S) X, then smooths y − Xθ.
    pub fn profile(&self, direction: &[f64]) -> Profile {
        let mut pairs: Vec<(f64, u32)> = self.covariates.positions(direction).into_iter().zip(0..).collect();
        pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let (positions, order): (Vec<f64>, Vec<u32>) = pairs.into_iter().unzip();
        let windows = Windows::new(positions, self.bandwidth);
        let mut columns: Vec<Vec<f64>> =
            self.covariates.linear.each_row().chain([self.means]).map(|own| in_order(own, &order)).collect();
        let (places, mut all) = smooth(&windows, &columns);
        let rough: Vec<Vec<f64>> = (columns.iter().zip(&all))
            .map(|(own, lines)| own.iter().zip(&lines.levels).map(|(value, level)| value - level).collect())
            .collect();
        let (mut partial, mut lines) = (columns.pop().unwrap_or_default(), all.pop().unwrap_or_default());
        let moments = rough[..all.len()].iter().map(|own| dot(own, &rough[all.len()])).collect();
        let effects = Envelope::from_fn(all.len(), |k, l| dot(&rough[k], &rough[l])).cholesky().solve(moments);
        for ((effect, column), own) in effects.into_iter().zip(&columns).zip(&all) {
            take_away(&mut partial, effect, column);
            take_away(&mut lines.levels, effect, &own.levels);
            take_away(&mut lines.slopes, effect, &own.slopes);
        }
        let mean = lines.levels.iter().sum::<f64>() / order.len() as f64;
        Profile {
            order,
            windows,
            places,
            partial,
            lines,
            shift: if self.covariates.has_intercept { mean } else { 0.0 },
        }
    }

    pub fn solve(&self, start: Vec<f64>, stopping: Stopping) -> Solution {
        let advance = |direction: &[f64]| {
            let step = self.profile(direction).equations(self.covariates, direction).step();
            unit(direction.iter().zip(step).map(|(own, step)| own + step).collect())
        };
        fixed_point(start, &advance, &|point| Some(unit(point)), stopping)
    }
}

impl Profile {
    fn residuals(&self) -> impl Iterator<Item = f64> {
        self.partial.iter().zip(&self.lines.levels).map(|(value, level)| value - level)
    }

    pub fn mean_square(&self) -> f64 {
        self.residuals().map(|own| own * own).sum::<f64>() / self.order.len() as f64
    }

    /// The mean squared error of the link at each subject when that subject is left out of it.
    pub fn left_out_error(&self) -> f64 {
        let each = self.residuals().zip(&self.places).map(|(own, place)| own / (1.0 - place.leverage()).max(1e-6));
        each.map(|own| own * own).sum::<f64>() / self.order.len() as f64
    }

    fn by_subject(&self, values: &[f64]) -> Vec<f64> {
        let mut all = vec![0.0; values.len()];
        self.order.iter().zip(values).for_each(|(&i, value)| all[i as usize] = value - self.shift);
        all
    }

    /// The link at each subject, in the subjects' own order.
    pub fn levels(&self) -> Vec<f64> {
        self.by_subject(&self.lines.levels)
    }

    /// What the link was fitted to, likewise.
    pub fn partial_residuals(&self) -> Vec<f64> {
        self.by_subject(&self.partial)
    }

    /// The least and the greatest position.
    pub fn ends(&self) -> [f64; 2] {
        [self.windows.positions[0], self.windows.positions[self.order.len() - 1]]
    }

    pub fn link_at(&self, positions: &[f64]) -> Lines {
        let mut lines = lines_at(&self.windows, &self.partial, positions);
        lines.levels.iter_mut().for_each(|level| *level -= self.shift);
        lines
    }

    /// With δ = Zᵢ − Zₖ and K* = K / Σᵢ K, the matrix is Σ K* dₖ² δδ' and the right side Σ K* dₖ δ (rᵢ − cₖ). Both
    /// expand into sums over single subjects.
    pub fn equations(&self, covariates: &Covariates, direction: &[f64]) -> Equations {
        let Lines { levels, slopes } = &self.lines;
        let subjects = || 0..self.order.len();
        let shares: Vec<f64> = subjects().map(|k| slopes[k] / self.places[k].mass).collect();
        let weights: Vec<f64> = subjects().map(|k| shares[k] * slopes[k]).collect();
        let received =
            self.windows.scatter(subjects().map(|k| [weights[k], shares[k], shares[k] * levels[k], 0.0]).collect());
        // A window's Σ K (rᵢ − cₖ) is dₖ Σ K (uᵢ − uₖ), by its line's first normal equation.
        let forces: Vec<f64> = subjects()
            .map(|i| self.partial[i] * received[i][1] - received[i][2] - slopes[i].powi(2) * self.places[i].offset)
            .collect();
        let rows: Vec<Vec<f64>> = covariates.whitened.each_row().map(|own| in_order(own, &self.order)).collect();
        let mut halves: Vec<Vec<f64>> = Vec::new();
        for four in rows.iter().map(Vec::as_slice).collect::<Vec<_>>().chunks(4) {
            let near = self.windows.gather(&side_by_side(four));
            for (lane, row) in four.iter().enumerate() {
                let half =
                    |i: usize| 0.5 * (received[i][0] + slopes[i].powi(2)) * row[i] - weights[i] * near[i].plain[lane];
                halves.push(subjects().map(half).collect());
            }
        }
        let half = Matrix::from_fn(rows.len(), rows.len(), |k, l| dot(&rows[k], &halves[l]));
        let curvature = Matrix::from_fn(rows.len(), rows.len(), |k, l| half[(k, l)] + half[(l, k)]);
        let pull = rows.iter().zip(curvature.each_row()).map(|(row, own)| dot(row, &forces) - dot(own, direction));
        Equations { pull: pull.collect(), curvature }
    }
}
