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

/// Applies `work` to each item, on the current pool's threads where there are any. Results keep their order.
pub fn map_each<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    #[cfg(not(target_arch = "wasm32"))]
    if rayon::current_thread_index().is_some() {
        use rayon::prelude::*;
        return items.into_par_iter().map(work).collect();
    }
    items.into_iter().map(work).collect()
}
