//! Chooses the shuffles that suit some contrasts, and refuses those that could not test them.

use job::{Code, Result, Warning, Watch, refuse};
use linear::Design;
use numeric::Matrix;
use numeric::basis::spanning;
use resampling::{Block, Drawing, Moves, Shuffler, equal_row_classes};

use super::contrasts::Contrast;
use super::options::{Options, VarianceGroups};

/// Saved shuffles are the one output that grows with subjects × shuffles.
const MAX_SAVED_NUMBERS: f64 = 5e7;

/// What the user has said about the errors.
pub struct Exchangeability {
    blocks: Option<Block>,
    /// Each subject's variance group, from 0, if there are several.
    pub groups: Option<Vec<u32>>,
    imported: Option<Matrix>,
}

impl Exchangeability {
    pub fn new(options: &Options, subjects: usize) -> Result<Self> {
        let per_subject = |given: &linear::GivenMatrix, option: &'static str| {
            let table = given.checked(Code::InvalidBlocks, option)?;
            if table.rows() != subjects {
                let rows = table.rows();
                refuse!(
                    SizeMismatch,
                    [option, "data"],
                    "`{option}` has {rows} rows, but the data have {subjects} subjects."
                );
            }
            Ok(table)
        };
        let blocks =
            options.blocks.as_ref().map(|given| Block::from_table(&per_subject(given, "blocks")?, options.block_mode));
        let blocks = blocks.transpose()?;
        let groups = match (&options.variance_groups, &blocks) {
            (None, _) => None,
            (Some(VarianceGroups::FromBlocks(_)), Some(blocks)) => Some(numbered(&blocks.exchangeable_sets())),
            (Some(VarianceGroups::FromBlocks(word)), None) => {
                refuse!(
                    InvalidOption,
                    [],
                    "`varianceGroups` \"{word}\" takes the groups from `blocks`, and there are none."
                )
            }
            (Some(VarianceGroups::Labels(given)), _) if given.columns > 1 => {
                refuse!(
                    InvalidBlocks,
                    ["varianceGroups"],
                    "`varianceGroups` must have one column, not {}.",
                    given.columns
                )
            }
            (Some(VarianceGroups::Labels(given)), _) => Some(numbered(per_subject(given, "varianceGroups")?.values())),
        };
        let imported = options.shuffles_from.as_ref().map(|given| given.checked(Code::InvalidShuffles, "shufflesFrom"));
        Ok(Self { blocks, groups: groups.filter(|groups| groups.contains(&1)), imported: imported.transpose()? })
    }

    /// One sequence of shuffles that serves all of `contrasts`.
    pub fn shuffler(
        &self,
        contrasts: &[&Contrast],
        design: &Design,
        options: &Options,
        warnings: &mut Vec<Warning>,
        watch: &Watch,
    ) -> Result<Shuffler> {
        let regressors: Vec<Matrix> =
            contrasts.iter().map(|contrast| contrast.split.shuffled_regressors(options.scheme)).collect();
        let rows = regressors[0].columns();
        if regressors.iter().any(|own| own.columns() != rows) {
            refuse!(InvalidOption, [], "Under the huhJhun `scheme` contrasts of different rank cannot share shuffles.");
        }
        let blocks = self.blocks.clone().unwrap_or_else(|| Block::free(rows));
        let needs_flips = contrasts.iter().any(|contrast| self.needs_flips(contrast, &blocks, design));
        let suitable = if needs_flips { Moves::Flip } else { Moves::Permute };
        let moves = self.imported.as_ref().map(Moves::seen_in).or(options.shuffle_by).unwrap_or(suitable);

        let all = Matrix::from_rows(rows, regressors.iter().flat_map(Matrix::each_row));
        let classes = if options.distinct_rows { (0..rows as u32).collect() } else { self.classes(&all) };
        let shuffler = Shuffler::new(&blocks, &classes, moves);
        let drawing = Drawing { shuffles: options.shuffles as usize, repeats: options.repeats, seed: options.seed };
        let shuffler = match &self.imported {
            Some(rows) => shuffler.import(rows)?,
            None => shuffler.draw(drawing, &classes, watch)?,
        };
        for (contrast, regressors) in contrasts.iter().zip(&regressors) {
            let is_unmoved = Shuffler::new(&blocks, &equal_row_classes(regressors), moves).possible() == 1.0
                || (moves == Moves::Permute && self.is_constant_in_blocks(contrast, design));
            self.check_power(contrast, is_unmoved, moves, design, warnings)?;
        }
        if self.groups.as_ref().is_some_and(|groups| !shuffler.keeps(groups)) {
            warnings.push(Warning::new(
                "SHUFFLES_CROSS_GROUPS",
                "Shuffles move subjects between variance groups, whose errors are not exchangeable. \
                 Set `shuffleBy` to flip, or keep the groups apart with `blocks`.",
            ));
        }
        warnings.extend(self.groups.as_deref().and_then(lone_member));
        check_count(shuffler.count(), rows, &contrasts[0].name, options, warnings)?;
        Ok(shuffler)
    }

    fn needs_flips(&self, contrast: &Contrast, blocks: &Block, design: &Design) -> bool {
        let rules_out_permuting =
            |groups: &Vec<u32>| !blocks.keeps(groups) || self.is_constant_in_blocks(contrast, design);
        design.tests_a_mean(&contrast.split.partition) || self.groups.as_ref().is_some_and(rules_out_permuting)
    }

    /// Judged on the regressors as given: projecting out a covariate would hide that they never move.
    fn is_constant_in_blocks(&self, contrast: &Contrast, design: &Design) -> bool {
        let regressors = || spanning(&contrast.weights.times(&design.matrix.transposed()));
        self.blocks.as_ref().is_some_and(|blocks| blocks.keeps(&equal_row_classes(&regressors())))
    }

    /// Subjects of one class have equal regressors and are in one variance group.
    fn classes(&self, regressors: &Matrix) -> Vec<u32> {
        let classes = equal_row_classes(regressors);
        match &self.groups {
            Some(groups) => numbered(&classes.iter().zip(groups).collect::<Vec<_>>()),
            None => classes,
        }
    }

    fn check_power(
        &self,
        contrast: &Contrast,
        is_unmoved: bool,
        moves: Moves,
        design: &Design,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let (name, tests_a_mean) = (&contrast.name, design.tests_a_mean(&contrast.split.partition));
        if is_unmoved && self.blocks.is_some() && !(tests_a_mean && moves == Moves::Permute) {
            refuse!(
                InvalidBlocks,
                ["blocks"],
                "No shuffle that the blocks allow changes what \"{name}\" tests. If the blocks are groups with their own \
                 variance, as in FEAT's .grp file, give them as `varianceGroups`. If the effect lies between blocks, \
                 set `blockMode` to whole."
            );
        }
        if is_unmoved {
            refuse!(
                InvalidShuffles,
                ["shufflesFrom"],
                "Permuting cannot change the statistic of \"{name}\", because it tests a mean. \
                 Flip signs instead: set `shuffleBy` to flip."
            );
        }
        if tests_a_mean && moves == Moves::Permute {
            let message = format!(
                "\"{name}\" depends on the mean, which permuting leaves in place. Set `shuffleBy` to flip or both."
            );
            warnings.push(Warning::new("MEAN_PERMUTED", message));
        }
        Ok(())
    }
}

fn lone_member(groups: &[u32]) -> Option<Warning> {
    let mut sizes = vec![0; groups.len()];
    groups.iter().for_each(|&group| sizes[group as usize] += 1);
    let row = 1 + groups.iter().position(|&group| sizes[group as usize] == 1)?;
    let message =
        format!("Row {row} is alone in its variance group, so that variance is a guess. Check `varianceGroups`.");
    Some(Warning::new("LONE_VARIANCE_GROUP", message))
}

fn check_count(count: usize, rows: usize, name: &str, options: &Options, warnings: &mut Vec<Warning>) -> Result<()> {
    if options.save_shuffles && count as f64 * rows as f64 > MAX_SAVED_NUMBERS {
        refuse!(LimitExceeded, [], "`saveShuffles` holds at most {MAX_SAVED_NUMBERS} numbers, not {count} × {rows}.");
    }
    if 1.0 / count as f64 > options.alpha {
        warnings.push(Warning::new(
            "FEW_SHUFFLES",
            format!(
                "With {count} shuffles no p-value of \"{name}\" can be below {:.3}, so nothing can be significant at {}.",
                1.0 / count as f64,
                options.alpha
            ),
        ));
    }
    Ok(())
}

/// Numbers the distinct labels from 0, in order of appearance.
fn numbered<T: PartialEq>(labels: &[T]) -> Vec<u32> {
    let mut seen: Vec<&T> = Vec::new();
    let number = |label| {
        seen.iter().position(|&other| other == label).unwrap_or_else(|| {
            seen.push(label);
            seen.len() - 1
        }) as u32
    };
    labels.iter().map(number).collect()
}
