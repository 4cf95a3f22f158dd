//! `[probes]`: u over time at named points, its peak and its harmonics.

use std::ops::Range;

use westervelt::{Evaluation, Point, Simulation, Space};

use super::geometry::Geometry;
use super::harmonics::{Phasor, Spectrum};
use super::keys::ProbeKeys;
use super::numbers::Finite;
use crate::host::doubt::{Doubt, Warning};
use crate::study::text::{Located, Text};
use crate::{Error, Result};

/// Each costs a column and a curve, and work on every step.
const MOST_PROBES: usize = 1000;

pub(super) struct Probes {
    pub(super) names: Vec<String>,
    pub(super) points: Vec<Point>,
    pub(super) spans: Vec<Range<usize>>,
}

impl Probes {
    pub(super) fn new(text: &Text, keys: &ProbeKeys, geometry: &Geometry) -> Result<Self> {
        if let Some((name, _)) = keys[..].get(MOST_PROBES) {
            let error = text.error(name.span(), format!("there are over {MOST_PROBES} probes"));
            return Err(error.help("keep fewer, and sample the VTU files in ParaView"));
        }
        let points = keys
            .iter()
            .map(|(name, place)| point(text, name, place, geometry));
        let probes = Self {
            names: keys.keys().map(String::from).collect(),
            spans: keys.iter().map(|(_, place)| place.span()).collect(),
            points: points.collect::<Result<_>>()?,
        };
        for space in &geometry.given {
            let at_key = |i: usize| {
                probes
                    .outside(i, space)
                    .at(text.place(probes.spans[i].clone()))
            };
            probes.find(space).map_err(at_key)?;
        }
        Ok(probes)
    }

    /// A warning for a probe whose values are judged, if the probe is not on a node.
    pub(super) fn doubt(&self, probe: usize, text: &Text, geometry: &Geometry) -> Option<Warning> {
        let is_here = |node: &Point| geometry.coincide(node, &self.points[probe]);
        let has_node = |space: &Space| space.mesh().points().iter().any(is_here);
        let message = "this probe is not on a node, so the order of its values may not settle";
        let cure = "move it to a node of level 1, or embed it in Gmsh: `Point{1} In Surface{1}`";
        let warning = || {
            Doubt::ProbeOffNode.warning(text.error(self.spans[probe].clone(), message).help(cure))
        };
        (!geometry.given.iter().all(has_node)).then(warning)
    }

    /// The probes in a level's space. Each gathers its harmonics in a copy of `spectrum`.
    pub(super) fn locate(&self, space: &Space, spectrum: Option<Spectrum>) -> Result<Vec<Probe>> {
        let locations = self
            .find(space)
            .map_err(|probe| self.outside(probe, space))?;
        let probe = |location| Probe {
            location,
            peak: Peak::default(),
            spectrum: spectrum.clone(),
        };
        Ok(locations.into_iter().map(probe).collect())
    }

    /// The error is the position of a probe that is outside.
    fn find(&self, space: &Space) -> Result<Vec<Evaluation>, usize> {
        let found = space.locate(&self.points).into_iter().enumerate();
        found
            .map(|(probe, location)| location.ok_or(probe))
            .collect()
    }

    fn outside(&self, probe: usize, space: &Space) -> Error {
        let ([low, high], dim) = (space.mesh().bounds(), space.mesh().dim());
        let point = self.points[probe];
        let cure = match (0..dim).find(|&i| !(low[i]..=high[i]).contains(&point[i])) {
            Some(axis) => {
                let (name, low, high) = (["x", "y", "z"][axis], low[axis], high[axis]);
                format!("the mesh reaches from {name} = {low:?} to {high:?}")
            }
            None => "move it inside; the straight edges of cells cut across a curved side".into(),
        };
        Error::input(format!(
            "the probe `{}` is outside the mesh",
            self.names[probe]
        ))
        .help(cure)
    }
}

fn point(
    text: &Text,
    name: &Located<String>,
    place: &Located<Vec<Finite>>,
    geometry: &Geometry,
) -> Result<Point> {
    let is_plain = |c: char| c.is_alphanumeric() || "_- ".contains(c);
    if !name.starts_with(char::is_alphanumeric) || !name.chars().all(is_plain) || **name == "t" {
        let error = text.error(name.span(), "this name cannot head a column beside `t`");
        return Err(error.help("use a word of letters and digits; `_`, `-` and spaces may follow"));
    }
    geometry.point(text, place, &format!("the probe `{}`", **name))
}

/// A probe on one level.
pub(super) struct Probe {
    location: Evaluation,
    peak: Peak,
    spectrum: Option<Spectrum>,
}

impl Probe {
    /// Takes the reading at a time point. It must be called at each.
    pub(super) fn record(&mut self, simulation: &Simulation) -> f64 {
        let u = self.location.value(&simulation.state().u);
        self.peak.record(u);
        if let Some(spectrum) = &mut self.spectrum {
            spectrum.record(simulation.time(), &[u]);
        }
        u
    }

    pub(super) fn harmonic(&self, number: usize) -> Phasor {
        self.spectrum
            .as_ref()
            .map(|spectrum| spectrum.harmonic(number)[0])
            .unwrap_or_default()
    }

    pub(super) fn peak(&self) -> f64 {
        self.peak.size
    }
}

/// The largest size that a signal reaches, from its values at evenly spaced times.
///
/// A crest is the top of the parabola through three values. The largest value itself would miss
/// it by a term in Δt² that depends on where the steps happen to fall, and so blur the order.
#[derive(Clone, Copy, Default)]
struct Peak {
    last_two: [Option<f64>; 2],
    size: f64,
}

impl Peak {
    fn record(&mut self, value: f64) {
        self.size = self.size.max(value.abs());
        if let [Some(before), Some(middle)] = self.last_two {
            let [rise, fall] = [before, value].map(|side| middle.signum() * (middle - side));
            if rise > 0.0 && fall >= 0.0 {
                let above = (rise - fall) * ((rise - fall) / (rise + fall)) / 8.0;
                self.size = self.size.max(middle.abs() + above);
            }
        }
        self.last_two = [self.last_two[1], Some(value)];
    }
}

#[cfg(test)]
mod tests {
    use super::Peak;

    #[test]
    fn a_peak_is_found_between_values_on_either_side_of_zero_and_at_the_ends() {
        let crest = |t: f64| 5.0 - (t - 1.3).powi(2);
        let cases: [(&[f64], f64); 5] = [
            (&[0.0, 1.0, 2.0, 3.0].map(crest), 5.0),
            (&[0.0, 1.0, 2.0, 3.0].map(|t| -crest(t)), 5.0),
            (&[0.0, 1.0, 3.0], 3.0),
            (&[-4.0, 1.0, 1.0], 4.0),
            (&[0.0; 3], 0.0),
        ];
        for (values, expected) in cases {
            let mut peak = Peak::default();
            values.iter().for_each(|&value| peak.record(value));
            assert!((peak.size - expected).abs() < 1e-14, "{values:?}");
        }
    }
}
