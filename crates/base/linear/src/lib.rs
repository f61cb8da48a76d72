//! Designs, contrasts and least squares for many responses at once.

mod design;
mod given;
mod responses;
mod tile;

pub use design::{Design, Partition};
pub use given::GivenMatrix;
pub use responses::Responses;
pub use tile::ResidualTile;
