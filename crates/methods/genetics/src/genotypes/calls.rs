//! The calls of a block of variants: two bits each as in a `.bed`, or dosages.
//!
//! The first sample is in a byte's lowest bits. 0 is two copies of the counted allele, 1 missing, 2 one copy, 3 none.

use numeric::simd::{set_bits, vectorised};

/// The low bit of each of a word's 32 calls.
pub const LOW_BITS: u64 = 0x5555_5555_5555_5555;
pub const PER_WORD: usize = 32;

#[derive(Clone, Copy)]
pub enum Calls<'a> {
    Packed {
        bytes: &'a [u8],
        samples: usize,
    },
    /// NaN is missing.
    Dosages {
        values: &'a [f64],
        samples: usize,
    },
}

/// Some of the samples.
pub struct Mask {
    pub samples: Vec<u32>,
    words: Vec<u64>,
}

impl Mask {
    pub fn new(samples: Vec<u32>, of: usize) -> Self {
        let mut words = vec![0; of.div_ceil(PER_WORD)];
        samples.iter().for_each(|&i| words[i as usize / PER_WORD] |= 1 << (2 * (i as usize % PER_WORD)));
        Self { samples, words }
    }
}

/// One variant in the samples of a mask.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// The samples with 0, 1 and 2 copies. Dosages are rounded.
    pub copies: [u32; 3],
    pub missing: u32,
    pub sum: f64,
    pub squares: f64,
}

impl Tally {
    pub fn called(&self) -> u32 {
        self.copies.iter().sum()
    }

    pub fn call_rate(&self) -> f64 {
        f64::from(self.called()) / f64::from(self.called() + self.missing)
    }

    /// Of the counted allele. NaN with no calls.
    pub fn frequency(&self) -> f64 {
        self.sum / (2.0 * f64::from(self.called()))
    }

    pub fn minor_frequency(&self) -> f64 {
        0.5 - (self.frequency() - 0.5).abs()
    }

    /// The most common call. A tie goes to the one nearer the mean, so that the counted allele does not matter.
    pub fn mode(&self) -> f64 {
        let distance = |copies: usize| (copies as f64 - 2.0 * self.frequency()).abs();
        let order =
            |&a: &usize, &b: &usize| self.copies[a].cmp(&self.copies[b]).then(distance(b).total_cmp(&distance(a)));
        (0..3).max_by(order).unwrap_or(0) as f64
    }
}

impl<'a> Calls<'a> {
    pub fn samples(&self) -> usize {
        match *self {
            Self::Packed { samples, .. } | Self::Dosages { samples, .. } => samples,
        }
    }

    pub fn variants(&self) -> usize {
        match *self {
            Self::Packed { bytes, samples } => bytes.len() / samples.div_ceil(4),
            Self::Dosages { values, samples } => values.len() / samples,
        }
    }

    /// A variant's bytes, or none for dosages.
    pub fn bytes(&self, variant: usize) -> &'a [u8] {
        match *self {
            Self::Packed { bytes, samples } => &bytes[variant * samples.div_ceil(4)..][..samples.div_ceil(4)],
            Self::Dosages { .. } => &[],
        }
    }

    /// A variant's dosages, or none for packed calls.
    pub fn dosages(&self, variant: usize) -> &'a [f64] {
        match *self {
            Self::Packed { .. } => &[],
            Self::Dosages { values, samples } => &values[variant * samples..][..samples],
        }
    }

    pub fn tally(&self, variant: usize, mask: &Mask) -> Tally {
        if let Self::Dosages { .. } = self {
            let (dosages, mut tally) = (self.dosages(variant), Tally::default());
            for dosage in mask.samples.iter().map(|&i| dosages[i as usize]).filter(|dosage| !dosage.is_nan()) {
                tally.copies[((dosage + 0.5) as usize).min(2)] += 1;
                (tally.sum, tally.squares) = (tally.sum + dosage, tally.squares + dosage * dosage);
            }
            return Tally { missing: mask.samples.len() as u32 - tally.called(), ..tally };
        }
        let ((whole, last), wanted) = (words(self.bytes(variant)), &mask.words[..]);
        let [low, high, none] = vectorised(
            #[inline(always)]
            || {
                let mut counts = [0; 3];
                let mut count = |word: u64, wanted: u64| {
                    let (low, high) = (word & wanted, (word >> 1) & wanted);
                    counts[0] += low.count_ones();
                    counts[1] += high.count_ones();
                    counts[2] += (low & high).count_ones();
                };
                whole.iter().zip(wanted).for_each(|(&word, &wanted)| count(u64::from_le_bytes(word), wanted));
                last.into_iter().for_each(|word| count(word, wanted[whole.len()]));
                counts
            },
        );
        let (missing, one) = (low - none, high - none);
        let two = mask.samples.len() as u32 - missing - one - none;
        Tally { copies: [none, one, two], missing, sum: f64::from(one + 2 * two), squares: f64::from(one + 4 * two) }
    }

    /// The dosages of some samples, with `fill` for a missing call.
    pub fn read(&self, variant: usize, samples: &[u32], fill: f64, out: &mut Vec<f64>) {
        out.clear();
        let (bytes, dosages, meanings) = (self.bytes(variant), self.dosages(variant), [2.0, fill, 1.0, 0.0]);
        if dosages.is_empty() {
            out.extend(samples.iter().map(|&i| meanings[usize::from(bytes[i as usize / 4] >> (2 * (i % 4)) & 3)]));
        } else {
            out.extend(samples.iter().map(|&i| dosages[i as usize]).map(|own| if own.is_nan() { fill } else { own }));
        }
    }

    pub fn each_missing(&self, variant: usize, mut visit: impl FnMut(usize)) {
        self.dosages(variant).iter().enumerate().filter(|(_, own)| own.is_nan()).for_each(|(i, _)| visit(i));
        let (whole, last) = words(self.bytes(variant));
        for (k, word) in whole.iter().map(|&word| u64::from_le_bytes(word)).chain(last).enumerate() {
            let missing = set_bits(word & !(word >> 1) & LOW_BITS).map(|bit| k * PER_WORD + bit / 2);
            missing.filter(|&i| i < self.samples()).for_each(&mut visit);
        }
    }
}

/// The whole words of a variant's bytes, and the rest as one more.
#[inline(always)]
pub fn words(bytes: &[u8]) -> (&[[u8; 8]], Option<u64>) {
    let (whole, rest) = bytes.as_chunks();
    (whole, (!rest.is_empty()).then(|| rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))))
}
