//! Data-splitting: one half of the subjects finds the peaks, and the other measures them.

use job::{Code, Result, Room, Warning, Watch, refuse};
use linear::Responses;
use space::Neighbours;

use crate::fit::Fit;
use crate::model::{Estimates, Model};
use crate::options::{Effect, Options, Split};
use crate::threshold::Screen;

pub struct SplitPeak {
    pub location: usize,
    /// In the half that found it.
    pub statistic: f64,
    pub side: f64,
    /// None if the other half has no variance there.
    pub estimates: Option<Estimates>,
}

pub struct SplitPeaks {
    pub by: Split,
    pub threshold: f64,
    pub peaks: Vec<SplitPeak>,
}

fn halves(model: &Model, by: Split) -> Option<(Split, Model, Model)> {
    let half = model.subjects.len() / 2;
    let finds = |&subject: &usize| if by == Split::Halves { subject < half } else { subject % 2 == 1 };
    let (finding, measuring) = model.subjects.iter().copied().partition(finds);
    Some((by, model.among(finding)?, model.among(measuring)?))
}

/// None if no split is wanted, or with a warning if none can be made.
pub fn split_peaks(
    options: &Options,
    (data, graph): (&Responses, &Neighbours),
    (model, screen): (&Model, &Screen),
    warnings: &mut Vec<Warning>,
    room: Room,
    watch: &Watch,
) -> Result<Option<SplitPeaks>> {
    let is_one_sample = model.effect != Effect::RSquared || model.design.spans_intercept() && model.design.rank() == 1;
    let ways = match options.split {
        Some(Split::None) => return Ok(None),
        Some(by) => vec![by],
        None if is_one_sample => vec![Split::Halves],
        // Subjects are often listed group by group.
        None => vec![Split::Alternate, Split::Halves],
    };
    let mut without = |cause: &str| {
        if options.split.is_some() {
            refuse!(InvalidOption, [], "This `split` cannot be made. {cause}");
        }
        warnings.push(Warning::new("NO_SPLIT", format!("There is no split estimate. {cause}")));
        Ok(None)
    };
    let Some((by, finding, measuring)) = ways.into_iter().find_map(|by| halves(model, by)) else {
        return without("Each half needs at least 3 subjects, more than the design's rank, and an estimable contrast.");
    };
    let threshold = match options.split_threshold.map_or_else(|| screen.threshold(&finding, &mut Vec::new()), Ok) {
        Ok(threshold) => threshold,
        Err(error) if matches!(error.code, Code::Cancelled | Code::OutOfMemory) => return Err(error),
        Err(error) => return without(&format!("Half of the subjects give no threshold: {error}")),
    };
    let fit = |half| Fit::new(data, half, &|_| Vec::new(), room, watch);
    let first = fit(&finding)?;
    let (found, mut peaks) = (first.peaks(&finding, threshold, options.top, graph), Vec::new());
    if !found.is_empty() {
        let second = fit(&measuring)?;
        peaks.extend(found.into_iter().map(|location| {
            let (own, other) = (first.sums(location), second.sums(location));
            let estimates = (other.residual > 0.0).then(|| measuring.estimates(other));
            SplitPeak { location, statistic: finding.statistic(own), side: finding.side(own), estimates }
        }));
    }
    Ok(Some(SplitPeaks { by, threshold, peaks }))
}
