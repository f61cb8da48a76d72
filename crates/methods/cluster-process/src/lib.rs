//! The hierarchical cluster process.
