//! The layer along an absorbing side in which waves are damped before they reach it.

use hgamma_fem::Space;

/// The damping rate at the side, times the time that sound takes to cross the layer. A wave that
/// goes straight in and out again falls to e⁻⁶. More would reflect from the layer itself.
const STRENGTH: f64 = 18.0;

/// At each node, the coefficient of u_t over the speed of sound. It grows with the square of the
/// depth in the layer along the `facets`.
pub(crate) fn profile(space: &Space, facets: &[u32], thickness: f64) -> Vec<f64> {
    let distances = space.mesh().distances(facets, space.points(), thickness);
    let rate = |distance: f64| STRENGTH / thickness * (1.0 - distance / thickness).powi(2);
    distances.into_iter().map(rate).collect()
}
