//! A fit's draws for classifiers and simulators. It is a stored format.
//!
//! The settings are the window's dimensions, its voxels, and the groups in a field. There is a record for each field of
//! each draw. It has, for each group, σ and a study's expected foci from unoccupied atoms and in all; then for each
//! occupied atom x, y and z in the window's `Frame`, and each group's mass.

use std::sync::Arc;

use job::{Result, Watch, refuse};
use libm::log;
use mcmc::{Random, Schedule, run_chain};
use point_process::{Pattern, Point, Posterior, StoredFit, Window};

use crate::field::Draw;
use crate::frame::Frame;
use crate::intensity::Intensity;
use crate::kernels::{Kernels, Terms};
use crate::priors::{MOST_GROUPS, Priors, check_kernel_sds};
use crate::sampler::Fields;

const METHOD: &str = "gammaField";

/// A quick fit, for one fold of a cross-validation.
pub const FOLD_SCHEDULE: Schedule = Schedule { chains: 1, draws: 200, warmup: 1000, thin: 15, seed: job::DEFAULT_SEED };

fn record_of(draw: &Draw) -> Vec<f32> {
    let groups = draw.parameters.sds.iter().enumerate().flat_map(|(group, &sd)| {
        let background = draw.unoccupied_foci(group);
        [sd, background, background + draw.occupied_foci(group)].map(|own| (own as f32).max(f32::MIN_POSITIVE))
    });
    let atoms = draw
        .occupied()
        .flat_map(|(centre, _, masses)| centre.map(|own| own as f32).into_iter().chain(masses.iter().copied()));
    groups.chain(atoms).collect()
}

pub fn stored<'a>(fields: &'a Fields, bodies: impl Iterator<Item = &'a [f32]>) -> StoredFit {
    let frame = &fields.model.frame;
    let settings = [frame.dimensions, frame.size(), fields.width()].map(|own| own as f64).to_vec();
    StoredFit::new(
        METHOD,
        fields.groups(),
        settings,
        bodies.flat_map(|body| fields.draws(body)).map(|own| record_of(&own)),
    )
}

/// Runs the chain of this number, and keeps all its draws.
pub fn fit_patterns(
    window: &Arc<Window>,
    patterns: &[Pattern],
    groups: usize,
    priors: &Priors,
    schedule: &Schedule,
    chain: usize,
    watch: &Watch,
) -> Result<StoredFit> {
    let fields = Fields::new(Frame::new(window.clone())?, patterns, groups, priors, 1, watch)?;
    let chain = run_chain(&fields, schedule, chain, None, watch)?;
    Ok(stored(&fields, chain.draws().map(|own| own.1)))
}

struct Saved {
    frame: Frame,
    fit: StoredFit,
    width: usize,
    draws: usize,
}

impl Saved {
    /// With its integral over the window.
    fn intensity(&self, group: usize, draw: usize) -> (Intensity, f64) {
        let record = self.fit.record((draw * self.fit.groups + group) / self.width);
        let ((groups, atoms), group) = (record.split_at(3 * self.width), group % self.width);
        let [sd, background, total] = groups.as_chunks::<3>().0[group].map(f64::from);
        let atoms = atoms.chunks_exact(3 + self.width).filter(|own| own[3 + group] > 1e-12);
        let atoms = atoms.map(|own| ([own[0], own[1], own[2]].map(f64::from), f64::from(own[3 + group])));
        (Intensity { sd, atoms: atoms.collect(), background }, total)
    }

    fn is_whole(&self, record: &[f32]) -> bool {
        let Some((groups, atoms)) = record.split_at_checked(3 * self.width) else { return false };
        // Rounding may have taken a width just past its bound.
        let is_width =
            |sd: f32| [0.999, 1.001].iter().any(|own| check_kernel_sds(&[own * f64::from(sd)], &self.frame).is_ok());
        groups.chunks(3).all(|own| is_width(own[0]) && own[1] > 0.0)
            && atoms.len().is_multiple_of(3 + self.width)
            && record.iter().all(|own| (0.0..1e15).contains(own))
    }
}

impl Posterior for Saved {
    fn window(&self) -> &Window {
        &self.frame.window
    }

    fn groups(&self) -> usize {
        self.fit.groups
    }

    fn draws(&self) -> usize {
        self.draws
    }

    fn ln_likelihoods(&self, group: usize, draw: usize, patterns: &[&[Point]], _: &mut Random) -> Vec<f64> {
        let (Intensity { sd, atoms, background }, total) = self.intensity(group, draw);
        let (mut kernels, mut terms) = (Kernels::default(), Terms::default());
        kernels.reset(sd);
        atoms.into_iter().for_each(|(centre, mass)| kernels.push(centre, mass));
        let (peak, even) = (self.frame.kernel_peak(sd), background / self.frame.volume());
        let mut ln_intensity = |&point: &Point| log(peak * kernels.sum_at(self.frame.local(point), &mut terms) + even);
        patterns.iter().map(|own| own.iter().map(&mut ln_intensity).sum::<f64>() - total).collect()
    }

    fn render(&self, group: usize, draw: usize, into: &mut [f32]) {
        into.fill(0.0);
        self.intensity(group, draw).0.add_to(&self.frame, into);
    }
}

/// The unoccupied atoms are replaced by their expected foci, spread evenly.
pub fn posterior(window: &Arc<Window>, fit: &StoredFit) -> Result<Box<dyn Posterior>> {
    let (records, &[dimensions, voxels, width]) = (fit.checked()?, &fit.settings[..]) else {
        return Err(StoredFit::damaged());
    };
    if dimensions == 2.0 {
        refuse!(InvalidData, ["model"], "The fit is of points in a plane, but foci in three dimensions are needed.");
    }
    let (frame, width) = (Frame::new(window.clone())?, width as usize);
    let fields = fit.groups.checked_div(width).unwrap_or(0);
    let is_shaped = fit.groups <= MOST_GROUPS && fields * width == fit.groups && records.is_multiple_of(fields);
    if fit.method != METHOD || !is_shaped || (dimensions, voxels, frame.dimensions) != (3.0, frame.size() as f64, 3) {
        return Err(StoredFit::damaged());
    }
    let saved = Saved { frame, fit: fit.clone(), width, draws: records / fields };
    if !(0..records).all(|index| saved.is_whole(fit.record(index))) {
        return Err(StoredFit::damaged());
    }
    Ok(Box::new(saved))
}

#[cfg(test)]
mod tests {
    use mcmc::draw::normal;

    use super::*;

    const SCHEDULE: Schedule = Schedule { draws: 40, warmup: 200, thin: 2, ..FOLD_SCHEDULE };
    const CENTRES: [Point; 2] = [[10.0, 12.0, 14.0], [30.0, 20.0, 16.0]];

    fn fit(shape: [usize; 3], independent_fields: bool) -> (Arc<Window>, StoredFit) {
        let (window, random) = (Arc::new(Window::of_box(shape, 1.0).unwrap()), &mut job::quick_stream(0, 0));
        let patterns = Vec::from_iter((0..40).map(|study| {
            let points = (0..3).map(|_| CENTRES[study % 2].map(|own| own + 3.0 * normal(random)));
            Pattern { points: points.collect(), group: study % 2 }
        }));
        let priors = Priors { independent_fields, ..Default::default() };
        let fit = fit_patterns(&window, &patterns, 2, &priors, &SCHEDULE, 0, &Watch::default()).unwrap();
        (window, fit)
    }

    #[test]
    fn likelihoods_agree_with_maps_and_tell_the_groups_apart() {
        for is_independent in [false, true] {
            let ((window, fit), random) = (fit([40, 32, 30], is_independent), &mut job::quick_stream(0, 0));
            let (saved, mut map) = (posterior(&window, &fit).unwrap(), vec![9.0; window.brain.size()]);
            assert_eq!((saved.groups(), saved.draws()), (2, 40));
            let [first, second] = CENTRES.map(|centre| [centre.map(|own| own + 0.5)]);
            for (group, draw) in [(0, 0), (1, 39)] {
                let ours = saved.ln_likelihoods(group, draw, &[&[], &first, &second], random);
                saved.render(group, draw, &mut map);
                assert!((map.iter().map(|&own| f64::from(own)).sum::<f64>() / ours[0] + 1.0).abs() < 0.01);
                let at_centre = map[window.locate([first, second][group][0]).unwrap()];
                assert!((ours[1 + group] - ours[0] - log(at_centre.into())).abs() < 0.05);
                assert!(ours[2 - group].is_finite() && ours[1 + group] > ours[2 - group] + 2.0);
            }
        }
    }

    #[test]
    fn format_1_keeps_its_meaning() {
        // The frame's x starts at the largest world x. Two groups share one atom, at (7, 2, 3) in the world.
        let record = [2.0, 0.5, 1.5, 4.0, 0.25, 3.0, 3.0, 2.0, 3.0, 1.0, 6.0];
        let (window, fit) =
            (Window::of_box([10; 3], 1.0).unwrap(), StoredFit::new(METHOD, 2, vec![3.0, 1000.0, 2.0], [record]));
        let saved = posterior(&Arc::new(window), &fit).unwrap();
        let ours = saved.ln_likelihoods(1, 0, &[&[[7.0, 6.0, 3.0]]], &mut job::quick_stream(0, 0))[0];
        let kernel = libm::exp(-0.5) / libm::pow(std::f64::consts::TAU * 16.0, 1.5);
        assert!((ours - (log(6.0 * kernel + 0.25 / 1000.0) - 3.0)).abs() < 1e-5);
    }

    #[test]
    fn a_damaged_or_flat_fit_is_refused() {
        let ((window, whole), (plane, flat)) = (fit([40, 32, 30], false), fit([40, 32, 1], false));
        assert!(posterior(&plane, &flat).err().unwrap().message.contains("in a plane"));
        let changed = |groups, settings: &[f64], change: fn(&mut Vec<f32>)| {
            let mut record = whole.record(0).to_vec();
            change(&mut record);
            posterior(&window, &StoredFit::new(METHOD, groups, settings.to_vec(), [record])).is_ok()
        };
        assert!(changed(2, &whole.settings, |_| {}));
        let damages: [fn(&mut Vec<f32>); 5] = [
            |own| own.truncate(4),
            |own| own.push(1.0),
            |own| own[0] = 0.0,
            |own| own[1] = 0.0,
            |own| own[7] = f32::INFINITY,
        ];
        assert!(damages.into_iter().all(|damage| !changed(2, &whole.settings, damage)));
        for settings in [&[3.0, 38_400.0][..], &[3.0, 38_400.0, 0.0], &[3.0, 38_400.0, 3.0], &[3.0, 7.0, 2.0]] {
            assert!(!changed(2, settings, |_| {}));
        }
        assert!(!changed(4, &whole.settings, |_| {}));
    }
}
