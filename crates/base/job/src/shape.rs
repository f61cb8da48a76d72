//! The shape of an analysis that splits into independent units.

use std::ops::Range;

use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Message, Result, Room, Watch};

/// Plan, work on a range of units, merge, finish. Threads, workers and shards all come from this decomposition.
pub trait Sharded: Sized + Send + Sync + 'static {
    type Options: DeserializeOwned + JsonSchema;
    /// What a range of units yields. The default value stands for no units.
    type Partial: Default + Serialize + DeserializeOwned + Send;
    /// A thread's buffers, reused from one range to the next.
    type Scratch: Default + Send;
    type Output: Serialize + JsonSchema;

    /// Checks the options and prepares what all units share. Every worker and shard runs this for itself.
    fn plan(options: Self::Options, room: Room, watch: &Watch) -> Result<Self>;

    /// The number of units in the current round.
    fn units(&self) -> usize;

    /// How many units one call of `work` should get.
    fn grain(&self) -> usize;

    /// A unit's result must not depend on which other units share its range.
    fn work(&self, units: Range<usize>, scratch: &mut Self::Scratch, watch: &Watch) -> Result<Self::Partial>;

    /// Must give the same bits in any order and grouping. Counts, extremes and `PerUnit` values do; a running
    /// floating-point sum does not, so keep its terms per unit and add them in `finish`.
    fn merge(into: &mut Self::Partial, other: Self::Partial);

    /// How often the units are gone through, for methods whose second pass needs the result of their first.
    fn rounds(&self) -> usize {
        1
    }

    /// Takes in the merged result of a round that is not the last.
    fn next_round(&mut self, _merged: Self::Partial) {}

    /// For a method that takes the caller's own function: what the host needs in order to evaluate it for `units`.
    fn question(&self, _units: Range<usize>) -> Result<Message> {
        Message::encode(&())
    }

    /// Takes the host's answer to the last `question`, just before those units are worked.
    fn answer(&mut self, _units: Range<usize>, _answer: Message) -> Result<()> {
        Ok(())
    }

    fn finish(&self, merged: Self::Partial, watch: &Watch) -> Result<Self::Output>;
}
