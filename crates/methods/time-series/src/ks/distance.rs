//! The largest gap between an empirical distribution function and another function.

/// The first function less the second, where they are furthest apart.
#[derive(Clone, Copy, Default)]
pub struct Gap {
    pub signed: f64,
    pub at: f64,
    pub sizes: [usize; 2],
    pub has_ties: bool,
}

/// Sorts as the value does. The lowest bit is given up to its sample.
#[inline(always)]
pub fn key_of(value: f64, sample: u8) -> u64 {
    let bits = (value + 0.0).to_bits();
    ((bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)) & !1) | u64::from(sample)
}

fn value_of(key: u64) -> f64 {
    f64::from_bits(if key >> 63 == 1 { key ^ 1 << 63 } else { !key } & !1)
}

/// Sorts `keys`, which hold both samples.
pub fn between_samples(keys: &mut [u64]) -> Gap {
    keys.sort_unstable();
    let second = keys.iter().filter(|&&key| key & 1 == 1).count();
    let sizes = [keys.len() - second, second];
    let steps = [sizes[1] as i64, -(sizes[0] as i64)];
    let (mut height, mut widest, mut at, mut has_ties) = (0, 0i64, keys.first().copied().unwrap_or(0), false);
    for pair in keys.windows(2) {
        height += steps[(pair[0] & 1) as usize];
        // The functions are compared only after a whole run of tied values.
        let is_tied = pair[0] >> 1 == pair[1] >> 1;
        has_ties |= is_tied;
        if !is_tied && height.abs() > widest.abs() {
            (widest, at) = (height, pair[0]);
        }
    }
    Gap { signed: widest as f64 / (sizes[0] as f64 * sizes[1] as f64).max(1.0), at: value_of(at), sizes, has_ties }
}

/// `points` are values with their probabilities, and get sorted. None if those fall, or leave 0 to 1.
pub fn from_distribution(points: &mut [[f64; 2]]) -> Option<Gap> {
    points.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    let (count, mut gap) = (points.len() as f64, Gap { sizes: [points.len(), 0], ..Gap::default() });
    let mut before = [f64::NAN, 0.0];
    for (i, &[value, probability]) in points.iter().enumerate() {
        if !(before[1] - 1e-12..=1.0).contains(&probability) {
            return None;
        }
        for signed in [i as f64 / count - probability, (i + 1) as f64 / count - probability] {
            if signed.abs() > gap.signed.abs() {
                (gap.signed, gap.at) = (signed, value);
            }
        }
        gap.has_ties |= value == before[0];
        before = [value, probability];
    }
    Some(gap)
}
