//! Min-p, which ranks all shuffles at each location and so divides its work by tiles.

use std::ops::Range;

use job::{Result, Watch};
use numeric::simd::{LANES, Lanes};

use super::pass::Pass;
use super::plan::PermutationGlm;
use super::tally::Tally;
use super::test::Test;
use crate::statistic::CHUNK;

/// The tiles are split into this many shares, each tied to one shuffle. Whoever runs that shuffle ranks the share.
const SHARES: usize = 32;

impl PermutationGlm {
    /// What a thread holds while it ranks.
    pub(super) fn min_p_bytes(&self, test: &Test) -> f64 {
        let per_shuffle = test.tiled().map_or(0, |statistic| statistic.bytes_per_shuffle()) + 4 * LANES;
        if self.options.min_p { test.shuffler.count() as f64 * per_shuffle as f64 } else { 0.0 }
    }

    pub(super) fn rank_share(
        &self,
        test: &Test,
        sides: &[usize],
        shuffles: Range<usize>,
        tallies: &mut [Tally],
        watch: &Watch,
    ) -> Result<()> {
        let (Some(statistic), count) = (test.tiled(), test.shuffler.count()) else { return Ok(()) };
        let first_tile = |shuffle: usize| (shuffle * SHARES).div_ceil(count) * statistic.data().tiles() / SHARES;
        let tiles = first_tile(shuffles.start)..first_tile(shuffles.end);
        if tiles.is_empty() {
            return Ok(());
        }
        let (mut pass, mut rough) = (Pass::new(test, &**statistic, 0..count), [Lanes::all(0.0); CHUNK]);
        let (mut by_lane, mut oriented) = (vec![0.0; LANES * count], Vec::new());
        for tile in tiles {
            watch.check()?;
            pass.each_chunk(tile, &mut rough, |_, first, rows| {
                for (lane, values) in by_lane.chunks_mut(count).enumerate() {
                    values[first..].iter_mut().zip(rows).for_each(|(value, row)| *value = row[lane % LANES]);
                }
            });
            for (lane, values) in by_lane.chunks(count).enumerate().take(statistic.data().width(tile)) {
                for &side in sides {
                    let tail = self.sides[side].view.tail;
                    oriented.clear();
                    oriented.extend(values.iter().map(|&value| tail.orient(value.into()) as f32));
                    tallies[side]
                        .least_ranks
                        .add(&mut oriented, &**statistic, |shuffle| tail.orient(pass.exact(shuffle, lane)));
                }
            }
        }
        Ok(())
    }
}
