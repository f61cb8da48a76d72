//! Power and sample sizes of t and F tests.

mod analysis;
mod options;
mod planned;

pub use planned::{PlannedTest, Statistic, effect_of_r_squared};

pub type Power = job::Whole<options::Options>;
