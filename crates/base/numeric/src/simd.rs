//! The seam to the processor's vector instructions: AVX2 or AVX-512, NEON, or WASM's simd128.

use fearless_simd::{Level, dispatch, prelude::*};

/// Locations handled together. A tile holds this many columns of every subject.
pub const LANES: usize = 64;

/// One value for each location of a tile, aligned so that no vector straddles two cache lines.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub struct Lanes<T>(pub [T; LANES]);

impl<T: Copy> Lanes<T> {
    #[inline(always)]
    pub fn all(value: T) -> Self {
        Self([value; LANES])
    }
}

impl<T> std::ops::Deref for Lanes<T> {
    type Target = [T; LANES];
    #[inline(always)]
    fn deref(&self) -> &[T; LANES] {
        &self.0
    }
}

impl<T> std::ops::DerefMut for Lanes<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; LANES] {
        &mut self.0
    }
}

/// Runs plain loops, compiled for the best instruction set present. Mark the closure, and what it calls,
/// `#[inline(always)]`: code that is not inlined keeps the baseline instructions. Work on local copies of `Lanes`:
/// the compiler must assume that captured references overlap, and then gives up.
#[inline(always)]
pub fn vectorised<T>(loops: impl FnOnce() -> T) -> T {
    dispatch!(Level::new(), _simd => loops())
}

/// For each lane, the interval outside which a rough value is surely below or above a reference value.
#[derive(Clone, Copy)]
pub struct Bracket {
    pub low: Lanes<f32>,
    pub high: Lanes<f32>,
}

/// Counts, per lane, the rows that lie above the bracket. Sets a bit of `doubts[row]` for each lane that is inside
/// the bracket, not below the row's gate, or NaN. The gates are for lanes below the bracket, and for those above it.
pub fn count_above(
    rows: &[Lanes<f32>],
    bracket: &Bracket,
    gates: [&[f32]; 2],
    counts: &mut Lanes<i32>,
    doubts: &mut [u64],
) {
    #[inline(always)]
    fn run<S: Simd>(
        simd: S,
        rows: &[Lanes<f32>],
        bracket: &Bracket,
        gates: [&[f32]; 2],
        counts: &mut Lanes<i32>,
        doubts: &mut [u64],
    ) {
        let (width, bracket, mut sums) = (S::f32s::LEN, *bracket, *counts);
        for ((row, (&low_gate, &high_gate)), doubt) in rows.iter().zip(gates[0].iter().zip(gates[1])).zip(doubts) {
            let mut sure = 0;
            for lane in (0..LANES).step_by(width) {
                let lanes = lane..lane + width;
                let value = S::f32s::from_slice(simd, &row[lanes.clone()]);
                let above = value.simd_gt(S::f32s::from_slice(simd, &bracket.high[lanes.clone()]));
                let below = value.simd_lt(S::f32s::from_slice(simd, &bracket.low[lanes.clone()]));
                (S::i32s::from_slice(simd, &sums[lanes.clone()]) - above.to_vector()).store_slice(&mut sums[lanes]);
                sure |= ((below & value.simd_lt(low_gate)) | (above & value.simd_lt(high_gate))).to_bitmask() << lane;
            }
            *doubt = !sure;
        }
        *counts = sums;
    }
    dispatch!(Level::new(), simd => run(simd, rows, bracket, gates, counts, doubts));
}

/// A bit for each lane that is NaN or not below its limit.
pub fn not_below(values: &Lanes<f32>, limits: &Lanes<f32>) -> u64 {
    #[inline(always)]
    fn run<S: Simd>(simd: S, values: &Lanes<f32>, limits: &Lanes<f32>) -> u64 {
        let (width, mut below) = (S::f32s::LEN, 0);
        for lane in (0..LANES).step_by(width) {
            let limits = S::f32s::from_slice(simd, &limits[lane..lane + width]);
            below |= S::f32s::from_slice(simd, &values[lane..lane + width]).simd_lt(limits).to_bitmask() << lane;
        }
        !below
    }
    dispatch!(Level::new(), simd => run(simd, values, limits))
}

/// The lanes of a mask, ascending.
#[inline]
pub fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize % LANES);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// Spare room that `keep_above` needs at the end of its outputs.
pub const SLACK: usize = 16;

/// Copies `sign · value` and its tag wherever that exceeds `floor`. Returns their number and the largest.
pub fn keep_above(values: &[f32], tags: &[u32], sign: f32, floor: f32, kept: (&mut [f32], &mut [u32])) -> (usize, f32) {
    #[inline(always)]
    fn run<S: Simd>(
        simd: S,
        values: &[f32],
        tags: &[u32],
        sign: f32,
        floor: f32,
        (kept_values, kept_tags): (&mut [f32], &mut [u32]),
    ) -> (usize, f32) {
        let width = S::f32s::LEN;
        let floors = S::f32s::splat(simd, floor);
        let (mut count, mut largest) = (0, floors);
        for (values, tags) in values.chunks_exact(width).zip(tags.chunks_exact(width)) {
            let values = S::f32s::from_slice(simd, values) * sign;
            let above = values.simd_gt(floors);
            largest = largest.max(values);
            values.compress(above).store_slice(&mut kept_values[count..count + width]);
            S::u32s::from_slice(simd, tags).compress(above).store_slice(&mut kept_tags[count..count + width]);
            count += above.to_bitmask().count_ones() as usize;
        }
        let mut largest = largest.reduce_max();
        for i in values.len() - values.len() % width..values.len() {
            (kept_values[count], kept_tags[count]) = (sign * values[i], tags[i]);
            largest = largest.max(kept_values[count]);
            count += usize::from(kept_values[count] > floor);
        }
        (count, largest)
    }
    dispatch!(Level::new(), simd => run(simd, values, tags, sign, floor, kept))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(0), ..Default::default() })]

        #[test]
        fn keep_above_is_a_filter(values in prop::collection::vec(-3f32..3.0, 0..100), floor in 0f32..2.0) {
            let tags: Vec<u32> = (0..values.len() as u32).collect();
            let (mut kept, mut kept_tags) = (vec![0.0; values.len() + SLACK], vec![0; values.len() + SLACK]);
            let (count, largest) = keep_above(&values, &tags, -1.0, floor, (&mut kept, &mut kept_tags));
            let expected: Vec<u32> = tags.iter().copied().filter(|&i| -values[i as usize] > floor).collect();
            prop_assert_eq!(&kept_tags[..count], &expected[..]);
            prop_assert!(expected.iter().zip(&kept).all(|(&i, &value)| value == -values[i as usize]));
            prop_assert_eq!(largest, values.iter().fold(floor, |largest, value| largest.max(-value)));
        }
    }

    #[test]
    fn count_above_doubts_near_ties_records_and_nan() {
        let mut row = Lanes::all(-1.0);
        (row[1], row[9], row[40], row[63]) = (1.0, 0.05, 5.0, f32::NAN);
        let bracket = Bracket { low: Lanes::all(-0.1), high: Lanes::all(0.1) };
        let (mut counts, mut doubts) = (Lanes::all(0), [0]);
        count_above(&[row], &bracket, [&[4.0]; 2], &mut counts, &mut doubts);
        assert_eq!(doubts[0], 1 << 9 | 1 << 40 | 1 << 63);
        assert_eq!((0..LANES).filter(|&lane| counts[lane] == 1).collect::<Vec<_>>(), [1, 40]);
    }
}
