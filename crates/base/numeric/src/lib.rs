//! Algebra, SIMD kernels and distributions. Only this crate calls faer, so that its generics compile once.

pub mod basis;
mod curve;
pub mod decompose;
pub mod distribution;
mod matrix;
pub mod product;
pub mod simd;

pub use curve::OddCurve;
pub use matrix::{Matrix, dot, norm};
