//! An analysis that is quick enough to run in one piece.

use std::ops::Range;

use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Result, Room, Sharded, Watch};

/// Implemented by an analysis's options.
pub trait Analysis: DeserializeOwned + JsonSchema + Send + Sync + 'static {
    type Output: Serialize + JsonSchema;

    fn run(&self, room: Room, watch: &Watch) -> Result<Self::Output>;
}

/// It has no units, and works in `finish`, which only one engine runs.
pub struct Whole<Options>(Options, Room);

impl<Options: Analysis> Sharded for Whole<Options> {
    type Options = Options;
    type Partial = [u8; 0];
    type Scratch = ();
    type Output = Options::Output;

    fn plan(options: Options, room: Room, _: &Watch) -> Result<Self> {
        Ok(Self(options, room))
    }

    fn units(&self) -> usize {
        0
    }

    fn grain(&self) -> usize {
        1
    }

    fn work(&self, _: Range<usize>, (): &mut (), _: &Watch) -> Result<[u8; 0]> {
        Ok([])
    }

    fn merge(_: &mut [u8; 0], _: [u8; 0]) {}

    fn finish(&self, _: [u8; 0], watch: &Watch) -> Result<Self::Output> {
        self.0.run(self.1, watch)
    }
}
