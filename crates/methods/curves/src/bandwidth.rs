//! Bandwidths by cross-validation.

use job::{Result, Watch, map_each};
use numeric::Matrix;

use crate::smoother::has_gaps;
use crate::{Grid, Smoother};
use dense::{column_gram, column_products, mapped, product, quick_dot, row_products, with_rows};

const MOST_CANDIDATES: usize = 100;
/// Each curve with gaps has a smoother of its own, so in GCV this many stand for all of them.
const MOST_INCOMPLETE: usize = 64;

/// Bandwidths are shares of the grid's length.
#[derive(Clone, Default)]
pub struct Choice {
    pub bandwidth: f64,
    pub candidates: Vec<f64>,
    /// The criterion of each, as a mean square.
    pub errors: Vec<f64>,
}

impl Choice {
    /// A bandwidth that was not chosen from the data.
    pub fn fixed(bandwidth: f64) -> Self {
        Self { bandwidth, ..Self::default() }
    }

    /// The candidate with the least error, and the first of equals.
    pub fn best(candidates: Vec<f64>, watch: &Watch, error: impl Fn(f64) -> f64 + Send + Sync) -> Result<Self> {
        let errors = map_each(candidates.clone(), |own| watch.check().map(|()| error(own)));
        let errors = errors.into_iter().collect::<Result<Vec<f64>>>()?;
        let usable = (0..errors.len()).filter(|&k| !errors[k].is_nan());
        let best = usable.min_by(|&a, &b| errors[a].total_cmp(&errors[b])).unwrap_or(0);
        Ok(Self { bandwidth: candidates[best], candidates, errors })
    }
}

pub fn log_spaced(from: f64, to: f64, count: usize) -> Vec<f64> {
    (0..count).map(|k| from * libm::pow(to / from, k as f64 / (count.max(2) - 1) as f64)).collect()
}

/// For W nodes, max(30, W/2) bandwidths from 1/W to 1/8, and at most 100. Eight nodes or fewer get 1/W alone.
pub fn bandwidth_grid(grid: &Grid) -> Vec<f64> {
    let nodes = grid.nodes();
    log_spaced(1.0 / nodes as f64, 0.125, if nodes > 8 { (nodes / 2).clamp(30, MOST_CANDIDATES) } else { 1 })
}

/// The bandwidth of the coefficients, leaving out one subject at a time. `predicted` is `Pointwise::left_out` of
/// `values`, and `node_weights` are those of the smoother.
pub fn cross_validated(
    grid: &Grid,
    order: usize,
    node_weights: &[f64],
    values: &Matrix,
    predicted: &Matrix,
    watch: &Watch,
) -> Result<Choice> {
    let misfit = Misfit::new(predicted, values);
    let count = values.values().iter().filter(|value| !value.is_nan()).count() as f64;
    Choice::best(bandwidth_grid(grid), watch, |bandwidth| {
        misfit.of(&Smoother::weighted(grid, order, bandwidth, node_weights).matrix) / count
    })
}

/// The bandwidth of the subjects' curves, by generalised cross-validation: mean square / (1 − tr S / W)².
pub fn generalised_cv(grid: &Grid, order: usize, residuals: &Matrix, watch: &Watch) -> Result<Choice> {
    let seen = |i: usize| residuals.row(i).iter().filter(|value| !value.is_nan()).count();
    let (complete, incomplete): (Vec<usize>, Vec<usize>) =
        (0..residuals.rows()).filter(|&i| seen(i) > 0).partition(|&i| seen(i) == grid.nodes());
    let sample: Vec<usize> =
        incomplete.iter().copied().step_by(incomplete.len().div_ceil(MOST_INCOMPLETE).max(1)).collect();
    let stands_for = incomplete.len() as f64 / sample.len().max(1) as f64;
    let (whole, gapped) = (with_rows(residuals, &complete), with_rows(residuals, &sample));
    let misfit = Misfit::new(&whole, &whole);
    Choice::best(bandwidth_grid(grid), watch, |bandwidth| {
        let smoother = Smoother::new(grid, order, bandwidth);
        let (mut squares, mut trace) = (misfit.of(&smoother.matrix), whole.rows() as f64 * smoother.trace());
        let mut count = whole.values().len() as f64;
        for (curve, &i) in gapped.each_row().zip(&sample) {
            let (own_squares, own_trace) = smoother.misfit(curve);
            squares += stands_for * own_squares;
            trace += stands_for * own_trace;
            count += stands_for * seen(i) as f64;
        }
        squares / count / (1.0 - trace / count).powi(2)
    })
}

/// Σ (target − S·source)² over the targets that are not missing, for any S that keeps constants. Many complete curves
/// are reduced to their moments, so that the cost of one S does not grow with their number.
struct Misfit {
    sources: Matrix,
    targets: Matrix,
    moments: Option<Moments>,
}

/// With P the sources, each less its mean, and D the targets less the sources: ‖D‖², D'P and P'P.
struct Moments {
    squares: f64,
    mixed: Matrix,
    gram: Matrix,
}

impl Misfit {
    fn new(sources: &Matrix, targets: &Matrix) -> Self {
        let (complete, others): (Vec<usize>, Vec<usize>) =
            (0..targets.rows()).partition(|&i| !has_gaps(targets.row(i)));
        if complete.len() <= targets.columns() {
            return Self { sources: sources.clone(), targets: targets.clone(), moments: None };
        }
        let own = with_rows(sources, &complete);
        let differences = mapped(&own, |i, m, source| targets[(complete[i], m)] - source);
        let means: Vec<f64> = own.each_row().map(|row| row.iter().sum::<f64>() / row.len() as f64).collect();
        let centred = mapped(&own, |i, _, source| source - means[i]);
        let moments = Moments {
            squares: quick_dot(differences.values(), differences.values()),
            mixed: column_products(&differences, &centred),
            gram: column_gram(&centred),
        };
        Self { sources: with_rows(sources, &others), targets: with_rows(targets, &others), moments: Some(moments) }
    }

    fn of(&self, smoother: &Matrix) -> f64 {
        let fitted = row_products(&self.sources, smoother);
        let misses = self.targets.values().iter().zip(fitted.values()).map(|(target, fit)| (target - fit).powi(2));
        let direct: f64 = misses.filter(|square| !square.is_nan()).sum();
        let Some(Moments { squares, mixed, gram }) = &self.moments else { return direct };
        let rough = mapped(smoother, |m, k, weight| f64::from(m == k) - weight);
        let quadratic = quick_dot(product(&rough, gram).values(), rough.values());
        direct + (squares + 2.0 * quick_dot(rough.values(), mixed.values()) + quadratic).max(0.0)
    }
}
