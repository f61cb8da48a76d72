//! The fast paths against literal computations.

use dense::{column_gram, column_products, mapped, product, row_gram, row_products, with_rows};
use job::{Watch, quick_stream};
use numeric::Matrix;
use voxstat_curves::*;

fn noise(rows: usize, columns: usize, seed: u32) -> Matrix {
    Multipliers::draw(rows, columns, &mut quick_stream(seed, 0)).nodes
}

#[track_caller]
fn assert_close(ours: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(ours.len(), expected.len());
    for (own, expected) in ours.iter().zip(expected) {
        assert!((own - expected).abs() <= tolerance * expected.abs().max(1e-2), "{own} is not {expected}");
    }
}

/// Thirty subjects on an uneven grid, of whom every `gaps`-th lacks two nodes.
fn study(gaps: usize) -> (Curves, Matrix) {
    let grid = Grid::new(&(0..12).map(|m| f64::from(m) + 0.3 * f64::from(m).sin()).collect::<Vec<_>>()).unwrap();
    let (design, shifts) = (mapped(&noise(30, 3, 1), |_, a, own| if a == 0 { 1.0 } else { own }), noise(30, 1, 2));
    let value = |i: usize, m: usize, own: f64| {
        if i % gaps == gaps - 1 && (m + i).is_multiple_of(6) {
            f64::NAN
        } else {
            5.0 + shifts[(i, 0)] * grid.unit[m] + 0.3 * own
        }
    };
    (Curves::new("", grid.clone(), mapped(&noise(30, 12, 3), value)).unwrap(), design)
}

#[test]
fn products_equal_plain_sums() {
    for (rows, depth, columns) in [(1, 1, 1), (7, 300, 19), (20, 5, 33)] {
        let (left, right) = (noise(rows, depth, 1), noise(depth, columns, 2));
        let plain = left.times(&right);
        for ours in [
            product(&left, &right),
            row_products(&left, &right.transposed()),
            column_products(&left.transposed(), &right),
        ] {
            assert_close(ours.values(), plain.values(), 1e-10);
        }
        assert_close(row_gram(&left).values(), left.gram().values(), 1e-10);
        assert_close(column_gram(&right).values(), right.transposed().gram().values(), 1e-10);
    }
}

#[test]
fn the_smoother_keeps_polynomials_of_its_order_across_gaps() {
    let grid = study(99).0.grid;
    for order in 0..5 {
        let whole = Matrix::from_fn(2, 12, |_, m| (2.0 * grid.unit[m] - 0.7).powi(order));
        let gapped = mapped(&whole, |i, m, own| if i == 1 && [0, 1, 6].contains(&m) { f64::NAN } else { own });
        for bandwidth in [0.0, 0.08, 0.5] {
            assert_close(Smoother::new(&grid, order as usize, bandwidth).apply(&gapped).values(), whole.values(), 1e-7);
        }
    }
}

#[test]
fn cross_validation_equals_refits_without_each_subject() {
    for gaps in [99, 4] {
        let (Curves { grid, values, .. }, design) = &study(gaps);
        let fit = Pointwise::new(design, &study(gaps).0).unwrap();
        let choice = cross_validated(grid, 1, &fit.counts, values, &fit.left_out(values), &Watch::default()).unwrap();
        let smoother = Smoother::weighted(grid, 1, choice.candidates[7], &fit.counts);
        let mut squares = Vec::new();
        for i in 0..30 {
            let others: Vec<usize> = (0..30).filter(|&other| other != i).collect();
            let rest = Curves::new("", grid.clone(), with_rows(values, &others)).unwrap();
            let coefficients = Pointwise::new(&with_rows(design, &others), &rest).unwrap().coefficients(&rest.values);
            let predicted = with_rows(design, &[i]).times(&smoother.apply(&coefficients));
            squares.extend((0..12).map(|m| (values[(i, m)] - predicted[(0, m)]).powi(2)).filter(|own| !own.is_nan()));
        }
        assert_close(&[choice.errors[7]], &[squares.iter().sum::<f64>() / squares.len() as f64], 1e-10);
    }
}

#[test]
fn gcv_equals_its_definition() {
    let Curves { grid, values, .. } = study(4).0;
    let choice = generalised_cv(&grid, 1, &values, &Watch::default()).unwrap();
    let smoother = Smoother::new(&grid, 1, choice.candidates[3]);
    let left = SubjectCurves::new(&values, &smoother).noise;
    let squares: Vec<f64> = left.values().iter().filter(|own| !own.is_nan()).map(|own| own * own).collect();
    let traces =
        values.each_row().map(|own| smoother.matrix_like(own)).map(|own| (0..12).map(|m| own[(m, m)]).sum::<f64>());
    let count = squares.len() as f64;
    assert_close(
        &[choice.errors[3]],
        &[squares.iter().sum::<f64>() / count / (1.0 - traces.sum::<f64>() / count).powi(2)],
        1e-10,
    );
}

#[test]
fn wild_draws_have_the_law_of_refits() {
    for gaps in [99, 4] {
        let (curves, design) = study(gaps);
        let (fit, smoother) = (Pointwise::new(&design, &curves).unwrap(), Smoother::new(&curves.grid, 1, 0.1));
        let parts = SubjectCurves::new(&fit.residuals(&curves.values, &fit.coefficients(&curves.values)), &smoother);
        let contrast = Matrix::from_rows(3, [[0.0, 1.0, 0.0], [1.0, 1.0, -1.0]]);
        let refit = |own: &Multipliers| smoother.apply(&contrast.times(&fit.coefficients(&parts.perturbation(own))));

        // A refit is linear in the multipliers, so each alone gives its share of the covariance.
        let alone = (0..30 * 13).map(|k| Multipliers {
            subjects: (0..30).map(|i| f64::from(k == 13 * i + 12)).collect(),
            nodes: Matrix::from_fn(30, 12, |i, m| f64::from(k == 13 * i + m)),
        });
        let exact = column_gram(&Matrix::from_rows(24, alone.map(|own| refit(&own).values().to_vec())));
        let errors: Vec<f64> = (0..24).map(|k| exact[(k, k)].sqrt()).collect();
        let wild = WildEstimates::new(&fit, &contrast, &parts);
        assert_close(wild.standard_errors(&smoother).values(), &errors, 1e-10);

        let mut streams: Vec<_> = (0..40_000).map(|draw| quick_stream(5, draw)).collect();
        let draws = wild.draws(&noise(streams.len(), 30, 6), &mut streams, &smoother);
        let drawn = column_gram(&Matrix::from_rows(24, draws.values().chunks(24)));
        let misses = mapped(&drawn, |a, b, own| (own / 40_000.0 - exact[(a, b)]).abs() / errors[a] / errors[b]);
        assert!(misses.values().iter().all(|&own| own < 0.035), "five standard errors");
    }
}

#[test]
fn lanczos_finds_the_leading_eigenvalues() {
    // Shuffling a single block changes nothing.
    for (subjects, columns, count) in [(200, 90, 10), (12, 40, 11), (30, 3, 3)] {
        let values = noise(subjects, columns, 4);
        let expected = Pca::new(&values, &vec![1.0; columns]).unwrap().eigenvalues;
        let ours = ParallelAnalysis::new(&values, &[columns], None).shuffled_eigenvalues(0, 1, count);
        assert_close(&ours, &expected[..count], 1e-6);
    }
}

#[test]
fn parallel_analysis_counts_only_what_blocks_share() {
    let (own, shared) = (noise(150, 6, 1), noise(150, 1, 2));
    let blocks =
        |share: f64| mapped(&noise(150, 24, 3), |i, j, rest| own[(i, j / 4)] + share * shared[(i, 0)] + 0.3 * rest);
    let shuffling = Shuffling { shuffles: 1000, alpha: 0.01, seed: 0, stops_early: true };
    let run = |values: &Matrix, sizes: &[usize]| {
        ParallelAnalysis::new(values, sizes, None).run(shuffling, &Watch::default()).unwrap()
    };
    let independent = run(&blocks(0.0), &[4; 6]);
    assert_eq!(independent.factors, 0);
    assert!(independent.shuffles < 1000);
    assert_eq!(run(&blocks(1.0), &[4; 6]).factors, 1);
    assert_eq!(run(&blocks(0.0), &[1; 24]).factors, 6);
}

#[test]
fn families_move_as_wholes() {
    // Three copies of each subject look correlated, unless they are shuffled together.
    let families: Vec<u32> = (0..120).map(|i| i % 40).collect();
    let values = with_rows(&noise(40, 20, 7), &families.iter().map(|&own| own as usize).collect::<Vec<_>>());
    let shuffling = Shuffling { shuffles: 200, alpha: 0.01, seed: 0, stops_early: false };
    let factors = |families| {
        ParallelAnalysis::new(&values, &[1; 20], families).run(shuffling, &Watch::default()).unwrap().factors
    };
    assert!(factors(None) > 2);
    assert_eq!(factors(Some(&families)), 0);
}
