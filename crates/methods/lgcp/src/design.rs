//! The covariates of the studies, their groups, and the kinds of study that get a map.

use job::{Result, refuse};
use mcmc::Interval;
use numeric::{Envelope, Matrix, dot};
use serde::Deserialize;

const MOST_FIELDS: usize = 24;
const MOST_COLUMNS: usize = 100;

#[derive(Clone, Deserialize)]
pub struct Column {
    pub name: String,
    /// Its name if it turns out to mark a group.
    pub label: String,
    pub values: Vec<f64>,
}

/// What the SDK makes of `group`, `local`, `global`, `publication` and `at`.
#[derive(Default, Deserialize)]
pub struct Stated {
    pub local: Vec<Column>,
    pub global: Vec<Column>,
    /// Their names, and each study's position among them.
    pub publications: Option<(Vec<String>, Vec<usize>)>,
    /// Each with a name, and the values that it sets of the local and then the global columns.
    pub profiles: Vec<(String, Vec<Option<f64>>)>,
}

/// A kind of study.
pub struct Profile {
    pub name: String,
    pub row: Vec<f64>,
}

pub struct Design {
    /// A row per study. The local columns come first.
    pub matrix: Matrix,
    pub fields: usize,
    pub names: Vec<String>,
    /// What was subtracted from each column, and what it was then divided by.
    pub units: Vec<[f64; 2]>,
    /// The average study of each group.
    pub groups: Vec<Profile>,
    /// The columns that mark the groups.
    pub markers: Vec<usize>,
    pub profiles: Vec<Profile>,
}

impl Column {
    fn is_indicator(&self) -> bool {
        self.values.iter().all(|&own| own == 0.0 || own == 1.0)
    }

    fn check_foci(&self, foci: &[f64]) -> Result<()> {
        let is_bare = |level: f64| {
            let mut own = self.values.iter().zip(foci).filter(|own| *own.0 == level).peekable();
            own.peek().is_some() && own.all(|own| *own.1 == 0.0)
        };
        if let Some(level) = [1.0, 0.0].into_iter().find(|&level| self.is_indicator() && is_bare(level)) {
            refuse!(
                InvalidData,
                ["foci"],
                "The studies in which \"{}\" is {level} have no foci in the mask.",
                self.name
            );
        }
        Ok(())
    }
}

/// The weights with which the columns add up to 1, if there are any.
fn weights_of_one(columns: &[Column]) -> Option<Vec<f64>> {
    let studies = columns.first()?.values.len();
    let gram = Envelope::from_fn(columns.len(), |i, j| dot(&columns[i].values, &columns[j].values));
    let weights = gram.cholesky().solve(columns.iter().map(|own| own.values.iter().sum()).collect());
    let sum = |study: usize| columns.iter().zip(&weights).map(|(own, weight)| weight * own.values[study]).sum::<f64>();
    (0..studies).all(|study| (sum(study) - 1.0).abs() < 1e-6).then_some(weights)
}

impl Design {
    pub fn new(stated: &Stated, standardize: bool, foci: &[f64]) -> Result<Self> {
        if stated.local.len() >= MOST_FIELDS || stated.local.len() + stated.global.len() > MOST_COLUMNS {
            refuse!(
                LimitExceeded,
                [],
                "`group` and `local` must give under {MOST_FIELDS} columns, and with `global` at most {MOST_COLUMNS}."
            );
        }
        let (mut columns, found) = (stated.local.clone(), weights_of_one(&stated.local));
        let added = usize::from(found.is_none());
        if found.is_none() {
            columns.insert(0, Column { name: "intercept".into(), label: "all".into(), values: vec![1.0; foci.len()] });
        }
        let (fields, weights) = (columns.len(), found.unwrap_or(vec![1.0]));
        columns.extend(stated.global.iter().cloned());
        columns.iter().try_for_each(|own| own.check_foci(foci))?;

        let spanning = Vec::from_iter((0..weights.len()).filter(|&k| weights[k].abs() > 1e-6));
        let is_marker = |&k: &usize| columns[k].is_indicator() && (weights[k] - 1.0).abs() < 1e-6;
        let markers = if spanning.iter().all(is_marker) { spanning.clone() } else { Vec::new() };
        let moments = Vec::from_iter(columns.iter().map(|own| Interval::of(own.values.iter().copied())));
        let units = Vec::from_iter(moments.iter().enumerate().map(|(k, &Interval { mean, sd, .. })| {
            let is_kept = !standardize || sd == 0.0 || columns[k].is_indicator() || spanning.contains(&k);
            if is_kept { [0.0, 1.0] } else { [mean, sd] }
        }));
        let scaled = |k: usize, value: f64| (value - units[k][0]) / units[k][1];
        let matrix = Matrix::from_fn(foci.len(), columns.len(), |study, k| scaled(k, columns[k].values[study]));
        let gram = matrix.transposed().gram();
        if let Some(k) = Envelope::from_fn(columns.len(), |i, j| gram[(i, j)]).cholesky().first_dependent() {
            let before = Vec::from_iter(columns[..k].iter().map(|own| own.name.as_str())).join(", ");
            refuse!(
                InvalidDesign,
                [],
                "The design is rank deficient: \"{}\" is a combination of the columns before it ({before}). Leave it out of `local` or `global`.",
                columns[k].name
            );
        }

        // The groups that are not set share what the others leave of 1, in proportion to their sizes.
        let profile = |name: &str, set: &dyn Fn(usize) -> Option<f64>| {
            let left = 1.0 - markers.iter().filter_map(|&k| set(k)).sum::<f64>();
            let free = markers.iter().filter(|&&k| set(k).is_none()).map(|&k| moments[k].mean).sum::<f64>();
            let usual = |k: usize| moments[k].mean * if markers.contains(&k) { left / free } else { 1.0 };
            Profile {
                name: name.into(),
                row: (0..columns.len()).map(|k| scaled(k, set(k).unwrap_or(usual(k)))).collect(),
            }
        };
        let mut groups =
            Vec::from_iter(markers.iter().map(|&own| profile(&columns[own].label, &|k| (k == own).then_some(1.0))));
        if groups.is_empty() {
            groups.push(profile("all", &|_| None));
        }
        let profiles =
            stated.profiles.iter().map(|(name, set)| profile(name, &|k| set[k.checked_sub(added)?])).collect();
        Ok(Self {
            matrix,
            fields,
            names: columns.into_iter().map(|own| own.name).collect(),
            units,
            groups,
            markers,
            profiles,
        })
    }
}
