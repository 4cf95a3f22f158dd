//! Westervelt's equation at one point. Both steppers call these, on numbers or on lanes of them:
//!
//! (inertia, φ) + (∇stress, ∇φ) + (outflow, φ) on the absorbing sides = load

use std::ops::Mul;

use hgamma_fem::lanes::{Lanes, Simd, largest};

use crate::newmark::Weights;

/// A number, or lanes of them.
pub(crate) trait Real: Copy + Mul<Output = Self> + Mul<f64, Output = Self> {
    /// `value` in every lane.
    fn constant(self, value: f64) -> Self;

    /// `self`·`factor` + `term`
    fn times_plus(self, factor: Self, term: Self) -> Self;
}

impl Real for f64 {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }
}

impl<S: Simd, const N: usize> Real for Lanes<S, N> {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        self.like(value)
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        self.mul_add(factor, term)
    }
}

/// The terms with no derivative in space: (1 − 2ku) u_tt − 2k u_t².
#[inline(always)]
pub(crate) fn inertia<T: Real>(k: f64, [u, ut, utt]: [T; 3]) -> T {
    u.times_plus(utt, ut * ut)
        .times_plus(u.constant(-2.0 * k), utt)
}

/// The coefficient of u_tt, which the theory needs positive.
pub(crate) fn margin(k: f64, u: f64) -> f64 {
    1.0 - 2.0 * k * u
}

/// The smallest [`margin`] of these values.
pub(crate) fn smallest_margin(k: f64, u: &[f64]) -> f64 {
    margin(k.abs(), largest(u, k.signum()))
}

/// The derivative of the [`inertia`] by u_tt, when u and u_t follow it with these `weights`.
pub(crate) fn inertia_slope(k: f64, [u, ut, utt]: [f64; 3], weights: Weights) -> f64 {
    margin(k, u) - 2.0 * k * (weights.u * utt + 2.0 * weights.ut * ut)
}

/// The speed of sound and its diffusivity.
#[derive(Clone, Copy)]
pub(crate) struct Acoustics {
    pub(crate) c: f64,
    pub(crate) b: f64,
}

impl Acoustics {
    /// What the Laplacian acts on: c² u + b u_t.
    #[inline(always)]
    pub(crate) fn stress<T: Real>(self, u: T, ut: T) -> T {
        u.times_plus(u.constant(self.c * self.c), ut * self.b)
    }

    /// What leaves through an absorbing side: the stress of u_t/c.
    #[inline(always)]
    pub(crate) fn outflow(self, ut: f64, utt: f64) -> f64 {
        self.c * ut + self.b / self.c * utt
    }
}
