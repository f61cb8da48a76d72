//! The cross-type J function of van Lieshout and Baddeley (1999), with an envelope from shifts on a torus.

use job::schema::Table;
use job::{Result, Watch};
use mcmc::draw::uniform;
use mcmc::{Interval, Random};
use point_process::Point;
use schemars::JsonSchema;
use serde::Serialize;

use crate::blur::Ticks;
use crate::frame::Frame;

/// The function ends where so little of the window is farther from the second group.
const LEAST_EMPTY: f64 = 0.1;

type Place = [f64; 2];

#[derive(Default, Serialize, JsonSchema)]
pub struct CrossJRow {
    /// The distance r.
    distance: f64,
    /// The share of the first group's points with none of the second within r, over that share of the window.
    j: f64,
    /// Its 2.5% quantile over the shifts.
    lower: f64,
    /// Its 97.5% quantile.
    upper: f64,
}

/// Whether two groups lie independently of each other.
#[derive(Serialize, JsonSchema)]
pub struct CrossJ {
    /// The group from whose points distances are measured.
    from: String,
    /// The group to which they are measured.
    to: String,
    /// J is 1 under independence, and less if the groups attract each other.
    curve: Table<CrossJRow>,
    /// The p-value of independence, from the sum over all distances of the squared ln J.
    p: f64,
}

/// The distances in a box to the nearest point of a group.
struct Nearest {
    /// By their first coordinate.
    targets: Vec<Place>,
    sides: Place,
    step: f64,
}

impl Nearest {
    fn distance(&self, [x, y]: Place) -> f64 {
        let (before, after) = self.targets.split_at(self.targets.partition_point(|own| own[0] < x));
        let search = |mut least: f64, targets: &mut dyn Iterator<Item = &Place>| {
            for [a, b] in targets {
                if (a - x).powi(2) >= least {
                    break;
                }
                least = least.min((a - x).powi(2) + (b - y).powi(2));
            }
            least
        };
        search(search(f64::INFINITY, &mut after.iter()), &mut before.iter().rev()).sqrt()
    }

    /// At each step, the Kaplan-Meier estimate of the share of places with no target so near. The edge censors.
    fn survival(&self, places: impl Iterator<Item = Place>, steps: usize) -> Vec<f64> {
        let (mut ended, mut found) = (vec![0.0; steps + 1], vec![0.0; steps + 1]);
        for [x, y] in places {
            let (edge, distance) = (x.min(y).min(self.sides[0] - x).min(self.sides[1] - y), self.distance([x, y]));
            // The frame's coordinates are off by 10⁻⁶ of a pixel, which must not break ties. They go up, as in spatstat.
            let slack = 1e-5 * self.step;
            let bin = (((edge.min(distance) + slack) / self.step) as usize + 1).min(steps);
            ended[bin] += 1.0;
            found[bin] += f64::from(distance <= edge + slack);
        }
        let (mut at_risk, mut share) = (ended.iter().sum::<f64>(), 1.0);
        Vec::from_iter((0..steps).map(|bin| {
            share *= 1.0 - found[bin] / at_risk.max(1.0);
            at_risk -= ended[bin];
            share
        }))
    }
}

/// For each group and each later one. The frame must be a whole rectangle, and its pixels' centres sample it.
pub fn cross_j(
    frame: &Frame,
    groups: &[(&str, Vec<Point>)],
    shifts: usize,
    random: &mut Random,
    watch: &Watch,
) -> Result<Vec<CrossJ>> {
    let axes = Vec::from_iter(frame.axes());
    let (sides, [across, up]) = ([0, 1].map(|i| frame.side(axes[i])), [0, 1].map(|i| Ticks::centres(frame, axes[i])));
    let places = |points: &[Point]| {
        Vec::from_iter(points.iter().map(|&own| frame.local(own)).map(|own| [own[axes[0]], own[axes[1]]]))
    };
    let (step, mut all) = (across.step.min(up.step) / 4.0, Vec::new());
    for (later, (to, targets)) in groups.iter().enumerate().skip(1) {
        let mut nearest = Nearest { targets: places(targets), sides, step };
        nearest.targets.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let pixels = (0..across.count).flat_map(|i| (0..up.count).map(move |j| [across.at(i), up.at(j)]));
        let mut empty = nearest.survival(pixels, (sides[0].min(sides[1]) / (4.0 * step)) as usize + 1);
        empty.truncate(empty.partition_point(|&own| own >= LEAST_EMPTY));
        for (from, points) in &groups[..later] {
            let points = places(points);
            let shifted = |by: Place| {
                let moved = points.iter().map(|own| [0, 1].map(|i| (own[i] + by[i]) % sides[i]));
                Vec::from_iter(nearest.survival(moved, empty.len()).iter().zip(&empty).map(|(own, empty)| own / empty))
            };
            let (observed, mut null) = (shifted([0.0; 2]), Vec::new());
            for _ in 0..shifts {
                watch.check()?;
                null.push(shifted(sides.map(|side| side * uniform(random))));
            }
            let departure = |curve: &[f64]| curve.iter().map(|own| libm::log(own.max(1e-3)).powi(2)).sum::<f64>();
            let beyond = null.iter().filter(|own| departure(own) >= departure(&observed)).count();
            let mut curve = Table::default();
            curve.rows.extend(observed.iter().enumerate().map(|(bin, &j)| {
                let Interval { lower, upper, .. } = Interval::of(null.iter().map(|own| own[bin]));
                CrossJRow { distance: bin as f64 * step, j, lower, upper }
            }));
            all.push(CrossJ {
                from: (*from).to_owned(),
                to: (*to).to_owned(),
                curve,
                p: (1 + beyond) as f64 / (1 + shifts) as f64,
            });
        }
    }
    Ok(all)
}
