//! The classifier against closed forms.

use std::sync::Arc;

use job::{Watch, quick_stream};
use libm::{exp, lgamma, log};
use mcmc::Random;
use mcmc::draw::{gamma, index};
use point_process::{Point, Posterior, Window};

use crate::folds::{folds, publications};
use crate::impact::{average_impact, study_impact};
use crate::importance::left_out;
use crate::plug_in::{PlugIn, stored};
use crate::prediction::{Prediction, predict, scores};

const PRIORS: [f64; 2] = [0.3, 0.7];
/// The shape and rate of the prior on a study's expected count.
const GAMMA: [f64; 2] = [2.0, 1.0];
const COUNTS: [&[usize]; 2] = [&[2, 3, 1, 4, 2, 0, 3, 2], &[5, 4, 7, 3, 6, 5, 4, 8]];

fn window() -> Arc<Window> {
    Arc::new(Window::of_box([9, 8, 8], 2.0).unwrap())
}

/// Each draw has each type's expected count.
struct Homogeneous(Arc<Window>, Vec<[f64; 2]>);

impl Homogeneous {
    fn fitted(draws: usize) -> Self {
        let mut random = quick_stream(1, 0);
        let mut draw = |own: &[usize]| {
            gamma(GAMMA[0] + own.iter().sum::<usize>() as f64, GAMMA[1] + own.len() as f64, &mut random)
        };
        Self(window(), (0..draws).map(|_| COUNTS.map(&mut draw)).collect())
    }
}

impl Posterior for Homogeneous {
    fn window(&self) -> &Window {
        &self.0
    }
    fn groups(&self) -> usize {
        2
    }
    fn draws(&self) -> usize {
        self.1.len()
    }
    fn ln_likelihoods(&self, group: usize, draw: usize, patterns: &[&[Point]], _: &mut Random) -> Vec<f64> {
        let mean = self.1[draw][group];
        patterns.iter().map(|own| own.len() as f64 * log(mean / self.0.volume()) - mean).collect()
    }
    fn render(&self, group: usize, draw: usize, into: &mut [f32]) {
        into.fill((self.1[draw][group] / into.len() as f64) as f32);
    }
}

/// The first type's probability under negative binomial predictives, with some studies of one type left out.
fn exact(count: usize, without: (usize, &[usize])) -> f64 {
    let [first, second] = [0, 1].map(|own| {
        let gone = if own == without.0 { without.1 } else { &[] };
        let shape = GAMMA[0] + (COUNTS[own].iter().sum::<usize>() - gone.iter().sum::<usize>()) as f64;
        let (rate, count) = (GAMMA[1] + (COUNTS[own].len() - gone.len()) as f64, count as f64);
        PRIORS[own] * exp(lgamma(shape + count) - lgamma(shape) + shape * log(rate) - (shape + count) * log(rate + 1.0))
    });
    first / (first + second)
}

fn first(prediction: &Prediction) -> f64 {
    exp(prediction.ln_probabilities[0])
}

const POINTS: [Point; 12] = [[3.0; 3]; 12];

#[test]
fn the_predictive_is_negative_binomial_and_its_error_is_the_spread_of_runs() {
    let (all, patterns) = (Homogeneous::fitted(200 * 400), Vec::from_iter((0..12).map(|count| &POINTS[..count])));
    for (count, ours) in predict(&all, &patterns, &PRIORS, 0, &Watch::default()).unwrap().iter().enumerate() {
        assert!((first(ours) - exact(count, (0, &[]))).abs() < 2e-3, "{count}");
    }
    let run = |own: &[[f64; 2]]| {
        predict(&Homogeneous(window(), own.to_vec()), &patterns[3..4], &PRIORS, 0, &Watch::default()).unwrap().remove(0)
    };
    let runs = Vec::from_iter(all.1.chunks(400).map(run));
    let actual: f64 = runs.iter().map(|own| (first(own) - exact(3, (0, &[]))).powi(2)).sum();
    let stated: f64 = runs.iter().map(|own| own.errors[0].powi(2)).sum();
    assert!((0.7..1.4).contains(&(actual / stated)), "{}", actual / stated);
}

#[test]
fn importance_sampling_gives_the_closed_form_without_a_study_or_a_publication() {
    let (fit, counts) = (Homogeneous::fitted(40_000), COUNTS.concat());
    let patterns = Vec::from_iter(counts.iter().map(|&count| &POINTS[..count]));
    let all = Vec::from_iter((0..fit.draws()).map(|draw| scores(&fit, draw, &patterns, 0)));
    let (all, type_of) =
        (Vec::from_iter(all.iter().map(Vec::as_slice)), Vec::from_iter((0..16).map(|study| study / 8)));
    for studies in (0..16).map(|study| vec![study]).chain([vec![1, 3], vec![9, 11, 14]]) {
        let gone = Vec::from_iter(studies.iter().map(|&study| counts[study]));
        for smooths in [false, true] {
            let (ours, k_hat) = left_out(&all, &studies, &type_of, &PRIORS, smooths);
            let expected = gone.iter().map(|&count| exact(count, (type_of[studies[0]], &gone)));
            assert!(k_hat < 0.7 && ours.iter().zip(expected).all(|(a, b)| (first(a) - b).abs() < 6e-3), "{studies:?}");
        }
    }
}

fn plug_in(value: impl Fn(usize, usize) -> f32) -> PlugIn {
    PlugIn::new(&window(), &stored((0..2).map(|own| (0..576).map(|at| value(own, at)).collect()).collect())).unwrap()
}

/// The first type has 2 foci in the lower half and 0.5 in the upper; the second has 1 and 2.
const HALVES: [[f64; 2]; 2] = [[2.0, 0.5], [1.0, 2.0]];

fn given_counts(counts: [i32; 2]) -> f64 {
    let [a, b] = [0, 1].map(|own| {
        let [lower, upper] = HALVES[own];
        PRIORS[own] * lower.powi(counts[0]) * upper.powi(counts[1]) * exp(-lower - upper)
    });
    a / (a + b)
}

#[test]
fn one_draw_gives_the_direct_formula_and_a_studys_impact() {
    let (fit, watch) = (plug_in(|own, at| HALVES[own][at / 288] as f32 / 288.0), Watch::default());
    let study = [[3.0, 3.0, 1.0], [9.0, 5.0, 7.0], [3.0, 3.0, 13.0]];
    let ours = predict(&fit, &[&study, &[]], &PRIORS, 0, &watch).unwrap();
    assert!((first(&ours[0]) - given_counts([2, 1])).abs() < 1e-6 && ours[0].errors[0].is_nan());
    assert!((first(&ours[1]) - given_counts([0, 0])).abs() < 1e-6);
    let impact = study_impact(&fit, &study, &PRIORS, 0, &watch).unwrap();
    for (at, counts) in [(0, [3, 1]), (575, [2, 2])] {
        assert!((impact[0][at] - given_counts(counts) + given_counts([2, 1])).abs() < 1e-6);
    }
}

#[test]
fn a_studys_impact_averages_over_the_draws() {
    let impact = study_impact(&Homogeneous::fitted(40_000), &POINTS[..3], &PRIORS, 0, &Watch::default()).unwrap();
    assert!((impact[0][7] - exact(4, (0, &[])) + exact(3, (0, &[]))).abs() < 2e-3);
}

#[test]
fn the_average_impact_is_its_enumeration_and_sums_to_zero() {
    let ours = average_impact(&plug_in(|own, at| HALVES[own][at / 288] as f32 / 288.0), &PRIORS, 0, &Watch::default());
    let (ours, poisson) = (ours.unwrap(), |mean: f64, count: i32| {
        exp(f64::from(count) * log(mean) - mean - lgamma(f64::from(count + 1)))
    });
    for (at, [lower, upper]) in [(3, [1, 0]), (570, [0, 1])] {
        let term = |i: i32| {
            let chance = |own: usize| PRIORS[own] * poisson(HALVES[own][0], i % 20) * poisson(HALVES[own][1], i / 20);
            (chance(0) + chance(1)) * given_counts([i % 20 + lower, i / 20 + upper])
        };
        assert!((ours[0][at] + PRIORS[0] - (0..400).map(term).sum::<f64>()).abs() < 5e-3);
    }
    assert!(ours[0].iter().zip(&ours[1]).all(|(a, b)| (a + b).abs() < 1e-12));
}

#[test]
fn the_impact_keeps_its_bounds_where_one_type_has_no_foci() {
    let fit = plug_in(|own, at| if at + own == 0 { 0.0 } else { 0.002 * (own + 1) as f32 });
    let maps = average_impact(&fit, &PRIORS, 0, &Watch::default()).unwrap();
    assert!(maps.iter().zip(PRIORS).all(|(map, prior)| map.iter().all(|own| (-prior..=1.0 - prior).contains(own))));
    assert!((maps[0][0] + PRIORS[0]).abs() < 1e-6 && (maps[1][0] + PRIORS[1] - 1.0).abs() < 1e-6);
}

#[test]
fn identical_types_give_the_priors_and_no_impact() {
    let (fit, watch) = (plug_in(|_, at| 1e-5 * (1 + at) as f32), Watch::default());
    assert!((first(&predict(&fit, &[&POINTS], &PRIORS, 0, &watch).unwrap()[0]) - PRIORS[0]).abs() < 1e-12);
    assert!(average_impact(&fit, &PRIORS, 0, &watch).unwrap().concat().iter().all(|own| own.abs() < 1e-5));
}

#[test]
fn folds_keep_publications_whole_and_share_out_the_types() {
    for seed in 0..20 {
        let mut random = quick_stream(seed, 0);
        let (labels, type_of): (Vec<_>, Vec<_>) =
            (0..200).map(|_| (index(90, &mut random), index(4, &mut random))).unzip();
        let ours = folds(publications(&labels), &type_of, 5, seed);
        let mut all = ours.concat();
        all.sort_unstable();
        assert_eq!(all, Vec::from_iter(0..200));
        let fold_of = |study: usize| ours.iter().position(|own| own.contains(&study));
        assert!(publications(&labels).iter().all(|own| own.iter().all(|&study| fold_of(study) == fold_of(own[0]))));
        for own in 0..4 {
            let counts = ours.iter().map(|fold| fold.iter().filter(|&&study| type_of[study] == own).count());
            assert!(counts.clone().max().unwrap() - counts.min().unwrap() <= 3);
        }
    }
}
