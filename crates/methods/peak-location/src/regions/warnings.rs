//! What says that the regions may cover less often than they claim.

use job::Warning;
use space::Lattice;

use super::ellipsoid::{Ellipsoid, Peak};
use super::search::MOST_PEAKS;
use super::{Options, Target};
use crate::spread::Method;

const FEW_SUBJECTS: usize = 40;
/// In simulations in one dimension, a 95% interval covers about 92% of the time at this error of the curvature.
const ROUGH: f64 = 0.25;
/// In voxels. The sum of a narrower kernel ripples from voxel to voxel.
const SMOOTH_FWHM: f64 = 1.75;
const LEAST_TAIL_DRAWS: f64 = 20.0;

/// `alpha` is that of each region.
pub fn warnings(options: &Options, lattice: &Lattice, peaks: &[Peak], subjects: usize, alpha: f64) -> Vec<Warning> {
    let count =
        |test: &dyn Fn(&Ellipsoid) -> bool| peaks.iter().filter(|own| own.region.as_ref().is_ok_and(test)).count();
    let (all, regions) = (peaks.len(), count(&|_| true));
    let (rough, vague) = (count(&|own| own.spread.curvature_error > ROUGH), count(&|own| !own.is_identifiable));
    let spacing = lattice.axes.iter().flatten().map(|&axis| lattice.grid.spacing(axis)).fold(0.0, f64::max);
    let pulled = peaks.iter().filter(|own| own.is_near_edge && own.region.is_ok()).count();
    let possible = [
        (
            pulled > 0 && options.target != Some(Target::D),
            "NEAR_EDGE",
            format!(
                "{pulled} of the {all} peaks lie where the kernel fades at the edge. That moves a peak, the more so \
                 the further the field is from 0, and its region does not allow for it. Subtract any baseline, or use a smaller `fwhm`."
            ),
        ),
        (
            peaks.iter().any(|own| own.summit.sign < 0.0) && options.threshold.is_some_and(|own| own < 0.0),
            "NEGATIVE_THRESHOLD",
            "Minima are kept if they lie below minus `threshold`. For those below −2, give 2.".to_owned(),
        ),
        (
            options.target != Some(Target::D) && options.fwhm.is_some_and(|fwhm| fwhm < SMOOTH_FWHM * spacing),
            "NARROW_KERNEL",
            format!(
                "So narrow a kernel draws the peaks towards the voxels' centres, and shrinks their regions. Use a `fwhm` of at least {:.3}.",
                SMOOTH_FWHM * spacing
            ),
        ),
        (all == 0, "NO_PEAKS", "No peak was found. Lower any `threshold`, or check `tail`.".to_owned()),
        (
            all == MOST_PEAKS && options.top.is_none(),
            "PEAKS_CAPPED",
            format!("Only the highest {MOST_PEAKS} peaks are given. Raise `threshold`."),
        ),
        (
            regions < all,
            "NO_REGION",
            format!("There is no region for {} of the {all} peaks. The table's column reason says why.", all - regions),
        ),
        (
            regions > 0 && subjects < FEW_SUBJECTS,
            "SMALL_SAMPLE",
            format!(
                "With {subjects} subjects the regions cover less often than they claim. They need about {FEW_SUBJECTS} or more."
            ),
        ),
        (
            rough > 0,
            "ROUGH_NOISE",
            format!(
                "At {rough} of the {all} peaks the noise is rough for so flat a peak, and coverage is below nominal. \
                 More smoothing helps, and so does the Monte Carlo `method` for a mean or contrast."
            ),
        ),
        (
            vague > 0,
            "NOT_IDENTIFIABLE",
            format!(
                "At {vague} of the {all} peaks the region reaches beyond the concave part of the peak, and should not be trusted."
            ),
        ),
        (
            regions > 0 && options.method == Method::MonteCarlo && alpha * f64::from(options.draws) < LEAST_TAIL_DRAWS,
            "FEW_DRAWS",
            format!(
                "So high a level needs at least {:.0} `draws` for a steady critical value.",
                LEAST_TAIL_DRAWS / alpha
            ),
        ),
        (
            peaks.iter().any(|own| !own.summit.converged),
            "NOT_CONVERGED",
            "A climb did not come to rest. Give `starts` nearer to the peaks.".to_owned(),
        ),
    ];
    possible.into_iter().filter(|own| own.0).map(|(_, code, message)| Warning::new(code, message)).collect()
}
