//! Chooses the shuffles that suit a contrast, and refuses those that could not test it.

use job::{Code, Result, Warning, Watch, refuse};
use linear::Design;
use resampling::{Block, Drawing, Moves, Shuffler, equal_row_classes};

use super::contrasts::Contrast;
use super::options::Options;

/// Saved shuffles are the one output that grows with subjects × shuffles.
const MAX_SAVED_NUMBERS: f64 = 5e7;

pub fn shuffler_for(
    contrast: &Contrast,
    design: &Design,
    options: &Options,
    warnings: &mut Vec<Warning>,
    watch: &Watch,
) -> Result<Shuffler> {
    let (name, subjects) = (&contrast.name, design.subjects());
    let imported = options.shuffles_from.as_ref().map(|given| given.checked(Code::InvalidShuffles, "shufflesFrom"));
    let imported = imported.transpose()?;
    let tests_a_mean = design.tests_a_mean(&contrast.partition);
    let suitable = if tests_a_mean { Moves::Flip } else { Moves::Permute };
    let moves = imported.as_ref().map(Moves::seen_in).or(options.shuffle_by).unwrap_or(suitable);
    let blocks = Block::free(subjects);

    let mut classes = equal_row_classes(&contrast.partition.tested);
    let changes_nothing = Shuffler::new(&blocks, &classes, moves).possible() == 1.0;
    if tests_a_mean && moves == Moves::Permute {
        warnings.push(Warning::new(
            "MEAN_PERMUTED",
            format!(
                "\"{name}\" depends on the mean, which permuting leaves in place. Set `shuffleBy` to flip or both."
            ),
        ));
    }
    if options.distinct_rows {
        classes = (0..subjects as u32).collect();
    }

    let shuffler = Shuffler::new(&blocks, &classes, moves);
    let drawing = Drawing { shuffles: options.shuffles as usize, repeats: options.repeats, seed: options.seed };
    let shuffler = match &imported {
        Some(rows) => shuffler.import(rows)?,
        None => shuffler.draw(drawing, &classes, watch)?,
    };
    if changes_nothing {
        refuse!(
            InvalidShuffles,
            ["shufflesFrom"],
            "Permuting cannot change the statistic of \"{name}\", because it tests a mean. \
             Flip signs instead: set `shuffleBy` to flip."
        );
    }
    let count = shuffler.count();
    if options.save_shuffles && count as f64 * subjects as f64 > MAX_SAVED_NUMBERS {
        refuse!(
            LimitExceeded,
            [],
            "`saveShuffles` holds at most {MAX_SAVED_NUMBERS} numbers, not {count} × {subjects}."
        );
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
    Ok(shuffler)
}
