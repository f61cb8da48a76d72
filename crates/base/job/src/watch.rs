//! Progress and cancellation, shared between a job and its host.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::{Code, Error, Result};

#[derive(Default)]
pub struct Watch {
    done: AtomicUsize,
    cancelled: AtomicBool,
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

    pub(crate) fn advance(&self, units: usize) {
        self.done.fetch_add(units, Relaxed);
    }

    pub(crate) fn restart(&self) {
        self.done.store(0, Relaxed);
    }
}

#[cold]
fn cancelled() -> Error {
    Error::new(Code::Cancelled, "The analysis was cancelled.")
}
