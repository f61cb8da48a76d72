//! Checks the options and prepares the tests: their shuffles, statistics and observed maps.

use job::{Code, Error, Result, Warning, Watch};
use linear::Design;
use numeric::OddCurve;
use numeric::distribution::z_of_f;
use resampling::{Observed, Shuffle, Shuffler};

use super::contrasts::{Contrast, design_and_contrasts};
use super::dataset::Dataset;
use super::kernel::Statistic;
use super::least_squares::LeastSquares;
use super::options::Options;
use super::shuffling::shuffler_for;
use super::spatial::Spatial;

pub struct PermutationGlm {
    pub(super) options: Options,
    pub(super) data: Dataset,
    pub(super) spatial: Spatial,
    pub(super) tests: Vec<Test>,
    pub(super) sides: Vec<Side>,
    pub(super) warnings: Vec<Warning>,
}

/// A statistic under its shuffles. Contrasts that differ only in sign or scale share one.
pub struct Test {
    pub statistic: LeastSquares,
    pub shuffler: Shuffler,
    pub observed: Vec<f64>,
    /// The heights that TFCE works on, if they are not the statistic itself.
    pub heights: Option<OddCurve>,
}

/// One contrast's view of a test.
pub struct Side {
    pub contrast: Contrast,
    pub test: usize,
    /// The contrast's statistic is the test's times this.
    pub sign: f64,
    pub observed: Observed,
}

impl PermutationGlm {
    pub(super) fn new(mut options: Options, watch: &Watch) -> Result<Self> {
        let data = options.data.take().ok_or_else(|| Error::new(Code::InvalidOption, "`data` is required."))?;
        data.check()?;
        let mut warnings = Vec::new();
        let (design, contrasts) = design_and_contrasts(&options, data.responses.subjects, &mut warnings)?;
        let spatial = Spatial::new(&options, &data)?;
        let mut glm = Self { options, data, spatial, tests: Vec::new(), sides: Vec::new(), warnings };
        for contrast in contrasts {
            let (test, sign) = match glm.sides.iter().find_map(|side| side.shared_with(&contrast)) {
                Some(shared) => shared,
                None => (glm.add_test(&contrast, &design, watch)?, 1.0),
            };
            let tail = if sign < 0.0 { contrast.tail.mirrored() } else { contrast.tail };
            let observed = Observed::new(&glm.tests[test].observed, tail, &glm.tests[test].statistic);
            glm.sides.push(Side { contrast, test, sign, observed });
        }
        Ok(glm)
    }

    fn add_test(&mut self, contrast: &Contrast, design: &Design, watch: &Watch) -> Result<usize> {
        let responses = &self.data.responses;
        let shuffler = shuffler_for(contrast, design, &self.options, &mut self.warnings, watch)?;
        let statistic = LeastSquares::new(responses.clone(), &contrast.partition, contrast.is_f, &shuffler);

        let mut observed = Vec::with_capacity(responses.locations);
        let mut kernel = statistic.kernel(&[Shuffle::identity(responses.subjects)]);
        for tile in 0..responses.tiles() {
            watch.check()?;
            kernel.load(tile);
            observed.extend(&kernel.all_exact(0)[..responses.width(tile)]);
        }
        drop(kernel);

        let perfect = observed.iter().filter(|&&value| statistic.is_perfect_fit(value)).count();
        if perfect > 0 {
            self.warnings.push(Warning::new(
                "PERFECT_FIT",
                format!(
                    "The model fits {perfect} locations perfectly, so the statistic of \"{}\" is capped there. \
                     Check that no regressor was taken from the data, or mask them out.",
                    contrast.name
                ),
            ));
        }
        let (tested, residual) = statistic.df();
        let heights = (contrast.is_f && self.options.tfce).then(|| OddCurve::new(|f| z_of_f(f, tested, residual)));
        self.tests.push(Test { statistic, shuffler, observed, heights });
        Ok(self.tests.len() - 1)
    }
}

impl Side {
    /// This side's test and the sign to give it, if it also serves `other`.
    fn shared_with(&self, other: &Contrast) -> Option<(usize, f64)> {
        if self.contrast.is_f || other.is_f {
            return None;
        }
        let pairs = || self.contrast.partition.tested.row(0).iter().zip(other.partition.tested.row(0));
        let sign =
            [1.0, -1.0].into_iter().find(|sign| pairs().all(|(own, other)| (sign * own - other).abs() < 1e-14))?;
        Some((self.test, sign * self.sign))
    }
}
