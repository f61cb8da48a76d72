//! Lays the atlas over a scan, and chooses the voxels to fit.

use job::{Result, Watch, map_each, refuse};
use registration::{Alignment, Atlas, Sampling, Warp, align};
use space::Affine;

use crate::GivenScan;
use crate::model::Model;
use crate::options::Registering;

/// Voxels that lie less than this far above the atlas's floor, in mm, are not fitted.
const ABOVE_FLOOR: f32 = 5.0;
const FEWEST_VOXELS: usize = 10;

pub(crate) struct Placement {
    pub moved: Option<(Warp, Alignment)>,
    pub seen: Vec<u32>,
    /// Voxels with no signal, if the background was blanked: then they outline the head, or the brain.
    pub blank: Vec<u32>,
    pub is_stripped: bool,
    /// The share of the atlas's brain that lies in the scan.
    pub overlap: f64,
}

/// For each tissue, the sum of the atlas over some samples.
fn masses(atlas: &Atlas, warp: &Warp, samples: &[u32]) -> Vec<f64> {
    let parts = map_each(samples.chunks(4096).collect(), |own| {
        let mut priors = vec![0.0; own.len() * atlas.tissues];
        atlas.priors(&warp.points(own), &mut priors);
        Vec::from_iter(priors.chunks_exact(own.len()).map(|plane| f64::from(plane.iter().sum::<f32>())))
    });
    (0..atlas.tissues).map(|tissue| parts.iter().map(|own| own[tissue]).sum()).collect()
}

/// The volume in mm³ of the atlas's core tissues.
fn core_volume(model: &Model, atlas: &Atlas) -> f64 {
    let sampling = Sampling::new(atlas.shape, &atlas.affine, 6.0);
    let points = Vec::from_iter((0..sampling.count()).map(|at| sampling.voxel(at).map(|index| index as f32)));
    let mut priors = vec![0.0; points.len() * atlas.tissues];
    atlas.priors(&points, &mut priors);
    let planes = priors.chunks_exact(points.len()).enumerate().filter(|&(tissue, _)| model.is_core(tissue));
    planes.flat_map(|own| own.1).map(|&own| f64::from(own)).sum::<f64>() * sampling.spacing().iter().product::<f64>()
}

impl Placement {
    pub fn new(
        model: &Model,
        scan: &GivenScan,
        sampling: Sampling,
        start: Option<Affine>,
        watch: &Watch,
    ) -> Result<Self> {
        let first = Self::showing(usize::MAX, model, scan, sampling, start, watch)?;
        match &first.moved {
            // Unless it is told that the skull is gone, the alignment takes the brain's dark rim for bone.
            Some((_, alignment)) if first.is_stripped && model.options.registration != Registering::None => {
                Ok(Self { is_stripped: true, ..Self::showing(3, model, scan, sampling, Some(alignment.map), watch)? })
            }
            _ => Ok(first),
        }
    }

    fn showing(
        tissues: usize,
        model: &Model,
        scan: &GivenScan,
        sampling: Sampling,
        start: Option<Affine>,
        watch: &Watch,
    ) -> Result<Self> {
        let (mut seen, mut blank): (Vec<u32>, Vec<u32>) =
            (0..sampling.count() as u32).partition(|&sample| scan.is_usable(sampling.position(sample as usize)));
        if seen.len() < FEWEST_VOXELS {
            refuse!(
                InvalidData,
                ["data", "mask"],
                "Only {} of the sampled voxels are in the mask and neither 0 nor NaN. Check the scan, or lower `sampling`.",
                seen.len()
            );
        }
        let Some(atlas) = &model.atlas else {
            return Ok(Self { moved: None, seen, blank: Vec::new(), is_stripped: false, overlap: 1.0 });
        };
        if start.is_some_and(|own| own.inverse().is_none()) {
            refuse!(InvalidOption, ["initialAffine"], "`initialAffine` is singular.");
        }
        let is_frozen = model.options.registration == Registering::None;
        let alignment = if is_frozen {
            let map = start.unwrap_or(Affine::IDENTITY);
            Alignment { map, zooms: map.spacing(), information: f64::NAN, converged: true }
        } else {
            align(&scan.channel(0), atlas, start, tissues, watch)?
        };
        let Some(warp) = Warp::new(&scan.channel(0), sampling, atlas, &alignment.map) else {
            refuse!(NoSolution, ["data"], "The scan could not be aligned with the atlas. Give an `initialAffine`.")
        };
        for samples in [&mut seen, &mut blank].into_iter().filter(|_| !is_frozen) {
            let mut points = warp.points(samples).into_iter();
            samples.retain(|_| points.next().is_some_and(|own| atlas.height(own) >= ABOVE_FLOOR));
        }
        if seen.len() < FEWEST_VOXELS {
            refuse!(
                NoSolution,
                ["data"],
                "The scan lies below the atlas. If it shows a head, give an `initialAffine`."
            );
        }
        let [with, without] = [&seen, &blank].map(|own| masses(atlas, &warp, own));
        let mass = |of: &[f64], is_counted: &dyn Fn(usize) -> bool| {
            (0..of.len()).filter(|&t| is_counted(t)).map(|t| of[t]).sum::<f64>()
        };
        let blanked = |is_counted: &dyn Fn(usize) -> bool| {
            mass(&without, is_counted) / (mass(&with, is_counted) + mass(&without, is_counted))
        };
        let is_core = |tissue: usize| model.is_core(tissue);
        let is_outline = blanked(&|tissue| tissue == atlas.background) > 0.5 && blanked(&is_core) < 0.3;
        let is_stripped = model.is_usual() && blanked(&|tissue| tissue == 3 || tissue == 4) > 0.7;
        if !is_outline {
            blank.clear();
        }
        let volume = sampling.spacing().iter().product::<f64>() * alignment.map.determinant().abs();
        let overlap = (mass(&with, &is_core) + mass(&without, &is_core)) * volume / core_volume(model, atlas);
        Ok(Self { moved: Some((warp, alignment)), seen, blank, is_stripped, overlap })
    }
}
