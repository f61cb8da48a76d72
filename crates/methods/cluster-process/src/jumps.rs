//! Births, deaths, splits, merges and steps of population centres, with the allocations summed out.

use libm::{exp, log};
use mcmc::Random;
use mcmc::draw::{index, uniform, weighted};

use crate::clustering::Clustering;
use crate::normal::{InverseWishart, Normal, Symmetric, minus, plus};
use crate::priors::MOST_CENTRES;

impl Clustering<'_> {
    fn is_inside(&self, normal: &Normal) -> bool {
        self.setting.masses.contains(normal.mean)
    }

    fn normal(&self, centre: usize) -> Normal {
        self.population.centres[centre].normal
    }

    /// The laws of a newborn's covariance. A wide one disturbs its neighbours least, and can narrow later.
    fn newborn_spreads(&self) -> [InverseWishart; 2] {
        [*self.spread, InverseWishart::about(self.spread.scale * 2.0, 10.0)]
    }

    /// Half of all births are about a point, and half anywhere.
    pub fn newborn(&self, random: &mut Random) -> Option<Normal> {
        let (root, points) = (self.newborn_spreads()[index(2, random)].draw(random), &self.cache.points);
        let mean = if points.is_empty() || uniform(random) < 0.5 {
            self.setting.window.uniform(random)
        } else {
            plus(points[index(points.len(), random)], root.draw(random))
        };
        Some(Normal::new(mean, root)).filter(|own| self.is_inside(own))
    }

    fn ln_newborn(&self, normal: &Normal, centre: Option<usize>) -> f64 {
        let anywhere = 1.0 / self.setting.model.volume;
        let place = if self.cache.points.is_empty() { anywhere } else { 0.5 * (anywhere + self.mean_density(centre)) };
        let [a, b] = self.newborn_spreads().map(|own| own.ln_density(normal));
        a.max(b) + log(0.5 * place * (1.0 + exp(-(a - b).abs())))
    }

    pub fn birth_or_death(&mut self, random: &mut Random) {
        let count = self.population.centres.len();
        if uniform(random) < 0.5 {
            let Some(new) = self.newborn(random).filter(|_| count < MOST_CENTRES) else { return };
            let ln_ratio = self.propose(&[], &[new]) - self.ln_newborn(&new, None) - log(count as f64 + 1.0);
            self.decide(&[], &[new], ln_ratio, random);
        } else if count > 0 {
            let at = index(count, random);
            let ln_ratio = self.propose(&[at], &[]) + self.ln_newborn(&self.normal(at), Some(at)) + log(count as f64);
            self.decide(&[at], &[], ln_ratio, random);
        }
    }

    /// The laws of the offset of a split's first part, and of each part's covariance.
    fn split_laws(whole: &Normal) -> (Normal, InverseWishart) {
        (Normal::new(whole.mean, whole.root.scaled(0.5)), InverseWishart::about(whole.covariance() * 0.8, 14.0))
    }

    fn merged_spread([first, second]: &[Normal; 2]) -> InverseWishart {
        let between = Symmetric::outer(minus(first.mean, second.mean)) * 0.25;
        InverseWishart::about(((first.covariance() + second.covariance()) * 0.5 + between) * 0.9, 20.0)
    }

    /// The weight with which `first` picks `second` for a merge.
    fn affinity(first: &Normal, second: &Normal) -> f64 {
        (1.0 + 0.1 * (first.distance(second.mean) + second.distance(first.mean))).powi(-3)
    }

    /// The log ratio of the chances of merging the parts and of splitting the whole, where `others` take no part.
    fn ln_split_proposal(&self, whole: &Normal, parts: &[Normal; 2], taking_part: &[usize]) -> f64 {
        let others = self.population.centres.iter().enumerate().filter(|own| !taking_part.contains(&own.0));
        let rivals: f64 = others.map(|own| Self::affinity(&parts[0], &own.1.normal)).sum();
        let (affinity, before) =
            (Self::affinity(&parts[0], &parts[1]), (self.population.centres.len() - taking_part.len() + 1) as f64);
        let (offset, spread) = Self::split_laws(whole);
        // 8 is the Jacobian from the midpoint and the offset to the two means.
        log(8.0 * affinity / (affinity + rivals) * before / (before + 1.0))
            + Self::merged_spread(parts).ln_density(whole)
            - offset.ln_density(parts[0].mean)
            - parts.iter().map(|own| spread.ln_density(own)).sum::<f64>()
    }

    pub fn split_or_merge(&mut self, random: &mut Random) {
        let (count, is_split) = (self.population.centres.len(), uniform(random) < 0.5);
        if count < 2 - usize::from(is_split) || is_split && count == MOST_CENTRES {
            return;
        }
        let at = index(count, random);
        let chosen = self.normal(at);
        if is_split {
            let (offset, spread) = Self::split_laws(&chosen);
            let step = offset.root.draw(random);
            let parts =
                [plus(chosen.mean, step), minus(chosen.mean, step)].map(|own| Normal::new(own, spread.draw(random)));
            if !parts.iter().all(|own| self.is_inside(own)) {
                return;
            }
            let ln_ratio = self.propose(&[at], &parts) + self.ln_split_proposal(&chosen, &parts, &[at]);
            return self.decide(&[at], &parts, ln_ratio, random);
        }
        let weights =
            (0..count).map(|other| if other == at { 0.0 } else { Self::affinity(&chosen, &self.normal(other)) });
        let other = weighted(weights.clone(), weights.sum(), random);
        let (pair, parts) = ([at, other], [chosen, self.normal(other)]);
        let whole = Normal::new(
            plus(chosen.mean, parts[1].mean).map(|own| 0.5 * own),
            Self::merged_spread(&parts).draw(random),
        );
        if other == at || !self.is_inside(&whole) {
            return;
        }
        let ln_ratio = self.propose(&pair, &[whole]) - self.ln_split_proposal(&whole, &parts, &pair);
        self.decide(&pair, &[whole], ln_ratio, random);
    }

    /// A random step of one centre. Where clusters overlap, it goes further than a Gibbs step, which their allocations hold.
    pub fn step(&mut self, random: &mut Random) {
        if self.population.centres.is_empty() {
            return;
        }
        let (at, freedom) = (index(self.population.centres.len(), random), [20.0, 60.0][index(2, random)]);
        let laws = |from: &Normal| {
            let spread = InverseWishart::new(from.covariance() * (freedom - 2.0), freedom);
            (Normal::new(from.mean, from.root.scaled(1.0 / freedom.sqrt())), spread)
        };
        let old = self.normal(at);
        let (place, spread) = laws(&old);
        let new = Normal::new(place.draw(random), spread.draw(random));
        if !self.is_inside(&new) {
            return;
        }
        let (back_place, back_spread) = laws(&new);
        let ln_ratio = self.propose(&[at], &[new]) + back_place.ln_density(old.mean) + back_spread.ln_density(&old)
            - place.ln_density(new.mean)
            - spread.ln_density(&new);
        self.decide(&[at], &[new], ln_ratio, random);
    }
}
