//! The model, and what inference gives of it.

use job::{Result, Room, Watch};
use numeric::Matrix;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::mean_field::Sweeps;
use crate::sites::Prior;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Method {
    #[default]
    Exact,
    MeanField,
    LinearResponse,
    Tap,
    Cumulant,
    AdaptiveTap,
}

#[derive(Clone)]
pub struct Machine {
    pub fields: Vec<f64>,
    /// Each unit's couplings that are not 0.
    pub neighbours: Vec<Vec<(usize, f64)>>,
    pub prior: Prior,
    /// λ, of each unit's own term −½ λ s².
    pub precision: f64,
}

#[derive(Default)]
pub struct Moments {
    pub ln_z: f64,
    pub means: Vec<f64>,
    pub variances: Vec<f64>,
    /// None if they were not asked for, or if their matrix is not positive definite.
    pub covariances: Option<Matrix>,
    pub converged: bool,
    pub iterations: usize,
}

impl Machine {
    pub fn of_spins(fields: Vec<f64>, edges: impl Iterator<Item = (usize, usize, f64)>) -> Self {
        let mut neighbours = vec![Vec::new(); fields.len()];
        for (i, j, coupling) in edges.filter(|edge| edge.2 != 0.0) {
            neighbours[i].push((j, coupling));
            neighbours[j].push((i, coupling));
        }
        Self { fields, neighbours, prior: Prior::Spin, precision: 0.0 }
    }

    pub fn size(&self) -> usize {
        self.fields.len()
    }

    /// Each pair once.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.neighbours
            .iter()
            .enumerate()
            .flat_map(|(i, all)| all.iter().filter(move |own| own.0 < i).map(move |&(j, coupling)| (i, j, coupling)))
    }

    pub fn couplings(&self) -> Matrix {
        let mut all = Matrix::zeros(self.size(), self.size());
        self.edges().for_each(|(i, j, coupling)| [all[(i, j)], all[(j, i)]] = [coupling; 2]);
        all
    }

    /// (Jm)ᵢ.
    #[inline]
    pub fn pull(&self, unit: usize, means: &[f64]) -> f64 {
        self.neighbours[unit].iter().map(|&(other, coupling)| coupling * means[other]).sum()
    }

    /// The moments with some units held at values, which are NaN for the others. The sum is over those others.
    pub fn clamped(&self, values: &[f64], solve: impl FnOnce(&Self) -> Result<Moments>) -> Result<Moments> {
        let free = Vec::from_iter((0..self.size()).filter(|&unit| values[unit].is_nan()));
        let mut means = Vec::from_iter(values.iter().map(|&own| if own.is_nan() { 0.0 } else { own }));
        let energy: f64 = (0..self.size())
            .map(|unit| {
                means[unit] * (self.fields[unit] + 0.5 * (self.pull(unit, &means) - self.precision * means[unit]))
            })
            .sum();
        let among_free = |&unit: &usize| {
            self.neighbours[unit]
                .iter()
                .filter_map(|&(other, coupling)| Some((free.binary_search(&other).ok()?, coupling)))
                .collect()
        };
        let fields = free.iter().map(|&unit| self.fields[unit] + self.pull(unit, &means)).collect();
        let own = solve(&Self {
            fields,
            neighbours: free.iter().map(among_free).collect(),
            prior: self.prior.clone(),
            precision: self.precision,
        })?;

        let mut variances = vec![0.0; self.size()];
        free.iter()
            .enumerate()
            .for_each(|(i, &unit)| (means[unit], variances[unit]) = (own.means[i], own.variances[i]));
        let covariances = own.covariances.map(|among| {
            let mut all = Matrix::zeros(self.size(), self.size());
            free.iter()
                .zip(among.each_row())
                .for_each(|(&i, row)| free.iter().zip(row).for_each(|(&j, &value)| all[(i, j)] = value));
            all
        });
        Ok(Moments { ln_z: own.ln_z + energy, means, variances, covariances, ..own })
    }

    pub fn moments(
        &self,
        method: Method,
        wants_covariances: bool,
        sweeps: Sweeps,
        room: Room,
        watch: &Watch,
    ) -> Result<Moments> {
        if method == Method::Exact {
            self.exactly(wants_covariances, room, watch)
        } else {
            self.approximately(method, wants_covariances, sweeps, watch)
        }
    }
}
