//! Family-wise error control from the null distribution of the maximum.

use numeric::distribution::crossing;

use crate::approximation::{Approximation, Fit};

/// How far below an observed value another may lie and still tie with it. Exact ties are routine in permutation
/// tests, and rounding must not split them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ties {
    /// For statistics of order 1 that were computed in f64.
    Double,
    /// For sums over a map that was computed in f32.
    Single,
}

impl Ties {
    /// The least value that counts as reaching `observed`.
    #[inline]
    pub fn floor(self, observed: f64) -> f64 {
        match self {
            Self::Double => observed - 1e-10 * observed.abs().max(1.0) * (1.0 + 1e-4 * observed * observed).min(1e7),
            Self::Single => observed - 2e-6 * observed.abs(),
        }
    }
}

pub struct NullMaxima {
    ascending: Vec<f64>,
    ties: Ties,
    fit: Option<Fit>,
}

impl NullMaxima {
    /// One maximum per shuffle, the identity's among them.
    pub fn new(maxima: &[f64], ties: Ties) -> Self {
        let mut ascending = maxima.to_vec();
        ascending.sort_by(f64::total_cmp);
        Self { ascending, ties, fit: None }
    }

    /// Takes p from a fitted distribution, if one fits.
    #[must_use]
    pub fn approximated(self, approximation: Option<Approximation>) -> Self {
        Self { fit: approximation.and_then(|kind| kind.fit(&self.ascending)), ..self }
    }

    pub fn is_approximate(&self) -> bool {
        self.fit.is_some()
    }

    /// The share of shuffles whose maximum reaches `observed`, or its approximation.
    pub fn p(&self, observed: f64) -> f64 {
        let floor = self.ties.floor(observed);
        let reaching = self.ascending.len() - self.ascending.partition_point(|&maximum| maximum < floor);
        let counted = reaching.max(1) as f64 / self.ascending.len() as f64;
        self.fit.as_ref().map_or(counted, |fit| fit.p(observed, counted))
    }

    /// The value that a statistic must exceed for its p to be at most `alpha`.
    pub fn threshold(&self, alpha: f64) -> f64 {
        let last = self.ascending.len() - 1;
        if self.is_approximate() {
            let reach = 100.0 * (self.ascending[last] - self.ascending[0]);
            return crossing(|value| self.p(value), alpha, [self.ascending[0] - reach, self.ascending[last] + reach]);
        }
        let allowed = (alpha * self.ascending.len() as f64 * (1.0 + 1e-12)) as usize;
        self.ascending[last - allowed.min(last)]
    }
}
