//! Excursion sets: the largest set of locations that all exceed a level with a given joint probability.

use numeric::distribution::ln_upper_normal;
use resampling::Tail;

/// One effect at one level.
pub struct Excursion {
    /// Each location's own probability of exceeding the level.
    pub marginal: Vec<f64>,
    /// The locations that can enter the set, most probable first.
    pub ranked: Vec<usize>,
    /// For each of those, its side, and the least that a draw's deviation from the mean may be on that side.
    limits: Vec<(f32, f32)>,
    /// The number of draws that first fail at each rank, or after the last.
    failures: Vec<u32>,
}

impl Excursion {
    /// A location whose `sd` is 0 is left out.
    pub fn new(mean: &[f64], sd: &[f64], gamma: f64, tail: Tail, alpha: f64) -> Self {
        let side = |at: usize| if tail == Tail::Lower || tail == Tail::Both && mean[at] < 0.0 { -1.0 } else { 1.0 };
        let margin = |at: usize| side(at) * mean[at] - gamma;
        let z = Vec::from_iter((0..mean.len()).map(|at| if sd[at] > 0.0 { margin(at) / sd[at] } else { f64::NAN }));
        let probability = |&z: &f64| if z.is_nan() { 0.0 } else { libm::exp(ln_upper_normal(-z)) };
        let marginal = Vec::from_iter(z.iter().map(probability));
        let mut ranked = Vec::from_iter((0..mean.len()).filter(|&at| marginal[at] >= 1.0 - alpha));
        ranked.sort_by(|&a, &b| z[b].total_cmp(&z[a]));
        let limits = ranked.iter().map(|&at| (side(at) as f32, -margin(at) as f32)).collect();
        Self { marginal, failures: vec![0; ranked.len() + 1], ranked, limits }
    }

    /// Counts `width` draws. `deviations` gives a location's draws less its mean.
    pub fn count<'a>(&mut self, width: usize, deviations: impl Fn(usize) -> &'a [f32]) {
        let last = self.ranked.len() as u32;
        let mut first = vec![last; width];
        for (rank, (&location, &(side, least))) in (0u32..).zip(self.ranked.iter().zip(&self.limits)) {
            for (first, deviation) in first.iter_mut().zip(deviations(location)) {
                *first = (*first).min(if side * deviation > least { last } else { rank });
            }
        }
        first.iter().for_each(|&rank| self.failures[rank as usize] += 1);
    }

    /// F: the probability that a location and all that rank before it exceed the level. 0 where it is not ranked.
    pub fn joint(&self) -> Vec<f64> {
        let (mut joint, draws) = (vec![0.0; self.marginal.len()], self.failures.iter().sum::<u32>());
        let mut left = draws;
        for (&location, failed) in self.ranked.iter().zip(&self.failures) {
            left -= failed;
            joint[location] = f64::from(left) / f64::from(draws);
        }
        joint
    }
}
