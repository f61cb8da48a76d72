//! The law of a new study, and the fits that hold it.

use std::sync::Arc;

use job::Watch;
use libm::exp;
use mcmc::{Sampler, Schedule, Sweep};
use point_process::{Pattern, Point, StoredFit, Window};

use crate::draw::Draw;
use crate::mass::Masses;
use crate::normal::{Normal, Symmetric};
use crate::population::{Centre, Population};
use crate::sampler::Groups;
use crate::study::Rates;
use crate::{METHOD, Priors, fit_patterns, posterior};

fn window() -> Arc<Window> {
    Arc::new(Window::of_box([25; 3], 4.0).unwrap())
}

fn record() -> Vec<f32> {
    let centres = vec![Centre { normal: Normal::new([50.0; 3], Symmetric::isotropic(100.0).root()), mass: 1.0 }];
    let lenders =
        [Rates { singles: 0.02, centres: 0.1, peaks: 1.5 }, Rates { singles: 0.1, centres: 0.05, peaks: 0.0 }];
    let mut body = Vec::new();
    Draw::write(&Population { centres, size: 10.0, background: 1.0 }, &lenders, &[], &mut body);
    Draw::each(&body).next().unwrap().stored.to_vec()
}

fn fit_of(record: Vec<f32>) -> StoredFit {
    StoredFit::new(METHOD, 1, Symmetric::isotropic(4.0).0.to_vec(), [record])
}

#[test]
fn the_density_the_map_and_the_simulator_agree() {
    let (window, random) = (window(), &mut job::quick_stream(0, 0));
    let (law, mut map) = (posterior(&window, &fit_of(record())).unwrap(), vec![0.0; 25 * 25 * 25]);
    law.render(0, 0, &mut map);
    let studies = law.simulate(0, 0, &map, 100_000, random);
    let mean = studies.iter().map(Vec::len).sum::<usize>() as f64 / 1e5;
    assert!((map.iter().map(|&own| f64::from(own)).sum::<f64>() / mean - 1.0).abs() < 0.02);
    // The density's integral over the patterns of each size, by importance sampling.
    let wide = Normal::new([50.0; 3], Symmetric::isotropic(150.0).root());
    let near = |first: Point| Normal::new(first, Symmetric::isotropic(9.0).root());
    for (size, orders) in [(0, 1.0), (1, 1.0), (2, 2.0)] {
        let (mut patterns, mut proposals) = (Vec::new(), Vec::new());
        for turn in 0..60_000 {
            let mut foci: Vec<Point> = Vec::new();
            let mut proposal = 1.0;
            for kind in [turn % 3, turn / 3 % 3].into_iter().take(size) {
                let laws = [wide, foci.first().map_or(wide, |&own| near(own))];
                let focus = if kind == 2 { window.uniform(random) } else { laws[kind].draw(random) };
                proposal *= (laws[0].density(focus) + laws[1].density(focus) + 1.0 / window.volume()) / 3.0;
                foci.push(focus);
            }
            if foci.iter().all(|&own| window.locate(own).is_some()) {
                patterns.push(foci);
                proposals.push(proposal);
            }
        }
        let logs = law.ln_likelihoods(0, 0, &Vec::from_iter(patterns.iter().map(Vec::as_slice)), random);
        let integral =
            logs.iter().zip(proposals).map(|(&own, proposal)| exp(own) / proposal).sum::<f64>() / 6e4 / orders;
        let share = studies.iter().filter(|own| own.len() == size).count() as f64 / 1e5;
        assert!((integral / share - 1.0).abs() < 0.04, "{size} foci: {integral} and {share}");
    }
}

#[test]
fn any_pattern_has_a_finite_density() {
    let (window, random) = (window(), &mut job::quick_stream(0, 0));
    let (many, same) = (Vec::from_iter((0..600).map(|_| window.uniform(random))), [[3.0; 3]; 300]);
    let logs = posterior(&window, &fit_of(record())).unwrap().ln_likelihoods(0, 0, &[&many, &same, &[]], random);
    assert!(logs.iter().all(|own| own.is_finite()), "{logs:?}");
}

#[test]
fn a_damaged_fit_is_refused() {
    let (window, whole) = (window(), record());
    let cut = (0..whole.len()).map(|length| whole[..length].to_vec());
    let spoilt = (0..whole.len()).flat_map(|at| {
        [f32::NAN, f32::INFINITY, -1e30].map(|value| [&whole[..at], &[value], &whole[at + 1..]].concat())
    });
    assert!(cut.chain(spoilt).all(|own| posterior(&window, &fit_of(own)).is_err()));
    assert!(posterior(&window, &StoredFit::new(METHOD, 2, Symmetric::isotropic(4.0).0.to_vec(), [&whole])).is_err());
    assert!(posterior(&window, &StoredFit::new(METHOD, 1, vec![4.0], [&whole])).is_err());
}

fn two_groups(count: usize) -> Vec<Pattern> {
    let random = &mut job::quick_stream(0, 0);
    let law = |group: usize| Normal::new([30.0 + 40.0 * group as f64; 3], Symmetric::isotropic(16.0).root());
    (0..count)
        .map(|i| Pattern { points: (0..i % 5).map(|_| law(i % 2).draw(random)).collect(), group: i % 2 })
        .collect()
}

#[test]
fn each_group_has_its_own_fit() {
    let (window, patterns, random) = (window(), two_groups(40), &mut job::quick_stream(0, 0));
    let (priors, schedule) = (
        Priors { expected_centres: 3.0, ..Priors::default() },
        Schedule { draws: 20, warmup: 100, thin: 2, ..crate::FOLD_SCHEDULE },
    );
    let law =
        posterior(&window, &fit_patterns(&window, &patterns, 2, &priors, &schedule, 0, &Watch::default()).unwrap())
            .unwrap();
    assert_eq!((law.groups(), law.draws()), (2, 20));
    for draw in 0..20 {
        let [first, second] =
            [0, 1].map(|group| law.ln_likelihoods(group, draw, &[&[[30.0; 3]], &[[70.0; 3]]], random));
        assert!(first[0] > second[0] + 3.0 && second[1] > first[1] + 3.0);
    }
}

#[test]
fn a_state_is_restored_as_it_was_saved() {
    let (window, random) = (window(), &mut job::quick_stream(0, 0));
    let sampler =
        Groups::new((&window, &Arc::new(Masses::new(&window))), &two_groups(40), 2, &Priors::default(), false).unwrap();
    let mut state = sampler.start(1, random, &Watch::default()).unwrap();
    (0..20).for_each(|index| sampler.sweep(&mut state, Sweep { index, warmup: 0 }, random));
    let saved = sampler.save(state);
    assert_eq!(sampler.save(sampler.restore(&saved)), saved);
}
