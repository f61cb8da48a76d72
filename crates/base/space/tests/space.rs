//! TFCE and clusters against flood fills written out in full.

use proptest::prelude::*;
use voxstat_space::{ClusterFinder, Grid, Neighbours, Tfce, TfceScratch};

fn grid(shape: [usize; 3], inside: impl Fn(u32) -> bool) -> Grid {
    let voxels = (0..shape.iter().product::<usize>() as u32).filter(|&voxel| inside(voxel)).collect();
    Grid { shape, affine: [[0.0; 4]; 4], voxels }
}

/// The component of `start` among the locations at or above `level`, from coordinates alone.
fn flood(grid: &Grid, connectivity: u32, map: &[f32], start: usize, level: f32) -> Vec<usize> {
    let axes = [6, 18, 26].iter().position(|&known| known == connectivity).unwrap() + 1;
    let touch = |a: usize, b: usize| {
        let steps = [0, 1, 2].map(|axis| grid.indices(a)[axis].abs_diff(grid.indices(b)[axis]));
        steps.iter().all(|&step| step <= 1) && steps.iter().sum::<usize>() <= axes
    };
    let (mut members, mut visited) = (vec![start], 0);
    while visited < members.len() {
        let new = (0..map.len()).filter(|&v| map[v] >= level && touch(members[visited], v) && !members.contains(&v));
        members.extend(new.collect::<Vec<_>>());
        visited += 1;
    }
    members
}

fn enhanced(tfce: &Tfce, map: &[f32]) -> Vec<f64> {
    let mut scores = vec![0.0; map.len()];
    tfce.enhance(map, 1.0, None, &mut TfceScratch::default(), &mut scores);
    scores
}

fn heights() -> impl Strategy<Value = Vec<f32>> {
    prop::collection::vec(prop_oneof![4 => -3f32..3.0, 1 => Just(1.5)], 48)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: prop::test_runner::RngSeed::Fixed(0), ..Default::default() })]

    #[test]
    fn tfce_is_the_integral(
        map in heights(),
        connectivity in prop::sample::select(vec![6, 18, 26]),
        (height_power, extent_power) in prop::sample::select(vec![(2.0, 0.5), (2.0, 1.0), (1.5, 0.6), (0.0, 0.0)]),
    ) {
        let grid = grid([5, 4, 3], |voxel| voxel % 5 != voxel / 12);
        let map = &map[..grid.voxels.len().min(48)];
        let grid = Grid { voxels: grid.voxels[..map.len()].to_vec().into(), ..grid };
        let tfce = Tfce::new(Neighbours::on_grid(&grid, connectivity).unwrap(), height_power, extent_power);
        let scores = enhanced(&tfce, map);

        let mut levels: Vec<f32> = map.iter().copied().filter(|&height| height > 0.0).chain([0.0]).collect();
        levels.sort_by(f32::total_cmp);
        let depth = |height: f32| f64::from(height).powf(height_power + 1.0) / (height_power + 1.0);
        for v in 0..map.len() {
            let slabs = levels.windows(2).filter(|slab| slab[1] <= map[v]);
            let extent = |level| flood(&grid, connectivity, map, v, level).len() as f64;
            let expected: f64 = slabs.map(|slab| extent(slab[1]).powf(extent_power) * (depth(slab[1]) - depth(slab[0]))).sum();
            prop_assert!((scores[v] - expected).abs() <= 1e-12 * expected);
        }
        let largest = scores.iter().copied().fold(0.0, f64::max);
        prop_assert!((tfce.maximum(map, 1.0, None, &mut TfceScratch::default()) - largest).abs() <= 1e-12 * largest);
    }

    #[test]
    fn clusters_are_the_flooded_sets(map in heights(), connectivity in prop::sample::select(vec![6, 18, 26])) {
        let grid = grid([4, 3, 4], |_| true);
        let graph = Neighbours::on_grid(&grid, connectivity).unwrap();
        let mut finder = ClusterFinder::default();
        let clusters: Vec<_> = finder.find(&map, 1.0, 1.5, &graph).collect();
        let mut visited = 0;
        finder.each_member(&graph, |location, cluster| {
            let members = flood(&grid, connectivity, &map, location, 1.5f32.next_up());
            assert_eq!(clusters[cluster].extent, members.len() as f64);
            assert!((clusters[cluster].mass - members.iter().map(|&v| f64::from(map[v])).sum::<f64>()).abs() < 1e-9);
            visited += 1;
        });
        prop_assert_eq!(visited, map.iter().filter(|&&height| height > 1.5).count());
    }
}

#[test]
fn a_plateau_has_its_closed_form_even_in_the_outermost_layer() {
    let tfce = Tfce::new(Neighbours::on_grid(&grid([3, 3, 3], |_| true), 6).unwrap(), 2.0, 0.5);
    for score in enhanced(&tfce, &[2.0; 27]) {
        assert!((score - 27f64.sqrt() * 8.0 / 3.0).abs() < 1e-12);
    }
}

#[test]
fn more_peaks_than_sixteen_bits_can_label() {
    // A checkerboard of 265,225 isolated peaks at height 2, which all join at height 1.
    let grid = grid([103, 103, 50], |_| true);
    let map: Vec<f32> = grid.voxels.iter().map(|voxel| if voxel % 2 == 0 { 2.0 } else { 1.0 }).collect();
    let tfce = Tfce::new(Neighbours::on_grid(&grid, 6).unwrap(), 2.0, 0.5);
    let expected = 7.0 / 3.0 + (map.len() as f64).sqrt() / 3.0;
    assert!((tfce.maximum(&map, 1.0, None, &mut TfceScratch::default()) - expected).abs() < 1e-9);
    assert!((enhanced(&tfce, &map)[0] - expected).abs() < 1e-9);
}
