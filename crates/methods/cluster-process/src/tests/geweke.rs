//! Geweke's test: sweeps that alternate with new data must keep the prior.

use libm::log;
use mcmc::draw::{gamma, poisson};
use mcmc::{Random, geweke_z};
use point_process::{Point, Window};

use crate::group::State;
use crate::mass::Masses;
use crate::normal::{InverseWishart, Normal, Symmetric};
use crate::population::{Centre, Population};
use crate::priors::{FREEDOM, GammaPrior, Model, SHARE_SHAPE};
use crate::study::{Latent, Rates, SINGLE, Setting, Study};

/// For a box of 24 mm, whose edges matter at both levels.
pub fn small_model(window: &Window) -> Model {
    Model {
        volume: window.volume(),
        size: 4.0,
        background: 2.0,
        size_shape: None,
        count: GammaPrior { shape: 6.0, rate: 3.0 },
        inverse_scale: InverseWishart::about(Symmetric([30.0, 8.0, 20.0, 0.0, -5.0, 40.0]).inverse(), FREEDOM),
        peak_spread: InverseWishart::new(Symmetric([9.0, -2.0, 6.0, 1.0, 0.0, 12.0]), FREEDOM),
        peaks: GammaPrior { shape: 3.0, rate: 2.0 },
        needed_centres: 2.0,
    }
}

fn from_prior(Setting { model, window, masses }: Setting, studies: usize, random: &mut Random) -> State {
    let spread = InverseWishart::new(model.inverse_scale.draw(random).inverse().gram(), FREEDOM);
    let count = poisson(gamma(model.count.shape, model.count.rate, random), random);
    let normals = (0..count).map(|_| Normal::new(window.uniform(random), spread.draw(random)));
    let centres = normals.map(|normal| Centre { normal, mass: masses.fine(&normal) }).collect();
    let [size, background] =
        [model.size, model.background].map(|mean| model.size_shape.map_or(mean, |own| gamma(own, own / mean, random)));
    let population = Population { centres, size, background };
    let shares = Vec::from_iter((0..2 * studies).map(|_| gamma(SHARE_SHAPE, 1.0, random)));
    let sum: f64 = shares.iter().sum();
    let latent = |own: &[f64]| {
        let peaks = gamma(model.peaks.shape, model.peaks.rate, random);
        let (rates, mut centres) = (Rates { singles: own[0] / sum, centres: own[1] / sum, peaks }, Vec::new());
        population.scatter(rates.centres, window, random, |place, random| {
            let normal = Normal::new(place, model.peak_spread.draw(random));
            centres.push(Centre { normal, mass: masses.rough(&normal) });
        });
        Latent { centres, owners: Vec::new(), rates }
    };
    let latents = shares.chunks(2).map(latent).collect();
    State::new(population, spread, latents)
}

fn new_data(state: &mut State, Setting { model, window, .. }: Setting, random: &mut Random) -> Vec<Study> {
    let study = |latent: &mut Latent| {
        let mut foci: Vec<(Point, usize)> = Vec::new();
        state.population.scatter(latent.rates.singles, window, random, |focus, _| foci.push((focus, SINGLE)));
        for (owner, centre) in latent.centres.iter().enumerate() {
            foci.extend(centre.scatter(latent.rates.peaks, window, random).map(|focus| (focus, owner)));
        }
        // The order of the foci must not tell their owners.
        foci.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        latent.owners = foci.iter().map(|own| own.1).collect();
        Study::new(foci.into_iter().map(|own| own.0).collect(), model)
    };
    state.latents.iter_mut().map(study).collect()
}

fn statistics(State { population, spread, latents, .. }: &State, studies: &[Study]) -> Vec<f64> {
    let own = Vec::from_iter(latents.iter().flat_map(|own| own.centres.iter().copied()));
    let mut all =
        vec![log(spread.scale.root().determinant()), spread.scale.0[1], population.size, population.background];
    for centres in [&population.centres, &own] {
        let sum = |value: fn(&Centre) -> f64| centres.iter().map(value).sum::<f64>();
        let (count, volumes) = (centres.len() as f64, sum(|own| log(own.normal.root.determinant())));
        all.extend([count, f64::from(count == 0.0), sum(|own| own.mass) / count.max(1.0), volumes / count.max(1.0)]);
        all.push(sum(|own| (own.normal.mean[1] - 12.0).abs()) / count.max(1.0));
    }
    let (first, foci) = (&latents[0], &studies[0].foci);
    let childless = (0..first.centres.len()).filter(|own| !first.owners.contains(own)).count();
    let peaks = foci.iter().zip(&first.owners).filter(|own| *own.1 != SINGLE);
    let misfit: f64 = peaks.map(|(&focus, &owner)| first.centres[owner].normal.distance(focus)).sum();
    all.extend([first.rates.singles, first.rates.centres, first.rates.peaks, first.singles() as f64]);
    all.extend([foci.len() as f64, childless as f64, misfit]);
    all
}

/// The z of each statistic, for a sampler that believes `believed`.
fn scores(truth: &Model, believed: &Model, window: &Window, sweeps: usize) -> Vec<f64> {
    let (masses, random) = (&Masses::new(window), &mut job::quick_stream(0, 0));
    let setting = Setting { model: truth, window, masses };
    let direct = Vec::from_iter((0..sweeps / 2).map(|_| {
        let mut state = from_prior(setting, 2, random);
        let studies = new_data(&mut state, setting, random);
        statistics(&state, &studies)
    }));
    let mut state = from_prior(setting, 2, random);
    let swept = Vec::from_iter((0..sweeps).map(|_| {
        let studies = new_data(&mut state, setting, random);
        state.sweep(Setting { model: believed, ..setting }, &studies, random);
        statistics(&state, &studies)
    }));
    let column = |rows: &[Vec<f64>], i: usize| Vec::from_iter(rows.iter().map(|row| row[i]));
    (0..direct[0].len()).map(|i| geweke_z(&column(&direct, i), &column(&swept, i))).collect()
}

#[test]
fn sweeps_keep_the_joint_law() {
    let window = Window::of_box([12; 3], 2.0).unwrap();
    let fixed = small_model(&window);
    let learnt = Model { size_shape: Some(5.0), peaks: GammaPrior { shape: 0.3, rate: 0.4 }, ..fixed.clone() };
    for model in [fixed, learnt] {
        let scores = scores(&model, &model, &window, 50_000);
        eprintln!("{scores:.1?}");
        assert!(scores.iter().all(|z| z.abs() < 4.0), "{scores:.1?}");
    }
}

#[test]
fn a_wrong_rate_would_be_caught() {
    let window = Window::of_box([12; 3], 2.0).unwrap();
    let truth = small_model(&window);
    let wrong = Model { peaks: GammaPrior { shape: 3.0, rate: 2.5 }, ..truth.clone() };
    assert!(scores(&truth, &wrong, &window, 10_000).iter().any(|z| z.abs() > 5.0));
}
