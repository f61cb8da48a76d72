//! Effect sizes at peaks, corrected for their selection.

mod analysis;
mod bootstrap;
mod fit;
mod maxima;
mod model;
mod options;
mod output;
mod planning;
mod report;
mod split;
mod threshold;

pub use analysis::PeakEffectSize;
