//! The map from a scan's voxels to the atlas's: a displacement at each sample, and then the affine.

use std::array::from_fn;

use job::map_each;
use numeric::tensor::{AxisMatrix, transform};
use space::{Affine, Point};

use crate::stiffness::{Stiffness, Vectors};
use crate::{Atlas, AtlasPoint, Sampling, Scan};

pub struct Warp {
    pub sampling: Sampling,
    /// From the scan's voxels to the atlas's, without the displacements; and back.
    pub affine: Affine,
    inverse: Affine,
    pub(crate) stiffness: Stiffness,
    pub(crate) coefficients: Vectors,
    /// In mm along the scan's axes.
    pub(crate) field: Vectors,
}

pub(crate) fn each_axis(work: impl Fn(usize) -> Vec<f32> + Send + Sync) -> Vectors {
    let mut all = map_each(vec![0, 1, 2], work);
    from_fn(|axis| std::mem::take(&mut all[axis]))
}

impl Warp {
    /// With no displacement. `map` takes the scan's world to the atlas's. None if it is singular.
    pub fn new(scan: &Scan, sampling: Sampling, atlas: &Atlas, map: &Affine) -> Option<Self> {
        let affine = atlas.inverse.after(map).after(&scan.affine);
        Some(Self {
            sampling,
            affine,
            inverse: affine.inverse()?,
            stiffness: Stiffness::new(&sampling, [1; 3], 1.0, 1.0),
            coefficients: from_fn(|_| vec![0.0]),
            field: from_fn(|_| vec![0.0; sampling.count()]),
        })
    }

    /// Sets what `improve` may do. `detail` is the shortest half-wave in mm: at the samples' distance every sample moves
    /// freely, and detail once allowed stays. `strength` multiplies the penalty, and `rigidity` its bending alone.
    pub fn allow(&mut self, detail: f64, strength: f64, rigidity: f64) {
        let (Sampling { shape, .. }, old) = (self.sampling, self.stiffness.terms);
        let wanted = |axis: usize| (self.sampling.spacing()[axis] * shape[axis] as f64 / detail).ceil() as usize;
        let terms: [usize; 3] = from_fn(|axis| wanted(axis).clamp(old[axis], shape[axis]));
        let widening = from_fn(|axis| AxisMatrix::from_fn(terms[axis], old[axis], |i, j| f64::from(i == j)));
        self.coefficients = from_fn(|axis| transform(&widening, &self.coefficients[axis]));
        self.stiffness = Stiffness::new(&self.sampling, terms, strength, rigidity);
    }

    /// What the displacements take from the lower bound.
    pub fn penalty(&self) -> f64 {
        self.stiffness.penalty(&self.coefficients)
    }

    /// From coefficients to samples.
    pub(crate) fn basis(&self) -> [AxisMatrix; 3] {
        from_fn(|axis| AxisMatrix::cosines(self.sampling.shape[axis], self.stiffness.terms[axis]))
    }

    /// From a displacement in mm to one in the atlas's voxels.
    pub(crate) fn per_mm(&self) -> [[f32; 3]; 3] {
        from_fn(|i| from_fn(|j| (self.affine.0[i][j] / self.sampling.voxel_size[j]) as f32))
    }

    #[inline(always)]
    fn displaced(&self, voxel: Point, displacement: Point) -> AtlasPoint {
        let moved = from_fn(|axis| voxel[axis] + displacement[axis] / self.sampling.voxel_size[axis]);
        self.affine.apply(moved).map(|own| own as f32)
    }

    /// Where these samples lie in the atlas.
    pub fn points(&self, samples: &[u32]) -> Vec<AtlasPoint> {
        let ([nx, ny, _], per_mm) = (self.sampling.shape.map(|length| length as u32), self.per_mm());
        let step = |axis: usize| self.sampling.steps.get(axis).map_or(1.0, |&own| own as f64);
        let per_step: [[f32; 4]; 3] = from_fn(|i| from_fn(|axis| (self.affine.0[i][axis] * step(axis)) as f32));
        let place = |&sample: &u32| {
            let (row, [u, v, w]) = (sample / nx, self.field.each_ref().map(|own| own[sample as usize]));
            let (x, y, z) = ((sample - row * nx) as f32, (row % ny) as f32, (row / ny) as f32);
            let along = |i: usize| {
                let ([a, b, c, origin], [p, q, r]) = (per_step[i], per_mm[i]);
                (a * x + b * y) + (c * z + origin) + (p * u + q * v + r * w)
            };
            [along(0), along(1), along(2)]
        };
        samples.iter().map(place).collect()
    }

    /// The samples on either side of a position along an axis, with their weights.
    #[inline(always)]
    fn between(&self, axis: usize, voxel: f64) -> [(usize, f64); 2] {
        let last = self.sampling.shape[axis] - 1;
        let place = (voxel / self.sampling.steps[axis] as f64).clamp(0.0, last as f64);
        let before = place as usize;
        [(before, before as f64 + 1.0 - place), (last.min(before + 1), place - before as f64)]
    }

    /// The rows of samples around a row of voxels: where each starts, and its weight.
    fn rows_around(&self, y: f64, z: f64) -> [(usize, f64); 4] {
        let ([nx, ny, _], ys, zs) = (self.sampling.shape, self.between(1, y), self.between(2, z));
        from_fn(|i| (nx * (ys[i % 2].0 + ny * zs[i / 2].0), ys[i % 2].1 * zs[i / 2].1))
    }

    #[inline(always)]
    fn across_rows(&self, rows: &[(usize, f64); 4], x: usize) -> Point {
        from_fn(|axis| rows.iter().map(|&(start, weight)| weight * f64::from(self.field[axis][start + x])).sum())
    }

    fn displacement(&self, [x, y, z]: Point) -> Point {
        let rows = self.rows_around(y, z);
        let [(before, low), (after, high)] = self.between(0, x).map(|(x, weight)| (self.across_rows(&rows, x), weight));
        from_fn(|axis| low * before[axis] + high * after[axis])
    }

    /// Appends where each voxel of a row of the scan lies in the atlas.
    pub fn row(&self, y: usize, z: usize, into: &mut Vec<AtlasPoint>) {
        let (rows, Sampling { shape, steps: [step, ..], scan_shape, .. }) =
            (self.rows_around(y as f64, z as f64), self.sampling);
        let knot = |x: usize| {
            self.displaced([(x * step) as f64, y as f64, z as f64], self.across_rows(&rows, x.min(shape[0] - 1)))
        };
        let mut before = knot(0);
        for x in 0..shape[0] {
            let after = knot(x + 1);
            for share in (0..step.min(scan_shape[0] - x * step)).map(|offset| offset as f32 / step as f32) {
                into.push(from_fn(|axis| before[axis] + share * (after[axis] - before[axis])));
            }
            before = after;
        }
    }

    /// The position, in the scan's voxels, that goes to a point of the atlas.
    pub fn origin_of(&self, point: AtlasPoint) -> Point {
        let target = self.inverse.apply(point.map(f64::from));
        let mut voxel = target;
        for step in 0..100 {
            let own = self.displacement(voxel);
            let miss: Point = from_fn(|axis| target[axis] - voxel[axis] - own[axis] / self.sampling.voxel_size[axis]);
            // Full steps swing where the warp more than doubles a length.
            voxel = from_fn(|axis| voxel[axis] + if step < 8 { 1.0 } else { 0.4 } * miss[axis]);
            if miss.iter().all(|own| own.abs() < 1e-3) {
                break;
            }
        }
        voxel
    }

    /// How much the displacements alone enlarge a volume at a position in the scan's voxels. Negative at a fold.
    pub fn jacobian(&self, voxel: Point) -> f64 {
        let slopes: [Point; 3] = from_fn(|axis| {
            let beside = |side: f64| {
                let mut own = voxel;
                own[axis] += side * self.sampling.steps[axis] as f64;
                self.displacement(own)
            };
            let [before, after] = [-0.5, 0.5].map(beside);
            from_fn(|i| (after[i] - before[i]) / self.sampling.spacing()[axis])
        });
        Affine::from_fn(|i, j| f64::from(i == j) + slopes.get(j).map_or(0.0, |own| own[i])).determinant()
    }

    pub fn least_jacobian(&self, samples: &[u32]) -> f64 {
        let at = |&sample: &u32| self.jacobian(self.sampling.voxel(sample as usize).map(|index| index as f64));
        let least = map_each(samples.chunks(8192).collect(), |own| own.iter().map(at).fold(f64::INFINITY, f64::min));
        least.into_iter().fold(f64::INFINITY, f64::min)
    }
}
