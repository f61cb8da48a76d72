//! The partly linear single-index model of one number per subject, to which the fit of the curves collapses.

mod constraint;
mod covariates;
mod iterate;
mod link;
mod profile;
mod search;
mod starts;
#[cfg(test)]
mod tests;
mod window;

pub use constraint::Constraint;
pub use covariates::{Covariates, is_continuous};
pub use iterate::{Solution, Stopping, unit};
pub use profile::{Problem, Profile};
pub use search::{Search, Settled};
pub use starts::random_direction;
