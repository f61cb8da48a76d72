//! The engine: every analysis behind one interface of messages. The bindings pass them through.

mod analyses;
mod host;

pub use analyses::schemas;
pub use host::Engine;
