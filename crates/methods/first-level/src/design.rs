//! A run's regressors and nuisance, and the orthonormal basis in which it is fitted.

use std::f64::consts::PI;

use job::{Result, Warning, refuse};
use numeric::basis::{orthonormalise, project_out, spanning};
use numeric::{Matrix, dot};

use crate::hrf::{Response, delayed};
use crate::options::{Condition, Defaults, Derivatives, Drift, Hrf, Run, RunsOptions};

const MOST_REGRESSORS: usize = 1000;
/// The steps of the derivatives: in seconds, and as a share of the peak's scale.
const DELAY: f64 = 0.1;
const WIDENING: f64 = 0.01;

pub struct Design {
    pub names: Vec<String>,
    /// A row per regressor.
    pub regressors: Matrix,
    pub nuisance_names: Vec<String>,
    /// Orthonormal rows: first those of the nuisance, then one for each regressor.
    pub basis: Matrix,
    pub nuisance_rank: usize,
    /// Row j holds each regressor's part along the j-th direction after the nuisance. Upper triangular.
    pub loadings: Matrix,
}

impl Design {
    pub fn new(run: &Run, options: &RunsOptions, defaults: Defaults, warnings: &mut Vec<Warning>) -> Result<Self> {
        let (name, frames) = (&run.name, run.responses.subjects);
        if let Some(odd) = run.regressors.iter().chain(&run.confounds).find(|column| column.values.len() != frames) {
            refuse!(
                SizeMismatch,
                [],
                "\"{}\" has {} rows, but {name} has {frames} frames.",
                odd.name,
                odd.values.len()
            );
        }
        let nuisance = nuisance(run, options);
        let mut basis = spanning(&Matrix::from_rows(frames, nuisance.iter().map(|(_, column)| column)));
        let nuisance_rank = basis.rows();
        let (mut names, mut regressors) = (Vec::new(), Matrix::zeros(0, frames));
        let all = regressors_of(run, options, defaults)?;
        if all.len() + nuisance_rank >= frames {
            refuse!(
                InvalidDesign,
                [],
                "{name} has {frames} frames, too few for {} regressors and {nuisance_rank} of nuisance. Check `tr`, or use fewer confounds or conditions.",
                all.len()
            );
        }
        for (own, mut column) in all {
            column
                .iter_mut()
                .enumerate()
                .filter(|(frame, _)| run.censored.contains(frame))
                .for_each(|(_, value)| *value = 0.0);
            let largest = column.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
            if largest < 1e-9 {
                let message =
                    format!("\"{own}\" is zero in every frame that {name} keeps, and was left out of that run.");
                warnings.push(Warning::new("EMPTY_REGRESSOR", message));
                continue;
            }
            if options.scale_columns.unwrap_or(defaults.scale_columns) {
                column.iter_mut().for_each(|value| *value /= largest);
            }
            let mut direction = column.clone();
            if names.contains(&own) {
                refuse!(InvalidDesign, [], "{name} has two regressors named \"{own}\". Rename one.");
            }
            if !orthonormalise(&mut direction, &basis) {
                refuse!(
                    InvalidDesign,
                    [],
                    "The design of {name} is rank deficient: \"{own}\" is a combination of the mean, the drift, the confounds and the regressors before it. Remove it, or one of those."
                );
            }
            basis.push_row(&direction);
            regressors.push_row(&column);
            names.push(own);
        }
        let loadings =
            Matrix::from_fn(names.len(), names.len(), |j, k| dot(basis.row(nuisance_rank + j), regressors.row(k)));
        let nuisance_names = nuisance.into_iter().map(|(name, _)| name).collect();
        Ok(Self { names, regressors, nuisance_names, basis, nuisance_rank, loadings })
    }

    pub fn df(&self) -> f64 {
        (self.basis.columns() - self.basis.rows()) as f64
    }
}

type Named = Vec<(String, Vec<f64>)>;

pub fn fir_bins(options: &RunsOptions, tr: f64) -> usize {
    options.fir_bins.map_or((20.0 / tr).ceil() as usize, |bins| bins as usize)
}

fn regressors_of(run: &Run, options: &RunsOptions, defaults: Defaults) -> Result<Named> {
    let times: Vec<f64> = (0..run.responses.subjects).map(|frame| run.start + frame as f64 * run.tr).collect();
    let (hrf, mut all) = (options.hrf.unwrap_or(defaults.hrf), Named::new());
    let each = if hrf == Hrf::Fir { fir_bins(options, run.tr) } else { 1 + options.derivatives as usize };
    if each.saturating_mul(run.conditions.len()).saturating_add(run.regressors.len()) > MOST_REGRESSORS {
        refuse!(LimitExceeded, ["events"], "{} would have over {MOST_REGRESSORS} regressors.", run.name);
    }
    for condition in &run.conditions {
        if hrf == Hrf::Fir {
            all.extend(
                (0..each)
                    .map(|bin| (format!("{}_{bin}", condition.name), delayed(&condition.events, &times, run.tr, bin))),
            );
        } else {
            all.extend(with_derivatives(condition, hrf, options.derivatives, &times));
        }
    }
    all.extend(run.regressors.iter().map(|column| (column.name.clone(), column.values.to_vec())));
    Ok(all)
}

/// Each derivative is made orthogonal to what comes before it, so that the first regressor keeps its meaning.
fn with_derivatives(
    Condition { name, events }: &Condition,
    hrf: Hrf,
    derivatives: Derivatives,
    times: &[f64],
) -> Named {
    let main = Response::new(hrf, 1.0).convolved(events, times, 0.0);
    let mut basis = spanning(&Matrix::from_rows(times.len(), [&main]));
    let mut all = vec![(name.clone(), main)];
    let changes = [("derivative", DELAY, 0.0), ("dispersion", 0.0, WIDENING)];
    for (suffix, delay, widening) in changes.into_iter().take(derivatives as usize) {
        let changed = Response::new(hrf, 1.0 + widening).convolved(events, times, delay);
        let mut column: Vec<f64> =
            all[0].1.iter().zip(changed).map(|(main, changed)| (main - changed) / (delay + widening)).collect();
        project_out(&mut column, &basis);
        basis = basis.stacked(&spanning(&Matrix::from_rows(times.len(), [&column])));
        all.push((format!("{name}_{suffix}"), column));
    }
    all
}

fn nuisance(run: &Run, options: &RunsOptions) -> Named {
    let frames = run.responses.subjects;
    let column = |value: &dyn Fn(f64) -> f64| {
        Vec::from_iter((0..frames).map(|frame| value((frame as f64 + 0.5) / frames as f64)))
    };
    let drifts = match options.drift {
        Drift::Cosine => (2.0 * frames as f64 * run.tr * options.high_pass + 1e-9) as usize,
        Drift::Polynomial => options.drift_order as usize,
        Drift::None => 0,
    };
    // Chebyshev's polynomials span the powers, and are well conditioned.
    let angle = |at: f64| if options.drift == Drift::Cosine { PI * at } else { libm::acos(2.0 * at - 1.0) };
    let mut all = vec![("mean".to_owned(), vec![1.0; frames])];
    all.extend(
        (1..=drifts.min(frames - 1)).map(|j| (format!("drift_{j}"), column(&|at| libm::cos(j as f64 * angle(at))))),
    );
    all.extend(run.confounds.iter().map(|confound| (confound.name.clone(), confound.values.to_vec())));
    all.extend(
        run.censored
            .iter()
            .map(|&own| (format!("frame_{own}"), (0..frames).map(|frame| f64::from(frame == own)).collect())),
    );
    all
}
