//! Sparse symmetric positive definite matrices of equal square blocks: Cholesky's factor, and the inverse on the pattern.
//!
//! A `Pattern` is ordered once and serves every matrix and block size. Vectors go side by side: row `node * block + i`
//! holds element i of that node, for each of several right-hand sides.

mod dissection;
mod factor;
mod inverse;
mod pattern;
mod solve;

pub use factor::Factor;
pub use pattern::Pattern;
