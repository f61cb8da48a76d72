//! The metric Λ of a field, and what each point of the fine grid adds to the Lipschitz-Killing curvatures.

use std::array::from_fn;
use std::f64::consts::TAU;

use space::{FineGrid, Lattice};

/// The covariance of a unit-variance field's gradient, per voxel squared. It has a 1 for each axis that does not count.
pub type Metric = [[f64; 3]; 3];

/// A residual sum of squares is held at this share of the effect's, which keeps a perfect fit finite.
pub const LEAST_SHARE: f64 = 1e-10;

/// Λ = G / v − c cᵀ / v², from the residual fields' sum of squares v, their products c with their gradients, and the
/// gradients' products G.
pub fn metric_of(lattice: &Lattice, squares: f64, cross: [f64; 3], gradients: Metric) -> Metric {
    let per = if squares > 0.0 { 1.0 / squares } else { 0.0 };
    let entry = |i: usize, j: usize| (gradients[i][j] - cross[i] * cross[j] * per) * per;
    from_fn(|i| from_fn(|j| entry(i, j) + f64::from(i == j && lattice.axes[i].is_none())))
}

fn cofactor(metric: &Metric, i: usize, j: usize) -> f64 {
    let ([a, b], [c, d]) = ([(i + 1) % 3, (i + 2) % 3], [(j + 1) % 3, (j + 2) % 3]);
    metric[a][c] * metric[b][d] - metric[a][d] * metric[b][c]
}

pub fn determinant(metric: &Metric) -> f64 {
    (0..3).map(|j| metric[0][j] * cofactor(metric, 0, j)).sum::<f64>().max(0.0)
}

/// A point's terms of L_D, of L_(D−1) and, in three dimensions, of L₁.
pub fn terms(lattice: &Lattice, fine: &FineGrid, octants: u8, metric: &Metric) -> [f64; 3] {
    let (step, whole) = (1.0 / fine.steps as f64, fine.weight(lattice, u8::MAX));
    let mut terms = [fine.weight(lattice, octants) * determinant(metric).sqrt(), 0.0, 0.0];
    if octants == u8::MAX {
        return terms;
    }
    let is_in = |cell: usize| octants >> cell & 1 == 1;
    for axis in 0..3 {
        let faces = (0..8).filter(|&cell| cell >> axis & 1 == 0 && is_in(cell) != is_in(cell | 1 << axis)).count();
        terms[1] += 0.5 * faces as f64 / 4.0 * whole / step * cofactor(metric, axis, axis).max(0.0).sqrt();
    }
    for (axis, side) in (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]).filter(|_| lattice.dimension() == 3) {
        let (i, j) = ((axis + 1) % 3, (axis + 2) % 3);
        let around = [[0, 0], [1, 1], [0, 1], [1, 0]].map(|[a, b]| is_in(side << axis | a << i | b << j));
        // The angle between the outward normals at a cell on the first diagonal; on the other it is π less that.
        let cosine = cofactor(metric, i, j) / (cofactor(metric, i, i) * cofactor(metric, j, j)).sqrt();
        let angle = |sign: f64| libm::acos(if cosine.is_finite() { (sign * cosine).clamp(-1.0, 1.0) } else { 0.0 });
        let turn = match [0, 2].map(|first| u8::from(around[first]) + u8::from(around[first + 1])) {
            [1, 0] => angle(1.0),
            [0, 1] => angle(-1.0),
            [1, 2] => -angle(1.0),
            [2, 1] => -angle(-1.0),
            [2, 0] => 2.0 * angle(1.0) - TAU,
            [0, 2] => 2.0 * angle(-1.0) - TAU,
            _ => 0.0,
        };
        terms[2] += step / 2.0 * metric[axis][axis].max(0.0).sqrt() * turn / TAU;
    }
    terms
}

/// L₀ to L₃, from the sums of those terms.
pub fn curvatures(lattice: &Lattice, sums: [f64; 3]) -> [f64; 4] {
    let of_dimension = |d: usize| lattice.dimension().checked_sub(d).map_or(0.0, |below| sums[below]);
    [lattice.euler_characteristic() as f64, of_dimension(1), of_dimension(2), of_dimension(3)]
}

/// Of the domain under one metric.
pub fn stationary_curvatures(lattice: &Lattice, metric: &Metric) -> [f64; 4] {
    let (fine, mut sums) = (FineGrid::new(lattice, 1), [0.0; 3]);
    for index in 0..fine.len() {
        let own = terms(lattice, &fine, fine.octants(lattice, fine.at(index)), metric);
        (0..3).for_each(|i| sums[i] += own[i]);
    }
    curvatures(lattice, sums)
}

#[cfg(test)]
mod tests {
    use super::*;
    use space::Grid;

    fn curvatures_of(shape: [usize; 3], keep: impl Fn(&u32) -> bool, metric: Metric) -> [f64; 4] {
        let voxels = (0..shape.iter().product::<usize>() as u32).filter(keep).collect();
        stationary_curvatures(&Lattice::new(&Grid { shape, affine: [[0.0; 4]; 4], voxels }), &metric)
    }

    fn assert_close(ours: [f64; 4], expected: [f64; 4]) {
        assert!(ours.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{ours:?} is not {expected:?}");
    }

    const SKEWED: Metric = [[4.0, 1.0, -0.5], [1.0, 1.0, 0.3], [-0.5, 0.3, 9.0]];

    #[test]
    fn a_box_has_the_lengths_of_its_sides_under_any_metric() {
        let faces = 6.0 * 3f64.sqrt() + 8.0 * 35.75f64.sqrt() + 12.0 * 8.91f64.sqrt();
        let expected = [1.0, 2.0 * 2.0 + 3.0 + 4.0 * 3.0, faces, 24.0 * determinant(&SKEWED).sqrt()];
        assert_close(curvatures_of([2, 3, 4], |_| true, SKEWED), expected);
    }

    #[test]
    fn curvatures_add_up_over_boxes_that_share_an_edge_or_a_face() {
        // Two columns that meet in an edge along z, on either diagonal; and three in an L, which share two faces.
        let tall = |own: &[u32]| curvatures_of([2, 2, 2], |voxel| own.contains(&(voxel % 4)), SKEWED)[1];
        let column = 2.0 + 1.0 + 6.0;
        assert!(
            (tall(&[0, 3]) - (2.0 * column - 6.0)).abs() < 1e-9 && (tall(&[1, 2]) - (2.0 * column - 6.0)).abs() < 1e-9
        );
        assert!((tall(&[0, 1, 2]) - (3.0 * column - (1.0 + 6.0) - (2.0 + 6.0))).abs() < 1e-9);
    }

    #[test]
    fn a_ring_and_a_broken_line() {
        let unit = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        assert_close(curvatures_of([3, 1, 3], |&voxel| voxel != 4, unit), [0.0, 8.0, 8.0, 0.0]);
        assert_close(curvatures_of([7, 1, 1], |&voxel| voxel != 4, unit), [2.0, 6.0, 0.0, 0.0]);
    }
}
