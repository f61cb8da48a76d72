//! Tissue atlases and their maps of neighbours, from label volumes.

mod build;
mod counting;
mod local;
mod options;
mod pooling;

pub use local::{LocalTcm, LocalTcmInput, Pair};

pub type BuildAtlas = job::Whole<options::Options>;
