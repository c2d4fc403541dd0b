//! Arithmetic on sixteen numbers at once, one for each triangle of a batch.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use bytemuck::{Pod, Zeroable};
use multiversion::multiversion;

pub(crate) const LANES: usize = 16;

/// Runs `work` compiled for the widest vector instructions that this processor has.
///
/// Only code that is inlined into `work` gains. The bits of the result are the same for every instruction
/// set, since Rust never reorders or fuses floating-point operations.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx2+fma", "x86_64+avx2+fma"))]
pub(crate) fn vectorised<R, F: FnOnce() -> R>(work: F) -> R {
    work()
}

/// Keeps the compiler from vectorising the loop around this call.
///
/// A loop whose body already fills the vector registers would otherwise be vectorised across its passes, with
/// gathers and scatters, which is several times slower. It emits no instruction.
#[inline(always)]
pub(crate) fn one_pass_at_a_time() {
    std::hint::black_box(());
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        one_pass_at_a_time();
        let mut out = Self::ZERO;
        for lane in 0..LANES {
            out.0[lane] = value(lane);
        }
        out
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self::from_fn(|lane| self.0[lane].abs())
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self::from_fn(|lane| self.0[lane].sqrt())
    }
}

macro_rules! lanewise {
    ($($name:ident $method:ident $op:tt),*) => {$(
        impl $name for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_fn(|lane| self.0[lane] $op other.0[lane])
            }
        }

        impl $name<f64> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                Self::from_fn(|lane| self.0[lane] $op other)
            }
        }
    )*};
}
lanewise!(Add add +, Sub sub -, Mul mul *, Div div /);

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::from_fn(|lane| -self.0[lane])
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Lanes {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

/// The first value that fails `good`. The usual case, that there is none, runs without branches.
#[inline(always)]
pub(crate) fn first_bad(values: &[f64], good: impl Fn(f64) -> bool) -> Option<usize> {
    let mut bad = 0_u64;
    for &value in values {
        bad |= u64::from(!good(value));
    }
    if bad == 0 {
        None
    } else {
        values.iter().position(|&value| !good(value))
    }
}
