//! The benchmark's timing of the fast and the plain sweep. It is no test: `bench/families/cluster-process.ts` runs it.

use std::sync::Arc;
use std::time::Instant;

use point_process::{Pattern, Window};

use super::plain::Plain;
use crate::Priors;
use crate::group::State;
use crate::mass::Masses;
use crate::sampler::Groups;

/// A file of doubles: the mask's shape, affine, number of voxels and voxels, and then each focus's study, x, y and z.
fn given() -> (Arc<Window>, Vec<Pattern>) {
    let bytes = std::fs::read(std::env::var("VOXSTAT_BENCH_INPUT").unwrap()).unwrap();
    let numbers = Vec::from_iter(bytes.as_chunks().0.iter().map(|&own| f64::from_le_bytes(own)));
    let (head, rest) = numbers.split_at(20);
    let (voxels, foci) = rest.split_at(head[19] as usize);
    let grid = space::Grid {
        shape: std::array::from_fn(|i| head[i] as usize),
        affine: std::array::from_fn(|i| std::array::from_fn(|j| head[3 + 4 * i + j])),
        voxels: voxels.iter().map(|&own| own as u32).collect(),
    };
    let window = Window { brain: meta::brain::Brain::new(&grid).unwrap() };
    let pattern = |rows: &[[f64; 4]]| Pattern {
        points: rows.iter().map(|&[_, x, y, z]| [x, y, z]).filter(|&own| window.locate(own).is_some()).collect(),
        group: 0,
    };
    let patterns = foci.as_chunks().0.chunk_by(|a, b| a[0] == b[0]).map(pattern).collect();
    (Arc::new(window), patterns)
}

fn milliseconds(sweeps: u32, mut sweep: impl FnMut()) -> f64 {
    let began = Instant::now();
    (0..sweeps).for_each(|_| sweep());
    1e3 * began.elapsed().as_secs_f64() / f64::from(sweeps)
}

#[test]
#[ignore = "a benchmark"]
fn milliseconds_of_a_sweep() {
    let ((window, patterns), random) = (given(), &mut job::quick_stream(0, 0));
    let sampler =
        Groups::new((&window, &Arc::new(Masses::new(&window))), &patterns, 1, &Priors::default(), false).unwrap();
    let (setting, studies) = (sampler.setting(&sampler.groups[0]), &sampler.groups[0].studies);
    let mut state = State::start(setting, studies, false, random);
    (0..500).for_each(|_| state.sweep(setting, studies, random));
    let (mut plain, mut least) = (Plain::new(setting, studies, &state, random), [f64::INFINITY; 2]);
    for _ in 0..5 {
        least[0] = least[0].min(milliseconds(300, || state.sweep(setting, studies, random)));
        least[1] = least[1].min(milliseconds(5, || plain.sweep(random)));
    }
    println!("milliseconds {} {}", least[0], least[1]);
}
