//! The common factors: principal components of all tracts' scores, and how many there are.

use curves::{ParallelAnalysis, Pca, Retained, Shuffling};
use dense::{mapped, zero_filled};
use job::{Result, Watch, refuse};
use numeric::Matrix;

use crate::model::{Basis, joined};
use crate::options::Options;
use crate::tract::Tract;

const MOST_ITERATIONS: usize = 300;
/// The largest change of an imputed score at which EM stops. A tract's variance is 1.
const SETTLED: f64 = 1e-7;

pub struct Factors {
    /// ξ of all tracts, with any gaps imputed.
    pub scores: Matrix,
    /// All of their covariance that are above zero.
    pub eigenvalues: Vec<f64>,
    pub basis: Basis,
    /// F: a row per subject.
    pub values: Matrix,
    pub parallel: Option<Retained>,
    /// Of the imputation, if there was one.
    pub converged: Option<bool>,
}

impl Factors {
    pub fn new(tracts: &[Tract], options: &Options, watch: &Watch) -> Result<Self> {
        let observed = joined(&Vec::from_iter(tracts.iter().map(Tract::scores)));
        let mut scores = zero_filled(&observed);
        let parallel = options.factors.is_none().then(|| parallel_analysis(&scores, tracts, options, watch));
        let parallel = parallel.transpose()?;
        let count = parallel.as_ref().map_or(options.factors.unwrap_or(0) as usize, |own| own.factors);

        let (mut eigenvalues, mut basis) = decomposed(&scores, count, tracts)?;
        let mut converged = observed.values().iter().any(|own| own.is_nan()).then_some(false);
        for _ in 0..MOST_ITERATIONS {
            if converged != Some(false) {
                break;
            }
            watch.check()?;
            let next = basis.completed(&observed);
            converged = Some(next.values().iter().zip(scores.values()).all(|(new, old)| (new - old).abs() < SETTLED));
            scores = next;
            (eigenvalues, basis) = decomposed(&scores, count, tracts)?;
        }
        Ok(Self { values: basis.factors(&scores), scores, eigenvalues, basis, parallel, converged })
    }

    pub fn count(&self) -> usize {
        self.basis.eigenvalues.len()
    }
}

/// For each tract, its part of `directions`: a row per factor and a column per component.
pub fn parts<'a>(directions: &'a Matrix, tracts: &'a [Tract]) -> impl Iterator<Item = (&'a Tract, Matrix)> {
    tracts.iter().scan(0, |first, tract| {
        let columns = Vec::from_iter(*first..*first + tract.components);
        *first += tract.components;
        Some((tract, directions.with_columns(&columns)))
    })
}

fn parallel_analysis(scores: &Matrix, tracts: &[Tract], options: &Options, watch: &Watch) -> Result<Retained> {
    let Options { shuffles, alpha, seed, all_shuffles, .. } = *options;
    let blocks = Vec::from_iter(tracts.iter().map(|own| own.components));
    let shuffling = Shuffling { shuffles: shuffles as usize, alpha, seed, stops_early: !all_shuffles };
    ParallelAnalysis::new(scores, &blocks, options.families.as_deref()).run(shuffling, watch)
}

/// All eigenvalues, and the first `count` directions, each turned so that its loading curves have a positive sum.
fn decomposed(scores: &Matrix, count: usize, tracts: &[Tract]) -> Result<(Vec<f64>, Basis)> {
    let pca = Pca::new(scores, &vec![1.0; scores.columns()])?;
    let rank = pca.eigenvalues.len();
    if count > rank {
        refuse!(InvalidOption, ["data"], "`factors` asks for {count}, but the tracts' scores hold only {rank}.");
    }
    let (directions, mut sums) = (pca.leading(count), vec![0.0; count]);
    for (tract, part) in parts(&directions, tracts) {
        let curves = part.times(&tract.pca.leading(tract.components));
        sums.iter_mut().zip(curves.each_row()).for_each(|(sum, curve)| *sum += tract.grid.integral(curve));
    }
    let basis = Basis {
        centre: pca.mean.into(),
        eigenvalues: pca.eigenvalues[..count].to_vec().into(),
        vectors: mapped(&directions, |j, _, own| if sums[j] < 0.0 { -own } else { own }).values().to_vec().into(),
        noise: pca.eigenvalues[count..].iter().sum::<f64>() / (scores.columns() - count).max(1) as f64,
    };
    Ok((pca.eigenvalues, basis))
}
