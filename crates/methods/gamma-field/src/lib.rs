//! Poisson/gamma random fields.
