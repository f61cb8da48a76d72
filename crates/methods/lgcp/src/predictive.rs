//! The random effects, and the posterior predictive check of each study's number of foci.

use job::schema::Table;
use job::{Result, Watch};
use mcmc::draw::{gamma, poisson};
use mcmc::{Interval, Random};
use meta::corpus::Study;

use crate::counts::Counts;
use crate::draws::Draw;
use crate::output::{CountCheck, PredictedCountRow, RandomEffectRow};

/// Each draw is used often enough to reach so many, so that the ends of an interval are steady.
const REPLICATES: usize = 4000;
/// 2 over the share that a 95% interval should miss.
const PENALTY: f64 = 40.0;

pub fn check(
    counts: &Counts,
    studies: &[Study],
    publications: &[String],
    draws: &[Draw],
    random: &mut Random,
    watch: &Watch,
) -> Result<(CountCheck, Table<RandomEffectRow>)> {
    let replicates = Vec::from_iter(draws.iter().cycle().take(REPLICATES.next_multiple_of(draws.len())));
    let mut members = vec![Vec::new(); publications.len().max(1)];
    (0..studies.len())
        .for_each(|study| members[counts.publications.as_ref().map_or(0, |own| own.of[study])].push(study));
    let (mut effects, mut predicted) = (Table::default(), vec![Interval::default(); studies.len()]);
    for (publication, members) in members.iter().enumerate() {
        let foci = members.iter().map(|&study| counts.foci[study]).sum::<f64>();
        let mut alphas = vec![1.0; replicates.len()];
        if let Some(name) = publications.get(publication) {
            for (alpha, draw) in alphas.iter_mut().zip(&replicates) {
                let total = members.iter().map(|&study| f64::from(draw.expected[study])).sum::<f64>();
                *alpha = gamma(draw.kappa + foci, draw.kappa + total, random);
            }
            let (publication, posterior) = (name.clone(), Interval::of(alphas.iter().copied()));
            effects.rows.push(RandomEffectRow { publication, studies: members.len(), foci, posterior });
        }
        for &study in members {
            watch.check()?;
            let means = alphas.iter().zip(&replicates).map(|(alpha, draw)| alpha * f64::from(draw.expected[study]));
            predicted[study] = Interval::of(means.map(|mean| poisson(mean, random) as f64));
        }
    }
    let (mut table, mut covered, mut score) = (Table::default(), 0.0, 0.0);
    for ((study, &observed), Interval { mean, lower, upper, .. }) in studies.iter().zip(&counts.foci).zip(predicted) {
        let miss = (lower - observed).max(observed - upper).max(0.0);
        covered += f64::from(miss == 0.0);
        score += upper - lower + PENALTY * miss;
        table.rows.push(PredictedCountRow { study: study.name.clone(), observed, mean, lower, upper });
    }
    let size = studies.len() as f64;
    Ok((CountCheck { coverage: covered / size, interval_score: score / size, studies: table }, effects))
}
