//! What is asked of a field: where it is in its files, and what it should be.

use clap::ValueEnum;
use hgamma_fem::Instructions;
use hgamma_fields::{Compare, Exact, Field, FieldError, Point, Request};
use hgamma_formula::{Formula, Program, Scope, Tensor, Variable};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{Error, Result};

/// The ends of the names of a field's metrics.
pub(crate) const NORMS: [&str; 4] = ["l2", "h1", "l1", "linf"];

pub(crate) struct Subject {
    pub(crate) request: Request,
    /// With none, each level is compared with the next.
    pub(crate) exact: Option<Tensor>,
    pub(crate) compare: Option<Comparison>,
}

/// How a field is set against what it should be.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Comparison {
    /// Integrate the element's function less the exact one.
    Integral,
    /// At the nodes, or at the centroids of cell data.
    Points,
    /// Cell data against the exact mean over each cell.
    Means,
}

impl From<Comparison> for Compare {
    fn from(comparison: Comparison) -> Self {
        match comparison {
            Comparison::Integral => Self::Integral,
            Comparison::Points => Self::Points,
            Comparison::Means => Self::Means,
        }
    }
}

pub(super) fn refusal(cause: FieldError) -> Error {
    Error::input(cause.message).help(cause.help)
}

/// The names that an exact solution may use.
pub(crate) fn scope() -> Scope {
    Scope::with_coordinates(&["x", "y", "z"]).expect("they are Cartesian")
}

/// Reads `0:1,0:2`.
pub(crate) fn parse_box(text: &str) -> Result<Vec<[f64; 2]>, &'static str> {
    let number = |end: &str| {
        Scope::new()
            .parse(end)
            .ok()?
            .constant()
            .filter(|x| x.is_finite())
    };
    let axis = |ends: &str| {
        ends.split_once(':')
            .and_then(|(from, to)| Some([number(from)?, number(to)?]))
            .filter(|[from, to]| from != to)
    };
    let axes: Option<Vec<_>> = text.split(',').map(axis).collect();
    axes.filter(|axes| axes.len() <= 3)
        .ok_or("give two different ends for each of up to three axes, as in 0:1,0:2*pi")
}

/// An exact solution at the time of one level, with as many components as that has.
pub(super) struct Compiled {
    /// The values alone, and with their gradients.
    programs: [Program; 2],
}

impl Compiled {
    pub(super) fn new(exact: &Tensor, field: &Field) -> Result<Self> {
        let at_file = |error: Error| error.context(field.path().display());
        let (given, zero) = (&exact.components, Formula::from(0.0));
        // VTK pads vectors to three components, and matrices to three by three.
        let entry = |i: usize| match (&exact.shape[..], field.components()) {
            (_, count) if count == given.len() => Some(&given[i]),
            (&[size], 3) if size < 3 => Some(given.get(i).unwrap_or(&zero)),
            ([2, 2], 9) => Some(if i / 3 < 2 && i % 3 < 2 {
                &given[i / 3 * 2 + i % 3]
            } else {
                &zero
            }),
            _ => None,
        };
        let Some(components) = (0..field.components())
            .map(entry)
            .collect::<Option<Vec<_>>>()
        else {
            let message = format!(
                "the field has {} components, and the exact solution {}",
                field.components(),
                given.len()
            );
            return Err(at_file(Error::input(message)).help("a vector's formula is [a, b]"));
        };
        if field.time().is_none()
            && given
                .iter()
                .any(|formula| formula.depends_on(Variable::TIME))
        {
            return Err(at_file(Error::input(
                "the exact solution uses t, and the file has no time",
            ))
            .help("give it with --time, or `time` in a study"));
        }
        let at_time = |formula: &Formula| {
            formula
                .substitute(Variable::TIME, field.time().unwrap_or(0.0))
                .regularised()
        };
        let values = Vec::from_iter(components.into_iter().map(at_time));
        let with_gradient = |u: &Formula| {
            [u.clone()]
                .into_iter()
                .chain([0, 1, 2].map(|axis| u.derivative(Variable::new(axis))))
        };
        let both = Vec::from_iter(values.iter().flat_map(with_gradient));
        Ok(Self {
            programs: [values, both].map(|formulas| {
                Program::new(&formulas, Variable::TIME).with_instructions(Instructions::in_use())
            }),
        })
    }
}

impl Exact for Compiled {
    fn evaluate(&self, points: &[Point], with_gradient: bool, rows: &mut [f64]) {
        let program = &self.programs[usize::from(with_gradient)];
        program.evaluate(
            &program.prepare(points.len(), |axis, i| points[i][axis.index()]),
            0.0,
            rows,
        );
    }
}
