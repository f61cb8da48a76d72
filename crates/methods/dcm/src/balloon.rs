//! The balloon and BOLD equations, for four regions at a time, with the derivatives of each Euler step.

use std::array::from_fn;

use numeric::elementary::exp_m1;

pub const WIDTH: usize = 4;
pub type Lanes = [f64; WIDTH];

/// The rate of autoregulation, γ.
const FEEDBACK: f64 = 0.32;
/// 1/α − 1, for Grubb's exponent α.
const STIFFNESS: f64 = 1.0 / 0.32 - 1.0;
/// E₀, the share of oxygen that is extracted at rest, and ln(1 − E₀).
const EXTRACTION: f64 = 0.4;
const LN_KEPT: f64 = -0.510_825_623_765_990_7;
/// No physiology multiplies a flow or a volume by e to this power.
const WILD: f64 = 20.0;

/// The states, or their derivatives with respect to four parameters.
#[derive(Clone, Copy, Default)]
pub struct States {
    pub signal: Lanes,
    pub ln_flow: Lanes,
    pub ln_volume: Lanes,
    pub ln_content: Lanes,
}

/// How each new state depends on the old ones, and on the region's two log-parameters.
#[derive(Clone, Copy, Default)]
pub struct Slopes {
    signal_signal: Lanes,
    signal_flow: Lanes,
    flow_signal: Lanes,
    flow_flow: Lanes,
    volume_flow: Lanes,
    volume_volume: Lanes,
    content_flow: Lanes,
    content_volume: Lanes,
    content_content: Lanes,
    signal_decay: Lanes,
    volume_transit: Lanes,
    content_transit: Lanes,
}

#[derive(Clone, Copy, Default)]
pub struct Balloons {
    pub states: States,
    /// κ and 1/τ.
    pub decay: Lanes,
    pub turnover: Lanes,
}

#[inline(always)]
fn exp(values: Lanes, factor: f64) -> Lanes {
    let mut powers = [0.0; WIDTH];
    for i in 0..WIDTH {
        powers[i] = 1.0 + exp_m1(factor * values[i]);
    }
    powers
}

impl Balloons {
    #[inline(always)]
    pub fn step(&mut self, activity: Lanes, dt: f64, slopes: &mut Slopes) {
        let Self { states: old, decay, turnover } = *self;
        let (flow, per_volume, per_content) =
            (exp(old.ln_flow, 1.0), exp(old.ln_volume, -1.0), exp(old.ln_content, -1.0));
        let per_flow: Lanes = from_fn(|i| 1.0 / flow[i]);
        let (outflow, kept) = (exp(old.ln_volume, STIFFNESS), exp(per_flow, LN_KEPT));
        let (mut new, mut own) = (old, Slopes::default());
        for i in 0..WIDTH {
            let (rate, rise) = (dt * turnover[i], dt * old.signal[i] * per_flow[i]);
            let (filling, emptying) = (rate * flow[i] * per_volume[i], rate * outflow[i]);
            let per_extraction = rate * per_content[i] * (1.0 / EXTRACTION);
            let extracted = flow[i] * (1.0 - kept[i]) * per_extraction;
            new.signal[i] += dt * (activity[i] - decay[i] * old.signal[i] - FEEDBACK * (flow[i] - 1.0));
            new.ln_flow[i] += rise;
            new.ln_volume[i] += filling - emptying;
            new.ln_content[i] += extracted - emptying;
            own.signal_signal[i] = 1.0 - dt * decay[i];
            own.signal_flow[i] = -dt * FEEDBACK * flow[i];
            own.flow_signal[i] = dt * per_flow[i];
            own.flow_flow[i] = 1.0 - rise;
            own.volume_flow[i] = filling;
            own.volume_volume[i] = 1.0 - filling - STIFFNESS * emptying;
            own.content_flow[i] = extracted + LN_KEPT * kept[i] * per_extraction;
            own.content_volume[i] = -STIFFNESS * emptying;
            own.content_content[i] = 1.0 - extracted;
            own.signal_decay[i] = -dt * decay[i] * old.signal[i];
            own.volume_transit[i] = emptying - filling;
            own.content_transit[i] = emptying - extracted;
        }
        (self.states, *slopes) = (new, own);
    }

    /// None if the region's states have run away.
    pub fn bold(&self, lane: usize, te: f64, epsilon: f64) -> Option<Bold> {
        let States { ln_flow, ln_volume, ln_content, .. } = self.states;
        let (volume, content) = (libm::exp(ln_volume[lane]), libm::exp(ln_content[lane]));
        let (k1, k2, k3) = (4.3 * 40.3 * EXTRACTION * te, 25.0 * epsilon * EXTRACTION * te, 1.0 - epsilon);
        let concentration = content / volume;
        [ln_flow, ln_volume, ln_content].iter().all(|logs| logs[lane].abs() < WILD).then_some(Bold {
            value: 4.0 * (k1 * (1.0 - content) + k2 * (1.0 - concentration) + k3 * (1.0 - volume)),
            by_volume: 4.0 * (k2 * concentration - k3 * volume),
            by_content: -4.0 * (k1 * content + k2 * concentration),
            by_epsilon: 4.0 * (k2 * (1.0 - concentration) - epsilon * (1.0 - volume)),
        })
    }
}

/// The signal, and its derivatives with respect to ln v, ln q and ln ε.
pub struct Bold {
    pub value: f64,
    pub by_volume: f64,
    pub by_content: f64,
    pub by_epsilon: f64,
}

impl Slopes {
    /// Takes one region's derivatives through the step. Their first two lanes are its transit time and its decay rate.
    #[inline(always)]
    pub fn carry(&self, lane: usize, derivatives: &mut [States], activity: &[Lanes], dt: f64) {
        const TRANSIT: Lanes = [1.0, 0.0, 0.0, 0.0];
        const DECAY: Lanes = [0.0, 1.0, 0.0, 0.0];
        let at = |slope: &Lanes| slope[lane];
        let (signal_signal, signal_flow) = (at(&self.signal_signal), at(&self.signal_flow));
        let (flow_signal, flow_flow) = (at(&self.flow_signal), at(&self.flow_flow));
        let (volume_flow, volume_volume) = (at(&self.volume_flow), at(&self.volume_volume));
        let (content_flow, content_volume) = (at(&self.content_flow), at(&self.content_volume));
        let content_content = at(&self.content_content);
        let carried = |old: States, activity: Lanes| States {
            signal: from_fn(|i| dt * activity[i] + signal_signal * old.signal[i] + signal_flow * old.ln_flow[i]),
            ln_flow: from_fn(|i| flow_signal * old.signal[i] + flow_flow * old.ln_flow[i]),
            ln_volume: from_fn(|i| volume_flow * old.ln_flow[i] + volume_volume * old.ln_volume[i]),
            ln_content: from_fn(|i| {
                content_flow * old.ln_flow[i] + content_volume * old.ln_volume[i] + content_content * old.ln_content[i]
            }),
        };
        for (block, (own, activity)) in derivatives.iter_mut().zip(activity).enumerate() {
            let mut new = carried(*own, *activity);
            if block == 0 {
                for i in 0..WIDTH {
                    new.signal[i] += DECAY[i] * at(&self.signal_decay);
                    new.ln_volume[i] += TRANSIT[i] * at(&self.volume_transit);
                    new.ln_content[i] += TRANSIT[i] * at(&self.content_transit);
                }
            }
            *own = new;
        }
    }
}
