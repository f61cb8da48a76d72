//! How rough and how porous a tissue's map is. Maps are in steps of 1/255.

use std::array::from_fn;

use numeric::simd::vectorised;

/// The closing's cube, in mm.
const CUBE: f64 = 11.0;
/// Its height at the centre: that of a standard normal density in three dimensions, (2π)^−3/2.
const PEAK: f64 = 0.063_493_635_934_240_97;

/// ∇q' adj(H) ∇q / |∇q|⁴ in mm⁻², by central differences. `at` takes an offset in voxels.
#[inline(always)]
pub fn gaussian_curvature(at: impl Fn([isize; 3]) -> f64, spacing: [f64; 3]) -> f64 {
    let step = |a: usize, along: isize, b: usize, across: isize| {
        at(from_fn(|axis| isize::from(axis == a) * along + isize::from(axis == b) * across))
    };
    let slope: [f64; 3] = from_fn(|a| (step(a, 1, a, 0) - step(a, -1, a, 0)) / (2.0 * spacing[a]));
    let bend = |a: usize, b: usize| {
        let difference = if a == b {
            step(a, 1, a, 0) - 2.0 * at([0; 3]) + step(a, -1, a, 0)
        } else {
            0.25 * (step(a, 1, b, 1) - step(a, 1, b, -1) - step(a, -1, b, 1) + step(a, -1, b, -1))
        };
        difference / (spacing[a] * spacing[b])
    };
    let ([xx, yy, zz], [xy, xz, yz], [x, y, z]) =
        ([bend(0, 0), bend(1, 1), bend(2, 2)], [bend(0, 1), bend(0, 2), bend(1, 2)], slope);
    let squares = x * x * (yy * zz - yz * yz) + y * y * (xx * zz - xz * xz) + z * z * (xx * yy - xy * xy);
    let products = x * y * (xz * yz - xy * zz) + x * z * (xy * yz - xz * yy) + y * z * (xy * xz - yz * xx);
    (squares + 2.0 * products) / (x * x + y * y + z * z).powi(2)
}

/// The sum of squared Gaussian curvatures over the edge: the voxels across which the map changes by at least a half.
pub fn roughness(map: &[u8], [nx, ny, nz]: [usize; 3], spacing: [f64; 3]) -> f64 {
    let (mut sum, strides) = (0.0, [1, nx, nx * ny]);
    for row in (1..nz.saturating_sub(1)).flat_map(|z| (1..ny.saturating_sub(1)).map(move |y| nx * (y + ny * z))) {
        for at in row + 1..row + nx - 1 {
            let change = |stride: usize| u32::from(map[at + stride].abs_diff(map[at - stride])).pow(2);
            if change(1) + change(strides[1]) + change(strides[2]) >= 128 * 128 {
                let value = |[x, y, z]: [isize; 3]| {
                    f64::from(map[at.wrapping_add_signed(x + y * nx as isize + z * strides[2] as isize)])
                };
                sum += gaussian_curvature(value, spacing).powi(2);
            }
        }
    }
    sum
}

/// Raises `into` to `from` at an offset, less a depth. What lies beyond the grid counts for nothing.
#[inline(always)]
fn raise(into: &mut [u8], from: &[u8], shape @ [nx, ny, _]: [usize; 3], z: usize, offset: [isize; 3], depth: u8) {
    let moved = |axis: usize, index: usize| index.checked_add_signed(offset[axis]).filter(|&own| own < shape[axis]);
    let (Some(other_z), true) = (moved(2, z), offset[0].unsigned_abs() < nx) else { return };
    for y in 0..ny {
        let Some(other_y) = moved(1, y) else { continue };
        let ours = &mut into[nx * y..][..nx][(-offset[0]).max(0) as usize..];
        let theirs = &from[nx * (other_y + ny * other_z)..][..nx][offset[0].max(0) as usize..];
        for (own, &other) in ours.iter_mut().zip(theirs) {
            *own = (*own).max(other.saturating_sub(depth));
        }
    }
}

/// The largest of the map at some offsets, each less its depth.
fn largest(map: &[u8], shape: [usize; 3], offsets: &[([isize; 3], u8)], mut into: Vec<u8>) -> Vec<u8> {
    vectorised(
        #[inline(always)]
        || {
            for (z, slice) in into.chunks_exact_mut(shape[0] * shape[1]).enumerate() {
                for &(offset, depth) in offsets {
                    raise(slice, map, shape, z, offset, depth);
                }
            }
        },
    );
    into
}

/// Grey dilation, less the element's peak. Its flat rim is done axis by axis, and its few raised voxels one by one.
fn dilated(map: &[u8], shape: [usize; 3], spacing: [f64; 3]) -> Vec<u8> {
    let reach = spacing.map(|size| (CUBE / 2.0 / size) as isize);
    let depth = |offset: [isize; 3]| {
        let squared: f64 = (0..3).map(|axis| (offset[axis] as f64 * spacing[axis]).powi(2)).sum();
        (255.0 * PEAK * (1.0 - libm::exp(-0.5 * squared))).round() as u8
    };
    let (rim, span) = ((255.0 * PEAK).round() as u8, |axis: usize| -reach[axis]..=reach[axis]);
    let along = |axis: usize, from: &[u8], depth: u8| {
        let line: Vec<_> = span(axis).map(|step| (from_fn(|own| isize::from(own == axis) * step), depth)).collect();
        largest(from, shape, &line, vec![0; map.len()])
    };
    let mut flat = along(0, map, rim);
    for axis in [1, 2] {
        flat = along(axis, &flat, 0);
    }
    let cube = span(2).flat_map(|z| span(1).flat_map(move |y| span(0).map(move |x| [x, y, z])));
    let raised: Vec<_> = cube.map(|offset| (offset, depth(offset))).filter(|own| own.1 < rim).collect();
    largest(map, shape, &raised, flat)
}

/// The voxels that a closing changes, over those in which the tissue has more than a half.
pub fn porosity(map: &[u8], shape: [usize; 3], spacing: [f64; 3]) -> f64 {
    let mut complement = dilated(map, shape, spacing);
    complement.iter_mut().for_each(|own| *own = !*own);
    let changed =
        dilated(&complement, shape, spacing).iter().zip(map).filter(|&(&closed, &own)| !closed != own).count();
    changed as f64 / map.iter().filter(|&&own| own > 127).count().max(1) as f64
}
