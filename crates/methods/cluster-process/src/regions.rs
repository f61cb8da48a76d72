//! What the draws say of each region, and how two groups' centres in it differ.

use job::Real;
use mcmc::multivariate_r_hat;
use point_process::{Region, Window, evenly_spaced};
use schemars::JsonSchema;
use serde::Serialize;

use crate::draw::Draw;
use crate::ellipsoid::{LIMIT, Level, Located, Shapes, volume};
use crate::normal::{Normal, minus, squared};

/// Of each group's draws, for the distances between all their pairs.
const MOST_COMPARED: usize = 400;

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CentreRegionRow {
    /// The group of experiments.
    group: String,
    /// The region.
    region: String,
    /// The expected number of population centres in it.
    centres: f64,
    /// The probability of at least one.
    probability: f64,
    /// The share of draws with exactly one. The columns from `x` on are of those draws, and null if they are under four.
    exactly_one: f64,
    /// The expected activation centres of a new study in it.
    new_study: f64,
    /// The centre's posterior mean in mm, left to right.
    x: Option<f64>,
    /// Back to front.
    y: Option<f64>,
    /// Bottom to top.
    z: Option<f64>,
    /// Of its 95% ellipsoid, in mm³.
    volume: Option<f64>,
    /// Of the ellipsoid that holds 95% of the activation centres about it, at their mean covariance.
    study_volume: Option<f64>,
    /// That volume's 2.5% quantile.
    study_volume_lower: Option<f64>,
    /// Its 97.5% quantile.
    study_volume_upper: Option<f64>,
    /// The multivariate R-hat of the centre's place. Null if a chain has under ten such draws.
    r_hat: Option<Real>,
}

#[derive(Clone, Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CentreComparisonRow {
    /// The region, in which each group has exactly one centre.
    region: String,
    /// The second group minus the first.
    groups: String,
    /// The mean difference of their centres in mm, left to right.
    x: f64,
    /// Back to front.
    y: f64,
    /// Bottom to top.
    z: f64,
    /// Of its 95% ellipsoid, in mm³.
    volume: f64,
    /// Whether that ellipsoid leaves out 0.
    differs: bool,
    /// The posterior mean of the distance between the centres, in mm.
    mean_distance: f64,
    /// One of `distances`.
    distance: f64,
    /// The probability that they are further apart than that.
    probability: f64,
}

/// One group's centres in one region.
pub struct Held {
    centres: f64,
    probability: f64,
    /// The draws with exactly one: their numbers, and that centre.
    draws: Vec<usize>,
    alone: Vec<Normal>,
    all_draws: usize,
    pub located: Option<Located>,
}

impl Held {
    pub fn each(regions: &[Region], draws: &[Draw], window: &Window) -> Vec<Self> {
        // Every centre by its location, so that a region visits only its own.
        let of_draw = |(number, draw): (usize, &Draw)| {
            Vec::from_iter(
                draw.places()
                    .enumerate()
                    .filter_map(|(i, own)| Some((window.locate(own)? as u32, number as u32, i as u32))),
            )
        };
        let mut all = Vec::from_iter(draws.iter().enumerate().filter(|_| !regions.is_empty()).flat_map(of_draw));
        all.sort_unstable();
        let at = |&location: &u32| {
            all[all.partition_point(|own| own.0 < location)..].iter().take_while(move |own| own.0 == location)
        };
        let held = |region: &Region| {
            let mut inside =
                Vec::from_iter(region.locations.iter().flat_map(at).map(|own| (own.1 as usize, own.2 as usize)));
            inside.sort_unstable();
            let (by_draw, count) = (inside.chunk_by(|a, b| a.0 == b.0), draws.len() as f64);
            let lone = by_draw.clone().filter(|own| own.len() == 1).map(|own| own[0]);
            let (numbers, alone): (Vec<_>, Vec<_>) = lone.map(|(draw, i)| (draw, draws[draw].centre(i).normal)).unzip();
            let (centres, probability) = (inside.len() as f64 / count, by_draw.count() as f64 / count);
            Self { centres, probability, located: Located::of(&alone), draws: numbers, alone, all_draws: draws.len() }
        };
        regions.iter().map(held).collect()
    }

    fn r_hat(&self, chains: usize) -> Option<Real> {
        let bound = |chain: usize| self.draws.partition_point(|&own| own < chain * (self.all_draws / chains));
        let each = Vec::from_iter((0..chains).map(|chain| &self.alone[bound(chain)..bound(chain + 1)]));
        let length = each.iter().map(|own| own.len()).min().filter(|&own| own >= 10)?;
        let along = |axis: usize| {
            Vec::from_iter(
                each.iter().map(|own| evenly_spaced(own.len(), length).iter().map(|&i| own[i].mean[axis]).collect()),
            )
        };
        Some(Real(multivariate_r_hat(&[0, 1, 2].map(along))))
    }

    pub fn row(&self, [group, region]: [&str; 2], new_study: f64, chains: usize) -> CentreRegionRow {
        let of = |value: fn(&Located) -> f64| self.located.as_ref().map(value);
        CentreRegionRow {
            group: group.to_owned(),
            region: region.to_owned(),
            centres: self.centres,
            probability: self.probability,
            exactly_one: self.alone.len() as f64 / self.all_draws as f64,
            new_study,
            x: of(|own| own.place[0]),
            y: of(|own| own.place[1]),
            z: of(|own| own.place[2]),
            volume: of(|own| volume(&own.of_centre)),
            study_volume: of(|own| volume(&own.of_studies)),
            study_volume_lower: of(|own| own.study_volumes.lower),
            study_volume_upper: of(|own| own.study_volumes.upper),
            r_hat: self.r_hat(chains),
        }
    }

    /// This group's centre minus the other's. Their fits are independent, so every pair of draws is a draw.
    pub fn minus(
        &self,
        other: &Self,
        names: [&str; 2],
        distances: &[f64],
        shapes: &mut Shapes,
    ) -> Vec<CentreComparisonRow> {
        let (Some(ours), Some(theirs)) = (&self.located, &other.located) else { return Vec::new() };
        let (place, covariance) = (minus(ours.place, theirs.place), ours.of_centre + theirs.of_centre);
        shapes.add(names, Level::Difference, place, &covariance);
        let [a, b] = [&self.alone, &other.alone]
            .map(|own| Vec::from_iter(evenly_spaced(own.len(), MOST_COMPARED).iter().map(|&i| own[i].mean)));
        let apart = Vec::from_iter(a.iter().flat_map(|&a| b.iter().map(move |&b| squared(minus(a, b)).sqrt())));
        let (pairs, [x, y, z], [groups, region]) = (apart.len() as f64, place, names.map(str::to_owned));
        let shared = CentreComparisonRow {
            region,
            groups,
            x,
            y,
            z,
            volume: volume(&covariance),
            differs: Normal::new(place, covariance.root()).distance([0.0; 3]) > LIMIT,
            mean_distance: apart.iter().sum::<f64>() / pairs,
            ..Default::default()
        };
        let beyond = |distance| apart.iter().filter(|&&own| own > distance).count() as f64 / pairs;
        distances
            .iter()
            .map(|&distance| CentreComparisonRow { distance, probability: beyond(distance), ..shared.clone() })
            .collect()
    }
}
