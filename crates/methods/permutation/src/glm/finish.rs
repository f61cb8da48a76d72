//! From the tallies of all shuffles to the result.

use job::schema::Table;
use job::{Map, Result, Warning, Watch};
use resampling::{Tail, Ties};

use super::corrections::Evidence;
use super::estimates::Fit;
use super::output::{ContrastResult, Df, Output, PointwiseResult, Scale, SpatialResult, StatisticType};
use super::plan::PermutationGlm;
use super::scale::Conversion;
use super::side::Side;
use super::spatial::{Regions, SpatialScratch, TFCE};
use super::tables::tabulate;
use super::tally::{Record, Tallies, Tally};
use super::test::Test;
use crate::statistic::Law;

/// The evidence of one side's statistics.
struct Measured<'a> {
    pointwise: Evidence<'a>,
    spatial: [Option<Evidence<'a>>; 3],
}

impl PermutationGlm {
    pub(super) fn infer(&self, tallies: &Tallies, watch: &Watch) -> Result<Output> {
        let (design, columns) = (&self.hypotheses.design, self.hypotheses.given_columns);
        let fit = |input: usize| Fit::new(input, &self.inputs[input].responses, design, columns, watch);
        let fits =
            self.options.estimates.then(|| (0..self.inputs.len()).map(fit).collect::<Result<Vec<_>>>()).transpose()?;
        let measure = |(side, tally)| watch.check().map(|()| self.measure(side, tally));
        let all = self.sides.iter().zip(&tallies.0).map(measure).collect::<Result<Vec<_>>>()?;
        let mut contrasts = Vec::new();
        for (index, tally) in tallies.0.iter().enumerate() {
            watch.check()?;
            contrasts.push(self.infer_side(index, tally, &all, fits.as_deref()));
        }

        let combined = contrasts.split_off(self.inputs.len() * self.hypotheses.contrasts.len());
        let most = contrasts.iter().rev().map(|contrast| &contrast.shuffles).max_by_key(|shuffles| shuffles.run);
        let mask = |input: usize| Map::labels(&vec![1; self.inputs[input].responses.locations]).of_input(input);
        Ok(Output {
            subjects: design.subjects(),
            locations: self.inputs[0].responses.locations,
            mask: mask(0),
            other_masks: (self.inputs.len() > 1).then(|| (1..self.inputs.len()).map(mask).collect()),
            seed: self.options.seed,
            shuffles: most.unwrap_or(&contrasts[0].shuffles).clone(),
            warnings: self.final_warnings(contrasts.iter().chain(&combined)),
            contrasts,
            combined: (!combined.is_empty()).then_some(combined),
            fits,
            design: None,
            variables: None,
            meshes: None,
        })
    }

    fn final_warnings<'a>(&self, results: impl Iterator<Item = &'a ContrastResult>) -> Vec<Warning> {
        let mut warnings = self.warnings.clone();
        if self.options.approximation.is_some() {
            let (mut fitted, mut all) = (0, 0);
            for result in results {
                let spatial = [&result.tfce, &result.cluster_extent, &result.cluster_mass].into_iter().flatten();
                for corrections in spatial.map(|spatial| &spatial.corrections).chain([&result.pointwise.corrections]) {
                    (fitted, all) = (fitted + usize::from(corrections.own.approximation.is_some()), all + 1);
                }
            }
            let message = format!(
                "Corrected p-values are approximate: a distribution was fitted to {fitted} of the {all} sets of null \
                 maxima. Where none fits they are counted as usual."
            );
            warnings.push(Warning::new("APPROXIMATE", message));
        }
        warnings
    }

    fn measure(&self, side: &Side, tally: &Tally) -> Measured<'_> {
        let (test, view) = (&self.tests[side.test], &side.view);
        let evidence = |observed: Vec<f64>, maxima: Vec<f64>, record: &Record, ties: Ties| Evidence {
            input: test.input,
            contrast: side.about.contrast,
            is_combined: side.about.is_combined,
            shuffler: &test.shuffler,
            observed,
            maxima,
            p: (!record.counts.0.is_empty()).then(|| record.counts.p_values(test.shuffler.count())),
            ties,
        };
        let observed = test.observed.iter().map(|&value| test.conversion.apply(view.tail.orient(value))).collect();
        let maxima = tally.pointwise.maxima.ordered().iter().map(|&maximum| test.conversion.apply(maximum)).collect();
        let mut scores =
            std::mem::take(self.spatial[test.input].scores(&test.observed_map(), view, &mut SpatialScratch::default()));
        let spatial = std::array::from_fn(|measure| {
            let (mut scores, record) = (std::mem::take(&mut scores[measure]), &tally.spatial[measure]);
            view.adjust(measure, &mut scores);
            (!scores.is_empty()).then(|| evidence(scores, record.maxima.ordered(), record, Ties::Single))
        });
        Measured { pointwise: evidence(observed, maxima, &tally.pointwise, test.ties()), spatial }
    }

    fn infer_side(&self, index: usize, tally: &Tally, all: &[Measured], fits: Option<&[Fit]>) -> ContrastResult {
        let (side, options) = (&self.sides[index], &self.options);
        let (test, about) = (&self.tests[side.test], &side.about);
        let map = |values: Vec<f64>, intent, df: &[f64]| Map::statistic(values, intent, df).of_input(test.input);
        let each = |value: &dyn Fn(f64, Law) -> f64| -> Vec<f64> {
            (0..test.observed.len())
                .map(|location| test.at(location))
                .map(|(own, law)| value(side.sign * own, law))
                .collect()
        };

        let [tfce, cluster_extent, cluster_mass] = std::array::from_fn(|measure| {
            let evidence = all[index].spatial[measure].as_ref()?;
            let family: Vec<_> = all.iter().filter_map(|other| other.spatial[measure].as_ref()).collect();
            Some(SpatialResult {
                statistic: map(evidence.observed.clone(), "none", &[]),
                corrections: evidence.corrections(&family, options),
                p: evidence.p.clone().map(|p| evidence.p_map(p)),
                p_fdr: evidence.p.as_ref().map(|p| evidence.p_map(options.fdr.adjust(p))),
                parameters: (measure == TFCE).then_some(self.spatial[test.input].parameters),
            })
        });
        let parametric =
            options.parametric.then(|| each(&|own, law| libm::exp(law.ln_p(own, about.tail)).max(f64::MIN_POSITIVE)));
        let pointwise = self.pointwise(index, all, tally, parametric);
        let regions =
            self.regions(side, &tfce.as_ref().map_or(&pointwise.corrections, |tfce| &tfce.corrections).own.p_fwe);
        let [effect, standard_error] =
            self.effect(side, fits).map(|values| values.map(|values| map(values, "none", &[])));

        let is_z = matches!(test.conversion, Conversion::Z(_));
        let statistic = match (test.kind, test.law) {
            (StatisticType::T, Law::T(df)) => map(each(&|own, _| own), "t", &[df]),
            (StatisticType::F, Law::F(tested, df)) => map(each(&|own, _| own), "F", &[tested, df]),
            (StatisticType::R | StatisticType::R2, _) => map(each(&|own, law| law.correlation(own)), "none", &[]),
            _ => map(each(&|own, _| own), "none", &[]),
        };
        let mut result = ContrastResult {
            name: about.name.clone(),
            kind: test.kind,
            input: test.input,
            weights: about.weights.each_row().map(|row| row[..self.hypotheses.given_columns].to_vec()).collect(),
            tail: about.tail,
            df: Df::of(test.law),
            df_map: (!test.own_df.is_empty()).then(|| map(test.own_df.iter().map(|own| own[1]).collect(), "none", &[])),
            shuffles: test.shuffler.summary(options.alpha, options.save_shuffles),
            statistic,
            scale: if is_z { Scale::Z } else { Scale::Statistic },
            z: (is_z || options.parametric).then(|| map(each(&|own, law| law.z(own)), "z", &[])),
            effect,
            standard_error,
            pointwise,
            tfce,
            cluster_extent,
            cluster_mass,
            clusters: Table::default(),
            cluster_labels: Map::labels(&regions.labels(test.observed.len())).of_input(test.input),
            peaks: Table::default(),
        };
        if let Some(neighbours) = &self.spatial[test.input].neighbours {
            let heights = &all[index].pointwise.observed;
            (result.clusters, result.peaks) =
                tabulate(&result, &regions, heights, &self.inputs[test.input].parts, neighbours);
        }
        result
    }

    fn pointwise(
        &self,
        index: usize,
        all: &[Measured],
        tally: &Tally,
        parametric: Option<Vec<f64>>,
    ) -> PointwiseResult {
        let (evidence, ladder) = (&all[index].pointwise, self.sides[index].ladder());
        let (options, p) = (&self.options, evidence.p.clone().unwrap_or_default());
        let p_fdr = options.fdr.adjust(&p);
        let discoveries = p.iter().zip(&p_fdr).filter(|&(_, &adjusted)| adjusted <= options.alpha);
        PointwiseResult {
            fdr_threshold: discoveries.map(|(&p, _)| p).reduce(f64::max),
            p_step_down: ladder
                .map(|ladder| evidence.p_map(ladder.adjusted(&tally.rungs.p_values(evidence.shuffler.count())))),
            min_p: options.min_p.then(|| evidence.min_p(&p, tally.least_ranks.least_p(), options.alpha)),
            p: evidence.p_map(p),
            p_fdr: evidence.p_map(p_fdr),
            p_parametric: parametric.map(|p| evidence.p_map(p)),
            corrections: evidence.corrections(&all.iter().map(|other| &other.pointwise).collect::<Vec<_>>(), options),
        }
    }

    /// The clusters above the threshold or, with none, the connected sets that `p_fwe` finds significant.
    fn regions(&self, side: &Side, p_fwe: &Map) -> Regions {
        let (test, view, mut buffer) = (&self.tests[side.test], &side.view, Vec::new());
        let (map, spatial) = (test.observed_map(), &self.spatial[test.input]);
        let heights = view.cluster_heights.of(&map, &mut buffer);
        if let Some(threshold) = view.cluster_threshold {
            return spatial.regions(heights, threshold, view.tail);
        }
        let keep = |(&height, &p): (&f32, &f64)| if p <= self.options.alpha { height } else { 0.0 };
        spatial.regions(&heights.iter().zip(p_fwe.values.iter()).map(keep).collect::<Vec<_>>(), 0.0, Tail::Both)
    }

    /// A t contrast's estimate and standard error. For v and pseudo-t that is the one which the statistic divides by.
    fn effect(&self, side: &Side, fits: Option<&[Fit]>) -> [Option<Vec<f64>>; 2] {
        let test: &Test = &self.tests[side.test];
        let Some(fits) = fits.filter(|_| test.law.is_signed() && !side.about.is_combined) else { return [None, None] };
        let (effects, mut errors) = fits[test.input].effect(side.about.weights.row(0), &self.hypotheses.design);
        if matches!(test.kind, StatisticType::V | StatisticType::PseudoT) {
            for (location, error) in
                errors.iter_mut().enumerate().filter(|&(location, _)| test.at(location).0.abs() > 1e-9)
            {
                *error = (effects[location] / test.at(location).0).abs();
            }
        }
        [Some(effects), Some(errors)]
    }
}

impl Regions {
    fn labels(&self, locations: usize) -> Vec<u32> {
        let mut labels = vec![0; locations];
        for (label, members) in (1..).zip(&self.members) {
            members.iter().for_each(|&location| labels[location] = label);
        }
        labels
    }
}
