//! Normal deviates in bulk: Box and Muller's transform over a vector of generators.
//!
//! Only IEEE's basic operations are used, so every back end draws the same bits.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2};

use job::Stream;
use numeric::simd::vectorised;
use rand::Rng;

const WIDTH: usize = 32;

/// One step of xoshiro128++.
#[inline(always)]
fn next([a, b, c, d]: &mut [u32; 4]) -> u32 {
    let (word, shifted) = (a.wrapping_add(*d).rotate_left(7).wrapping_add(*a), *b << 9);
    *c ^= *a;
    *d ^= *b;
    *b ^= *c;
    *a ^= *d;
    *c ^= shifted;
    *d = d.rotate_left(11);
    word
}

/// With x = 2ᵉ m and m within √2 of 1, ln x = e ln 2 + 2 artanh((m − 1) / (m + 1)).
#[inline(always)]
fn ln(x: f32) -> f32 {
    let exponent = (x.to_bits() as i32 - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa = f32::from_bits((x.to_bits() as i32 - (exponent << 23)) as u32);
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let square = ratio * ratio;
    exponent as f32 * LN_2 + ratio * (2.0 + square * (2.0 / 3.0 + square * (2.0 / 5.0 + square * (2.0 / 7.0))))
}

/// The radius takes 31 bits, so that it ends at 6.66. The angle lies within π / 4 of 0, where short series suffice,
/// and two more bits choose its quarter of the circle.
#[inline(always)]
fn pair(radial: u32, angular: u32) -> [f32; 2] {
    const UNIT: f32 = 1.0 / (1u64 << 31) as f32;
    let radius = (-2.0 * ln(((radial >> 1) as i32 as f32 + 0.5) * UNIT)).sqrt();
    let radius = f32::from_bits(radius.to_bits() ^ (angular << 31));
    let angle = ((angular as i32 >> 2) as f32 + 0.5) * (2.0 * FRAC_PI_2 * UNIT);
    let square = angle * angle;
    let sine = angle * (1.0 + square * (-1.0 / 6.0 + square * (1.0 / 120.0 + square * (-1.0 / 5040.0))));
    let cosine = 1.0 + square * (-0.5 + square * (1.0 / 24.0 + square * (-1.0 / 720.0 + square * (1.0 / 40320.0))));
    let (x, y) = if angular & 2 == 0 { (cosine, sine) } else { (-sine, cosine) };
    [radius * x, radius * y]
}

#[inline(always)]
fn draw(states: &mut [[u32; WIDTH]; 4], block: &mut [f32; 2 * WIDTH]) {
    for lane in 0..WIDTH {
        let mut state = [states[0][lane], states[1][lane], states[2][lane], states[3][lane]];
        [block[lane], block[WIDTH + lane]] = pair(next(&mut state), next(&mut state));
        [states[0][lane], states[1][lane], states[2][lane], states[3][lane]] = state;
    }
}

pub fn fill(stream: &mut Stream, values: &mut [f32]) {
    let seeds: [[u32; WIDTH]; 4] = std::array::from_fn(|_| std::array::from_fn(|_| stream.next_u32()));
    vectorised(
        #[inline(always)]
        || {
            let (mut states, mut block) = (seeds, [0.0; 2 * WIDTH]);
            let (whole, rest) = values.as_chunks_mut();
            for out in whole {
                draw(&mut states, &mut block);
                *out = block;
            }
            draw(&mut states, &mut block);
            rest.copy_from_slice(&block[..rest.len()]);
        },
    );
}
