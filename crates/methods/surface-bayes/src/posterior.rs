//! The Gaussian posterior of one run's fields at given hyperparameters.

use std::f64::consts::PI;

use job::{QuickStream, Result, Watch};
use rand_distr::{Distribution, StandardNormal};

use crate::elements::{Elements, factorise};
use crate::iterative::Iterative;
use crate::sheet::{Evidence, Sheet, add};
use crate::statistics::RunStatistics;
use numeric::sparse::Factor;

/// log κ² and log φ of each task in turn, then log σ².
#[derive(Clone)]
pub struct Theta(pub Vec<f64>);

impl Theta {
    pub fn tasks(&self) -> usize {
        self.0.len() / 2
    }

    pub fn kappa_squared(&self, task: usize) -> f64 {
        libm::exp(self.0[2 * task])
    }

    pub fn variance(&self, task: usize) -> f64 {
        libm::exp(self.0[2 * task + 1])
    }

    pub fn noise(&self) -> f64 {
        libm::exp(self.0[self.0.len() - 1])
    }

    /// The weights of C, G and G C⁻¹ G in a task's prior precision.
    pub fn prior(&self, task: usize) -> [f64; 3] {
        let kappa_squared = self.kappa_squared(task);
        [kappa_squared, 2.0, 1.0 / kappa_squared].map(|weight| weight / (4.0 * PI * self.variance(task)))
    }
}

/// P = Q + A/σ².
#[derive(Clone, Copy)]
pub struct Precision<'a> {
    pub elements: &'a Elements,
    pub evidence: &'a Evidence,
    pub theta: &'a Theta,
}

impl Precision<'_> {
    /// The blocks among a range of tasks.
    pub fn blocks(&self, chosen: std::ops::Range<usize>) -> Vec<f64> {
        let (tasks, size, noise) = (self.theta.tasks(), chosen.len(), self.theta.noise());
        let mut values = vec![0.0; self.elements.entries.len() * size * size];
        for (i, task) in chosen.clone().enumerate() {
            let prior = self.theta.prior(task);
            for (block, terms) in values.chunks_mut(size * size).zip(&self.elements.terms) {
                block[i * size + i] = numeric::dot(&prior, terms);
            }
            for (&entry, cross) in self.evidence.entries.iter().zip(self.evidence.cross.chunks(tasks * tasks)) {
                add(&mut values[(entry * size + i) * size..], 1.0 / noise, &cross[task * tasks..][chosen.clone()]);
            }
        }
        values
    }

    /// A/σ² times vectors that lie side by side.
    pub fn data_times(&self, vectors: &[f64], width: usize) -> Vec<f64> {
        let (tasks, noise, mut product) = (self.theta.tasks(), self.theta.noise(), vec![0.0; vectors.len()]);
        for (&entry, cross) in self.evidence.entries.iter().zip(self.evidence.cross.chunks(tasks * tasks)) {
            for (i, j) in both_ways(self.elements.entries[entry]) {
                for (at, value) in cross.iter().enumerate() {
                    let from = &vectors[(j * tasks + at % tasks) * width..][..width];
                    add(&mut product[(i * tasks + at / tasks) * width..], value / noise, from);
                }
            }
        }
        product
    }
}

/// An entry's row and column, and its mirror image if that is another.
pub fn both_ways([i, j]: [u32; 2]) -> impl Iterator<Item = (usize, usize)> {
    [(i as usize, j as usize), (j as usize, i as usize)].into_iter().take(if i == j { 1 } else { 2 })
}

pub fn normals(count: usize, stream: &mut QuickStream) -> Vec<f64> {
    (0..count).map(|_| StandardNormal.sample(stream)).collect()
}

pub enum Posterior<'a> {
    Exact(Factor<'a>),
    Iterative(Iterative<'a>),
}

impl<'a> Posterior<'a> {
    pub fn new(precision: Precision<'a>, is_exact: bool, watch: &Watch) -> Result<Self> {
        if !is_exact {
            return Ok(Self::Iterative(Iterative::new(precision, watch)?));
        }
        let tasks = precision.theta.tasks();
        Ok(Self::Exact(factorise(&precision.elements.pattern, tasks, &precision.blocks(0..tasks), watch)?))
    }

    /// Σ times vectors that lie side by side.
    pub fn solve(&self, mut vectors: Vec<f64>, width: usize, watch: &Watch) -> Result<Vec<f64>> {
        match self {
            Self::Exact(factor) => factor.solve(&mut vectors, width),
            Self::Iterative(solver) => return solver.solve(vectors, width, watch),
        }
        Ok(vectors)
    }

    pub fn mean(&self, precision: Precision, watch: &Watch) -> Result<Vec<f64>> {
        let noise = precision.theta.noise();
        self.solve(precision.evidence.projection.iter().map(|value| value / noise).collect(), 1, watch)
    }

    /// Draws less their mean, side by side.
    pub fn deviations(
        &self,
        (sheet, run): (&Sheet, &RunStatistics),
        width: usize,
        stream: &mut QuickStream,
        watch: &Watch,
    ) -> Result<Vec<f64>> {
        watch.check()?;
        match self {
            Self::Exact(factor) => {
                let mut draws = normals(sheet.elements.nodes() * run.present.len() * width, stream);
                factor.correlate(&mut draws, width);
                Ok(draws)
            }
            Self::Iterative(solver) => solver.solve(solver.perturbations(sheet, run, width, stream), width, watch),
        }
    }
}
