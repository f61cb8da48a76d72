use std::collections::HashSet;

use job::Watch;
use numeric::Matrix;
use proptest::prelude::*;
use voxstat_resampling::{Block, Drawing, Moves, NullMaxima, Shuffle, Shuffler, Ties, benjamini_hochberg};

fn group(swap: bool, children: impl IntoIterator<Item = Block>) -> Block {
    Block::Group { swap, children: children.into_iter().collect() }
}

fn blocks_of(size: u32, count: u32, swap_within: bool, swap_whole: bool) -> Block {
    group(swap_whole, (0..count).map(|block| group(swap_within, (0..size).map(|i| Block::Row(block * size + i)))))
}

fn drawn(blocks: &Block, classes: &[u32], moves: Moves, shuffles: usize) -> Shuffler {
    let drawing = Drawing { shuffles, repeats: false, seed: 0 };
    Shuffler::new(blocks, classes, moves).draw(drawing, classes, &Watch::default()).unwrap()
}

fn distinct(shuffler: &Shuffler, classes: &[u32]) -> HashSet<(Vec<u32>, Vec<bool>)> {
    let seen = |shuffle: Shuffle| (shuffle.source.iter().map(|&row| classes[row as usize]).collect(), shuffle.flipped);
    (0..shuffler.count()).map(|j| seen(shuffler.get(j))).collect()
}

#[test]
fn counts_of_the_worked_designs() {
    let halves = [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1];
    let alternating = [0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1];
    let possible = |blocks: Block, classes: &[u32], moves| Shuffler::new(&blocks, classes, moves).possible();
    assert_eq!(possible(Block::free(12), &[0; 12], Moves::Flip), 4096.0);
    assert_eq!(possible(Block::free(12), &halves, Moves::Permute), 924.0);
    assert_eq!(possible(blocks_of(2, 6, true, false), &alternating, Moves::Permute), 64.0);
    assert_eq!(possible(blocks_of(6, 2, true, false), &alternating, Moves::Permute), 400.0);
    assert_eq!(possible(blocks_of(3, 4, false, true), &Vec::from_iter(0..12), Moves::Both), 24.0 * 16.0);
}

#[test]
fn huge_counts_keep_their_logarithm() {
    let classes = Vec::from_iter(0..1000);
    let summary = drawn(&Block::free(1000), &classes, Moves::Permute, 10).summary(0.05, false);
    assert_eq!(summary.possible.0, f64::INFINITY);
    assert!((summary.log10_possible - 2567.604644).abs() < 1e-5);
}

#[test]
fn random_permutations_are_uniform() {
    let (classes, draws) = (Vec::from_iter(0..9), 90_000);
    let drawing = Drawing { shuffles: draws, repeats: true, seed: 0 };
    let shuffler = Shuffler::new(&Block::free(9), &classes, Moves::Both).draw(drawing, &classes, &Watch::default());
    let (shuffler, mut cells) = (shuffler.unwrap(), [[0.0f64; 19]; 9]);
    for j in 1..draws {
        shuffler.get(j).signed_rows().enumerate().for_each(|(i, row)| cells[i][(row + 9) as usize] += 1.0);
    }
    let expected = draws as f64 / 18.0;
    let occupied = cells.iter().flatten().filter(|&&count| count > 0.0);
    assert_eq!(occupied.clone().count(), 9 * 18);
    assert!(occupied.into_iter().all(|count| (count - expected).abs() < 4.5 * expected.sqrt()));
}

#[test]
fn imported_shuffles_gain_the_identity_and_are_checked() {
    let import =
        |row: [f64; 3]| Shuffler::new(&Block::free(3), &[0, 1, 2], Moves::Both).import(&Matrix::from_rows(3, [row]));
    let shuffler = import([2.0, -3.0, 1.0]).unwrap();
    assert_eq!((shuffler.count(), shuffler.get(1).signed_rows().collect::<Vec<_>>()), (2, vec![2, -3, 1]));
    assert!(import([0.0, 1.0, 2.0]).is_err() && import([1.0, -1.0, 2.0]).is_err());
}

#[test]
fn the_threshold_is_where_p_crosses_alpha() {
    let null = NullMaxima::new(&Vec::from_iter((1..=100).map(f64::from)), Ties::Double);
    assert_eq!((null.threshold(0.05), null.p(95.0), null.p(95.0 + 1e-12), null.p(95.1)), (95.0, 0.06, 0.06, 0.05));
    assert_eq!((null.threshold(0.29), null.threshold(0.001), null.p(1e9)), (71.0, 100.0, 0.01));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: prop::test_runner::RngSeed::Fixed(0), ..Default::default() })]

    #[test]
    fn enumeration_and_drawing_visit_distinct_shuffles(
        classes in prop::collection::vec(0u32..3, 6),
        (size, within, whole) in (prop::sample::select(vec![1, 2, 3, 6]), any::<bool>(), any::<bool>()),
        moves in prop::sample::select(vec![Moves::Permute, Moves::Flip, Moves::Both]),
    ) {
        let blocks = blocks_of(size, 6 / size, within, whole);
        let all = drawn(&blocks, &classes, moves, 0);
        prop_assert_eq!(distinct(&all, &classes).len() as f64, all.possible());
        // Enumerating with every row distinct, then merging equal rows, is an independent route to the same set.
        if moves == Moves::Permute {
            prop_assert_eq!(distinct(&drawn(&blocks, &Vec::from_iter(0..6), moves, 0), &classes), distinct(&all, &classes));
        }
        let some = drawn(&blocks, &classes, moves, all.count().div_ceil(2));
        prop_assert_eq!(distinct(&some, &classes).len(), some.count());
        prop_assert!(distinct(&some, &classes).is_subset(&distinct(&all, &classes)));
    }

    #[test]
    fn fdr_is_the_least_rate_that_rejects(p in prop::collection::vec(1e-6f64..1.0, 1..40)) {
        let rate = |cut: f64| cut * p.len() as f64 / p.iter().filter(|&&other| other <= cut).count() as f64;
        for (own, adjusted) in p.iter().zip(benjamini_hochberg(&p)) {
            let least = p.iter().filter(|&cut| cut >= own).map(|&cut| rate(cut)).fold(1.0, f64::min);
            prop_assert!((adjusted - least).abs() < 1e-12);
        }
    }
}
