//! One contrast's view of a test. Contrasts that differ only in sign or scale share a test.

use numeric::Matrix;
use resampling::{Observed, Tail};

use super::options::Options;
use super::spatial::{Spatial, View};
use super::test::Test;

/// What a result is about.
#[derive(Clone)]
pub struct Subject {
    pub name: String,
    pub weights: Matrix,
    pub tail: Tail,
    /// Its position among the contrasts, or 0 for a combination of them.
    pub contrast: usize,
    pub is_combined: bool,
}

pub struct Side {
    pub about: Subject,
    pub test: usize,
    /// The contrast's statistic is the test's times this.
    pub sign: f64,
    /// For a tiled source.
    pub observed: Option<Observed>,
    pub view: View,
}

impl Side {
    pub fn new(about: Subject, (index, test): (usize, &Test), sign: f64, spatial: &Spatial, options: &Options) -> Self {
        let tail = if sign < 0.0 { about.tail.mirrored() } else { about.tail };
        let observed = test.tiled().map(|statistic| Observed::new(&test.observed, tail, &**statistic));
        Self { about, test: index, sign, observed, view: spatial.view(test, tail, options) }
    }
}
