//! Geweke's test: sweeps that alternate with new data must keep the prior.

use mcmc::draw::{gamma, poisson, uniform};
use mcmc::geweke_z;

use super::*;
use crate::frame::squared_distance;
use crate::levy::Jumps;
use crate::priors::Law;

const STUDIES: [f64; 3] = [1.0, 3.0, 2.0];
const FIXED: Sweep = Sweep { index: 0, warmup: 0 };

/// A centre, a jump, and each group's mass.
type Source = (Point, f64, Vec<f64>);

fn model(shape: [usize; 3], is_linked: bool) -> Arc<Model> {
    let law = |shape, rate| Law::Gamma { shape, rate };
    let base_rate = if is_linked { law(6.0, 6.0) } else { Law::Fixed(1.0) };
    let laws = Laws { is_linked, mass: law(6.0, 2.5), base_rate, group_rate: law(6.0, 5.0), sds: [4.0, 12.0] };
    Model::new(Frame::of_box(shape, 1.0), laws, &Watch::default()).unwrap()
}

/// Foci from the kernels themselves, with no use of the ladder.
fn observe(model: &Arc<Model>, parameters: Parameters, sources: &[Source], random: &mut Random) -> (Field, State) {
    let (mut seen, groups) = (Vec::new(), parameters.sds.len());
    for (source, (centre, _, masses)) in (0..).zip(sources) {
        for group in 0..groups {
            let points = (0..poisson(STUDIES[group] * masses[group], random))
                .map(|_| model.frame.near(*centre, parameters.sds[group], random));
            seen.extend(
                points.filter(|&own| model.frame.locate(own).is_some()).map(|point| (Focus { point, group }, source)),
            );
        }
    }
    let field = Field::new(model.clone(), STUDIES[..groups].to_vec(), seen.iter().map(|own| own.0).collect());
    let owners = field.foci.iter().map(|focus| seen.iter().find(|own| own.0.point == focus.point).unwrap().1).collect();
    let atoms = sources.iter().map(|own| field.atom(own.0, if model.laws.is_linked { own.1 } else { 0.0 })).collect();
    let mut state = field.state(parameters, atoms, owners);
    state.drop_empty_atoms();
    state.steps = [0.6; 3];
    (field, state)
}

fn from_prior(model: &Arc<Model>, groups: usize, random: &mut Random) -> (Field, State) {
    let Laws { is_linked, mass, base_rate, group_rate, sds: [least, most] } = model.laws;
    let [mass, base_rate, group_rate] = [mass, base_rate, group_rate].map(|law| match law {
        Law::Fixed(value) => value,
        Law::Gamma { shape, rate } => gamma(shape, rate, random),
    });
    let precisions = (0..groups).map(|_| most.powi(-2) + uniform(random) * (least.powi(-2) - most.powi(-2)));
    let sds = precisions.map(|own| own.sqrt().recip()).collect();
    let sources = Vec::from_iter(Jumps::new(mass, 1e-4, 9999, random).sizes.into_iter().map(|size| {
        let jump = size / base_rate;
        let masses = Vec::from_iter(
            (0..groups).map(|_| if is_linked { gamma(jump, group_rate, random) } else { jump / group_rate }),
        );
        (model.frame.uniform(random), jump, masses)
    }));
    observe(model, Parameters { mass, base_rate, group_rate, sds }, &sources, random)
}

fn with_new_data(field: &Field, state: &State, random: &mut Random) -> (Field, State) {
    let mut body = Vec::new();
    field.record(state, random, &mut body);
    let draw = field.draw(&mut &body[..]);
    let others = draw.unoccupied_above(1e-4, random);
    let groups = Vec::from_iter((0..field.groups()).map(|group| draw.intensity(group, &others, random)));
    let atoms = state.atoms.iter().chain(&others.atoms).enumerate();
    let sources = atoms.map(|(i, atom)| (atom.centre, atom.jump, groups.iter().map(|own| own.atoms[i].1).collect()));
    observe(&field.model, state.parameters.clone(), &Vec::from_iter(sources), random)
}

fn statistics(field: &Field, state: &State) -> Vec<f64> {
    let (Parameters { mass, base_rate, group_rate, sds }, atoms) = (&state.parameters, &state.atoms);
    let offsets = field
        .foci
        .iter()
        .zip(&state.owners)
        .map(|(focus, &own)| squared_distance(focus.point, atoms[own as usize].centre));
    let sums = [
        field.foci.len() as f64,
        atoms.len() as f64,
        atoms.iter().filter(|own| own.size == 1).count() as f64,
        state.counts.iter().filter(|&&own| own > 0).count() as f64,
        atoms.iter().map(|own| own.jump).sum(),
        atoms.iter().map(|own| f64::from(1.0 - own.profile[0])).sum(),
        offsets.sum::<f64>() / field.foci.len().max(1) as f64,
    ];
    let all = [mass, base_rate, group_rate].into_iter().chain(sds).chain(&sums).map(|&own| libm::log1p(own));
    all.flat_map(|own| [own, own * own]).collect()
}

/// The largest |z| of any statistic.
fn discrepancy(model: &Arc<Model>, groups: usize, step: impl Fn(&Field, &mut State, &mut Random)) -> f64 {
    const DRAWS: usize = 25_000;
    let random = &mut job::quick_stream(0, 0);
    let prior =
        Vec::from_iter((0..DRAWS).map(|_| from_prior(model, groups, random)).map(|own| statistics(&own.0, &own.1)));
    let (mut field, mut state) = from_prior(model, groups, random);
    let chain = Vec::from_iter((0..DRAWS).map(|_| {
        (field, state) = with_new_data(&field, &state, random);
        step(&field, &mut state, random);
        statistics(&field, &state)
    }));
    let z = |i: usize| {
        let [a, b] = [&prior, &chain].map(|all| Vec::from_iter(all.iter().map(|own| own[i])));
        if a.iter().chain(&b).all(|&own| own == a[0]) { 0.0 } else { geweke_z(&a, &b).abs() }
    };
    (0..prior[0].len()).map(z).max_by(f64::total_cmp).unwrap()
}

#[test]
fn the_sweep_keeps_the_prior() {
    for (shape, is_linked, groups) in [([32, 28, 24], true, 3), ([40, 30, 1], true, 3), ([40, 30, 1], false, 1)] {
        let z = discrepancy(&model(shape, is_linked), groups, |field, state, random| field.sweep(state, FIXED, random));
        assert!(z < 4.0, "{shape:?} {is_linked}: {z}");
    }
}

/// Within a sweep, the assignments would repair much of what these moves got wrong.
#[test]
fn splits_and_merges_keep_it_alone() {
    for (shape, is_linked, groups) in [([32, 28, 24], true, 3), ([40, 30, 1], false, 1)] {
        let z = discrepancy(&model(shape, is_linked), groups, |field, state, random| {
            (0..8).for_each(|_| field.split_and_merge(state, random));
            state.drop_empty_atoms();
            field.update_parameters(state, FIXED, random);
        });
        assert!(z < 4.0, "{is_linked}: {z}");
    }
}

#[test]
fn the_test_finds_a_wrong_sampler() {
    let z = discrepancy(&model([40, 30, 1], true), 3, |field, state, random| {
        field.sweep(state, FIXED, random);
        state.atoms.iter_mut().for_each(|atom| atom.jump *= 0.9);
    });
    assert!(z > 4.0, "{z}");
}

#[test]
fn a_fixed_atoms_mass_has_its_gamma_posterior() {
    let (model, random) = (model([40, 30, 1], true), &mut job::quick_stream(0, 0));
    let field = Field::new(model, vec![5.0, 2.0], vec![Focus { point: [3.0, 15.0, 0.0], group: 0 }; 7]);
    let parameters = Parameters { mass: 1.0, base_rate: 1.0, group_rate: 1.5, sds: vec![4.0; 2] };
    // At the middle of an edge, half the kernel is inside.
    let state = field.state(parameters, vec![field.atom([0.0, 15.0, 0.0], 0.8)], vec![0; 7]);
    let mut body = Vec::new();
    (0..20_000).for_each(|_| field.record(&state, random, &mut body));
    for (column, shape, rate) in [(10, 7.8, 4.0), (11, 0.8, 2.5)] {
        for (power, moment) in [(1, shape / rate), (2, shape * (shape + 1.0) / (rate * rate))] {
            let draws = Vec::from_iter(body.chunks(12).map(|own| f64::from(own[column]).powi(power)));
            assert!(geweke_z(&draws, &[moment; 8]).abs() < 4.0);
        }
    }
}
