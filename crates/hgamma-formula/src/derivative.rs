//! The rules of differentiation.

use std::f64::consts::{FRAC_2_SQRT_PI, LOG2_E, LOG10_E};

use crate::Variable;
use crate::graph::{Graph, Id, Node};
use crate::operation::{Binary, Unary};

/// Adds the derivative of `root` to the graph.
pub(crate) fn differentiate(graph: &mut Graph, root: Id, variable: Variable) -> Id {
    let zero = graph.number(0.0);
    if !graph.depends_on(root, variable) {
        return zero;
    }
    let mut slopes = vec![zero; graph.len()];
    for id in graph.needed(&[root], |_| false) {
        if !graph.depends_on(id, variable) {
            continue;
        }
        slopes[id] = match graph.node(id) {
            Node::Number(_) => zero,
            Node::Variable(_) => graph.number(1.0),
            Node::Unary(op, a) => {
                let outer = unary_slope(graph, op, a, id);
                chain(graph, outer, slopes[a])
            }
            Node::Binary(op, a, b) => binary_slope(graph, op, [a, b], [slopes[a], slopes[b]], id),
            Node::Select(test, yes, no) => {
                graph.insert(Node::Select(test, slopes[yes], slopes[no]))
            }
        };
    }
    slopes[root]
}

/// The product of the chain rule. It is zero on a branch where the inner function is constant,
/// even if the outer slope is infinite there, as it is outside the bump `max(0, 1 - x^2)^1.5`.
fn chain(graph: &mut Graph, outer: Id, inner: Id) -> Id {
    match graph.node(inner) {
        Node::Select(test, yes, no)
            if [yes, no].map(|a| graph.constant(a)).contains(&Some(0.0)) =>
        {
            let [yes, no] = [yes, no].map(|a| match graph.constant(a) {
                Some(0.0) => a,
                _ => graph.mul(outer, a),
            });
            graph.insert(Node::Select(test, yes, no))
        }
        Node::Number(_) if graph.constant(inner) == Some(0.0) => inner,
        _ => graph.mul(outer, inner),
    }
}

/// The derivative of `op` at `x`, where its value is `value`.
pub(crate) fn unary_slope(graph: &mut Graph, op: Unary, x: Id, value: Id) -> Id {
    let one = graph.number(1.0);
    let (x2, value2) = (graph.mul(x, x), graph.mul(value, value));
    let over = |graph: &mut Graph, numerator: f64, denominator: Id| {
        let numerator = graph.number(numerator);
        graph.div(numerator, denominator)
    };
    let over_root = |graph: &mut Graph, numerator: f64, op: Binary, a: Id, b: Id| {
        let radicand = graph.binary(op, a, b);
        let root = graph.unary(Unary::Sqrt, radicand);
        over(graph, numerator, root)
    };
    match op {
        Unary::Neg => graph.number(-1.0),
        Unary::Abs => graph.unary(Unary::Sign, x),
        Unary::Sign | Unary::Floor | Unary::Ceil | Unary::Round => graph.number(0.0),
        Unary::Sqrt => over(graph, 0.5, value),
        Unary::Cbrt => over(graph, 1.0 / 3.0, value2),
        Unary::Exp => value,
        Unary::Ln => over(graph, 1.0, x),
        Unary::Log2 => over(graph, LOG2_E, x),
        Unary::Log10 => over(graph, LOG10_E, x),
        Unary::Sin => graph.unary(Unary::Cos, x),
        Unary::Cos => {
            let sin = graph.unary(Unary::Sin, x);
            graph.unary(Unary::Neg, sin)
        }
        Unary::Sinc(order) => graph.unary(Unary::Sinc(order + 1), x),
        Unary::Spline(spline, order) => graph.unary(Unary::Spline(spline, order + 1), x),
        Unary::Tan => graph.add(one, value2),
        Unary::Asin => over_root(graph, 1.0, Binary::Sub, one, x2),
        Unary::Acos => over_root(graph, -1.0, Binary::Sub, one, x2),
        Unary::Atan => {
            let sum = graph.add(one, x2);
            graph.reciprocal(sum)
        }
        Unary::Sinh => graph.unary(Unary::Cosh, x),
        Unary::Cosh => graph.unary(Unary::Sinh, x),
        Unary::Tanh => graph.sub(one, value2),
        Unary::Asinh => over_root(graph, 1.0, Binary::Add, x2, one),
        Unary::Acosh => over_root(graph, 1.0, Binary::Sub, x2, one),
        Unary::Atanh => {
            let difference = graph.sub(one, x2);
            graph.reciprocal(difference)
        }
        Unary::Erf | Unary::Erfc => {
            let exponent = graph.unary(Unary::Neg, x2);
            let bell = graph.unary(Unary::Exp, exponent);
            let sign = if op == Unary::Erf { 1.0 } else { -1.0 };
            graph.scaled(sign * FRAC_2_SQRT_PI, bell)
        }
    }
}

/// The derivative of `a op b`, whose value is `value`, from the derivatives of its operands.
fn binary_slope(
    graph: &mut Graph,
    op: Binary,
    [a, b]: [Id; 2],
    [da, db]: [Id; 2],
    value: Id,
) -> Id {
    match op {
        Binary::Add | Binary::Sub => graph.binary(op, da, db),
        Binary::Gap => graph.sub(da, db),
        Binary::Mul => {
            let (left, right) = (chain(graph, b, da), chain(graph, a, db));
            graph.add(left, right)
        }
        Binary::Div => {
            let right = chain(graph, value, db);
            let numerator = graph.sub(da, right);
            graph.div(numerator, b)
        }
        Binary::Pow => {
            let one = graph.number(1.0);
            let lowered = graph.sub(b, one);
            let power = graph.binary(Binary::Pow, a, lowered);
            let log = graph.unary(Unary::Ln, a);
            let (by_base, by_exponent) = (graph.mul(b, power), graph.mul(value, log));
            let (left, right) = (chain(graph, by_base, da), chain(graph, by_exponent, db));
            graph.add(left, right)
        }
        Binary::Atan2 => {
            let (left, right) = (chain(graph, b, da), chain(graph, a, db));
            let (numerator, denominator) = (graph.sub(left, right), graph.sum_of_squares(a, b));
            graph.div(numerator, denominator)
        }
        Binary::Min | Binary::Max => {
            // At a tie the constant side decides, so that `max(0, x)^1.5` is flat up to x = 0.
            let (a, da, b, db) = match graph.constant(da) {
                Some(0.0) => (b, db, a, da),
                _ => (a, da, b, db),
            };
            let (low, high) = if op == Binary::Min { (a, b) } else { (b, a) };
            let a_wins = graph.binary(Binary::Less, low, high);
            graph.insert(Node::Select(a_wins, da, db))
        }
        Binary::Less | Binary::LessOrEqual | Binary::Equal | Binary::Unequal | Binary::Within => {
            graph.number(0.0)
        }
    }
}
