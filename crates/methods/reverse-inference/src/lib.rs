//! Reverse inference: from a study's foci to the type of study that produced them.

mod classify;
mod folds;
mod impact;
mod importance;
mod method;
mod naive_bayes;
mod options;
mod output;
mod plug_in;
mod pooled;
mod prediction;
mod saved;
mod simulate;
#[cfg(test)]
mod tests;
mod train;
mod verdicts;

pub use classify::ClassifyFoci;
pub use simulate::SimulateFoci;
pub use train::ReverseInference;
