//! The ways of shuffling in the presence of nuisance.
//!
//! Each comes down to directions that are projected out of the data once, and orthonormal directions, made anew
//! for each shuffle, whose products with what is left give the statistic.

use job::Result;
use linear::{Design, Partition};
use numeric::basis::{orthonormalise, remainder, spanning};
use numeric::{Matrix, Reflections, dot};
use resampling::{Shuffle, Shuffler};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Batch;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Scheme {
    FreedmanLane,
    Smith,
    DraperStoneman,
    Manly,
    TerBraak,
    StillWhite,
    Kennedy,
    HuhJhun,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Partitioning {
    Beckmann,
    Ridgway,
    Guttman,
}

/// A design split into the regressors of interest, X, and the nuisance, Z.
#[derive(Clone)]
pub struct Split {
    /// Of the whole design by the contrast.
    pub partition: Partition,
    nuisance: Matrix,
    /// X with Z projected out. Its own nuisance is the part of X that the contrast does not test.
    orthogonal: Partition,
    /// X as it stands.
    raw: Partition,
}

impl Split {
    /// Beckmann's and Ridgway's X and Z span the same spaces. Guttman's X is the columns that the contrast names.
    pub fn new(design: &Design, weights: &Matrix, name: &str, partitioning: Partitioning) -> Result<Self> {
        let partition = design.partition(weights, name)?;
        if partitioning != Partitioning::Guttman {
            let x = Partition { tested: partition.tested.clone(), nuisance: Matrix::zeros(0, design.subjects()) };
            return Ok(Self { nuisance: partition.nuisance.clone(), orthogonal: x.clone(), raw: x, partition });
        }
        let (named, others): (Vec<usize>, Vec<usize>) =
            (0..weights.columns()).partition(|&column| weights.each_row().any(|row| row[column] != 0.0));
        let nuisance = spanning(&design.matrix.with_columns(&others).transposed());
        let orthogonal =
            Partition { tested: partition.tested.clone(), nuisance: remainder(&partition.nuisance, &nuisance) };
        let raw = Design::new(design.matrix.with_columns(&named))?.partition(&weights.with_columns(&named), name)?;
        Ok(Self { partition, nuisance, orthogonal, raw })
    }

    /// The regressors, as rows, in which two subjects must differ for their swap to be a new shuffle.
    pub fn shuffled_regressors(&self, scheme: Scheme) -> Matrix {
        match scheme {
            Scheme::FreedmanLane | Scheme::DraperStoneman | Scheme::StillWhite => self.raw.whole(),
            Scheme::Smith | Scheme::Kennedy => self.orthogonal.whole(),
            Scheme::Manly | Scheme::TerBraak => self.partition.whole(),
            Scheme::HuhJhun => {
                let (basis, x) = (Reflections::new(&self.nuisance), self.orthogonal.whole());
                Matrix::from_rows(x.columns() - self.nuisance.rows(), x.each_row().map(|row| basis.coordinates(row)))
            }
        }
    }
}

pub struct Model {
    removed: Matrix,
    /// Where the observed statistic needs other residuals than the shuffles do.
    removed_if_observed: Option<Matrix>,
    /// The tested directions, then the others that a shuffle moves.
    directions: Matrix,
    /// The rest of the fitted model. The data have no part in it, in any shuffle.
    pub still: Matrix,
    motion: Motion,
    pub tested: usize,
    pub residual_df: f64,
}

enum Motion {
    /// The whole model is shuffled, which is to shuffle the data.
    Whole,
    /// X is shuffled alone, and made orthogonal to the nuisance again.
    Regressors,
    /// X is shuffled in the coordinates of the nuisance's complement.
    Rotated(Reflections),
}

impl Model {
    pub fn new(scheme: Scheme, split: &Split, shuffler: &Shuffler) -> Self {
        let Split { partition, nuisance, orthogonal, raw } = split;
        let (subjects, tested) = (nuisance.columns(), partition.tested.rows());
        let nothing = Matrix::zeros(0, subjects);
        let model = |removed: Matrix, directions: Matrix, still: Matrix, motion| Self {
            residual_df: (subjects - directions.rows() - still.rows()) as f64,
            removed,
            removed_if_observed: None,
            directions,
            still,
            motion,
            tested,
        };
        let with_whole_design = |removed: &Matrix| {
            let (still, moving) = split_nuisance(&partition.nuisance, shuffler);
            // The whole nuisance is quicker to remove as these two parts, because the still one is sparse.
            let removed =
                if removed.rows() == partition.nuisance.rows() && removed == nuisance { &moving } else { removed };
            model(removed.stacked(&still), partition.tested.stacked(&moving), still, Motion::Whole)
        };
        let with_x = |x: &Partition, motion| Self {
            residual_df: (subjects - tested - partition.nuisance.rows()) as f64,
            still: nuisance.clone(),
            ..model(nuisance.clone(), x.whole(), nothing.clone(), motion)
        };
        match scheme {
            Scheme::FreedmanLane => with_whole_design(nuisance),
            Scheme::Manly => with_whole_design(&nothing),
            Scheme::TerBraak => {
                Self { removed_if_observed: Some(partition.nuisance.clone()), ..with_whole_design(&partition.whole()) }
            }
            Scheme::Kennedy => model(nuisance.clone(), orthogonal.whole(), nothing.clone(), Motion::Whole),
            Scheme::StillWhite => model(nuisance.clone(), raw.whole(), nothing.clone(), Motion::Whole),
            Scheme::Smith => with_x(orthogonal, Motion::Regressors),
            Scheme::DraperStoneman => with_x(raw, Motion::Regressors),
            Scheme::HuhJhun => with_x(orthogonal, Motion::Rotated(Reflections::new(nuisance))),
        }
    }

    /// Freedman-Lane's, for a nuisance alone.
    pub(super) fn of_nuisance(nuisance: &Matrix, shuffler: &Shuffler) -> Self {
        let (still, moving) = split_nuisance(nuisance, shuffler);
        Self {
            removed: moving.stacked(&still),
            removed_if_observed: None,
            directions: moving,
            still,
            motion: Motion::Whole,
            tested: 0,
            residual_df: 0.0,
        }
    }

    pub fn removed(&self, batch: Batch) -> &Matrix {
        self.removed_if_observed.as_ref().filter(|_| matches!(batch, Batch::Observed)).unwrap_or(&self.removed)
    }

    /// The number of directions of one shuffle.
    pub fn width(&self) -> usize {
        self.directions.rows()
    }

    pub fn shuffles_the_data(&self) -> bool {
        matches!(self.motion, Motion::Whole)
    }

    /// The directions under a shuffle, or unshuffled.
    pub fn directions(&self, shuffle: Option<&Shuffle>) -> Matrix {
        let shuffled = |row: &[f64]| {
            let mut moved = row.to_vec();
            shuffle.inspect(|shuffle| shuffle.apply(row, &mut moved));
            moved
        };
        let (subjects, rows) = (self.directions.columns(), self.directions.each_row());
        match &self.motion {
            Motion::Whole => Matrix::from_rows(subjects, rows.map(shuffled)),
            Motion::Rotated(basis) => {
                Matrix::from_rows(subjects, rows.map(|row| basis.vector(&shuffled(&basis.coordinates(row)))))
            }
            Motion::Regressors => {
                // The tested directions last, so that they keep only what nothing else explains.
                let mut fitted = self.still.clone();
                for row in rows.rev() {
                    let mut direction = shuffled(row);
                    orthonormalise(&mut direction, &fitted);
                    fitted.push_row(&direction);
                }
                Matrix::from_rows(subjects, fitted.each_row().rev().take(self.width()))
            }
        }
    }
}

impl<'a> Batch<'a> {
    /// None stands for the unshuffled data.
    pub(super) fn each(self) -> Vec<Option<&'a Shuffle>> {
        match self {
            Self::Observed => vec![None],
            Self::Shuffles(shuffles) => shuffles.iter().map(Some).collect(),
        }
    }
}

/// Splits the nuisance into directions that stay in it under every shuffle, and the rest.
fn split_nuisance(nuisance: &Matrix, shuffler: &Shuffler) -> (Matrix, Matrix) {
    let subjects = nuisance.columns();
    let lies_in_nuisance = |set: &Vec<u32>| {
        let sums: Vec<f64> = nuisance.each_row().map(|row| set.iter().map(|&i| row[i as usize]).sum()).collect();
        dot(&sums, &sums) > (1.0 - 1e-13) * set.len() as f64
    };
    let mut indicators = Matrix::zeros(0, subjects);
    for set in shuffler.invariant_families().iter().filter(|family| family.iter().all(lies_in_nuisance)).flatten() {
        let mut indicator = vec![0.0; subjects];
        set.iter().for_each(|&subject| indicator[subject as usize] = 1.0);
        indicators.push_row(&indicator);
    }
    let still = spanning(&indicators);
    let moving = remainder(nuisance, &still);
    (still, moving)
}
