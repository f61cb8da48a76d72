//! The field against plain formulas, an enumeration and nipy. The SDK cannot stop after half a sweep.

use std::array::from_fn;

use atlas::{LocalTcm, Pair};
use job::Watch;
use numeric::Matrix;
use space::Affine;

use crate::board::{Board, Layout, Slice};
use crate::correlations::logarithm;
use crate::local::LocalField;
use crate::mixture::{Gaussian, Mixture};
use crate::neighbours::Interaction;
use crate::relax::{Model, Schedule};
use crate::shape::gaussian_curvature;
use crate::sweep::{Tally, Terms};

type Voxel = [usize; 3];
const BETA: f64 = 0.8;
const BELLS: [(f64, f64); 3] = [(-1.0, 0.7), (0.0, 1.0), (1.0, 0.8)];

fn wave([x, y, z]: Voxel, n: usize) -> f64 {
    (0.37 * (x * x) as f64 + 1.3 * y as f64 + 2.1 * z as f64 + 1.7 * n as f64).sin()
}

fn normalised(values: [f64; 3]) -> [f64; 3] {
    values.map(|own| own / values.iter().sum::<f64>())
}

fn interactions() -> Matrix {
    logarithm(&Matrix::from_rows(3, [[0.7, 0.3, 0.0], [0.3, 0.5, 0.2], [0.0, 0.2, 0.8]]), 1e-4)
}

struct Case {
    board: Board,
    model: Model,
    /// How sure the atlas gets.
    sharpness: f64,
}

impl Case {
    fn new(shape: Voxel, spacing: [f64; 3], sharpness: f64) -> Self {
        let layout = Layout { shape, first_slice: 0, spacing, tissues: 3, channels: 1 };
        let board = Board::new(layout, &Watch::default(), |z| {
            let voxels = (0..shape[0] * shape[1]).map(|at| [at % shape[0], at / shape[0], z]);
            Slice {
                exists: vec![true; voxels.len()],
                priors: (0..3)
                    .flat_map(|t| voxels.clone().map(move |own| Self::prior(own, sharpness)[t] as f32))
                    .collect(),
                intensities: voxels.map(|own| 2.0 * wave(own, 0) as f32).collect(),
            }
        });
        let gaussian = |(tissue, (mean, sd)): (usize, (f64, f64))| Gaussian {
            tissue,
            share: 1.0,
            mean: vec![mean],
            covariance: Matrix::from_rows(1, [[sd * sd]]),
        };
        let mixture = Mixture { gaussians: BELLS.into_iter().enumerate().map(gaussian).collect(), rounding: vec![0.0] };
        let mut case =
            Self { board: board.unwrap(), model: Model { mixture, weights: None, absent: vec![0.0; 3] }, sharpness };
        case.model.start(&mut case.board, &Watch::default()).unwrap();
        case
    }

    fn prior(voxel: Voxel, sharpness: f64) -> [f64; 3] {
        normalised(from_fn(|t| (sharpness * wave(voxel, t + 1)).exp()))
    }

    /// The likelihood times the atlas.
    fn evidence(&self, voxel: Voxel) -> [f64; 3] {
        let density = |(mean, sd): (f64, f64)| {
            (-0.5 * ((2.0 * wave(voxel, 0) - mean) / sd).powi(2)).exp() / sd / std::f64::consts::TAU.sqrt()
        };
        from_fn(|t| density(BELLS[t]) * Self::prior(voxel, self.sharpness)[t])
    }

    fn voxels(&self) -> Vec<Voxel> {
        let [nx, ny, _] = self.board.layout.shape;
        (0..self.board.layout.voxels()).map(|at| [at % nx, at / nx % ny, at / nx / ny]).collect()
    }

    fn posterior(&self, voxel: Voxel) -> [f64; 3] {
        from_fn(|t| self.board.posterior(voxel, t).into())
    }

    fn half_sweep(&mut self, colour: usize, interaction: &Interaction, beta: f64) -> Tally {
        let likelihood = &self.model.mixture.likelihood(3);
        let terms = Terms { likelihood, absent: &[0.0; 3], uses_atlas: true, weights: None, interaction, beta };
        self.board.half_sweep(colour, &terms, true, &Watch::default()).unwrap()
    }

    /// ½β Σ_j w_j J_ij q_j.
    fn pull(&self, voxel: Voxel, q: &impl Fn(Voxel) -> [f64; 3], j: &impl Fn(Voxel, Voxel) -> Matrix) -> [f64; 3] {
        let (mut pull, Layout { shape, spacing, .. }) = ([0.0; 3], self.board.layout);
        for (axis, step) in (0..3).flat_map(|axis| [(axis, -1), (axis, 1)]) {
            let mut other = voxel;
            other[axis] = other[axis].wrapping_add_signed(step);
            for t in (0..3).filter(|_| other[axis] < shape[axis]) {
                pull[t] += 0.5 * BETA / spacing[axis] * numeric::dot(j(voxel, other).row(t), &q(other));
            }
        }
        pull
    }

    fn free_energy(&self, q: &impl Fn(Voxel) -> [f64; 3], j: &impl Fn(Voxel, Voxel) -> Matrix) -> f64 {
        let of_voxel = |voxel: Voxel| {
            let (own, evidence, pull) = (q(voxel), self.evidence(voxel), self.pull(voxel, q, j));
            (0..3)
                .filter(|&t| own[t] > 0.0)
                .map(|t| own[t] * ((own[t] / evidence[t]).ln() - 0.5 * pull[t]))
                .sum::<f64>()
        };
        self.voxels().into_iter().map(of_voxel).sum()
    }

    /// Each half-sweep is the plain update. If J is symmetric, each lowers F, and a sweep reports it.
    fn follows(&mut self, interaction: &Interaction, j: impl Fn(Voxel, Voxel) -> Matrix, is_symmetric: bool) {
        let (mut before, mut even_energy) = (self.free_energy(&|own| self.posterior(own), &j), 0.0);
        for colour in [0, 1, 0, 1, 0, 1] {
            let tally = self.half_sweep(colour, interaction, BETA);
            for voxel in self.voxels().into_iter().filter(|own| own.iter().sum::<usize>() % 2 == colour) {
                let pull = self.pull(voxel, &|own| self.posterior(own), &j);
                assert_near(self.posterior(voxel), normalised(from_fn(|t| self.evidence(voxel)[t] * pull[t].exp())));
            }
            let after = self.free_energy(&|own| self.posterior(own), &j);
            assert!(!is_symmetric || after < before, "{before} rose to {after}");
            let reported = even_energy + tally.own_energy + tally.edge_energy;
            assert!(!is_symmetric || colour == 0 || (reported / after - 1.0).abs() < 2e-5, "{reported} is not {after}");
            (before, even_energy) = (after, tally.own_energy);
        }
    }
}

/// To the precision of logarithms in 16 bits.
fn assert_near(ours: [f64; 3], expected: [f64; 3]) {
    assert!((0..3).all(|t| (ours[t] - expected[t]).abs() < 2.5e-4), "{ours:?} is not {expected:?}");
}

#[test]
fn without_strength_the_posterior_is_the_atlas_posterior() {
    let mut case = Case::new([37, 3, 4], [1.0; 3], 1.0);
    for colour in [0, 1] {
        case.half_sweep(colour, &Interaction::Global(interactions()), 0.0);
    }
    case.voxels().into_iter().for_each(|own| assert_near(case.posterior(own), normalised(case.evidence(own))));
}

#[test]
fn two_sweeps_are_those_of_nipy() {
    let theirs: Vec<f64> = serde_json::from_str(include_str!("../../../../test/fixtures/head-field.json")).unwrap();
    let mut case = Case::new([35, 3, 2], [1.0; 3], 1.0);
    for colour in [0, 1, 0, 1] {
        case.half_sweep(colour, &Interaction::Global(interactions()), BETA);
    }
    for (at, voxel) in case.voxels().into_iter().enumerate() {
        assert_near(case.posterior(voxel), from_fn(|t| theirs[210 * t + at]));
    }
}

#[test]
fn global_and_regional_sweeps_are_the_plain_update() {
    let (shape, spacing) = ([67, 4, 3], [1.0, 0.8, 2.0]);
    Case::new(shape, spacing, 1.0).follows(&Interaction::Global(interactions()), |_, _| interactions(), true);
    let interior = logarithm(&Matrix::identity(3), 1e-4);
    let at =
        |voxel| if Case::prior(voxel, 3.0).iter().any(|&own| own > 0.95) { interior.clone() } else { interactions() };
    for is_symmetric in [false, true] {
        let j = |ours, theirs| {
            Matrix::from_fn(3, 3, |a, b| {
                0.5 * (at(ours)[(a, b)] + at(if is_symmetric { theirs } else { ours })[(a, b)])
            })
        };
        let interaction = Interaction::Regional { border: interactions(), interior: interior.clone(), is_symmetric };
        Case::new(shape, spacing, 3.0).follows(&interaction, j, is_symmetric);
    }
}

/// The map's x runs against the scan's y, and its y along the scan's x.
#[test]
fn a_local_map_is_turned_to_the_scan_and_solves_two_sites() {
    let count = |cell: usize, axis: usize, first: usize, second: usize| {
        1 + ((7 * cell + 5 * axis + first * first + 3 * second) % 9) as u32
    };
    let pair = |cell: usize, code: usize| Pair {
        axis: code / 9,
        first: code / 3 % 3,
        second: code % 3,
        count: count(cell, code / 9, code / 3 % 3, code % 3),
    };
    let map = LocalTcm {
        shape: [3, 35, 2],
        affine: Affine::IDENTITY,
        tissues: 3,
        commonest: vec![0; 210].into(),
        starts: (0..=210).map(|cell| 27 * cell).collect(),
        entries: (0..210 * 27).map(|at| pair(at / 27, at % 27).packed()).collect(),
    };
    let to_map = Affine([[0.0, -1.0, 0.0, 2.0], [1.0, 0.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]]);
    let cell = |[x, y, z]: Voxel| 2 - y + 3 * (x + 35 * z);
    let joint = |ours: Voxel, theirs: Voxel| {
        let (ours, theirs) = (cell(ours), cell(theirs));
        let axis = [1, 3, 105].iter().position(|&stride| stride == ours.abs_diff(theirs)).unwrap();
        Matrix::from_fn(3, 3, |a, b| {
            f64::from(if ours < theirs { count(ours, axis, a, b) } else { count(theirs, axis, b, a) })
        })
    };
    let conditional = |ours, theirs| {
        let own = joint(ours, theirs);
        Matrix::from_fn(3, 3, |a, b| (own[(a, b)] / (0..3).map(|t| own[(t, b)]).sum::<f64>()).ln())
    };
    let mean = |ours, theirs| {
        Matrix::from_fn(3, 3, |a, b| 0.5 * (conditional(ours, theirs)[(a, b)] + conditional(theirs, ours)[(b, a)]))
    };
    for is_symmetric in [false, true] {
        let mut case = Case::new([35, 3, 2], [1.0; 3], 1.0);
        let cells = case.voxels().into_iter().map(|own| cell(own) as u32).collect();
        let local = LocalField::new(&map, [35, 3, 2], cells, &to_map, 1e-8, interactions(), is_symmetric);
        let j = |ours, theirs| if is_symmetric { mean(ours, theirs) } else { conditional(ours, theirs) };
        case.follows(&Interaction::Local(&local), j, is_symmetric);
    }
    // With h = ½ ln m, these interactions give two sites the joint law that they came from.
    let (own, j) = (joint([4, 1, 0], [4, 2, 0]), mean([4, 1, 0], [4, 2, 0]));
    for (a, b) in (0..9).map(|at| (at / 3, at % 3)) {
        let margins = own.row(a).iter().sum::<f64>() * own.transposed().row(b).iter().sum::<f64>();
        assert!(((j[(a, b)] + 0.5 * margins.ln()).exp() - own[(a, b)]).abs() < 1e-12);
    }
}

#[test]
fn the_free_energy_bounds_the_enumerated_sum() {
    let (mut case, interaction) = (Case::new([2; 3], [1.0; 3], 1.0), Interaction::Global(interactions()));
    let weight = |state: usize| {
        let q = |[x, y, z]: Voxel| from_fn(|t| f64::from(state / 3usize.pow((x + 2 * y + 4 * z) as u32) % 3 == t));
        (-case.free_energy(&q, &|_, _| interactions())).exp()
    };
    let exact = (0..3usize.pow(8)).map(weight).sum::<f64>().ln();
    let schedule = Schedule {
        interaction: &interaction,
        beta: BETA,
        uses_atlas: true,
        refits: false,
        sweeps: 50,
        tolerance: 1e-6,
    };
    let course = case.model.relax(&mut case.board, &mut Tally::default(), &schedule, &Watch::default()).unwrap();
    let bound = -course.steps.last().unwrap().free_energy.unwrap();
    assert!(bound <= exact && bound > exact - 1.0, "{bound} against {exact}");
}

#[test]
fn the_m_step_gives_weighted_moments() {
    let mut case = Case::new([37, 3, 4], [1.0; 3], 1.0);
    let tally = case.model.start(&mut case.board, &Watch::default()).unwrap();
    case.model.mixture.refit(&tally.moments);
    for (t, gaussian) in case.model.mixture.gaussians.iter().enumerate() {
        let moment = |power: i32| {
            case.voxels().into_iter().map(|own| case.posterior(own)[t] * (2.0 * wave(own, 0)).powi(power)).sum::<f64>()
        };
        let mean = moment(1) / moment(0);
        assert!((gaussian.mean[0] - mean).abs() < 1e-5);
        assert!((gaussian.covariance[(0, 0)] - (moment(2) / moment(0) - mean * mean)).abs() < 1e-5);
    }
}

#[test]
fn a_sphere_has_the_curvature_of_its_radius() {
    let (point, spacing) = ([6.0, 4.0, 12.0], [0.5, 1.0, 0.8]);
    let radius = |offset: [isize; 3]| {
        numeric::norm(&from_fn::<_, 3, _>(|axis| point[axis] + offset[axis] as f64 * spacing[axis]))
    };
    assert!((gaussian_curvature(radius, spacing) * 14.0 * 14.0 - 1.0).abs() < 0.01);
}
