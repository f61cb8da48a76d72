//! The sampling variance of log intensities and covariate effects: from the information, or by the sandwich.
//!
//! A log intensity is its group's level plus the log of a shape that sums to 1. Under the model these are independent.

use job::{Result, Watch};
use numeric::{Cholesky, Envelope, Matrix, dot};

use super::count_model::{Design, Penalty};
use super::fit::{Fit, Sample, Splines};

pub struct Errors<'a> {
    splines: &'a Splines,
    sample: &'a Sample,
    fit: &'a Fit,
    factors: Vec<Cholesky>,
    /// The studies of each cluster, and its influence on the levels and effects.
    clusters: Option<Vec<(Vec<usize>, Vec<f64>)>>,
    /// Of the levels and effects.
    pub covariance: Matrix,
}

/// Of some combination of the groups' log intensities.
pub struct Variances {
    pub voxels: Vec<f64>,
    pub splines: Vec<f64>,
}

impl<'a> Errors<'a> {
    pub fn new(splines: &'a Splines, sample: &'a Sample, fit: &'a Fit, labels: Option<&[usize]>) -> Self {
        let factors =
            fit.shapes.iter().map(|shape| shape.fit.factor(&splines.basis, splines.penalty(shape.weight))).collect();
        let (levels, size) = (fit.levels.factor(&sample.design, Penalty::default()), sample.design.rows());
        let clusters = labels.map(|labels| {
            let mut all = vec![(Vec::new(), vec![0.0; size]); labels.iter().max().map_or(0, |last| last + 1)];
            for (study, &label) in labels.iter().enumerate() {
                let residual = (sample.study_totals[study] - fit.levels.means[study]) * fit.levels.damping(study);
                all[label].0.push(study);
                (0..size).for_each(|row| all[label].1[row] += sample.design[(row, study)] * residual);
            }
            Vec::from_iter(all.into_iter().map(|(studies, score)| (studies, levels.solve(score))))
        });
        let inverse: Envelope = levels.inverse();
        let covariance = Matrix::from_fn(size, size, |i, j| match &clusters {
            Some(all) => all.iter().map(|(_, own)| own[i] * own[j]).sum(),
            None => fit.inflation * inverse.at(i, j),
        });
        Self { splines, sample, fit, factors, clusters, covariance }
    }

    /// `weights` has one number for each group. With `is_normalised`, each group's intensity is scaled to sum to 1.
    pub fn of(&self, weights: &[f64], is_normalised: bool, watch: &Watch) -> Result<Variances> {
        let basis = &self.splines.basis;
        let mut covariances = vec![0.0; basis.overlaps.len()];
        let mut add = |term: &dyn Fn(usize, usize) -> f64| {
            covariances
                .iter_mut()
                .zip(&basis.overlaps)
                .for_each(|(sum, own)| *sum += term(own.row as usize, own.column as usize));
        };
        let used = Vec::from_iter((0..weights.len()).filter(|&group| weights[group] != 0.0));
        // What is taken off each shape: its mean under the fitted intensity, or else that which its total fixes.
        let centring = |group: usize| {
            let fit = &self.fit.shapes[group].fit;
            let total: f64 = fit.means.iter().sum();
            basis.project(&|at| fit.means[at] / total)
        };
        let means = Vec::from_iter(
            (0..weights.len()).map(|group| (is_normalised && used.contains(&group)).then(|| centring(group))),
        );

        if let Some(clusters) = &self.clusters {
            let whole = Vec::from_iter(used.iter().map(|&group| self.score(group, self.sample.members(group)).0));
            for (studies, on_levels) in clusters {
                watch.check()?;
                let mut influence = vec![if is_normalised { 0.0 } else { dot(weights, on_levels) }; basis.columns()];
                for (&group, whole) in used.iter().zip(&whole) {
                    let (mut score, share) =
                        self.score(group, studies.iter().copied().filter(|&study| self.sample.groups[study] == group));
                    if share > 0.0 {
                        score.iter_mut().zip(whole).for_each(|(own, whole)| *own -= share * whole);
                        let change = self.factors[group].solve(score);
                        let mean = means[group].as_ref().map_or(0.0, |mean| dot(mean, &change));
                        influence.iter_mut().zip(change).for_each(|(sum, own)| *sum += weights[group] * (own - mean));
                    }
                }
                add(&|i, j| influence[i] * influence[j]);
            }
        } else {
            for &group in &used {
                watch.check()?;
                let (inverse, scale) = (self.factors[group].inverse(), self.fit.inflation * weights[group].powi(2));
                match &means[group] {
                    Some(mean) => {
                        let with_mean = self.factors[group].solve(mean.clone());
                        let of_mean = dot(mean, &with_mean);
                        add(&|i, j| scale * (inverse.at(i, j) - with_mean[i] - with_mean[j] + of_mean));
                    }
                    None => add(&|i, j| scale * (inverse.at(i, j) - self.sample.totals[group].recip())),
                }
            }
            let of_levels: f64 =
                used.iter().map(|&group| weights[group] * dot(weights, self.covariance.row(group))).sum();
            add(&|_, _| if is_normalised { 0.0 } else { of_levels });
        }
        let diagonal =
            basis.overlaps.iter().zip(&covariances).filter(|(own, _)| own.row == own.column).map(|own| *own.1);
        Ok(Variances { splines: diagonal.collect(), voxels: basis.variances(covariances.into_iter()) })
    }

    /// The sum of the design's rows at some studies' foci, and their share of the group's foci.
    fn score(&self, group: usize, studies: impl Iterator<Item = usize>) -> (Vec<f64>, f64) {
        let (mut sum, mut count) = (vec![0.0; self.splines.basis.columns()], 0.0);
        for &location in studies.flat_map(|study| &self.sample.foci[study]) {
            self.splines.basis.add_row(
                location as usize,
                self.fit.shapes[group].fit.damping(location as usize),
                &mut sum,
            );
            count += 1.0;
        }
        (sum, count / self.sample.totals[group])
    }
}
