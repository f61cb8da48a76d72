//! The 95% ellipsoids of a centre that has been picked out in many draws, and their marginal ellipses.

use std::f64::consts::PI;

use job::schema::Table;
use libm::{atan2, hypot};
use mcmc::Interval;
use point_process::Point;
use schemars::JsonSchema;
use serde::Serialize;

use crate::normal::{Moments, Normal, Symmetric};

/// The 95% quantiles of χ² with three and two degrees of freedom.
pub const LIMIT: f64 = 7.814_727_903_251_179;
const PLANE_LIMIT: f64 = 5.991_464_547_107_98;

pub fn volume(covariance: &Symmetric) -> f64 {
    4.0 / 3.0 * PI * LIMIT * LIMIT.sqrt() * covariance.root().determinant()
}

/// A centre's posterior, as a normal law, and the spread of studies about it.
pub struct Located {
    pub place: Point,
    pub of_centre: Symmetric,
    pub of_studies: Symmetric,
    /// Of the studies' ellipsoid in each draw.
    pub study_volumes: Interval,
}

impl Located {
    /// None if the draws are too few for a covariance.
    pub fn of(draws: &[Normal]) -> Option<Self> {
        let (moments, count) = (Moments::of(draws.iter().map(|own| own.mean)), draws.len() as f64);
        (draws.len() > 3).then(|| Self {
            place: moments.mean(),
            of_centre: moments.scatter() * (1.0 / (count - 1.0)),
            of_studies: draws.iter().fold(Symmetric::default(), |sum, own| sum + own.covariance()) * (1.0 / count),
            study_volumes: Interval::of(draws.iter().map(|own| volume(&own.covariance()))),
        })
    }
}

#[derive(Clone, Copy, Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum Level {
    #[default]
    Centre,
    Studies,
    Difference,
}

#[derive(Clone, Default, Serialize, JsonSchema)]
pub struct Subject {
    /// The group of experiments, or the two that are compared.
    group: String,
    /// A region, or a row of `centres`.
    name: String,
    /// What it holds: the population centre, the studies' activation centres, or the difference of two groups' centres.
    level: Level,
}

#[derive(Default, Serialize, JsonSchema)]
pub struct CentreEllipsoidRow {
    #[serde(flatten)]
    subject: Subject,
    /// Its middle in mm, left to right.
    x: f64,
    /// Back to front.
    y: f64,
    /// Bottom to top.
    z: f64,
    /// In mm³.
    volume: f64,
    /// The variance along x, in mm². The ellipsoid reaches a squared Mahalanobis distance of 7.815.
    xx: f64,
    /// The variance along y.
    yy: f64,
    /// The variance along z.
    zz: f64,
    /// The covariance of x and y.
    xy: f64,
    /// Of x and z.
    xz: f64,
    /// Of y and z.
    yz: f64,
}

#[derive(Default, Serialize, JsonSchema)]
pub struct CentreEllipseRow {
    #[serde(flatten)]
    subject: Subject,
    /// "xy", "xz" or "yz".
    plane: String,
    /// Its middle along the plane's first axis, in mm.
    first: f64,
    /// Along the second.
    second: f64,
    /// Its longer half-axis, in mm.
    major: f64,
    /// Its shorter one.
    minor: f64,
    /// From the plane's first axis to the longer half-axis, in degrees.
    angle: f64,
}

/// To be flattened into the result.
#[derive(Default, Serialize, JsonSchema)]
pub struct Shapes {
    /// The 95% ellipsoids of each region and of each row of `centres`.
    ellipsoids: Table<CentreEllipsoidRow>,
    /// Their 95% marginal ellipses, in three planes.
    ellipses: Table<CentreEllipseRow>,
}

impl Shapes {
    pub fn add(&mut self, [group, name]: [&str; 2], level: Level, place: Point, covariance: &Symmetric) {
        let subject = Subject { group: group.to_owned(), name: name.to_owned(), level };
        for (plane, i, j) in [("xy", 0, 1), ("xz", 0, 2), ("yz", 1, 2)] {
            let [a, b, c] = [covariance.at(i, i), covariance.at(i, j), covariance.at(j, j)];
            let [major, minor] =
                [0.5, -0.5].map(|sign| (PLANE_LIMIT * (0.5 * (a + c) + sign * hypot(a - c, 2.0 * b))).max(0.0).sqrt());
            let (subject, plane, angle) = (subject.clone(), plane.to_owned(), 0.5 * atan2(2.0 * b, a - c).to_degrees());
            self.ellipses.rows.push(CentreEllipseRow {
                subject,
                plane,
                first: place[i],
                second: place[j],
                major,
                minor,
                angle,
            });
        }
        let ([x, y, z], [xx, xy, yy, xz, yz, zz]) = (place, covariance.0);
        self.ellipsoids.rows.push(CentreEllipsoidRow {
            subject,
            x,
            y,
            z,
            volume: volume(covariance),
            xx,
            yy,
            zz,
            xy,
            xz,
            yz,
        });
    }

    pub fn add_both(&mut self, names: [&str; 2], located: &Located) {
        self.add(names, Level::Centre, located.place, &located.of_centre);
        self.add(names, Level::Studies, located.place, &located.of_studies);
    }
}
