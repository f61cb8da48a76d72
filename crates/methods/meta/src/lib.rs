//! Coordinate-based meta-analysis: kernel methods (ALE and MKDA) and spline meta-regression (CBMR).

pub mod brain;
mod cbmr;
mod convert;
pub mod corpus;
mod kernel;
mod regions;

pub use cbmr::{Cbmr, spline_intensities};
pub use convert::ConvertFoci;
pub use kernel::{Ale, AleContrast, Mkda, sphere_offsets};
