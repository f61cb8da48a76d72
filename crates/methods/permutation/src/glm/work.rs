//! Runs a batch of shuffles: one pass over the data for all of them, then each shuffle's map on its own.

use std::ops::Range;

use job::{Result, Watch};
use resampling::{Exceedances, Ties};

use super::pass::Pass;
use super::plan::PermutationGlm;
use super::side::Side;
use super::spatial::{SpatialScratch, TFCE};
use super::tally::{Record, Tallies, Tally};
use super::test::{Source, Test};
use crate::statistic::{Batch, PseudoScratch};

#[derive(Default)]
pub struct Scratch {
    maps: Vec<Vec<f32>>,
    spatial: SpatialScratch,
    pseudo: PseudoScratch,
}

impl PermutationGlm {
    pub(super) fn tally(&self, shuffles: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<Tallies> {
        let mut tallies: Vec<Tally> = self.sides.iter().map(|_| Tally::default()).collect();
        for (index, test) in self.tests.iter().enumerate() {
            let (shuffles, sides) = (shuffles.start..shuffles.end.min(test.shuffler.count()), self.sides_of(index));
            if shuffles.is_empty() {
                continue;
            }
            let maps = if self.options.needs_maps() || test.tiled().is_none() { shuffles.len() } else { 0 };
            scratch.maps.resize_with(maps.max(scratch.maps.len()), Vec::new);
            let maps = &mut scratch.maps[..maps];
            match &test.source {
                Source::Tiled(statistic) => {
                    self.pass_over_data(
                        Pass::new(test, &**statistic, shuffles.clone()),
                        &sides,
                        shuffles.clone(),
                        maps,
                        &mut tallies,
                        watch,
                    )?;
                }
                Source::Pseudo(pseudo) => {
                    pseudo.maps(Batch::Shuffles(&test.batch(shuffles.clone())), maps, &mut scratch.pseudo, watch)?;
                }
                Source::Supplied(supplied) => supplied.maps(shuffles.clone(), maps)?,
            }
            if let (0, Some(identity)) = (shuffles.start, maps.first_mut()) {
                *identity = test.observed_map();
            }
            for &side in &sides {
                for (shuffle, map) in shuffles.clone().zip(maps.iter()) {
                    watch.check()?;
                    if test.tiled().is_none() {
                        count_map(map, shuffle, test, &self.sides[side], &mut tallies[side]);
                    }
                    self.tally_spatial(
                        map,
                        shuffle,
                        &self.sides[side],
                        &mut tallies[side].spatial,
                        &mut scratch.spatial,
                    );
                }
            }
            if self.options.min_p && !self.is_surveying {
                self.rank_share(test, &sides, shuffles, &mut tallies, watch)?;
            }
        }
        Ok(Tallies(tallies))
    }

    fn pass_over_data(
        &self,
        pass: Pass,
        sides: &[usize],
        shuffles: Range<usize>,
        maps: &mut [Vec<f32>],
        tallies: &mut [Tally],
        watch: &Watch,
    ) -> Result<()> {
        let observed =
            sides.iter().filter_map(|&side| self.sides[side].observed.as_ref()).filter(|_| !self.is_surveying);
        let mut exceedances: Vec<_> = observed.map(|observed| Exceedances::new(observed, shuffles.len())).collect();
        pass.run(&mut exceedances, maps, watch)?;
        for (&side, mut exceedances) in sides.iter().zip(exceedances) {
            if let Some(ladder) = self.sides[side].ladder() {
                tallies[side].rungs = exceedances.take_coverage().counts(ladder.order.len());
            }
            let (record, (counts, maxima)) = (&mut tallies[side].pointwise, exceedances.finish());
            record.counts = counts;
            shuffles.clone().zip(maxima).for_each(|(shuffle, maximum)| record.maxima.push(shuffle, maximum));
        }
        Ok(())
    }

    fn tally_spatial(
        &self,
        map: &[f32],
        shuffle: usize,
        side: &Side,
        records: &mut [Record; 3],
        scratch: &mut SpatialScratch,
    ) {
        let (spatial, view) = (&self.spatial[self.tests[side.test].input], &side.view);
        if !self.options.nonstationary && !self.options.tfce_p {
            for (record, largest) in records.iter_mut().zip(spatial.largest(map, view, scratch)) {
                largest.inspect(|&largest| record.maxima.push(shuffle, largest));
            }
            return;
        }
        let in_use = records.iter_mut().zip(spatial.scores(map, view, scratch)).enumerate();
        for (measure, (record, scores)) in in_use.filter(|(_, (_, scores))| !scores.is_empty()) {
            if self.is_surveying {
                record.sums.add(scores);
                record.counts.add(scores.iter().map(|&score| score > 0.0));
                continue;
            }
            if measure == TFCE {
                record
                    .counts
                    .add(scores.iter().zip(&view.observed_tfce).map(|(&score, &own)| score >= Ties::Single.floor(own)));
            }
            view.adjust(measure, scores);
            record.maxima.push(shuffle, scores.iter().fold(0.0, |top, &score| if score > top { score } else { top }));
        }
    }

    /// Ends the first round of `nonstationary`.
    pub(super) fn take_null_means(&mut self, tallies: Tallies) {
        for (side, tally) in self.sides.iter_mut().zip(tallies.0) {
            side.view.adjustments = tally.spatial.map(|Record { sums, counts, .. }| {
                sums.values()
                    .zip(counts.0)
                    .map(|(sum, count)| if count > 0 { f64::from(count) / sum } else { 0.0 })
                    .collect()
            });
        }
        self.is_surveying = false;
    }
}

/// The pointwise tally of a source that gives whole maps.
fn count_map(map: &[f32], shuffle: usize, test: &Test, side: &Side, tally: &mut Tally) {
    let (tail, record) = (side.view.tail, &mut tally.pointwise);
    if let Some(ladder) = side.ladder() {
        ladder.count_map(|location| tail.orient(map[location].into()), &mut tally.rungs);
    }
    let values = || map.iter().map(|&value| tail.orient(value.into()));
    record.counts.add(values().zip(&test.observed).map(|(value, &own)| value >= Ties::Single.floor(tail.orient(own))));
    record.maxima.push(shuffle, values().fold(f64::NEG_INFINITY, f64::max));
}
