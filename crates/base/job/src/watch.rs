//! What a job and its host share while it runs: progress, cancellation, and the state of unfinished units.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Array, Code, Error, Result};

pub(crate) type States = BTreeMap<usize, Array<f64>>;

#[derive(Default)]
pub struct Watch {
    done: AtomicUsize,
    cancelled: AtomicBool,
    states: Mutex<States>,
}

impl Watch {
    /// Units finished in the current round.
    pub fn done(&self) -> usize {
        self.done.load(Relaxed)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Fails once the job is cancelled. Cheap enough for every tile of a hot loop.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) { Err(cancelled()) } else { Ok(()) }
    }

    /// A long unit, such as a chain, calls this now and then. Its latest state is saved with the job's progress.
    pub fn keep_state(&self, unit: usize, state: Vec<f64>) {
        self.states().insert(unit, state.into());
    }

    /// Where a unit should carry on from, in a job that was resumed.
    pub fn kept_state(&self, unit: usize) -> Option<Array<f64>> {
        self.states().get(&unit).cloned()
    }

    pub(crate) fn states(&self) -> MutexGuard<'_, States> {
        self.states.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn advance(&self, units: usize) {
        self.done.fetch_add(units, Relaxed);
    }

    pub(crate) fn restart(&self) {
        self.done.store(0, Relaxed);
        self.states().clear();
    }
}

#[cold]
fn cancelled() -> Error {
    Error::new(Code::Cancelled, "The analysis was cancelled.")
}
