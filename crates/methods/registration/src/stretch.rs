//! The prior on how much a head must be stretched to fit the atlas.

use numeric::Matrix;
use numeric::decompose::symmetric_eigen;
use space::{Affine, Point};

/// Heads are smaller than the MNI template.
pub const USUAL_ZOOMS: Point = [1.07, 1.03, 1.11];
const ENTRIES: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)];
/// Of the logarithm's diagonal, and of its shears.
const DEVIATIONS: [f64; 2] = [0.03, 0.015];

/// ½ ln(L Lᵀ) for the linear part L, which no turn of the head changes.
fn log_stretch(map: &Affine) -> [f64; 6] {
    match symmetric_eigen(&Matrix::from_fn(3, 3, |i, j| map.0[i][j]).gram()) {
        Some((values, vectors)) => {
            ENTRIES.map(|(i, j)| (0..3).map(|k| vectors[(k, i)] * 0.5 * libm::log(values[k]) * vectors[(k, j)]).sum())
        }
        None => [f64::NAN; 6],
    }
}

/// Along the atlas's axes.
pub fn zooms(map: &Affine) -> Point {
    let [x, y, z, ..] = log_stretch(map);
    [x, y, z].map(libm::exp)
}

/// In standard deviations, so that half of their squares is the penalty.
pub fn departures(map: &Affine) -> [f64; 6] {
    let logs = log_stretch(map);
    std::array::from_fn(|i| (logs[i] - USUAL_ZOOMS.get(i).map_or(0.0, |&zoom| libm::log(zoom))) / DEVIATIONS[i / 3])
}
