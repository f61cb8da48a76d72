//! Each location's sufficient statistics under white noise of unit variance, for models that join locations.

use job::{Result, Room, Warning, Watch};
use numeric::simd::LANES;
use numeric::{dot, norm};

use crate::fit::Tile;
use crate::lanes::packed;
use crate::options::{Defaults, RunsOptions};
use crate::output::RunDesign;
use crate::study::Study;

const SAMPLED_FRAMES: usize = 32;
const CORRELATED: f64 = 0.1;

pub struct Summaries {
    pub tasks: Vec<String>,
    pub locations: usize,
    pub runs: Vec<RunSummary>,
    /// All sums are 0 where this is false.
    pub usable: Vec<bool>,
    /// A map of coefficients for each lag.
    pub ar: Vec<Vec<f32>>,
    pub designs: Vec<RunDesign>,
    pub warnings: Vec<Warning>,
}

/// X'X, X'y and y'y, one location after another, with the nuisance removed after whitening.
#[derive(Clone)]
pub struct RunSummary {
    pub cross: Vec<f64>,
    pub projection: Vec<f64>,
    pub total: Vec<f64>,
    /// The frames less the rank of the nuisance.
    pub df: f64,
    /// A task that the run lacks has sums of 0.
    pub present: Vec<bool>,
}

pub fn summarise(options: &RunsOptions, defaults: Defaults, room: Room, watch: &Watch) -> Result<Summaries> {
    let study = Study::new(options, defaults, room, watch)?;
    let (locations, tasks) = (study.locations, study.names.len());
    room.per_thread(8.0 * locations as f64 * study.runs.len() as f64 * (tasks as f64 + 1.0).powi(2), 0.0)?;
    let (mut tile, mut surveyed) = (Tile::default(), Vec::new());
    for index in 0..study.tiles() {
        watch.check()?;
        study.survey(index, &mut tile, &mut surveyed);
    }
    let noise = study.pool(&surveyed, watch)?;
    let usable: Vec<bool> = (0..locations).map(|location| noise.is_usable(location)).collect();
    let mut warnings = study.warnings_with(usable.iter().filter(|&&own| own).count())?;
    let correlation = neighbour_correlation(&study, &usable, watch)?;
    if correlation > CORRELATED {
        let message = format!(
            "The noise of neighbouring locations correlates by {correlation:.2}, but the model takes it as independent, so sets are too large. Use unsmoothed data, and trust only a `gamma` well above 0."
        );
        warnings.push(Warning::new("CORRELATED_NOISE", message));
    }
    let mut runs = Vec::new();
    for (number, (run, places)) in study.runs.iter().zip(&study.places).enumerate() {
        let mut sums = RunSummary {
            cross: vec![0.0; locations * tasks * tasks],
            projection: vec![0.0; locations * tasks],
            total: vec![0.0; locations],
            df: run.design.df() + places.len() as f64,
            present: (0..tasks).map(|task| places.contains(&task)).collect(),
        };
        for index in 0..study.tiles() {
            watch.check()?;
            study.read(number, index, Some(&noise), &mut tile);
            let [residual, explained] = run.whiten(&mut tile);
            for lane in (0..study.width(index)).filter(|&lane| tile.is_usable[lane]) {
                let (location, variance) = (index * LANES + lane, tile.variance[lane]);
                sums.total[location] = (residual[lane] + explained[lane]) / variance;
                for (i, &row) in places.iter().enumerate() {
                    sums.projection[location * tasks + row] = tile.projection[i][lane] / variance;
                    for (j, &column) in places.iter().enumerate() {
                        sums.cross[(location * tasks + row) * tasks + column] =
                            tile.cross[packed(i.max(j)) + i.min(j)][lane] / variance;
                    }
                }
            }
        }
        runs.push(sums);
    }
    let ar = (0..study.order)
        .map(|lag| (0..locations).map(|location| noise.coefficients(location)[lag] as f32).collect())
        .collect();
    Ok(Summaries { tasks: study.names, locations, runs, usable, ar, designs: study.designs, warnings })
}

/// The mean correlation of neighbours' residuals, over frames spread through the first run.
fn neighbour_correlation(study: &Study, usable: &[bool], watch: &Watch) -> Result<f64> {
    let Some(neighbours) = study.domain.neighbours(6)? else { return Ok(0.0) };
    let (mut tile, mut samples) = (Tile::default(), Vec::new());
    for index in 0..study.tiles() {
        watch.check()?;
        study.read(0, index, None, &mut tile);
        let frames = tile.residuals.iter().step_by(tile.residuals.len().div_ceil(SAMPLED_FRAMES));
        samples.extend((0..study.width(index)).map(|lane| Vec::from_iter(frames.clone().map(|row| row[lane]))));
    }
    let (mut sum, mut pairs) = (0.0, 0.0f64);
    for (location, own) in samples.iter().enumerate().filter(|&(location, _)| usable[location]) {
        neighbours.each_neighbour(location, |other| {
            if usable[other] {
                (sum, pairs) = (sum + dot(own, &samples[other]) / (norm(own) * norm(&samples[other])), pairs + 1.0);
            }
        });
    }
    Ok(sum / pairs.max(1.0))
}
