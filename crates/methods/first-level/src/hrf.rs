//! Haemodynamic responses as mixtures of gamma densities, so that their convolution with a block has a closed form.

use numeric::distribution::ln_upper_gamma;

use crate::options::Hrf;

/// Seconds after which the responses are below 1e-12 of their peak.
const LENGTH: f64 = 70.0;

/// The weight, shape and scale of the peak and of the undershoot. The weights sum to 1.
pub struct Response([[f64; 3]; 2]);

impl Response {
    /// `widening` multiplies the peak's scale and keeps its mean.
    pub fn new(hrf: Hrf, widening: f64) -> Self {
        // The area of (t / ab)^a · exp(a − t / b).
        let area = |a: f64, b: f64| b * libm::exp(a + libm::lgamma(a + 1.0) - a * libm::log(a));
        let [[peak, shape, scale], [dip, dip_shape, dip_scale]] = match hrf {
            Hrf::Glover => [[area(6.0, 0.9), 7.0, 0.9], [-0.35 * area(12.0, 0.9), 13.0, 0.9]],
            _ => [[1.0, 6.0, 1.0], [-1.0 / 6.0, 16.0, 1.0]],
        };
        Self([[peak / (peak + dip), shape / widening, scale * widening], [dip / (peak + dip), dip_shape, dip_scale]])
    }

    fn height(&self, time: f64) -> f64 {
        if time <= 0.0 {
            return 0.0;
        }
        let density = |shape: f64, x: f64| libm::exp((shape - 1.0) * libm::log(x) - x - libm::lgamma(shape));
        self.0.iter().map(|&[weight, shape, scale]| weight * density(shape, time / scale) / scale).sum()
    }

    fn area_after(&self, time: f64) -> f64 {
        if time <= 0.0 {
            return 1.0;
        }
        self.0.iter().map(|&[weight, shape, scale]| weight * libm::exp(ln_upper_gamma(time / scale, shape))).sum()
    }

    /// An event of no duration is an impulse with the area of a one-second block.
    pub fn convolved(&self, events: &[[f64; 3]], times: &[f64], delay: f64) -> Vec<f64> {
        let mut column = vec![0.0; times.len()];
        for &[onset, duration, amplitude] in events {
            let onset = onset + delay;
            for frame in
                times.partition_point(|&t| t <= onset)..times.partition_point(|&t| t < onset + duration + LENGTH)
            {
                let since = times[frame] - onset;
                let response = if duration > 0.0 {
                    self.area_after(since - duration) - self.area_after(since)
                } else {
                    self.height(since)
                };
                column[frame] += amplitude * response;
            }
        }
        column
    }
}

/// One bin of a finite impulse response: the share of each frame that events cover, `bin` frames earlier.
/// An event shorter than a frame counts as one frame long.
pub fn delayed(events: &[[f64; 3]], times: &[f64], tr: f64, bin: usize) -> Vec<f64> {
    let covered = |time: f64| {
        let from = time - bin as f64 * tr;
        let share = |onset: f64, end: f64| (end.min(from + tr) - onset.max(from)).max(0.0) / tr;
        events.iter().map(|&[onset, duration, amplitude]| amplitude * share(onset, onset + duration.max(tr))).sum()
    };
    times.iter().map(|&time| covered(time)).collect()
}
