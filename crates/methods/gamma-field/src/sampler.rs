//! The chains of a fit: one field that all groups share, or a field for each.

use std::sync::Arc;

use job::{Result, Watch, refuse};
use mcmc::{Random, Record, Sampler, Sweep};
use point_process::Pattern;

use crate::field::{Draw, Field, Focus, Model, State};
use crate::frame::Frame;
use crate::priors::{MOST_GROUPS, Priors};

pub struct Fields {
    pub model: Arc<Model>,
    /// They have equal numbers of groups, in order.
    fields: Vec<Field>,
    /// Only one draw in so many has a body, with its atoms.
    body_every: usize,
}

impl Fields {
    pub fn new(
        frame: Frame,
        patterns: &[Pattern],
        groups: usize,
        priors: &Priors,
        body_every: usize,
        watch: &Watch,
    ) -> Result<Self> {
        if groups > MOST_GROUPS {
            refuse!(
                LimitExceeded,
                [],
                "`group` has {groups} levels, and the limit is {MOST_GROUPS}. Pick some with `levels`."
            );
        }
        let studies =
            Vec::from_iter((0..groups).map(|group| patterns.iter().filter(|own| own.group == group).count() as f64));
        if groups == 0 || studies.contains(&0.0) {
            refuse!(InvalidData, ["foci"], "A group has no experiments.");
        }
        let laws = priors.checked(&frame)?;
        let (width, model) = (if laws.is_linked { groups } else { 1 }, Model::new(frame, laws, watch)?);
        let field = |(number, studies): (usize, &[f64])| {
            let (members, frame) = (patterns.iter().filter(|own| own.group / width == number), &model.frame);
            let foci = members.flat_map(|own| {
                own.points.iter().map(|&point| Focus { point: frame.local(point), group: own.group % width })
            });
            Field::new(model.clone(), studies.to_vec(), foci.collect())
        };
        Ok(Self { fields: studies.chunks(width).enumerate().map(field).collect(), model, body_every })
    }

    /// The groups in each field.
    pub fn width(&self) -> usize {
        self.fields[0].groups()
    }

    pub fn groups(&self) -> usize {
        self.fields.len() * self.width()
    }

    /// The scalars of a draw. The first are the groups' kernel variances.
    pub fn names(&self, levels: &[String]) -> Vec<String> {
        let mut names = Vec::from_iter(levels.iter().map(|level| format!("kernelVariance[{level}]")));
        if self.model.laws.is_linked {
            names.extend(["baseMass", "groupRate", "atoms", "baseRate"].map(String::from));
        } else {
            names.extend(
                levels.iter().flat_map(|level| ["baseMass", "groupRate", "atoms"].map(|own| format!("{own}[{level}]"))),
            );
        }
        names
    }

    /// Each field's part of a body.
    pub fn draws<'a>(&'a self, mut body: &'a [f32]) -> Vec<Draw<'a>> {
        self.fields.iter().map(|field| field.draw(&mut body)).collect()
    }
}

pub struct States {
    recorded: usize,
    fields: Vec<State>,
}

impl Sampler for Fields {
    type State = States;

    fn start(&self, _: usize, random: &mut Random, _: &Watch) -> Result<States> {
        Ok(States { recorded: 0, fields: self.fields.iter().map(|field| field.start(random)).collect() })
    }

    fn sweep(&self, states: &mut States, sweep: Sweep, random: &mut Random) {
        self.fields.iter().zip(&mut states.fields).for_each(|(field, state)| field.sweep(state, sweep, random));
    }

    fn record(&self, states: &mut States, random: &mut Random, into: &mut Record) {
        into.scalars.extend(states.fields.iter().flat_map(|own| &own.parameters.sds).map(|sd| sd * sd));
        states.recorded += 1;
        for (field, state) in self.fields.iter().zip(&states.fields) {
            into.scalars.extend([state.parameters.mass, state.parameters.group_rate, state.occupied() as f64]);
            into.scalars.extend(self.model.laws.is_linked.then_some(state.parameters.base_rate));
            if states.recorded.is_multiple_of(self.body_every) {
                field.record(state, random, &mut into.body);
            }
        }
    }

    fn save(&self, states: States) -> Vec<f64> {
        let mut saved = vec![states.recorded as f64];
        states.fields.iter().for_each(|state| state.save(&mut saved));
        saved
    }

    fn restore(&self, saved: &[f64]) -> States {
        let mut rest = &saved[1..];
        States {
            recorded: saved[0] as usize,
            fields: self.fields.iter().map(|field| field.restore(&mut rest)).collect(),
        }
    }
}
