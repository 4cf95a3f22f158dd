//! The formulas of a study: the names that they know, and their form for the solver.

use std::array::from_fn;

use hgamma_fem::Instructions;
use hgamma_formula::{Formula, Program, Scope, Variable};
use westervelt::{Field, Point, Site};

use super::keys::FormulaKey;
use super::signals::Signal;
use crate::host::error::Place;
use crate::study::text::{Expression, Located, Table, Text};
use crate::{Error, Result};

pub(super) const SPACE: [Variable; 3] = [Variable::new(0), Variable::new(1), Variable::new(2)];
/// The outward normal. It has no name: only derived boundary values use it.
const NORMAL: [Variable; 3] = [Variable::new(3), Variable::new(4), Variable::new(5)];
pub(super) const TIME: Variable = Variable::new(6);
/// The level's h.
pub(super) const SIZE: Variable = Variable::new(7);

const AXES: [&str; 3] = ["x", "y", "z"];

/// A formula, and the key of the study that gives it.
#[derive(Clone)]
pub(super) struct Written {
    pub(super) name: String,
    pub(super) place: Place,
    pub(super) formula: Formula,
}

/// Reads the formulas of one study.
pub(super) struct Reader<'a> {
    text: &'a Text,
    scope: Scope,
    dim: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        text: &'a Text,
        dim: usize,
        coefficients: &[(&str, f64)],
        constants: &Table<Located<Expression>>,
        signals: &[Signal],
    ) -> Result<Self> {
        let mut scope = Scope::new();
        for (name, variable) in AXES
            .into_iter()
            .zip(SPACE)
            .chain([("t", TIME), ("h", SIZE)])
        {
            scope.set(name, variable.into());
        }
        for &(name, value) in coefficients {
            scope.set(name, value.into());
        }
        let mut scope = text.extend(scope)?;
        for Signal {
            name, span, spline, ..
        } in signals
        {
            let named = scope.set_spline(name, *spline);
            named.map_err(|fault| text.formula_error(span.clone(), name, &fault))?;
        }
        let definitions = constants
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()));
        scope
            .define(&definitions.collect::<Vec<_>>())
            .map_err(|(i, fault)| {
                let key = &constants[i].1;
                text.formula_error(key.span(), key.as_str(), &fault)
            })?;
        Ok(Self { text, scope, dim })
    }

    /// A formula in space and time. `name` is what messages call its key.
    pub(super) fn read(&self, name: &str, key: &FormulaKey) -> Result<Option<Written>> {
        match self.read_error(name, key)? {
            Some(written) if written.formula.depends_on(SIZE) => {
                let error = Error::input("this formula uses `h`, the level's size");
                let cure = "only `alpha_error`, `beta_error` and `source_error` may";
                Err(error.at(written.place).help(cure))
            }
            written => Ok(written),
        }
    }

    /// A formula of the place alone.
    pub(super) fn read_timeless(
        &self,
        name: &str,
        key: &Located<Expression>,
    ) -> Result<Compiled<1>> {
        let formula = self.parse(key)?.regularised();
        if formula.depends_on(TIME) || formula.depends_on(SIZE) {
            let error = self
                .text
                .error(key.span(), format!("{name} uses `t` or `h`"));
            return Err(error.help(format!("write it in {}", AXES[..self.dim].join(", "))));
        }
        Ok(Compiled::new([formula]))
    }

    /// A formula that may use `h` too.
    pub(super) fn read_error(&self, name: &str, key: &FormulaKey) -> Result<Option<Written>> {
        let Some(key) = key else { return Ok(None) };
        Ok(Some(Written {
            name: name.into(),
            place: self.text.place(key.span()),
            formula: self.parse(key)?.regularised(),
        }))
    }

    fn parse(&self, key: &Located<Expression>) -> Result<Formula> {
        let parsed = self.scope.parse(key.as_str());
        let formula =
            parsed.map_err(|fault| self.text.formula_error(key.span(), key.as_str(), &fault))?;
        if let Some(axis) = (self.dim..3).find(|&axis| formula.depends_on(SPACE[axis])) {
            let (name, dim) = (AXES[axis], self.dim);
            let message = format!("this formula uses `{name}`, but the mesh is in {dim}D");
            let cure = format!("write it in {} and t", AXES[..dim].join(", "));
            return Err(self.text.error(key.span(), message).help(cure));
        }
        if !formula.has_finite_numbers() {
            let message = "a part of this formula is infinite or not a number";
            let cure = "look in it and its constants for a division by zero or a negative root";
            return Err(self.text.error(key.span(), message).help(cure));
        }
        Ok(formula)
    }
}

/// Whether a formula in space and time is finite at this point.
pub(super) fn has_value(formula: &Formula, point: Point, time: f64) -> bool {
    Compiled::new([formula.clone()]).at(&[point], time)[0].is_finite()
}

pub(super) fn gradient(formula: &Formula) -> [Formula; 3] {
    SPACE.map(|axis| formula.derivative(axis))
}

pub(super) fn with_gradient(formula: &Formula) -> Compiled<4> {
    let [x, y, z] = gradient(formula);
    Compiled::new([formula.clone(), x, y, z])
}

pub(super) fn sum(terms: impl IntoIterator<Item = Formula>) -> Formula {
    terms.into_iter().fold(0.0.into(), |sum, term| sum + term)
}

/// ∂/∂n
pub(super) fn normal_slope(formula: &Formula) -> Formula {
    sum(gradient(formula)
        .into_iter()
        .zip(NORMAL)
        .map(|(slope, n)| slope * n))
}

/// A formula and its derivatives in time.
pub(super) fn with_rates<const N: usize>(formula: &Formula) -> [Formula; N] {
    from_fn(|order| (0..order).fold(formula.clone(), |rate, _| rate.derivative(TIME)))
}

/// `N` formulas as a field that the solver can evaluate.
pub(super) struct Compiled<const N: usize> {
    program: Program,
    is_zero: bool,
}

impl<const N: usize> Compiled<N> {
    pub(super) fn new(components: [Formula; N]) -> Self {
        Self {
            program: Program::new(&components, TIME).with_instructions(Instructions::in_use()),
            is_zero: components.iter().all(|part| part.constant() == Some(0.0)),
        }
    }

    /// A row for each formula, with its value at each point.
    pub(super) fn at(&self, points: &[Point], time: f64) -> Vec<f64> {
        let sites = Vec::from_iter(points.iter().map(|&point| Site::new(point, [0.0; 3])));
        let mut rows = vec![0.0; N * points.len()];
        self.evaluate(&self.prepare(&sites), time, &mut rows);
        rows
    }
}

impl<const N: usize> Field<N> for Compiled<N> {
    fn prepare(&self, sites: &[Site]) -> Vec<f64> {
        self.program
            .prepare(sites.len(), |variable, i| match variable.index() {
                axis @ 0..3 => sites[i].point[axis],
                normal => sites[i].normal[normal - NORMAL[0].index()],
            })
    }

    fn evaluate(&self, prepared: &[f64], t: f64, out: &mut [f64]) {
        self.program.evaluate(prepared, t, out);
    }

    fn is_zero(&self) -> bool {
        self.is_zero
    }
}

/// A field on one side of an interface, where it may jump: the side that the normal points out of.
/// It is extrapolated from three points on the way there, each a `gap` from the next.
pub(super) struct OneSided<const N: usize> {
    pub(super) field: Compiled<N>,
    pub(super) gap: f64,
}

impl<const N: usize> Field<N> for OneSided<N> {
    fn prepare(&self, sites: &[Site]) -> Vec<f64> {
        let behind = |&Site { point, normal, .. }: &Site| {
            [1.0, 2.0, 3.0]
                .map(|n| Site::new(from_fn(|i| point[i] - n * self.gap * normal[i]), normal))
        };
        self.field
            .prepare(&Vec::from_iter(sites.iter().flat_map(behind)))
    }

    fn evaluate(&self, prepared: &[f64], t: f64, out: &mut [f64]) {
        let mut rows = vec![0.0; 3 * out.len()];
        self.field.evaluate(prepared, t, &mut rows);
        for (value, [near, middle, far]) in out.iter_mut().zip(rows.as_chunks().0) {
            *value = 3.0 * (near - middle) + far;
        }
    }

    fn is_zero(&self) -> bool {
        self.field.is_zero
    }
}

/// A formula whose two derivatives in time are differences over a level's step. Those of a noisy signal
/// would be mostly noise, and far larger.
pub(super) struct Differenced {
    pub(super) value: Compiled<1>,
    pub(super) steps: Steps,
}

/// The step and the final time of a level.
#[derive(Clone, Copy)]
pub(super) struct Steps {
    pub(super) step: f64,
    pub(super) end: f64,
}

impl Field<3> for Differenced {
    fn prepare(&self, sites: &[Site]) -> Vec<f64> {
        self.value.prepare(sites)
    }

    fn evaluate(&self, prepared: &[f64], t: f64, out: &mut [f64]) {
        // The signal may have no value before or after the run.
        let Steps { step, end } = self.steps;
        let (count, step) = (out.len() / 3, step.min(end / 2.0));
        let middle = t.clamp(step, end - step);
        for (row, offset) in out.chunks_mut(count).zip([-step, 0.0, step]) {
            self.value.evaluate(prepared, middle + offset, row);
        }
        for i in 0..count {
            let [before, now, after] = [0, 1, 2].map(|row| out[row * count + i]);
            out[2 * count + i] = (before - 2.0 * now + after) / (step * step);
            out[count + i] = (after - before) / (2.0 * step) + (t - middle) * out[2 * count + i];
        }
        self.value.evaluate(prepared, t, &mut out[..count]);
    }

    fn is_zero(&self) -> bool {
        self.value.is_zero
    }
}
