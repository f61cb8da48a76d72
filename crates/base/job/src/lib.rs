//! What every analysis shares: errors, messages, progress, random streams and the shapes of a job.

mod error;
mod exact_sums;
mod message;
mod model;
mod per_unit;
mod random;
mod room;
pub mod schema;
mod session;
mod shape;
mod stored;
mod threads;
mod watch;
mod whole;

pub use error::{Code, Error, Result, Warning};
pub use exact_sums::ExactSums;
pub use message::{Array, Buffer, Map, Message, Real};
pub use model::{Handle, Model, open};
pub use per_unit::PerUnit;
pub use random::{DEFAULT_SEED, QuickStream, Stream, quick_stream, stream};
pub use room::Room;
pub use session::{Running, Session, run};
pub use shape::Sharded;
pub use stored::Stored;
pub use threads::{map_each, on_threads};
pub use watch::Watch;
pub use whole::{Analysis, Whole};
