//! The posterior of one intensity, from draws that are completed with their unoccupied atoms.

use std::sync::OnceLock;

use job::schema::Table;
use job::{Result, Watch, quick_stream};
use mcmc::Interval;
use point_process::MapSummary;
use space::{Neighbours, local_maxima};

use super::GammaField;
use super::output::{GammaFieldIntensity, GammaFieldPeakRow};
use crate::priors::MOST_GROUPS;

const MOST_PEAKS: usize = 20;

pub struct Mapped {
    pub intensity: GammaFieldIntensity,
    /// For each region, each draw's expected foci.
    pub sums: Vec<Vec<f64>>,
    /// The share of them that was spread evenly.
    pub truncation_error: f64,
}

impl GammaField {
    /// A group's map, or the population's. Gives the foci that it spread evenly.
    fn render(&self, group: Option<usize>, number: usize, body: &[f32], map: &mut [f32]) -> f64 {
        // All maps of a draw get the same unoccupied atoms.
        let stream = |part: usize| quick_stream(self.schedule.seed, (1 + 2 * MOST_GROUPS * number + part) as u32);
        let (width, draws) = (self.fields.width(), self.fields.draws(body));
        let field = group.map_or(0, |own| own / width);
        let others = draws[field].unoccupied(&mut stream(field));
        let terms = match group {
            Some(own) => vec![draws[field].intensity(own % width, &others, &mut stream(MOST_GROUPS + own))],
            None => draws[field].population(&others).collect(),
        };
        map.fill(0.0);
        terms.iter().for_each(|own| own.add_to(&self.fields.model.frame, map));
        terms.iter().map(|own| own.background).sum()
    }

    fn peaks(
        &self,
        MapSummary { mean, lower, upper, .. }: &MapSummary,
        graph: &Neighbours,
    ) -> Table<GammaFieldPeakRow> {
        let (level, mut peaks) = (mean.iter().sum::<f64>() / mean.len() as f64, Table::default());
        let high = Vec::from_iter((0..mean.len()).filter(|&at| mean[at] > level));
        peaks.rows.extend(local_maxima(&high, |at| mean[at], graph).into_iter().take(MOST_PEAKS).map(|at| {
            let [x, y, z] = self.corpus.brain.grid.world(at);
            GammaFieldPeakRow { x, y, z, intensity: mean[at], lower: lower[at], upper: upper[at] }
        }));
        peaks
    }

    pub(super) fn mapped(
        &self,
        group: Option<usize>,
        bodies: &[&[f32]],
        graph: &Neighbours,
        watch: &Watch,
    ) -> Result<Mapped> {
        let (brain, noted) = (&self.corpus.brain, vec![OnceLock::new(); bodies.len()]);
        let render = |draw: usize, map: &mut [f32]| {
            let even = self.render(group, draw, bodies[draw], map);
            noted[draw].get_or_init(|| (even, Vec::from_iter(self.regions.iter().map(|region| region.sum(map)))));
        };
        let summary = MapSummary::of(brain.size(), &Vec::from_iter(0..bodies.len()), render, watch)?;
        let noted = Vec::from_iter(noted.iter().filter_map(OnceLock::get));
        let sums = Vec::from_iter((0..self.regions.len()).map(|i| Vec::from_iter(noted.iter().map(|own| own.1[i]))));
        let (expected_foci, peaks) = (Interval::of(sums[0].iter().copied()), self.peaks(&summary, graph));
        Ok(Mapped {
            truncation_error: Interval::of(noted.iter().map(|own| own.0)).mean / expected_foci.mean,
            intensity: GammaFieldIntensity { maps: summary.maps(brain), expected_foci, peaks },
            sums,
        })
    }
}
