//! Shuffles and their blocks, exceedance counts, and corrections for multiple tests.

mod arrangements;
mod blocks;
mod counts;
mod exceedance;
mod fdr;
mod null;
mod shuffle;
mod shuffler;
mod tail;

pub use arrangements::equal_row_classes;
pub use blocks::Block;
pub use counts::Counts;
pub use exceedance::{Exceedances, Observed, RoughScale};
pub use fdr::benjamini_hochberg;
pub use null::{NullMaxima, Ties};
pub use shuffle::Shuffle;
pub use shuffler::{Drawing, Moves, ShuffleSummary, Shuffler};
pub use tail::Tail;
