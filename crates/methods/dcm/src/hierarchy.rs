//! Variational inversion of the hierarchy: subjects, their assignments, the covariates' effects and the clusters.

use job::{Result, Stream, Watch, map_each};
use libm::{lgamma, log};
use numeric::distribution::normalise_logs;
use numeric::{Envelope, Matrix};
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::cluster::{Cluster, Moments};
use crate::covariates::Effects;
use crate::network::Network;
use crate::options::RESTART_SPREAD;
use crate::partition::k_means;
use crate::posterior::{Posterior, Problem};
use crate::priors::{Gaussian, Priors};
use crate::subject::Subject;
use crate::symmetric::{add, apply};

/// The clusters are first updated once a sweep of the subjects gains less than this.
const SUBJECTS_ALONE: f64 = 100.0;
/// The most sweeps of the linearised model between two integrations.
const LOOK_AHEAD: usize = 40;

pub struct Hierarchy<'a> {
    pub network: &'a Network,
    pub subjects: &'a [Subject],
    pub priors: Priors,
    /// Which parameters the clusters describe, and each cluster's prior.
    pub clustered: Vec<usize>,
    pub prior: Cluster,
    /// Standardised, with a row per subject.
    pub covariates: &'a Matrix,
    pub effects_per_cluster: bool,
    pub tolerance: f64,
    pub most_iterations: usize,
    pub watch: &'a Watch,
}

#[derive(Clone)]
pub struct Fit {
    pub subjects: Vec<Posterior>,
    /// A row per subject and a column per cluster.
    pub assignments: Matrix,
    pub clusters: Vec<Cluster>,
    /// None, one for all clusters, or one for each.
    pub effects: Vec<Effects>,
    pub free_energy: f64,
    /// The free energy after each iteration in which all updates ran.
    pub trace: Vec<f64>,
    pub converged: bool,
}

impl Fit {
    /// Each subject's most probable cluster.
    pub fn labels(&self) -> Vec<usize> {
        let best = |row: &[f64]| (0..row.len()).max_by(|&a, &b| row[a].total_cmp(&row[b]).then(b.cmp(&a))).unwrap_or(0);
        self.assignments.each_row().map(best).collect()
    }

    fn members(&self, cluster: usize) -> Vec<f64> {
        self.assignments.each_row().map(|row| row[cluster]).collect()
    }
}

impl Hierarchy<'_> {
    /// Empirical Bayes with one cluster, from which every other fit starts.
    pub fn pooled(&self) -> Result<Fit> {
        let starts = map_each((0..self.subjects.len()).collect(), |subject| Posterior::at_prior(self.problem(subject)));
        let mut fit = Fit {
            subjects: starts.into_iter().collect::<Result<_>>()?,
            assignments: Matrix::from_fn(self.subjects.len(), 1, |_, _| 1.0),
            clusters: vec![self.prior.clone()],
            effects: Vec::new(),
            free_energy: f64::NEG_INFINITY,
            trace: Vec::new(),
            converged: false,
        };
        for _ in 0..self.most_iterations {
            if self.update_subjects(&mut fit, true)? < SUBJECTS_ALONE {
                break;
            }
        }
        self.update_group(&mut fit, false);
        self.converged(fit)
    }

    /// Equal clusters never separate, so k-means on the subjects' means parts them. A restart shakes those means first.
    pub fn split(&self, pooled: &Fit, clusters: usize, is_restart: bool, random: &mut Stream) -> Result<Fit> {
        let mut shaken = |mut values: Vec<f64>| {
            for value in values.iter_mut().filter(|_| is_restart) {
                *value += RESTART_SPREAD * random.sample::<f64, _>(StandardNormal);
            }
            values
        };
        let moments = self.moments(pooled);
        let adjusted = pooled.effects.first().map(|effects| effects.removed_from(&moments)).unwrap_or(moments);
        let points: Vec<Vec<f64>> = adjusted.into_iter().map(|own| shaken(own.mean)).collect();
        let labels = k_means(&points, clusters, random);
        let mut fit = pooled.clone();
        fit.assignments =
            Matrix::from_fn(labels.len(), clusters, |subject, cluster| f64::from(labels[subject] == cluster));
        fit.clusters = vec![pooled.clusters[0].clone(); clusters];
        self.update_group(&mut fit, false);
        self.converged(fit)
    }

    /// A fit with fewer clusters, and empty ones added. It is a local optimum whose free energy is known exactly.
    pub fn padded(&self, fewer: &Fit, clusters: usize) -> Fit {
        let (mut fit, old) = (fewer.clone(), &fewer.assignments);
        fit.assignments =
            Matrix::from_fn(old.rows(), clusters, |subject, k| old.row(subject).get(k).copied().unwrap_or(0.0));
        fit.clusters.resize(clusters, self.prior.clone());
        if self.effects_per_cluster && !fit.effects.is_empty() {
            fit.effects.resize(clusters, Effects::new(self.covariates, &self.moments(fewer), &[]));
        }
        fit.free_energy = self.free_energy(&fit);
        fit.trace = vec![fit.free_energy];
        fit
    }

    /// Each iteration first solves the linearised model, and then integrates once. If that lowers the free energy, it
    /// is replaced by a plain sweep, which cannot.
    fn converged(&self, mut fit: Fit) -> Result<Fit> {
        (fit.trace, fit.converged) = (Vec::new(), false);
        while !fit.converged && fit.trace.len() < self.most_iterations {
            let (before, mut ahead) = (fit.free_energy, fit.clone());
            self.solve_linearised(&mut ahead)?;
            self.sweep(&mut ahead, true)?;
            if ahead.free_energy >= before {
                fit = ahead;
            } else {
                self.sweep(&mut fit, true)?;
            }
            fit.trace.push(fit.free_energy);
            fit.converged = (fit.free_energy - before).abs() < self.tolerance;
        }
        Ok(fit)
    }

    fn solve_linearised(&self, fit: &mut Fit) -> Result<()> {
        let start = fit.free_energy;
        for _ in 0..LOOK_AHEAD {
            let before = fit.free_energy;
            self.sweep(fit, false)?;
            if (fit.free_energy - before).abs() < (1e-2 * (fit.free_energy - start).abs()).max(self.tolerance / 10.0) {
                break;
            }
        }
        Ok(())
    }

    fn sweep(&self, fit: &mut Fit, integrates: bool) -> Result<()> {
        self.update_subjects(fit, integrates)?;
        self.update_group(fit, true);
        Ok(())
    }

    fn problem(&self, subject: usize) -> Problem<'_> {
        Problem { network: self.network, priors: &self.priors, subject: &self.subjects[subject] }
    }

    /// Returns what the integrated steps gained.
    fn update_subjects(&self, fit: &mut Fit, integrates: bool) -> Result<f64> {
        let least = self.tolerance / self.subjects.len() as f64;
        let subjects = std::mem::take(&mut fit.subjects).into_iter().enumerate().collect();
        let updated = map_each(subjects, |(subject, mut own): (usize, Posterior)| {
            self.watch.check()?;
            let prior = self.prior_of(fit, subject);
            if integrates {
                return Ok((own.update(&prior, self.problem(subject), least), own));
            }
            own.update_linearly(&prior, &self.priors);
            Ok((0.0, own))
        });
        let gains: Vec<f64>;
        (gains, fit.subjects) = updated.into_iter().collect::<Result<(Vec<_>, Vec<_>)>>()?;
        Ok(gains.iter().sum())
    }

    /// The fixed prior, and each cluster's by the probability that the subject is in it.
    fn prior_of(&self, fit: &Fit, subject: usize) -> Gaussian {
        let mut prior = self.priors.fixed();
        for (k, (cluster, &share)) in fit.clusters.iter().zip(fit.assignments.row(subject)).enumerate() {
            let mut mean = cluster.mean.clone();
            if let Some(effects) = fit.effects.get(k).or(fit.effects.first()) {
                add(&mut mean, 1.0, &effects.fitted[subject].mean);
            }
            for (i, (&own, shift)) in self.clustered.iter().zip(apply(&cluster.precision, &mean)).enumerate() {
                prior.shift[own] += share * shift;
                for (j, &other) in self.clustered[..=i].iter().enumerate() {
                    let at = prior.precision.position(own, other);
                    prior.precision.values[at] += share * cluster.precision.at(i, j);
                }
            }
        }
        prior
    }

    fn moments(&self, fit: &Fit) -> Vec<Moments> {
        let chosen = &self.clustered;
        let part = |own: &Posterior| Moments {
            mean: chosen.iter().map(|&i| own.mean[i]).collect(),
            covariance: Envelope::from_fn(chosen.len(), |i, j| own.covariance.at(chosen[i], chosen[j])),
        };
        fit.subjects.iter().map(part).collect()
    }

    /// The effects, the assignments and the clusters. The last must come last, for `free_energy` to hold.
    fn update_group(&self, fit: &mut Fit, reassigns: bool) {
        let moments = self.moments(fit);
        if self.covariates.columns() > 0 {
            let all: Vec<_> = fit.clusters.iter().enumerate().map(|(k, own)| (own, fit.members(k))).collect();
            let sharing = all.chunks(if self.effects_per_cluster { 1 } else { all.len() });
            fit.effects = sharing.map(|clusters| Effects::new(self.covariates, &moments, clusters)).collect();
        }
        let adjusted: Vec<Vec<Moments>> = fit.effects.iter().map(|own| own.removed_from(&moments)).collect();
        let seen_by = |cluster: usize| adjusted.get(cluster).or(adjusted.first()).unwrap_or(&moments);
        for subject in (0..moments.len()).filter(|_| reassigns) {
            let row = fit.assignments.row_mut(subject);
            fit.clusters.iter().enumerate().for_each(|(k, own)| row[k] = own.ln_weight(&seen_by(k)[subject]));
            normalise_logs(row);
        }
        for k in 0..fit.clusters.len() {
            fit.clusters[k] = self.prior.given(&fit.members(k).into_iter().zip(seen_by(k)).collect::<Vec<_>>());
        }
        fit.free_energy = self.free_energy(fit);
    }

    fn free_energy(&self, fit: &Fit) -> f64 {
        let (prior, all) = (self.prior.ln_normaliser(), self.prior.concentration * fit.clusters.len() as f64);
        let subjects: f64 = fit.subjects.iter().map(|own| own.free_energy(&self.priors)).sum();
        let clusters: f64 = fit.clusters.iter().map(|own| own.ln_normaliser() - prior).sum();
        let entropy: f64 =
            fit.assignments.values().iter().filter(|&&share| share > 0.0).map(|&share| -share * log(share)).sum();
        let effects: f64 = fit.effects.iter().map(|own| own.divergence).sum();
        subjects + clusters + entropy - effects + lgamma(all) - lgamma(all + fit.subjects.len() as f64)
    }
}
