//! Random field theory.

pub mod expected;

pub mod study;
