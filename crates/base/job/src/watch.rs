//! What a job and its host share while it runs: progress, cancellation, and the state of unfinished units.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Buffer, Code, Error, Message, Result};

/// An unfinished unit.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Kept {
    /// Of its work that is done.
    share: f64,
    json: String,
    arrays: Vec<Buffer>,
}

pub(crate) type States = BTreeMap<usize, Kept>;

#[derive(Default)]
pub struct Watch {
    done: AtomicUsize,
    cancelled: AtomicBool,
    states: Mutex<States>,
}

impl Watch {
    /// Units finished in the current round, and the finished shares of long ones.
    pub fn done(&self) -> f64 {
        self.done.load(Relaxed) as f64 + self.states().values().map(|own| own.share).sum::<f64>()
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
    pub fn keep_state(&self, unit: usize, share: f64, state: &impl Serialize) -> Result<()> {
        let Message { json, arrays } = Message::encode(state)?;
        self.states().insert(unit, Kept { share, json, arrays });
        Ok(())
    }

    /// Where a unit should carry on from, in a job that was resumed.
    pub fn kept_state<State: DeserializeOwned>(&self, unit: usize) -> Result<Option<State>> {
        let kept = self.states().get(&unit).cloned();
        kept.map(|Kept { json, arrays, .. }| Message { json, arrays }.decode()).transpose()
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
