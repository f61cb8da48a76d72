//! One gamma field, with the groups that share it, and its sampler.
//!
//! Only atoms that hold a focus are kept, so nothing is truncated. The groups' masses μ are integrated out throughout.
//! With r_j = 1 + n_j K_j(θ) / τ and φ = Σ ln r_j, an atom at θ with the jump ν and b_j foci of group j has the density
//!
//!   a/|B| · ν⁻¹ exp(−(β + φ) ν) · Π_j Γ(ν + b_j) / Γ(ν) · (τ r_j)^−b_j · Π kernels,
//!
//! and all other atoms together the factor exp(−a · mean ln(1 + φ/β)). In a field that is not linked these are
//! a/|B| · Γ(b) (τ r)^−b · Π kernels, and exp(−a · mean φ).

mod assign;
mod blocks;
mod draw;
mod exposure;
#[cfg(test)]
mod geweke;
mod parameters;
mod split_merge;
mod state;

use std::sync::Arc;

use job::{Result, Watch};
use mcmc::{Random, Sweep};
use point_process::Point;

use crate::frame::Frame;
use crate::ladder::Ladder;
use crate::priors::Laws;
use blocks::{Block, spatial_order};
pub use draw::Draw;
pub use state::State;

/// What all fields of a fit share.
pub struct Model {
    pub frame: Frame,
    pub laws: Laws,
    ladder: Ladder,
}

impl Model {
    pub fn new(frame: Frame, laws: Laws, watch: &Watch) -> Result<Arc<Self>> {
        Ok(Arc::new(Self { ladder: Ladder::new(&frame, laws.sds, watch)?, frame, laws }))
    }
}

#[derive(Clone)]
pub struct Parameters {
    /// a
    pub mass: f64,
    /// β
    pub base_rate: f64,
    /// τ
    pub group_rate: f64,
    /// σ, for each group.
    pub sds: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Focus {
    pub point: Point,
    pub group: usize,
}

pub struct Field {
    model: Arc<Model>,
    /// n, for each group.
    studies: Vec<f64>,
    /// Block after block.
    foci: Vec<Focus>,
    blocks: Vec<Block>,
    /// All foci, in an order that keeps neighbours together.
    tour: Vec<usize>,
}

impl Field {
    pub fn new(model: Arc<Model>, studies: Vec<f64>, mut foci: Vec<Focus>) -> Self {
        let blocks = Block::all_of(&mut foci);
        let mut tour = Vec::from_iter(0..foci.len());
        spatial_order(&mut tour, 2, &|&index| foci[index].point, &mut |_| {});
        Self { model, studies, foci, blocks, tour }
    }

    pub fn groups(&self) -> usize {
        self.studies.len()
    }

    pub fn sweep(&self, state: &mut State, sweep: Sweep, random: &mut Random) {
        self.assign(state, random);
        self.split_and_merge(state, random);
        state.drop_empty_atoms();
        self.update_parameters(state, sweep, random);
    }
}
