//! The scan as a checkerboard. Each colour is stored apart, so that one is updated, in parallel, while the other is read.

use job::{Result, Watch, map_each};
use numeric::elementary::ln_f32;

use crate::run::{Bits, Run, WIDTH, ZEROS};
use crate::sweep::Tally;

/// An atlas that gives a tissue more than this marks the voxel as interior.
const SURE: f32 = 0.95;
/// Of an atlas's logarithms in 16 bits: they reach −16.
const ATLAS_STEP: f32 = -1.0 / 4096.0;

#[derive(Clone, Copy, Default)]
pub struct Flags {
    /// Within the row and the mask.
    pub exists: Bits,
    /// Has an intensity.
    pub present: Bits,
    pub interior: Bits,
}

/// One colour of one slice. Runs follow each other along x, then y; each has a vector per tissue or channel.
#[derive(Clone, Default)]
pub struct Sheet {
    pub posteriors: Vec<Run>,
    /// In multiples of the board's `log_step`.
    pub log_priors: Vec<[u16; WIDTH]>,
    pub intensities: Vec<Run>,
    pub flags: Vec<Flags>,
    /// The runs that partial sweeps pass over, and what they add up to.
    pub settled: Vec<bool>,
    pub settled_tally: Tally,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub shape: [usize; 3],
    /// Where a slab begins in its scan.
    pub first_slice: usize,
    /// In mm.
    pub spacing: [f64; 3],
    pub tissues: usize,
    pub channels: usize,
}

pub struct Board {
    pub layout: Layout,
    pub log_step: f32,
    /// Even voxels, then odd ones; by slice.
    pub colours: [Vec<Sheet>; 2],
}

/// A slice of the scan, in planes: tissue or channel c of voxel i of n is at `c * n + i`.
pub struct Slice {
    /// The other voxels have no tissue, and are nobody's neighbours.
    pub exists: Vec<bool>,
    pub priors: Vec<f32>,
    /// NaN where there is none.
    pub intensities: Vec<f32>,
}

impl Layout {
    /// Of one colour in a row.
    #[inline(always)]
    pub fn runs(&self) -> usize {
        self.shape[0].div_ceil(2 * WIDTH)
    }

    pub fn voxels(&self) -> usize {
        self.shape.iter().product()
    }

    /// What the board takes.
    pub fn bytes(&self) -> f64 {
        let voxels = (2 * WIDTH * self.runs()) as f64 * self.shape[1] as f64 * self.shape[2] as f64;
        voxels * (6 * self.tissues + 4 * self.channels + 1) as f64
    }

    /// A voxel's colour, its run in the sheet, and its lane.
    #[inline(always)]
    pub fn place(&self, [x, y, z]: [usize; 3]) -> (usize, usize, usize) {
        ((x + y + z) % 2, y * self.runs() + x / (2 * WIDTH), x / 2 % WIDTH)
    }

    fn sheets(&self, z: usize, slice: &Slice) -> [Sheet; 2] {
        let (Self { shape: [nx, ny, _], tissues, channels, .. }, runs) = (*self, self.runs() * self.shape[1]);
        let mut sheets = [0, 1].map(|_| Sheet {
            posteriors: vec![ZEROS; runs * tissues],
            log_priors: vec![[0; WIDTH]; runs * tissues],
            intensities: vec![ZEROS; runs * channels],
            flags: vec![Flags::default(); runs],
            settled: vec![false; runs],
            settled_tally: Tally::default(),
        });
        let (count, mut steps) = (nx * ny, vec![0; slice.priors.len()]);
        numeric::simd::vectorised(
            #[inline(always)]
            || {
                for (own, &prior) in steps.iter_mut().zip(&slice.priors) {
                    *own = in_steps(ln_f32(prior), ATLAS_STEP);
                }
            },
        );
        for y in 0..ny {
            for (x, at) in (0..nx).zip(y * nx..).filter(|&(_, at)| slice.exists[at]) {
                let (colour, run, lane) = self.place([x, y, z]);
                let (sheet, mut is_sure) = (&mut sheets[colour], false);
                for t in 0..tissues {
                    sheet.log_priors[run * tissues + t][lane] = steps[t * count + at];
                    is_sure |= slice.priors[t * count + at] > SURE;
                }
                let is_present = (0..channels).all(|channel| slice.intensities[channel * count + at].is_finite());
                for channel in (0..channels).filter(|_| is_present) {
                    sheet.intensities[run * channels + channel][lane] = slice.intensities[channel * count + at];
                }
                let flags = &mut sheet.flags[run];
                flags.exists |= 1 << lane;
                flags.present |= Bits::from(is_present) << lane;
                flags.interior |= Bits::from(is_sure) << lane;
            }
        }
        sheets
    }
}

/// Rounds by adding 2²³, which vectorises where a saturating cast does not.
#[inline(always)]
pub fn in_steps(log: f32, step: f32) -> u16 {
    ((log / step).clamp(0.0, 65535.0) + 8_388_608.0).to_bits() as u16
}

impl Board {
    /// The posteriors start at 0.
    pub fn new(layout: Layout, watch: &Watch, slice_at: impl Fn(usize) -> Slice + Sync) -> Result<Self> {
        let mut colours = [Vec::new(), Vec::new()];
        for slice in
            map_each((0..layout.shape[2]).collect(), |z| watch.check().map(|()| layout.sheets(z, &slice_at(z))))
        {
            colours.iter_mut().zip(slice?).for_each(|(colour, sheet)| colour.push(sheet));
        }
        Ok(Self { layout, log_step: ATLAS_STEP, colours })
    }

    #[inline(always)]
    pub fn posterior(&self, voxel: [usize; 3], tissue: usize) -> f32 {
        let (colour, run, lane) = self.layout.place(voxel);
        self.colours[colour][voxel[2]].posteriors[run * self.layout.tissues + tissue][lane]
    }

    /// Each voxel's most probable tissue counted from 1, or 0 if it does not exist; x fastest.
    pub fn labels(&self) -> Vec<u8> {
        let Layout { shape: [nx, ny, _], tissues, .. } = self.layout;
        let mut labels = vec![0; self.layout.voxels()];
        map_each(labels.chunks_mut(nx * ny).enumerate().collect(), |(z, slice): (usize, &mut [u8])| {
            for (y, row) in slice.chunks_mut(nx).enumerate() {
                for (x, label) in row.iter_mut().enumerate() {
                    let (colour, run, lane) = self.layout.place([x, y, z]);
                    let own = &self.colours[colour][z].posteriors[run * tissues..][..tissues];
                    let best = (1..tissues).fold(0, |best, t| if own[t][lane] > own[best][lane] { t } else { best });
                    *label = if own[best][lane] > 0.0 { best as u8 + 1 } else { 0 };
                }
            }
        });
        labels
    }

    /// One tissue's probabilities, x fastest.
    pub fn map<T: Copy + Default + Send>(&self, tissue: usize, stored: impl Fn(f32) -> T + Sync) -> Vec<T> {
        let [nx, ny, _] = self.layout.shape;
        let mut map = vec![T::default(); self.layout.voxels()];
        map_each(map.chunks_mut(nx * ny).enumerate().collect(), |(z, slice): (usize, &mut [T])| {
            for (y, row) in slice.chunks_mut(nx).enumerate() {
                row.iter_mut().enumerate().for_each(|(x, own)| *own = stored(self.posterior([x, y, z], tissue)));
            }
        });
        map
    }

    /// In voxels, by tissue.
    pub fn volumes(&self) -> Vec<f64> {
        let mut volumes = vec![0.0; self.layout.tissues];
        for run in self.colours.iter().flatten().flat_map(|sheet| sheet.posteriors.chunks_exact(self.layout.tissues)) {
            volumes.iter_mut().zip(run).for_each(|(sum, own)| *sum += f64::from(own.iter().sum::<f32>()));
        }
        volumes
    }

    /// Makes a voxel certain of a tissue.
    pub fn assign(&mut self, voxel: [usize; 3], tissue: usize) {
        let ((colour, run, lane), tissues) = (self.layout.place(voxel), self.layout.tissues);
        for (t, own) in self.colours[colour][voxel[2]].posteriors[run * tissues..][..tissues].iter_mut().enumerate() {
            own[lane] = f32::from(t == tissue);
        }
    }
}
