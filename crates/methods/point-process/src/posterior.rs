//! What a classifier needs of a fit.

use mcmc::Random;
use mcmc::draw::{poisson, uniform};

use crate::{Point, Window};

/// Draws of the law of a new study's foci, for each group of studies.
pub trait Posterior: Send + Sync {
    fn window(&self) -> &Window;
    fn groups(&self) -> usize;
    fn draws(&self) -> usize;

    /// For each pattern, the log density that a new study of this group gives it under this draw. For a Poisson process
    /// that is Σ ln λ(x) − ∫ λ, with λ per mm³. What a study has of its own is averaged over, with `random` if need be.
    fn ln_likelihoods(&self, group: usize, draw: usize, patterns: &[&[Point]], random: &mut Random) -> Vec<f64>;

    /// Overwrites `into` with a new study's expected foci in each of the window's voxels.
    fn render(&self, group: usize, draw: usize, into: &mut [f32]);

    /// The foci of so many new studies. `rendered` is this group's and draw's; by default they are Poisson with it.
    fn simulate(
        &self,
        _group: usize,
        _draw: usize,
        rendered: &[f32],
        studies: usize,
        random: &mut Random,
    ) -> Vec<Vec<Point>> {
        let mut total = 0.0;
        let below = Vec::from_iter(rendered.iter().map(|&own| {
            total += f64::from(own);
            total
        }));
        let focus = |random: &mut Random| {
            let level = total * uniform(random);
            self.window().point_in(below.partition_point(|&own| own < level).min(below.len() - 1), random)
        };
        (0..studies).map(|_| (0..poisson(total, random)).map(|_| focus(random)).collect()).collect()
    }
}
