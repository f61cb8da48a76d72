//! The real Fourier basis of a torus around the mask, cut at a wavelength, and its values at chosen voxels.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::ops::Range;

use numeric::tensor::{AxisMatrix, transform_into};

pub const MOST_VOXELS: f64 = 3e7;

/// A mode is a product of one term for each axis: 1, cos θ, sin θ, cos 2θ and so on, with a sum of squares of 1.
pub struct Torus {
    /// In voxels.
    pub size: [usize; 3],
    pub spacing: [f64; 3],
    /// The shortest wavelength in mm, or 0 for all.
    pub wave: f64,
    pub terms: [usize; 3],
    /// Where the modes lie in the box of all products of terms.
    pub runs: Vec<Range<usize>>,
    pub modes: usize,
}

pub fn frequency(term: usize) -> usize {
    term.div_ceil(2)
}

impl Torus {
    pub fn new(size: [usize; 3], spacing: [f64; 3], wave: f64) -> Self {
        let share =
            |axis: usize, term: usize| (frequency(term) as f64 * wave / (size[axis] as f64 * spacing[axis])).powi(2);
        let terms: [usize; 3] = from_fn(|axis| (0..size[axis]).take_while(|&term| share(axis, term) <= 1.0).count());
        let runs = Vec::from_iter((0..terms[1] * terms[2]).map(|row| {
            let left = 1.0 - share(1, row % terms[1]) - share(2, row / terms[1]);
            row * terms[0]..row * terms[0] + (0..terms[0]).take_while(|&term| share(0, term) <= left).count()
        }));
        Self { size, spacing, wave, terms, modes: runs.iter().map(Range::len).sum(), runs }
    }

    pub fn voxels(&self) -> f64 {
        self.size.iter().map(|&length| length as f64).product()
    }

    pub fn term(&self, axis: usize, term: usize, voxel: usize) -> f64 {
        let (size, cycles) = (self.size[axis], frequency(term));
        let angle = TAU * (cycles * voxel % size) as f64 / size as f64;
        let norm = (if cycles == 0 || 2 * cycles == size { 1.0 } else { 2.0 } / size as f64).sqrt();
        norm * if term > 0 && term.is_multiple_of(2) { libm::sin(angle) } else { libm::cos(angle) }
    }

    /// Each mode's terms.
    pub fn each_mode(&self) -> impl Iterator<Item = [usize; 3]> {
        let [across, along, _] = self.terms;
        self.runs.iter().cloned().flatten().map(move |at| [at % across, at / across % along, at / across / along])
    }
}

/// Buffers keep their size from call to call, so each direction has its own.
#[derive(Default)]
pub struct Scratch {
    terms: Vec<f32>,
    values: Vec<f32>,
    turns: [Vec<f32>; 4],
}

/// Some points of a box whose steps are whole voxels.
pub struct Sites {
    runs: Vec<Range<usize>>,
    forward: [AxisMatrix; 3],
    backward: [AxisMatrix; 3],
    /// The sites, as runs of the box.
    spans: Vec<Range<usize>>,
}

fn gather(runs: &[Range<usize>], from: &[f32], into: &mut [f32]) {
    let mut at = 0;
    for run in runs {
        into[at..at + run.len()].copy_from_slice(&from[run.clone()]);
        at += run.len();
    }
}

fn scatter(runs: &[Range<usize>], from: &[f32], into: &mut Vec<f32>, matrices: &[AxisMatrix; 3]) {
    into.clear();
    into.resize(matrices.iter().map(|own| own.columns).product(), 0.0);
    let mut at = 0;
    for run in runs {
        into[run.clone()].copy_from_slice(&from[at..at + run.len()]);
        at += run.len();
    }
}

impl Sites {
    /// `places` ascend.
    pub fn new(torus: &Torus, shape: [usize; 3], steps: [usize; 3], places: impl Iterator<Item = usize>) -> Self {
        let forward: [AxisMatrix; 3] = from_fn(|axis| {
            AxisMatrix::from_fn(shape[axis], torus.terms[axis], |at, term| torus.term(axis, term, at * steps[axis]))
        });
        let mut spans: Vec<Range<usize>> = Vec::new();
        for place in places {
            match spans.last_mut() {
                Some(last) if last.end == place => last.end += 1,
                _ => spans.push(place..place + 1),
            }
        }
        Self { runs: torus.runs.clone(), backward: forward.each_ref().map(AxisMatrix::transposed), forward, spans }
    }

    pub fn of_mask(torus: &Torus, grid: &space::Grid) -> Self {
        Self::new(torus, grid.shape, [1; 3], grid.voxels.iter().map(|&own| own as usize))
    }

    /// The field with these coefficients, at each site.
    pub fn synthesise(&self, coefficients: &[f32], field: &mut [f32], scratch: &mut Scratch) {
        let [result, between, ..] = &mut scratch.turns;
        scatter(&self.runs, coefficients, &mut scratch.terms, &self.forward);
        transform_into(self.forward.each_ref(), &scratch.terms, result, between);
        gather(&self.spans, result, field);
    }

    /// The transpose.
    pub fn analyse(&self, field: &[f32], coefficients: &mut [f32], scratch: &mut Scratch) {
        let [.., result, between] = &mut scratch.turns;
        scatter(&self.spans, field, &mut scratch.values, &self.backward);
        transform_into(self.backward.each_ref(), &scratch.values, result, between);
        gather(&self.runs, result, coefficients);
    }
}
