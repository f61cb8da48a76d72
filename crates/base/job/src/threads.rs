//! The threads of a job. A WASM instance has one, and its host runs several instances.

use crate::{Result, Room};

#[cfg(not(target_arch = "wasm32"))]
fn pool(threads: usize) -> Result<rayon::ThreadPool> {
    match rayon::ThreadPoolBuilder::new().num_threads(threads.max(1)).stack_size(16 << 20).build() {
        Ok(pool) => Ok(pool),
        Err(cause) => {
            crate::refuse!(LimitExceeded, ["threads"], "Could not start {threads} threads: {cause}. Use fewer.")
        }
    }
}

/// Runs `task` once on each thread.
#[cfg_attr(target_arch = "wasm32", expect(unused_variables))]
pub(crate) fn on_each(threads: usize, task: &(dyn Fn() -> Result<()> + Sync)) -> Result<()> {
    #[cfg(not(target_arch = "wasm32"))]
    if threads > 1 {
        return pool(threads)?.broadcast(|_| task()).into_iter().collect();
    }
    task()
}

/// For a fit that cannot be sharded: runs `work` where `map_each` finds the threads that the job may use.
#[cfg_attr(target_arch = "wasm32", expect(unused_variables))]
pub fn on_threads<T: Send>(room: Room, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    #[cfg(not(target_arch = "wasm32"))]
    return pool(room.threads)?.install(work);
    #[cfg(target_arch = "wasm32")]
    work()
}

/// Applies `work` to each item, on the current pool's threads where there are any. Results keep their order.
pub fn map_each<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    #[cfg(not(target_arch = "wasm32"))]
    if rayon::current_thread_index().is_some() {
        use rayon::prelude::*;
        return items.into_par_iter().map(work).collect();
    }
    items.into_iter().map(work).collect()
}
