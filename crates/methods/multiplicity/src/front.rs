//! What makes an analysis of a resampling run: its options going in, and its result coming out.

use std::ops::Range;

use job::{Result, Room, Sharded, Watch};
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::procedure::{Outcome, Run, Tally};

pub trait Front: Sized + Send + Sync + 'static {
    type Options: DeserializeOwned + JsonSchema;
    type Output: Serialize + JsonSchema;

    fn plan(options: Self::Options, room: Room, watch: &Watch) -> Result<(Self, Run)>;

    fn result(&self, outcome: Outcome) -> Self::Output;
}

pub struct Resampled<F> {
    front: F,
    run: Run,
}

impl<F: Front> Sharded for Resampled<F> {
    type Options = F::Options;
    type Partial = Tally;
    type Scratch = ();
    type Output = F::Output;

    fn plan(options: F::Options, room: Room, watch: &Watch) -> Result<Self> {
        F::plan(options, room, watch).map(|(front, run)| Self { front, run })
    }

    fn units(&self) -> usize {
        self.run.units()
    }

    fn grain(&self) -> usize {
        self.run.grain()
    }

    fn work(&self, units: Range<usize>, (): &mut (), watch: &Watch) -> Result<Tally> {
        self.run.work(units, watch)
    }

    fn merge(into: &mut Tally, other: Tally) {
        into.merge(other);
    }

    fn rounds(&self) -> usize {
        self.run.rounds()
    }

    fn next_round(&mut self, merged: Tally) {
        self.run.next_round(&merged);
    }

    fn finish(&self, merged: Tally, watch: &Watch) -> Result<F::Output> {
        Ok(self.front.result(self.run.finish(merged, watch)?))
    }
}
