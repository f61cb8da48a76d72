//! Conditional permutation: a two-sample test whose relabellings keep the sufficient statistics of a logistic model
//! of the group. Subjects with equal covariates form a cell; a table of labelled counts is drawn, then the subjects.

mod assignments;
mod cells;
mod chain;
mod comparison;
mod drawing;
mod exact;
mod labels;
mod lattice;
mod moves;
mod options;
mod output;
mod propensity;
mod sampling;
mod tables;

pub use comparison::ConditionalPermutation;
pub use labels::ConditionalAssignments;
