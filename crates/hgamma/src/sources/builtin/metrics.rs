//! What the built-in solver can measure, and the order that theory expects of each.

use hgamma_rates::{Gate, Kind};
use westervelt::ErrorNorms;

use super::harmonics::{Focus, HIGHEST};
use super::keys::{ErrorNorm, Refine};
use super::setup::Setup;
use crate::Result;
use crate::host::suggest;
use crate::study::Expectation;
use crate::study::text::{Located, Text};

/// A metric of a study.
#[derive(Clone, PartialEq)]
pub(super) enum Measure {
    Error(ErrorNorm),
    Quantity(Quantity),
}

/// A value that a level gives by itself.
#[derive(Clone, PartialEq)]
pub(super) enum Quantity {
    /// The norm of u_h in L∞L².
    Q,
    /// The left side of the linear equation's energy bound over its right side.
    Energy,
    /// The largest |u_h| at the probe with this position.
    Peak { name: String, probe: usize },
    /// The amplitude of a harmonic there. The fundamental has the number 1.
    Harmonic {
        name: String,
        probe: usize,
        number: usize,
    },
    /// A measure of the fundamental's focus.
    Focus(Aspect),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aspect {
    Amplitude,
    Position,
    Length,
    Width,
}

impl Aspect {
    const ALL: [Self; 4] = [Self::Amplitude, Self::Position, Self::Length, Self::Width];

    pub(super) fn of(self, focus: &Focus) -> f64 {
        match self {
            Self::Amplitude => focus.amplitude,
            Self::Position => focus.position,
            Self::Length => focus.length,
            Self::Width => focus.width,
        }
    }
}

impl ErrorNorm {
    pub(super) const ALL: [Self; 5] = [Self::U, Self::GradU, Self::Ut, Self::GradUt, Self::Utt];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::U => "u_linf_l2",
            Self::GradU => "grad_u_linf_l2",
            Self::Ut => "ut_linf_l2",
            Self::GradUt => "grad_ut_linf_l2",
            Self::Utt => "utt_l2_l2",
        }
    }

    pub(super) fn of(self, norms: &ErrorNorms) -> f64 {
        match self {
            Self::U => norms.u_linf_l2,
            Self::GradU => norms.grad_u_linf_l2,
            Self::Ut => norms.ut_linf_l2,
            Self::GradUt => norms.grad_ut_linf_l2,
            Self::Utt => norms.utt_l2_l2,
        }
    }

    /// Every error by its name.
    pub(super) fn named(norms: &ErrorNorms) -> [(String, f64); 5] {
        Self::ALL.map(|norm| (norm.name().into(), norm.of(norms)))
    }
}

impl Quantity {
    pub(super) fn new(text: &Text, name: &Located<String>, setup: &Setup) -> Result<Self> {
        let probes = || setup.probes.names.iter().enumerate();
        let mut all = vec![Self::Q, Self::Energy];
        all.extend(probes().map(|(probe, name)| Self::Peak {
            name: format!("peak_{name}"),
            probe,
        }));
        let number = name
            .strip_prefix("harmonic")
            .and_then(|rest| rest.split('_').next()?.parse().ok());
        let is_periodic = number.is_some() || name.starts_with("focus_");
        if is_periodic && setup.harmonics.is_none() {
            let error = text.error(name.span(), "this quantity needs a frequency");
            return Err(error.help("add a table [harmonics] with the drive's `frequency`"));
        }
        if number.is_some_and(|number| !(1..=HIGHEST).contains(&number)) {
            let error = text.error(
                name.span(),
                format!("harmonics are counted from 1 to {HIGHEST}"),
            );
            return Err(error.help("the fundamental is `harmonic1_`, and then the probe's name"));
        }
        if setup.harmonics.is_some() {
            let number = number.unwrap_or(1);
            let harmonic = |(probe, name)| Self::Harmonic {
                name: format!("harmonic{number}_{name}"),
                probe,
                number,
            };
            all.extend(probes().map(harmonic).chain(Aspect::ALL.map(Self::Focus)));
        }
        match all.iter().find(|quantity| quantity.name() == name.as_str()) {
            Some(Self::Energy) if setup.model.k().is_some() => Err(text
                .error(
                    name.span(),
                    "the energy bound is that of the linear equation",
                )
                .help("set `equation = \"linear\"` in [model]")),
            Some(Self::Focus(Aspect::Width)) if setup.geometry.dim() == 1 => Err(text
                .error(name.span(), "a focus has no width in 1D")
                .help("leave it out")),
            Some(quantity) => Ok(quantity.clone()),
            None => Err(text
                .error(name.span(), format!("unknown quantity `{}`", name.as_str()))
                .help(suggest::choices(name, all.iter().map(Self::name)))),
        }
    }

    pub(super) fn name(&self) -> &str {
        match self {
            Self::Q => "q",
            Self::Energy => "energy",
            Self::Peak { name, .. } | Self::Harmonic { name, .. } => name,
            Self::Focus(Aspect::Amplitude) => "focus_amplitude",
            Self::Focus(Aspect::Position) => "focus_position",
            Self::Focus(Aspect::Length) => "focus_length",
            Self::Focus(Aspect::Width) => "focus_width",
        }
    }

    pub(super) fn probe(&self) -> Option<usize> {
        match self {
            Self::Peak { probe, .. } | Self::Harmonic { probe, .. } => Some(*probe),
            _ => None,
        }
    }

    /// The harmonic that it is of.
    pub(super) fn harmonic(&self) -> Option<usize> {
        match self {
            Self::Harmonic { number, .. } => Some(*number),
            Self::Focus(_) => Some(1),
            _ => None,
        }
    }
}

impl Measure {
    pub(super) fn name(&self) -> &str {
        match self {
            Self::Error(norm) => norm.name(),
            Self::Quantity(quantity) => quantity.name(),
        }
    }

    pub(super) fn label(&self) -> String {
        match self {
            Self::Error(ErrorNorm::U) => "‖u − uₕ‖ in L∞L²",
            Self::Error(ErrorNorm::GradU) => "‖∇(u − uₕ)‖ in L∞L²",
            Self::Error(ErrorNorm::Ut) => "‖∂ₜ(u − uₕ)‖ in L∞L²",
            Self::Error(ErrorNorm::GradUt) => "‖∇∂ₜ(u − uₕ)‖ in L∞L²",
            Self::Error(ErrorNorm::Utt) => "‖∂ₜₜ(u − uₕ)‖ in L²L²",
            Self::Quantity(Quantity::Q) => "q = ‖uₕ‖ in L∞L²",
            Self::Quantity(Quantity::Energy) => "energy over data",
            Self::Quantity(Quantity::Peak { name, .. }) => {
                return name.replacen("peak_", "largest |uₕ| at ", 1);
            }
            Self::Quantity(Quantity::Harmonic { name, .. }) => {
                return name
                    .replacen("harmonic", "harmonic ", 1)
                    .replacen('_', " at ", 1);
            }
            Self::Quantity(Quantity::Focus(Aspect::Amplitude)) => "amplitude at the focus",
            Self::Quantity(Quantity::Focus(Aspect::Position)) => "position of the focus",
            Self::Quantity(Quantity::Focus(Aspect::Length)) => "−6 dB length of the focus",
            Self::Quantity(Quantity::Focus(Aspect::Width)) => "−6 dB width of the focus",
        }
        .into()
    }

    pub(super) fn unit(&self, setup: &Setup) -> Option<String> {
        let mesh = setup.geometry.coarsest();
        let root_of_volume = (mesh.dim() + usize::from(mesh.is_axisymmetric())) as f64 / 2.0;
        let (length, time) = match self {
            Self::Error(ErrorNorm::U) | Self::Quantity(Quantity::Q) => (root_of_volume, 0.0),
            Self::Error(ErrorNorm::GradU) => (root_of_volume - 1.0, 0.0),
            Self::Error(ErrorNorm::Ut) => (root_of_volume, -1.0),
            Self::Error(ErrorNorm::GradUt) => (root_of_volume - 1.0, -1.0),
            Self::Error(ErrorNorm::Utt) => (root_of_volume, -1.5),
            Self::Quantity(
                Quantity::Peak { .. }
                | Quantity::Harmonic { .. }
                | Quantity::Focus(Aspect::Amplitude),
            ) => (0.0, 0.0),
            Self::Quantity(Quantity::Focus(_)) => {
                return Some(setup.units.length.clone()).filter(|unit| !unit.is_empty());
            }
            Self::Quantity(Quantity::Energy) => return None,
        };
        setup.units.of_u_times(length, time)
    }

    pub(super) fn is_gradient(&self) -> bool {
        matches!(self, Self::Error(ErrorNorm::GradU | ErrorNorm::GradUt))
    }

    pub(super) fn expectation(&self, setup: &Setup, regularity: f64) -> Expectation {
        let in_space = regularity - f64::from(self.is_gradient());
        let degree = setup.geometry.degree();
        // An error held to the order in time would not test the higher degree at all.
        let tests_space =
            matches!(self, Self::Error(_)) && (degree > 1 || setup.step_ratio.is_some());
        let mut gate = Gate::order(match setup.refine {
            Refine::Time => setup.order_in_time(),
            Refine::Both if !tests_space => in_space.min(setup.order_in_time()),
            Refine::Space | Refine::Both => in_space,
        });
        let (kind, gate) = match self {
            Self::Error(_) => (Kind::Error, gate),
            // The theory bounds its size by a constant that only the study can give.
            Self::Quantity(Quantity::Energy) => (Kind::Value, Gate::default()),
            // A crest lies anywhere in its cell, so its error falls by no steady order.
            Self::Quantity(Quantity::Focus(_)) => (Kind::Value, Gate::default()),
            Self::Quantity(_) => {
                // A mean, or a value at a vertex, may converge at twice the degree.
                let is_fast = degree > 1 && setup.refine != Refine::Time;
                gate.max = gate.max.or(is_fast.then_some(2.0 * degree as f64 + 2.5));
                (Kind::Value, gate)
            }
        };
        let name = self.name().into();
        Expectation { name, kind, gate }
    }
}
