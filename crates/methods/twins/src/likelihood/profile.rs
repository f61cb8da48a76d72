//! Profile-likelihood intervals for a variance, or for its share of the total.

use numeric::roots::root_between;

use super::fitter::Cone;
use super::{Fitter, Moments, Point, TwinModel};
use crate::variances::E;

/// Stands in for the root of an infinite deviance, which a root finder cannot use.
const FAR: f64 = 30.0;

impl Fitter {
    /// The least deviance with `component`, or its share, held at `value`.
    fn held(
        &mut self,
        moments: &Moments,
        model: TwinModel,
        best: &Point,
        (component, is_share): (usize, bool),
        value: f64,
    ) -> f64 {
        let (total, mut cone, mut starts) = (best.components.iter().sum::<f64>(), Cone::default(), [[0.0; 3]; 2]);
        let rest = total - best.components[component];
        for &other in model.components().iter().filter(|&&other| other != component) {
            let (ray, own) = (cone.size, best.components[other]);
            cone.size += 1;
            cone.rays[ray][other] = if is_share { 1.0 - value } else { 1.0 };
            cone.rays[ray][component] = if is_share { value } else { 0.0 };
            starts[0][ray] = match is_share {
                false => own,
                true if value < 1.0 => total * own / rest,
                // A share above 1 is possible only if the other familial variance is negative.
                true if other == E => own / (1.0 - value),
                true => total - best.components[E] / (1.0 - value),
            };
            // Where the fitted proportions are impossible, a large E is not.
            starts[1][ray] =
                if other == E || component == E { total + 2.0 * value.abs() * f64::from(!is_share) } else { 0.0 };
        }
        cone.offset[component] = if is_share { 0.0 } else { value };
        let mut deviances = starts.into_iter().map(|start| self.climb(moments, &cone, start).deviance);
        deviances.find(|deviance| deviance.is_finite()).unwrap_or(f64::INFINITY)
    }

    /// The values at which the deviance is within `cut` of its least.
    pub fn interval(
        &mut self,
        moments: &Moments,
        model: TwinModel,
        best: &Point,
        target: (usize, bool),
        cut: f64,
    ) -> [f64; 2] {
        let ((component, is_share), total) = (target, best.components.iter().sum::<f64>());
        if is_share && model == TwinModel::E {
            return [1.0; 2];
        }
        let (estimate, unit) =
            if is_share { (best.components[component] / total, 1.0) } else { (best.components[component], total) };
        let is_bounded = !self.criterion.unbounded;
        let lowest = if is_bounded || component == E { 0.0 } else { f64::NEG_INFINITY };
        let highest = if is_bounded && is_share { 1.0 } else { f64::INFINITY };
        [(-1.0, estimate - lowest), (1.0, highest - estimate)].map(|(sign, reach)| {
            let mut slack = |distance: f64| {
                let rise = self.held(moments, model, best, target, estimate + sign * distance) - best.deviance;
                cut.sqrt() - rise.max(0.0).sqrt().min(FAR)
            };
            let (mut inside, mut distance) = ((0.0, cut.sqrt()), 3.0 * unit / moments.subjects().sqrt());
            for _ in 0..60 {
                distance = distance.min(reach);
                let left = slack(distance);
                if left < 0.0 {
                    return estimate + sign * root_between(slack, [inside, (distance, left)], 1e-7);
                }
                if distance >= reach {
                    break;
                }
                (inside, distance) = ((distance, left), 2.0 * distance);
            }
            if sign < 0.0 { lowest } else { highest }
        })
    }
}
