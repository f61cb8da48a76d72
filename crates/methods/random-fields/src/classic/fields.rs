//! Statistic maps on their grid, from subjects' data or as given, with what is known of their smoothness.

use job::{Result, Room, Warning, Watch, refuse};
use linear::Responses;
use numeric::Matrix;
use resampling::{Law, Tail};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use space::Grid;

use super::complex::{Complex, VoxelDomain};
use super::gradients::Gradients;
use super::smoothness::{Smoothness, SmoothnessMethod, mean};
use super::stated::StatedSmoothness;
use crate::statistic_map::StatisticOptions;
use crate::study::{Sampled, Study, StudyOptions};

/// A stated FWHM that is further from the residuals' than this factor gets a warning.
const PLAUSIBLE: f64 = 1.25;

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct FieldOptions {
    #[serde(flatten)]
    pub study: StudyOptions,
    #[serde(flatten)]
    pub map: StatisticOptions,
    #[serde(flatten)]
    pub stated: StatedSmoothness,
}

/// The locations that have any residual variance.
pub struct Support {
    pub grid: Grid,
    pub usable: Vec<bool>,
    pub complex: Complex,
    /// With the residuals' degrees of freedom.
    pub gradients: Option<(Gradients, f64)>,
    pub warnings: Vec<Warning>,
}

impl Support {
    pub fn new(grid: &Grid) -> Result<Self> {
        grid.check()?;
        let (complex, usable) = (Complex::whole(grid)?, vec![true; grid.voxels.len()]);
        if complex.axes.is_empty() {
            refuse!(InvalidData, ["data", "statistic", "mask"], "A field needs more than one voxel or point.");
        }
        Ok(Self { grid: grid.clone(), usable, complex, gradients: None, warnings: Vec::new() })
    }

    pub fn of_study(study: &Study, tested: &Matrix, room: Room, watch: &Watch) -> Result<Self> {
        let own = Self { warnings: study.warnings.clone(), ..Self::new(&study.grid)? };
        let gradients = Gradients::new(&study.data, &own.complex, [study.design.basis(), tested], room, watch)?;
        own.with(gradients, study.design.residual_df() as f64)
    }

    /// Fewer images than `df` may be a sample of the residuals.
    pub fn of_residuals(
        residuals: &Responses,
        grid: &Grid,
        df: Option<f64>,
        room: Room,
        watch: &Watch,
    ) -> Result<Self> {
        residuals.check("residuals")?;
        let (mut own, images) = (Self::new(grid)?, residuals.subjects);
        let (nothing, constant) =
            (Matrix::zeros(0, images), Matrix::from_fn(1, images, |_, _| (images as f64).sqrt().recip()));
        let gradients = Gradients::new(residuals, &own.complex, [&nothing, &constant], room, watch)?;
        // Noise puts a share of 1 / images of its squares along the constant, and residuals mostly none.
        if mean(gradients.along[0].iter().map(|along| along * along)) > 0.1 + 2.0 / images as f64 {
            let message = "The `residuals` are far from 0 on average, so they may be the subjects' images. That makes \
                           the field look too smooth, and p-values too small. Give such images as `data`.";
            own.warnings.push(Warning::new("RESIDUALS_NOT_CENTRED", message));
        }
        own.with(gradients, df.unwrap_or(f64::INFINITY).min(residuals.subjects as f64))
    }

    pub fn with(mut self, gradients: Gradients, df: f64) -> Result<Self> {
        let dropped = gradients.varies.iter().filter(|&&varies| !varies).count();
        if dropped == self.usable.len() {
            refuse!(
                InvalidData,
                ["data", "design"],
                "The model fits the data exactly, so no voxel has any variance left."
            );
        }
        if dropped > 0 {
            self.usable.clone_from(&gradients.varies);
            self.complex = Complex::new(&self.grid, &self.usable)?;
            self.warnings.push(crate::varying::dropped(dropped, self.complex.points));
        }
        Ok(Self { gradients: Some((gradients, df)), ..self })
    }

    pub fn spacing(&self) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.grid.spacing(axis))
    }
}

pub struct Fields {
    pub support: Support,
    /// A statistic map in place of each subject.
    pub maps: Responses,
    /// With data: the tests' names and unit directions.
    pub names: Vec<String>,
    pub tested: Matrix,
    pub law: Option<Law>,
    pub tail: Tail,
}

impl Fields {
    pub fn new(options: &FieldOptions, room: Room, watch: &Watch) -> Result<Self> {
        let Some(Sampled { responses: maps, grid }) = &options.map.statistic else {
            return Self::fitted(&Study::new(&options.study)?, room, watch);
        };
        maps.check("statistic")?;
        let law = options.map.law.stated()?;
        let support = match &options.map.residuals {
            Some(residuals) => Support::of_residuals(residuals, grid, None, room, watch)?,
            None => Support::new(grid)?,
        };
        let tail = checked_tail(law, options.study.tail)?;
        Ok(Self { support, maps: maps.clone(), names: Vec::new(), tested: Matrix::zeros(0, 0), law, tail })
    }

    fn fitted(study: &Study, room: Room, watch: &Watch) -> Result<Self> {
        let (tests, df) = (&study.tests, study.design.residual_df() as f64);
        let tested = Matrix::from_rows(study.data.subjects, tests.iter().flat_map(|test| test.tested.each_row()));
        let support = Support::of_study(study, &tested, room, watch)?;
        let mut left = support.gradients.as_ref().map_or(&[][..], |(gradients, _)| &gradients.along);
        let statistics = tests.iter().map(|test| {
            let own;
            (own, left) = left.split_at(test.tested.rows());
            let statistic = |at: usize| match test.law {
                Law::T(_) => own[0][at] * df.sqrt(),
                _ => df * mean(own.iter().map(|along| along[at] * along[at])),
            };
            Vec::from_iter((0..study.data.locations).map(statistic))
        });
        let maps = Responses::of_matrix(&Matrix::from_rows(study.data.locations, statistics));
        if tests.iter().any(|test| test.law != tests[0].law) {
            refuse!(
                InvalidOption,
                ["fTests"],
                "The F tests differ in their degrees of freedom. Pick one with `contrast`."
            );
        }
        let names = tests.iter().map(|test| test.name.clone()).collect();
        Ok(Self { support, maps, names, tested, law: Some(tests[0].law), tail: tests[0].tail })
    }

    /// What was stated, or else the residuals' estimate. None if there is neither.
    pub fn smoothness(&mut self, options: &FieldOptions, method: SmoothnessMethod) -> Result<Option<Smoothness>> {
        let Support { complex, gradients, usable, .. } = &self.support;
        let (axes, spacing) = (&complex.axes, self.support.spacing());
        let sized = |size: f64| Smoothness::of_resel_size(size, axes, spacing);
        let mut stated = options.stated.of_field(axes, spacing)?;
        if let Some(rpv) = &options.map.rpv {
            if stated.is_some() || gradients.is_some() {
                refuse!(InvalidOption, [], "`rpv` gives the smoothness. Leave out the other option that does.");
            }
            // The voxels that an estimate from residuals would average.
            let is_inner = |at: usize| usable[at] && axes.iter().all(|&axis| complex.beside(at, axis)[0].is_some());
            let known = (0..rpv.len()).filter(|&at| is_inner(at)).map(|at| rpv[at]);
            let size = 1.0 / mean(known.filter(|&own| own > 0.0 && own.is_finite()));
            if size.is_nan() {
                refuse!(InvalidData, ["rpv"], "`rpv` has no positive value in the search region.");
            }
            stated = Some(sized(size));
        }
        if let Some(resels) = options.stated.resels()? {
            let (dimension, cells) = (axes.len(), complex.resels(VoxelDomain::Centres, [1.0; 3])[axes.len()]);
            if resels.iter().rposition(|&own| own != 0.0) != Some(dimension) || cells == 0.0 {
                refuse!(InvalidOption, [], "`resels` must be R₀ to R_D of the search region, whose D is {dimension}.");
            }
            stated = stated.or(Some(sized(cells / resels[dimension])));
        }
        let estimated = gradients.as_ref().map(|(gradients, df)| method.estimate(gradients, *df));
        let Some(stated) = stated else { return estimated.transpose() };
        if let Some(Ok(estimated)) = estimated {
            let [given, found] = [&stated, &estimated].map(|own| own.mean_mm(spacing));
            if given.max(found) > PLAUSIBLE * given.min(found) {
                let message = format!(
                    "The stated FWHM of {given:.2} mm was used, but the residuals have {found:.2} mm. State the \
                     field's own smoothness, not a kernel's, or leave it to be estimated."
                );
                self.support.warnings.push(Warning::new("SMOOTHNESS_DIFFERS", message));
            }
        }
        Ok(Some(stated))
    }
}

pub fn checked_tail(law: Option<Law>, tail: Option<Tail>) -> Result<Tail> {
    match tail {
        Some(Tail::Lower | Tail::Both) if law.is_some_and(|law| !law.is_signed()) => {
            refuse!(InvalidOption, [], "F and χ² have no direction. Leave out `tail`.")
        }
        _ => Ok(tail.unwrap_or(Tail::Upper)),
    }
}
