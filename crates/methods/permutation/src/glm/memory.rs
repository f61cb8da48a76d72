//! How many shuffles to run in one pass over the data.

use job::{Result, Room};

use super::plan::PermutationGlm;
use super::test::{Source, Test};
use crate::statistic::{CHUNK, Statistic};

const LEAST_BATCH: usize = 4;
const LARGEST_BATCH: usize = 20 * CHUNK;
/// With the data in memory, a batch beyond this size gains nothing.
const USEFUL_BYTES: f64 = 96e6;

/// Bytes per location: of each side's observed values and result maps, of its ladder, and of a thread's sorts and labels.
const SIDE_BYTES: usize = 200;
const LADDER_BYTES: usize = 48;
const THREAD_BYTES: usize = 64;
/// Bytes per subject of a kernel's tiles.
const TILE_BYTES: usize = 1280;

impl PermutationGlm {
    /// Enough shuffles to repay reading the data, and few enough to fit.
    pub(super) fn batch_for(&self, room: Room) -> Result<usize> {
        let subjects = self.hypotheses.design.subjects();
        let side_bytes = SIDE_BYTES + LADDER_BYTES * usize::from(self.options.step_down);
        let shared: f64 =
            self.sides.iter().map(|side| side_bytes as f64 * self.tests[side.test].observed.len() as f64).sum();
        let is_stored = self.inputs.iter().any(|data| data.responses.is_stored());
        let most = |test: &Test| {
            let (maps, design_bytes) = match &test.source {
                Source::Tiled(statistic) => (usize::from(self.options.needs_maps()), statistic.bytes_per_shuffle()),
                Source::Pseudo(pseudo) => (2, pseudo.plain.bytes_per_shuffle()),
                Source::Supplied(_) => (8, 0),
            };
            let locations = test.observed.len() as f64;
            let per_shuffle = design_bytes as f64 + 4.0 * maps as f64 * locations;
            let fixed = THREAD_BYTES as f64 * locations
                + (TILE_BYTES * subjects * (1 + 2 * self.options.voxelwise.len())) as f64;
            let spare =
                room.per_thread(shared, fixed + LEAST_BATCH as f64 * per_shuffle + self.min_p_bytes(test))? - fixed;
            let wanted = if maps == 0 || is_stored {
                LARGEST_BATCH
            } else {
                (subjects / 4).clamp(CHUNK, LARGEST_BATCH).next_multiple_of(CHUNK)
            };
            let fitting = (spare - self.min_p_bytes(test)).min(if is_stored { f64::INFINITY } else { USEFUL_BYTES })
                / per_shuffle;
            Ok(wanted.min(fitting as usize).max(LEAST_BATCH))
        };
        self.tests.iter().map(most).try_fold(LARGEST_BATCH, |least, own: Result<usize>| Ok(least.min(own?)))
    }
}
