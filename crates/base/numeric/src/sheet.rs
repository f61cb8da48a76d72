//! Formulas that are written once and run either on one location in f64 or on a whole tile in f32.

use std::ops::{Add, Div, Mul, Sub};

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use crate::simd::{LANES, Lanes};

/// Numbered cells that a formula reads and writes. A value is one number, or a vector of them.
pub trait Sheet {
    type Value: Copy
        + Add<Output = Self::Value>
        + Sub<Output = Self::Value>
        + Mul<Output = Self::Value>
        + Div<Output = Self::Value>;

    fn get(&self, cell: usize) -> Self::Value;
    fn set(&mut self, cell: usize, value: Self::Value);
    fn constant(&self, value: f64) -> Self::Value;
    fn sqrt(&self, value: Self::Value) -> Self::Value;
    /// Guards the result of a subtraction. In f64 it is held at `floor`. In f32 it becomes NaN below `trusted`, where
    /// too many digits have cancelled.
    fn guard(&self, value: Self::Value, floor: f64, trusted: Self::Value) -> Self::Value;
}

/// Mark `evaluate`, and all that it calls, `#[inline(always)]`.
pub trait Formula {
    fn evaluate(&self, sheet: &mut (impl Sheet + ?Sized));
}

impl Sheet for [f64] {
    type Value = f64;

    fn get(&self, cell: usize) -> f64 {
        self[cell]
    }
    fn set(&mut self, cell: usize, value: f64) {
        self[cell] = value;
    }
    fn constant(&self, value: f64) -> f64 {
        value
    }
    fn sqrt(&self, value: f64) -> f64 {
        value.sqrt()
    }
    fn guard(&self, value: f64, floor: f64, _: f64) -> f64 {
        value.max(floor)
    }
}

const PARTS: usize = LANES / 16;

/// All the lanes of a cell, so that one pass through a formula's loops serves the whole tile.
#[derive(Clone, Copy)]
struct Wide<S: Simd>([f32x16<S>; PARTS]);

macro_rules! by_parts {
    ($part:ident => $value:expr) => {{
        macro_rules! at {
            ($index:literal) => {{
                let $part: usize = $index;
                $value
            }};
        }
        Wide([at!(0), at!(1), at!(2), at!(3)])
    }};
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<S: Simd> $name for Wide<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                by_parts!(part => $name::$method(self.0[part], other.0[part]))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

struct Tile<'a, S> {
    simd: S,
    cells: &'a mut [Lanes<f32>],
}

impl<S: Simd> Sheet for Tile<'_, S> {
    type Value = Wide<S>;

    #[inline(always)]
    fn get(&self, cell: usize) -> Wide<S> {
        let lanes = &self.cells[cell];
        by_parts!(part => f32x16::from_slice(self.simd, &lanes[16 * part..][..16]))
    }
    #[inline(always)]
    fn set(&mut self, cell: usize, value: Wide<S>) {
        let lanes = &mut self.cells[cell];
        for part in 0..PARTS {
            value.0[part].store_slice(&mut lanes[16 * part..][..16]);
        }
    }
    #[inline(always)]
    fn constant(&self, value: f64) -> Wide<S> {
        Wide([f32x16::splat(self.simd, value as f32); PARTS])
    }
    #[inline(always)]
    fn sqrt(&self, value: Wide<S>) -> Wide<S> {
        by_parts!(part => value.0[part].sqrt())
    }
    #[inline(always)]
    fn guard(&self, value: Wide<S>, _: f64, trusted: Wide<S>) -> Wide<S> {
        let nan = f32x16::splat(self.simd, f32::NAN);
        by_parts!(part => value.0[part].simd_gt(trusted.0[part]).select(value.0[part], nan))
    }
}

pub fn evaluate_tile(formula: &impl Formula, cells: &mut [Lanes<f32>]) {
    dispatch!(Level::new(), simd => formula.evaluate(&mut Tile { simd, cells }));
}
