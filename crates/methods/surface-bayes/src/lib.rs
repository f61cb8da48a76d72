//! The spatial Bayesian GLM on the cortical surface: a Matérn prior for each task, fitted by EM, and excursion sets.

mod classical;
mod coarsen;
mod combination;
mod effects;
mod elements;
mod em;
mod excursion;
mod expectation;
mod group;
mod iterative;
mod options;
mod posterior;
mod sheet;
mod simulate;
mod statistics;
mod subject;
#[cfg(test)]
mod tests;

pub type SimulateSurface = job::Whole<simulate::SimulateSurfaceOptions>;
pub type SurfaceGlm = job::Whole<subject::SurfaceGlmOptions>;
pub type SurfaceGroupGlm = job::Whole<group::SurfaceGroupGlmOptions>;
