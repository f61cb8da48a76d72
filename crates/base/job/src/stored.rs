//! Numbers that the host keeps outside memory.

use std::sync::{Arc, OnceLock};

use crate::{Result, refuse};

/// Fills a buffer from a position, or says why it cannot. The bindings provide it.
type Reader = dyn Fn(u64, &mut [u8]) -> std::result::Result<(), String> + Send + Sync;

#[derive(Clone)]
pub struct Stored {
    reader: Arc<Reader>,
    failure: Arc<OnceLock<String>>,
}

impl Stored {
    pub fn new(reader: impl Fn(u64, &mut [u8]) -> std::result::Result<(), String> + Send + Sync + 'static) -> Self {
        Self { reader: Arc::new(reader), failure: Arc::default() }
    }

    /// A failed read gives zeros, which spares hot loops an error path. The engine then replies only with `check`'s error.
    pub fn read(&self, position: u64, into: &mut [u8]) {
        if let Err(cause) = (self.reader)(position, into) {
            self.failure.get_or_init(|| cause);
            into.fill(0);
        }
    }

    pub fn check(&self) -> Result<()> {
        match self.failure.get() {
            Some(cause) => refuse!(FileUnreadable, [], "The scratch file that holds the data cannot be read: {cause}."),
            None => Ok(()),
        }
    }
}
