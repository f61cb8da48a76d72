//! One contrast's view of a test. Contrasts that differ only in sign or scale share a test.

use numeric::Matrix;
use resampling::{Ladder, Observed, Tail};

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
    /// For a source of whole maps, with `stepDown`.
    map_ladder: Option<Ladder>,
    pub view: View,
}

impl Side {
    pub fn new(about: Subject, (index, test): (usize, &Test), sign: f64, spatial: &Spatial, options: &Options) -> Self {
        let tail = if sign < 0.0 { about.tail.mirrored() } else { about.tail };
        let observed = test.tiled().map(|statistic| {
            let observed = Observed::new(&test.observed, tail, &**statistic);
            if options.step_down { observed.stepping_down(&**statistic) } else { observed }
        });
        let oriented = || test.observed.iter().map(|&value| tail.orient(value)).collect::<Vec<_>>();
        let map_ladder = (options.step_down && observed.is_none()).then(|| Ladder::new(&oriented(), test.ties()));
        Self { about, test: index, sign, observed, map_ladder, view: spatial.view(test, tail, options) }
    }

    /// With `stepDown`.
    pub fn ladder(&self) -> Option<&Ladder> {
        self.observed.as_ref().map_or(self.map_ladder.as_ref(), |observed| observed.ladder.as_ref())
    }
}
