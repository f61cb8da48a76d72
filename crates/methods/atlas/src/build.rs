//! `buildAtlas`: counts, smooths, and says what looks wrong.

use job::schema::{Numbers, Table};
use job::{Analysis, Result, Room, Warning, Watch, map_each, on_threads, refuse};
use space::{Grid, Smoother, SmoothingKernel, SmoothingScratch};

use crate::counting::{SliceCounts, agreements, count_slice};
use crate::options::{AtlasSubject, AtlasTissue, Image, Options, Output, Subjects};
use crate::pooling::Pooling;
use crate::{LocalTcm, Pair};

/// A subject is flagged if its agreement is below this share of the median.
const ODD_AGREEMENT: f64 = 0.75;
/// Slices are counted so many at a time, so that memory can be checked as the local map grows.
const SLICES_AT_ONCE: usize = 16;

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, watch: &Watch) -> Result<Output> {
        let Some(subjects) = &self.data else { refuse!(InvalidOption, ["data"], "Give label volumes as `data`.") };
        subjects.check()?;
        let pooling = Pooling::new(subjects, self.voxel_size, self.mirror)?;
        on_threads(room, || self.build(subjects, &pooling, room, watch))
    }
}

impl Subjects {
    fn check(&self) -> Result<()> {
        let (tissues, most) = (self.tissues.len(), Pair::MOST_TISSUES);
        if !(2..=most).contains(&tissues) {
            refuse!(InvalidData, ["data"], "An atlas has 2 to {most} tissues, not {tissues}.");
        }
        let length = self.shape.iter().map(|&length| length as f64).product::<f64>() * self.names.len() as f64;
        let largest = self.values.iter().fold(0, |most, &tissue| most.max(tissue));
        if self.values.is_empty() || length != self.values.len() as f64 || usize::from(largest) >= tissues {
            refuse!(SizeMismatch, ["data"], "The label volumes do not match their shape and tissues.");
        }
        if self.affine.inverse().is_none() {
            refuse!(InvalidData, ["data"], "The label volumes' header has a singular affine.");
        }
        Ok(())
    }
}

/// The slices' counts, joined.
struct Counts {
    shares: Vec<f32>,
    commonest: Vec<u8>,
    starts: Vec<u32>,
    entries: Vec<u32>,
    pairs: Vec<u64>,
}

impl Counts {
    fn append(&mut self, slice: &SliceCounts, voxels: usize) {
        let (done, area) = (self.commonest.len(), slice.commonest.len());
        for (whole, plane) in self.shares.chunks_exact_mut(voxels).zip(slice.shares.chunks_exact(area)) {
            whole[done..][..area].copy_from_slice(plane);
        }
        self.commonest.extend(&slice.commonest);
        let mut end = self.entries.len() as u32;
        for &length in &slice.lengths {
            end += u32::from(length);
            self.starts.push(end);
        }
        self.entries.extend(&slice.entries);
        self.pairs.iter_mut().zip(&slice.pairs).for_each(|(sum, own)| *sum += own);
    }
}

impl Options {
    fn build(&self, subjects: &Subjects, pooling: &Pooling, room: Room, watch: &Watch) -> Result<Output> {
        let Counts { mut shares, commonest, starts, entries, pairs } = self.count(subjects, pooling, room, watch)?;
        let (shape, affine, tissues) = (pooling.shape, pooling.affine, subjects.tissues.len());
        let tissue_table = tissue_table(subjects);
        // The background is what the last corner holds.
        let agreements = agreements(subjects, pooling, &commonest, commonest[commonest.len() - 1]);
        watch.check()?;
        if self.fwhm > 0.0 {
            let grid = Grid { shape, affine: affine.0, voxels: (0..pooling.voxels() as u32).collect() };
            let smoother = Smoother::new(&grid, self.fwhm, SmoothingKernel::Sampled);
            map_each(shares.chunks_exact_mut(pooling.voxels()).collect(), |volume| {
                smoother.smooth(volume, &mut SmoothingScratch::default());
            });
        }
        let mut subject_table = Table::default();
        let row = |(name, &agreement): (&String, &f64)| AtlasSubject { subject: name.clone(), agreement };
        subject_table.rows = subjects.names.iter().zip(&agreements).map(row).collect();
        let labels = Image { shape: shape.into(), affine, data: commonest.iter().map(|tissue| tissue + 1).collect() };
        let (commonest, starts, entries) = (commonest.into(), starts.into(), entries.into());
        Ok(Output {
            atlas: Image { shape: [&shape[..], &[tissues]].concat(), affine, data: shares.into() },
            labels,
            local_tcm: self.local_tcm.then_some(LocalTcm { shape, affine, tissues, commonest, starts, entries }),
            neighbours: neighbour_shares(&pairs, tissues),
            warnings: warnings(&tissue_table.rows, &subject_table.rows),
            tissues: tissue_table,
            subjects: subject_table,
        })
    }

    fn count(&self, subjects: &Subjects, pooling: &Pooling, room: Room, watch: &Watch) -> Result<Counts> {
        let (voxels, tissues) = (pooling.voxels(), subjects.tissues.len());
        let pooled =
            (subjects.names.len() * pooling.views.len()) as f64 * pooling.factors.iter().product::<usize>() as f64;
        if pooled > f64::from(Pair::MOST_COUNT) {
            let most = Pair::MOST_COUNT;
            refuse!(
                LimitExceeded,
                [],
                "A voxel of the atlas would pool {pooled} labels, over {most}. Lower `voxelSize`."
            );
        }
        let shared = voxels as f64 * (4.0 * tissues as f64 + 30.0) + subjects.values.len() as f64;
        let make_room = |entries: usize| room.per_thread(shared + 8.0 * entries as f64, 10.0 * voxels as f64);
        make_room(0)?;
        let (shares, pairs) = (vec![0.0; voxels * tissues], vec![0; tissues * tissues]);
        let mut counts = Counts { shares, commonest: Vec::new(), starts: vec![0], entries: Vec::new(), pairs };
        for slices in Vec::from_iter(0..pooling.shape[2]).chunks(SLICES_AT_ONCE) {
            for slice in map_each(slices.to_vec(), |z| count_slice(subjects, pooling, z, self.local_tcm, watch)) {
                let slice = slice?;
                let entries = counts.entries.len() + slice.entries.len();
                if entries > 1 << 29 {
                    refuse!(
                        LimitExceeded,
                        [],
                        "The local map would exceed 2 GB. Raise `voxelSize`, or turn `localTcm` off."
                    );
                }
                make_room(entries)?;
                counts.append(&slice, voxels);
            }
        }
        Ok(counts)
    }
}

fn tissue_table(subjects: &Subjects) -> Table<AtlasTissue> {
    let millilitres = subjects.affine.determinant().abs() / 1000.0 / subjects.names.len() as f64;
    let counts = map_each(Vec::from_iter(0..subjects.tissues.len() as u8), |tissue| {
        let count = |piece: &[u8]| u64::from(piece.iter().map(|&own| u8::from(own == tissue)).sum::<u8>());
        subjects.values.chunks(192).map(count).sum::<u64>()
    });
    let mut table = Table::default();
    for ((tissue, labels), count) in subjects.tissues.iter().cloned().zip(counts) {
        table.rows.push(AtlasTissue { tissue, labels, volume_ml: count as f64 * millilitres });
    }
    table
}

fn neighbour_shares(pairs: &[u64], tissues: usize) -> Numbers {
    let both_ways = |a: usize, b: usize| (pairs[a * tissues + b] + pairs[b * tissues + a]) as f64;
    let share = |at: usize| {
        let total: f64 = (0..tissues).map(|row| both_ways(row, at % tissues)).sum();
        both_ways(at / tissues, at % tissues) / total.max(1.0)
    };
    Numbers::new(tissues, &Vec::from_iter((0..tissues * tissues).map(share)))
}

fn warnings(tissues: &[AtlasTissue], subjects: &[AtlasSubject]) -> Vec<Warning> {
    let empty = tissues.iter().filter(|own| own.volume_ml == 0.0).map(|AtlasTissue { tissue, labels, .. }| {
        Warning::new("EMPTY_TISSUE", format!("No subject has any {tissue} (labels {labels}). Check `tissues`."))
    });
    let mut sorted = Vec::from_iter(subjects.iter().map(|own| own.agreement));
    sorted.sort_by(f64::total_cmp);
    let median = sorted[sorted.len() / 2];
    let odd = subjects.iter().filter(|own| own.agreement < ODD_AGREEMENT * median).map(|own| {
        let (name, own, usual) = (&own.subject, 100.0 * own.agreement, 100.0 * median);
        let finding =
            format!("{name} has the commonest tissue in {own:.0}% of the head, and the median subject in {usual:.0}%");
        Warning::new("ODD_SUBJECT", format!("{finding}. Check that it is aligned, and numbered as the others are."))
    });
    empty.chain(odd).collect()
}
