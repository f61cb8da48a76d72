//! Power and sample sizes of t and F tests.

mod planned;

pub use planned::{PlannedTest, Statistic, effect_of_r_squared};
