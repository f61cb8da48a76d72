//! The population's moves where the posterior is known.

use libm::{exp, lgamma, log};
use mcmc::{Random, geweke_z};
use point_process::{Point, Window};

use super::geweke::small_model;
use crate::clustering::{Cache, Clustering};
use crate::mass::Masses;
use crate::normal::{InverseWishart, Moments, Normal, Symmetric};
use crate::population::{Centre, Population};
use crate::priors::{FREEDOM, GammaPrior, Model};
use crate::study::Setting;

const SCALE: Symmetric = Symmetric([30.0, 8.0, 20.0, 0.0, -5.0, 40.0]);

/// With T and β all but fixed; β|B| is 2.
fn fixed_model(window: &Window) -> Model {
    let (count, inverse_scale) = (GammaPrior { shape: 2e8, rate: 1e8 }, InverseWishart::about(SCALE.inverse(), 1e8));
    Model { count, inverse_scale, ..small_model(window) }
}

fn chain(
    (model, window): (&Model, &Window),
    (points, exposure): (&[Point], f64),
    sweeps: usize,
    moves: impl Fn(&mut Clustering, &mut Random),
) -> Vec<Vec<Centre>> {
    let (masses, random, mut cache) = (&Masses::new(window), &mut job::quick_stream(0, 0), Cache::default());
    let first = Centre { normal: Normal::new(points.first().copied().unwrap_or([12.0; 3]), SCALE.root()), mass: 1.0 };
    let population = &mut Population { centres: vec![first], size: model.size, background: model.background };
    cache.points = points.to_vec();
    let (setting, spread) = (Setting { model, window, masses }, &mut InverseWishart::new(SCALE, FREEDOM));
    let mut clustering = Clustering { setting, population, spread, cache: &mut cache, exposure };
    clustering.prepare();
    Vec::from_iter((0..sweeps).map(|_| {
        clustering.gibbs(random);
        clustering.weigh();
        moves(&mut clustering, random);
        clustering.population.centres.clone()
    }))
}

fn expect_mean(draws: impl Iterator<Item = f64>, exact: f64) {
    let z = geweke_z(&[exact; 8], &Vec::from_iter(draws));
    assert!(z.abs() < 4.0, "z is {z} against {exact}");
}

fn all_moves(own: &mut Clustering, random: &mut Random) {
    own.birth_or_death(random);
    own.split_or_merge(random);
    own.step(random);
}

#[test]
fn with_no_likelihood_the_number_of_centres_is_poisson() {
    let window = Window::of_box([12; 3], 2.0).unwrap();
    let model = fixed_model(&window);
    let poisson = |count: usize| exp(count as f64 * log(2.0) - 2.0 - lgamma(count as f64 + 1.0));
    let draws = chain((&model, &window), (&[], 0.0), 20_000, all_moves);
    (0..5).for_each(|count| expect_mean(draws.iter().map(|own| f64::from(own.len() == count)), poisson(count)));
    // Splits and merges cannot reach 0.
    let draws =
        chain((&model, &window), (&[], 0.0), 10_000, |own, random| (0..20).for_each(|_| own.split_or_merge(random)));
    for count in 1..5 {
        expect_mean(draws.iter().map(|own| f64::from(own.len() == count)), poisson(count) / (1.0 - poisson(0)));
    }
}

#[test]
fn one_centre_far_from_the_edge_is_normal_inverse_wishart() {
    let (window, random) = (Window::of_box([20; 3], 20.0).unwrap(), &mut job::quick_stream(1, 0));
    let model = Model { background: 1e-9, ..fixed_model(&window) };
    let points = Vec::from_iter((0..12).map(|_| Normal::new([200.0; 3], SCALE.root()).draw(random)));
    let moments = Moments::of(points.iter().copied());
    let mean_covariance = (SCALE + moments.scatter()) * (1.0 / (FREEDOM + 11.0 - 4.0));
    let draws = chain((&model, &window), (&points, 1.0), 10_000, |own, random| (0..10).for_each(|_| own.step(random)));
    let normals = || draws.iter().map(|own| own[0].normal);
    (0..6).for_each(|i| expect_mean(normals().map(|own| own.covariance().0[i]), mean_covariance.0[i]));
    for (i, mean) in moments.mean().into_iter().enumerate() {
        expect_mean(normals().map(|own| own.mean[i]), mean);
        expect_mean(normals().map(|own| (own.mean[i] - mean).powi(2)), mean_covariance.at(i, i) / 12.0);
    }
}

#[test]
fn with_three_foci_the_number_of_centres_is_as_enumerated() {
    let (window, random) = (Window::of_box([12; 3], 2.0).unwrap(), &mut job::quick_stream(1, 0));
    let (model, masses) = (Model { size: 2.0, background: 0.5, ..fixed_model(&window) }, Masses::new(&window));
    let points = [[5.0, 6.0, 7.0], [8.0, 5.0, 9.0], [19.0, 20.0, 14.0]];
    // For each subset of the foci, the prior mean of a centre's likelihood if it holds just those.
    let (mut holding, spread) = ([0.0; 8], InverseWishart::new(SCALE, FREEDOM));
    for _ in 0..400_000 {
        let normal = Normal::new(window.uniform(random), spread.draw(random));
        let (empty, each) =
            (exp(-model.size * masses.rough(&normal)), points.map(|own| model.size * normal.density(own)));
        for (subset, sum) in holding.iter_mut().enumerate() {
            *sum += empty * (0..3).filter(|i| subset >> i & 1 > 0).map(|i| each[i]).product::<f64>() / 4e5;
        }
    }
    let posterior = Vec::from_iter((0..12usize).map(|count| {
        let allocation = |code: usize| {
            let owners = [0, 1, 2].map(|i| code / (count + 1).pow(i) % (count + 1));
            let held = |centre| holding[(0..3).filter(|&i| owners[i] == centre).map(|i| 1 << i).sum::<usize>()];
            let background = owners.iter().filter(|&&own| own == count).map(|_| model.background / model.volume);
            (0..count).map(held).chain(background).product::<f64>()
        };
        exp(count as f64 * log(2.0) - lgamma(count as f64 + 1.0)) * (0..(count + 1).pow(3)).map(allocation).sum::<f64>()
    }));
    let draws = chain((&model, &window), (&points, 1.0), 20_000, all_moves);
    for count in 0..5 {
        let exact = posterior[count] / posterior.iter().sum::<f64>();
        expect_mean(draws.iter().map(|own| f64::from(own.len() == count)), exact);
    }
}
