//! Integrates a network by Euler steps, with the exact derivatives of those steps on SIMD lanes.

use std::array::from_fn;

use numeric::Matrix;
use numeric::simd::vectorised;

use crate::balloon::{Balloons, Lanes, Slopes, States, WIDTH};
use crate::network::Network;
use crate::timeline::Timeline;

/// The lanes before those of the connections: a region's own transit time and decay rate, which touch no other region.
const OWN: usize = 2;

/// The parameters that a region's signal depends on, in the order of `integrate`'s columns.
pub fn parameters_of(network: &Network, region: usize) -> Vec<usize> {
    let own = [network.transit(region), network.decay(region)];
    own.into_iter().chain(0..network.connections.len()).chain([network.epsilon()]).collect()
}

/// For each region a row per scan: the derivatives if they are wanted, then the signal. None if the system is unstable.
pub fn integrate(
    network: &Network,
    timeline: &Timeline,
    parameters: &[f64],
    with_derivatives: bool,
) -> Option<Vec<Matrix>> {
    let regions = network.regions.len();
    let lanes = if with_derivatives { OWN + network.connections.len() } else { 0 };
    let (blocks, epsilon) = (lanes.div_ceil(WIDTH), libm::exp(parameters[network.epsilon()]));
    let mut neurons = Neurons::new(network, timeline, parameters, blocks);
    let mut balloons = vec![Balloons::default(); regions.div_ceil(WIDTH)];
    for region in 0..regions {
        let own = &mut balloons[region / WIDTH];
        own.turnover[region % WIDTH] = 0.5 * libm::exp(-parameters[network.transit(region)]);
        own.decay[region % WIDTH] = 0.64 * libm::exp(parameters[network.decay(region)]);
    }
    let (mut slopes, mut derivatives) = (Slopes::default(), vec![States::default(); regions * blocks]);
    let mut series = vec![Matrix::zeros(timeline.scans(), lanes + usize::from(with_derivatives) + 1); regions];
    for scan in 0..timeline.scans() {
        // The grid's first row is rest, and a scan is the last row of its interval.
        let steps = (scan * timeline.steps_per_scan).saturating_sub(1)..(scan + 1) * timeline.steps_per_scan - 1;
        vectorised(
            #[inline(always)]
            || {
                for step in steps {
                    for (group, own) in balloons.iter_mut().enumerate() {
                        own.step(neurons.activity[group], timeline.dt, &mut slopes);
                        for region in group * WIDTH..regions.min((group + 1) * WIDTH) {
                            let range = region * blocks..(region + 1) * blocks;
                            let activity = &neurons.derivatives[range.clone()];
                            slopes.carry(region % WIDTH, &mut derivatives[range], activity, timeline.dt);
                        }
                    }
                    neurons.step(step);
                }
            },
        );
        for (region, own) in series.iter_mut().enumerate() {
            let (bold, row) = (balloons[region / WIDTH].bold(region % WIDTH, timeline.te, epsilon)?, own.row_mut(scan));
            for lane in 0..lanes {
                let (by, i) = (&derivatives[region * blocks + lane / WIDTH], lane % WIDTH);
                row[lane] = bold.by_volume * by.ln_volume[i] + bold.by_content * by.ln_content[i];
            }
            row[lanes] = bold.by_epsilon;
            row[row.len() - 1] = bold.value;
        }
    }
    series.iter().all(|own| own.values().iter().all(|value| value.abs() < 1e100)).then_some(series)
}

/// The neuronal equation, ẋ = (A + Σ u B + Σ x D) x + C u, with every term already multiplied by the step.
struct Neurons<'a> {
    network: &'a Network,
    timeline: &'a Timeline,
    parameters: &'a [f64],
    blocks: usize,
    is_gated: bool,
    activity: Vec<Lanes>,
    next_activity: Vec<Lanes>,
    /// A run of blocks for each region, and room for the next step's.
    derivatives: Vec<Lanes>,
    next: Vec<Lanes>,
    /// A step takes x to `flow` x + `drive`. `flow` is stored by source, then by group of targets.
    flow: Vec<Lanes>,
    drive: Vec<Lanes>,
    /// The step's derivative with respect to x, stored as `flow` is.
    jacobian: Vec<Lanes>,
    /// Of each self-connection, with respect to the sum of its parameters.
    self_slopes: Vec<f64>,
    /// A parameter adds `constant` + `gain` x[`source`] to the derivative of the region whose `targets` lane is 1.
    constant: Vec<Lanes>,
    gain: Vec<Lanes>,
    source: Vec<[usize; WIDTH]>,
    targets: Vec<Lanes>,
}

impl<'a> Neurons<'a> {
    fn new(network: &'a Network, timeline: &'a Timeline, parameters: &'a [f64], blocks: usize) -> Self {
        let (regions, zeros) = (network.regions.len(), |length: usize| vec![[0.0; WIDTH]; length]);
        let groups = regions.div_ceil(WIDTH);
        let (mut source, mut targets) = (vec![[0; WIDTH]; blocks], zeros(regions * blocks));
        for (lane, own) in (OWN..blocks * WIDTH).zip(&network.connections) {
            source.as_flattened_mut()[lane] = own.from.unwrap_or(0);
            targets[own.to * blocks + lane / WIDTH][lane % WIDTH] = 1.0;
        }
        Self {
            network,
            timeline,
            parameters,
            blocks,
            is_gated: network.connections.iter().any(|own| own.gate.is_some()),
            activity: zeros(groups),
            next_activity: zeros(groups),
            derivatives: zeros(regions * blocks),
            next: zeros(regions * blocks),
            flow: zeros(regions * groups),
            drive: zeros(groups),
            jacobian: zeros(regions * groups),
            self_slopes: vec![0.0; regions],
            constant: zeros(blocks),
            gain: zeros(blocks),
            source,
            targets,
        }
    }

    /// Brings the coupling up to date with the inputs and, in a nonlinear model, the activity.
    fn couple(&mut self, inputs: &[f64]) {
        let (connections, dt) = (&self.network.connections, self.timeline.dt);
        let (activity, stride) = (self.activity.as_flattened(), self.activity.len() * WIDTH);
        let (flow, drive) = (self.flow.as_flattened_mut(), self.drive.as_flattened_mut());
        let factor = |input: Option<usize>, gate: Option<usize>| {
            input.map(|i| inputs[i]).or(gate.map(|j| activity[j])).unwrap_or(1.0)
        };
        let input_gain = dt * self.timeline.input_gain();
        flow.fill(0.0);
        drive.fill(0.0);
        for (own, value) in connections.iter().zip(self.parameters) {
            match own.from {
                Some(from) => flow[from * stride + own.to] += value * factor(own.input, own.gate),
                None => drive[own.to] += value * factor(own.input, None) * input_gain,
            }
        }
        for (region, slope) in self.self_slopes.iter_mut().enumerate() {
            let own = &mut flow[region * stride + region];
            (*own, *slope) = self.timeline.convention.self_connection(*own);
        }
        flow.iter_mut().for_each(|value| *value *= dt);
        (0..self.self_slopes.len()).for_each(|region| flow[region * stride + region] += 1.0);
        let jacobian = self.jacobian.as_flattened_mut();
        jacobian.copy_from_slice(flow);
        for ((lane, own), value) in (OWN..self.blocks * WIDTH).zip(connections).zip(self.parameters) {
            let Some(from) = own.from else {
                self.constant.as_flattened_mut()[lane] = factor(own.input, None) * input_gain;
                continue;
            };
            let slope = if from == own.to { dt * self.self_slopes[from] } else { dt };
            self.gain.as_flattened_mut()[lane] = slope * factor(own.input, own.gate);
            if let Some(gate) = own.gate {
                jacobian[gate * stride + own.to] += slope * value * activity[from];
            }
        }
    }

    #[inline(always)]
    fn step(&mut self, step: usize) {
        let inputs = &self.timeline.inputs;
        if step == 0 || self.is_gated || inputs.row(step) != inputs.row(step - 1) {
            self.couple(inputs.row(step));
        }
        // The usual sizes get unrolled loops.
        match self.self_slopes.len() {
            2 => self.advance(2),
            3 => self.advance(3),
            4 => self.advance(4),
            regions => self.advance(regions),
        }
    }

    #[inline(always)]
    fn advance(&mut self, regions: usize) {
        let (groups, blocks) = (regions.div_ceil(WIDTH), self.blocks);
        let (activity, jacobian) =
            (self.activity[..groups].as_flattened(), self.jacobian[..regions * groups].as_flattened());
        let (old, new) = (&self.derivatives[..regions * blocks], &mut self.next[..regions * blocks]);
        for block in 0..blocks {
            let (constant, gain, source) = (self.constant[block], self.gain[block], self.source[block]);
            let forcing: Lanes = from_fn(|i| constant[i] + gain[i] * activity[source[i]]);
            for to in 0..regions {
                let targets = self.targets[to * blocks + block];
                let mut sum: Lanes = from_fn(|i| targets[i] * forcing[i]);
                for from in 0..regions {
                    add(&mut sum, jacobian[from * groups * WIDTH + to], old[from * blocks + block]);
                }
                new[to * blocks + block] = sum;
            }
        }
        std::mem::swap(&mut self.derivatives, &mut self.next);
        for group in 0..groups {
            let mut sum = self.drive[group];
            (0..regions).for_each(|from| add(&mut sum, activity[from], self.flow[from * groups + group]));
            self.next_activity[group] = sum;
        }
        std::mem::swap(&mut self.activity, &mut self.next_activity);
    }
}

#[inline(always)]
fn add(sum: &mut Lanes, factor: f64, values: Lanes) {
    for i in 0..WIDTH {
        sum[i] += factor * values[i];
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::Connection;
    use crate::options::Convention;

    #[test]
    fn derivatives_equal_central_differences() {
        let link =
            |to, from, input, gate| Connection { name: String::new(), to, from, input, gate, is_clustered: true };
        let mut connections: Vec<_> =
            (0..5).flat_map(|i| [i, (i + 1) % 5].map(|to| link(to, Some(i), None, None))).collect();
        connections.extend([link(1, Some(0), Some(1), None), link(4, Some(4), Some(1), None)]);
        connections.extend([link(0, None, Some(0), None), link(3, None, Some(1), None)]);
        connections.extend([link(2, Some(1), None, Some(3)), link(1, Some(1), None, Some(4))]);
        let network = Network { name: String::new(), regions: vec![String::new(); 5], connections };
        let parameters: Vec<f64> = (0..network.size()).map(|i| 0.1 + 0.15 * libm::sin(i as f64 * 2.0)).collect();
        for convention in [Convention::Tapas, Convention::Spm] {
            let inputs = Matrix::from_fn(400, 2, |step, input| f64::from(step / (40 + 30 * input) % 2 == 0));
            let timeline = Timeline { inputs, steps_per_scan: 10, dt: 0.2, te: 0.04, convention };
            let exact = integrate(&network, &timeline, &parameters, true).unwrap();
            for parameter in 0..network.size() {
                let [low, high] = [-1e-5, 1e-5].map(|shift| {
                    let mut moved = parameters.clone();
                    moved[parameter] += shift;
                    integrate(&network, &timeline, &moved, false).unwrap()
                });
                for (region, scan) in (0..5).flat_map(|region| (0..40).map(move |scan| (region, scan))) {
                    let column = parameters_of(&network, region).iter().position(|&own| own == parameter);
                    let difference = (high[region][(scan, 0)] - low[region][(scan, 0)]) / 2e-5;
                    assert!((column.map_or(0.0, |at| exact[region][(scan, at)]) - difference).abs() < 1e-6);
                }
            }
        }
    }
}
