//! Arithmetic that reads the same for one location and for a pack of them in vector registers.

use std::ops::{Add, Div, Mul, Sub};

/// Locations in a pack: few enough that sums stay in registers, and a group's data in the first cache.
pub const WIDTH: usize = 16;

pub trait Number:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn all(value: f64) -> Self;
    fn zip(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self;

    #[inline(always)]
    fn at_least(self, floor: Self) -> Self {
        self.zip(floor, |own, floor| if own > floor { own } else { floor })
    }

    #[inline(always)]
    fn at_most(self, ceiling: Self) -> Self {
        self.zip(ceiling, |own, ceiling| if own < ceiling { own } else { ceiling })
    }
}

impl Number for f64 {
    #[inline(always)]
    fn all(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        combine(self, other)
    }
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Pack(pub [f64; WIDTH]);

impl Number for Pack {
    #[inline(always)]
    fn all(value: f64) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..WIDTH {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Pack {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, f64::$method)
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

#[inline(always)]
pub fn dot<T: Number>(left: &[T], right: &[T]) -> T {
    let mut sum = T::all(0.0);
    for (&left, &right) in left.iter().zip(right) {
        sum = sum + left * right;
    }
    sum
}

#[inline(always)]
pub fn combination<T: Number>(values: &[T], weights: &[f64]) -> T {
    let mut sum = T::all(0.0);
    for (&value, &weight) in values.iter().zip(weights) {
        sum = sum + value * T::all(weight);
    }
    sum
}
