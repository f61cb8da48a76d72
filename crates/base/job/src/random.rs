//! Random streams that depend only on a seed and a unit's index.

use rand::SeedableRng;

pub const DEFAULT_SEED: u32 = 0;

pub type Stream = rand_chacha::ChaCha8Rng;

pub fn stream(seed: u32, unit: u64) -> Stream {
    let mut generator = Stream::seed_from_u64(u64::from(seed));
    generator.set_stream(unit);
    generator
}

pub type QuickStream = rand::rngs::Xoshiro256PlusPlus;

/// For units that are so short that starting a `stream` would be much of their cost.
pub fn quick_stream(seed: u32, unit: u32) -> QuickStream {
    QuickStream::seed_from_u64(u64::from(seed) << 32 | u64::from(unit))
}
