//! Fits one location, and writes all that is kept of it into a row of numbers.

use super::{Scratch, TwinAce};
use crate::likelihood::{Nested, likelihood_ratio};
use crate::{TwinModel, Variances};

pub const SUBJECTS: usize = 0;
pub const CONVERGED: usize = 1;
pub const LOG_LIKELIHOOD: usize = 2;
/// Of the estimates of the two familial variances, under the null hypothesis.
pub const CORRELATION: usize = 3;
/// A, C, D and E.
pub const VARIANCES: usize = 4;
/// Against the model without A, without C, without D, and with E alone.
pub const RATIOS: usize = 8;
/// Each with its standard error.
pub const COEFFICIENTS: usize = 12;

/// Where the optional parts start. A location that was not fitted has only zeros.
pub struct Record {
    /// The log likelihood of each of `TwinModel::ALL`.
    pub models: Option<usize>,
    /// For each component: the ends of its variance's interval, then of its share's.
    pub intervals: Option<usize>,
    pub length: usize,
}

impl Record {
    pub fn new(columns: usize, compares: bool, has_intervals: bool) -> Self {
        let mut length = COEFFICIENTS + 2 * columns;
        let mut take = |count: usize| {
            length += count;
            length - count
        };
        let (models, intervals) = (compares.then(|| take(TwinModel::ALL.len())), has_intervals.then(|| take(16)));
        Self { models, intervals, length }
    }
}

impl TwinAce {
    pub(super) fn fit_location(&self, Scratch { moments, fitter, fit, .. }: &mut Scratch, row: &mut [f64]) {
        let (design, model) = (&self.study.design, self.options.model);
        let nested = fitter.nested(moments, model);
        design.describe(fitter, moments, &nested.full, fit);
        let (Variances { a, c, d, e }, mut converged) = (fit.variances, nested.converged());
        row[VARIANCES..][..4].copy_from_slice(&[a, c, d, e]);
        row[RATIOS..][..4].copy_from_slice(&nested.reduced.map(|reduced| likelihood_ratio(&nested.full, &reduced)));
        for (j, own) in row[COEFFICIENTS..].chunks_mut(2).take(design.columns()).enumerate() {
            own.copy_from_slice(&[fit.coefficients[j], fit.standard_errors[j]]);
        }
        if model.components().len() == 3 {
            row[CORRELATION] = Nested::null_correlation(moments, model);
        }
        if let Some(start) = self.record.models {
            let mut of = |wanted: TwinModel| if wanted == model { nested } else { fitter.nested(moments, wanted) };
            let (ace, ade) = (of(TwinModel::Ace), of(TwinModel::Ade));
            let [ce, ae, _, plain] = ace.reduced;
            converged &= ace.converged() && ade.full.converged;
            for (slot, point) in row[start..].iter_mut().zip([plain, ae, ce, ace.full, ade.full]) {
                *slot = design.log_likelihood(fitter.criterion, moments, &point);
            }
        }
        if let Some(start) = self.record.intervals {
            for &component in model.components() {
                let ends = [false, true]
                    .map(|is_share| fitter.interval(moments, model, &nested.full, (component, is_share), self.cut));
                row[start + 4 * component..][..4].copy_from_slice(ends.as_flattened());
            }
        }
        (row[SUBJECTS], row[CONVERGED], row[LOG_LIKELIHOOD]) =
            (moments.subjects(), f64::from(converged), fit.log_likelihood);
    }
}
