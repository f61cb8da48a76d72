//! The genome scan that all tests of variants share, and the linear scan.
//!
//! A method implements `Scanned`. Its `plan` makes a `Scan` of one or more `Panel`s, each with a `VariantTest`.

mod components;
mod genotypes;
mod gwas;
mod linear;
mod options;
mod scan;
mod survey;

pub use self::linear::{FamilyOptions, LinearScan, ScannedTwinsRow};
pub use options::{Cohort, ScanOptions};
pub use scan::{Outcome, Panel, Scan, ScanKeys, Scanned, Variant, VariantTest, WithScan};
pub use survey::Survey;

pub type Gwas = WithScan<gwas::Gwas>;
