//! Sums and updates of long f32 vectors.

use mcmc::Random;
use mcmc::draw::normal;
use numeric::elementary::exp_f32;
use numeric::simd::vectorised;

const WIDTH: usize = 16;
/// Terms are added in f32 only within so many.
pub const BLOCK: usize = 256;

#[inline(always)]
pub fn block_dot(first: &[f32; BLOCK], second: &[f32; BLOCK]) -> f64 {
    let mut sums = [0.0; WIDTH];
    for (first, second) in first.as_chunks::<WIDTH>().0.iter().zip(second.as_chunks::<WIDTH>().0) {
        for lane in 0..WIDTH {
            sums[lane] += first[lane] * second[lane];
        }
    }
    // Without the barrier the compiler fits the loop to the last sum, and makes it two lanes wide.
    let sums = std::hint::black_box(sums);
    let quarters: [f32; 4] = std::array::from_fn(|i| (sums[i] + sums[i + 8]) + (sums[i + 4] + sums[i + 12]));
    f64::from(quarters[0] + quarters[2]) + f64::from(quarters[1] + quarters[3])
}

pub fn dot(first: &[f32], second: &[f32]) -> f64 {
    let ((blocks, rest), (others, last)) = (first.as_chunks(), second.as_chunks());
    let mut sum = rest.iter().zip(last).map(|(a, b)| f64::from(a * b)).sum();
    vectorised(
        #[inline(always)]
        || {
            for (first, second) in blocks.iter().zip(others) {
                sum += block_dot(first, second);
            }
        },
    );
    sum
}

/// `into[i] = formula(into[i], first[i], second[i])`.
#[inline(always)]
pub fn update(into: &mut [f32], first: &[f32], second: &[f32], formula: impl Fn(f32, f32, f32) -> f32) {
    vectorised(
        #[inline(always)]
        move || {
            for ((own, &first), &second) in into.iter_mut().zip(first).zip(second) {
                *own = formula(*own, first, second);
            }
        },
    );
}

pub fn add(into: &mut [f32], factor: f64, from: &[f32]) {
    let factor = factor as f32;
    update(into, from, from, move |own, other, _| own + factor * other);
}

pub fn multiply(into: &mut [f32], first: &[f32], second: &[f32]) {
    update(into, first, second, |_, first, second| first * second);
}

/// Turns each value x into exp(x + level).
pub fn exponentiate(values: &mut [f32], level: f64) {
    let level = level as f32;
    vectorised(
        #[inline(always)]
        move || {
            for own in values {
                *own = exp_f32(*own + level);
            }
        },
    );
}

pub fn fill_normal(into: &mut [f32], random: &mut Random) {
    into.iter_mut().for_each(|own| *own = normal(random) as f32);
}

pub fn largest(values: &[f32]) -> f32 {
    values.iter().fold(0.0, |most, own| own.abs().max(most))
}
