//! Arithmetic on eight numbers at once.
//!
//! The count is the same on every processor, so sums are taken in the same order on all of them.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

pub(crate) const LANES: usize = 8;

/// Runs `kernel` with the widest vector instructions that this processor has.
///
/// Only code that is inlined here gets them, hence the `#[inline(always)]` on all that kernels call.
#[inline]
pub(crate) fn vectorised<R>(kernel: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(kernel)
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

impl Lanes {
    pub(crate) const ZERO: Self = Self::splat(0.0);

    #[inline(always)]
    pub(crate) const fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub(crate) fn from_fn(value: impl Fn(usize) -> f64) -> Self {
        let mut lanes = Self::ZERO;
        for lane in 0..LANES {
            lanes.0[lane] = value(lane);
        }
        lanes
    }

    #[inline(always)]
    pub(crate) fn load(values: &[f64], start: usize) -> Self {
        let mut lanes = Self::ZERO;
        lanes.0.copy_from_slice(&values[start..start + LANES]);
        lanes
    }

    #[inline(always)]
    pub(crate) fn store(self, values: &mut [f64], start: usize) {
        values[start..start + LANES].copy_from_slice(&self.0);
    }

    /// `self * factor + term`, rounded once.
    #[inline(always)]
    pub(crate) fn mul_add(self, factor: impl Into<Self>, term: Self) -> Self {
        let factor = factor.into();
        Self::from_fn(|lane| self.0[lane].mul_add(factor.0[lane], term.0[lane]))
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        Self::from_fn(|lane| self.0[lane].sqrt())
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

impl From<f64> for Lanes {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self::splat(value)
    }
}

macro_rules! lanewise {
    ($($operator:ident::$method:ident),*) => {$(
        impl<T: Into<Lanes>> $operator<T> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                let other = other.into();
                Self::from_fn(|lane| self.0[lane].$method(other.0[lane]))
            }
        }
    )*};
}

lanewise!(Add::add, Sub::sub, Mul::mul, Div::div);

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// The scalar product of two slices of one length.
#[inline(always)]
pub(crate) fn inner(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks(), b.as_chunks());
    let mut sum = Lanes::ZERO;
    for (a, b) in a.iter().zip(b) {
        sum += Lanes(*a) * Lanes(*b);
    }
    let rest = a_rest.iter().zip(b_rest);
    rest.fold(sum.sum(), |sum, (a, b)| sum + a * b)
}

/// The largest of `factor` times a value. It overlooks NaN.
#[inline(always)]
pub(crate) fn largest(values: &[f64], factor: f64) -> f64 {
    let larger = |a: f64, b: f64| if b > a { b } else { a };
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut most = Lanes::splat(f64::NEG_INFINITY);
    for chunk in chunks {
        most = Lanes::from_fn(|lane| larger(most.0[lane], factor * chunk[lane]));
    }
    let rest = rest.iter().map(|value| factor * value);
    rest.chain(most.0).fold(f64::NEG_INFINITY, larger)
}
