//! A filter that stays open. Each request brings the state, so one that fails or is cancelled changes nothing.

use job::schema::Numbers;
use job::{Array, Result, Room, Watch, refuse};
use serde::{Deserialize, Serialize};

use crate::given::GivenModel;
use crate::kalman::check_finite;
use crate::kernels::symmetrise;
use crate::likelihood::{Likelihood, Tilt};
use crate::model::{Belief, Model};
use crate::moment::{Dynamics, Sweeps};
use crate::output::{KalmanMoments, KalmanParameters, KalmanState, unless_empty};
use crate::projections::{Projections, Source, absorb, check_tilt, projection, weights_at};
use crate::quadrature::{NODES, Outcome, Placement};
use crate::readings::{Gains, Readings};
use crate::sensor::Sensor;
use crate::series::{Rows, Series};
use crate::track::{Detail, Track};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Options {
    model: GivenModel,
    likelihood: Likelihood,
    has_own_density: bool,
    /// If the data are known.
    channels: Option<usize>,
    states: Option<usize>,
}

#[derive(Serialize)]
pub struct Summary {
    model: KalmanParameters,
    /// None under a flat prior.
    state: Option<KalmanState>,
}

/// One round of the quadrature of the caller's own likelihood, for one channel of one step.
#[derive(Deserialize)]
pub struct Round {
    channel: usize,
    /// The last answer's placement, and the log likelihood at its nodes. Neither in the first round.
    placement: Option<Placement>,
    logs: Option<Array<f64>>,
}

#[derive(Deserialize)]
pub struct Request {
    state: KalmanState,
    /// Whether to move on a step first.
    predicts: bool,
    data: Option<Rows>,
    features: Option<Rows>,
    round: Option<Round>,
}

#[derive(Default, Serialize)]
pub struct Answer {
    state: Option<KalmanState>,
    filtered: Option<KalmanMoments>,
    probability: Option<Numbers>,
    /// Where the caller's likelihood is wanted next.
    placement: Option<Placement>,
    nodes: Option<Array<f64>>,
    tilt: Option<[f64; 4]>,
}

pub struct OnlineFilter {
    model: Model,
    likelihood: Likelihood,
    dynamics: Dynamics,
    sensor: Sensor,
}

impl OnlineFilter {
    fn series(&self, data: Rows, features: Option<Rows>) -> Result<Series> {
        let (n, channels) = (self.model.states(), self.model.channels());
        if data.columns != channels {
            refuse!(SizeMismatch, [], "A step has {} readings, but the model has {channels} channels.", data.columns);
        }
        match (&self.model.observation, &features) {
            (Some(_), Some(_)) => {
                refuse!(InvalidOption, [], "This model has an observation, so it takes no `features`.")
            }
            (None, own) if own.as_ref().is_none_or(|own| own.columns != n) => {
                refuse!(SizeMismatch, [], "This model has no observation, so each step needs {n} `features`.")
            }
            _ => self.likelihood.check(&data)?,
        }
        Series::new(data, features, None)
    }

    fn filter(&mut self, series: &Series, belief: &Belief, watch: &Watch) -> Result<(Track, Vec<f64>)> {
        let Self { model, dynamics, sensor, .. } = self;
        let mut own = Track::new(model.states(), series.steps(), Detail::Variances, false);
        let (track, sequences, mut probability) = (&mut own, series.sequences(), Vec::new());
        if model.observation.is_some() && model.noise.is_some() {
            let evidence = &mut Gains::new(Readings::new(model, series, sensor, watch)?);
            Sweeps { dynamics, evidence, track, capacity: 1, watch }.run(&sequences, belief, &mut |_| ())?;
        } else {
            let mut evidence =
                Projections::new(model, series, Source::Likelihood(self.likelihood)).with_probabilities();
            Sweeps { dynamics, evidence: &mut evidence, track, capacity: 1, watch }.run(
                &sequences,
                belief,
                &mut |_| (),
            )?;
            probability = evidence.probability;
        }
        check_finite(&own)?;
        Ok((own, probability))
    }

    fn integrate(&self, series: &Series, mut belief: Belief, round: Round, state: &KalmanState) -> Result<Answer> {
        let (weights, mut along) = (weights_at(&self.model, series, 0, round.channel), vec![0.0; belief.mean.len()]);
        let law = projection(weights, self.model.offset[round.channel], &belief.mean, &belief.covariance, &mut along);
        let logs = round.logs.and_then(|logs| <[f64; NODES]>::try_from(&logs[..]).ok());
        match round.placement.zip(logs).map_or(Outcome::Again(Placement::FIRST), |(own, logs)| own.weigh(law, logs)) {
            Outcome::Again(next) => {
                Ok(Answer { placement: Some(next), nodes: Some(next.nodes(law).to_vec().into()), ..Answer::default() })
            }
            Outcome::Done(tilt) => {
                let Tilt { ln_evidence, slope, curvature, kept } = check_tilt(tilt, state.step as usize)?;
                absorb(tilt, weights, &along, &mut belief.mean, &mut belief.covariance);
                symmetrise(along.len(), &mut belief.covariance);
                let state = KalmanState::new(belief, state.step, true, state.log_likelihood + ln_evidence);
                Ok(Answer {
                    state: Some(state),
                    tilt: Some([ln_evidence, slope, curvature, kept]),
                    ..Answer::default()
                })
            }
        }
    }
}

impl job::Model for OnlineFilter {
    type Options = Options;
    type Summary = Summary;
    type Request = Request;
    type Answer = Answer;

    fn open(options: Options, _: Room, _: &Watch) -> Result<(Self, Summary)> {
        let Options { model: given, likelihood, .. } = options;
        let n = given.states().or(options.states).unwrap_or(1);
        let is_gaussian = likelihood == Likelihood::Gaussian && !options.has_own_density;
        let channels = options.channels.unwrap_or_else(|| given.channels(n));
        let model = given.checked(n, channels, given.observation.is_none(), is_gaussian)?;
        let state = model.initial().ok().map(|belief| KalmanState::new(belief, 0.0, false, 0.0));
        let summary = Summary { model: KalmanParameters::new(&model), state };
        Ok((Self { dynamics: Dynamics::new(&model), model, likelihood, sensor: Sensor::default() }, summary))
    }

    fn answer(&mut self, Request { state, predicts, data, features, round }: Request, watch: &Watch) -> Result<Answer> {
        let (n, step) = (self.model.states(), state.step + f64::from(predicts));
        let mut belief = Belief { mean: state.mean.to_vec(), covariance: state.covariance.to_vec() };
        if (belief.mean.len(), belief.covariance.len()) != (n, n * n) {
            refuse!(InvalidData, [], "The saved state does not fit its model of {n} states.");
        }
        if predicts {
            self.dynamics.predict(&mut belief);
        }
        let Some(data) = data else {
            let state = KalmanState::new(belief, step, state.is_updated && !predicts, state.log_likelihood);
            return Ok(Answer { state: Some(state), ..Answer::default() });
        };
        let series = self.series(data, features)?;
        if let Some(round) = round {
            return self.integrate(&series, belief, round, &state);
        }
        let (track, probability) = self.filter(&series, &belief, watch)?;
        let (step, log_likelihood) = (step + (series.steps() - 1) as f64, state.log_likelihood + track.log_likelihood);
        Ok(Answer {
            state: Some(KalmanState::new(track.last, step, true, log_likelihood)),
            filtered: Some(KalmanMoments::new(n, track.filtered)),
            probability: unless_empty(probability).map(|values| Numbers { columns: series.data.columns, values }),
            ..Answer::default()
        })
    }
}
