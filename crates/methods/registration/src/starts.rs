//! Guesses at the affine map. A header's origin is often far off, and a long neck moves the scan's centre.

use std::array::from_fn;

use space::{Affine, Point};

use crate::histogram::Binned;
use crate::stretch::USUAL_ZOOMS;
use crate::{Atlas, Sampling};

/// Nods, in degrees.
const PITCHES: [f64; 3] = [0.0, -15.0, 15.0];
/// The depth of the crown in mm: above the jaw and the shoulders, whatever the scan covers.
const CROWN: f64 = 100.0;

pub fn centroid<'a>(points: impl Iterator<Item = &'a Point> + Clone) -> Point {
    let count = points.clone().count().max(1) as f64;
    from_fn(|axis| points.clone().map(|point| point[axis]).sum::<f64>() / count)
}

/// The centre of the whole field of view, that of the head, and a point below its top.
fn landmarks(all: &[Point], is_head: impl Fn(usize) -> bool) -> [Point; 3] {
    let mut head = Vec::from_iter((0..all.len()).filter(|&i| is_head(i)).map(|i| all[i]));
    head.sort_by(|a, b| b[2].total_cmp(&a[2]));
    let top = head.get(head.len() / 200).map_or(0.0, |point| point[2]);
    let [x, y, _] = centroid(head.iter().take_while(|point| point[2] > top - CROWN));
    [centroid(all.iter()), centroid(head.iter()), [x, y, top - 0.7 * CROWN]]
}

fn atlas_landmarks(atlas: &Atlas) -> [Point; 3] {
    let sampling = Sampling::new(atlas.shape, &atlas.affine, 6.0);
    let voxels = Vec::from_iter((0..sampling.count()).map(|sample| sampling.voxel(sample).map(|index| index as f32)));
    let mut priors = vec![0.0; voxels.len() * atlas.tissues];
    atlas.priors(&voxels, &mut priors);
    let points = Vec::from_iter(voxels.iter().map(|voxel| atlas.affine.apply(voxel.map(f64::from))));
    landmarks(&points, |i| priors[atlas.background * voxels.len() + i] < 0.5)
}

pub fn starts(scan: &Binned, atlas: &Atlas) -> Vec<Affine> {
    let mean = scan.bins.iter().map(|&bin| f64::from(bin)).sum::<f64>() / scan.bins.len() as f64;
    let (own, theirs) = (landmarks(&scan.points, |i| f64::from(scan.bins[i]) > mean), atlas_landmarks(atlas));
    let mut starts = Vec::new();
    for (from, to) in [(theirs[2], theirs[2])].into_iter().chain(own.into_iter().zip(theirs)) {
        for (sin, cos) in PITCHES.map(|degrees| libm::sincos(degrees.to_radians())) {
            let turn = [[1.0, 0.0, 0.0], [0.0, cos, -sin], [0.0, sin, cos]];
            let placed = Affine::from_fn(|i, j| if j < 3 { USUAL_ZOOMS[i] * turn[i][j] } else { to[i] });
            starts.push(placed.after(&Affine::shift(from.map(|own| -own))));
        }
    }
    starts
}
