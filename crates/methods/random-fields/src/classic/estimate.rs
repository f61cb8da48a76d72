//! The smoothness of a model's residuals, and the resel counts that it gives the mask.

use std::ops::Range;

use job::schema::{DataInput, Table};
use job::{Map, Result, Room, Sharded, Warning, Watch, refuse};
use numeric::Matrix;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::complex::VoxelDomain;
use super::fields::Support;
use super::smoothness::{Smoothness, SmoothnessMethod, Summary, enough_df, unit_dlh};
use crate::convolution::{Fields, Pieces, Scratch, Smoothing, Survey};
use crate::expected::resels_of_lkc;
use crate::study::{Sampled, Study, StudyOptions};
use crate::varying::Varying;

/// Estimates how smooth the noise is, overall and at each voxel, and counts the mask's resels.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "EstimateSmoothnessOptions", extend("x-common" = ["data", "mask", "covariates", "formula", "method"]))]
pub struct Options {
    #[serde(flatten)]
    study: StudyOptions,
    /// In place of `data`: the residual images of a model that was fitted elsewhere.
    #[serde(skip_serializing)]
    #[schemars(with = "DataInput", extend("x-group" = "Estimate"))]
    residuals: Option<Sampled>,
    /// Their degrees of freedom, which Kiebel's and Forman's estimates need.
    #[schemars(extend("exclusiveMinimum" = 0))]
    df: Option<f64>,
    /// Whose estimate to give. `convolution` is that of the fields that a kernel of `fwhm` makes from `data`.
    method: SmoothnessMethod,
    #[serde(flatten)]
    smoothing: Smoothing,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct SmoothnessRow {
    /// The estimator.
    method: SmoothnessMethod,
    /// Its FWHM in mm: the geometric mean over the axes.
    fwhm_mm: f64,
    /// The size of one resel, in voxels.
    resel_size: f64,
    /// The voxels' volume in resels.
    resel_count: f64,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "EstimateSmoothnessResult")]
pub struct Output {
    #[serde(flatten)]
    smoothness: Summary,
    /// The voxels' volume in resels: their number over `reselSize`.
    resel_count: f64,
    /// √det Λ in voxel units: FSL's `DLH`, without its factor for the degrees of freedom.
    dlh: f64,
    /// The resels per voxel. NaN where a voxel lacks a neighbour along some axis.
    rpv: Map,
    /// The FWHM in mm at each voxel: the geometric mean over the axes.
    local_fwhm: Map,
    /// The lattice estimates side by side, or the convolution estimate alone.
    estimates: Table<SmoothnessRow>,
    /// The residual degrees of freedom, or null if they are unknown.
    df: Option<f64>,
    /// The number of voxels that were used.
    locations: usize,
    /// 1 at those voxels.
    mask: Map,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

pub enum EstimateSmoothness {
    OnLattice(Box<Options>, Room),
    /// The units are planes.
    Convolved(Box<Fields>, Varying),
}

impl Sharded for EstimateSmoothness {
    type Options = Options;
    type Partial = Pieces;
    type Scratch = Scratch;
    type Output = Output;

    fn plan(mut options: Options, room: Room, watch: &Watch) -> Result<Self> {
        if options.method != SmoothnessMethod::Convolution {
            return Ok(Self::OnLattice(Box::new(options), room));
        }
        let varying = Varying::narrow(&mut options.study, room, watch)?;
        let study = Study::new(&options.study)?;
        enough_df(study.design.residual_df() as f64)?;
        Ok(Self::Convolved(Box::new(Fields::new(&study, &options.smoothing, room, watch)?), varying))
    }

    fn units(&self) -> usize {
        if let Self::Convolved(fields, _) = self { fields.planes() } else { 0 }
    }

    fn grain(&self) -> usize {
        if let Self::Convolved(fields, _) = self { fields.slab() } else { 1 }
    }

    fn work(&self, planes: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<Pieces> {
        if let Self::Convolved(fields, _) = self {
            fields.survey(planes, scratch, watch)
        } else {
            Ok(Pieces::default())
        }
    }

    fn merge(into: &mut Pieces, other: Pieces) {
        into.merge(other);
    }

    fn finish(&self, merged: Pieces, watch: &Watch) -> Result<Output> {
        match self {
            Self::OnLattice(options, room) => on_lattice(options, *room, watch),
            Self::Convolved(fields, varying) => {
                let mut output = convolved(fields, &Survey::new(fields, merged))?;
                varying.widen([&mut output.mask, &mut output.rpv, &mut output.local_fwhm], 0.0);
                output.warnings.extend(varying.warning());
                Ok(output)
            }
        }
    }
}

fn on_lattice(options: &Options, room: Room, watch: &Watch) -> Result<Output> {
    use SmoothnessMethod::{Forman, Fsl, Kiebel, Spm};
    let support = match &options.residuals {
        Some(Sampled { responses, grid }) => Support::of_residuals(responses, grid, options.df, room, watch)?,
        None => {
            let study = Study::new(&options.study)?;
            Support::of_study(&study, &Matrix::zeros(0, study.data.subjects), room, watch)?
        }
    };
    let Some((gradients, df)) = &support.gradients else { refuse!(InvalidOption, [], "`data` is required.") };
    let known_df = if options.residuals.is_some() { options.df } else { Some(*df) };
    let methods = if known_df.is_some() { &[Spm, Fsl, Kiebel, Forman][..] } else { &[Spm, Fsl] };
    if !methods.contains(&options.method) {
        refuse!(InvalidOption, [], "This `method` needs the residuals' degrees of freedom. Give them as `df`.");
    }
    let smoothness = options.method.estimate(gradients, *df)?;
    let resels = support.complex.resels(VoxelDomain::Centres, smoothness.fwhm);
    let all = methods.iter().filter_map(|&method| Some((method, method.estimate(gradients, *df).ok()?)));
    let rpv = options.method.resels_per_voxel(gradients, *df);
    Ok(Output { df: known_df, ..Output::new(&support, &smoothness, resels, rpv, all) })
}

fn convolved(fields: &Fields, survey: &Survey) -> Result<Output> {
    let lattice = &fields.lattice;
    let support = Support { warnings: fields.warnings.clone(), ..Support::new(&lattice.grid)? };
    let axes = lattice.axes.iter().flatten().copied().collect();
    let smoothness = Smoothness { fwhm: lattice.by_image_axis(survey.fwhm, 1.0), axes };
    let unit = unit_dlh(lattice.dimension());
    let at_centre = |location| f64::from(survey.density[fields.fine.centre(lattice.voxel(location))]) / unit;
    let (rpv, own) =
        ((0..support.usable.len()).map(at_centre).collect(), (SmoothnessMethod::Convolution, smoothness.clone()));
    Ok(Output { df: Some(fields.df), ..Output::new(&support, &smoothness, resels_of_lkc(survey.lkc), rpv, [own]) })
}

impl Output {
    fn new(
        support: &Support,
        smoothness: &Smoothness,
        resels: [f64; 4],
        rpv: Vec<f64>,
        all: impl IntoIterator<Item = (SmoothnessMethod, Smoothness)>,
    ) -> Self {
        let (spacing, voxels, mut estimates) = (support.spacing(), support.complex.points as f64, Table::default());
        estimates.rows.extend(all.into_iter().map(|(method, own)| {
            let (fwhm_mm, resel_size) = (own.mean_mm(spacing), own.resel_size());
            SmoothnessRow { method, fwhm_mm, resel_size, resel_count: voxels / resel_size }
        }));
        let of_one_voxel = Smoothness { fwhm: [1.0; 3], ..smoothness.clone() }.mean_mm(spacing);
        let local = |&own: &f64| of_one_voxel * libm::pow(own, -1.0 / smoothness.axes.len() as f64);
        Self {
            smoothness: smoothness.summary(spacing, resels),
            resel_count: voxels / smoothness.resel_size(),
            dlh: smoothness.dlh(),
            local_fwhm: Map::plain(Vec::from_iter(rpv.iter().map(local))),
            rpv: Map::plain(rpv),
            estimates,
            df: None,
            locations: support.complex.points,
            mask: Map::labels(&Vec::from_iter(support.usable.iter().map(|&own| u32::from(own)))),
            warnings: support.warnings.clone(),
        }
    }
}
