//! Step-down resampling tests, with control of the family-wise error rate or of the false discoveries.

mod adjust;
mod binary;
mod curves;
mod front;
mod options;
mod output;
mod procedure;
mod relabel;
mod statistic;
mod step_down;
mod study;

pub use adjust::AdjustP;

pub type StepDown = front::Resampled<step_down::Groups>;
pub type CurveStepDown = front::Resampled<curves::Curves>;
pub type BinaryStepDown = front::Resampled<binary::Outcomes>;
