//! The memory that a job may use.

use serde::Deserialize;

use crate::{Result, refuse};

/// What one engine may use beside its inputs. In f64, because WASM's usize is too small for a machine's memory.
#[derive(Clone, Copy, Deserialize)]
pub struct Room {
    pub bytes: f64,
    pub threads: usize,
    /// What the host has already spent, and how many engines it runs, so that a refusal can name the whole need.
    pub spent: f64,
    pub engines: usize,
    /// What the data in scratch files would take in memory.
    pub stored: f64,
}

impl Room {
    pub fn unlimited(threads: usize) -> Self {
        Self { bytes: f64::INFINITY, threads, spent: 0.0, engines: 1, stored: 0.0 }
    }

    /// The bytes that each thread may use once `shared` are set aside. Refuses if they are fewer than `least`.
    pub fn per_thread(self, shared: f64, least: f64) -> Result<f64> {
        let each = (self.bytes - shared) / self.threads as f64;
        if each < least {
            // An eighth of the whole goes to staging, if the data are stored.
            let need = 8.0 / 7.0 * (self.spent + self.engines as f64 * (shared + least * self.threads as f64));
            // With that much, the host may choose to hold small data in memory after all.
            let megabytes = (need + if self.stored < need { self.stored } else { 0.0 }) / 1e6;
            refuse!(
                OutOfMemory,
                [],
                "This analysis needs about {} MB of memory. Raise `memory`, or use fewer `threads`, contrasts or locations.",
                megabytes.ceil()
            );
        }
        Ok(each)
    }
}
