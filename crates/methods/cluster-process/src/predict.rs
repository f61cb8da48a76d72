//! The law of a new study's foci. It borrows its rates from a fitted study, and its own centres are averaged over.

use std::array::from_fn;
use std::sync::{Arc, OnceLock};

use job::Result;
use libm::{exp, expm1, log};
use mcmc::Random;
use mcmc::draw::index;
use numeric::distribution::normalise_logs;
use point_process::{Point, Posterior, StoredFit, Window};

use crate::canvas::Canvas;
use crate::draw::Draw;
use crate::normal::{InverseWishart, Moments, Normal, Symmetric, minus, squared};
use crate::population::{Centre, Intensity};
use crate::priors::FREEDOM;
use crate::sampler::LENDERS;
use crate::study::Rates;

/// Foci further apart than so many prior standard deviations of peaks are not linked.
const REACH: f64 = 12.0;

pub struct Predictive {
    window: Arc<Window>,
    fit: StoredFit,
    draws: usize,
    peak_spread: InverseWishart,
    canvas: OnceLock<Canvas>,
}

/// A number for each lender.
type Each = [f64; LENDERS];

/// Foci that single linkage has joined.
#[derive(Clone, Copy)]
struct Branch {
    moments: Moments,
    /// The sum over the ways of dividing them into singles and centres' peaks, over exp(`ln_scale`).
    weights: Each,
    ln_scale: f64,
}

/// The density of a pattern is a sum over its partitions. This one takes those whose blocks are branches of the
/// single-linkage tree, and takes λ to be even about a study centre and that centre to be far from the edge.
struct Density<'a> {
    peak_spread: &'a InverseWishart,
    intensity: Intensity,
    /// Of a centre's only peak.
    widened: Intensity,
    /// ρ₁, ρ₂ exp(−η) in logarithms, ρ₂ η exp(−η), and ln η.
    singles: Each,
    ln_unseen: Each,
    lone_peaks: Each,
    ln_peaks: Each,
    /// The log chance of a lender, and of no foci under it.
    ln_empty: Each,
}

impl Density<'_> {
    fn leaf(&self, focus: Point) -> Branch {
        let (single, peak) = (self.intensity.at(focus), self.widened.at(focus));
        let weights = from_fn(|i| self.singles[i] * single + self.lone_peaks[i] * peak);
        Branch { moments: Moments::of([focus]), weights, ln_scale: 0.0 }
    }

    fn joined(&self, a: &Branch, b: &Branch) -> Branch {
        let mut own = Self::apart(a, b);
        let ln_block =
            self.peak_spread.ln_marginal(&own.moments) + log(self.intensity.at(own.moments.mean())) - own.ln_scale;
        let logs: Each = from_fn(|i| ln_block + self.ln_unseen[i] + own.moments.count * self.ln_peaks[i]);
        let shift = logs.into_iter().fold(0.0, f64::max);
        let shrink = exp(-shift);
        own.weights =
            from_fn(|i| own.weights[i] * shrink + if logs[i] > shift - 600.0 { exp(logs[i] - shift) } else { 0.0 });
        own.ln_scale += shift;
        own
    }

    fn apart(a: &Branch, b: &Branch) -> Branch {
        let weights: Each = from_fn(|i| a.weights[i] * b.weights[i]);
        let largest = weights.into_iter().fold(f64::MIN_POSITIVE, f64::max);
        let (moments, inverse) = (a.moments.joined(&b.moments), 1.0 / largest);
        Branch { moments, weights: weights.map(|own| own * inverse), ln_scale: a.ln_scale + b.ln_scale + log(largest) }
    }

    fn ln_of(&self, foci: &[Point], empty: &(Each, f64)) -> f64 {
        let reach = REACH * REACH * self.peak_spread.scale.trace() / 3.0;
        let pairs = (0..foci.len()).flat_map(|i| (0..i).map(move |j| (squared(minus(foci[i], foci[j])), i, j)));
        let mut links = Vec::from_iter(pairs.filter(|own| own.0 < reach));
        links.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut branches, mut roots) =
            (Vec::from_iter(foci.iter().map(|&own| self.leaf(own))), Vec::from_iter(0..foci.len()));
        for (_, i, j) in links {
            let (kept, gone) = (roots[i], roots[j]);
            if kept != gone {
                branches[kept] = self.joined(&branches[kept], &branches[gone]);
                roots.iter_mut().filter(|own| **own == gone).for_each(|own| *own = kept);
            }
        }
        let none = Branch { moments: Moments::default(), weights: [1.0; LENDERS], ln_scale: 0.0 };
        let all = (0..foci.len()).filter(|&i| roots[i] == i).fold(none, |all, i| Self::apart(&all, &branches[i]));
        let sum: f64 = (0..LENDERS).map(|i| all.weights[i] * empty.0[i]).sum();
        if sum > 1e-250 {
            return all.ln_scale + empty.1 + log(sum);
        }
        all.ln_scale
            + normalise_logs(&mut from_fn::<_, LENDERS, _>(|i| log(all.weights[i].max(1e-300)) + self.ln_empty[i]))
    }
}

impl Predictive {
    pub fn new(window: &Arc<Window>, fit: &StoredFit) -> Result<Self> {
        let records = fit.checked()?;
        let scale = <[f64; 6]>::try_from(&fit.settings[..]).map(Symmetric).ok();
        let is_sound =
            |at| Draw::read(fit.record(at)).is_some_and(|own| own.is_possible() && own.lenders().len() <= LENDERS);
        let is_whole = fit.method == crate::METHOD && records.is_multiple_of(fit.groups) && (0..records).all(is_sound);
        let scale = scale.filter(|own| is_whole && own.is_positive_definite() && (1e-3..1e7).contains(&own.trace()));
        Ok(Self {
            window: window.clone(),
            fit: fit.clone(),
            draws: records / fit.groups,
            peak_spread: InverseWishart::new(scale.ok_or_else(StoredFit::damaged)?, FREEDOM),
            canvas: OnceLock::new(),
        })
    }

    fn draw(&self, group: usize, draw: usize) -> Draw<'_> {
        Draw::read(self.fit.record(draw * self.fit.groups + group))
            .expect("every record was read when the fit was opened")
    }
}

impl Posterior for Predictive {
    fn window(&self) -> &Window {
        &self.window
    }

    fn groups(&self) -> usize {
        self.fit.groups
    }

    fn draws(&self) -> usize {
        self.draws
    }

    fn ln_likelihoods(&self, group: usize, draw: usize, patterns: &[&[Point]], _: &mut Random) -> Vec<f64> {
        let (draw, volume) = (self.draw(group, draw), self.window.volume());
        let (population, lenders) = (draw.population(), draw.lenders());
        let each = |absent: f64, value: &dyn Fn(&Rates) -> f64| from_fn(|i| lenders.get(i).map_or(absent, value));
        let (total, ln_count) = (population.total(), log(lenders.len() as f64));
        let density = Density {
            peak_spread: &self.peak_spread,
            intensity: population.intensity(volume),
            widened: population.widened(self.peak_spread.scale).intensity(volume),
            singles: each(0.0, &|own| own.singles),
            ln_unseen: each(f64::NEG_INFINITY, &|own| log(own.centres) - own.peaks),
            lone_peaks: each(0.0, &|own| own.centres * own.peaks * exp(-own.peaks)),
            ln_peaks: each(0.0, &|own| log(own.peaks)),
            ln_empty: each(f64::NEG_INFINITY, &|own| {
                total * (own.centres * expm1(-own.peaks) - own.singles) - ln_count
            }),
        };
        let mut shares = density.ln_empty;
        let ln_sum = normalise_logs(&mut shares);
        patterns.iter().map(|foci| density.ln_of(foci, &(shares, ln_sum))).collect()
    }

    fn render(&self, group: usize, draw: usize, into: &mut [f32]) {
        let draw = self.draw(group, draw);
        let lenders = draw.lenders();
        let mean = |value: fn(&Rates) -> f64| lenders.iter().map(value).sum::<f64>() / lenders.len() as f64;
        let (singles, peaks) = (mean(|own| own.singles), mean(|own| own.centres * own.peaks));
        let share = (singles + peaks).max(1e-20);
        let population = draw.population().widened(self.peak_spread.scale * (peaks / share));
        self.canvas.get_or_init(|| Canvas::new(&self.window)).paint_population(&population, share, into);
    }

    fn simulate(&self, group: usize, draw: usize, _: &[f32], studies: usize, random: &mut Random) -> Vec<Vec<Point>> {
        let draw = self.draw(group, draw);
        let (population, lenders) = (draw.population(), draw.lenders());
        let study = |_| {
            let (Rates { singles, centres, peaks }, mut foci) = (lenders[index(lenders.len(), random)], Vec::new());
            population.scatter(singles, &self.window, random, |focus, _| foci.push(focus));
            population.scatter(centres, &self.window, random, |place, random| {
                let centre = Centre { normal: Normal::new(place, self.peak_spread.draw(random)), mass: 1.0 };
                foci.extend(centre.scatter(peaks, &self.window, random));
            });
            foci
        };
        (0..studies).map(study).collect()
    }
}
