//! Tests of the whole crate.

mod exact;
mod geweke;
mod masses;
mod plain;
mod prediction;
mod timing;
