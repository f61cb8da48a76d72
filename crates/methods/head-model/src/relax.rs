//! Mean-field EM: sweeps and M-steps in turn, until the tissues' volumes stand still.

use job::{Result, Watch};

use crate::board::Board;
use crate::mixture::Mixture;
use crate::neighbours::Interaction;
use crate::sweep::{Tally, Terms};

/// Settled runs are looked at again after so many sweeps.
const FULL_EVERY: usize = 4;

/// What EM refits, and what it is told.
#[derive(Clone)]
pub struct Model {
    pub mixture: Mixture,
    pub weights: Option<Vec<f64>>,
    /// Each tissue's log likelihood at a voxel with no intensity.
    pub absent: Vec<f32>,
}

pub struct Schedule<'a> {
    pub interaction: &'a Interaction<'a>,
    pub beta: f64,
    pub uses_atlas: bool,
    pub refits: bool,
    pub sweeps: usize,
    pub tolerance: f64,
}

pub struct Step {
    /// The largest relative change of a tissue's volume.
    pub change: f64,
    /// Known only after a full sweep.
    pub free_energy: Option<f64>,
}

pub struct Course {
    pub steps: Vec<Step>,
    pub converged: bool,
}

impl Model {
    /// The posteriors under the atlas alone.
    pub fn start(&self, board: &mut Board, watch: &Watch) -> Result<Tally> {
        let (likelihood, weights) = (&self.mixture.likelihood(board.layout.tissues), self.weights.as_deref());
        let terms = Terms {
            likelihood,
            absent: &self.absent,
            uses_atlas: true,
            weights,
            interaction: &Interaction::None,
            beta: 0.0,
        };
        board.sweep(&terms, true, watch)
    }

    /// `last` is the tally of the sweep before, and is kept so.
    pub fn relax(&mut self, board: &mut Board, last: &mut Tally, schedule: &Schedule, watch: &Watch) -> Result<Course> {
        let Schedule { interaction, beta, uses_atlas, refits, sweeps, tolerance } = *schedule;
        let (mut steps, mut seems_done) = (Vec::new(), false);
        for sweep in 0..sweeps {
            if refits && sweep > 0 {
                self.refit(last);
            }
            // Much moves at first, and the last word is always a full sweep's.
            let is_full = sweep < 3 || sweep % FULL_EVERY == 0 || seems_done || sweep + 1 == sweeps;
            let (likelihood, weights) = (&self.mixture.likelihood(board.layout.tissues), self.weights.as_deref());
            let terms = Terms { likelihood, absent: &self.absent, uses_atlas, weights, interaction, beta };
            let tally = board.sweep(&terms, is_full, watch)?;
            let changes =
                tally.volumes.iter().zip(&last.volumes).map(|(now, before)| (now - before).abs() / before.max(1.0));
            let change = changes.fold(0.0, f64::max);
            steps.push(Step { change, free_energy: is_full.then_some(tally.own_energy + tally.edge_energy) });
            (*last, seems_done) = (tally, change < tolerance);
            if seems_done && is_full {
                break;
            }
        }
        Ok(Course { steps, converged: seems_done })
    }

    fn refit(&mut self, tally: &Tally) {
        self.mixture.refit(&tally.moments);
        if let Some(weights) = &mut self.weights {
            let ratios = tally
                .volumes
                .iter()
                .zip(&tally.exposures)
                .map(|(volume, exposure)| (volume / exposure.max(1e-9)).max(1e-9));
            *weights = ratios.collect();
            let total: f64 = weights.iter().sum();
            weights.iter_mut().for_each(|own| *own /= total);
        }
    }
}
