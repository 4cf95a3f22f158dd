//! Whether the mesh and the step suit the frequency of `[harmonics]`.

use hgamma_fem::point::{difference, length};
use hgamma_rates::number::significant;
use westervelt::{Mesh, Space};

use super::geometry::Geometry;
use super::harmonics::Window;
use super::media::Media;
use crate::Error;
use crate::host::doubt::{Doubt, Warning};

/// With fewer points a wavelength, by the degree, or fewer steps a period, a wave's speed is off by
/// over 1%: by ½ (p!/(2p)!)² (κh)²ᵖ/(2p + 1) in space (Ainsworth, 2004), and by (ωΔt)²/12 in time.
const FEWEST_POINTS: [f64; 4] = [13.0, 6.5, 5.5, 5.0];
const FEWEST_STEPS: f64 = 18.0;

/// How finely a level follows the fundamental.
#[derive(Clone, Copy, Debug)]
pub(super) struct Resolution {
    /// Along the longest edge for its medium's wavelength.
    pub(super) points: f64,
    pub(super) steps: f64,
    degree: usize,
}

impl Resolution {
    pub(super) fn new(
        window: Window,
        geometry: &Geometry,
        media: &Media,
        refinements: u32,
        steps: usize,
    ) -> Self {
        let (given, halvings) = geometry.source(refinements);
        let crossing = longest_crossing(&geometry.given[given], media) / f64::from(halvings).exp2();
        let degree = geometry.degree();
        Self {
            points: degree as f64 / (crossing * window.frequency),
            steps: steps as f64 / (window.end * window.frequency),
            degree,
        }
    }

    pub(super) fn describe(self) -> String {
        let [points, steps] = [self.points, self.steps].map(|count| significant(count, 3));
        format!("{points} points a wavelength, {steps} steps a period")
    }

    /// Warnings, if this `level` is too coarse for this `harmonic`.
    pub(super) fn doubts(self, level: u32, harmonic: usize) -> Vec<Warning> {
        let of = if harmonic > 1 {
            format!(" of harmonic {harmonic}")
        } else {
            String::new()
        };
        let counts = [
            (
                self.points,
                FEWEST_POINTS[self.degree - 1],
                "points a wavelength",
                "use finer levels, or a higher `degree`",
            ),
            (
                self.steps,
                FEWEST_STEPS,
                "steps a period",
                "take more `steps`",
            ),
        ];
        let doubt = |(count, fewest, what, cure): (f64, f64, &str, &str)| {
            let count = count / harmonic as f64;
            let message = format!(
                "level {level} has {} {what}{of}; with under {fewest}, the wave's speed is off by over 1%",
                significant(count, 3)
            );
            (count < 0.9999 * fewest)
                .then(|| Doubt::Resolution.warning(Error::input(message).help(cure)))
        };
        counts.into_iter().filter_map(doubt).collect()
    }
}

/// The speed of sound in each cell.
pub(super) fn speeds(mesh: &Mesh, media: &Media) -> Vec<f64> {
    let mut speeds = vec![media.own().c; mesh.cell_count()];
    for medium in &media.all {
        let cells = medium.name.as_ref().and_then(|name| mesh.region(name));
        cells
            .into_iter()
            .flatten()
            .for_each(|&cell| speeds[cell as usize] = medium.c);
    }
    speeds
}

/// The longest time that sound takes along an edge.
fn longest_crossing(space: &Space, media: &Media) -> f64 {
    let (mesh, mut longest) = (space.mesh(), 0.0_f64);
    for ((shape, cell), c) in mesh.cells().zip(speeds(mesh, media)) {
        let vertex = |local: usize| mesh.points()[cell[local] as usize];
        // Round each facet; those of an interval are its ends.
        let round =
            |ring: &'static [usize]| (0..ring.len()).map(|i| [ring[i], ring[(i + 1) % ring.len()]]);
        let edges = shape.facets().flat_map(round);
        for [from, to] in edges.chain([[0, 1]]) {
            longest = longest.max(length(difference(vertex(from), vertex(to))) / c);
        }
    }
    longest
}
