//! The largest absolute value of the limiting empirical process of a normal AR(1) series, by simulation.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use job::quick_stream;
use libm::{exp, log, log1p};
use numeric::Matrix;
use numeric::decompose::symmetric_eigen;
use numeric::distribution::z_of_ln_p;
use numeric::product::{PackedRows, ROW_STEP};
use numeric::simd::{LANES, Lanes};

const POINTS: usize = 200;
/// A Brownian path's largest value lies this many root steps above that on a grid: −ζ(½)/√(2π).
const OVERSHOOT: f64 = 0.5826;
/// The terms fall at least as j^(−5/2), so the rest is under 1e-5 of the sum.
const MOST_TERMS: usize = 3000;
/// The table's nodes are this far apart in −ln(1 − ρ), and reach 1 − 1e-9.
const STEP: f64 = 0.25;
const NODES: usize = 84;

/// The process's covariance at some probabilities, by Mehler's formula.
fn covariance(rho: f64, levels: &[f64]) -> Matrix {
    let terms = ((log(1e-13) / log(rho.max(1e-9))) as usize + 1).min(MOST_TERMS);
    let weighted = levels.iter().map(|&level| {
        let at = -z_of_ln_p(log(level));
        let (mut before, mut hermite, mut power) = (0.0, exp(-at * at / 2.0) / TAU.sqrt(), 1.0);
        Vec::from_iter((1..=terms).map(|j| {
            let (j, own) = (j as f64, hermite);
            power *= rho;
            (before, hermite) = (own, (at * own - (j - 1.0).sqrt() * before) / j.sqrt());
            own * (2.0 * power / ((1.0 - power) * j)).sqrt()
        }))
    });
    let lagged = Matrix::from_rows(terms, weighted).gram();
    Matrix::from_fn(levels.len(), levels.len(), |i, j| {
        levels[i].min(levels[j]) - levels[i] * levels[j] + lagged[(i, j)]
    })
}

/// Descending. Every ρ gets the same normal draws, so that the table is smooth.
fn simulate(rho: f64, draws: usize, seed: u32) -> Vec<f32> {
    let covariance = covariance(rho, &Vec::from_iter((1..POINTS).map(|i| i as f64 / POINTS as f64)));
    let size = covariance.rows();
    let (values, vectors) = symmetric_eigen(&covariance).unwrap_or((vec![f64::NAN; size], covariance));
    let scaled = Matrix::from_fn(size, size, |i, k| vectors[(k, i)] * values[k].max(0.0).sqrt());
    let (mut root, mut largest) = (PackedRows::default(), Vec::with_capacity(draws + LANES));
    root.pack(&scaled.times(&vectors));
    let (mut normals, mut paths) =
        (vec![Lanes::all(0.0); size], vec![Lanes::all(0.0); size.next_multiple_of(ROW_STEP)]);
    for batch in 0..draws.div_ceil(LANES) {
        let random = &mut quick_stream(seed, batch as u32);
        normals.iter_mut().for_each(|row| row.fill_with(|| mcmc::draw::normal(random) as f32));
        root.multiply(0..size, &normals, &mut paths);
        let mut tops = [0f32; LANES];
        for row in &paths[..size] {
            (0..LANES)
                .for_each(|lane| tops[lane] = if row[lane].abs() > tops[lane] { row[lane].abs() } else { tops[lane] });
        }
        largest.extend(tops.map(|top| top + (OVERSHOOT / (POINTS as f64).sqrt()) as f32));
    }
    largest.truncate(draws);
    largest.sort_unstable_by(|a, b| b.total_cmp(a));
    largest
}

/// The law for one known ρ, or for any ρ from a table whose nodes are simulated when they are first needed.
pub struct Process {
    known: Option<f64>,
    nodes: Vec<OnceLock<Vec<f32>>>,
    draws: usize,
    seed: u32,
}

impl Process {
    pub fn new(known: Option<f64>, draws: usize, seed: u32) -> Self {
        Self { known, nodes: vec![OnceLock::new(); NODES + 1], draws, seed }
    }

    /// The simulated value of each rank, the largest being 0. Its logarithm is nearly linear between nodes.
    fn ranked(&self, rho: f64) -> impl Fn(usize) -> f64 {
        let node = |k: usize| {
            let rho = self.known.unwrap_or(1.0 - exp(-STEP * k as f64));
            self.nodes[k].get_or_init(|| simulate(rho, self.draws, self.seed))
        };
        let place = if self.known.is_some() { 0.0 } else { (-log1p(-rho) / STEP).min(NODES as f64) };
        let (below, above, share) = (node(place as usize), node(place.ceil() as usize), place.fract());
        move |rank| f64::from(below[rank]) * libm::pow(f64::from(above[rank] / below[rank]), share)
    }

    /// The p of √n·D, and its upper `alpha` point.
    pub fn test(&self, scaled: f64, rho: f64, alpha: f64) -> [f64; 2] {
        let (ranked, mut low, mut high) = (self.ranked(rho), 0, self.draws);
        while low < high {
            let middle = low.midpoint(high);
            if ranked(middle) >= scaled { low = middle + 1 } else { high = middle }
        }
        [(low + 1) as f64 / (self.draws + 1) as f64, ranked((alpha * self.draws as f64) as usize)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_variance_at_the_median_is_the_sum_of_arcsines() {
        for (rho, expected) in [(0.3, 0.387952), (0.6, 0.744638), (0.9, 3.319717)] {
            assert!((covariance(rho, &[0.5])[(0, 0)] - expected).abs() < 1e-6);
        }
    }
}
