//! The effects W of subjects' covariates on their connections, under a standard normal prior.

use numeric::{Envelope, Matrix};

use crate::cluster::{Cluster, Moments};
use crate::symmetric::{add, apply, minus};

#[derive(Clone)]
pub struct Effects {
    /// Covariate by covariate, each with an entry per clustered parameter.
    pub mean: Vec<f64>,
    pub covariance: Envelope,
    /// From the prior, in the sense of Kullback and Leibler.
    pub divergence: f64,
    /// Of Wᵀz, for each subject.
    pub fitted: Vec<Moments>,
}

impl Effects {
    /// `covariates` has a row per subject. Each of the clusters that share the effects comes with its members' probabilities.
    pub fn new(covariates: &Matrix, subjects: &[Moments], clusters: &[(&Cluster, Vec<f64>)]) -> Self {
        let (count, size) = (covariates.columns(), subjects[0].mean.len());
        let (mut shift, mut products) = (vec![0.0; count * size], Vec::new());
        for (cluster, shares) in clusters {
            let mut own = Matrix::zeros(count, count);
            for ((values, subject), share) in covariates.each_row().zip(subjects).zip(shares) {
                let pull = apply(&cluster.precision, &minus(&subject.mean, &cluster.mean));
                for (a, value) in values.iter().enumerate() {
                    add(&mut shift[a * size..], share * value, &pull);
                    add(own.row_mut(a), share * value, values);
                }
            }
            products.push((own, &cluster.precision));
        }
        let factor = Envelope::from_fn(count * size, |i, j| {
            let parts =
                products.iter().map(|(own, precision)| own[(i / size, j / size)] * precision.at(i % size, j % size));
            f64::from(i == j) + parts.sum::<f64>()
        })
        .cholesky();
        let (mean, covariance) = (factor.solve(shift), factor.inverse());
        let excess: f64 = mean.iter().enumerate().map(|(i, own)| own * own + covariance.at(i, i) - 1.0).sum();
        let blocks: Vec<Envelope> = (0..count * count)
            .map(|pair| Envelope::from_fn(size, |i, j| covariance.at(pair / count * size + i, pair % count * size + j)))
            .collect();
        let fitted = covariates.each_row().map(|values| {
            let mut own = Moments { mean: vec![0.0; size], covariance: Envelope::zeros(vec![0; size]) };
            values.iter().zip(mean.chunks(size)).for_each(|(&value, effects)| add(&mut own.mean, value, effects));
            for (pair, block) in blocks.iter().enumerate() {
                add(&mut own.covariance.values, values[pair / count] * values[pair % count], &block.values);
            }
            own
        });
        Self { fitted: fitted.collect(), divergence: (excess + factor.ln_determinant()) / 2.0, mean, covariance }
    }

    /// Each subject less the fitted part, and with that part's variance added.
    pub fn removed_from(&self, subjects: &[Moments]) -> Vec<Moments> {
        let mut adjusted = subjects.to_vec();
        for (own, fitted) in adjusted.iter_mut().zip(&self.fitted) {
            add(&mut own.mean, -1.0, &fitted.mean);
            add(&mut own.covariance.values, 1.0, &fitted.covariance.values);
        }
        adjusted
    }
}
