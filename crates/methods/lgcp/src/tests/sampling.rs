//! The samplers against their prior, and the stored fit.

use std::sync::Arc;

use job::{Watch, quick_stream};
use mcmc::hamiltonian::{DenseMass, StepSize};
use mcmc::{Interval, Sampler, Schedule, Sweep, geweke_z, run_chain};
use numeric::Matrix;
use point_process::{Pattern, StoredFit, Window};

use super::Toy;
use crate::hmc::{Hmc, State};
use crate::model::Point;
use crate::options::Priors;
use crate::{fit_patterns, posterior};

#[test]
fn geweke() {
    let priors =
        Priors { sigma_scale: 0.6, rho_min: 0.008, learn_kappa: true, shortest_wave: 22.0, ..Priors::default() };
    let (mut toy, random) =
        (Toy::new(Window::of_box([5, 4, 3], 8.0).unwrap(), priors, 4, 1, true), &mut quick_stream(0, 0));
    let features = |toy: &Toy, point: &Point| {
        let (counted, modes) = (toy.foci.concat(), point.modes.iter().map(|&own| f64::from(own)));
        let mut work = toy.model.work();
        toy.model.synthesise(point, &mut work);
        let at_foci =
            counted.iter().map(|&at| f64::from(work.fields[0][at as usize])).sum::<f64>() / counted.len().max(1) as f64;
        let firsts = point.scalars.iter().copied().chain(modes.clone().take(2));
        let others = [modes.map(|own| own * own).sum(), at_foci, libm::log1p(counted.len() as f64)];
        Vec::from_iter(firsts.flat_map(|own| [own, own * own]).chain(others))
    };
    let (mut point, mut rows) = (toy.prior_draw(random), [Vec::new(), Vec::new()]);
    for _ in 0..20_000 {
        point = toy.prior_draw(random);
        toy = toy.simulated(&point, random);
        rows[0].push(features(&toy, &point));
    }
    let (masses, typical) = ([25.0, 20.0, 20.0, 1.5, 25.0, 1.5, 15.0, 1.0], point.scalars.clone());
    for index in 0..20_000 {
        let mass = DenseMass::new(Matrix::from_fn(8, 8, |i, j| if i == j { masses[i] } else { 0.3 }));
        let mut state = State::new(&toy.model, point, typical.clone(), StepSize::new(0.35), mass);
        Hmc { recorder: toy.recorder(), path_length: 2.0 }.sweep(&mut state, Sweep { index, warmup: 0 }, random);
        point = state.point;
        rows[1].push(features(&toy, &point));
        toy = toy.simulated(&point, random);
    }
    for feature in 0..rows[0][0].len() {
        let [prior, chain] = rows.each_ref().map(|own| Vec::from_iter(own.iter().map(|row| row[feature])));
        let (z, size) = (geweke_z(&prior, &chain), mcmc::effective_size(&[chain]));
        assert!(z.abs() < 3.5 && size > 300.0, "feature {feature}: z {z}, effective size {size}");
    }
}

#[test]
fn the_tuned_sampler_gives_the_truth_uniform_ranks() {
    const RUNS: u32 = 80;
    let priors = Priors { sigma_scale: 0.8, rho_min: 0.006, rho_max: 0.03, shortest_wave: 20.0, ..Priors::default() };
    let (mut toy, mut bins) =
        (Toy::new(Window::of_box([8; 3], 8.0).unwrap(), priors.clone(), 20, 0, true), [[0.0; 4]; 4]);
    for seed in 0..RUNS {
        let random = &mut quick_stream(seed, 0);
        let truth = toy.prior_draw(random);
        toy = toy.simulated(&truth, random);
        let (sampler, (sigma, decay)) =
            (Hmc { recorder: toy.recorder(), path_length: priors.path_length }, toy.model.spread(&truth.scalars, 0));
        let schedule = Schedule { chains: 1, draws: 39, warmup: 60, thin: 3, seed };
        let chain = run_chain(&sampler, &schedule, 0, None, &Watch::default()).unwrap();
        for (index, truth) in [truth.scalars[0], truth.scalars[1], sigma.abs(), decay.rho].into_iter().enumerate() {
            bins[index][chain.scalar(index).iter().filter(|&&own| own < truth).count() / 10] += 1.0;
        }
    }
    let expected = f64::from(RUNS) / 4.0;
    // The 99.9% point of χ² with 3 degrees of freedom.
    assert!(
        bins.iter().all(|own| own.iter().map(|count| (count - expected).powi(2) / expected).sum::<f64>() < 16.27),
        "{bins:?}"
    );
}

#[test]
fn a_stored_fit_tells_its_groups_apart_and_a_damaged_one_is_refused() {
    let (window, random) = (Arc::new(Window::of_box([12, 8, 8], 6.0).unwrap()), &mut quick_stream(0, 0));
    let centres = [[15.0, 21.0, 21.0], [57.0, 27.0, 27.0]];
    let patterns = Vec::from_iter((0..60).map(|study| {
        let near = centres[study % 2].map(|own| own + 3.0 * mcmc::draw::normal(random));
        Pattern { points: vec![near, window.uniform(random), window.uniform(random)], group: study % 2 }
    }));
    for laplace in [false, true] {
        let (priors, schedule) =
            (Priors { laplace, ..Priors::default() }, Schedule { draws: 40, ..crate::FOLD_SCHEDULE });
        let fit = fit_patterns(&window, &patterns, 2, &priors, &schedule, 0, &Watch::default()).unwrap();
        let (stored, mut map) = (posterior(&window, &fit).unwrap(), vec![0.0; window.brain.size()]);
        assert_eq!((stored.groups(), stored.draws()), (2, 40));
        let mut counts = Vec::new();
        for draw in 0..40 {
            let [first, second] =
                [0, 1].map(|group| stored.ln_likelihoods(group, draw, &[&centres[..1], &centres[1..], &[]], random));
            assert!(first[0] > second[0] && first[1] < second[1]);
            stored.render(0, draw, &mut map);
            let total = f64::from(map.iter().sum::<f32>());
            assert!((first[2] + 10.0 * libm::log1p(total / 10.0)).abs() < 1e-4);
            let studies = stored.simulate(0, draw, &map, 50, random);
            assert!(studies.concat().iter().all(|&point| window.locate(point).is_some()));
            counts.extend(studies.iter().map(|own| own.len() as f64));
        }
        let Interval { mean, sd, .. } = Interval::of(counts);
        assert!((mean - 3.0).abs() < 0.4 && sd * sd > 1.15 * mean, "{mean} {sd}");

        let settled = |at: usize, value: f64| {
            let (mut own, mut settings) = (fit.clone(), fit.settings.to_vec());
            settings[at] = value;
            own.settings = settings.into();
            own
        };
        let short = StoredFit::new("lgcp", 2, fit.settings.to_vec(), [[0.0], [0.0]]);
        for damaged in
            [settled(0, 1e18), settled(1, f64::NAN), settled(2, 0.0), settled(3, 30.0), settled(4, 5.0), short]
        {
            assert!(posterior(&window, &damaged).is_err());
        }
    }
}

/// Format 1 must keep this meaning. On a torus of 4 voxels the modes are ½, cos(πx/2)/√2, sin(πx/2)/√2 and ±½.
#[test]
fn a_fit_of_format_1_opens() {
    let window = Arc::new(Window::of_box([3, 1, 1], 2.0).unwrap());
    let pair = |first: f32, second: f32| (first + 2048.0) * 4096.0 + second + 2048.0;
    let record = [-3.0, 0.0, 0.001, pair(200.0, 1000.0), pair(-500.0, 600.0)];
    let (fit, mut map) = (StoredFit::new("lgcp", 1, vec![4.0, 1.0, 1.0, 0.0, 3.0, 1.0, 1.0], [record]), [0.0; 3]);
    posterior(&window, &fit).unwrap().render(0, 0, &mut map);
    let root = std::f32::consts::FRAC_1_SQRT_2;
    for (ours, field) in map.into_iter().zip([0.4 + root, -0.2 - 0.5 * root, 0.4 - root]) {
        assert!((ours / (8.0 * libm::expf(field - 3.0)) - 1.0).abs() < 1e-5);
    }
}
