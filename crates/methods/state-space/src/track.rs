//! What a pass over the series records.

use crate::model::Belief;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Detail {
    Means,
    Variances,
    Covariances,
}

/// Step after step. What was not asked for is empty.
#[derive(Default)]
pub struct Moments {
    n: usize,
    pub mean: Vec<f64>,
    pub variance: Vec<f64>,
    pub covariance: Vec<f64>,
}

impl Moments {
    fn new(n: usize, steps: usize, detail: Detail) -> Self {
        let room = |least: Detail, size: usize| vec![0.0; if detail >= least { steps * size } else { 0 }];
        Self {
            n,
            mean: room(Detail::Means, n),
            variance: room(Detail::Variances, n),
            covariance: room(Detail::Covariances, n * n),
        }
    }

    #[inline]
    pub fn mean_at(&self, step: usize) -> &[f64] {
        &self.mean[step * self.n..][..self.n]
    }

    #[inline]
    pub fn mean_mut(&mut self, step: usize) -> &mut [f64] {
        &mut self.mean[step * self.n..][..self.n]
    }

    #[inline]
    pub fn set_covariance(&mut self, step: usize, covariance: &[f64]) {
        let n = self.n;
        if !self.variance.is_empty() {
            for (i, variance) in self.variance[step * n..][..n].iter_mut().enumerate() {
                *variance = if covariance[i * n + i] < 0.0 { 0.0 } else { covariance[i * n + i] };
            }
        }
        if !self.covariance.is_empty() {
            self.covariance[step * n * n..][..n * n].copy_from_slice(covariance);
        }
    }
}

/// One step, given its whole sequence.
pub struct Smoothed<'a> {
    pub step: usize,
    pub is_first: bool,
    pub mean: &'a [f64],
    pub covariance: &'a [f64],
    /// Cov(xₜ₊₁, xₜ), unless the sequence ends here.
    pub lag: Option<&'a [f64]>,
}

pub type Visit<'a> = &'a mut dyn FnMut(&Smoothed);

pub struct Track {
    pub predicted: Moments,
    pub filtered: Moments,
    pub smoothed: Moments,
    /// NaN at the end of each sequence.
    pub lag: Vec<f64>,
    /// Filtered, at the last step of all.
    pub last: Belief,
    pub log_likelihood: f64,
}

impl Track {
    pub fn new(n: usize, steps: usize, detail: Detail, smooths: bool) -> Self {
        Self {
            predicted: Moments::new(n, steps, detail),
            filtered: Moments::new(n, steps, detail),
            smoothed: Moments::new(n, if smooths { steps } else { 0 }, detail),
            lag: vec![0.0; if smooths && detail == Detail::Covariances { steps * n * n } else { 0 }],
            last: Belief::default(),
            log_likelihood: 0.0,
        }
    }

    pub fn smooths(&self) -> bool {
        !self.smoothed.mean.is_empty()
    }

    pub fn set_filtered(&mut self, step: usize, covariance: &[f64]) {
        self.filtered.set_covariance(step, covariance);
        if (step + 1) * self.filtered.n == self.filtered.mean.len() {
            self.last = Belief { mean: self.filtered.mean_at(step).to_vec(), covariance: covariance.to_vec() };
        }
    }

    pub fn set_smoothed(&mut self, own: &Smoothed) {
        self.smoothed.mean_mut(own.step).copy_from_slice(own.mean);
        self.smoothed.set_covariance(own.step, own.covariance);
        if !self.lag.is_empty() {
            let cells = &mut self.lag[own.step * own.covariance.len()..][..own.covariance.len()];
            match own.lag {
                Some(lag) => cells.copy_from_slice(lag),
                None => cells.fill(f64::NAN),
            }
        }
    }
}
