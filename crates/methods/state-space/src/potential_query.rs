//! `gaussianPotential`: products, quotients, conditionals and marginals of potentials over named variables.

use job::schema::Numbers;
use job::{Analysis, Array, Result, Room, Warning, Watch, Whole, refuse};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::given::{Block, MOST_STATES};
use crate::output::numbers;
use crate::potential::{Canonical, Moment};

job::inputs! {
    PotentialsInput "files";
}

pub type GaussianPotential = Whole<Options>;

/// The SDK has seen that it is in one form, and that its variables differ.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Given {
    name: String,
    variables: Vec<String>,
    is_moment: bool,
    constant: f64,
    vector: Block,
    matrix: Block,
}

impl Given {
    fn canonical(&self) -> Result<Canonical> {
        let (size, name) = (self.variables.len(), |key: &str| format!("The {key} of {}", self.name));
        if !self.is_moment {
            return Ok(Canonical {
                log_scale: self.constant,
                information: self.vector.vector(&name("information"), size, "variables")?,
                precision: self.matrix.symmetric(&name("precision"), size, "variables")?,
            });
        }
        let mean = self.vector.vector(&name("mean"), size, "variables")?;
        let covariance = self.matrix.covariance(&name("covariance"), size, "variables")?;
        match (Moment { log_mass: self.constant, mean, covariance }).canonical() {
            Some(canonical) => Ok(canonical),
            None => refuse!(InvalidData, [], "{} is singular, so it has no density.", name("covariance")),
        }
    }
}

/// Multiplies, divides, conditions and marginalises Gaussian potentials, and gives the result in both forms.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "GaussianPotentialOptions", extend("x-common" = ["potentials", "given", "values", "keep"]))]
pub struct Options {
    /// The potentials to multiply: JSON files or objects, each one potential or a list.
    #[serde(skip_serializing)]
    #[schemars(with = "PotentialsInput", extend("x-group" = "Potentials"))]
    potentials: Vec<Given>,
    /// Those to divide their product by.
    #[serde(skip_serializing)]
    #[schemars(with = "Option<PotentialsInput>")]
    divide: Option<Vec<Given>>,
    /// Variables that are observed.
    given: Option<Vec<String>>,
    /// Their values.
    values: Option<Vec<f64>>,
    /// The variables of the result; the rest are integrated out. Default: all that are not observed.
    keep: Option<Vec<String>>,
}

/// exp(logScale + informationᵀx − xᵀ·precision·x / 2).
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct CanonicalPotential {
    /// The logarithm of the potential at 0.
    log_scale: f64,
    /// The linear term.
    information: Array<f64>,
    /// The quadratic term.
    precision: Numbers,
}

/// A normal density times exp(logMass).
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct MomentPotential {
    /// The logarithm of the integral. For a joint density, that is the log density of the observed values.
    log_mass: f64,
    /// A number per variable.
    mean: Array<f64>,
    /// A row and a column per variable.
    covariance: Numbers,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "GaussianPotentialResult")]
pub struct Output {
    /// The variables, in the order of the vectors and matrices.
    variables: Vec<String>,
    /// The result in canonical form.
    canonical: CanonicalPotential,
    /// The same in moment form, if its integral is finite.
    #[serde(skip_serializing_if = "Option::is_none")]
    moment: Option<MomentPotential>,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

fn places(option: &str, wanted: &[String], among: &[String]) -> Result<Vec<usize>> {
    let place = |(i, name): (usize, &String)| match among.iter().position(|own| own == name) {
        Some(place) if !wanted[..i].contains(name) => Ok(place),
        Some(_) => refuse!(InvalidOption, [], "`{option}` names \"{name}\" twice."),
        None => refuse!(InvalidOption, [], "`{option}` names \"{name}\", which is not among {}.", among.join(", ")),
    };
    wanted.iter().enumerate().map(place).collect()
}

fn others(places: &[usize], size: usize) -> Vec<usize> {
    (0..size).filter(|place| !places.contains(place)).collect()
}

impl Options {
    fn product(&self, watch: &Watch) -> Result<(Vec<String>, Canonical)> {
        let divisors = self.divide.iter().flatten().map(|own| (own, -1.0));
        let factors: Vec<(&Given, f64)> = self.potentials.iter().map(|own| (own, 1.0)).chain(divisors).collect();
        let mut names: Vec<String> = Vec::new();
        for name in factors.iter().flat_map(|(own, _)| &own.variables) {
            if !names.contains(name) {
                names.push(name.clone());
            }
            if names.len() > MOST_STATES {
                refuse!(LimitExceeded, ["potentials"], "The potentials may have {MOST_STATES} variables in all.");
            }
        }
        let mut product = Canonical::unit(names.len());
        for (own, power) in factors {
            watch.check()?;
            product.multiply(&own.canonical()?, &places("potentials", &own.variables, &names)?, power);
        }
        Ok((names, product))
    }
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, _: Room, watch: &Watch) -> Result<Output> {
        let (names, product) = self.product(watch)?;
        let known = places("given", self.given.as_deref().unwrap_or_default(), &names)?;
        let values = self.values.as_deref().unwrap_or_default();
        if values.len() != known.len() {
            refuse!(SizeMismatch, [], "`given` has {} variables, but `values` {} numbers.", known.len(), values.len());
        }
        let free = others(&known, names.len());
        let remaining: Vec<String> = free.iter().map(|&place| names[place].clone()).collect();
        let variables = self.keep.clone().unwrap_or_else(|| remaining.clone());
        let kept = places("keep", &variables, &remaining)?;
        let Some(own) = product.conditioned(&free, &known, values).marginal(&kept, &others(&kept, free.len())) else {
            refuse!(
                NoSolution,
                [],
                "The integral over the variables outside `keep` is not finite. Keep or observe more."
            );
        };
        let moment = own.moment().map(|Moment { log_mass, mean, covariance }| MomentPotential {
            log_mass,
            mean: mean.into(),
            covariance: numbers(&covariance),
        });
        let improper = "The precision is not positive definite, so the result has no mean or covariance.";
        let warnings = Vec::from_iter(moment.is_none().then(|| Warning::new("IMPROPER", improper)));
        let Canonical { log_scale, information, precision } = own;
        let canonical =
            CanonicalPotential { log_scale, information: information.into(), precision: numbers(&precision) };
        Ok(Output { variables, canonical, moment, warnings })
    }
}
