//! The products of many variants with a few directions among the samples, in f64.
//!
//! Calls are never decoded. Four samples can have only 81 patterns of calls, so their sums with eight directions are
//! tabulated once for a block of variants, and each byte of a variant then costs one look-up and one addition.

use numeric::Matrix;
use numeric::simd::vectorised;

use super::calls::{Calls, LOW_BITS, PER_WORD, words};

const WIDTH: usize = 8;
/// A pattern is at most 80. The spare entries let an index be masked in place of checked.
const PATTERNS: usize = 128;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Sums([f64; WIDTH]);

impl Sums {
    #[inline(always)]
    fn plus(self, other: &Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] + other.0[lane]))
    }

    #[inline(always)]
    fn times(&self, factor: f64) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] * factor))
    }
}

/// In panels of eight, each with a row per sample, up to a whole word.
pub struct Directions {
    panels: Vec<Vec<Sums>>,
}

impl Directions {
    /// `rows` has a column for each of `samples`. The others of all `of` samples get 0.
    pub fn new(rows: &Matrix, samples: &[u32], of: usize) -> Self {
        let mut panels = vec![vec![Sums::default(); of.next_multiple_of(PER_WORD)]; rows.rows().div_ceil(WIDTH)];
        for (k, row) in rows.each_row().enumerate() {
            samples.iter().zip(row).for_each(|(&i, &value)| panels[k / WIDTH][i as usize].0[k % WIDTH] = value);
        }
        Self { panels }
    }

    /// The length of a row of products.
    pub fn width(&self) -> usize {
        WIDTH * self.panels.len()
    }

    /// Adds `fill` copies for each missing call.
    pub fn fill_missing(&self, calls: Calls, variant: usize, fill: f64, products: &mut [f64]) {
        calls.each_missing(variant, |i| {
            for (sums, panel) in products.as_chunks_mut().0.iter_mut().zip(&self.panels) {
                *sums = Sums(*sums).plus(&panel[i].times(fill)).0;
            }
        });
    }
}

/// A thread's buffers.
#[derive(Default)]
pub struct Multiplier {
    /// For each word of samples, the patterns of every variant: a byte per four samples.
    patterns: Vec<u64>,
    stride: usize,
    tables: Vec<[Sums; PATTERNS]>,
    sums: Vec<Sums>,
}

impl Multiplier {
    /// Comes before any `multiply` of these variants.
    pub fn prepare(&mut self, calls: Calls, variants: &[usize]) {
        if let Calls::Dosages { .. } = calls {
            return;
        }
        // An odd number of cache lines, or one variant's words would all compete for the same set.
        let stride = variants.len().next_multiple_of(16) + 8;
        self.stride = stride;
        self.patterns.resize(calls.samples().div_ceil(PER_WORD) * stride, 0);
        for (place, &variant) in variants.iter().enumerate() {
            let (whole, last) = words(calls.bytes(variant));
            let all = whole.iter().map(|&word| u64::from_le_bytes(word)).chain(last);
            all.enumerate().for_each(|(k, word)| self.patterns[k * stride + place] = patterns(word));
        }
    }

    /// A row of `directions.width()` products per variant. A missing call counts as 0.
    pub fn multiply(&mut self, calls: Calls, variants: &[usize], directions: &Directions, products: &mut Vec<f64>) {
        let width = directions.width();
        products.resize(variants.len() * width, 0.0);
        self.tables.resize(8, [Sums::default(); PATTERNS]);
        for (k, panel) in directions.panels.iter().enumerate() {
            self.sums.clear();
            if let Calls::Dosages { .. } = calls {
                self.sums.extend(variants.iter().map(|&variant| dense(calls.dosages(variant), panel)));
            } else {
                self.sums.resize(variants.len(), Sums::default());
                for (samples, patterns) in panel.chunks(PER_WORD).zip(self.patterns.chunks(self.stride)) {
                    add_word(samples, patterns, &mut self.tables, &mut self.sums);
                }
            }
            for (row, sums) in products.chunks_mut(width).zip(&self.sums) {
                row[k * WIDTH..][..WIDTH].copy_from_slice(&sums.0);
            }
        }
    }
}

/// Turns each byte of calls into the number whose four ternary digits are their copies.
#[inline(always)]
fn patterns(word: u64) -> u64 {
    const PAIRS: u64 = 0x3333_3333_3333_3333;
    const NIBBLES: u64 = 0x0f0f_0f0f_0f0f_0f0f;
    let (carries, high) = (!word & LOW_BITS, (word >> 1) & LOW_BITS);
    let copies = carries + (carries & !high);
    let twos = (copies & PAIRS) + 3 * ((copies >> 2) & PAIRS);
    (twos & NIBBLES) + 9 * ((twos >> 4) & NIBBLES)
}

fn add_word(samples: &[Sums], patterns: &[u64], tables: &mut [[Sums; PATTERNS]], sums: &mut [Sums]) {
    let Some(tables) = tables.first_chunk_mut::<8>() else { return };
    vectorised(
        #[inline(always)]
        || {
            for (table, four) in tables.iter_mut().zip(samples.chunks_exact(4)) {
                for (&sample, known) in four.iter().zip([1, 3, 9, 27]) {
                    for pattern in known..3 * known {
                        table[pattern] = table[pattern - known].plus(&sample);
                    }
                }
            }
            for (sum, &word) in sums.iter_mut().zip(patterns) {
                let entry = |byte: usize| &tables[byte][(word >> (8 * byte)) as usize % PATTERNS];
                let first = entry(0).plus(entry(1)).plus(entry(2)).plus(entry(3));
                let second = entry(4).plus(entry(5)).plus(entry(6)).plus(entry(7));
                *sum = first.plus(&second).plus(sum);
            }
        },
    );
}

fn dense(dosages: &[f64], panel: &[Sums]) -> Sums {
    vectorised(
        #[inline(always)]
        || {
            let mut sums = Sums::default();
            for (&dosage, sample) in dosages.iter().zip(panel) {
                sums = sums.plus(&sample.times(if dosage.is_nan() { 0.0 } else { dosage }));
            }
            sums
        },
    )
}

#[cfg(test)]
mod tests {
    use numeric::dot;
    use rand::RngExt;

    use super::*;
    use crate::genotypes::Mask;

    #[test]
    fn equals_decoding_whatever_the_padding_holds() {
        let mut stream = job::stream(1, 0);
        for samples in [1usize, 4, 30, 31, 32, 33, 97] {
            let bytes: Vec<u8> = (0..21 * samples.div_ceil(4)).map(|_| stream.random()).collect();
            let (calls, variants) = (Calls::Packed { bytes: &bytes, samples }, Vec::from_iter((0..21).step_by(2)));
            let mask = Mask::new((0..samples as u32).filter(|i| i % 5 != 3).collect(), samples);
            let rows = Matrix::from_fn(11, mask.samples.len(), |_, _| stream.random());
            let (directions, mut multiplier) = (Directions::new(&rows, &mask.samples, samples), Multiplier::default());
            let (mut products, mut dosages) = (Vec::new(), Vec::new());
            multiplier.prepare(calls, &variants);
            multiplier.multiply(calls, &variants, &directions, &mut products);
            for (&variant, products) in variants.iter().zip(products.chunks_mut(directions.width())) {
                directions.fill_missing(calls, variant, 0.7, products);
                calls.read(variant, &mask.samples, 0.7, &mut dosages);
                assert!(rows.each_row().zip(&*products).all(|(row, own)| (dot(row, &dosages) - own).abs() < 1e-12));
                let count = |value: f64| dosages.iter().filter(|&&own| own == value).count() as u32;
                let tally = calls.tally(variant, &mask);
                assert_eq!((tally.copies, tally.missing), ([0.0, 1.0, 2.0].map(count), count(0.7)));
            }
        }
    }
}
