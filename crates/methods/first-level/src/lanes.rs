//! Small dense algebra for all locations of a tile at once.

use numeric::Matrix;
use numeric::simd::{LANES, Lanes, vectorised};

pub type Row = Lanes<f64>;

pub const ZERO: Row = Lanes([0.0; LANES]);

#[inline(always)]
pub fn lanes(value: impl Fn(usize) -> f64) -> Row {
    // A plain loop, since `for_each` may not be inlined, and would then keep the baseline instructions.
    let mut row = ZERO;
    for lane in 0..LANES {
        row[lane] = value(lane);
    }
    row
}

/// Σ left[i] · right[i], over the shorter.
#[inline(always)]
pub fn inner<'a>(left: impl IntoIterator<Item = &'a Row>, right: impl IntoIterator<Item = &'a Row>) -> Row {
    let mut sum = ZERO;
    for (left, right) in left.into_iter().zip(right) {
        for lane in 0..LANES {
            sum[lane] += left[lane] * right[lane];
        }
    }
    sum
}

/// out[i] = Σₙ weights[i][n] · rows[n], in blocks that stay in registers.
pub fn combine(weights: &Matrix, rows: &[Row], out: &mut Vec<Row>) {
    const DEPTH: usize = 4;
    const WIDTH: usize = 16;
    out.resize(weights.rows(), ZERO);
    vectorised(
        #[inline(always)]
        || {
            for (block, out) in out.chunks_mut(DEPTH).enumerate() {
                let own: [&[f64]; DEPTH] =
                    std::array::from_fn(|i| &weights.row(block * DEPTH + i.min(out.len() - 1))[..rows.len()]);
                for part in 0..LANES / WIDTH {
                    let mut sums = [[0.0; WIDTH]; DEPTH];
                    for (n, row) in rows.iter().enumerate() {
                        let values = row.as_chunks::<WIDTH>().0[part];
                        for i in 0..DEPTH {
                            for lane in 0..WIDTH {
                                sums[i][lane] += own[i][n] * values[lane];
                            }
                        }
                    }
                    for i in 0..DEPTH {
                        if let Some(row) = out.get_mut(i) {
                            row.as_chunks_mut().0[part] = sums[i];
                        }
                    }
                }
            }
        },
    );
}

/// Where row `i` of a packed lower triangle starts; for `i` the size, its length.
#[inline(always)]
pub fn packed(i: usize) -> usize {
    i * (i + 1) / 2
}

/// Replaces a packed symmetric matrix by its lower Cholesky factor.
pub fn factorise(matrix: &mut [Row], size: usize) {
    for i in 0..size {
        let (above, own) = matrix.split_at_mut(packed(i));
        solve_lower(above, &mut own[..i]);
        vectorised(
            #[inline(always)]
            || {
                let squares = inner(&own[..i], &own[..i]);
                own[i] = lanes(|lane| (own[i][lane] - squares[lane]).sqrt());
            },
        );
    }
}

pub fn solve_lower(factor: &[Row], vector: &mut [Row]) {
    vectorised(
        #[inline(always)]
        || {
            for i in 0..vector.len() {
                let row = &factor[packed(i)..];
                let known = inner(row, &vector[..i]);
                vector[i] = lanes(|lane| (vector[i][lane] - known[lane]) / row[i][lane]);
            }
        },
    );
}
