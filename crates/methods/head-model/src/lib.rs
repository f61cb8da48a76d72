//! Whole-head models: a Markov field, with a tissue correlation map, over a unified segmentation.

mod analysis;
mod board;
mod contacts;
mod correlations;
mod first_stage;
mod local;
mod mixture;
mod neighbours;
mod options;
mod output;
mod relax;
mod run;
mod shape;
mod sweep;
#[cfg(test)]
mod tests;
mod truth;
mod tune;
mod warnings;

pub type SegmentHead = job::Whole<options::Options>;
