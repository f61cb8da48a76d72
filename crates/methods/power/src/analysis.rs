//! `power`: solves for whichever of subjects, power and effect was left out.

use job::schema::Table;
use job::{Analysis, Result, Room, Warning, Watch, refuse};
use resampling::Tail;
use schemars::JsonSchema;
use serde::Serialize;

use crate::options::{Kind, LARGEST_EFFECT, Options, Question, Unknown};
use crate::planned::{MOST_SUBJECTS, PlannedTest, Statistic};

const CURVE_POINTS: u32 = 100;

#[derive(Default, Serialize, JsonSchema)]
#[schemars(rename = "PowerCurveRow")]
struct Point {
    /// The size of a study.
    subjects: u32,
    /// Its power.
    power: f64,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "PowerResult")]
pub struct Output {
    /// The fewest subjects that reach the wanted power, or those that were given.
    subjects: u32,
    /// The power with that many.
    power: f64,
    /// Cohen's d or f: as given, or the smallest that reaches the wanted power.
    effect_size: f64,
    /// The same effect as a partial R².
    r_squared: f64,
    /// The level at one location.
    alpha: f64,
    /// The size that the planned study's statistic must exceed.
    critical_value: f64,
    /// The planned test's statistic.
    statistic: Kind,
    /// The number of tested regressors.
    rank: u32,
    /// The design's number of columns.
    regressors: u32,
    /// Which effects count.
    tail: Tail,
    /// Power against the size of the study, up to twice `subjects`.
    curve: Table<Point>,
    /// Things to know before using the result.
    warnings: Vec<Warning>,
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, _: Room, _: &Watch) -> Result<Output> {
        let question = self.checked()?;
        let (test, (effect, subjects)) = (question.test, solve(&question)?);
        let directed = question.directed(effect);
        let mut warnings = Vec::new();
        if directed < 0.0 {
            warnings.push(Warning::new("OPPOSITE_EFFECT", format!("{OPPOSITE}, so the power is below the level.")));
        }
        let (statistic, rank) = if let Statistic::F(rank) = test.statistic { (Kind::F, rank) } else { (Kind::T, 1) };
        Ok(Output {
            subjects,
            power: test.power(directed, subjects),
            effect_size: effect,
            r_squared: effect * effect / (1.0 + effect * effect),
            alpha: test.alpha,
            critical_value: test.critical_value(subjects),
            statistic,
            rank,
            regressors: test.regressors,
            tail: question.tail,
            curve: curve(&test, directed, subjects),
            warnings,
        })
    }
}

const OPPOSITE: &str = "The effect lies in the other direction than `tail` looks in";

impl Question {
    fn directed(&self, effect: f64) -> f64 {
        if matches!(self.test.statistic, Statistic::OneSidedT) { self.sign * effect } else { effect.abs() }
    }
}

/// The effect, with its sign, and the subjects.
fn solve(question: &Question) -> Result<(f64, u32)> {
    match question.unknown {
        Unknown::Power { effect, subjects } => Ok((effect, subjects)),
        Unknown::Subjects { effect, power } => match question.test.subjects(question.directed(effect), power) {
            Some(subjects) => Ok((effect, subjects)),
            None if question.directed(effect) < 0.0 => {
                refuse!(NoSolution, [], "{OPPOSITE}, so no study reaches that power. Change `tail`, or the sign.")
            }
            None => refuse!(NoSolution, [], "An effect of {effect} is too small: {MOST_SUBJECTS} subjects miss it."),
        },
        Unknown::Effect { subjects, power } => match question.test.effect(subjects, power, LARGEST_EFFECT) {
            Some(effect) => Ok((question.sign * effect, subjects)),
            None => refuse!(
                NoSolution,
                [],
                "With {subjects} `subjects`, no effect size up to {LARGEST_EFFECT} reaches that power."
            ),
        },
    }
}

fn curve(test: &PlannedTest, effect: f64, subjects: u32) -> Table<Point> {
    let (fewest, most) = (test.fewest_subjects(), (2 * subjects).max(test.fewest_subjects() + 10));
    let mut sizes = Vec::from_iter((fewest..=most).step_by((most - fewest).div_ceil(CURVE_POINTS) as usize));
    if let Err(place) = sizes.binary_search(&subjects) {
        sizes.insert(place, subjects);
    }
    let mut table = Table::default();
    table.rows.extend(sizes.into_iter().map(|subjects| Point { subjects, power: test.power(effect, subjects) }));
    table
}
