//! Each subject's data as a field that has two derivatives everywhere.

pub mod convolved;
mod fft;
pub mod gaussian;
pub mod spectra;
pub mod splines;

use job::{Result, Watch};
use linear::Responses;
use numeric::Matrix;
use numeric::simd::{LANES, Lanes};
use space::Point;
use space::convolution::Jet;

use crate::model::Model;
use convolved::Patch;
use gaussian::Cut;

/// One climb's buffers.
#[derive(Default)]
pub struct Scratch {
    pub subjects: Vec<Jet>,
    patch: Patch,
}

/// Derivatives are per voxel, or per step of a curve.
pub trait Fields: Sync {
    /// Puts each subject's value and derivatives in the scratch.
    fn subjects_at(&self, point: Point, cut: Cut, scratch: &mut Scratch, watch: &Watch) -> Result<()>;

    /// The effect, or Cohen's d, at each location.
    fn map(&self, model: &Model, is_d: bool, watch: &Watch) -> Result<Vec<f64>>;

    /// The effect, where it can be had without going through the subjects.
    fn effect_at(&self, _point: Point, _cut: Cut) -> Option<Jet> {
        None
    }

    /// The share of the kernel that lies inside the mask, where there is a kernel.
    fn inside_at(&self, _point: Point) -> Option<Jet> {
        None
    }

    /// Of so many locations, those where the fields of stationary data are stationary.
    fn interior(&self, locations: usize) -> Vec<usize> {
        (1..locations - 1).collect()
    }
}

/// A row per subject.
fn rows_of(data: &Responses) -> Matrix {
    let mut all = Matrix::zeros(data.subjects, data.locations);
    let mut rows = vec![Lanes::all(0.0); data.subjects];
    for tile in 0..data.tiles() {
        let width = data.width(tile);
        data.read(tile, &mut rows);
        for (subject, row) in rows.iter().enumerate() {
            all.row_mut(subject)[tile * LANES..][..width].copy_from_slice(&row[..width]);
        }
    }
    all
}

/// The map of curves, given a row per subject.
fn map_of(curves: &Matrix, model: &Model, is_d: bool) -> Vec<f64> {
    let column = |point: usize| Vec::from_iter(curves.each_row().map(|row| row[point]));
    (0..curves.columns()).map(|point| model.value(&mut column(point), is_d)).collect()
}

/// A curve lies along the lattice's last axis.
pub fn along_curve([value, slope, bend]: [f64; 3]) -> Jet {
    Jet { value, gradient: [0.0, 0.0, slope], hessian: [[0.0; 3], [0.0; 3], [0.0, 0.0, bend]] }
}
