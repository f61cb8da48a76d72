//! Traits and one tested direction, both freed of the nuisance, and the shuffles of that direction.

use job::{Code, Result, Warning, Watch, refuse};
use linear::{Design, Stated};
use numeric::basis::{IN_SPAN, orthonormalise, project_out};
use numeric::{Matrix, dot, norm};
use resampling::{Block, Drawing, Moves, Shuffler, equal_row_classes};

use crate::{MissingTraits, TraitOptions};

pub struct Study {
    /// What is tested, such as `group: patient − control`.
    pub name: String,
    /// A row per trait: its residuals under the null model, scaled to unit variance.
    pub traits: Matrix,
    /// The tested regressor, orthogonal to the nuisance and of unit length.
    pub tested: Vec<f64>,
    /// Orthonormal rows.
    pub nuisance: Matrix,
    /// For each trait, the estimate of the contrast in the data's units.
    pub effects: Vec<f64>,
    /// And the standard deviation that its residuals had.
    pub spreads: Vec<f64>,
    pub shuffler: Shuffler,
    pub warnings: Vec<Warning>,
}

impl Study {
    pub fn new(options: &TraitOptions, watch: &Watch) -> Result<Self> {
        let (mut traits, mut warnings) = options.complete_traits()?;
        let (name, contrast, design) = hypothesis(options, traits.columns())?;
        let partition = design.partition(&contrast, &name)?;
        let (tested, estimator) = (partition.tested.row(0).to_vec(), design.subject_weights(contrast.row(0)));
        let effects = traits.each_row().map(|values| dot(values, &estimator)).collect();
        let per_effect = 1.0 / dot(&tested, &estimator);
        for (j, null_value) in null_values(options, traits.rows())?.into_iter().enumerate() {
            traits.row_mut(j).iter_mut().zip(&tested).for_each(|(y, x)| *y -= null_value * per_effect * x);
        }
        let spreads = options.standardise(&mut traits, &partition.nuisance)?;

        let moves = if design.tests_a_mean(&partition) { Moves::Flip } else { Moves::Permute };
        let classes = equal_row_classes(&partition.tested);
        let drawing = Drawing { shuffles: options.shuffles as usize, repeats: false, seed: options.seed };
        let shuffler =
            Shuffler::new(&options.block_tree(tested.len())?, &classes, moves).draw(drawing, &classes, watch)?;
        if shuffler.possible() < 2.0 {
            refuse!(
                InvalidBlocks,
                ["blocks"],
                "No shuffle that the blocks allow changes \"{name}\", so it cannot be tested."
            );
        }
        if shuffler.count() < 20 {
            let count = shuffler.count();
            warnings.push(Warning::new("FEW_SHUFFLES", format!("With only {count} shuffles, no p can reach 0.05.")));
        }
        warnings.extend(design.warnings(false));
        Ok(Self { name, traits, tested, nuisance: partition.nuisance, effects, spreads, shuffler, warnings })
    }

    pub fn subjects(&self) -> usize {
        self.tested.len()
    }

    /// The null model's residual degrees of freedom.
    pub fn df(&self) -> usize {
        self.subjects() - self.nuisance.rows()
    }

    /// Each trait's standardised effect, z = Y'x.
    pub fn scores(&self) -> Vec<f64> {
        self.traits.each_row().map(|values| dot(values, &self.tested)).collect()
    }

    /// Student's t of a score.
    pub fn t_of(&self, score: f64) -> f64 {
        let df = self.df() as f64;
        score * ((df - 1.0) / (df - score * score).max(0.0)).sqrt()
    }

    /// The tested direction in a shuffle, again freed of the nuisance and of unit length. Zero if nothing is left.
    pub fn shuffled(&self, shuffle: usize, direction: &mut [f64]) {
        self.shuffler.get(shuffle).apply(&self.tested, direction);
        orthonormalise(direction, &self.nuisance);
    }
}

impl TraitOptions {
    /// A row per trait, with no gaps.
    pub fn complete_traits(&self) -> Result<(Matrix, Vec<Warning>)> {
        let Some(data) = self.data.as_ref().filter(|data| data.columns > 0 && !data.values.is_empty()) else {
            refuse!(InvalidData, ["data"], "`data` has no traits to test.")
        };
        let subjects = data.values.len() / data.columns;
        let mut traits = Matrix::from_fn(data.columns, subjects, |j, i| data.values[i * data.columns + j]);
        let mut filled = 0;
        for j in 0..traits.rows() {
            let (name, values) = (|| self.name(j), traits.row_mut(j));
            if let Some(at) = values.iter().position(|value| value.abs() > 1e150) {
                refuse!(InvalidData, ["data"], "Trait \"{}\" is infinite in subject {}.", name(), at + 1);
            }
            let gaps = values.iter().filter(|value| value.is_nan()).count();
            if gaps == subjects {
                refuse!(InvalidData, ["data"], "Trait \"{}\" has no values. Leave it out with `columns`.", name());
            }
            if gaps > 0 && self.missing != MissingTraits::Impute {
                refuse!(
                    InvalidData,
                    ["data"],
                    "Trait \"{}\" lacks a value in {gaps} subjects. Leave them or it out, or set `missing` to impute.",
                    name()
                );
            }
            let mean = values.iter().filter(|value| !value.is_nan()).sum::<f64>() / (subjects - gaps) as f64;
            values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = mean);
            filled += gaps;
        }
        let message = || format!("{filled} missing values were filled with their trait's mean.");
        Ok((traits, Vec::from_iter((filled > 0).then(|| Warning::new("VALUES_IMPUTED", message())))))
    }

    /// Projects the nuisance out of each row, and scales the rest to unit variance. Gives what each was divided by.
    pub fn standardise(&self, traits: &mut Matrix, nuisance: &Matrix) -> Result<Vec<f64>> {
        let (df, mut spreads) = ((traits.columns() - nuisance.rows()) as f64, Vec::new());
        for j in 0..traits.rows() {
            let values = traits.row_mut(j);
            let (before, is_constant) = (norm(values), values.iter().all(|&value| value == values[0]));
            project_out(values, nuisance);
            let after = norm(values);
            if is_constant || after <= 1e-3 * IN_SPAN * before {
                let cause = if is_constant { "is constant" } else { "is fitted exactly by the other covariates" };
                refuse!(InvalidData, ["data"], "Trait \"{}\" {cause}. Leave it out with `columns`.", self.name(j));
            }
            values.iter_mut().for_each(|value| *value *= df.sqrt() / after);
            spreads.push(after / df.sqrt());
        }
        Ok(spreads)
    }

    pub fn block_tree(&self, subjects: usize) -> Result<Block> {
        let Some(given) = &self.blocks else { return Ok(Block::free(subjects)) };
        let table = given.checked(Code::InvalidBlocks, "blocks")?;
        if table.rows() != subjects {
            refuse!(SizeMismatch, ["blocks"], "`blocks` has {} rows, but there are {subjects} subjects.", table.rows());
        }
        Block::from_table(&table, self.block_mode)
    }
}

fn hypothesis(options: &TraitOptions, subjects: usize) -> Result<(String, Matrix, Design)> {
    let stated = Stated::new(options.one_sample, options.design.as_ref(), options.contrasts.as_ref(), subjects)?;
    let mut contrasts = stated.t_contrasts();
    if contrasts.len() > 1 {
        refuse!(
            InvalidContrast,
            [],
            "This test takes one contrast, but the hypothesis has {} rows. Test a number or two groups; `levels` picks two.",
            contrasts.len()
        );
    }
    let (design, (name, contrast)) = (Design::new(stated.design)?, contrasts.swap_remove(0));
    if design.rank() < design.matrix.columns() {
        refuse!(
            InvalidDesign,
            ["design"],
            "The design's {} columns have rank {}. Drop the regressor that the others determine.",
            design.matrix.columns(),
            design.rank()
        );
    }
    Ok((name, contrast, design))
}

fn null_values(options: &TraitOptions, traits: usize) -> Result<Vec<f64>> {
    match options.null_value.as_deref() {
        None => Ok(Vec::new()),
        Some(&[value]) => Ok(vec![value; traits]),
        Some(values) if values.len() == traits => Ok(values.to_vec()),
        Some(values) => {
            refuse!(SizeMismatch, [], "`nullValue` needs one value, or {traits}, one per trait, not {}.", values.len())
        }
    }
}
