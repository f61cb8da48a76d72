//! The warp as fields of coordinates, and tissue maps carried onto the atlas's grid.

use job::map_each;
use space::Point;

use crate::{GivenScan, Registration, Volume};

/// For each voxel of the atlas, the place in the scan's voxels that goes there.
pub(crate) struct Origins<'a> {
    registration: &'a Registration,
    scan: &'a GivenScan,
    slices: Vec<Vec<[f32; 3]>>,
}

/// Trilinear, and 0 outside.
fn sampled(map: &[u8], shape: [usize; 3], point: Point) -> f64 {
    if (0..3).any(|axis| !(-0.5..=shape[axis] as f64 - 0.5).contains(&point[axis])) {
        return 0.0;
    }
    let [xs, ys, zs] = [0, 1, 2].map(|axis| {
        let (before, beyond) = (point[axis].max(0.0) as usize, point[axis].max(0.0).fract());
        [(before, 1.0 - beyond), ((before + 1).min(shape[axis] - 1), beyond)]
    });
    let corner = |bits: usize| {
        let (x, y, z) = (xs[bits & 1], ys[bits >> 1 & 1], zs[bits >> 2]);
        x.1 * y.1 * z.1 * f64::from(map[x.0 + shape[0] * (y.0 + shape[1] * z.0)])
    };
    (0..8).map(corner).sum::<f64>() / 255.0
}

impl<'a> Origins<'a> {
    pub fn new(registration: &'a Registration, scan: &'a GivenScan) -> Self {
        let [nx, ny, nz] = registration.atlas.shape;
        let origin = |at: usize, z: usize| registration.warp.origin_of([at % nx, at / nx, z].map(|own| own as f32));
        let slices =
            map_each((0..nz).collect(), |z| (0..nx * ny).map(|at| origin(at, z).map(|own| own as f32)).collect());
        Self { registration, scan, slices }
    }

    fn values(&self, value: impl Fn(Point) -> f64 + Sync) -> Vec<f32> {
        let of_slice = |own: &Vec<[f32; 3]>| Vec::from_iter(own.iter().map(|point| value(point.map(f64::from)) as f32));
        map_each(self.slices.iter().collect(), of_slice).concat()
    }

    fn on_atlas(&self, volume: Volume) -> Volume {
        volume.on(self.registration.atlas.shape, self.registration.atlas.affine)
    }

    /// In the scan's world.
    pub fn deformation(&self) -> Volume {
        self.on_atlas(Volume::vectors(
            [0, 1, 2].map(|axis| self.values(|own| self.scan.affine.apply(own)[axis])).concat(),
        ))
    }

    pub fn warped(&self, map: &[u8]) -> Volume {
        let values = self.values(|point| sampled(map, self.scan.shape, point));
        self.on_atlas(Volume::probabilities(Vec::from_iter(values.iter().map(|own| (255.0 * own + 0.5) as u8))))
    }

    /// Multiplied by the volume that went into each unit of the atlas's, so that the total is kept.
    pub fn modulated(&self, map: &[u8]) -> Volume {
        let Registration { warp, alignment, .. } = self.registration;
        let growth = alignment.map.determinant().abs();
        self.on_atlas(Volume::plain(self.values(|point| match sampled(map, self.scan.shape, point) {
            0.0 => 0.0,
            own => own / growth / warp.jacobian(point).abs().max(0.05),
        })))
    }
}

/// For each voxel of the scan, its place in the atlas's world.
pub(crate) fn inverse_deformation(Registration { atlas, warp, .. }: &Registration, scan: &GivenScan) -> Volume {
    let (mut values, [nx, ny, nz]) = (vec![0.0; 3 * scan.voxels()], scan.shape);
    map_each(values.chunks_exact_mut(nx * ny).enumerate().collect(), |(at, slice)| {
        let mut points = Vec::with_capacity(slice.len());
        (0..ny).for_each(|y| warp.row(y, at % nz, &mut points));
        slice
            .iter_mut()
            .zip(points)
            .for_each(|(own, point)| *own = atlas.affine.apply(point.map(f64::from))[at / nz] as f32);
    });
    Volume::vectors(values)
}
