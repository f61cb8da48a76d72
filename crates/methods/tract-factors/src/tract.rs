//! One tract: scaled to unit variance, smoothed, and decomposed into functional principal components.

use curves::{Bandwidth, Choice, Curves, Grid, Pca, Smoother, cross_validated, subject_smoother};
use dense::{mapped, with_rows};
use job::{Result, Watch, refuse};
use numeric::Matrix;

use crate::model::StoredTract;
use crate::options::Options;

/// Smooth curves with less of the unit variance than this are rounding.
const NOTHING_LEFT: f64 = 1e-20;

pub struct Tract {
    pub name: String,
    pub grid: Grid,
    /// The root of the mean variance along the tract.
    pub scale: f64,
    /// μ, smoothed, in the data's units.
    pub mean: Vec<f64>,
    pub mean_bandwidth: Bandwidth,
    pub bandwidth: Bandwidth,
    /// η: a row per subject, which is NaN for one who lacks the tract.
    smooth: Matrix,
    pub pca: Pca,
    /// How many components it keeps.
    pub components: usize,
    pub criterion: Vec<f64>,
}

impl Tract {
    pub fn new(curves: &Curves, options: &Options, watch: &Watch) -> Result<Self> {
        let (Curves { name, grid, values }, order) = (curves, options.order as usize);
        let (counts, means) = node_means(values);
        let scale = grid.integral(&node_means(&mapped(values, |_, m, own| (own - means[m]).powi(2))).1).sqrt();

        let choice = match options.mean_bandwidth.or(options.bandwidth) {
            Some(bandwidth) => Choice::fixed(bandwidth / grid.length),
            None => cross_validated(grid, order, &counts, values, &left_out(values, &counts, &means), watch)?,
        };
        let average = Smoother::weighted(grid, order, choice.bandwidth, &counts);
        let mean = average.apply(&Matrix::from_rows(grid.nodes(), [means])).values().to_vec();

        let residuals = mapped(values, |_, m, own| (own - mean[m]) / scale);
        let (smoother, bandwidth) = subject_smoother(grid, order, options.bandwidth, &residuals, watch)?;
        let smooth = smoother.apply(&residuals);

        let present = Vec::from_iter((0..smooth.rows()).filter(|&i| !smooth[(i, 0)].is_nan()));
        let seen = with_rows(&smooth, &present);
        let pca = Pca::new(&seen, &grid.weights)?;
        if pca.eigenvalues.first().is_none_or(|&first| first < NOTHING_LEFT) {
            refuse!(InvalidData, ["data"], "Once smoothed, \"{name}\" is the same for all. Lower `bandwidth`.");
        }
        let (components, criterion) = match options.components {
            Some(count) => (count as usize, Vec::new()),
            None => {
                let found = pca.count(options.component_rule(), &seen, &with_rows(&residuals, &present), watch)?;
                (found.count, found.criterion)
            }
        };
        Ok(Self {
            name: name.clone(),
            grid: grid.clone(),
            mean_bandwidth: Bandwidth::new(&choice, grid),
            components: components.min(pca.eigenvalues.len()),
            scale,
            mean,
            bandwidth,
            smooth,
            pca,
            criterion,
        })
    }

    /// ξ: a row per subject.
    pub fn scores(&self) -> Matrix {
        self.pca.scores(&self.smooth, self.components)
    }

    pub fn stored(&self) -> StoredTract {
        StoredTract {
            name: self.name.clone(),
            grid: self.grid.positions.clone().into(),
            mean: self.mean.clone().into(),
            scale: self.scale,
            bandwidth: self.bandwidth.value,
            centre: self.pca.mean.clone().into(),
            eigenfunctions: self.pca.leading(self.components).values().to_vec().into(),
        }
    }
}

/// Gives every tract as many components as the one that needs most, or all that it has.
pub fn equalise_components(tracts: &mut [Tract]) {
    let most = tracts.iter().map(|own| own.components).max().unwrap_or(0);
    tracts.iter_mut().for_each(|own| own.components = most.min(own.pca.eigenvalues.len()));
}

/// For each node, how many subjects have it, and their mean.
fn node_means(values: &Matrix) -> (Vec<f64>, Vec<f64>) {
    let (mut counts, mut sums) = (vec![0.0; values.columns()], vec![0.0; values.columns()]);
    for row in values.each_row() {
        for m in (0..row.len()).filter(|&m| !row[m].is_nan()) {
            counts[m] += 1.0;
            sums[m] += row[m];
        }
    }
    let means = sums.iter().zip(&counts).map(|(sum, count)| sum / count).collect();
    (counts, means)
}

/// The mean of the other subjects, for each subject and node.
fn left_out(values: &Matrix, counts: &[f64], means: &[f64]) -> Matrix {
    let pull = |m: usize, own: f64| if own.is_nan() { 0.0 } else { (own - means[m]) / (counts[m] - 1.0).max(1.0) };
    mapped(values, |_, m, own| means[m] - pull(m, own))
}
