//! The equation and its data. What a study leaves out is derived from its exact solution.

use hgamma_formula::Formula;
use westervelt::{Boundary, Problem};

use super::formulas::{Compiled, NORMAL, Reader, SIZE, SPACE, TIME, gradient, with_rates};
use super::geometry::Geometry;
use super::keys::{Condition, Equation, Keys, ModelKeys};
use crate::Result;
use crate::text::{Located, Text};

/// The table that serves every part of the boundary without one of its own.
const DEFAULT_SIDE: &str = "default";

pub(super) struct Model {
    c: f64,
    b: f64,
    terms: Terms,
    /// With its error, so it may depend on h.
    source: Formula,
    /// u and u_t at t = 0.
    initial: [Formula; 2],
    sides: Vec<(String, Boundary)>,
    default_side: Boundary,
    exact: Option<Formula>,
}

/// What sets the two equations apart.
enum Terms {
    Westervelt { k: f64 },
    Linear { alpha: Formula, beta: Formula },
}

#[derive(PartialEq)]
struct Side {
    condition: Condition,
    value: Formula,
}

impl Model {
    pub(super) fn new(text: &Text, keys: &Keys, geometry: &Geometry) -> Result<Self> {
        let model = &keys.model;
        let (c, b, k) = (model.c.0, model.b.0, nonlinearity(text, model)?);
        let mut coefficients = vec![("c", c), ("b", b)];
        coefficients.extend(k.map(|k| ("k", k)));
        let reader = Reader::new(text, geometry.dim(), &coefficients, &keys.constants)?;
        let exact = match &keys.study {
            Some(study) => reader.read(&study.exact)?,
            None => None,
        };
        // Every datum that is derived from the solution 0 is 0, which is the default.
        let u = exact.clone().unwrap_or(0.0.into());

        let mut terms = match k {
            Some(k) => Terms::Westervelt { k },
            None => Terms::Linear {
                alpha: reader.read(&model.alpha)?.unwrap_or(1.0.into()),
                beta: reader.read(&model.beta)?.unwrap_or(0.0.into()),
            },
        };
        let source = reader.read(&model.source)?;
        let source = source.unwrap_or_else(|| terms.source_for(&u, c, b));
        // The errors come after the source is derived, or it would make up for them.
        let source = source + reader.read_error(&model.source_error)?;
        if let Terms::Linear { alpha, beta } = &mut terms {
            *alpha = &*alpha + reader.read_error(&model.alpha_error)?;
            *beta = &*beta + reader.read_error(&model.beta_error)?;
        }

        let initial = [
            reader.read(&keys.initial.u)?.unwrap_or(u.clone()),
            reader.read(&keys.initial.ut)?.unwrap_or(u.derivative(TIME)),
        ];
        let mut sides = Vec::new();
        let mut default_side = Side::derived(Condition::Dirichlet, &u, c);
        for (name, table) in keys.boundary.iter() {
            let condition = table.kind;
            let side = match reader.read(&table.value)? {
                Some(value) => Side { condition, value },
                None => Side::derived(condition, &u, c),
            };
            if name.as_str() == DEFAULT_SIDE {
                default_side = side;
            } else {
                geometry.require_side(text, name, DEFAULT_SIDE)?;
                sides.push((name, side));
            }
        }
        Ok(Self {
            c,
            b,
            terms,
            source,
            initial,
            sides: boundaries(text, &sides, geometry)?,
            default_side: default_side.boundary(),
            exact,
        })
    }

    /// The coefficient of nonlinearity, unless the equation is the linear one.
    pub(super) fn k(&self) -> Option<f64> {
        match self.terms {
            Terms::Westervelt { k } => Some(k),
            Terms::Linear { .. } => None,
        }
    }

    /// What the coefficient of u_tt is called.
    pub(super) fn leading_coefficient(&self) -> &'static str {
        match self.terms {
            Terms::Westervelt { .. } => "1 − 2ku",
            Terms::Linear { .. } => "alpha",
        }
    }

    /// The exact u and u_t.
    pub(super) fn exact_values(&self) -> Option<Compiled<2>> {
        Some(Compiled::new(with_rates(self.exact.as_ref()?)))
    }

    /// The exact u, u_t, u_tt, ∇u and ∇u_t.
    pub(super) fn exact(&self) -> Option<Compiled<9>> {
        let [u, ut, utt] = with_rates(self.exact.as_ref()?);
        let ([ux, uy, uz], [utx, uty, utz]) = (gradient(&u), gradient(&ut));
        Some(Compiled::new([u, ut, utt, ux, uy, uz, utx, uty, utz]))
    }

    /// The problem that the solver sees on a level of size `h`.
    pub(super) fn problem(&self, h: f64) -> Problem {
        let scalar = |formula: &Formula| Compiled::new([formula.substitute(SIZE, h)]);
        let with_gradient = |formula: &Formula| {
            let [x, y, z] = gradient(formula);
            Compiled::new([formula.clone(), x, y, z])
        };
        let equation = match &self.terms {
            Terms::Westervelt { k } => Problem::westervelt(self.c, self.b, *k),
            Terms::Linear { alpha, beta } => {
                Problem::linear(self.c, self.b, scalar(alpha), scalar(beta))
            }
        };
        let mut problem = equation
            .source(scalar(&self.source))
            .initial_u(with_gradient(&self.initial[0]))
            .initial_ut(with_gradient(&self.initial[1]));
        for (name, side) in &self.sides {
            problem = problem.boundary(name, side.clone());
        }
        problem.default_boundary(self.default_side.clone())
    }
}

impl Terms {
    /// The source that makes `u` a solution.
    fn source_for(&self, u: &Formula, c: f64, b: f64) -> Formula {
        let [u, ut, utt] = with_rates(u);
        let own = match self {
            Self::Westervelt { k } => &utt - (&u * &utt + &ut * &ut) * (2.0 * k),
            Self::Linear { alpha, beta } => alpha * utt + beta * &ut,
        };
        own - laplacian(&u) * (c * c) - laplacian(&ut) * b
    }
}

impl Side {
    /// The side on which `u` meets the condition.
    fn derived(condition: Condition, u: &Formula, c: f64) -> Self {
        let flux = || {
            sum(gradient(u)
                .into_iter()
                .zip(NORMAL)
                .map(|(slope, n)| slope * n))
        };
        let value = match condition {
            Condition::Dirichlet => u.clone(),
            Condition::Neumann => flux(),
            Condition::Absorbing => flux() + u.derivative(TIME) / c,
        };
        Self { condition, value }
    }

    fn boundary(&self) -> Boundary {
        match self.condition {
            Condition::Dirichlet => Boundary::dirichlet(Compiled::new(with_rates(&self.value))),
            Condition::Neumann => Boundary::neumann(Compiled::new(with_rates(&self.value))),
            Condition::Absorbing => Boundary::absorbing(Compiled::new(with_rates(&self.value))),
        }
    }
}

/// The named sides as the solver takes them. Where two contradict each other, the later is blamed.
fn boundaries(
    text: &Text,
    sides: &[(&Located<String>, Side)],
    geometry: &Geometry,
) -> Result<Vec<(String, Boundary)>> {
    let mut boundaries: Vec<(String, Boundary)> = Vec::new();
    let mut so_far = Problem::westervelt(1.0, 0.0, 0.0);
    for (name, side) in sides {
        // Sides that are written alike share one condition, and so may overlap.
        let twin = sides
            .iter()
            .zip(&boundaries)
            .find(|((_, other), _)| other == side);
        let boundary = twin.map_or_else(|| side.boundary(), |(_, (_, twin))| twin.clone());
        so_far = so_far.boundary(name.as_str(), boundary.clone());
        for mesh in geometry.given() {
            so_far
                .check(mesh)
                .map_err(|cause| text.error(name.span(), cause.to_string()))?;
        }
        boundaries.push((name.to_string(), boundary));
    }
    Ok(boundaries)
}

fn sum(terms: impl IntoIterator<Item = Formula>) -> Formula {
    terms.into_iter().fold(0.0.into(), |sum, term| sum + term)
}

fn laplacian(u: &Formula) -> Formula {
    sum(SPACE.map(|axis| u.derivative(axis).derivative(axis)))
}

/// Westervelt's k, or none for the linear equation. A key of the other equation is refused.
fn nonlinearity(text: &Text, keys: &Located<ModelKeys>) -> Result<Option<f64>> {
    let (k, rho, beta_a) = (keys.k.as_ref(), keys.rho.as_ref(), keys.beta_a.as_ref());
    let parts = rho.map(Located::span).or(beta_a.map(Located::span));
    if keys.equation == Equation::Linear {
        return match k.map(Located::span).or(parts) {
            Some(span) => Err(text
                .error(span, "the linear equation has no `k`, `rho` or `beta_a`")
                .help("remove this key, or the line `equation = \"linear\"`")),
            None => Ok(None),
        };
    }
    let linear = [&keys.alpha, &keys.beta, &keys.alpha_error, &keys.beta_error];
    if let Some(key) = linear.into_iter().flatten().next() {
        return Err(text
            .error(key.span(), "Westervelt's equation has no `alpha` or `beta`")
            .help("add `equation = \"linear\"` to [model]; Newmark's `beta` goes in [time]"));
    }
    let (span, message) = match (k, rho, beta_a) {
        (Some(k), None, None) => return Ok(Some(k.0)),
        (None, Some(rho), Some(beta_a)) => match beta_a.0 / (rho.0 * keys.c.0 * keys.c.0) {
            k if k.is_finite() => return Ok(Some(k)),
            _ => (rho.span(), "k = beta_a / (rho c²) is not finite"),
        },
        (Some(k), ..) => (k.span(), "`k` is given, and so is `rho` or `beta_a`"),
        (None, Some(rho), None) => (rho.span(), "`rho` is given without `beta_a`"),
        (None, None, Some(beta_a)) => (beta_a.span(), "`beta_a` is given without `rho`"),
        (None, None, None) => (keys.span(), "[model] has no coefficient of nonlinearity"),
    };
    let cure = "give either `k` (0 for none), or both `rho` and `beta_a`";
    Err(text.error(span, message).help(cure))
}
