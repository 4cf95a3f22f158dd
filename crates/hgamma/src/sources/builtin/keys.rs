//! The tables of a study for the built-in solver. Their comments are the JSON Schema's.

use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::clock::{SolverKeys, TimeKeys};
use super::mesh_keys::MeshKeys;
use super::numbers::{Count, Finite, NotNegative, OverOne, Positive};
use super::signals::SignalKeys;
use super::snapshots::SnapshotKeys;
use super::units::Units;
use crate::study::text::{Expression, Located, Table};

/// A formula that may be left out.
pub(super) type FormulaKey = Option<Located<Expression>>;

/// The coordinates of each probe, by its name.
pub(super) type ProbeKeys = Table<Located<Vec<Finite>>>;

/// A study that the built-in solver runs.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "BuiltIn")]
pub(crate) struct Keys {
    /// The equation and its coefficients.
    pub(super) model: Located<ModelKeys>,
    /// A table for each medium but the model's own, which fills the rest of the domain.
    #[serde(default)]
    pub(super) medium: Table<Located<MediumKeys>>,
    /// Measured signals. In a formula, `NAME(t)` is the cubic spline through one.
    #[serde(default)]
    pub(super) signals: Table<Located<SignalKeys>>,
    /// Numbers or formulas, which may use one another, `c`, `b`, `k` and the variables.
    #[serde(default)]
    pub(super) constants: Table<Located<Expression>>,
    /// The mesh of level 1.
    pub(super) mesh: Located<MeshKeys>,
    /// A table for each named side. `default` serves the rest, which is otherwise Dirichlet.
    #[serde(default)]
    pub(super) boundary: Table<BoundaryKeys>,
    /// The state at t = 0.
    #[serde(default)]
    pub(super) initial: InitialKeys,
    /// The time steps of level 1, and Newmark's parameters.
    pub(super) time: TimeKeys,
    /// The iteration within a step.
    #[serde(default)]
    pub(super) solver: SolverKeys,
    /// The levels, and what is measured on them.
    pub(super) study: Option<Located<StudyKeys>>,
    /// The times at which the solution is shown.
    pub(super) snapshots: Option<SnapshotKeys>,
    /// Named points, at which `hgamma solve` records u. `peak_NAME` is a quantity for each.
    #[serde(default)]
    pub(super) probes: ProbeKeys,
    /// The frequency and the window in which amplitudes are measured.
    pub(super) harmonics: Option<Located<HarmonicKeys>>,
    /// The units that tables and plots print. Nothing is converted.
    pub(super) units: Option<Units>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ModelKeys {
    /// The equation; `westervelt` unless it is given.
    #[serde(default)]
    pub(super) equation: Equation,
    /// The speed of sound.
    pub(super) c: Positive,
    /// The sound diffusivity. Give it, or `attenuation`.
    pub(super) b: Option<Located<NotNegative>>,
    /// The loss at one frequency, in place of `b`. It grows with the square of the frequency.
    pub(super) attenuation: Option<Located<Attenuation>>,
    /// The coefficient of nonlinearity. Give it, or both `rho` and `beta_a`.
    pub(super) k: Option<Located<Finite>>,
    /// The density, for k = beta_a / (rho c²) and for interfaces with other media.
    pub(super) rho: Option<Located<Positive>>,
    /// The parameter of nonlinearity, for k = beta_a / (rho c²).
    pub(super) beta_a: Option<Located<Finite>>,
    /// The source f. Unless it is given, it is derived from `exact`, or is 0.
    pub(super) source: FormulaKey,
    /// The linear equation's coefficient of u_tt; 1 unless it is given.
    pub(super) alpha: FormulaKey,
    /// The linear equation's coefficient of u_t; 0 unless it is given.
    pub(super) beta: FormulaKey,
    /// Added to the `alpha` that the solver sees. It may use `h`.
    pub(super) alpha_error: FormulaKey,
    /// Added to the `beta` that the solver sees. It may use `h`.
    pub(super) beta_error: FormulaKey,
    /// Added to the source that the solver sees. It may use `h`.
    pub(super) source_error: FormulaKey,
}

/// What is left out is the model's.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct MediumKeys {
    /// A test of the centre of each cell of level 1. Without it, the medium's name is a Gmsh group.
    #[serde(rename = "where")]
    pub(super) test: FormulaKey,
    /// The speed of sound.
    pub(super) c: Option<Positive>,
    /// The sound diffusivity.
    pub(super) b: Option<Located<NotNegative>>,
    /// The loss at one frequency, in place of `b`. It grows with the square of the frequency.
    pub(super) attenuation: Option<Located<Attenuation>>,
    /// The coefficient of nonlinearity.
    pub(super) k: Option<Located<Finite>>,
    /// The density. The model must then give its own.
    pub(super) rho: Option<Located<Positive>>,
    /// The parameter of nonlinearity, for k = beta_a / (rho c²).
    pub(super) beta_a: Option<Located<Finite>>,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = "a table such as { db_per_m = 100, at = 500e3 }"
)]
pub(super) struct Attenuation {
    /// The loss of amplitude, in decibels a metre.
    pub(super) db_per_m: NotNegative,
    /// The frequency at which it holds, in hertz.
    pub(super) at: Positive,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct HarmonicKeys {
    /// The frequency of the fundamental.
    pub(super) frequency: Located<Positive>,
    /// How many periods before the final time are used; 2 unless it is given.
    pub(super) periods: Option<Located<Count>>,
    /// The two ends of the line on which the profile is drawn, and the focus sought. Unless it is given,
    /// it is the axis of symmetry, or runs along y through the middle of the domain.
    pub(super) axis: Option<Located<[Located<Vec<Finite>>; 2]>>,
    /// Formulas for the amplitude, by their labels, which are drawn beside the profile.
    #[serde(default)]
    pub(super) compare: Table<Located<Expression>>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum Equation {
    /// (1 − 2k u) u_tt − c² Δu − b Δu_t = 2k u_t² + f
    #[default]
    Westervelt,
    /// α u_tt − c² Δu − b Δu_t + β u_t = f
    Linear,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct BoundaryKeys {
    /// The condition.
    pub(super) kind: Condition,
    /// Its value g. Unless it is given, it is derived from `exact`, or is 0.
    pub(super) value: FormulaKey,
    /// The thickness of a layer along an absorbing side that damps waves; two wavelengths or more.
    pub(super) sponge: Option<Located<Positive>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum Condition {
    /// u = g
    Dirichlet,
    /// ∂u/∂n = g
    Neumann,
    /// ∂u/∂n + u_t / c = g
    Absorbing,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct InitialKeys {
    /// u at t = 0. Unless it is given, it comes from `exact`, or is 0.
    pub(super) u: FormulaKey,
    /// u_t at t = 0. Unless it is given, it comes from `exact`, or is 0.
    pub(super) ut: FormulaKey,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct StudyKeys {
    /// The levels to solve. Level 1 is `[mesh]` and `[time]` as they are written.
    pub(super) levels: Option<Located<Vec<Count>>>,
    /// A finer level that errors are measured against.
    pub(super) reference: Option<Located<Count>>,
    /// The solution that errors are measured against, and that missing data are derived from.
    pub(super) exact: FormulaKey,
    /// Values to follow from level to level: `q` or `energy`; `peak_NAME`, `harmonic1_NAME`, `harmonic2_NAME`, …
    /// for a probe; `focus_amplitude`, `focus_position`, `focus_length` or `focus_width`.
    #[serde(default)]
    pub(super) quantities: Vec<Located<String>>,
    /// The errors to measure; all five unless they are given.
    pub(super) errors: Option<Located<Vec<ErrorNorm>>>,
    /// What each level halves; `space` unless it is given.
    #[serde(default)]
    pub(super) refine: Refine,
    /// With `refine = "both"`, each level has this many times the steps; 2 unless it is given.
    pub(super) step_ratio: Option<Located<OverOne>>,
    /// The s for which the solution lies in H^s, and so the order in L²; the degree + 1 unless it is given.
    pub(super) regularity: Option<Located<Positive>>,
    /// The names of warnings that are meant.
    #[serde(rename = "allow")]
    #[schemars(with = "Option<Vec<crate::host::doubt::Doubt>>")]
    _read_by_the_study: Option<IgnoredAny>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum Refine {
    /// The cells.
    #[default]
    Space,
    /// The time step.
    Time,
    /// The cells and the time step.
    Both,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
pub(super) enum ErrorNorm {
    /// The largest L² norm of the error in u.
    #[serde(rename = "u_linf_l2")]
    U,
    /// The largest L² norm of the error in ∇u.
    #[serde(rename = "grad_u_linf_l2")]
    GradU,
    /// The largest L² norm of the error in u_t.
    #[serde(rename = "ut_linf_l2")]
    Ut,
    /// The largest L² norm of the error in ∇u_t.
    #[serde(rename = "grad_ut_linf_l2")]
    GradUt,
    /// The L² norm over space and time of the error in u_tt.
    #[serde(rename = "utt_l2_l2")]
    Utt,
}
