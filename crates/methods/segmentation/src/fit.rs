//! The fitted model of one head, and what it says about each voxel.

use job::{Result, Warning, Watch, map_each, refuse};
use registration::{Alignment, Atlas, AtlasPoint, Warp};

use crate::climb::collapsed;
use crate::fitter::{Fitter, Head};
use crate::histogram::IntensityFit;
use crate::model::Model;
use crate::warnings::warnings;
use crate::{Bias, FitOptions, GivenScan, Mixture, Plan, Volume};

pub struct Registration {
    pub atlas: Atlas,
    pub warp: Warp,
    pub alignment: Alignment,
}

pub struct Fit {
    pub mixture: Mixture,
    pub bias: Bias,
    /// None in a fit with no atlas.
    pub registration: Option<Registration>,
    pub names: Vec<String>,
    /// After each round's intensities, and after its warp.
    pub bound: Vec<f64>,
    pub rounds: usize,
    pub converged: bool,
    /// The scan, or its mask, leaves out the skull and the scalp.
    pub is_stripped: bool,
    /// For each channel, the step between its values if they are whole multiples of one; else 0.
    pub steps: Vec<f64>,
    /// Of the warp alone, over the fitted voxels. Negative at a fold.
    pub least_jacobian: f64,
    /// The number of fitted voxels.
    pub samples: usize,
    pub intensities: IntensityFit,
    pub warnings: Vec<Warning>,
}

pub struct Slice {
    /// In the mask, and neither 0 nor a gap in any channel.
    pub usable: Vec<bool>,
    /// In planes by channel. A gap is 0.
    pub corrected: Vec<f32>,
    /// Empty with no atlas.
    pub points: Vec<AtlasPoint>,
    /// In planes by tissue, without the tissues' weights. Flat with no atlas.
    pub priors: Vec<f32>,
}

/// Classes have no names, so they are put in the order of their means.
fn in_order_of_means(mixture: Mixture) -> Result<Mixture> {
    let mean = |tissue| {
        mixture.components.iter().filter(|own| own.tissue == tissue).map(|own| own.share * own.mean[0]).sum::<f64>()
    };
    let (mut order, mut recipe) = (Vec::from_iter(0..mixture.weights.len()), mixture.recipe.clone());
    order.sort_by(|&a, &b| mean(a).total_cmp(&mean(b)));
    recipe.weights = order.iter().map(|&tissue| mixture.weights[tissue]).collect();
    recipe
        .members
        .iter_mut()
        .for_each(|own| own.tissue = order.iter().take_while(|&&other| other != own.tissue).count());
    recipe.members.sort_by_key(|own| own.tissue);
    recipe.mixture().ok_or_else(collapsed)
}

/// Call it inside `job::on_threads`.
pub fn fit(options: &FitOptions, plan: &Plan, watch: &Watch) -> Result<Fit> {
    let scan = options.scan()?;
    let model = Model::new(&options.model, plan, scan.channels.len())?;
    if model.atlas.is_none() && scan.mask.is_none() {
        refuse!(InvalidOption, [], "With no atlas, nothing tells the brain from the rest of the head. Give a `mask`.");
    }
    let head = Head::new(&model, scan, options.initial_affine, None, watch)?;
    let mut fitter = Fitter::start(&model, scan, head, plan.priors.as_ref(), watch)?;
    if model.is_usual() && plan.priors.is_none() && plan.gaussians.is_empty() {
        fitter.drop_copy()?;
    }
    fitter.converge()?;
    let mut mixture = fitter.level()?;
    if model.atlas.is_none() && plan.priors.is_none() {
        mixture = in_order_of_means(mixture)?;
    }
    let intensities = IntensityFit::new(&model, &fitter.samples, &mixture);
    let head = fitter.head;
    let least_jacobian =
        head.placement.moved.as_ref().map_or(1.0, |(warp, _)| warp.least_jacobian(&head.placement.seen));
    let warnings = warnings(&model, &head, &mixture, least_jacobian);
    let Head { placement, bias, steps, bound, rounds, converged, .. } = head;
    let (is_stripped, samples, Model { atlas, names, .. }) = (placement.is_stripped, placement.seen.len(), model);
    let registration =
        atlas.zip(placement.moved).map(|(atlas, (warp, alignment))| Registration { atlas, warp, alignment });
    Ok(Fit {
        mixture,
        bias,
        registration,
        names,
        bound,
        rounds,
        converged,
        is_stripped,
        steps,
        least_jacobian,
        samples,
        intensities,
        warnings,
    })
}

impl Fit {
    pub fn slice(&self, scan: &GivenScan, z: usize) -> Slice {
        let (area, tissues) = (scan.shape[0] * scan.shape[1], self.names.len());
        let mut corrected = vec![0.0; area * scan.channels.len()];
        for (channel, plane) in corrected.chunks_exact_mut(area).enumerate() {
            self.bias.slice(channel, z, plane);
            for (own, value) in plane.iter_mut().zip(&scan.channels[channel][z * area..]) {
                *own = if value.is_finite() { *own * value } else { 0.0 };
            }
        }
        let (mut points, mut priors) = (Vec::new(), vec![1.0 / tissues as f32; area * tissues]);
        if let Some(Registration { atlas, warp, .. }) = &self.registration {
            points.reserve_exact(area);
            (0..scan.shape[1]).for_each(|y| warp.row(y, z, &mut points));
            atlas.priors(&points, &mut priors);
        }
        Slice { usable: (z * area..(z + 1) * area).map(|at| scan.is_usable(at)).collect(), corrected, points, priors }
    }

    /// The corrected scan, and the scanner's bias, by which the scan was divided. Each has a volume per channel.
    pub fn corrected(&self, scan: &GivenScan) -> [Volume; 2] {
        let (area, depth) = (scan.shape[0] * scan.shape[1], scan.shape[2]);
        let [mut corrected, mut bias] = [(); 2].map(|()| vec![0.0; scan.voxels() * scan.channels.len()]);
        let slices = corrected.chunks_exact_mut(area).zip(bias.chunks_exact_mut(area));
        map_each(slices.enumerate().collect(), |(at, (corrected, bias))| {
            self.bias.slice(at / depth, at % depth, bias);
            for ((own, bias), value) in
                corrected.iter_mut().zip(bias).zip(&scan.channels[at / depth][at % depth * area..])
            {
                // Four digits of a smooth field are enough, and its file is then much smaller.
                *bias = f32::from_bits((bias.recip().to_bits() + 0x200) & !0x3ff);
                *own = value / *bias;
            }
        });
        [corrected, bias].map(Volume::plain)
    }
}
