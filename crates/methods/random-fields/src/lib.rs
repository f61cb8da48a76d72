//! Random field theory.

pub mod expected;

pub mod simulate;
pub mod study;
