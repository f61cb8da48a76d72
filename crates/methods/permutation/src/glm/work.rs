//! Runs a batch of shuffles: one pass over the data for all of them, then each shuffle's map on its own.

use std::ops::Range;

use job::{PerUnit, Result, Watch};
use numeric::simd::{LANES, Lanes};
use resampling::{Counts, Exceedances, Shuffle};
use serde::{Deserialize, Serialize};

use super::kernel::{CHUNK, Kernel, Statistic};
use super::plan::{PermutationGlm, Test};
use super::spatial::SpatialScratch;

/// The most memory that one thread gives to a batch of maps.
const MAP_BYTES: usize = 96 << 20;

/// What the shuffles have shown about one side of a test.
#[derive(Default, Serialize, Deserialize)]
pub struct Tally {
    pub counts: Counts,
    pub pointwise: PerUnit,
    pub tfce: PerUnit,
    pub extent: PerUnit,
    pub mass: PerUnit,
}

/// One tally per side.
#[derive(Default, Serialize, Deserialize)]
pub struct Tallies(pub Vec<Tally>);

impl Tallies {
    pub fn merge(&mut self, other: Self) {
        self.0.resize_with(self.0.len().max(other.0.len()), Tally::default);
        for (own, other) in self.0.iter_mut().zip(other.0) {
            own.counts.merge(other.counts);
            own.pointwise.merge(other.pointwise);
            own.tfce.merge(other.tfce);
            own.extent.merge(other.extent);
            own.mass.merge(other.mass);
        }
    }
}

#[derive(Default)]
pub struct Scratch {
    maps: Vec<Vec<f32>>,
    spatial: SpatialScratch,
}

impl PermutationGlm {
    /// Enough shuffles to repay reading the data, and few enough that their maps fit in `MAP_BYTES`.
    pub(super) fn batch_size(&self) -> usize {
        let responses = &self.data.responses;
        if !self.spatial.needs_maps() {
            return 20 * CHUNK;
        }
        let wanted = (responses.subjects / 4).clamp(CHUNK, 20 * CHUNK).next_multiple_of(CHUNK);
        wanted.min(MAP_BYTES / (4 * responses.locations)).max(4)
    }

    pub(super) fn tally(&self, shuffles: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<Tallies> {
        let mut tallies: Vec<Tally> = self.sides.iter().map(|_| Tally::default()).collect();
        for (index, test) in self.tests.iter().enumerate() {
            let shuffles = shuffles.start..shuffles.end.min(test.shuffler.count());
            if shuffles.is_empty() {
                continue;
            }
            let sides: Vec<usize> = (0..self.sides.len()).filter(|&side| self.sides[side].test == index).collect();
            let maps = if self.spatial.needs_maps() { shuffles.len() } else { 0 };
            scratch.maps.resize_with(maps.max(scratch.maps.len()), Vec::new);
            let maps = &mut scratch.maps[..maps];

            let exceedances = self.pass_over_data(test, &sides, shuffles.clone(), maps, watch)?;
            for (&side, exceedances) in sides.iter().zip(exceedances) {
                let (tally, tail, maxima) = (&mut tallies[side], self.sides[side].observed.tail, exceedances.finish());
                tally.counts = maxima.0;
                shuffles.clone().zip(maxima.1).for_each(|(shuffle, maximum)| tally.pointwise.push(shuffle, maximum));
                for (shuffle, map) in shuffles.clone().zip(maps.iter()) {
                    watch.check()?;
                    if let Some(largest) =
                        self.spatial.largest_tfce(map, test.heights.as_ref(), tail, &mut scratch.spatial)
                    {
                        tally.tfce.push(shuffle, largest);
                    }
                    if let Some(largest) = self.spatial.largest_cluster(map, tail, &mut scratch.spatial) {
                        tally.extent.push(shuffle, largest.extent);
                        tally.mass.push(shuffle, largest.mass);
                    }
                }
            }
        }
        Ok(Tallies(tallies))
    }

    /// Counts exceedances for each of `sides`, and fills `maps`, if there are any, with the shuffles' statistics.
    fn pass_over_data(
        &self,
        test: &Test,
        sides: &[usize],
        shuffles: Range<usize>,
        maps: &mut [Vec<f32>],
        watch: &Watch,
    ) -> Result<Vec<Exceedances<'_>>> {
        let (responses, statistic) = (&self.data.responses, &test.statistic);
        let batch: Vec<Shuffle> = shuffles.clone().map(|shuffle| test.shuffler.get(shuffle)).collect();
        let mut kernel = statistic.kernel(&batch);
        let mut tallies: Vec<_> =
            sides.iter().map(|&side| Exceedances::new(&self.sides[side].observed, batch.len())).collect();
        let mut rough = [Lanes::all(0.0); CHUNK];
        for map in maps.iter_mut() {
            map.clear();
            map.reserve_exact(responses.tiles() * LANES);
        }

        for tile in 0..responses.tiles() {
            watch.check()?;
            kernel.load(tile);
            for first in (0..batch.len()).step_by(CHUNK) {
                let chunk = first..batch.len().min(first + CHUNK);
                kernel.rough(chunk.clone(), &mut rough);
                for tally in &mut tallies {
                    tally.add(tile, first, &rough[..chunk.len()], statistic, |shuffle, lane| {
                        kernel.exact(shuffle, lane)
                    });
                }
                for (shuffle, map) in maps.iter_mut().enumerate().take(chunk.end).skip(first) {
                    map.extend_from_slice(&*refined(&rough[shuffle - first], statistic, &*kernel, shuffle));
                }
            }
        }

        maps.iter_mut().for_each(|map| map.truncate(responses.locations));
        if let (0, Some(identity)) = (shuffles.start, maps.first_mut()) {
            // The very map that is reported, so that the identity reaches every observed value.
            identity.iter_mut().zip(&test.observed).for_each(|(value, &observed)| *value = observed as f32);
        }
        Ok(tallies)
    }
}

#[inline]
fn refined(rough: &Lanes<f32>, statistic: &dyn Statistic, kernel: &dyn Kernel, shuffle: usize) -> Lanes<f32> {
    let mut values = statistic.refine(rough);
    if values.iter().fold(false, |any, value| any | value.is_nan()) {
        for (lane, value) in values.iter_mut().enumerate().filter(|(_, value)| value.is_nan()) {
            *value = kernel.exact(shuffle, lane) as f32;
        }
    }
    values
}
