//! The population centres, and the intensity of activation centres that they make.

use mcmc::Random;
use mcmc::draw::{index, poisson, uniform};
use point_process::{Point, Window};

use crate::cloud::Mixture;
use crate::normal::{Lower, Normal, Symmetric};

/// Of the population or of a study.
#[derive(Clone, Copy)]
pub struct Centre {
    pub normal: Normal,
    /// Φ, the share of its points that fall inside the mask.
    pub mass: f64,
}

impl Centre {
    pub const NUMBERS: usize = 10;

    pub fn numbers(&self) -> [f64; Self::NUMBERS] {
        let ([x, y, z], [a, b, c, d, e, f]) = (self.normal.mean, self.normal.root.0);
        [x, y, z, a, b, c, d, e, f, self.mass]
    }

    pub fn from_numbers([x, y, z, a, b, c, d, e, f, mass]: [f64; Self::NUMBERS]) -> Self {
        Self { normal: Normal::new([x, y, z], Lower([a, b, c, d, e, f])), mass }
    }

    /// Those of a Poisson number of points about it that fall inside.
    pub fn scatter(&self, mean: f64, window: &Window, random: &mut Random) -> impl Iterator<Item = Point> {
        (0..poisson(mean, random)).map(|_| self.normal.draw(random)).filter(|&own| window.locate(own).is_some())
    }
}

#[derive(Clone)]
pub struct Population {
    pub centres: Vec<Centre>,
    /// θ and ε|B|.
    pub size: f64,
    pub background: f64,
}

/// λ, per mm³.
pub struct Intensity {
    floor: f64,
    clusters: Mixture,
}

impl Intensity {
    pub fn at(&self, point: Point) -> f64 {
        self.floor + self.clusters.at(point)
    }
}

impl Population {
    /// The integral of λ over the mask.
    pub fn total(&self) -> f64 {
        self.background + self.size * self.centres.iter().map(|own| own.mass).sum::<f64>()
    }

    pub fn intensity(&self, volume: f64) -> Intensity {
        let clusters = Mixture::new(self.centres.iter().map(|own| own.normal), self.size);
        Intensity { floor: self.background / volume, clusters }
    }

    /// Of points that scatter further about the activation centres.
    pub fn widened(&self, by: Symmetric) -> Self {
        let centres = self.centres.iter().map(|own| Centre { normal: own.normal.widened(by), ..*own }).collect();
        Self { centres, ..*self }
    }

    /// Hands over the points of a Poisson process in the mask, of intensity `share` × λ.
    pub fn scatter(&self, share: f64, window: &Window, random: &mut Random, mut take: impl FnMut(Point, &mut Random)) {
        let everywhere = self.background + self.size * self.centres.len() as f64;
        for _ in 0..poisson(share * everywhere, random) {
            if uniform(random) * everywhere <= self.background {
                take(window.uniform(random), random);
            } else {
                let point = self.centres[index(self.centres.len(), random)].normal.draw(random);
                if window.locate(point).is_some() {
                    take(point, random);
                }
            }
        }
    }
}
