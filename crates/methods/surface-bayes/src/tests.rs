//! The sparse path against dense algebra, and the model against known values.

use std::f64::consts::PI;

use job::{Watch, quick_stream};
use numeric::{Envelope, Matrix, dot};
use resampling::Tail;

use crate::classical::{LeastSquares, start};
use crate::combination::{Combination, Member};
use crate::excursion::Excursion;
use crate::expectation::Problem;
use crate::options::Budget;
use crate::posterior::{Posterior, Precision, Theta, both_ways, normals};
use crate::sheet::Sheet;
use crate::statistics::{RunStatistics, SheetGeometry};
use numeric::sparse::{Factor, Pattern};

const FRAMES: usize = 12;

fn geometry(points: Vec<[f64; 3]>, faces: Vec<[u32; 3]>, without_data: u32) -> SheetGeometry {
    SheetGeometry {
        structure: String::new(),
        first: 0,
        nodes: (without_data..points.len() as u32).collect(),
        vertices: points.concat().into_iter().map(|value| value as f32).collect(),
        faces: faces.concat().into(),
    }
}

/// A subdivided icosahedron of radius 1.
fn sphere(splits: usize, without_data: u32) -> SheetGeometry {
    let unit = |point: [f64; 3]| point.map(|value| value / numeric::norm(&point));
    let ring =
        |i: u32| [libm::cos(f64::from(i) * PI / 5.0), libm::sin(f64::from(i) * PI / 5.0), 0.5 - f64::from(i % 2)];
    let mut points = Vec::from_iter((0..10).map(ring).chain([[0.0, 0.0, 1.0], [0.0, 0.0, -1.0]]).map(unit));
    let mut faces =
        Vec::from_iter((0..10).flat_map(|i| [[i, (i + 1) % 10, (i + 2) % 10], [i, (i + 2) % 10, 10 + i % 2]]));
    for _ in 0..splits {
        let mut known = std::collections::BTreeMap::new();
        let mut middle = |a: u32, b: u32| {
            *known.entry((a.min(b), a.max(b))).or_insert_with(|| {
                points.push(unit(std::array::from_fn(|i| points[a as usize][i] + points[b as usize][i])));
                points.len() as u32 - 1
            })
        };
        faces = Vec::from_iter(faces.iter().flat_map(|&[a, b, c]| {
            let [x, y, z] = [middle(a, b), middle(b, c), middle(c, a)];
            [[a, x, z], [b, y, x], [c, z, y], [x, y, z]]
        }));
    }
    geometry(points, faces, without_data)
}

/// Two correlated regressors that differ by location, under the given effects.
fn simulated(locations: usize, seed: u32, effect: impl Fn(usize) -> [f64; 2]) -> RunStatistics {
    let (mut stream, mut cross, mut projection, mut total) = (quick_stream(seed, 0), vec![], vec![], vec![]);
    for location in 0..locations {
        let [a, other, noise] = [0; 3].map(|_| normals(FRAMES, &mut stream));
        let (b, beta) = (Vec::from_iter(a.iter().zip(other).map(|(a, b)| 0.6 * a + 0.8 * b)), effect(location));
        let y = Vec::from_iter((0..FRAMES).map(|t| beta[0] * a[t] + beta[1] * b[t] + noise[t]));
        cross.extend([dot(&a, &a), dot(&a, &b), dot(&a, &b), dot(&b, &b)]);
        projection.extend([dot(&a, &y), dot(&b, &y)]);
        total.push(dot(&y, &y));
    }
    let (cross, projection, total) = (cross.into(), projection.into(), total.into());
    RunStatistics { cross, projection, total, df: FRAMES as f64, present: vec![true; 2] }
}

fn example(resample: Option<usize>) -> (Sheet, Vec<RunStatistics>) {
    let mesh = sphere(2, 7);
    let at = |location: usize, axis: usize| f64::from(mesh.vertices[3 * (location + 7) + axis]);
    let effect = |location| [libm::sin(4.0 * at(location, 0)), libm::cos(5.0 * at(location, 1)) * at(location, 2)];
    (Sheet::new(&mesh, resample).unwrap(), vec![simulated(155, 1, effect), simulated(155, 2, effect)])
}

fn problem<'a>(sheet: &'a Sheet, runs: &[RunStatistics], probes: Option<usize>, watch: &'a Watch) -> Problem<'a> {
    Problem {
        elements: &sheet.elements,
        runs: runs.iter().map(|run| sheet.evidence(run)).collect(),
        probes,
        seed: 0,
        watch,
    }
}

fn combination<'a>(member: Member<'a>, is_exact: bool, watch: &'a Watch) -> Combination<'a> {
    let budget = Budget { is_exact, spare: 1e8 };
    Combination { locations: member.slots.len(), members: vec![member], budget, seed: 0, watch }
}

fn some_theta() -> Theta {
    Theta(vec![1.5, -0.5, 2.5, -1.0, 0.1])
}

fn dense_term(sheet: &Sheet, term: usize) -> Matrix {
    let mut dense = Matrix::zeros(sheet.elements.nodes(), sheet.elements.nodes());
    for (&pair, terms) in sheet.elements.entries.iter().zip(&sheet.elements.terms) {
        both_ways(pair).for_each(|(i, j)| dense.row_mut(i)[j] = terms[term]);
    }
    dense
}

fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected}");
}

#[test]
fn mean_variance_and_likelihood_equal_dense_algebra() {
    for resample in [None, Some(60)] {
        let ((sheet, runs), theta, watch) = (example(resample), some_theta(), Watch::default());
        let (run, n, stiffness, mass) = (&runs[0], sheet.elements.nodes(), dense_term(&sheet, 1), &sheet.elements.mass);
        let squared = stiffness.times(&Matrix::from_fn(n, n, |i, j| stiffness.row(i)[j] / mass[i]));
        let prior = Matrix::from_fn(2 * n, 2 * n, |a, b| {
            let (i, j, kappa) = (a % n, b % n, theta.kappa_squared(a / n));
            let sum = kappa * mass[i] * f64::from(i == j) + 2.0 * stiffness.row(i)[j] + squared.row(i)[j] / kappa;
            f64::from(a / n == b / n) * sum / (4.0 * PI * theta.variance(a / n))
        });
        let psi = |at: usize, weights: [f64; 2]| {
            let share =
                |node: usize| sheet.weights[at].iter().find(|own| own.0 as usize == node).map_or(0.0, |own| own.1);
            Vec::from_iter((0..2 * n).map(|a| share(a % n) * weights[a / n]))
        };
        let (mut precision, mut b) = (prior.clone(), vec![0.0; 2 * n]);
        for at in 0..155 {
            let row = psi(at, [1.0; 2]);
            for i in (0..2 * n).filter(|&i| row[i] != 0.0) {
                b[i] += row[i] * run.projection_at(at)[i / n] / theta.noise();
                let cross = |j: usize| run.cross_at(at)[i / n * 2 + j / n] / theta.noise();
                (0..2 * n).for_each(|j| precision.row_mut(i)[j] += row[i] * row[j] * cross(j));
            }
        }
        let [prior, precision] =
            [prior, precision].map(|own| Envelope::from_fn(2 * n, |i, j| own.row(i)[j]).cholesky());
        let mean = precision.solve(b.clone());
        let constant = (155 * FRAMES) as f64 * libm::log(2.0 * PI * theta.noise());
        let fit = run.total.iter().sum::<f64>() / theta.noise() - dot(&b, &mean);
        let expected = -0.5 * (constant + fit - prior.ln_determinant() + precision.ln_determinant());
        assert_near(problem(&sheet, &runs[..1], None, &watch).expect(&theta).unwrap().log_likelihood, expected, 1e-8);

        let slots = Vec::from_iter(0..155);
        let rows = Vec::from_iter((0..155).map(|at| psi(at, [1.0, -0.5])));
        let variances = Vec::from_iter(rows.iter().map(|row| dot(row, &precision.solve(row.clone()))));
        let [exact, iterative] = [true, false].map(|is_exact| {
            let member = Member { sheet: &sheet, run, theta: &theta, slots: &slots, weights: vec![vec![1.0, -0.5]] };
            combination(member, is_exact, &watch).marginals(1).unwrap().remove(0)
        });
        for at in 0..155 {
            assert_near(exact.mean[at], dot(&rows[at], &mean), 1e-10);
            assert_near(exact.variance[at] / variances[at], 1.0, 1e-10);
            assert_near(iterative.mean[at], exact.mean[at], 1e-5);
        }
        assert_near((0..155).map(|at| iterative.variance[at] / variances[at]).sum::<f64>() / 155.0, 1.0, 0.03);

        // Both samplers, at every location, within five standard errors of 20,000 draws.
        let sparse = Precision { elements: &sheet.elements, evidence: &sheet.evidence(run), theta: &theta };
        for is_exact in [true, false] {
            let posterior = Posterior::new(sparse, is_exact, &watch).unwrap();
            let draws = posterior.deviations((&sheet, run), 20_000, &mut quick_stream(0, 0), &watch).unwrap();
            for (row, variance) in rows.iter().zip(&variances) {
                let mut values = vec![0.0; 20_000];
                for a in (0..2 * n).filter(|&a| row[a] != 0.0) {
                    crate::sheet::add(&mut values, row[a], &draws[(a % n * 2 + a / n) * 20_000..]);
                }
                assert_near(dot(&values, &values) / 20_000.0 / variance, 1.0, 0.05);
            }
        }
    }
}

#[test]
fn the_gradient_equals_finite_differences_and_probes_approach_it() {
    let ((sheet, runs), theta, watch) = (example(None), some_theta(), Watch::default());
    let exact = problem(&sheet, &runs, None, &watch);
    let probed = problem(&sheet, &runs, Some(2000), &watch).expect(&theta).unwrap().gradient;
    for (i, slope) in exact.expect(&theta).unwrap().gradient.into_iter().enumerate() {
        let [below, above] = [-1e-4, 1e-4].map(|step| {
            let mut moved = theta.clone();
            moved.0[i] += step;
            exact.expect(&moved).unwrap().log_likelihood
        });
        assert_near(slope, (above - below) / 2e-4, 1e-5);
        assert_near(probed[i], slope, 0.5);
    }
}

#[test]
fn em_never_descends_and_its_acceleration_finds_a_generic_optimisers_maximum() {
    let ((sheet, runs), watch) = (example(None), Watch::default());
    let problem = problem(&sheet, &runs, None, &watch);
    let first = start(&problem, &sheet, &runs).unwrap();
    let mut here = problem.expect(&first).unwrap();
    for _ in 0..15 {
        let there = problem.expect(&problem.em_step(&here).unwrap()).unwrap();
        assert!(there.log_likelihood > here.log_likelihood);
        here = there;
    }
    let fit = problem.fit(first.clone(), 1e-10, 50).unwrap();
    assert!(fit.converged && fit.log_likelihood > here.log_likelihood);
    let mut objective = |point: &[f64]| {
        let at = problem.expect(&Theta(point.to_vec()))?;
        Ok::<_, job::Error>((-at.log_likelihood, at.gradient.iter().map(|slope| -slope).collect()))
    };
    let generic = numeric::lbfgs::minimise(&mut objective, first.0, 1e-5, 200).unwrap();
    fit.theta.0.iter().zip(generic.point).for_each(|(&ours, theirs)| assert_near(ours, theirs, 1e-4));
}

#[test]
fn a_flat_prior_gives_the_classical_estimates() {
    let ((sheet, runs), theta, watch) = (example(None), Theta(vec![2.0, 25.0, 2.0, 25.0, 0.0]), Watch::default());
    let precision = Precision { elements: &sheet.elements, evidence: &sheet.evidence(&runs[0]), theta: &theta };
    let mean = Posterior::new(precision, true, &watch).unwrap().mean(precision, &watch).unwrap();
    (0..155).for_each(|at| assert_near(mean[2 * (at + 7)], LeastSquares::at(&runs[0], at).unwrap().estimates[0], 1e-8));
}

#[test]
fn the_stiffness_has_the_spectrum_of_the_sphere() {
    let sheet = Sheet::new(&sphere(3, 0), None).unwrap();
    let (stiffness, mass) = (dense_term(&sheet, 1), &sheet.elements.mass);
    stiffness.each_row().for_each(|row| assert_near(row.iter().sum(), 0.0, 1e-12));
    let scaled = Matrix::from_fn(642, 642, |i, j| stiffness.row(i)[j] / (mass[i] * mass[j]).sqrt());
    let mut values = numeric::decompose::symmetric_eigen(&scaled).unwrap().0;
    values.sort_by(f64::total_cmp);
    for (at, value) in values[..16].iter().enumerate() {
        let degree = at.isqrt() as f64;
        assert_near(*value, degree * (degree + 1.0), 1e-9 + 0.02 * value.abs());
    }
}

#[test]
fn phi_is_the_prior_variance_inside_a_fine_flat_mesh() {
    let points = Vec::from_iter((0..101 * 101).map(|at| [f64::from(at % 101), f64::from(at / 101), 0.0]));
    let corners = (0..101 * 100).filter(|at| at % 101 < 100);
    let faces = corners.flat_map(|at| [[at, at + 1, at + 101], [at + 1, at + 102, at + 101]]).collect();
    let elements = Sheet::new(&geometry(points, faces, 0), None).unwrap().elements;
    let prior = Theta(vec![libm::log(8.0 / 625.0), libm::log(3.0), 0.0]).prior(0);
    let values = Vec::from_iter(elements.terms.iter().map(|terms| dot(&prior, terms)));
    let inverse = Factor::new(&elements.pattern, 1, &values, &|| false).unwrap().selected_inverse();
    assert_near(inverse[elements.entry(5100, 5100)], 3.0, 0.06);
}

/// F for 11 nodes with a tridiagonal precision, from a million draws.
fn chain_excursion(link: f64) -> (Vec<f64>, Vec<f64>) {
    let entries = Vec::from_iter((0..11).map(|i| [i, i]).chain((0..10).map(|i| [i + 1, i])));
    let (pattern, values) = (Pattern::new(11, &entries), [vec![1.0; 11], vec![link; 10]].concat());
    let factor = Factor::new(&pattern, 1, &values, &|| false).unwrap();
    let sd = Vec::from_iter(factor.selected_inverse()[..11].iter().map(|variance| variance.sqrt()));
    let mut excursion = Excursion::new(&Vec::from_iter((-5..=5).map(f64::from)), &sd, 0.0, Tail::Upper, 0.99);
    let mut draws = normals(11_000_000, &mut quick_stream(0, 0));
    factor.correlate(&mut draws, 1_000_000);
    let draws = Vec::from_iter(draws.iter().map(|&value| value as f32));
    excursion.count(1_000_000, |node| &draws[node * 1_000_000..]);
    (excursion.joint(), excursion.marginal)
}

#[test]
fn excursions_equal_multivariate_normal_probabilities() {
    // From R's mvtnorm. The tolerance is four standard errors.
    let expected = [0.07593, 0.41931, 0.81916, 0.97468, 0.99847, 0.99996];
    let near = |found: f64, p: f64| assert_near(found, p, 4e-3 * (p * (1.0 - p)).sqrt() + 5e-6);
    chain_excursion(-0.1).0[4..].iter().zip(expected).for_each(|(&found, p)| near(found, p));
    let (joint, marginal) = chain_excursion(0.0);
    (4..11).for_each(|node| near(joint[node], marginal[node..].iter().product()));
}

#[test]
fn sets_hold_a_false_vertex_as_often_as_alpha_says() {
    let (sheet, theta, watch) = (Sheet::new(&sphere(2, 0), None).unwrap(), some_theta(), Watch::default());
    let mut nothing = sheet.evidence(&simulated(162, 0, |_| [0.0; 2]));
    nothing.cross.fill(0.0);
    let prior = Precision { elements: &sheet.elements, evidence: &nothing, theta: &theta }.blocks(0..2);
    let (prior, slots) = (Factor::new(&sheet.elements.pattern, 2, &prior, &|| false).unwrap(), Vec::from_iter(0..162));
    let is_wrong = |&replicate: &u32| {
        let mut field = normals(324, &mut quick_stream(replicate, 1 << 30));
        prior.correlate(&mut field, 1);
        let run = simulated(162, 5000 + replicate, |at| [field[2 * at], field[2 * at + 1]]);
        let member = Member { sheet: &sheet, run: &run, theta: &theta, slots: &slots, weights: vec![vec![1.0, 0.0]] };
        let combination = Combination { seed: replicate, ..combination(member, true, &watch) };
        let own = combination.marginals(1).unwrap().remove(0);
        let sd = Vec::from_iter(own.variance.iter().map(|variance| variance.sqrt()));
        let mut sets = [vec![Excursion::new(&own.mean, &sd, 0.2, Tail::Upper, 0.1)]];
        combination.count_draws(&mut sets, 500).unwrap();
        sets[0][0].joint().iter().enumerate().any(|(at, &joint)| joint >= 0.9 && field[2 * at] <= 0.2)
    };
    // 100 are expected, less a few because a set stops short of 1 − α; the binomial sd is 9.5.
    let wrong = (0..1000).filter(is_wrong).count();
    assert!((60..=128).contains(&wrong), "{wrong}");
}
