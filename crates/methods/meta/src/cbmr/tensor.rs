//! Products with a tensor of three banded matrices, one axis at a time, so that the whole is never formed.

/// For each index along an axis: the first of `WIDTH` consecutive coefficients, and their weights.
pub struct Band<const WIDTH: usize> {
    pub rows: Vec<(usize, [f64; WIDTH])>,
    pub columns: usize,
}

impl Band<4> {
    /// Cubic B-splines at the indices 0 to `length` − 1. Knots start `MARGIN` voxels before the first and step by
    /// `spacing`, and the ends are clamped there and at `MARGIN` − 1 after the last.
    pub fn splines(length: usize, spacing: f64) -> Self {
        const MARGIN: f64 = 10.0;
        if length == 1 {
            return Self { rows: vec![(0, [1.0, 0.0, 0.0, 0.0])], columns: 4 };
        }
        let end = length as f64 + MARGIN - 2.0;
        let knot = |i: usize| (i.saturating_sub(3) as f64 * spacing - MARGIN).min(end);
        let row = |at: usize| {
            let (x, mut values) = (at as f64, [1.0, 0.0, 0.0, 0.0]);
            let span = 3 + ((x + MARGIN) / spacing) as usize;
            // Cox and de Boor's recurrence.
            for degree in 1..4 {
                let mut carried = 0.0;
                for k in 0..degree {
                    let (left, right) = (knot(span + 1 + k - degree), knot(span + 1 + k));
                    let share = values[k] / (right - left);
                    (values[k], carried) = (carried + (right - x) * share, (x - left) * share);
                }
                values[degree] = carried;
            }
            (span - 3, values)
        };
        let rows = Vec::from_iter((0..length).map(row));
        Self { columns: rows[length - 1].0 + 4, rows }
    }

    /// The products of each spline with itself and the next three, which are all that overlap.
    pub fn pairs(&self) -> Band<16> {
        let products = |own: &[f64; 4]| std::array::from_fn(|i| own[i / 4] * own.get(i / 4 + i % 4).unwrap_or(&0.0));
        Band {
            rows: self.rows.iter().map(|(first, own)| (4 * first, products(own))).collect(),
            columns: 4 * self.columns,
        }
    }
}

/// The column of `Band::pairs` for two splines.
pub fn pair(a: usize, b: usize) -> usize {
    4 * a.min(b) + a.abs_diff(b)
}

pub struct Tensor<const WIDTH: usize>(pub [Band<WIDTH>; 3]);

#[inline(always)]
fn add(into: &mut [f64], weight: f64, values: &[f64]) {
    if weight != 0.0 {
        into.iter_mut().zip(values).for_each(|(into, value)| *into += weight * value);
    }
}

impl<const WIDTH: usize> Tensor<WIDTH> {
    pub fn size(&self) -> usize {
        self.0.iter().map(|band| band.columns).product()
    }

    pub fn index(&self, [x, y, z]: [usize; 3]) -> usize {
        x + self.0[0].columns * (y + self.0[1].columns * z)
    }

    /// Visits the rows of the box that hold any of `voxels`, with their range among those.
    #[inline(always)]
    fn each_row(&self, voxels: &[u32], z: usize, mut visit: impl FnMut(usize, u32, std::ops::Range<usize>)) {
        let [nx, ny] = [self.0[0].rows.len(), self.0[1].rows.len()];
        let mut start = voxels.partition_point(|&own| (own as usize) < z * nx * ny);
        for y in 0..ny {
            let origin = (nx * (y + ny * z)) as u32;
            let end =
                start + voxels[start..voxels.len().min(start + nx)].partition_point(|&own| own < origin + nx as u32);
            if end > start {
                visit(y, origin, start..end);
            }
            start = end;
        }
    }

    /// The values at some voxels of the box, which are ascending.
    pub fn expand(&self, coefficients: &[f64], voxels: &[u32]) -> Vec<f64> {
        let [xs, ys, zs] = &self.0;
        let (mut plane, mut line, mut values) =
            (vec![0.0; xs.columns * ys.columns], vec![0.0; xs.columns], vec![0.0; voxels.len()]);
        numeric::simd::vectorised(
            #[inline(always)]
            || {
                for (z, (first, weights)) in zs.rows.iter().enumerate() {
                    plane.fill(0.0);
                    (0..WIDTH)
                        .for_each(|k| add(&mut plane, weights[k], &coefficients[self.index([0, 0, first + k])..]));
                    self.each_row(
                        voxels,
                        z,
                        #[inline(always)]
                        |y, origin, range| {
                            let (first, weights) = &ys.rows[y];
                            line.fill(0.0);
                            (0..WIDTH).for_each(|k| add(&mut line, weights[k], &plane[(first + k) * xs.columns..]));
                            for at in range {
                                let (first, weights) = &xs.rows[(voxels[at] - origin) as usize];
                                let (own, mut sums) = (&line[*first..][..WIDTH], [0.0; 4]);
                                (0..WIDTH).for_each(|k| sums[k % 4] += weights[k] * own[k]);
                                values[at] = (sums[0] + sums[2]) + (sums[1] + sums[3]);
                            }
                        },
                    );
                }
            },
        );
        values
    }

    /// The transpose of `expand`.
    pub fn contract(&self, value: impl Fn(usize) -> f64, voxels: &[u32]) -> Vec<f64> {
        let [xs, ys, zs] = &self.0;
        let (mut plane, mut line, mut sums) =
            (vec![0.0; xs.columns * ys.columns], vec![0.0; xs.columns], vec![0.0; self.size()]);
        numeric::simd::vectorised(
            #[inline(always)]
            || {
                for (z, (first, weights)) in zs.rows.iter().enumerate() {
                    plane.fill(0.0);
                    self.each_row(
                        voxels,
                        z,
                        #[inline(always)]
                        |y, origin, range| {
                            line.fill(0.0);
                            for at in range {
                                let ((first, weights), own) = (&xs.rows[(voxels[at] - origin) as usize], value(at));
                                let into = &mut line[*first..][..WIDTH];
                                let added: [f64; WIDTH] = std::array::from_fn(|k| into[k] + own * weights[k]);
                                into.copy_from_slice(&added);
                            }
                            let (first, weights) = &ys.rows[y];
                            (0..WIDTH).for_each(|k| add(&mut plane[(first + k) * xs.columns..], weights[k], &line));
                        },
                    );
                    (0..WIDTH).for_each(|k| add(&mut sums[self.index([0, 0, first + k])..], weights[k], &plane));
                }
            },
        );
        sums
    }

    /// Visits one voxel's coefficients, with their weights.
    #[inline(always)]
    pub fn each_at(&self, at: [usize; 3], mut visit: impl FnMut(usize, f64)) {
        let [(x, xs), (y, ys), (z, zs)] = [0, 1, 2].map(|axis| &self.0[axis].rows[at[axis]]);
        for (j, k) in (0..WIDTH).flat_map(|k| (0..WIDTH).map(move |j| (j, k))) {
            let (first, weight) = (self.index([*x, y + j, z + k]), ys[j] * zs[k]);
            (0..WIDTH).for_each(|i| visit(first + i, xs[i] * weight));
        }
    }
}
