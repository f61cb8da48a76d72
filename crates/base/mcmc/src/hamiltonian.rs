//! The tuning of Hamiltonian Monte Carlo: its step size, and a dense mass for a few parameters.

use libm::{exp, log, pow};
use numeric::Matrix;
use numeric::decompose::symmetric_eigen;

use crate::Sweep;

/// The shares of the warm-up after which the mass is renewed.
const WINDOWS: [f64; 3] = [0.15, 0.35, 0.65];
const SHORTEST_WINDOW: usize = 5;

/// Whether the mass is to be renewed after this sweep.
pub fn ends_window(Sweep { index, warmup }: Sweep) -> bool {
    let ends = WINDOWS.map(|share| (share * warmup as f64) as usize);
    ends[0] >= SHORTEST_WINDOW && ends.contains(&(index + 1))
}

/// Dual averaging (Hoffman and Gelman, 2014), damped more than theirs because it restarts near its goal.
#[derive(Clone, Copy)]
pub struct StepSize {
    ln_start: f64,
    count: f64,
    shortfall: f64,
    ln_average: f64,
}

impl StepSize {
    pub const SAVED: usize = 4;

    pub fn new(step: f64) -> Self {
        Self { ln_start: log(step), count: 0.0, shortfall: 0.0, ln_average: log(step) }
    }

    /// The step for the next sweep of the warm-up.
    pub fn trial(&self) -> f64 {
        exp(self.ln_start - self.count.sqrt() / 0.2 * self.shortfall)
    }

    /// The step to keep.
    pub fn settled(&self) -> f64 {
        exp(self.ln_average)
    }

    /// Takes in the chance of acceptance that `trial` had.
    pub fn learn(&mut self, chance: f64, target: f64) {
        self.count += 1.0;
        self.shortfall += (target - chance - self.shortfall) / (self.count + 10.0);
        self.ln_average += pow(self.count, -0.75) * (log(self.trial()) - self.ln_average);
    }

    pub fn save(&self) -> [f64; Self::SAVED] {
        [self.ln_start, self.count, self.shortfall, self.ln_average]
    }

    pub fn restore([ln_start, count, shortfall, ln_average]: [f64; Self::SAVED]) -> Self {
        Self { ln_start, count, shortfall, ln_average }
    }
}

/// R with R′R the inverse of a positive definite matrix. If that is a precision, R′ turns white noise into draws.
pub fn whitening(matrix: &Matrix) -> Matrix {
    let size = matrix.rows();
    let scales = Vec::from_iter((0..size).map(|i| matrix[(i, i)].sqrt().recip()));
    let scaled = Matrix::from_fn(size, size, |i, j| scales[i] * matrix[(i, j)] * scales[j]);
    let (values, vectors) = symmetric_eigen(&scaled).unwrap_or_else(|| (vec![1.0; size], Matrix::identity(size)));
    Matrix::from_fn(size, size, |k, j| vectors[(k, j)] * scales[j] / values[k].max(1e-12).sqrt())
}

/// The mean square of the gradient, which is the mean curvature. Gradients forget their past far sooner than draws
/// do, so a short window is enough. Momenta are white: a kick is R g, and a drift R′ u.
pub struct DenseMass {
    mass: Matrix,
    whitening: Matrix,
    squares: Matrix,
    weight: f64,
}

impl DenseMass {
    pub fn new(mass: Matrix) -> Self {
        Self { whitening: whitening(&mass), squares: Matrix::zeros(mass.rows(), mass.rows()), weight: 0.0, mass }
    }

    pub fn kick(&self, momentum: &mut [f64], step: f64, gradient: &[f64]) {
        momentum
            .iter_mut()
            .zip(self.whitening.each_row())
            .for_each(|(own, row)| *own += step * numeric::dot(row, gradient));
    }

    pub fn drift(&self, position: &mut [f64], step: f64, momentum: &[f64]) {
        for (row, speed) in self.whitening.each_row().zip(momentum) {
            position.iter_mut().zip(row).for_each(|(own, share)| *own += step * speed * share);
        }
    }

    /// `weight` is the number of independent draws that this gradient is worth.
    pub fn observe(&mut self, gradient: &[f64], weight: f64) {
        for (i, first) in gradient.iter().enumerate() {
            self.squares.row_mut(i).iter_mut().zip(gradient).for_each(|(sum, second)| *sum += weight * first * second);
        }
        self.weight += weight;
    }

    /// The old mass counts as one draw for each parameter, which keeps the new one positive definite.
    pub fn renew(&mut self) {
        let size = self.mass.rows();
        let old = size as f64;
        let blend = |i, j| (old * self.mass[(i, j)] + self.squares[(i, j)]) / (old + self.weight);
        *self = Self::new(Matrix::from_fn(size, size, blend));
    }

    pub fn save(&self, into: &mut Vec<f64>) {
        into.extend(self.mass.values().iter().chain(self.squares.values()).chain([&self.weight]));
    }

    pub fn restore(size: usize, saved: &mut impl Iterator<Item = f64>) -> Self {
        let mut next = || saved.next().unwrap_or_default();
        let [mass, squares] = [0, 1].map(|_| Matrix::from_fn(size, size, |_, _| next()));
        Self { squares, weight: next(), ..Self::new(mass) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_step_settles_where_acceptance_meets_its_target() {
        for start in [0.02, 1.0] {
            let mut step = StepSize::new(start);
            (0..1000).for_each(|_| step.learn(exp(-step.trial().powi(2) / 0.04), exp(-0.25)));
            assert!((step.settled() / 0.1 - 1.0).abs() < 0.05, "{}", step.settled());
        }
    }

    #[test]
    fn a_kick_and_a_drift_divide_by_the_learned_mass() {
        let mut mass = DenseMass::new(Matrix::identity(2));
        [[2e3, 1.0], [0.0, 3.0]].iter().for_each(|gradient| mass.observe(gradient, 1e12));
        mass.renew();
        let (mut momentum, mut position) = ([0.0; 2], [0.0; 2]);
        mass.kick(&mut momentum, 1.0, &[2e6 + 2e3, 1e3 + 10.0]);
        mass.drift(&mut position, 1.0, &momentum);
        assert!((position[0] - 1.0).abs() < 1e-8 && (position[1] - 2.0).abs() < 1e-8, "{position:?}");
    }
}
