//! Which statistics and tails suit a study.

use job::{Result, refuse};
use resampling::Tail;

use crate::options::DesignOptions;
use crate::statistic::Statistic;
use crate::study::Study;

pub fn usual_statistic(study: &Study) -> Statistic {
    if study.groups > 2 { Statistic::F } else { Statistic::T }
}

/// Refuses statistics that the study cannot take, and returns the tail.
pub fn checked_tail(
    statistics: &[Statistic],
    tail: Option<Tail>,
    study: &Study,
    design: &DesignOptions,
) -> Result<Tail> {
    use Statistic::*;
    if !study.can_compare() {
        refuse!(InvalidBlocks, ["blocks"], "No block holds more than one group, so there is nothing to compare.");
    }
    let smallest =
        (0..study.groups).map(|group| study.sizes().iter().map(|own| own[group]).sum()).min().unwrap_or(0usize);
    for &statistic in statistics {
        let (name, groups) = (statistic.name(), study.groups);
        match statistic {
            T | Wilcoxon if study.flips => {}
            _ if study.flips => {
                refuse!(InvalidOption, [], "With `oneSample` or `pairs`, use t or wilcoxon, not {name}.")
            }
            T | Welch | Wilcoxon | Fisher if groups > 2 => refuse!(
                InvalidOption,
                [],
                "The statistic {name} compares two groups, and there are {groups}. Pick two with `levels`, or use F, \
                 kruskalWallis or chiSquare."
            ),
            Welch if smallest < 2 => {
                refuse!(InvalidDesign, ["group"], "The statistic welch needs two subjects in each group.")
            }
            T | F if study.subjects() < study.members.len() + groups => {
                refuse!(
                    InvalidDesign,
                    ["group"],
                    "The groups are too small for {name}: no degrees of freedom are left."
                )
            }
            _ => {}
        }
    }
    let tail = tail.unwrap_or(if design.one_sample { Tail::Upper } else { Tail::Both });
    if tail != Tail::Both && !statistics.iter().any(|statistic| statistic.is_signed(study.groups)) {
        refuse!(InvalidOption, [], "The statistic {} has no direction. Leave out `tail`.", statistics[0].name());
    }
    Ok(tail)
}
