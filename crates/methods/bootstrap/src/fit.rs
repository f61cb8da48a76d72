//! The observed F at each location, with the coefficients and the Yeo-Johnson parameter.

use std::array::from_fn;

use job::{Result, Watch};
use linear::{ResidualTile, Responses};
use numeric::simd::{LANES, Lanes, vectorised};
use numeric::{Matrix, norm};

use crate::hypothesis::Hypothesis;
use crate::saved::Signature;
use crate::yeo_johnson::Logs;

/// Residuals below this share of the data's length are the rounding of f32 values.
const SINGLE_ROUNDING: f64 = 1e-7;

pub struct Fit {
    /// False where the design leaves no residual.
    pub is_tested: Vec<bool>,
    pub f: Vec<f64>,
    pub coefficients: Vec<Vec<f64>>,
    /// With `yeoJohnson`: a set for each tile.
    pub lambdas: Option<Vec<Lanes<f64>>>,
    pub signature: Vec<f64>,
}

impl Fit {
    pub fn new(data: &Responses, hypothesis: &Hypothesis, yeo_johnson: bool, watch: &Watch) -> Result<Self> {
        let (design, [tested_df, residual_df]) = (&hypothesis.design, hypothesis.df());
        let selectors = Matrix::identity(design.matrix.columns());
        let estimators = Matrix::from_rows(data.subjects, selectors.each_row().map(|row| design.subject_weights(row)));
        let directions = hypothesis.tested.stacked(&estimators);
        let totals: Vec<f64> = directions.each_row().map(total).collect();
        let (mut is_tested, mut f, mut lambdas) = (Vec::new(), Vec::new(), Vec::new());
        let (mut coefficients, mut signature) = (vec![Vec::new(); estimators.rows()], Signature::new(data.subjects));
        let (mut tile, mut values) = (ResidualTile::new(data.subjects), vec![Lanes::all(0.0); data.subjects]);
        let has_intercept = design.spans_intercept();

        for index in 0..data.tiles() {
            watch.check()?;
            data.read(index, &mut values);
            let residualise = |tile: &mut ResidualTile, values: &[Lanes<f64>]| {
                tile.residuals.copy_from_slice(values);
                tile.residualise(design.basis(), &[]);
            };
            residualise(&mut tile, &values);
            let mut varies = has_residual(&tile, &values, data.is_precise());
            let mut gains_and_offsets = [(1.0, 0.0); LANES];
            if yeo_johnson {
                let logs = Logs::new(&values, has_intercept);
                let best = logs.best_lambdas(varies, design, &mut tile);
                logs.transform(&best, &mut values);
                residualise(&mut tile, &values);
                varies = from_fn(|lane| varies[lane] && tile.scale[lane] > 0.0);
                gains_and_offsets = from_fn(|lane| logs.gain_and_offset(best[lane], lane));
                lambdas.push(best);
            }
            let sums: Vec<Lanes<f64>> = directions.each_row().map(|weights| along(weights, &values)).collect();
            for lane in 0..data.width(index) {
                let (gain, offset) = gains_and_offsets[lane];
                let estimate = |row: usize| if varies[lane] { sums[row][lane] + offset * totals[row] } else { 0.0 };
                let explained: f64 = (0..tested_df).map(|row| (estimate(row) * tile.scale[lane]).powi(2)).sum();
                f.push((explained * residual_df as f64 / tested_df as f64).min(1e300));
                (tested_df..).zip(&mut coefficients).for_each(|(row, map)| map.push(gain * estimate(row)));
                is_tested.push(varies[lane]);
            }
            signature.add(&tile, index, &is_tested[index * LANES..]);
        }
        Ok(Self { is_tested, f, coefficients, lambdas: yeo_johnson.then_some(lambdas), signature: signature.sums() })
    }

    /// The values of a map at the tested locations.
    pub fn tested<'a>(&'a self, map: &'a [f64]) -> impl Iterator<Item = f64> {
        map.iter().zip(&self.is_tested).filter_map(|(&value, &is_tested)| is_tested.then_some(value))
    }

    /// The reverse: a whole map, with `elsewhere` at the other locations.
    pub fn spread(&self, tested: impl IntoIterator<Item = f64>, elsewhere: f64) -> Vec<f64> {
        let mut tested = tested.into_iter();
        self.is_tested
            .iter()
            .map(|&is_tested| is_tested.then(|| tested.next()).flatten().unwrap_or(elsewhere))
            .collect()
    }

    pub fn locations(&self) -> usize {
        self.is_tested.iter().filter(|&&is_tested| is_tested).count()
    }
}

/// What weights make of a constant. Rounding is cleared, since a large offset would magnify it.
fn total(weights: &[f64]) -> f64 {
    let sum: f64 = weights.iter().sum();
    if sum.abs() < 1e-9 * norm(weights) * (weights.len() as f64).sqrt() { 0.0 } else { sum }
}

fn has_residual(tile: &ResidualTile, values: &[Lanes<f64>], is_precise: bool) -> [bool; LANES] {
    let mut squares = Lanes::all(0.0);
    for row in values.iter().filter(|_| !is_precise) {
        (0..LANES).for_each(|lane| squares[lane] += row[lane] * row[lane]);
    }
    from_fn(|lane| tile.scale[lane] > 0.0 && SINGLE_ROUNDING * squares[lane].sqrt() * tile.scale[lane] < 1.0)
}

fn along(weights: &[f64], values: &[Lanes<f64>]) -> Lanes<f64> {
    vectorised(
        #[inline(always)]
        || {
            let mut sums = Lanes::all(0.0);
            for (weight, row) in weights.iter().zip(values) {
                (0..LANES).for_each(|lane| sums[lane] += weight * row[lane]);
            }
            sums
        },
    )
}
