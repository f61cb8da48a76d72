//! The mean-field update of one colour, which gathers the sums of the M-step and the free energy as it goes.

use job::{Result, Watch, map_each};
use numeric::elementary::{exp_f32, ln_f32};
use numeric::simd::vectorised;

use crate::board::{Board, Layout, Sheet};
use crate::mixture::{Likelihood, Moments};
use crate::neighbours::{Around, Interaction};
use crate::run::{Run, WIDTH, ZEROS, add, add_product, exp_or_zero, lanes, larger, spread, total};

/// A run is settled when each voxel is this near to certain of a tissue, and has moved no more.
const SETTLED: f32 = 1e-3;

/// What a sweep holds fixed.
pub struct Terms<'a> {
    pub likelihood: &'a Likelihood,
    /// Each tissue's log likelihood at a voxel with no intensity.
    pub absent: &'a [f32],
    pub uses_atlas: bool,
    /// They multiply the atlas, which is then normalised again.
    pub weights: Option<&'a [f64]>,
    pub interaction: &'a Interaction<'a>,
    pub beta: f64,
}

#[derive(Clone, Default)]
pub struct Tally {
    pub moments: Moments,
    /// In voxels, by tissue.
    pub volumes: Vec<f64>,
    /// Σ_i m_it / Σ_s w_s m_is, by tissue.
    pub exposures: Vec<f64>,
    /// Σ_i q_i·(ln q_i − ln likelihood − ln m_i), and the energy of these voxels' edges. Of the updated runs only.
    pub own_energy: f64,
    pub edge_energy: f64,
}

impl Tally {
    pub fn merge(&mut self, other: &Self) {
        let lists = [
            (&mut self.moments, &other.moments),
            (&mut self.volumes, &other.volumes),
            (&mut self.exposures, &other.exposures),
        ];
        for (sums, terms) in lists {
            sums.resize(sums.len().max(terms.len()), 0.0);
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
        self.own_energy += other.own_energy;
        self.edge_energy += other.edge_energy;
    }
}

/// A `Tally` while it is still in lanes.
struct Sums {
    moments: Vec<Run>,
    volumes: Vec<Run>,
    exposures: Vec<Run>,
}

impl Sums {
    fn new(tissues: usize, likelihood: &Likelihood) -> Self {
        Self {
            moments: vec![ZEROS; likelihood.moments()],
            volumes: vec![ZEROS; tissues],
            exposures: vec![ZEROS; tissues],
        }
    }

    fn tally(&self, likelihood: &Likelihood) -> Tally {
        let [volumes, exposures] = [&self.volumes, &self.exposures].map(|own| own.iter().map(total).collect());
        Tally { moments: likelihood.uncentred(&self.moments), volumes, exposures, ..Tally::default() }
    }
}

impl Board {
    /// A full sweep updates every run and marks the settled ones. A partial one counts those as they were then.
    pub fn half_sweep(&mut self, colour: usize, terms: &Terms, is_full: bool, watch: &Watch) -> Result<Tally> {
        let (layout, log_step, [even, odd]) = (self.layout, self.log_step, &mut self.colours);
        let (own, other) = if colour == 0 { (even, &*odd) } else { (odd, &*even) };
        let mut whole = Tally::default();
        for tally in map_each(own.iter_mut().enumerate().collect(), |(z, sheet): (usize, &mut Sheet)| {
            let mut around = Around::new(layout, other, colour, z, terms.interaction, terms.beta);
            watch.check().map(|()| {
                vectorised(
                    #[inline(always)]
                    || update(sheet, &mut around, layout, log_step, terms, is_full),
                )
            })
        }) {
            whole.merge(&tally?);
        }
        Ok(whole)
    }

    /// Even voxels, then odd ones. Every edge has one odd end, so after a full sweep the two energies sum to F.
    pub fn sweep(&mut self, terms: &Terms, is_full: bool, watch: &Watch) -> Result<Tally> {
        let mut tally = Tally { edge_energy: 0.0, ..self.half_sweep(0, terms, is_full, watch)? };
        tally.merge(&self.half_sweep(1, terms, is_full, watch)?);
        Ok(tally)
    }
}

#[inline(always)]
fn update(
    sheet: &mut Sheet,
    around: &mut Around,
    layout: Layout,
    log_step: f32,
    terms: &Terms,
    is_full: bool,
) -> Tally {
    let (Layout { tissues, channels, .. }, runs, likelihood) = (layout, layout.runs(), terms.likelihood);
    let mut sums = [Sums::new(tissues, likelihood), Sums::new(tissues, likelihood)];
    let [mut logs, mut field, mut powers, mut shares] = [0; 4].map(|_| vec![ZEROS; tissues]);
    let (mut parts, mut energies) = (vec![ZEROS; likelihood.gaussians()], [0.0; 2]);
    let log_step = if terms.uses_atlas { log_step } else { 0.0 };
    for y in 0..layout.shape[1] {
        let (mut log_totals, mut pulls) = (ZEROS, ZEROS);
        for run in 0..runs {
            let at = y * runs + run;
            if sheet.settled[at] && !is_full {
                continue;
            }
            let (flags, intensities) = (sheet.flags[at], &sheet.intensities[at * channels..][..channels]);
            let (exists, present) = (spread(flags.exists), spread(flags.present));
            let (posteriors, priors) =
                (&mut sheet.posteriors[at * tissues..][..tissues], &sheet.log_priors[at * tissues..][..tissues]);
            if flags.present != 0 {
                likelihood.evaluate(intensities, &mut logs, &mut parts);
            }
            for t in 0..tissues {
                let (log, prior, absent) = (logs[t], priors[t], terms.absent[t]);
                logs[t] =
                    lanes!(i => (if present[i] > 0.0 { log[i] } else { absent }) + log_step * f32::from(prior[i]));
            }
            if let Some(weights) = terms.weights {
                weigh(weights, priors, log_step, &mut logs, &mut shares);
            }
            around.field(y, run, flags.interior, &mut field);

            let log_total = normalise(&mut logs, &field, exists, &mut powers);
            add_product(&mut log_totals, &log_total, &exists);
            let mut doubt = ZEROS;
            for t in 0..tissues {
                let (before, after) = (posteriors[t], powers[t]);
                doubt = larger(
                    doubt,
                    larger(lanes!(i => (after[i] - before[i]).abs()), lanes!(i => after[i] * (1.0 - after[i]))),
                );
                add_product(&mut pulls, &after, &field[t]);
                posteriors[t] = after;
            }
            if is_full {
                sheet.settled[at] = doubt.iter().fold(true, |all, &own| all & (own < SETTLED));
            }

            let sums = &mut sums[usize::from(sheet.settled[at])];
            for t in 0..tissues {
                add(&mut sums.volumes[t], 1.0, &powers[t]);
                add_product(&mut sums.exposures[t], &shares[t], &exists);
            }
            if flags.present != 0 {
                likelihood.gather(intensities, &powers, &parts, present, &mut sums.moments);
            }
        }
        energies = [energies[0] + total(&pulls) - total(&log_totals), energies[1] - total(&pulls)];
    }
    if is_full {
        sheet.settled_tally = sums[1].tally(likelihood);
    }
    let mut tally = Tally { own_energy: energies[0], edge_energy: energies[1], ..sums[0].tally(likelihood) };
    tally.merge(&sheet.settled_tally);
    tally
}

/// Turns the atlas m in `logs` into w m / Σ w m, and leaves m / Σ w m in `shares`.
#[inline(always)]
fn weigh(weights: &[f64], priors: &[[u16; WIDTH]], log_step: f32, logs: &mut [Run], shares: &mut [Run]) {
    let mut sum = ZEROS;
    for ((share, &prior), &weight) in shares.iter_mut().zip(priors).zip(weights) {
        *share = lanes!(i => exp_f32(log_step * f32::from(prior[i])));
        add(&mut sum, weight as f32, share);
    }
    let log_sum = lanes!(i => ln_f32(sum[i]));
    for ((share, log), &weight) in shares.iter_mut().zip(logs).zip(weights) {
        let (prior, before, log_weight) = (*share, *log, ln_f32(weight as f32));
        *share = lanes!(i => prior[i] / sum[i]);
        *log = lanes!(i => before[i] + log_weight - log_sum[i]);
    }
}

/// The softmax of `logs + field`, times `exists`. Returns the logarithm of its denominator.
#[inline(always)]
fn normalise(logs: &mut [Run], field: &[Run], exists: Run, into: &mut [Run]) -> Run {
    let (mut highest, mut sum) = (lanes!(_i => f32::MIN), ZEROS);
    for (log, pull) in logs.iter_mut().zip(field) {
        add(log, 1.0, pull);
        highest = larger(*log, highest);
    }
    for (power, &log) in into.iter_mut().zip(&*logs) {
        *power = lanes!(i => exp_or_zero(log[i] - highest[i]));
        add(&mut sum, 1.0, power);
    }
    let scale = lanes!(i => exists[i] / sum[i]);
    for power in into {
        let before = *power;
        *power = lanes!(i => before[i] * scale[i]);
    }
    lanes!(i => highest[i] + ln_f32(sum[i]))
}
