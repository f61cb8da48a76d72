//! The wild bootstrap with signs. Flipping a subject's residual curve leaves the curves' second moments as they are,
//! and does to the statistic what flipping that subject's regressor does. So all draws share one decomposition.

use std::ops::Range;

use job::quick_stream;
use numeric::Matrix;
use rand::Rng;

use crate::null_model::NullModel;
use crate::ridge::{Ridge, Scored};

/// The numbers in a batch of draws.
const BATCH_CELLS: usize = 250_000;

/// Some draws in batches that fit the cache.
pub fn batches(draws: Range<usize>, width: usize) -> Vec<Range<usize>> {
    let size = (BATCH_CELLS / width).clamp(24, 240);
    draws.clone().step_by(size).map(|first| first..draws.end.min(first + size)).collect()
}

/// `regressor` is free of the nuisance.
pub fn flipped(model: &NullModel, ridge: &Ridge, regressor: &[f64], seed: u32, draws: Range<usize>) -> Scored {
    let mut drawn = Matrix::zeros(draws.len(), regressor.len());
    for (row, draw) in draws.enumerate() {
        let mut random = quick_stream(seed, draw as u32);
        for (into, from) in drawn.row_mut(row).chunks_mut(64).zip(regressor.chunks(64)) {
            let signs = random.next_u64();
            for (bit, (into, from)) in into.iter_mut().zip(from).enumerate() {
                *into = f64::from_bits(from.to_bits() ^ ((signs >> bit) << 63));
            }
        }
    }
    ridge.score(&model.coordinates(&drawn))
}
