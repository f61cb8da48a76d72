//! Where each of a location's results lies in its row of numbers.

use std::ops::Range;

use crate::model::Model;
use crate::options::Options;

/// Smoothness is estimated from the residuals of at most this many inputs.
const MOST_RESIDUALS: usize = 100;

/// The inputs with data; then marks that are 0 or 1.
pub const INPUTS: usize = 0;
pub const IS_FITTED: usize = 1;
pub const IS_REFINED: usize = 2;
pub const HAS_SEVERAL_MAXIMA: usize = 3;
pub const IS_UNSETTLED: usize = 4;

/// Within a test's numbers. An F test has no cope or varcope.
pub const COPE: usize = 0;
pub const VARCOPE: usize = 1;
pub const STATISTIC: usize = 2;
pub const DF: usize = 3;
pub const Z: usize = 4;
pub const Z_LOWER: usize = 5;
pub const Z_UPPER: usize = 6;
/// The normal deviate of the probability of an effect above the threshold.
pub const Z_ABOVE: usize = 7;
const PER_TEST: usize = 8;

/// The ranges of what was not asked for are empty.
pub struct Record {
    tests: Range<usize>,
    /// One number per group.
    pub between: Range<usize>,
    pub q: Range<usize>,
    pub q_p: Range<usize>,
    pub i_squared: Range<usize>,
    pub outlier_share: Range<usize>,
    pub coefficients: Range<usize>,
    /// One number per input.
    pub residuals: Range<usize>,
    pub weights: Range<usize>,
    pub outlier_probability: Range<usize>,
    /// For evenly spaced inputs.
    pub standardised: Range<usize>,
    pub length: usize,
}

impl Record {
    pub fn new(options: &Options, model: &Model, inputs: usize) -> Self {
        let (mut length, groups) = (IS_UNSETTLED + 1, model.groups.len());
        let mut next = |is_wanted: bool, count: usize| {
            let start = length;
            length += if is_wanted { count } else { 0 };
            start..length
        };
        Self {
            tests: next(true, PER_TEST * model.tests.len()),
            between: next(true, groups),
            q: next(options.heterogeneity, groups),
            q_p: next(options.heterogeneity, groups),
            i_squared: next(options.heterogeneity, groups),
            outlier_share: next(options.outliers, groups),
            coefficients: next(true, model.coefficients.len()),
            residuals: next(options.save_inputs, inputs),
            weights: next(options.save_inputs, inputs),
            outlier_probability: next(options.save_inputs && options.outliers, inputs),
            standardised: next(options.cluster_threshold.is_some(), inputs.min(MOST_RESIDUALS)),
            length,
        }
    }

    pub fn test(&self, test: usize) -> Range<usize> {
        let start = self.tests.start + PER_TEST * test;
        start..start + PER_TEST
    }
}
