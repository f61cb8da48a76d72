//! What the Bayesian point-process models share: patterns in a window, regions, and summaries of intensities.

mod maps;
mod posterior;
mod regions;
mod stored;
mod window;

pub use maps::{MapSummary, PosteriorMaps, evenly_spaced};
pub use posterior::Posterior;
pub use regions::{Region, RegionOptions};
pub use stored::StoredFit;
pub use window::{Pattern, Point, Window};
