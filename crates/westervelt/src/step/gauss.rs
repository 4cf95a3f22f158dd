//! Edges in a row with Gauss's rule of two points, for the kernels that know their cells to be of degree 1.

use hgamma_fem::lanes::{LANES, Lanes, Simd};

/// The values of an end's shape function at the nearer point, (1 + 1/√3)/2, and at the farther.
pub(super) const NEAR: f64 = 0.788_675_134_594_812_9;
pub(super) const FAR: f64 = 1.0 - NEAR;

/// From the ends to the points, divided by [`NEAR`]. The map is symmetric, so it also takes an
/// integrand at the points to the loads of the ends.
#[inline(always)]
pub(super) fn across<S: Simd, const N: usize>([a, b]: [Lanes<S, N>; 2]) -> [Lanes<S, N>; 2] {
    let ratio = FAR / NEAR;
    [b.mul_add(ratio, a), a.mul_add(ratio, b)]
}

/// The values at both ends of the edges from `first` on, in lanes of this `kind`.
#[inline(always)]
pub(super) fn ends<S: Simd, const N: usize>(
    kind: Lanes<S, N>,
    values: &[f64],
    first: usize,
) -> [Lanes<S, N>; 2] {
    let values = &values[first..][..N + 1];
    [kind.like(values), kind.like(&values[1..])]
}

/// Whether one register holds all the lanes. If not, these kernels take half as many cells at a time, as
/// their values would not fit.
#[inline(always)]
pub(super) fn fills_a_register<S: Simd>(_: S) -> bool {
    S::F64_LANES == LANES
}
