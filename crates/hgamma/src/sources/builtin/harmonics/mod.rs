//! `[harmonics]`: the amplitudes of a wave that has become periodic.

mod beam;
mod spectrum;

use hgamma_rates::number::{figure, significant};
use westervelt::Point;

pub(super) use self::beam::{Axis, Beam, Focus};
pub(super) use self::spectrum::{Phasor, Spectrum, Window};
use super::formulas::Reader;
use super::geometry::Geometry;
use super::keys::HarmonicKeys;
use super::units::Units;
use crate::host::doubt::{Doubt, Warning};
use crate::study::text::Text;
use crate::{Error, Result};

/// The highest harmonic that can be asked for.
pub(super) const HIGHEST: usize = 20;

/// A signal that changes by more than this share from period to period is not periodic.
pub(super) const MOST_DRIFT: f64 = 0.01;

pub(super) struct Harmonics {
    pub(super) window: Window,
    pub(super) axis: Axis,
}

impl Harmonics {
    pub(super) fn new(
        text: &Text,
        keys: &HarmonicKeys,
        reader: &Reader,
        geometry: &Geometry,
        end: f64,
    ) -> Result<Self> {
        let periods = keys.periods.as_ref().map_or(2, |periods| periods.0);
        let window = Window {
            frequency: keys.frequency.0,
            periods,
            end,
        };
        if window.start() < -1e-9 * end {
            let span = keys
                .periods
                .as_ref()
                .map_or(keys.frequency.span(), |key| key.span());
            let message = format!(
                "the run lasts {} periods, and {periods} are to be used",
                figure(end * window.frequency)
            );
            let cure = "the frequency is in cycles, not radians, a unit of time; run until the wave is periodic";
            return Err(text.error(span, message).help(cure));
        }
        let ends = match &keys.axis {
            Some(ends) => [
                geometry.point(text, &ends[0], "this end")?,
                geometry.point(text, &ends[1], "this end")?,
            ],
            None => usual_axis(geometry),
        };
        let mut axis = Axis::new(ends);
        if let Some(key) = &keys.axis {
            let found = geometry.given[0].locate(&axis.points);
            if ends[0] == ends[1] || found.iter().all(Option::is_none) {
                let error = text.error(key.span(), "this is no line through the mesh");
                return Err(error.help("give its two ends, as in `axis = [[0, 0], [0, 0.08]]`"));
            }
        }
        for (label, key) in keys.compare.iter() {
            let formula = reader.read_timeless("an amplitude", key)?;
            axis.others
                .push((label.to_string(), formula.at(&axis.points, 0.0)));
        }
        Ok(Self { window, axis })
    }

    /// The warning for a signal that changes by the share `drift`.
    pub(super) fn not_periodic(&self, subject: &str, drift: f64, units: &Units) -> Warning {
        let (start, percent) = (
            units.show_time(self.window.start().max(0.0)),
            significant(100.0 * drift, 2),
        );
        let change = if drift < 1.0 {
            format!("changes by {percent}%")
        } else {
            "is silent, or changes wholly,".into()
        };
        let message = format!(
            "the signal is not yet periodic from {start} on: {subject} {change} from period to period"
        );
        let cure =
            "run until the wave has arrived and settled, and check that `frequency` is the drive's";
        Doubt::NotPeriodic.warning(Error::input(message).help(cure))
    }
}

/// The axis of symmetry, or else the line through the middle, along y if there is one.
fn usual_axis(geometry: &Geometry) -> [Point; 2] {
    let (mesh, along) = (geometry.coarsest(), usize::from(geometry.dim() > 1));
    let bounds @ [low, high] = mesh.bounds();
    bounds.map(|corner| {
        std::array::from_fn(|i| match i {
            _ if i == along => corner[i],
            0 if mesh.is_axisymmetric() => low[0].max(0.0),
            _ => low[i].midpoint(high[i]),
        })
    })
}
