//! `twinMarm`: an adaptive regression for the means, then one for the variances (Li et al. 2012).

mod adapt;
mod field;
mod hypothesis;
mod options;
mod output;
mod pointwise;
mod regression;
mod sandwich;

use job::{Analysis, Result, Room, Warning, Watch, map_each, on_threads, refuse};
use numeric::simd::{LANES, Lanes};

use self::adapt::{Adaptation, Estimates};
use self::hypothesis::Hypothesis;
pub use self::options::Options;
use self::options::Working;
use self::output::{Describer, Output};
use self::pointwise::{FEWEST_PAIRS, Pointwise, Starter, Terms};
use self::regression::Regression;
use crate::balls::{Balls, Unit};
use crate::inference::Tester;
use crate::study::Study;

/// In voxels or mean edges.
const LARGEST_RADIUS: f64 = 20.0;
/// With fewer pairs, weights that are estimated from the squares bias A noticeably.
const AMPLE_PAIRS: usize = 200;
const TILES_PER_TASK: usize = 8;

/// What a stage leaves behind.
struct Stage {
    /// After each saved step, and last after all.
    estimates: Vec<Estimates>,
    is_fitted: Vec<bool>,
    has_converged: Vec<bool>,
}

struct Marm<'a> {
    options: &'a Options,
    study: &'a Study,
    balls: Balls,
    saved: Vec<u32>,
    watch: &'a Watch,
}

/// Turns the twins' values at a location into a stage's responses, or says that it has none.
type Respond<'a> = dyn Fn(usize, &mut [Vec<f64>; 3]) -> bool + Sync + 'a;

impl Marm<'_> {
    fn fit_alone(&self, regression: &Regression, respond: &Respond) -> Result<Vec<Pointwise>> {
        let (data, pairing) = (&self.study.data, &self.study.design.pairing);
        let task = |first: usize| {
            let (mut rows, mut starter, mut fits) =
                (vec![Lanes::all(0.0); data.subjects], Starter::default(), Vec::new());
            for tile in first..data.tiles().min(first + TILES_PER_TASK) {
                self.watch.check()?;
                data.read(tile, &mut rows);
                for lane in 0..data.width(tile) {
                    for (twin, values) in starter.responses[..2].iter_mut().enumerate() {
                        values.clear();
                        values.extend(pairing.pairs.iter().map(|pair| rows[pair.twins[twin]][lane]));
                        values.extend(
                            pairing.singletons.iter().map(|&row| if twin == 0 { rows[row][lane] } else { f64::NAN }),
                        );
                    }
                    let fit = respond(tile * LANES + lane, &mut starter.responses).then(|| starter.fit(regression));
                    fits.push(fit.flatten().unwrap_or_default());
                }
            }
            Ok(fits)
        };
        let tasks = map_each((0..data.tiles()).step_by(TILES_PER_TASK).collect(), task);
        Ok(tasks.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    fn stage(&self, regression: &Regression, tested: Option<&[f64]>, respond: &Respond) -> Result<Stage> {
        let (fits, sketched) = (self.fit_alone(regression, respond)?, tested.filter(|_| self.options.random_field));
        let adaptation = Adaptation { options: self.options, regression, fits: &fits, balls: &self.balls, sketched };
        Ok(Stage {
            estimates: adaptation.run(&self.saved, self.watch)?,
            is_fitted: fits.iter().map(Pointwise::is_usable).collect(),
            has_converged: fits.iter().map(|fit| fit.converged).collect(),
        })
    }

    fn both_stages(&self, hypothesis: Option<&Hypothesis>) -> Result<[Stage; 2]> {
        let (options, design) = (self.options, &self.study.design);
        let of_means = Regression::of_means(design, options.mean_weights);
        let means = self.stage(&of_means, hypothesis.map(|own| own.rows.row(0)), &|_, _| true)?;
        let square_residuals = |location: usize, responses: &mut [Vec<f64>; 3]| {
            of_means.subtract(means.estimates[self.saved.len()].estimate(location), responses);
            let [first, second, product] = responses;
            product.clear();
            product.extend(first.iter().zip(&*second).map(|(first, second)| first * second));
            [first, second].into_iter().for_each(|own| own.iter_mut().for_each(|residual| *residual *= *residual));
            means.is_fitted[location]
        };
        let of_variances = Regression::of_variances(design, options.model, options.variance_weights);
        let variances = self.stage(&of_variances, Some(&[1.0, 0.0, 0.0]), &square_residuals)?;
        Ok([means, variances])
    }
}

impl Options {
    fn saved_scales(&self) -> Result<Vec<u32>> {
        let mut saved = self.save_scales.clone().unwrap_or_default();
        saved.sort_unstable();
        saved.dedup();
        if saved.last().is_some_and(|&last| last > self.scales) {
            refuse!(InvalidOption, [], "`saveScales` must lie between 0 and `scales`, which is {}.", self.scales);
        }
        let radius = self.radius(self.scales);
        if radius > LARGEST_RADIUS {
            refuse!(
                LimitExceeded,
                [],
                "The last radius is {radius:.1}, over {LARGEST_RADIUS}. Lower `scales` or `growth`."
            );
        }
        Ok(saved)
    }

    fn check_size(&self, Study { data, design, .. }: &Study, saved: usize, room: Room) -> Result<Vec<Warning>> {
        let (k, pairs) = (design.columns().max(3), design.pairing.pairs.len());
        if pairs < FEWEST_PAIRS {
            refuse!(InvalidDesign, [], "There are {pairs} complete pairs, and at least {FEWEST_PAIRS} are needed.");
        }
        let (families, estimates) = (pairs + design.pairing.singletons.len(), Estimates::length(k, self.random_field));
        let numbers = families + Terms::length(k) + (3 + 2 * saved) * estimates + (saved + 1) * (40 + 2 * k);
        room.per_thread(
            8.0 * numbers as f64 * data.locations as f64,
            (8 * LANES + 256 * (k + 3)) as f64 * data.subjects as f64,
        )?;
        let message = format!(
            "With {pairs} complete pairs the estimated weights bias A downwards, by about 5% of the variance at 100 pairs, \
             and smoothing does not remove that. Compare with `varianceWeights` set to identity, or with twinAce."
        );
        let is_biased = pairs < AMPLE_PAIRS && self.variance_weights != Working::Identity;
        Ok(Vec::from_iter(is_biased.then(|| Warning::new("FEW_PAIRS", message))))
    }
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, watch: &Watch) -> Result<Output> {
        let (study, saved) = (Study::new(&self.study)?, self.saved_scales()?);
        let (hypothesis, graph) = (Hypothesis::new(self, &study.design)?, self.inference.graph(&study.geometry)?);
        let mut warnings = self.check_size(&study, saved.len(), room)?;
        let balls =
            Balls::new(&study.geometry, study.data.locations, (self.radius(self.scales), Unit::Step), room, watch)?;
        let marm = Marm { options: self, study: &study, balls, saved, watch };
        let [means, variances] = on_threads(room, || marm.both_stages(hypothesis.as_ref()))?;

        let has_converged =
            Vec::from_iter(means.has_converged.iter().zip(&variances.has_converged).map(|(a, b)| a & b));
        let (is_fitted, geometry) = (&variances.is_fitted, &study.geometry);
        let sample = study.sample(is_fitted, &has_converged, &mut warnings)?;
        let tester = Tester { options: &self.inference, geometry, graph: graph.as_ref(), is_fitted };
        let describer = Describer { options: self, study: &study, tester, hypothesis: hypothesis.as_ref() };
        let describe =
            |(i, &scale): (usize, &u32)| describer.scale(scale, &means.estimates[i], &variances.estimates[i]);
        let at_scales =
            self.save_scales.as_ref().map(|_| marm.saved.iter().enumerate().map(describe).collect()).transpose()?;
        Ok(Output { last: describe((marm.saved.len(), &self.scales))?, at_scales, sample, warnings })
    }
}
