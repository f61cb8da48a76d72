//! `gammaField`. The units are chains.

mod maps;
mod options;
mod output;
mod summary;

use std::ops::Range;
use std::sync::Arc;

use job::{Result, Room, Sharded, Watch, on_threads, refuse};
use mcmc::{Chains, Schedule, run_chains};
use meta::corpus::Corpus;
use point_process::{Pattern, Region, Window};

use crate::frame::Frame;
use crate::ladder::Ladder;
use crate::sampler::Fields;
pub use options::BoxOptions;
use options::Options;

pub struct GammaField {
    options: Options,
    corpus: Corpus,
    fields: Fields,
    /// The whole mask first.
    regions: Vec<Region>,
    schedule: Schedule,
    room: Room,
}

pub fn with_whole_mask(regions: Vec<Region>, frame: &Frame) -> Vec<Region> {
    let all = Region { name: "all".to_owned(), locations: (0..frame.size() as u32).collect() };
    std::iter::once(all).chain(regions).collect()
}

impl Sharded for GammaField {
    type Options = Options;
    type Partial = Chains;
    type Scratch = ();
    type Output = output::Output;

    fn plan(options: Options, room: Room, watch: &Watch) -> Result<Self> {
        let (corpus, schedule) = (Corpus::unmerged(&options.corpus)?, options.chains.schedule()?);
        let (frame, groups) = (Frame::new(Arc::new(Window { brain: corpus.brain.clone() }))?, corpus.levels.len());
        let regions = with_whole_mask(options.regions.regions(&corpus.brain)?, &frame);
        if let Some(maps) = options.truth.as_ref().map(Vec::len).filter(|&maps| maps != groups) {
            refuse!(SizeMismatch, ["truth"], "`truth` has {maps} maps for {groups} groups.");
        }
        let body_every = schedule.total().div_ceil(options.map_draws).min(schedule.draws);
        let [foci, bodies, draws, voxels, maps, sums] = [
            corpus.counts.foci,
            schedule.chains * (schedule.draws / body_every),
            schedule.total(),
            frame.size(),
            groups + 1,
            regions.len(),
        ]
        .map(|own| own as f64);
        let kept = bodies * (2.0 * foci * (3.0 + maps) + 8.0 * maps * sums) + draws * 128.0 * maps;
        room.per_thread(Ladder::bytes(&frame) + kept + voxels * (130.0 + bodies / 5.0 + 32.0 * maps), 400.0 * foci)?;
        let fields = Fields::new(frame, &Pattern::all_of(&corpus), groups, &options.priors, body_every, watch)?;
        Ok(Self { options, corpus, fields, regions, schedule, room })
    }

    fn units(&self) -> usize {
        self.schedule.chains
    }

    fn grain(&self) -> usize {
        1
    }

    fn work(&self, units: Range<usize>, (): &mut (), watch: &Watch) -> Result<Chains> {
        run_chains(&self.fields, &self.schedule, units, watch)
    }

    fn merge(into: &mut Chains, other: Chains) {
        into.merge(other);
    }

    fn finish(&self, chains: Chains, watch: &Watch) -> Result<output::Output> {
        on_threads(self.room, || self.summary(&chains, watch))
    }
}
