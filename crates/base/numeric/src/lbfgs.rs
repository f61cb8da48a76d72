//! Minimisation by limited-memory BFGS.

use std::collections::VecDeque;

use crate::dot;

const MEMORY: usize = 12;

pub struct Minimum {
    pub point: Vec<f64>,
    pub value: f64,
    pub iterations: usize,
    pub converged: bool,
}

/// A function's value and gradient at a point.
pub type Objective<'a, E> = dyn FnMut(&[f64]) -> Result<(f64, Vec<f64>), E> + 'a;

/// Stops once no element of the gradient exceeds `tolerance`.
pub fn minimise<E>(objective: &mut Objective<E>, start: Vec<f64>, tolerance: f64, most: usize) -> Result<Minimum, E> {
    let (value, mut gradient) = objective(&start)?;
    let mut own = Minimum { point: start, value, iterations: 0, converged: false };
    let mut history: VecDeque<(Vec<f64>, Vec<f64>)> = VecDeque::new();
    loop {
        own.converged = gradient.iter().all(|slope| slope.abs() <= tolerance);
        if own.converged || own.iterations == most {
            return Ok(own);
        }
        own.iterations += 1;
        let direction = descent(&gradient, &history);
        let (slope, mut bracket, mut length, mut reached) =
            (dot(&gradient, &direction), [0.0, f64::INFINITY], 1.0, None);
        // Bisection for Wolfe's conditions. Near the minimum values tie in rounding, and only slopes can tell.
        for _ in 0..50 {
            let point = Vec::from_iter(own.point.iter().zip(&direction).map(|(x, step)| x + length * step));
            let (value, there) = objective(&point)?;
            let new_slope = dot(&there, &direction);
            let is_tied = value <= own.value + 1e-13 * own.value.abs() && new_slope <= -0.8 * slope;
            let is_lower = value <= own.value + 1e-4 * length * slope || is_tied;
            if is_lower {
                reached = Some((point, value, there));
                if new_slope >= 0.9 * slope {
                    break;
                }
            }
            bracket[usize::from(!is_lower)] = length;
            length = if bracket[1].is_finite() { (bracket[0] + bracket[1]) / 2.0 } else { 2.0 * length };
        }
        let Some((point, value, there)) = reached else { return Ok(own) };
        let difference = |new: &[f64], old: &[f64]| Vec::from_iter(new.iter().zip(old).map(|(a, b)| a - b));
        let (step, change) = (difference(&point, &own.point), difference(&there, &gradient));
        if dot(&step, &change) > 0.0 {
            history.push_front((step, change));
            history.truncate(MEMORY);
        }
        (own.point, own.value, gradient) = (point, value, there);
    }
}

fn descent(gradient: &[f64], history: &VecDeque<(Vec<f64>, Vec<f64>)>) -> Vec<f64> {
    let add =
        |into: &mut [f64], factor: f64, from: &[f64]| into.iter_mut().zip(from).for_each(|(a, b)| *a += factor * b);
    let (mut direction, mut shares) = (Vec::from_iter(gradient.iter().map(|slope| -slope)), Vec::new());
    for (step, change) in history {
        shares.push(dot(step, &direction) / dot(step, change));
        add(&mut direction, -shares[shares.len() - 1], change);
    }
    let scale = history
        .front()
        .map_or(crate::norm(gradient).max(1.0).recip(), |(step, change)| dot(step, change) / dot(change, change));
    direction.iter_mut().for_each(|own| *own *= scale);
    for ((step, change), share) in history.iter().zip(shares).rev() {
        let factor = share - dot(change, &direction) / dot(step, change);
        add(&mut direction, factor, step);
    }
    direction
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_the_floor_of_rosenbrocks_valley() {
        let mut valley = |at: &[f64]| {
            let (across, along) = (at[1] - at[0] * at[0], 1.0 - at[0]);
            Ok::<_, ()>((
                100.0 * across * across + along * along,
                vec![-400.0 * at[0] * across - 2.0 * along, 200.0 * across],
            ))
        };
        let found = super::minimise(&mut valley, vec![-1.2, 1.0], 1e-10, 100).unwrap();
        assert!(found.converged && found.point.iter().all(|x| (x - 1.0).abs() < 1e-8));
    }
}
