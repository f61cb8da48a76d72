//! From the chains to the result.

use job::schema::Table;
use job::{Result, Warning, Watch, quick_stream};
use mcmc::{ChainSummary, Chains, Interval};
use numeric::{dot, norm};
use point_process::{Point, evenly_spaced};
use space::Neighbours;

use super::GammaField;
use super::maps::Mapped;
use super::output::{GammaFieldCorrelationRow, GammaFieldErrors, GammaFieldGroup, GammaFieldRegionRow, Output};
use crate::cross_j::{CrossJ, cross_j};
use crate::stored::stored;

const STORED_DRAWS: usize = 200;
const MOST_TRUNCATION: f64 = 0.05;

fn correlation(first: &[f64], second: &[f64]) -> f64 {
    let [first, second] = [first, second].map(|values| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        Vec::from_iter(values.iter().map(|own| own - mean))
    });
    dot(&first, &second) / (norm(&first) * norm(&second)).max(f64::MIN_POSITIVE)
}

impl GammaField {
    fn points_of(&self, group: usize) -> Vec<Point> {
        self.corpus.studies.iter().filter(|own| own.group == group).flat_map(|own| own.points.clone()).collect()
    }

    fn cross_j(&self, watch: &Watch) -> Result<Vec<CrossJ>> {
        let (frame, shifts) = (&self.fields.model.frame, self.options.shifts);
        if frame.dimensions > 2 || frame.size() < frame.shape.iter().product() || shifts == 0 {
            return Ok(Vec::new());
        }
        let groups = self.corpus.levels.iter().enumerate().map(|(group, name)| (name.as_str(), self.points_of(group)));
        cross_j(frame, &Vec::from_iter(groups), shifts, &mut quick_stream(self.schedule.seed, 0), watch)
    }

    fn errors(&self, groups: &[Mapped]) -> Option<GammaFieldErrors> {
        let (cell, mut errors) = (self.fields.model.frame.cell(), GammaFieldErrors { imse: 0.0, iwmse: 0.0 });
        for (group, truth) in groups.iter().zip(self.options.truth.as_ref()?) {
            for (ours, truth) in group.intensity.maps.intensity.values.iter().zip(truth.iter()) {
                let square = (ours - truth).powi(2) / (cell * groups.len() as f64);
                errors.imse += square;
                errors.iwmse += square * truth / cell;
            }
        }
        Some(errors)
    }

    /// `mapped` has the groups, and then perhaps the population.
    fn region_tables(&self, mapped: &[Mapped]) -> (Table<GammaFieldRegionRow>, Table<GammaFieldCorrelationRow>) {
        let (levels, mut counts, mut correlations) = (&self.corpus.levels, Table::default(), Table::default());
        for (i, region) in self.regions.iter().enumerate() {
            for (group, own) in mapped.iter().enumerate() {
                let posterior = Interval::of(own.sums[i].iter().copied());
                counts.rows.push(GammaFieldRegionRow {
                    region: region.name.clone(),
                    group: levels.get(group).cloned(),
                    posterior,
                });
                correlations.rows.extend((group + 1..levels.len()).map(|later| GammaFieldCorrelationRow {
                    region: region.name.clone(),
                    first: levels[group].clone(),
                    second: levels[later].clone(),
                    correlation: correlation(&own.sums[i], &mapped[later].sums[i]),
                }));
            }
        }
        (counts, correlations)
    }

    fn warnings(&self, groups: &[GammaFieldGroup], truncation_error: f64) -> Vec<Warning> {
        let ([least, most], mut warnings) = (self.fields.model.laws.sds, self.corpus.warnings());
        // A tenth of the range, if that is narrow.
        let margin = libm::pow(most / least, 0.1).min(1.1);
        let is_bound = |sd: f64| least < most && (sd < least * margin || sd > most / margin);
        let bound = groups.iter().filter(|own| is_bound(own.kernel_variance.median.sqrt()));
        let names = Vec::from_iter(bound.map(|own| format!("\"{}\"", own.name))).join(", ");
        if !names.is_empty() {
            let message = format!(
                "The kernel of {names} is at a bound of `kernelSd`. Repeated coordinates pull it to the lower one, and so do clusters finer than the grid, or none at all."
            );
            warnings.push(Warning::new("KERNEL_AT_BOUND", message));
        }
        if truncation_error > MOST_TRUNCATION {
            let message = format!(
                "{:.0}% of an intensity is in atoms too many to draw, so its `sd` and quantiles are too tight. Lower `baseMass`, or its prior.",
                100.0 * truncation_error
            );
            warnings.push(Warning::new("TRUNCATION_BINDS", message));
        }
        warnings
    }

    pub(super) fn summary(&self, chains: &Chains, watch: &Watch) -> Result<Output> {
        let (levels, model) = (&self.corpus.levels, &self.fields.model);
        let bodies = Vec::from_iter(chains.draws().map(|own| own.1).filter(|own| !own.is_empty()));
        let graph = Neighbours::on_grid(&self.corpus.brain.grid, 26)?;
        let wanted = (0..levels.len()).map(Some).chain(model.laws.is_linked.then_some(None));
        let mut mapped = wanted.map(|group| self.mapped(group, &bodies, &graph, watch)).collect::<Result<Vec<_>>>()?;
        let (regions, region_correlations) = self.region_tables(&mapped);
        let population = mapped.split_off(levels.len()).pop().map(|own| own.intensity);
        let (errors, truncation_error) =
            (self.errors(&mapped), mapped.iter().map(|own| own.truncation_error).fold(0.0, f64::max));
        let chains = ChainSummary::of(chains, &self.fields.names(levels));
        let groups = Vec::from_iter(mapped.into_iter().enumerate().map(|(group, own)| GammaFieldGroup {
            name: levels[group].clone(),
            studies: self.corpus.members(Some(group)).len(),
            foci: self.points_of(group).len(),
            kernel_variance: chains.diagnostics.rows[group].posterior,
            intensity: own.intensity,
        }));
        Ok(Output {
            warnings: self.warnings(&groups, truncation_error).into_iter().chain(chains.warnings()).collect(),
            groups,
            population,
            regions,
            region_correlations,
            cross_j: self.cross_j(watch)?,
            errors,
            truncation_error,
            dimensions: model.frame.dimensions,
            fit: stored(&self.fields, evenly_spaced(bodies.len(), STORED_DRAWS).into_iter().map(|own| bodies[own])),
            chains,
            corpus: self.corpus.summary(),
        })
    }
}
