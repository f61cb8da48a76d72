//! The hierarchical functional principal regression model: functional PCA in each tract, common factors of their
//! scores, and a test or a genome scan of those factors.

mod analysis;
mod contrast;
mod factors;
mod mixture;
mod model;
mod options;
mod output;
mod predict;
mod tract;

pub type TractFactors = genetics::WithScan<analysis::Fitted>;
pub type TractFactorsPredict = job::Whole<predict::Options>;
