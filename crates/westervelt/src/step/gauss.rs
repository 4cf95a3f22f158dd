//! Gauss's rule of two points on an edge, for the kernels that know their cells to be of degree 1.

use hgamma_fem::lanes::{Lanes, Simd};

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
