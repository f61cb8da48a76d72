//! The draws of several chains as one posterior.

use mcmc::Random;
use point_process::{Point, Posterior, Window};

/// There is at least one.
pub struct Pooled(pub Vec<Box<dyn Posterior>>);

impl Pooled {
    fn find(&self, mut draw: usize) -> (&dyn Posterior, usize) {
        let mut chain = 0;
        while draw >= self.0[chain].draws() {
            (draw, chain) = (draw - self.0[chain].draws(), chain + 1);
        }
        (&*self.0[chain], draw)
    }
}

impl Posterior for Pooled {
    fn window(&self) -> &Window {
        self.0[0].window()
    }

    fn groups(&self) -> usize {
        self.0[0].groups()
    }

    fn draws(&self) -> usize {
        self.0.iter().map(|chain| chain.draws()).sum()
    }

    fn ln_likelihoods(&self, group: usize, draw: usize, patterns: &[&[Point]], random: &mut Random) -> Vec<f64> {
        let (chain, draw) = self.find(draw);
        chain.ln_likelihoods(group, draw, patterns, random)
    }

    fn render(&self, group: usize, draw: usize, into: &mut [f32]) {
        let (chain, draw) = self.find(draw);
        chain.render(group, draw, into);
    }

    fn simulate(
        &self,
        group: usize,
        draw: usize,
        rendered: &[f32],
        studies: usize,
        random: &mut Random,
    ) -> Vec<Vec<Point>> {
        let (chain, draw) = self.find(draw);
        chain.simulate(group, draw, rendered, studies, random)
    }
}
