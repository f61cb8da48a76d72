//! Geweke's (2004) test of a sampler against its own prior.

use crate::effective_size;
use crate::summary::mean_and_variance;

/// The z of the difference in means, between draws from the prior and a chain that alternates sweeps and new data.
pub fn geweke_z(prior: &[f64], chain: &[f64]) -> f64 {
    let [(first, first_error), (second, second_error)] = [prior, chain].map(|values| {
        let (mean, variance) = mean_and_variance(values);
        let size = effective_size(&[values.to_vec()]);
        (mean, if size.is_nan() { 0.0 } else { variance / size })
    });
    if first == second { 0.0 } else { (first - second) / (first_error + second_error).sqrt() }
}
