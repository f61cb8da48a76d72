//! Algebra, SIMD kernels and distributions. Only this crate calls faer, so that its generics compile once.

pub mod basis;
mod curve;
pub mod decompose;
pub mod distribution;
pub mod elementary;
mod envelope;
pub mod lbfgs;
mod matrix;
pub mod noncentral;
pub mod product;
mod reflections;
pub mod roots;
pub mod sheet;
pub mod simd;
pub mod sparse;
pub mod tensor;

pub use curve::{Axis, Curve, Surface};
pub use envelope::{Cholesky, Envelope};
pub use matrix::{Matrix, dot, norm};
pub use reflections::Reflections;
