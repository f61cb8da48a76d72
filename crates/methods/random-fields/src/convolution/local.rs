//! The fields at any points, and the climbs to their maxima.

use std::array::from_fn;

use job::{Result, Watch};
use serde::{Deserialize, Serialize};
use space::Point;
use space::convolution::{BLOCK, Climb, Jet};

use super::curvatures::{LEAST_SHARE, Metric, metric_of};
use super::fields::{Fields, Scratch};

/// Derivatives are per voxel.
pub struct Local {
    pub statistic: Jet,
    /// The smoothed data's product with the first tested direction.
    pub effect: Jet,
    pub metric: Metric,
}

#[derive(Clone, Copy)]
pub struct Start {
    pub point: Point,
    /// −1 to find a minimum.
    pub sign: f64,
    /// A voxel whose box it may not leave.
    pub only: Option<[usize; 3]>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Summit {
    pub point: Point,
    pub statistic: f64,
    pub converged: bool,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    effect: Jet,
    explained: Jet,
    squares: Jet,
    gradients: Metric,
}

impl Fields {
    /// The points should lie in one slab, since all the voxels between them are read.
    pub fn at(&self, points: &[Point], scratch: &mut Scratch, watch: &Watch) -> Result<Vec<Local>> {
        self.evaluate(points, false, scratch, watch)
    }

    /// With `may_reuse`, the scratch's brick is that of an earlier call.
    fn evaluate(
        &self,
        points: &[Point],
        may_reuse: bool,
        Scratch { brick, .. }: &mut Scratch,
        watch: &Watch,
    ) -> Result<Vec<Local>> {
        let (kernel, mut sums) = (self.kernel.precise(), vec![Sums::default(); points.len()]);
        let corner = |pick: fn(f64, f64) -> f64, slack: f64| {
            from_fn(|axis| points.iter().map(|own| own[axis]).reduce(pick).unwrap_or(0.0) + slack)
        };
        let region = |slack: f64| kernel.region(corner(f64::min, -slack), corner(f64::max, slack));
        let is_held = may_reuse && self.residuals.chunks().count() == 1 && brick.holds(&region(0.0));
        for subjects in self.residuals.chunks().filter(|_| !points.is_empty()) {
            let effects = self.residuals.effect_blocks(&subjects);
            if !is_held {
                self.residuals.load(brick, &self.lattice, region(1.0), subjects.clone());
            }
            for (&point, sums) in points.iter().zip(&mut sums) {
                watch.check()?;
                let blocks = brick.at(&kernel, point);
                let jets = |first: usize, count: usize| {
                    (0..count)
                        .map(move |i| (first + i / BLOCK, i % BLOCK))
                        .map(|(block, lane)| Jet::of_lane(&blocks[block], lane))
                };
                for (i, own) in jets(0, if effects > 0 { self.residuals.tested } else { 0 }).enumerate() {
                    (sums.effect, sums.explained) =
                        (if i == 0 { own } else { sums.effect }, sums.explained + own * own);
                }
                for own in jets(effects, subjects.len()) {
                    sums.squares = sums.squares + own * own;
                    sums.gradients = from_fn(|i| from_fn(|j| sums.gradients[i][j] + own.gradient[i] * own.gradient[j]));
                }
            }
        }
        Ok(sums.iter().map(|sums| self.local(sums)).collect())
    }

    fn local(&self, &Sums { effect, explained, squares, gradients }: &Sums) -> Local {
        let least = (LEAST_SHARE * explained.value).max(1e-100);
        let variance =
            if squares.value > least { squares } else { Jet { value: least, ..Jet::default() } }.scaled(1.0 / self.df);
        let statistic = match self.law.is_signed() {
            true => effect * variance.power(-0.5),
            false => (explained * variance.power(-1.0)).scaled(1.0 / self.residuals.tested as f64),
        };
        let metric = metric_of(
            &self.lattice,
            f64::from(squares.value > least) * squares.value,
            squares.gradient.map(|own| own / 2.0),
            gradients,
        );
        Local { statistic, effect: effect.scaled(1.0 / self.residuals.scale), metric }
    }

    /// The local maximum above each start. A slab's climbs go step by step together, and so share their reading.
    pub fn climb(&self, starts: &[Start], scratch: &mut Scratch, watch: &Watch) -> Result<Vec<Summit>> {
        let mut climbs: Vec<Climb> = starts.iter().map(|start| Climb::new(start.point, start.only)).collect();
        let (mut order, slab) = (Vec::from_iter(0..starts.len()), |i: usize| starts[i].point[2] as usize / self.slab());
        order.sort_by_key(|&i| slab(i));
        for together in order.chunk_by(|&a, &b| slab(a) == slab(b)) {
            for round in 0.. {
                let (active, points): (Vec<usize>, Vec<Point>) =
                    together.iter().filter_map(|&i| Some((i, climbs[i].trial?))).unzip();
                if active.is_empty() {
                    break;
                }
                for (i, local) in active.into_iter().zip(self.evaluate(&points, round > 0, scratch, watch)?) {
                    climbs[i].advance(&self.lattice, local.statistic.scaled(starts[i].sign));
                }
            }
        }
        let summit = |(climb, start): (&Climb, &Start)| Summit {
            point: climb.point,
            statistic: start.sign * climb.height,
            converged: climb.has_converged(),
        };
        Ok(climbs.iter().zip(starts).map(summit).collect())
    }
}
