//! The posterior predictive check of each study's L function.

use job::schema::Table;
use mcmc::Random;
use point_process::{Point, Window};
use schemars::JsonSchema;
use serde::Serialize;

use crate::draw::Draw;
use crate::normal::{minus, squared};
use crate::population::{Intensity, Population};
use crate::study::Latent;

/// Two bits for each fit an f32 exactly.
const RADII: usize = 12;
/// From one radius to the next, in mm.
const STEP: f64 = 2.0;

#[derive(Default, Serialize, JsonSchema)]
pub struct StudyCheckRow {
    /// The experiment's position, from 0.
    study: usize,
    /// Its name.
    name: String,
    /// Whether the 95% interval of its L function, less that of a replicate, covers 0 at every radius from 2 to 24 mm.
    pub passed: bool,
    /// The radius at which it comes nearest to failing, in mm.
    radius: f64,
    /// The share of draws in which it is more clustered there than its replicate.
    above: f64,
    /// The share in which it is less so.
    below: f64,
}

/// The inhomogeneous K function, but for a factor. A focus is not paired with itself.
pub fn k_function(foci: &[Point], intensity: impl Fn(Point) -> f64) -> [f64; RADII] {
    let (mut sums, mut weights) = ([0.0; RADII], vec![None; foci.len()]);
    for (i, j) in (0..foci.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let distance = squared(minus(foci[i], foci[j]));
        if distance <= (STEP * RADII as f64).powi(2) {
            let [a, b] = [i, j].map(|own| *weights[own].get_or_insert_with(|| 1.0 / intensity(foci[own])));
            sums[((distance.sqrt() / STEP).ceil() as usize).clamp(1, RADII) - 1..]
                .iter_mut()
                .for_each(|own| *own += a * b);
        }
    }
    sums
}

/// For each radius, whether the study's K is above or below a replicate's. L rises with K, so their signs agree.
pub fn signs(
    foci: &[Point],
    Latent { centres, rates, .. }: &Latent,
    (population, intensity): (&Population, &Intensity),
    window: &Window,
    random: &mut Random,
) -> f32 {
    let mut replicate = Vec::new();
    population.scatter(rates.singles, window, random, |focus, _| replicate.push(focus));
    centres.iter().for_each(|own| replicate.extend(own.scatter(rates.peaks, window, random)));
    let of_study = |point| {
        rates.singles * intensity.at(point)
            + rates.peaks * centres.iter().map(|own| own.normal.density(point)).sum::<f64>()
    };
    let [ours, theirs] = [foci, &replicate].map(|own| k_function(own, of_study));
    (0..RADII).map(|i| (u32::from(ours[i] > theirs[i]) | u32::from(ours[i] < theirs[i]) << 1) << (2 * i)).sum::<u32>()
        as f32
}

/// `studies` are the positions and names of a group's.
pub fn table<'a>(draws: &[Draw], studies: impl Iterator<Item = (usize, &'a str)>) -> Table<StudyCheckRow> {
    let mut table = Table::default();
    for (within, (study, name)) in studies.enumerate() {
        let mut counts = [[0u32; 2]; RADII];
        for bits in draws.iter().map(|own| own.checks[within] as u32) {
            counts.as_flattened_mut().iter_mut().enumerate().for_each(|(bit, own)| *own += bits >> bit & 1);
        }
        let worst = (0..RADII).rev().max_by_key(|&i| counts[i][0].max(counts[i][1])).unwrap_or(0);
        let [above, below] = counts[worst].map(|own| f64::from(own) / draws.len() as f64);
        let (passed, radius) = (above.max(below) <= 0.975, STEP * (worst + 1) as f64);
        table.rows.push(StudyCheckRow { study, name: name.to_owned(), passed, radius, above, below });
    }
    table
}
