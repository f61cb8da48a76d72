//! The permutation GLM as a sharded analysis whose units are shuffles.

mod conflicts;
mod contrasts;
mod corrections;
mod dataset;
mod estimates;
mod finish;
mod locations;
mod memory;
mod min_p;
mod options;
mod output;
mod pass;
mod plan;
mod scale;
mod shuffling;
mod side;
mod spatial;
mod supplied;
mod tables;
mod tally;
mod test;
mod work;

use std::ops::Range;

use job::{Message, Result, Room, Sharded, Watch};

pub use dataset::Dataset;
pub use options::Options;
pub(crate) use options::VarianceGroups;
pub(crate) use output::{ContrastResult, Output};
pub use plan::PermutationGlm;

impl Sharded for PermutationGlm {
    type Options = Options;
    type Partial = tally::Tallies;
    type Scratch = work::Scratch;
    type Output = Output;

    fn plan(options: Self::Options, room: Room, watch: &Watch) -> Result<Self> {
        Self::new(options, None, room, watch)
    }

    fn units(&self) -> usize {
        self.tests.iter().map(|test| test.shuffler.count()).max().unwrap_or(0)
    }

    fn grain(&self) -> usize {
        self.batch
    }

    fn work(&self, shuffles: Range<usize>, scratch: &mut Self::Scratch, watch: &Watch) -> Result<Self::Partial> {
        self.tally(shuffles, scratch, watch)
    }

    fn merge(into: &mut Self::Partial, other: Self::Partial) {
        into.merge(other);
    }

    fn rounds(&self) -> usize {
        1 + usize::from(self.options.nonstationary)
    }

    fn next_round(&mut self, merged: Self::Partial) {
        self.take_null_means(merged);
    }

    fn question(&self, shuffles: Range<usize>) -> Result<Message> {
        self.ask(shuffles)
    }

    fn answer(&mut self, shuffles: Range<usize>, answer: Message) -> Result<()> {
        self.take_maps(shuffles, answer)
    }

    fn finish(&self, tallies: Self::Partial, watch: &Watch) -> Result<Self::Output> {
        self.infer(&tallies, watch)
    }
}
