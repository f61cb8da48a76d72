//! A fit as a classifier uses it. It is a stored format.
//!
//! The settings are the torus's size, the shortest wavelength, and the shape of the mask's box. Each draw has a
//! record for each group: the level of its log intensity, κ (0 with no random effects), and its packed field.

use std::array::from_fn;
use std::sync::Arc;

use job::{Result, Watch, quick_stream};
use libm::{log, log1p};
use mcmc::draw::{gamma, poisson, weighted};
use mcmc::{Random, Schedule, run_chain};
use point_process::{Pattern, Point, Posterior, StoredFit, Window};

use crate::design::{Column, Design, Stated};
use crate::draws::{Draw, Recorder, add_unpacked, pack, packed_length};
use crate::hmc::Hmc;
use crate::laplace::{Approximation, FULL_ROUNDS, Laplace};
use crate::model::{Basis, Model};
use crate::options::Priors;
use crate::torus::{MOST_VOXELS, Scratch, Sites, Torus};
use crate::vectors::exponentiate;

const METHOD: &str = "lgcp";

pub const FOLD_SCHEDULE: Schedule = Schedule { chains: 1, draws: 100, warmup: 40, thin: 1, seed: job::DEFAULT_SEED };

/// Laplace's draws are independent from the first.
pub(crate) fn schedule_under(priors: &Priors, schedule: Schedule) -> Schedule {
    if priors.laplace { Schedule { warmup: 0, thin: 1, ..schedule } } else { schedule }
}

pub(crate) fn store(recorder: &Recorder, shape: [usize; 3], draws: &[Draw]) -> StoredFit {
    let (Recorder { model, design, .. }, mut settings) = (recorder, Vec::new());
    let Torus { size, wave, .. } = model.basis.torus;
    settings.extend(size.iter().map(|&own| own as f64).chain([wave]).chain(shape.map(|own| own as f64)));
    let records = draws.iter().flat_map(|draw| {
        design.groups.iter().map(|group| {
            let kappa = if model.counts.publications.is_some() { draw.kappa } else { 0.0 };
            let mut record = vec![draw.level(&group.row) as f32, kappa as f32];
            pack(&draw.combined(&group.row), &mut record);
            record
        })
    });
    StoredFit::new(METHOD, design.groups.len(), settings, records)
}

/// One chain, with a field for each group and a random effect for each pattern.
pub fn fit_patterns(
    window: &Arc<Window>,
    patterns: &[Pattern],
    groups: usize,
    priors: &Priors,
    schedule: &Schedule,
    chain: usize,
    watch: &Watch,
) -> Result<StoredFit> {
    let located =
        |own: &Pattern| Vec::from_iter(own.points.iter().filter_map(|&point| window.brain.locate(point, false)));
    let (foci, publications) = (Vec::from_iter(patterns.iter().map(located)), Vec::from_iter(0..patterns.len()));
    let marker = |group: usize| {
        let name = format!("group {}", group + 1);
        Column { label: name.clone(), name, values: patterns.iter().map(|own| f64::from(own.group == group)).collect() }
    };
    let stated = Stated { local: (0..groups).map(marker).collect(), ..Stated::default() };
    let design = Design::new(&stated, false, &Vec::from_iter(foci.iter().map(|own| own.len() as f64)))?;
    let basis = Basis::new(&window.brain, priors, watch)?;
    let model = Model::new(basis, &design.matrix, design.fields, &foci, Some(&publications), priors);
    let (recorder, schedule) =
        (Recorder { model: &model, design: &design, kept: [1, 1] }, schedule_under(priors, *schedule));
    let drawn = if priors.laplace {
        let approximation =
            &Approximation::fit(&model, FULL_ROUNDS, &mut quick_stream(schedule.seed, chain as u32), watch)?;
        run_chain(&Laplace { recorder, approximation }, &schedule, chain, None, watch)?
    } else {
        run_chain(&Hmc { recorder, path_length: priors.path_length }, &schedule, chain, None, watch)?
    };
    let draws = Vec::from_iter(drawn.draws().map(|own| recorder.read(own)));
    recorder.lattice_error(&draws, window.brain.grid.voxel_volume())?;
    Ok(store(&recorder, window.brain.grid.shape, &draws))
}

struct Stored {
    window: Arc<Window>,
    fit: StoredFit,
    draws: usize,
    voxels: Sites,
}

pub fn posterior(window: &Arc<Window>, fit: &StoredFit) -> Result<Box<dyn Posterior>> {
    let (records, grid) = (fit.checked()?, &window.brain.grid);
    let &[nx, ny, nz, wave, a, b, c] = &fit.settings[..] else { return Err(StoredFit::damaged()) };
    let is_torus = [nx, ny, nz].iter().zip(grid.shape).all(|(&own, least)| own.fract() == 0.0 && own >= least as f64);
    let is_sane = is_torus && nx * ny * nz <= MOST_VOXELS && nx.max(ny).max(nz) <= 1e4 && (0.0..1e6).contains(&wave);
    if fit.method != METHOD
        || !is_sane
        || [a, b, c] != grid.shape.map(|own| own as f64)
        || !records.is_multiple_of(fit.groups)
    {
        return Err(StoredFit::damaged());
    }
    let torus = Torus::new([nx, ny, nz].map(|own| own as usize), from_fn(|axis| grid.spacing(axis)), wave);
    let is_whole = |record: &[f32]| {
        record.len() == 2 + packed_length(torus.modes)
            && record[..3].iter().all(|own| own.abs() < 1e9)
            && record[1] >= 0.0
    };
    if !(0..records).all(|index| is_whole(fit.record(index))) {
        return Err(StoredFit::damaged());
    }
    let (draws, voxels) = (records / fit.groups, Sites::of_mask(&torus, grid));
    Ok(Box::new(Stored { window: window.clone(), fit: fit.clone(), draws, voxels }))
}

impl Stored {
    fn record(&self, group: usize, draw: usize) -> &[f32] {
        self.fit.record(draw * self.fit.groups + group)
    }

    fn kappa(&self, group: usize, draw: usize) -> Option<f64> {
        Some(f64::from(self.record(group, draw)[1])).filter(|&own| own > 0.0)
    }
}

impl Posterior for Stored {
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
        let (mut map, volume) = (vec![0.0; self.window.brain.size()], self.window.brain.grid.voxel_volume());
        self.render(group, draw, &mut map);
        let total = map.iter().map(|&own| f64::from(own)).sum::<f64>();
        let of_pattern = |points: &&[Point]| {
            let inside = Vec::from_iter(points.iter().filter_map(|&point| self.window.locate(point)));
            let of_count = self.kappa(group, draw).map_or(-total, |kappa| {
                let rising = (0..inside.len()).map(|earlier| log1p(earlier as f64 / kappa)).sum::<f64>();
                rising - (kappa + inside.len() as f64) * log1p(total / kappa)
            });
            of_count + inside.iter().map(|&at| log(f64::from(map[at]) / volume)).sum::<f64>()
        };
        patterns.iter().map(of_pattern).collect()
    }

    fn render(&self, group: usize, draw: usize, into: &mut [f32]) {
        let record = self.record(group, draw);
        let mut coefficients = vec![0.0; 2 * (record.len() - 3)];
        add_unpacked(&mut coefficients, 1.0, &record[2..]);
        self.voxels.synthesise(&coefficients, into, &mut Scratch::default());
        exponentiate(into, f64::from(record[0]) + log(self.window.brain.grid.voxel_volume()));
    }

    fn simulate(
        &self,
        group: usize,
        draw: usize,
        rendered: &[f32],
        studies: usize,
        random: &mut Random,
    ) -> Vec<Vec<Point>> {
        // A focus picks a stretch of voxels, and then one of them.
        let width = rendered.len().isqrt().max(1);
        let widened = |own: &f32| f64::from(*own);
        let sums = Vec::from_iter(rendered.chunks(width).map(|own| own.iter().map(widened).sum::<f64>()));
        let total = sums.iter().sum::<f64>();
        let focus = |random: &mut Random| {
            let stretch = weighted(sums.iter().copied(), total, random);
            let within = weighted(rendered[stretch * width..].iter().take(width).map(widened), sums[stretch], random);
            self.window.point_in(stretch * width + within, random)
        };
        let study = |_| {
            let effect = self.kappa(group, draw).map_or(1.0, |kappa| gamma(kappa, kappa, random));
            (0..poisson(effect * total, random)).map(|_| focus(random)).collect()
        };
        (0..studies).map(study).collect()
    }
}
