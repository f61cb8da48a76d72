//! The random-effects log-Gaussian Cox process.
