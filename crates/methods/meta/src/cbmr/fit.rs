//! The model splits exactly, since the splines sum to 1: each group's shape is a regression of its voxel totals, and
//! the levels and covariate effects are one regression of the study totals.

use std::sync::Arc;

use job::{Result, Room, Watch};
use libm::log;
use numeric::Matrix;
use space::Grid;

use super::basis::Basis;
use super::count_model::{CountFit, Design, Penalty};
use super::options::CountDistribution;

const MAX_WEIGHT: f64 = 1e7;

/// Foci as the model sees them.
pub struct Sample {
    /// Each study's locations, and its group.
    pub foci: Vec<Vec<u32>>,
    pub groups: Vec<usize>,
    pub study_totals: Vec<f64>,
    /// For each group.
    pub voxel_totals: Vec<Vec<f64>>,
    pub totals: Vec<f64>,
    /// A row for each group's indicator, and then for each covariate.
    pub design: Matrix,
}

impl Sample {
    pub fn new(foci: Vec<Vec<u32>>, groups: Vec<usize>, covariates: &Matrix, locations: usize) -> Self {
        let count = groups.iter().max().map_or(1, |last| last + 1);
        let mut voxel_totals = vec![vec![0.0; locations]; count];
        for (own, &group) in foci.iter().zip(&groups) {
            own.iter().for_each(|&at| voxel_totals[group][at as usize] += 1.0);
        }
        let design =
            Matrix::from_fn(count, foci.len(), |group, study| f64::from(groups[study] == group)).stacked(covariates);
        let totals = voxel_totals.iter().map(|own| own.iter().sum()).collect();
        Self {
            study_totals: foci.iter().map(|own| own.len() as f64).collect(),
            foci,
            groups,
            voxel_totals,
            totals,
            design,
        }
    }

    pub fn members(&self, group: usize) -> impl Iterator<Item = usize> {
        (0..self.groups.len()).filter(move |&study| self.groups[study] == group)
    }
}

#[derive(Clone)]
pub struct Shape {
    pub fit: CountFit,
    /// The penalty's.
    pub weight: f64,
    /// The number of coefficients, less what the penalty takes.
    pub freedom: f64,
}

pub struct Splines {
    pub basis: Basis,
    triples: Vec<[usize; 3]>,
    /// Of the design, and of the penalty.
    ranks: [f64; 2],
}

impl Splines {
    pub fn new(basis: Basis, is_penalised: bool) -> Self {
        let (triples, mut bends) = (if is_penalised { basis.triples() } else { Vec::new() }, basis.zeros());
        Penalty { triples: &triples, weight: 1.0 }.add_to(&mut bends);
        let of_penalty = if is_penalised { bends.cholesky().rank() } else { 0 };
        let of_design = if is_penalised { basis.columns() } else { basis.information(&|_| 1.0).cholesky().rank() };
        Self { ranks: [of_design as f64, of_penalty as f64], basis, triples }
    }

    pub fn penalty(&self, weight: f64) -> Penalty<'_> {
        Penalty { triples: &self.triples, weight }
    }

    /// The Poisson fit. With no `weight`, Fellner and Schall's update finds that of the best Laplace marginal likelihood.
    fn shape(&self, counts: &[f64], weight: Option<f64>, watch: &Watch) -> Result<Shape> {
        let level = log(counts.iter().sum::<f64>() / counts.len() as f64);
        let fit = CountFit::at(&self.basis, vec![level; self.basis.columns()]);
        let (mut own, mut earlier) = (Shape { fit, weight: weight.unwrap_or(1.0), freedom: self.ranks[0] }, None);
        for round in 0..60 {
            let penalty = self.penalty(own.weight);
            own.fit.maximise(&self.basis, counts, penalty, watch)?;
            if self.triples.is_empty() {
                break;
            }
            let inverse = own.fit.factor(&self.basis, penalty).inverse();
            let taken: f64 = penalty.terms().map(|(i, j, value)| value * inverse.at(i, j)).sum();
            own.freedom = self.ranks[0] - taken;
            let (left, used) = (self.ranks[1] - taken, own.weight * penalty.roughness(&own.fit.coefficients));
            let (at, change) = (log(own.weight), log(left.max(1e-9) / used.max(1e-9)));
            if weight.is_some()
                || change.abs() < 1e-3
                || (change > 0.0 && (left < 0.05 || own.weight >= MAX_WEIGHT))
                || round == 59
            {
                break;
            }
            // The plain update creeps, so it is stretched along the secant.
            let secant =
                earlier.replace((at, change)).map_or(1.0, |(before, was): (f64, f64)| (at - before) / (was - change));
            let step = (change * if secant > 0.0 { secant } else { 8.0 }).clamp(-2.0, 2.0);
            own.weight = libm::exp(at + step).clamp(1e-6, MAX_WEIGHT);
        }
        Ok(own)
    }
}

/// For each map of counts, its penalised Poisson fit.
pub fn spline_intensities(
    grid: &Grid,
    spacing: f64,
    counts: &[Vec<f64>],
    room: Room,
    watch: &Watch,
) -> Result<Vec<Vec<f64>>> {
    let splines = Splines::new(Basis::new(grid, spacing, room)?, true);
    counts.iter().map(|own| Ok(splines.shape(own, None, watch)?.fit.means)).collect()
}

#[derive(Clone)]
pub struct Fit {
    pub distribution: CountDistribution,
    pub shapes: Arc<[Shape]>,
    pub levels: CountFit,
    /// What the covariance is multiplied by.
    pub inflation: f64,
}

impl Fit {
    pub fn poisson(splines: &Splines, sample: &Sample, weight: Option<f64>, watch: &Watch) -> Result<Self> {
        let shapes =
            sample.voxel_totals.iter().map(|counts| splines.shape(counts, weight, watch)).collect::<Result<_>>()?;
        let start =
            |row: usize| sample.totals.get(row).map_or(0.0, |total| log(total / sample.members(row).count() as f64));
        let mut levels = CountFit::at(&sample.design, (0..sample.design.rows()).map(start).collect());
        levels.maximise(&sample.design, &sample.study_totals, Penalty::default(), watch)?;
        Ok(Self { distribution: CountDistribution::Poisson, shapes, levels, inflation: 1.0 })
    }

    /// From the Poisson fit.
    pub fn under(
        &self,
        distribution: CountDistribution,
        splines: &Splines,
        sample: &Sample,
        watch: &Watch,
    ) -> Result<Self> {
        let mut own = Self { distribution, ..self.clone() };
        match distribution {
            CountDistribution::Poisson => {}
            CountDistribution::NegativeBinomial => {
                let mut shapes = self.shapes.to_vec();
                for (Shape { fit, weight, .. }, counts) in shapes.iter_mut().zip(&sample.voxel_totals) {
                    fit.maximise_dispersed(&splines.basis, counts, splines.penalty(*weight), watch)?;
                }
                own.shapes = shapes.into();
            }
            CountDistribution::ClusteredNegativeBinomial => {
                own.levels.maximise_dispersed(&sample.design, &sample.study_totals, Penalty::default(), watch)?;
            }
            CountDistribution::QuasiPoisson => {
                let (mut pearson, mut df) = (0.0, 0.0);
                for (shape, counts) in self.shapes.iter().zip(&sample.voxel_totals) {
                    let cells = counts.iter().zip(&shape.fit.means);
                    pearson += cells
                        .map(|(count, mean)| if *count > 0.0 { (count - mean).powi(2) / mean } else { *mean })
                        .sum::<f64>();
                    df += counts.len() as f64 - shape.freedom;
                }
                own.inflation = if df >= 1.0 { (pearson / df).max(1.0) } else { 1.0 };
            }
        }
        Ok(own)
    }

    /// That of the table of studies by voxels, under every model.
    pub fn log_likelihood(&self, sample: &Sample) -> f64 {
        let given_total = |group: usize| {
            let total = sample.totals[group];
            self.shapes[group].fit.log_likelihood(&sample.voxel_totals[group]) - total * (log(total) - 1.0)
        };
        (0..self.shapes.len()).map(given_total).sum::<f64>() + self.levels.log_likelihood(&sample.study_totals)
    }

    /// What turns a shape's predictor into the log intensity of a study with mean covariates.
    pub fn offset(&self, sample: &Sample, group: usize) -> f64 {
        self.levels.coefficients[group] - log(sample.totals[group])
    }

    /// α, by which the variance of one study's count at one voxel is μ + αμ².
    pub fn alpha(&self, sample: &Sample, group: usize) -> f64 {
        let [sum, squares] =
            [1, 2].map(|power| sample.members(group).map(|study| self.levels.means[study].powi(power)).sum::<f64>());
        self.levels.dispersion + self.shapes[group].fit.dispersion * sum * sum / squares
    }

    pub fn converged(&self) -> bool {
        self.levels.converged && self.shapes.iter().all(|shape| shape.fit.converged)
    }
}
