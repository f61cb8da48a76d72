//! Shuffles and their blocks, exceedance counts, and corrections for multiple tests.

mod approximation;
mod arrangements;
mod block_table;
mod blocks;
mod bonferroni;
mod counts;
mod coverage;
mod exceedance;
mod fdr;
mod ladder;
mod law;
mod min_p;
mod null;
mod shuffle;
mod shuffler;
mod tail;

pub use approximation::Approximation;
pub use arrangements::equal_row_classes;
pub use block_table::BlockMode;
pub use blocks::Block;
pub use bonferroni::{bonferroni, holm};
pub use counts::Counts;
pub use coverage::Coverage;
pub use exceedance::{Exceedances, Observed, RoughScale};
pub use fdr::{FdrMethod, benjamini_hochberg, benjamini_yekutieli};
pub use ladder::Ladder;
pub use law::Law;
pub use min_p::LeastRanks;
pub use null::{NullMaxima, Ties};
pub use shuffle::Shuffle;
pub use shuffler::{Drawing, Listing, MAX_SHUFFLES, Moves, ShuffleSummary, Shuffler};
pub use tail::Tail;
