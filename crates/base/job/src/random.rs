//! Random streams that depend only on a seed and a unit's index.

use rand::SeedableRng;

pub const DEFAULT_SEED: u32 = 0;

pub type Stream = rand_chacha::ChaCha8Rng;

pub fn stream(seed: u32, unit: u64) -> Stream {
    let mut generator = Stream::seed_from_u64(u64::from(seed));
    generator.set_stream(unit);
    generator
}
