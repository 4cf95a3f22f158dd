//! Formulas as values that can be combined.

use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use crate::Variable;
use crate::derivative::differentiate;
use crate::graph::{Graph, Id, Node};
use crate::operation::{Binary, Number, Unary};
use crate::regularise::regularise;
use crate::separate::factors;
use crate::wide::Wide;

/// An expression in variables. It is cheap to clone, and combines with `+ - * /`.
///
/// What has no variable is worked out at once, in the order in which it is written. Formulas
/// are equal when they are built alike, not whenever their values are.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    /// Each node follows its operands, and the last is the result.
    nodes: Arc<[Node]>,
}

impl Formula {
    /// The value, if the formula has no variable.
    pub fn constant(&self) -> Option<f64> {
        self.nodes.last()?.constant()
    }

    /// Whether the variable appears in the formula.
    pub fn depends_on(&self, variable: Variable) -> bool {
        self.nodes.contains(&Node::Variable(variable))
    }

    /// Whether every number in the formula is finite. That of `x + 1/0` is not.
    pub fn has_finite_numbers(&self) -> bool {
        let mut numbers = self.nodes.iter().filter_map(|node| node.constant());
        numbers.all(f64::is_finite)
    }

    /// The exact partial derivative. Jumps and kinks are taken piece by piece, with no delta.
    pub fn derivative(&self, variable: Variable) -> Self {
        Self::build(|graph| {
            let root = graph.import(self.nodes());
            differentiate(graph, root, variable)
        })
    }

    /// The same function, in a form whose values and derivatives are accurate at and near removable
    /// singularities, such as the centres of `cos(hypot(x, y))` and `sin(x) / x`. Call it before
    /// taking derivatives. Poles and kinks stay as they are.
    pub fn regularised(&self) -> Self {
        Self::build(|graph| {
            let root = graph.import(self.nodes());
            regularise(graph, root)
        })
    }

    /// The formula as a sum of products of two factors, of which the first depends on `time` alone and
    /// the second does not depend on it. `None` if no such sum is plain to see.
    #[doc(hidden)]
    pub fn terms(&self, time: Variable) -> Option<Vec<[Self; 2]>> {
        let mut graph = Graph::default();
        let root = graph.import(self.nodes());
        let terms = factors(&mut graph, root, time)?.into_iter();
        Some(
            terms
                .map(|term| term.map(|factor| Self::of(&graph, factor)))
                .collect(),
        )
    }

    /// The formula with a number in the place of a variable.
    pub fn substitute(&self, variable: Variable, value: f64) -> Self {
        let replace = |node| match node {
            Node::Variable(found) if found == variable => Node::number(value),
            other => other,
        };
        Self::build(|graph| graph.import(self.nodes().map(replace)))
    }

    /// The value where each variable has the number at its index in `point`.
    ///
    /// # Panics
    /// If it has a variable that `point` lacks.
    pub fn at(&self, point: &[f64]) -> f64 {
        let mut values: Vec<Wide> = Vec::with_capacity(self.nodes.len());
        for node in self.nodes() {
            values.push(match node {
                Node::Number(bits) => f64::from_bits(bits).into(),
                Node::Variable(variable) => point[variable.index()].into(),
                Node::Unary(op, a) => Wide::unary(op, values[a]),
                Node::Binary(op, a, b) => Wide::binary(op, values[a], values[b]),
                Node::Select(test, yes, no) => Wide::select(values[test], values[yes], values[no]),
            });
        }
        values[values.len() - 1].rounded()
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node> {
        self.nodes.iter().copied()
    }

    pub(crate) fn of(graph: &Graph, root: Id) -> Self {
        let nodes = graph.export(root).collect();
        Self { nodes }
    }

    fn build(root: impl FnOnce(&mut Graph) -> Id) -> Self {
        let mut graph = Graph::default();
        let root = root(&mut graph);
        Self::of(&graph, root)
    }

    fn combine(&self, op: Binary, other: &Self) -> Self {
        Self::build(|graph| {
            let (a, b) = (graph.import(self.nodes()), graph.import(other.nodes()));
            graph.binary(op, a, b)
        })
    }
}

/// A scalar, a vector or a matrix of formulas.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tensor {
    /// The size along each index; none for a scalar.
    pub shape: Vec<usize>,
    /// Row by row.
    pub components: Vec<Formula>,
}

impl From<f64> for Formula {
    fn from(value: f64) -> Self {
        Self::build(|graph| graph.number(value))
    }
}

impl From<Variable> for Formula {
    fn from(variable: Variable) -> Self {
        Self::build(|graph| graph.insert(Node::Variable(variable)))
    }
}

impl From<&Formula> for Formula {
    fn from(formula: &Formula) -> Self {
        formula.clone()
    }
}

impl Neg for Formula {
    type Output = Self;

    fn neg(self) -> Self {
        Self::build(|graph| {
            let root = graph.import(self.nodes());
            graph.unary(Unary::Neg, root)
        })
    }
}

macro_rules! arithmetic {
    ($($op:ident $method:ident),*) => {$(
        impl<T: Into<Formula>> $op<T> for &Formula {
            type Output = Formula;

            fn $method(self, other: T) -> Formula {
                self.combine(Binary::$op, &other.into())
            }
        }

        impl<T: Into<Formula>> $op<T> for Formula {
            type Output = Formula;

            fn $method(self, other: T) -> Formula {
                (&self).$method(other)
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div);
