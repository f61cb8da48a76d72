//! The f32 product of many short rows with one tile of responses.
//!
//! A general matrix product would repack both sides on every call and write its result to memory. Here the rows are
//! packed once for all tiles and the result stays in the first-level cache for the caller. Each element is summed
//! in subject order whatever its position, so its bits do not depend on how work was batched.

use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*};

use crate::Matrix;
use crate::simd::{LANES, Lanes};

/// Rows computed at once. WASM has no fused multiply-add and fewer free registers.
const PANEL: usize = if cfg!(target_arch = "wasm32") { 4 } else { 6 };

/// A range of rows must start at a multiple of this, and its output must have room up to the next multiple.
pub const ROW_STEP: usize = 12;

/// Subjects per pass: 64 rows of a tile fill half of a 32 KB cache.
const DEPTH: usize = 64;

/// The left side of the product, in panels of rows that are interleaved by subject.
#[derive(Default)]
pub struct PackedRows {
    panels: Vec<[f32; PANEL]>,
    depth: usize,
}

impl PackedRows {
    pub fn pack(&mut self, rows: &Matrix) {
        self.depth = rows.columns();
        self.panels.clear();
        self.panels.resize(rows.rows().div_ceil(PANEL) * self.depth, [0.0; PANEL]);
        for (i, row) in rows.each_row().enumerate() {
            let panel = &mut self.panels[i / PANEL * self.depth..][..self.depth];
            panel.iter_mut().zip(row).for_each(|(slot, &value)| slot[i % PANEL] = value as f32);
        }
    }

    /// `out[i][lane] = Σₙ self[rows.start + i][n] · tile[n][lane]`.
    pub fn multiply(&self, rows: Range<usize>, tile: &[Lanes<f32>], out: &mut [Lanes<f32>]) {
        assert!(tile.len() == self.depth && rows.start.is_multiple_of(ROW_STEP));
        let panels = &self.panels[rows.start / PANEL * self.depth..rows.end.div_ceil(PANEL) * self.depth];
        let out = out[..rows.len().next_multiple_of(PANEL)].as_chunks_mut().0;
        dispatch!(Level::new(), simd => multiply(simd, panels, tile, out));
    }
}

#[inline(always)]
fn multiply<S: Simd>(simd: S, panels: &[[f32; PANEL]], tile: &[Lanes<f32>], out: &mut [[Lanes<f32>; PANEL]]) {
    let step = tile.len().div_ceil(tile.len().div_ceil(DEPTH));
    for start in (0..tile.len()).step_by(step) {
        let subjects = start..tile.len().min(start + step);
        for (panel, out) in panels.chunks_exact(tile.len()).zip(out.iter_mut()) {
            for lane in (0..LANES).step_by(2 * S::f32s::LEN) {
                accumulate(simd, &panel[subjects.clone()], &tile[subjects.clone()], lane, start > 0, out);
            }
        }
    }
}

/// One panel times two vectors of lanes, with all sums in registers.
#[inline(always)]
fn accumulate<S: Simd>(
    simd: S,
    panel: &[[f32; PANEL]],
    tile: &[Lanes<f32>],
    lane: usize,
    resume: bool,
    out: &mut [Lanes<f32>; PANEL],
) {
    let width = S::f32s::LEN;
    let (left, right) = (lane..lane + width, lane + width..lane + 2 * width);
    let mut sums = [[S::f32s::splat(simd, 0.0); 2]; PANEL];
    if resume {
        for row in 0..PANEL {
            sums[row][0] = S::f32s::from_slice(simd, &out[row][left.clone()]);
            sums[row][1] = S::f32s::from_slice(simd, &out[row][right.clone()]);
        }
    }
    for (factors, subject) in panel.iter().zip(tile) {
        let first = S::f32s::from_slice(simd, &subject[left.clone()]);
        let second = S::f32s::from_slice(simd, &subject[right.clone()]);
        for row in 0..PANEL {
            let factor = S::f32s::splat(simd, factors[row]);
            sums[row] = [factor.mul_add(first, sums[row][0]), factor.mul_add(second, sums[row][1])];
        }
    }
    for row in 0..PANEL {
        sums[row][0].store_slice(&mut out[row][left.clone()]);
        sums[row][1].store_slice(&mut out[row][right.clone()]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(0), ..Default::default() })]

        #[test]
        fn equals_the_plain_sum(rows in 13usize..40, depth in 1usize..200, phase in 0f64..6.0) {
            let left = Matrix::from_fn(rows, depth, |i, n| ((i * 31 + n * 7) as f64 + phase).sin());
            let value = |n: usize, lane: usize| ((n * 13 + lane * 5) as f64 * phase).cos() as f32;
            let tile: Vec<_> = (0..depth).map(|n| Lanes(std::array::from_fn(|lane| value(n, lane)))).collect();
            let mut packed = PackedRows::default();
            packed.pack(&left);
            let mut out = vec![Lanes::all(f32::NAN); 48];
            packed.multiply(ROW_STEP..rows, &tile, &mut out);
            for i in ROW_STEP..rows {
                for lane in 0..LANES {
                    let sum: f64 = (0..depth).map(|n| left[(i, n)] * f64::from(value(n, lane))).sum();
                    prop_assert!((f64::from(out[i - ROW_STEP][lane]) - sum).abs() < 1e-6 * depth as f64);
                }
            }
        }
    }
}
