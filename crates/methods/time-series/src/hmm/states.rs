//! A sequence of on and off, a bit per scan.

use std::ops::Range;

use numeric::simd::set_bits;

#[derive(Clone, Default)]
pub struct States {
    /// With a spare word of zeros, so that shifts need no check.
    words: Vec<u64>,
    scans: usize,
}

impl States {
    pub fn from_fn(scans: usize, mut is_on: impl FnMut(usize) -> bool) -> Self {
        let mut words = vec![0; scans / 64 + 2];
        (0..scans).for_each(|t| words[t / 64] |= u64::from(is_on(t)) << (t % 64));
        Self { words, scans }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.words.clone_from(&other.words);
        self.scans = other.scans;
    }

    #[inline]
    pub fn is_on(&self, scan: usize) -> bool {
        self.words[scan / 64] >> (scan % 64) & 1 == 1
    }

    pub fn toggle(&mut self, scans: Range<usize>) {
        let below = |end: usize, word: usize| {
            if end >= 64 * (word + 1) { !0 } else { (1u64 << end.saturating_sub(64 * word)) - 1 }
        };
        (scans.start / 64..=scans.end / 64)
            .for_each(|word| self.words[word] ^= below(scans.end, word) ^ below(scans.start, word));
    }

    /// The scans at which the blocks start and end, in turn. A block that lasts to the end ends at the length.
    pub fn edges(&self, into: &mut Vec<usize>) {
        into.clear();
        let mut carried = 0;
        for (k, &word) in self.words.iter().enumerate() {
            into.extend(set_bits(word ^ (word << 1 | carried)).map(|bit| 64 * k + bit));
            carried = word >> 63;
        }
    }

    /// The number of scans that are on, and also `lag` scans later. The lag is under 64.
    #[inline(always)]
    pub fn overlap(&self, lag: usize) -> u32 {
        let mut count = 0;
        for pair in self.words.windows(2) {
            count += (pair[0] & (pair[0] >> lag | pair[1] << 1 << (63 - lag))).count_ones();
        }
        count
    }
}

/// Of `edges`, those between two scans.
pub fn switches(edges: &[usize], scans: usize) -> &[usize] {
    &edges[usize::from(edges.first() == Some(&0))..edges.len() - usize::from(edges.last() == Some(&scans))]
}
