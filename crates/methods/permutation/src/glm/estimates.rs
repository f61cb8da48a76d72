//! The ordinary least-squares fit to the unshuffled data.

use job::{Map, Result, Watch};
use linear::{Design, ResidualTile, Responses};
use numeric::{Matrix, dot};
use schemars::JsonSchema;
use serde::Serialize;

/// The least-squares fit to one input.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Fit {
    /// A map per column of the design. In a rank-deficient design they are one of many solutions.
    pub coefficients: Vec<Map>,
    /// The residual sum of squares over its degrees of freedom.
    pub residual_variance: Map,
}

impl Fit {
    /// Of the first `columns` columns.
    pub fn new(input: usize, data: &Responses, design: &Design, columns: usize, watch: &Watch) -> Result<Self> {
        let selectors = Matrix::identity(design.matrix.columns());
        let estimators: Vec<Vec<f64>> =
            selectors.each_row().take(columns).map(|row| design.subject_weights(row)).collect();
        let (mut coefficients, mut variances) = (vec![Vec::new(); columns], Vec::new());
        let mut tile = ResidualTile::new(data.subjects);
        for index in 0..data.tiles() {
            watch.check()?;
            data.read(index, &mut tile.residuals);
            for (map, estimator) in coefficients.iter_mut().zip(&estimators) {
                let estimate = |lane: usize| {
                    estimator.iter().zip(&tile.residuals).map(|(weight, row)| weight * row[lane]).sum::<f64>()
                };
                map.extend((0..data.width(index)).map(estimate));
            }
            tile.residualise(design.basis(), &[]);
            let variance =
                |&scale: &f64| if scale > 0.0 { 1.0 / (scale * scale * design.residual_df() as f64) } else { 0.0 };
            variances.extend(tile.scale[..data.width(index)].iter().map(variance));
        }
        let map = |values: Vec<f64>| Map::plain(values).of_input(input);
        Ok(Self { coefficients: coefficients.into_iter().map(map).collect(), residual_variance: map(variances) })
    }

    /// A contrast's estimate at each location, and its standard error if variances are equal.
    pub fn effect(&self, weights: &[f64], design: &Design) -> (Vec<f64>, Vec<f64>) {
        let estimator = design.subject_weights(weights);
        let spread = dot(&estimator, &estimator);
        let effect = |location: usize| {
            weights.iter().zip(&self.coefficients).map(|(weight, map)| weight * map.values[location]).sum::<f64>()
        };
        self.residual_variance
            .values
            .iter()
            .enumerate()
            .map(|(location, variance)| (effect(location), (variance * spread).sqrt()))
            .unzip()
    }
}
