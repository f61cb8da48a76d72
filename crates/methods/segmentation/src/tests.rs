//! What the SDK cannot reach: gradients, and the closed forms of two optima.

use job::Watch;
use space::Affine;

use crate::cohort::pooled;
use crate::fitter::{Fitter, Head};
use crate::gaussian::{Factors, GaussianWishart, square};
use crate::model::Model;
use crate::{GivenScan, ModelOptions, Plan};

/// Two classes in two correlated channels.
fn with_fitter(check: impl FnOnce(Fitter)) {
    let (shape, noise) = ([14, 12, 10], |at: usize, rate: f64| libm::sin(rate * (at * at) as f64));
    let value = |d: usize, at: usize| {
        [[40.0, 90.0], [70.0, 30.0]][d][at / 5 % 2] + 12.0 * noise(at, 0.7) + 9.0 * noise(at, 1.3 + d as f64)
    };
    let channels = (0..2).map(|d| (0..1680).map(|at| value(d, at) as f32).collect()).collect();
    let scan = GivenScan { shape, affine: Affine::from_fn(|i, j| 8.0 * f64::from(i == j)), channels, mask: None };
    let (options, plan) = (ModelOptions::default(), Plan { classes: Some(2), ..Plan::default() });
    let (model, watch) = (Model::new(&options, &plan, 2).unwrap(), Watch::default());
    let head = Head::new(&model, &scan, None, None, &watch).unwrap();
    check(Fitter::start(&model, &scan, head, None, &watch).unwrap());
}

#[test]
fn the_bias_gradient_is_that_of_finite_differences() {
    with_fitter(|mut fitter| {
        for channel in 0..2 {
            let terms = fitter.head.bias.coefficients[channel].len();
            let start = Vec::from_iter((0..terms).map(|i| 0.5 * libm::sinf(1.0 + (i * i) as f32)));
            fitter.set_bias(channel, start.clone());
            let [slopes, _] = fitter.samples.bias_slopes(&fitter.standing.mixture, channel);
            for (term, expected) in fitter.head.bias.gradient(channel, &slopes).into_iter().enumerate() {
                let [after, before] = [0.02, -0.02].map(|step| {
                    let mut moved = start.clone();
                    moved[term] += step;
                    fitter.set_bias(channel, moved);
                    fitter.intensity_bound()
                });
                let slope = (after - before) / 0.04;
                assert!((slope - expected).abs() < 2e-3 * expected.abs() + 0.02, "{term}: {slope} {expected}");
            }
        }
    });
}

#[test]
fn the_fitted_scale_has_the_least_divergence() {
    with_fitter(|fitter| {
        let mut recipe = fitter.standing.mixture.recipe;
        for own in &mut recipe.members {
            let moments = own.moments.scaled(&[0.5 + 0.02 * own.tissue as f64, 3.0]);
            own.prior =
                GaussianWishart { mean: moments.mean, mean_weight: 40.0, df: 30.0, covariance: moments.covariance };
        }
        (0..200).for_each(|_| recipe.fit_scale().unwrap());
        let total = |scale: &[f64]| -> f64 {
            recipe.members.iter().map(|own| divergence(&recipe.posterior(own), &own.prior.scaled(scale))).sum()
        };
        let [first, second] = [recipe.scale[0], recipe.scale[1]];
        assert!((first - 1.96).abs() < 0.1 && (second - 1.0 / 3.0).abs() < 0.02, "{first} {second}");
        for factor in [0.9999, 1.0001] {
            assert!(total(&[factor * first, second]).min(total(&[first, factor * second])) > total(&recipe.scale));
        }
    });
}

fn divergence(law: &GaussianWishart, prior: &GaussianWishart) -> f64 {
    law.divergence(&Factors::new(&law.covariance).unwrap(), prior).unwrap()
}

#[test]
fn the_pooled_prior_has_the_least_divergence() {
    let laws = Vec::from_iter((0..5).map(f64::from).map(|i| GaussianWishart {
        mean: vec![50.0 + 2.0 * libm::sin(i), 80.0 + i],
        mean_weight: 300.0 + 50.0 * i,
        df: 280.0 + 60.0 * i,
        covariance: square(2, |d, e| if d == e { 20.0 + 4.0 * i + 9.0 * d as f64 } else { 6.0 * libm::cos(i) }),
    }));
    let (best, total) =
        (pooled(&laws, 1e9).unwrap(), |prior: &_| laws.iter().map(|own| divergence(own, prior)).sum::<f64>());
    for (which, factor) in (0..7).flat_map(|which| [(which, 0.999), (which, 1.001)]) {
        let mut other = best.clone();
        match which {
            0 | 1 => other.mean[which] *= factor,
            2 => other.mean_weight *= factor,
            3 => other.df *= factor,
            _ => {
                other.covariance =
                    square(2, |d, e| best.covariance[(d, e)] * if d + e + 4 == which { factor } else { 1.0 })
            }
        }
        assert!(total(&other) > total(&best), "{which} {factor}");
    }
}
