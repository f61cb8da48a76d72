//! From the resamples' overshoots to the result's tables.

use job::schema::Table;
use job::{Map, Real, Result, Warning, Watch};
use random_fields::statistic_map::{describe, labelled};

use crate::analysis::PeakEffectSize;
use crate::model::Estimates;
use crate::options::{Effect, PeaksOf};
use crate::output::{EffectPeak, Output, PeakPower, Position, SplitEffectPeak, SplitEstimates};
use crate::split::SplitPeaks;

const CURVE_POINTS: u32 = 60;

/// The mean of the overshoots at one rank, over the resamples that have it.
struct Average {
    count: usize,
    mean: f64,
    error: Option<f64>,
}

impl Average {
    fn of(values: impl Iterator<Item = f64> + Clone) -> Self {
        let known = values.filter(|own| own.is_finite());
        let count = known.clone().count();
        let mean = known.clone().sum::<f64>() / count as f64;
        let squares: f64 = known.map(|own| (own - mean) * (own - mean)).sum();
        Self { count, mean, error: (count > 1).then(|| (squares / (count as f64 * (count - 1) as f64)).sqrt()) }
    }
}

fn known(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

impl PeakEffectSize {
    /// `overshoots` has, for each resample and rank in turn, that of the standardised effect and that of the mean.
    pub(crate) fn output(&self, overshoots: &[f64], watch: &Watch) -> Result<Output> {
        let (model, locations) = (&self.model, self.fit.locations);
        let (peaks, turned) = self.peak_table(overshoots, watch)?;
        let statistic = Vec::from_iter((0..locations).map(|at| self.fit.statistic(model, at).unwrap_or(0.0)));
        let mut warnings = self.warnings.clone();
        let lacking = peaks.rows.iter().filter(|row| row.draws < self.draws.count()).count();
        if lacking > 0 {
            let message = format!(
                "Some resamples had fewer peaks than the data, so the last {lacking} ranks rest on fewer of them. See \
                 the column draws, or raise the threshold."
            );
            warnings.push(Warning::new("FEW_PEAKS_IN_RESAMPLES", message));
        }
        Ok(Output {
            contrast: model.name.clone(),
            effect: model.effect,
            tail: model.tail,
            subjects: model.subjects.len(),
            df: describe(model.law).1,
            locations,
            mask: Map::labels(&vec![1; locations]),
            statistic: match model.peaks_of {
                PeaksOf::Mean => Map::plain(statistic),
                PeaksOf::Statistic => labelled(statistic, model.law),
            },
            threshold: Real(self.threshold),
            threshold_by: self.threshold_by,
            draws: self.draws.count(),
            split: self.split.as_ref().map(|split| self.split_table(split, watch)).transpose()?,
            power: self.next.power,
            power_alpha: self.next.test.alpha,
            power_curve: peaks.rows.first().map(|top| self.power_curve(top, turned[0])).unwrap_or_default(),
            peaks,
            errors: None,
            meshes: None,
            warnings,
        })
    }

    fn truth_at(&self, location: usize) -> Option<f64> {
        self.truth.as_ref().and_then(|truth| known(truth[location]))
    }

    /// Both ends of the domain, so that a table has the columns of a mesh and of a volume even with no row.
    fn example_positions(&self) -> [Position; 2] {
        [0, self.fit.locations - 1].map(|location| self.domain.place(location).into())
    }

    /// With each peak's circular and corrected standardised effect, turned to its side.
    fn peak_table(&self, overshoots: &[f64], watch: &Watch) -> Result<(Table<EffectPeak>, Vec<[f64; 2]>)> {
        let (model, has_means) = (&self.model, self.model.effect == Effect::CohensD);
        let mut table = Table::like(self.example_positions().map(|position| EffectPeak {
            position,
            circular_mean: has_means.then_some(0.0),
            corrected_mean: has_means.then_some(0.0),
            truth: self.truth.as_ref().map(|_| 0.0),
            ..EffectPeak::default()
        }));
        let (mut turned, mut above) = (Vec::new(), None);
        for (rank, &location) in self.peaks.iter().enumerate() {
            let sums = self.fit.sums(location);
            let (circular, side) = (model.estimates(sums), model.side(sums));
            let average = |at| Average::of(overshoots.iter().skip(at).step_by(2 * self.peaks.len()).copied());
            let (standardised, mean) = (average(2 * rank), average(2 * rank + 1));
            let corrected = Estimates {
                standardised: circular.standardised - side * standardised.mean,
                mean: circular.mean - side * mean.mean,
            };
            let bias = if model.effect == Effect::Mean { mean } else { standardised };
            let [before, after] = [circular, corrected].map(|own| side * model.chosen(own));
            let note = match above.replace([before, after]) {
                _ if after <= 0.0 => Some("no effect left"),
                Some([their_before, their_after]) if before <= their_before && after > their_after => {
                    Some("out of order")
                }
                _ => None,
            };
            turned.push([circular, corrected].map(|own| side * own.standardised));
            table.rows.push(EffectPeak {
                rank: rank + 1,
                position: self.domain.place(location).into(),
                statistic: model.statistic(sums),
                circular: model.chosen(circular),
                bias: known(side * bias.mean),
                corrected: known(model.chosen(corrected)),
                monte_carlo_error: bias.error,
                circular_mean: has_means.then_some(circular.mean),
                corrected_mean: known(corrected.mean).filter(|_| has_means),
                truth: self.truth_at(location),
                draws: bias.count,
                note: note.map(str::to_owned),
                ..EffectPeak::default()
            });
        }
        for (row, sizes) in table.rows.iter_mut().zip(self.next.subjects(turned.as_flattened(), watch)?.chunks(2)) {
            (row.circular_subjects, row.subjects) = (sizes[0], sizes[1]);
        }
        Ok((table, turned))
    }

    fn split_table(&self, split: &SplitPeaks, watch: &Watch) -> Result<SplitEstimates> {
        let (truth, mean) = (self.truth.as_ref().map(|_| 0.0), (self.model.effect == Effect::CohensD).then_some(0.0));
        let mut peaks = Table::like(self.example_positions().map(|position| SplitEffectPeak {
            position,
            mean,
            truth,
            ..SplitEffectPeak::default()
        }));
        let turned = split.peaks.iter().map(|peak| peak.estimates.map_or(0.0, |own| peak.side * own.standardised));
        let sizes = self.next.subjects(&Vec::from_iter(turned), watch)?;
        peaks.rows.extend(split.peaks.iter().zip(sizes).zip(1..).map(|((peak, subjects), rank)| SplitEffectPeak {
            rank,
            position: self.domain.place(peak.location).into(),
            statistic: peak.statistic,
            estimate: peak.estimates.map(|own| self.model.chosen(own)),
            subjects,
            mean: mean.and(peak.estimates).map(|own| own.mean),
            truth: self.truth_at(peak.location),
        }));
        Ok(SplitEstimates { by: split.by, threshold: Real(split.threshold), peaks })
    }

    /// Up to half as many again as are needed, with a point at each needed size.
    fn power_curve(&self, top: &EffectPeak, [circular, corrected]: [f64; 2]) -> Table<PeakPower> {
        let (needed, least) =
            ([top.circular_subjects, top.subjects].into_iter().flatten(), self.next.test.fewest_subjects());
        let most = needed.clone().fold(self.model.subjects.len() as u32, u32::max) / 2 * 3;
        let steps = (least..=most).step_by(most.div_ceil(CURVE_POINTS) as usize);
        let mut table = Table::default();
        table.rows.extend(std::collections::BTreeSet::from_iter(steps.chain(needed)).into_iter().map(|subjects| {
            PeakPower {
                subjects,
                circular: self.next.power_of(circular, subjects),
                corrected: known(corrected).map(|own| self.next.power_of(own, subjects)),
            }
        }));
        table
    }
}
