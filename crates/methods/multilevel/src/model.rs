//! The design split into variance groups, each with orthonormal columns, and the contrasts in those terms.

use job::{Code, Result, Warning, refuse};
use linear::{Design, Stated};
use numeric::{Matrix, dot, norm};

use crate::options::{Method, Options};

/// A column with less than this share outside the earlier ones depends on them.
const DEPENDENT: f64 = 1e-7;

pub struct Group {
    pub inputs: Vec<usize>,
    /// Orthonormal columns over its inputs.
    pub basis: Vec<Vec<f64>>,
    /// The voxelwise regressors that follow them.
    pub voxelwise: Vec<usize>,
}

impl Group {
    pub fn columns(&self) -> usize {
        self.basis.len() + self.voxelwise.len()
    }
}

/// A linear function of the coefficients: for each group, a weight per column.
pub type Weights = Vec<Vec<f64>>;

pub struct Test {
    pub name: String,
    /// Independent hypotheses.
    pub rows: Vec<Weights>,
    pub is_f: bool,
}

impl Test {
    pub fn touches(&self, group: usize) -> bool {
        self.rows.iter().any(|row| row[group].iter().any(|&weight| weight != 0.0))
    }
}

pub struct Model {
    pub groups: Vec<Group>,
    /// The t contrasts, then the F tests.
    pub tests: Vec<Test>,
    /// Those of the stated design, if they are wanted.
    pub coefficients: Vec<Weights>,
    pub warnings: Vec<Warning>,
}

/// Gram-Schmidt: extends the orthonormal `basis`, and gives the vector's coordinates unless it depends on the basis.
fn extend(basis: &mut Vec<Vec<f64>>, mut vector: Vec<f64>) -> Option<Vec<f64>> {
    let (length, mut coordinates) = (norm(&vector), vec![0.0; basis.len()]);
    for i in (0..basis.len()).chain(0..basis.len()) {
        let along = dot(&basis[i], &vector);
        coordinates[i] += along;
        vector.iter_mut().zip(&basis[i]).for_each(|(own, unit)| *own -= along * unit);
    }
    let left = norm(&vector);
    (left > DEPENDENT * length).then(|| {
        basis.push(vector.iter().map(|own| own / left).collect());
        coordinates.push(left);
        coordinates
    })
}

/// The stated design, and how its columns that are the same everywhere factorise.
struct Columns<'a> {
    options: &'a Options,
    all: Matrix,
    fixed: Vec<usize>,
    replaced: Vec<usize>,
    basis: Vec<Vec<f64>>,
    coordinates: Vec<Vec<f64>>,
}

impl<'a> Columns<'a> {
    fn new(options: &'a Options, design: &Matrix) -> Result<Self> {
        let replaced = Vec::from_iter(options.voxelwise_columns.iter().flatten().map(|&own| own as usize));
        let fixed = Vec::from_iter((0..design.columns()).filter(|own| !replaced.contains(own)));
        let is_matched = replaced.len() == options.voxelwise.len() && fixed.len() + replaced.len() == design.columns();
        if options.voxelwise_columns.is_some() && !is_matched {
            let last = design.columns() - 1;
            refuse!(
                InvalidOption,
                [],
                "`voxelwiseColumns` needs a different column, from 0 to {last}, for each of `voxelwise`."
            );
        }
        let mut own =
            Self { options, all: design.transposed(), fixed, replaced, basis: Vec::new(), coordinates: Vec::new() };
        for &column in &own.fixed {
            let Some(coordinates) = extend(&mut own.basis, own.all.row(column).to_vec()) else {
                let name = own.name(column);
                refuse!(
                    InvalidDesign,
                    ["design"],
                    "The design is rank deficient: {name} is 0, or a combination of earlier columns. Remove it."
                )
            };
            own.coordinates.push(coordinates);
        }
        Ok(own)
    }

    fn name(&self, column: usize) -> String {
        let named = self.options.regressors.as_ref().and_then(|names| names.get(column));
        named.map_or_else(|| format!("column {}", column + 1), |name| format!("column \"{name}\""))
    }

    fn is_used(&self, column: usize, inputs: &[usize]) -> bool {
        inputs.iter().any(|&input| self.all[(column, input)] != 0.0)
    }

    /// Whether the design still spans a column once it is set to 0 outside these inputs.
    fn spans_part(&self, column: usize, inputs: &[usize]) -> bool {
        let mut part = vec![0.0; self.all.columns()];
        inputs.iter().for_each(|&input| part[input] = self.all[(column, input)]);
        extend(&mut self.basis.clone(), part).is_none()
    }

    /// A formula chooses its own columns, so for it only their span must separate.
    fn check_separable(&self, members: &[Vec<usize>]) -> Result<()> {
        for column in (0..self.all.rows()).filter(|_| members.len() > 1) {
            let is_apart = if self.options.regressors.is_some() && self.fixed.contains(&column) {
                members.iter().all(|inputs| self.spans_part(column, inputs))
            } else {
                members.iter().filter(|inputs| self.is_used(column, inputs)).count() == 1
            };
            if !is_apart {
                refuse!(
                    InvalidDesign,
                    ["design", "varianceGroups"],
                    "The design is not separable: {} must be non-zero in one variance group only. Give each group its own \
                     column, as `~ group * age` does, or leave out `varianceGroups`.",
                    self.name(column)
                );
            }
        }
        Ok(())
    }

    fn group(&self, inputs: Vec<usize>) -> Group {
        let mut basis = Vec::new();
        for &column in &self.fixed {
            extend(&mut basis, inputs.iter().map(|&input| self.all[(column, input)]).collect());
        }
        let is_only = inputs.len() == self.all.columns();
        let is_own = |&i: &usize| is_only || self.replaced.get(i).is_none_or(|&column| self.is_used(column, &inputs));
        Group { basis, voxelwise: (0..self.options.voxelwise.len()).filter(is_own).collect(), inputs }
    }

    /// With X = QR, c′β is a′Xβ for a = Q R⁻ᵀ c, and a has coordinates in each group's basis.
    fn weights(&self, contrast: &[f64], groups: &[Group]) -> Weights {
        let (mut solved, mut per_input) = (Vec::new(), vec![0.0; self.all.columns()]);
        for (i, (&column, own)) in self.fixed.iter().zip(&self.coordinates).enumerate() {
            solved.push((contrast[column] - dot(&own[..i], &solved)) / own[i]);
            per_input.iter_mut().zip(&self.basis[i]).for_each(|(sum, unit)| *sum += solved[i] * unit);
        }
        let rounding = 1e-10 * norm(&per_input);
        let of_group = |group: &Group| {
            let part = Vec::from_iter(group.inputs.iter().map(|&input| per_input[input]));
            let fixed =
                group.basis.iter().map(|unit| dot(unit, &part)).map(|own| if own.abs() > rounding { own } else { 0.0 });
            fixed
                .chain(group.voxelwise.iter().map(|&i| self.replaced.get(i).map_or(0.0, |&column| contrast[column])))
                .collect()
        };
        groups.iter().map(of_group).collect()
    }
}

/// The inputs of each variance group, by ascending label.
fn members(options: &Options, inputs: usize) -> Result<Vec<Vec<usize>>> {
    let Some(given) = &options.variance_groups else { return Ok(vec![(0..inputs).collect()]) };
    let labels = given.checked(Code::InvalidDesign, "varianceGroups")?;
    let (labels, count) = (labels.values(), labels.values().len());
    if count != inputs {
        refuse!(
            SizeMismatch,
            ["varianceGroups", "cope"],
            "`varianceGroups` has {count} labels, but there are {inputs} inputs."
        );
    }
    // Fixed effects have no variance to tell groups apart by.
    if options.method == Method::Fixed {
        return Ok(vec![(0..inputs).collect()]);
    }
    let mut distinct = labels.to_vec();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    Ok(distinct.iter().map(|&label| (0..inputs).filter(|&input| labels[input] == label).collect()).collect())
}

/// The residual degrees of freedom that a group needs. A posterior with fewer than 3 has no variance to fit a t by.
pub fn least_df(method: Method) -> usize {
    match method {
        Method::Fixed => 0,
        Method::Ols | Method::Flame1 => 1,
        Method::Flame12 | Method::Flame2 => 3,
    }
}

impl Model {
    pub fn new(options: &Options, inputs: usize) -> Result<Self> {
        let stated = Stated::new(options.one_sample, options.design.as_ref(), options.contrasts.as_ref(), inputs)?;
        let (columns, members) = (Columns::new(options, &stated.design)?, members(options, inputs)?);
        columns.check_separable(&members)?;
        let groups = Vec::from_iter(members.into_iter().map(|inputs| columns.group(inputs)));
        for (number, group) in groups.iter().enumerate() {
            let (has, needs) = (group.inputs.len(), group.columns() + least_df(options.method));
            if has < needs {
                let whose =
                    if groups.len() > 1 { format!("Variance group {}", number + 1) } else { "The design".into() };
                refuse!(
                    InvalidDesign,
                    ["design", "varianceGroups"],
                    "{whose} has too few inputs: {has}, where its columns and this `method` need {needs}. Add inputs or drop regressors."
                );
            }
        }

        let t_tests = stated.t_contrasts().into_iter().filter(|_| !options.f_only).map(|own| (own, false));
        let f_tests = options.f_tests.as_ref().map(|given| stated.f_tests(given)).transpose()?;
        let mut tests = Vec::new();
        for ((name, rows), is_f) in t_tests.chain(f_tests.into_iter().flatten().map(|own| (own, true))) {
            let mut spanned = Vec::new();
            let independent = rows.each_row().filter(|row| extend(&mut spanned, row.to_vec()).is_some());
            let rows = Vec::from_iter(independent.map(|row| columns.weights(row, &groups)));
            if rows.is_empty() {
                refuse!(InvalidContrast, ["contrasts"], "The contrast \"{name}\" is all zeros.");
            }
            tests.push(Test { name, rows, is_f });
        }
        let wanted = Matrix::identity(if options.save_coefficients { stated.design.columns() } else { 0 });
        let coefficients = (0..wanted.rows()).map(|row| columns.weights(wanted.row(row), &groups)).collect();
        let is_plain = columns.replaced.is_empty();
        let warnings = Design::new(stated.design.clone()).ok().filter(|_| is_plain).map(|design| design.warnings(true));
        Ok(Self { groups, tests, coefficients, warnings: warnings.unwrap_or_default() })
    }
}
