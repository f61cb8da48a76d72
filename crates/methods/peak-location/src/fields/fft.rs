//! The discrete Fourier transform of real values, padded with zeros to a power of two.

use std::f64::consts::TAU;

pub struct Fft {
    /// exp(−2πi k / length), for the first half of k.
    turns: Vec<[f64; 2]>,
}

impl Fft {
    pub fn new(length: usize) -> Self {
        let angles = (0..length / 2).map(|k| -TAU * k as f64 / length as f64);
        Self { turns: angles.map(|angle| [libm::cos(angle), libm::sin(angle)]).collect() }
    }

    /// Leaves the real and imaginary parts in `into`.
    pub fn transform(&self, values: impl Iterator<Item = f64>, into: &mut Vec<[f64; 2]>) {
        let length = 2 * self.turns.len();
        into.clear();
        into.resize(length, [0.0; 2]);
        values.enumerate().for_each(|(i, value)| into[i.reverse_bits() >> (usize::BITS - length.ilog2())][0] = value);
        for half in (0..length.ilog2()).map(|stage| 1 << stage) {
            let stride = self.turns.len() / half;
            for block in into.chunks_exact_mut(2 * half) {
                let (evens, odds) = block.split_at_mut(half);
                for (k, (even, odd)) in evens.iter_mut().zip(odds).enumerate() {
                    let [cos, sin] = self.turns[k * stride];
                    let turned = [cos * odd[0] - sin * odd[1], sin * odd[0] + cos * odd[1]];
                    *odd = [even[0] - turned[0], even[1] - turned[1]];
                    *even = [even[0] + turned[0], even[1] + turned[1]];
                }
            }
        }
    }
}
