//! A model as users state it, and its checks.

use dense::mapped;
use job::{Array, Result, refuse};
use numeric::Matrix;
use numeric::decompose::symmetric_eigen;
use serde::Deserialize;

use crate::algebra::{diagonal, diagonal_of, symmetric};
use crate::model::{Model, Noise, Prior};

pub const MOST_STATES: usize = 2000;
/// With a full covariance.
pub const MOST_CORRELATED: usize = 2000;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Shape {
    Number,
    Flat,
    Rows,
}

/// One entry of a model. The SDK has seen that its numbers are finite and its rows equally long.
#[derive(Clone, Deserialize)]
pub struct Block {
    pub shape: Shape,
    pub columns: usize,
    pub values: Array<f64>,
}

impl Block {
    pub fn flat(values: Vec<f64>) -> Self {
        Self { shape: Shape::Flat, columns: values.len(), values: values.into() }
    }

    pub fn number(value: f64) -> Self {
        Self { shape: Shape::Number, ..Self::flat(vec![value]) }
    }

    pub fn rows(matrix: &Matrix) -> Self {
        Self { shape: Shape::Rows, columns: matrix.columns(), values: matrix.values().to_vec().into() }
    }

    fn height(&self) -> usize {
        self.values.len() / self.columns
    }

    fn described(&self) -> String {
        match self.shape {
            Shape::Rows => format!("{} × {}", self.height(), self.columns),
            _ => format!("a list of {}", self.columns),
        }
    }

    /// A number stands for a list of equal ones. `unit` names what there are `size` of.
    pub fn vector(&self, name: &str, size: usize, unit: &str) -> Result<Vec<f64>> {
        if self.shape == Shape::Number {
            return Ok(vec![self.values[0]; size]);
        }
        if self.values.len() != size || self.columns.min(self.height()) != 1 {
            let found = self.described();
            refuse!(SizeMismatch, ["model"], "{name} is {found}, but needs a number for each of the {size} {unit}.");
        }
        Ok(self.values.to_vec())
    }

    /// A list stands for a diagonal matrix.
    pub fn square(&self, name: &str, size: usize, unit: &str) -> Result<Matrix> {
        if self.shape != Shape::Rows {
            return Ok(diagonal(&self.vector(name, size, unit)?));
        }
        if (self.height(), self.columns) != (size, size) {
            refuse!(SizeMismatch, ["model"], "{name} is {}, but there are {size} {unit}.", self.described());
        }
        Ok(Matrix::from_rows(size, self.values.chunks(size)))
    }

    pub fn symmetric(&self, name: &str, size: usize, unit: &str) -> Result<Matrix> {
        let matrix = self.square(name, size, unit)?;
        for (i, j) in (0..size).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let (own, mirrored) = (matrix[(i, j)], matrix[(j, i)]);
            if (own - mirrored).abs() > 1e-8 * (matrix[(i, i)] * matrix[(j, j)]).abs().sqrt().max(own.abs()) {
                let (row, column) = (i + 1, j + 1);
                refuse!(
                    InvalidData,
                    ["model"],
                    "{name} is not symmetric: row {row}, column {column} has {own}, and its mirror image {mirrored}."
                );
            }
        }
        Ok(symmetric(&matrix, 1.0))
    }

    pub fn covariance(&self, name: &str, size: usize, unit: &str) -> Result<Matrix> {
        let matrix = self.symmetric(name, size, unit)?;
        let variances = variances(name, diagonal_of(&matrix))?;
        // A variable with no variance may have no covariance, however small its units.
        let scales: Vec<f64> = variances.iter().map(|own| if *own > 0.0 { own.sqrt() } else { 1e-50 }).collect();
        let correlations = mapped(&matrix, |i, j, value| value / scales[i] / scales[j]);
        if self.shape == Shape::Rows && !symmetric_eigen(&correlations).is_some_and(|(values, _)| values[0] > -1e-8) {
            refuse!(
                InvalidData,
                ["model"],
                "{name} is not positive semidefinite: its off-diagonal entries are too large for its diagonal."
            );
        }
        Ok(matrix)
    }

    fn noise(&self, channels: usize) -> Result<Noise> {
        const NAME: &str = "observationCovariance";
        if self.shape != Shape::Rows {
            return Ok(Noise::Diagonal(variances(NAME, self.vector(NAME, channels, "channels")?)?));
        }
        check_correlated(self.columns)?;
        Ok(Noise::Full(self.covariance(NAME, channels, "channels")?))
    }

    /// A list is the only row, the only column, or the diagonal.
    fn observation(&self, channels: usize, states: usize) -> Result<Matrix> {
        let is_line = self.shape == Shape::Flat && channels.min(states) == 1 && self.columns == channels * states;
        if is_line || (self.shape == Shape::Rows && (self.height(), self.columns) == (channels, states)) {
            return Ok(Matrix::from_rows(states, self.values.chunks(states)));
        }
        if self.shape != Shape::Rows && channels == states {
            return self.square("observation", states, "states");
        }
        refuse!(
            SizeMismatch,
            ["model", "data"],
            "observation is {}, but needs a row for each of the {channels} channels of `data` and a column for each \
             of the {states} states. Time runs down the rows of `data`, and `columns` picks its channels.",
            self.described()
        )
    }
}

pub fn check_correlated(channels: usize) -> Result<()> {
    if channels > MOST_CORRELATED {
        refuse!(
            LimitExceeded,
            ["model"],
            "A full observationCovariance may have {MOST_CORRELATED} channels, not {channels}. Use a diagonal one."
        );
    }
    Ok(())
}

fn variances(name: &str, values: Vec<f64>) -> Result<Vec<f64>> {
    if let Some(at) = values.iter().position(|value| *value < 0.0) {
        let (place, value) = (at + 1, values[at]);
        refuse!(InvalidData, ["model"], "{name} is not positive semidefinite: diagonal entry {place} is {value}.");
    }
    Ok(values)
}

#[derive(Clone, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct GivenModel {
    pub transition: Option<Block>,
    pub transition_covariance: Option<Block>,
    pub observation: Option<Block>,
    pub observation_covariance: Option<Block>,
    pub offset: Option<Block>,
    pub initial_mean: Option<Block>,
    pub initial_covariance: Option<Block>,
    pub initial_precision: Option<Block>,
}

fn required<'a>(block: &'a Option<Block>, name: &str) -> Result<&'a Block> {
    match block {
        Some(block) => Ok(block),
        None => refuse!(InvalidData, ["model"], "The model has no {name}."),
    }
}

impl GivenModel {
    /// If any entry says.
    pub fn states(&self) -> Option<usize> {
        let own = [&self.transition, &self.transition_covariance, &self.initial_covariance, &self.initial_precision];
        let sized = own.into_iter().flatten().find(|block| block.shape != Shape::Number).map(|block| block.columns);
        let seen = self.observation.as_ref().filter(|block| block.shape == Shape::Rows).map(|block| block.columns);
        let mean = self.initial_mean.as_ref().filter(|block| block.shape != Shape::Number);
        sized.or(seen).or(mean.map(|block| block.values.len()))
    }

    /// For a model that has seen no data yet.
    pub fn channels(&self, states: usize) -> usize {
        let noise = self.observation_covariance.as_ref().filter(|block| block.shape != Shape::Number);
        match (&self.observation, noise) {
            (None, _) => 1,
            (Some(block), _) if block.shape == Shape::Rows => block.height(),
            (_, Some(noise)) => noise.columns,
            (Some(block), _) if block.shape == Shape::Number => states,
            (Some(block), _) => (block.columns / states).max(1),
        }
    }

    pub fn checked(&self, states: usize, channels: usize, has_features: bool, is_gaussian: bool) -> Result<Model> {
        check_states(states)?;
        let covariance = |block, name| required(block, name)?.covariance(name, states, "states");
        if has_features && self.observation.is_some() {
            refuse!(InvalidOption, ["model"], "`features` take the place of the model's observation. Give only one.");
        }
        if !is_gaussian && self.observation_covariance.is_some() {
            refuse!(
                InvalidOption,
                ["model"],
                "Only the gaussian `likelihood` has an observationCovariance. Remove it."
            );
        }
        let prior = match (&self.initial_covariance, &self.initial_precision) {
            (Some(_), Some(_)) => {
                refuse!(InvalidData, ["model"], "Give initialCovariance or initialPrecision, not both.")
            }
            (None, Some(_)) => Prior::Precision(covariance(&self.initial_precision, "initialPrecision")?),
            _ => Prior::Covariance(covariance(&self.initial_covariance, "initialCovariance")?),
        };
        Ok(Model {
            transition: required(&self.transition, "transition")?.square("transition", states, "states")?,
            transition_covariance: covariance(&self.transition_covariance, "transitionCovariance")?,
            observation: (!has_features)
                .then(|| required(&self.observation, "observation")?.observation(channels, states))
                .transpose()?,
            noise: is_gaussian
                .then(|| required(&self.observation_covariance, "observationCovariance")?.noise(channels))
                .transpose()?,
            offset: self.offset.as_ref().unwrap_or(&Block::number(0.0)).vector("offset", channels, "channels")?,
            initial_mean: required(&self.initial_mean, "initialMean")?.vector("initialMean", states, "states")?,
            prior,
        })
    }
}

pub fn check_states(states: usize) -> Result<()> {
    if states > MOST_STATES {
        refuse!(LimitExceeded, [], "A model may have {MOST_STATES} states, not {states}.");
    }
    Ok(())
}
