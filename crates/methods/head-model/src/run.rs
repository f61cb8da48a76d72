//! Sixteen voxels of one colour along a row, handled as one vector.

pub const WIDTH: usize = 16;
/// A bit per voxel of a run.
pub type Bits = u16;
pub const ZEROS: Run = Run([0.0; WIDTH]);

/// Aligned, so that no vector straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Run([f32; WIDTH]);

impl std::ops::Deref for Run {
    type Target = [f32; WIDTH];
    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl std::ops::DerefMut for Run {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

#[inline(always)]
pub fn each(value: impl Fn(usize) -> f32) -> Run {
    let mut run = ZEROS;
    for i in 0..WIDTH {
        run[i] = value(i);
    }
    run
}

/// A run from an expression in the lane's number.
macro_rules! lanes {
    ($i:ident => $value:expr) => {
        $crate::run::each(
            #[inline(always)]
            |$i| $value,
        )
    };
}
pub(crate) use lanes;

#[inline(always)]
pub fn add(sum: &mut Run, weight: f32, term: &Run) {
    let (before, term) = (*sum, *term);
    *sum = lanes!(i => before[i] + weight * term[i]);
}

#[inline(always)]
pub fn add_product(sum: &mut Run, a: &Run, b: &Run) {
    let (before, a, b) = (*sum, *a, *b);
    *sum = lanes!(i => before[i] + a[i] * b[i]);
}

#[inline(always)]
pub fn larger(a: Run, b: Run) -> Run {
    lanes!(i => if a[i] > b[i] { a[i] } else { b[i] })
}

/// 1 where a bit is set, else 0.
#[inline(always)]
pub fn spread(bits: Bits) -> Run {
    lanes!(i => if u32::from(bits) & (1 << i) != 0 { 1.0 } else { 0.0 })
}

pub fn total(run: &Run) -> f64 {
    run.iter().map(|&own| f64::from(own)).sum()
}

/// e^x, but 0 where it is negligible beside 1, since subnormal products are slow.
#[inline(always)]
pub fn exp_or_zero(x: f32) -> f32 {
    let power = numeric::elementary::exp_f32(x);
    if x > -30.0 { power } else { 0.0 }
}
