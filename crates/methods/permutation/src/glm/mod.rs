//! The permutation GLM as a sharded analysis whose units are shuffles.

mod contrasts;
mod dataset;
mod finish;
mod kernel;
mod least_squares;
mod options;
mod output;
mod plan;
mod shuffling;
mod spatial;
mod tables;
mod work;

use std::ops::Range;

use job::{Result, Sharded, Watch};

pub use plan::PermutationGlm;

impl Sharded for PermutationGlm {
    type Options = options::Options;
    type Partial = work::Tallies;
    type Scratch = work::Scratch;
    type Output = output::Output;

    fn plan(options: Self::Options, watch: &Watch) -> Result<Self> {
        Self::new(options, watch)
    }

    fn units(&self) -> usize {
        self.tests.iter().map(|test| test.shuffler.count()).max().unwrap_or(0)
    }

    fn grain(&self) -> usize {
        self.batch_size()
    }

    fn work(&self, shuffles: Range<usize>, scratch: &mut Self::Scratch, watch: &Watch) -> Result<Self::Partial> {
        self.tally(shuffles, scratch, watch)
    }

    fn merge(into: &mut Self::Partial, other: Self::Partial) {
        into.merge(other);
    }

    fn finish(&self, tallies: Self::Partial, watch: &Watch) -> Result<Self::Output> {
        self.infer(&tallies, watch)
    }
}
