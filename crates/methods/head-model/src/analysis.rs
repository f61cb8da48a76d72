//! `segmentHead`, from its options to its result.

use job::schema::{Numbers, Table};
use job::{Analysis, Result, Room, Watch, map_each, on_threads, refuse};
use registration::GivenAtlas;
use segmentation::{ByTissue, Volume};

use crate::board::{Board, Layout};
use crate::contacts::Contacts;
use crate::correlations::{Correlations, logarithm};
use crate::first_stage::{FirstStage, plan};
use crate::mixture::Mixture;
use crate::options::{Mode, Numbering, Options, Tcm, Tune};
use crate::output::{Field, GaussianRow, Output, Quality, Sweep};
use crate::relax::{Course, Schedule};
use crate::truth::Truth;
use crate::{shape, tune, warnings};

const SOFT_FLOOR: f64 = 1e-4;

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, watch: &Watch) -> Result<Output> {
        on_threads(room, || self.segment(room, watch))
    }
}

impl Options {
    fn check(&self, atlas: &GivenAtlas) -> Result<()> {
        let (tcm, tissues) = (self.tcm(), atlas.shape[3]);
        if !(2..=registration::MOST_TISSUES).contains(&tissues) {
            refuse!(
                InvalidData,
                ["atlas"],
                "An atlas has a volume for each of 2 to {} tissues, not {tissues}.",
                registration::MOST_TISSUES
            );
        }
        if (tcm == Tcm::Local) != self.local_tcm.is_some() {
            refuse!(InvalidOption, [], "`localTcm` and a local `tcm` go together: give both, or neither.");
        }
        if let Some(map) = &self.local_tcm {
            map.check("localTcm")?;
            if map.tissues != tissues {
                refuse!(
                    SizeMismatch,
                    ["localTcm", "atlas"],
                    "The local map has {} tissues, and the atlas {tissues}.",
                    map.tissues
                );
            }
            let mut entries = map.affine.0.as_flattened().iter().zip(atlas.affine.0.as_flattened());
            if map.shape != atlas.shape[..3] || entries.any(|(a, b)| (a - b).abs() > 1e-3) {
                refuse!(
                    SizeMismatch,
                    ["localTcm", "atlas"],
                    "The local map is not on the atlas's grid. Leave `atlas` out, to use the map's own."
                );
            }
        }
        if self.numbering == Numbering::Roast && tissues != 6 {
            refuse!(InvalidOption, [], "ROAST's `numbering` is for 6 tissues, and the atlas has {tissues}.");
        }
        match self.tune {
            Some(_) if self.truth.is_none() => {
                refuse!(InvalidOption, [], "`tune` needs the known tissues, as `truth`.")
            }
            Some(_) if self.mode == Mode::None => {
                refuse!(InvalidOption, [], "There is nothing to `tune` when `mode` is none.")
            }
            Some(Tune::Matrix | Tune::Both) if matches!(tcm, Tcm::Local | Tcm::Potts) => {
                refuse!(InvalidOption, [], "With a local or Potts `tcm`, `tune` can only be beta.")
            }
            _ => Ok(()),
        }
    }

    fn segment(&self, room: Room, watch: &Watch) -> Result<Output> {
        let scan = self.first_stage.scan()?;
        let Some(atlas) = &self.first_stage.model.atlas else { refuse!(InvalidOption, ["atlas"], "Give an `atlas`.") };
        self.check(atlas)?;
        let (tissues, channels, has_field) = (atlas.shape[3], scan.channels.len(), self.mode != Mode::None);
        let layout = Layout { shape: scan.shape, first_slice: 0, spacing: scan.affine.spacing(), tissues, channels };
        let mut correlations = Correlations::new(self, tissues)?;
        let local_bytes =
            self.local_tcm.as_ref().map_or(0.0, |map| 4.0 * (map.entries.len() as f64 + scan.voxels() as f64));
        room.per_thread(layout.bytes() + local_bytes + (tissues + 2) as f64 * scan.voxels() as f64, 0.0)?;
        let truth_with = |background| {
            self.truth
                .as_ref()
                .map(|own| Truth::new(own, scan.voxels(), tissues, background, self.numbering))
                .transpose()
        };
        // Checked now, so that a mistake does not cost the first stage.
        truth_with(0)?;

        let fit = segmentation::fit(&self.first_stage, &plan(self, tissues), watch)?;
        let Some(registration) = &fit.registration else { refuse!(Internal, [], "The first stage used no atlas.") };
        let (stage, background) = (FirstStage { scan, fit: &fit, registration }, registration.atlas.background);
        let (mut model, mut board, truth) = (stage.model(self), stage.board(layout, watch)?, truth_with(background)?);
        let mut tally = model.start(&mut board, watch)?;
        let contacts = Contacts::new(scan.shape, &correlations.anatomy(self));
        let forbidden_at_start = contacts.forbidden_pairs(&board.labels());

        let (mut course, mut tuning) = (Course { steps: Vec::new(), converged: true }, None);
        if has_field {
            let mut local = self
                .local_tcm
                .as_ref()
                .map(|map| stage.local_field(map, logarithm(&correlations.border, self.floor), self));
            if let (Some(truth), Some(_)) = (&truth, self.tune) {
                tuning = Some(tune::tune(&mut correlations, (&board, &model, local.as_ref()), truth, self, watch)?);
            }
            let soft_sweeps = if self.floor < SOFT_FLOOR && self.tcm() != Tcm::Potts { self.soft_sweeps } else { 0 };
            for (floor, sweeps) in [(SOFT_FLOOR, soft_sweeps), (self.floor, self.most_sweeps())] {
                local.iter_mut().for_each(|own| own.set_floor(floor, logarithm(&correlations.border, floor)));
                let schedule = Schedule {
                    interaction: &correlations.interaction(self, floor, local.as_ref()),
                    beta: correlations.beta,
                    uses_atlas: self.atlas_prior,
                    refits: self.mode == Mode::Full,
                    sweeps,
                    tolerance: self.tolerance,
                };
                course = model.relax(&mut board, &mut tally, &schedule, watch)?;
            }
        }
        let mut labels = board.labels();
        let repairs = has_field && self.repair && self.tcm() != Tcm::Potts && correlations.beta > 0.0;
        let repaired = if repairs { contacts.repair(&mut labels, &mut board, background as u8 + 1) } else { 0 };
        let (maps, volumes) = (maps_of(&mut board), board.volumes());
        drop(board);

        let (pieces, forbidden_pairs) = (contacts.pieces(&labels), contacts.forbidden_pairs(&labels));
        let measure = |t: usize| {
            let dice = truth.as_ref().map(|own| own.dice(t, &labels, &maps[t]));
            watch.check().map(|()| Quality {
                label: self.numbering.renumber(t as u8 + 1),
                tissue: fit.names[t].clone(),
                volume_ml: volumes[t] * scan.millilitres(),
                pieces: pieces[t + 1],
                curvature: shape::roughness(&maps[t], scan.shape, layout.spacing),
                porosity: shape::porosity(&maps[t], scan.shape, layout.spacing),
                dice: dice.map(|own| own[0]),
                fuzzy_dice: dice.map(|own| own[1]),
            })
        };
        let quality = map_each((0..tissues).collect(), measure).into_iter().collect::<Result<Vec<_>>>()?;
        // A clean-up is a fixed number of sweeps, which need not reach a standstill.
        let converged = course.converged || self.mode == Mode::Cleanup;
        let mut warnings = fit.warnings.clone();
        warnings.extend(warnings::of_scan(&stage, layout, &labels));
        warnings.extend(warnings::of_field(converged, course.steps.len(), forbidden_pairs));
        labels.iter_mut().for_each(|own| *own = self.numbering.renumber(*own));
        let [corrected, bias] = fit.corrected(scan);
        let trace = course.steps.iter().zip(1..).map(|(own, sweep)| Sweep {
            sweep,
            change: own.change,
            free_energy: own.free_energy,
        });
        Ok(Output {
            tissues: ByTissue::new(&fit.names, maps.into_iter().map(Volume::probabilities)),
            labels: Volume::labels(labels),
            corrected,
            bias,
            below_atlas: Volume::labels(stage.below_atlas()),
            volumes_ml: ByTissue::new(&fit.names, quality.iter().map(|own| own.volume_ml)),
            quality: table(quality),
            forbidden_pairs,
            field: Field {
                mode: self.mode,
                tcm: self.tcm(),
                beta: if has_field { correlations.beta } else { 0.0 },
                matrix: Numbers::new(tissues, correlations.anatomy(self).values()),
                forbidden_at_start,
                repaired,
                weights: model.weights,
                trace: table(trace),
            },
            tuning,
            gaussians: table(gaussian_rows(&model.mixture, &fit.names)),
            converged: converged && fit.converged,
            warnings,
        })
    }
}

/// In steps of 1/255. All but the posteriors is let go first, since this is where most memory is in use.
fn maps_of(board: &mut Board) -> Vec<Vec<u8>> {
    for sheet in board.colours.iter_mut().flatten() {
        (sheet.log_priors, sheet.intensities) = (Vec::new(), Vec::new());
    }
    (0..board.layout.tissues).map(|t| board.map(t, |own| (255.0 * own + 0.5) as u8)).collect()
}

fn gaussian_rows(mixture: &Mixture, names: &[String]) -> Vec<GaussianRow> {
    let mut rows = Vec::new();
    for of_tissue in mixture.gaussians.chunk_by(|a, b| a.tissue == b.tissue) {
        for (gaussian, own) in of_tissue.iter().enumerate() {
            rows.extend(own.mean.iter().enumerate().map(|(channel, &mean)| GaussianRow {
                tissue: names[own.tissue].clone(),
                gaussian,
                channel,
                share: own.share,
                mean,
                sd: own.covariance[(channel, channel)].sqrt(),
            }));
        }
    }
    rows
}

fn table<Row: Default>(rows: impl IntoIterator<Item = Row>) -> Table<Row> {
    let mut table = Table::default();
    table.rows.extend(rows);
    table
}
