//! The intensity of population centres: their draws, pooled and smoothed by a Dirichlet-process mixture of normals.

use job::{Result, Watch};
use mcmc::Random;
use mcmc::draw::{gamma, index, uniform};
use point_process::{Point, Window, evenly_spaced};

use crate::canvas::Canvas;
use crate::cloud::{self, Cloud};
use crate::draw::Draw;
use crate::normal::{InverseWishart, Moments, Normal, Symmetric};
use crate::priors::FREEDOM;

const MOST_POINTS: usize = 12_000;
const MOST_COMPONENTS: usize = 400;
const CONCENTRATION: f64 = 1.0;
/// The prior mean of a component's variance, in mm².
const VARIANCE: f64 = 4.0;
const SWEEPS: usize = 120;
/// In the second half, every so many sweeps are averaged.
const THIN: usize = 6;

pub struct Smoothed {
    /// The expected centres in each voxel.
    pub intensity: Vec<f64>,
    /// The means of the last sweep's components, the tallest first.
    pub modes: Vec<Point>,
}

/// By a blocked Gibbs sampler, on a finite Dirichlet mixture with more components than it needs.
pub fn smoothed(
    draws: &[Draw],
    window: &Window,
    canvas: &Canvas,
    random: &mut Random,
    watch: &Watch,
) -> Result<Smoothed> {
    let mean_count = draws.iter().map(Draw::count).sum::<usize>() as f64 / draws.len() as f64;
    let used = evenly_spaced(draws.len(), 1 + (MOST_POINTS as f64 / mean_count.max(1.0)) as usize);
    let points = Vec::from_iter(used.into_iter().flat_map(|draw| draws[draw].places()));
    let mut intensity = vec![0.0; window.brain.size()];
    if points.is_empty() {
        return Ok(Smoothed { intensity, modes: Vec::new() });
    }
    let (count, cloud) = ((20 + 4 * mean_count as usize).min(MOST_COMPONENTS), Cloud::of(&points));
    let prior = InverseWishart::new(Symmetric::isotropic(VARIANCE), FREEDOM);
    let first =
        |_| (Normal::new(points[index(points.len(), random)], Symmetric::isotropic(12.0 * VARIANCE).root()), 1.0);
    let mut components = Vec::from_iter((0..count).map(first));
    let (mut stamps, mut map) = (vec![Vec::new(); count], vec![0.0; intensity.len()]);
    for sweep in 1..=SWEEPS {
        watch.check()?;
        let (mut levels, mut owners) = (vec![0.0; cloud.length()], vec![0; cloud.length()]);
        for ((normal, weight), stamp) in components.iter().zip(&mut stamps) {
            cloud.stamp(normal, *weight, stamp);
            cloud::add(&mut levels, stamp, 1.0, 0.0);
        }
        levels.iter_mut().for_each(|own| *own *= uniform(random) as f32);
        cloud::allocate(&stamps[..count - 1], &mut levels, &mut owners);
        let mut members = vec![Moments::default(); count];
        points.iter().zip(owners).for_each(|(&point, owner)| members[owner as usize].add(point));
        for (component, members) in components.iter_mut().zip(&members) {
            let normal = prior.posterior_or_prior_draw(members, window, random);
            *component = (normal, gamma(CONCENTRATION / count as f64 + members.count, 1.0, random));
        }
        if 2 * sweep > SWEEPS && sweep.is_multiple_of(THIN) {
            canvas.paint(components.iter().copied(), 0.0, &mut map);
            intensity.iter_mut().zip(&map).for_each(|(sum, &own)| *sum += f64::from(own));
        }
    }
    let scale = mean_count / intensity.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    intensity.iter_mut().for_each(|own| *own *= scale);
    components.retain(|own| own.1 > 0.1);
    components.sort_by(|a, b| (b.1 * b.0.height()).total_cmp(&(a.1 * a.0.height())));
    Ok(Smoothed { intensity, modes: components.iter().map(|own| own.0.mean).collect() })
}

/// The mean number of centres in each voxel.
pub fn histogram(draws: &[Draw], window: &Window) -> Vec<f64> {
    let mut counts = vec![0.0; window.brain.size()];
    for location in draws.iter().flat_map(Draw::places).filter_map(|own| window.locate(own)) {
        counts[location] += 1.0 / draws.len() as f64;
    }
    counts
}
