//! The Laurent series of a graph's nodes about the zero of one of them, the pivot.

use std::collections::{BTreeSet, HashMap};

use crate::derivative::unary_slope;
use crate::graph::{Graph, Id, Node};
use crate::operation::{Binary, Unary};
use crate::series::{Coefficient, LENGTH, Series};

/// A series is used only within this fraction of a radius at which it is known to converge. Then
/// its terms shrink at least by this factor, and those that it has lost are under round-off.
const REACH: f64 = 0.125;

/// Powers beyond this one are not followed.
const HIGHEST: f64 = 1000.0;

#[derive(Clone)]
pub(crate) struct Expansion {
    pub(crate) series: Series,
    /// Tests that all hold where the series is accurate.
    pub(crate) conditions: BTreeSet<Id>,
}

impl From<Series> for Expansion {
    fn from(series: Series) -> Self {
        let conditions = BTreeSet::new();
        Self { series, conditions }
    }
}

pub(crate) struct Expander<'a> {
    pub(crate) graph: &'a mut Graph,
    pivot: Id,
    /// The nodes that depend on the pivot, each with its expansion if it has one.
    known: HashMap<Id, Option<Expansion>>,
    /// Those of the node that is being expanded.
    conditions: BTreeSet<Id>,
}

impl<'a> Expander<'a> {
    /// If the pivot is a root, its `square` is known to be that, wherever else it stands.
    pub(crate) fn new(graph: &'a mut Graph, pivot: Id, square: Option<Id>) -> Self {
        let one = Coefficient::number(graph, 1.0);
        let powers = [pivot].into_iter().chain(square).zip(1..);
        let known = powers.map(|(id, power)| (id, Some(Series::monomial(one, power).into())));
        Self {
            graph,
            pivot,
            known: known.collect(),
            conditions: BTreeSet::new(),
        }
    }

    /// Whether a node that has been expanded depends on the pivot.
    pub(crate) fn depends(&self, id: Id) -> bool {
        self.known.contains_key(&id)
    }

    /// The expansion of a node. Its operands must have been expanded, if they depend on the pivot.
    pub(crate) fn expand(&mut self, id: Id) -> Option<Expansion> {
        if let Some(known) = self.known.get(&id) {
            return known.clone();
        }
        if !self.graph.node(id).operands().any(|a| self.depends(a)) {
            return Some(Series::monomial(Coefficient::of(self.graph, id), 0).into());
        }
        let outer = std::mem::take(&mut self.conditions);
        let series = self.series_of(id).filter(|series| {
            let is_finite = series.terms.values().all(|term| term.factor.is_finite());
            is_finite && f64::from(series.lowest()).abs() <= HIGHEST
        });
        let conditions = std::mem::replace(&mut self.conditions, outer);
        let expansion = series.map(|series| Expansion { series, conditions });
        self.known.insert(id, expansion.clone());
        expansion
    }

    fn operand(&mut self, id: Id) -> Option<Series> {
        let Expansion { series, conditions } = self.expand(id)?;
        self.conditions.extend(conditions);
        Some(series)
    }

    fn series_of(&mut self, id: Id) -> Option<Series> {
        match self.graph.node(id) {
            Node::Unary(op, a) => self.unary(op, a, id),
            Node::Binary(op, a, b) => self.binary(op, a, b),
            _ => None,
        }
    }

    fn binary(&mut self, op: Binary, left: Id, right: Id) -> Option<Series> {
        let (a, b) = (self.operand(left)?, self.operand(right)?);
        Some(match op {
            Binary::Add => a.plus(self.graph, &b),
            Binary::Sub => a.plus(self.graph, &b.scaled(-1.0)),
            Binary::Mul => a.times(self.graph, &b),
            Binary::Div => self.power(&b, -1.0)?.times(self.graph, &a),
            Binary::Pow => match self.graph.constant(right) {
                Some(exponent) => self.power(&a, exponent)?,
                None => {
                    let log = self.graph.unary(Unary::Ln, left);
                    let exponent = self.operand(log)?.times(self.graph, &b);
                    self.entire(Unary::Exp, &exponent)?
                }
            },
            Binary::Min | Binary::Max => {
                let difference = a.plus(self.graph, &b.scaled(-1.0));
                let lead = difference.split(self.graph)?.0.id(self.graph);
                let lead = self.graph.constant(lead).filter(|&lead| lead != 0.0)?;
                let is_left = (lead < 0.0) == (op == Binary::Min);
                let (low, high) = if lead < 0.0 {
                    (left, right)
                } else {
                    (right, left)
                };
                let keeps_its_side = self.graph.binary(Binary::Within, low, high);
                self.conditions.insert(keeps_its_side);
                if is_left { a } else { b }
            }
            _ => return None,
        })
    }

    fn unary(&mut self, op: Unary, argument: Id, value: Id) -> Option<Series> {
        use Unary::*;
        let a = self.operand(argument)?;
        match op {
            Neg => Some(a.scaled(-1.0)),
            Abs | Sign | Floor | Ceil | Round | Spline(..) => None,
            Sqrt => self.power(&a, 0.5),
            Cbrt => self.power(&a, 1.0 / 3.0),
            Exp | Sin | Cos | Sinh | Cosh | Sinc(_) => self.entire(op, &a),
            Tan | Tanh => {
                let (odd, even) = if op == Tan { (Sin, Cos) } else { (Sinh, Cosh) };
                let (odd, even) = (self.entire(odd, &a)?, self.entire(even, &a)?);
                Some(self.power(&even, -1.0)?.times(self.graph, &odd))
            }
            // The slopes of these are written in the functions above.
            Ln | Log2 | Log10 | Asin | Acos | Atan | Asinh | Acosh | Atanh | Erf | Erfc => {
                let start = a.split(self.graph)?.0.apply(self.graph, op);
                let slope = unary_slope(self.graph, op, argument, value);
                for step in self.graph.needed(&[slope], |id| id == argument) {
                    self.expand(step);
                }
                let slope = self.operand(slope).filter(|slope| slope.lowest() >= 0)?;
                let change = slope.times(self.graph, &a.derivative()).integral();
                Some(change.plus(self.graph, &Series::monomial(start, 0)))
            }
        }
    }

    /// Taylor's series of a function whose derivatives are functions of the same kind.
    fn entire(&mut self, mut op: Unary, a: &Series) -> Option<Series> {
        let (centre, change) = a.split(self.graph)?;
        let (mut coefficients, mut scale) = (Vec::new(), 1.0);
        for order in 1..=LENGTH {
            coefficients.push(centre.apply(self.graph, op).scaled(scale));
            scale /= f64::from(if op == Unary::Cos { -order } else { order });
            op = match op {
                Unary::Sin => Unary::Cos,
                Unary::Cos => Unary::Sin,
                Unary::Sinh => Unary::Cosh,
                Unary::Cosh => Unary::Sinh,
                Unary::Sinc(order) => Unary::Sinc(order + 1),
                other => other,
            };
        }
        self.require_small(&change);
        Some(change.put_into(self.graph, &coefficients))
    }

    /// The lowest term to this power, times the binomial series of the rest.
    fn power(&mut self, a: &Series, exponent: f64) -> Option<Series> {
        let is_whole = exponent.fract() == 0.0;
        if is_whole && (1.0..=LENGTH.into()).contains(&exponent) {
            let times_a = |power: Series, _| power.times(self.graph, a);
            return Some((1..exponent as i32).fold(a.clone(), times_a));
        }
        let (&lowest, &lead) = a.terms.first_key_value()?;
        let shift = f64::from(lowest) * exponent;
        if !(lowest == 0 || is_whole && shift.abs() <= HIGHEST) {
            return None;
        }
        let inverse = Series::monomial(lead.power(self.graph, -1.0), -lowest);
        let (_, change) = a.times(self.graph, &inverse).split(self.graph)?;
        let mut coefficients = vec![Coefficient::number(self.graph, 1.0)];
        for order in (1..LENGTH).map(f64::from) {
            let last = coefficients[coefficients.len() - 1];
            coefficients.push(last.scaled((exponent + 1.0 - order) / order));
        }
        // A high power grows like an exponential, long before its base doubles.
        self.require_small(&change.scaled(exponent.abs().max(1.0)));
        let lead = Series::monomial(lead.power(self.graph, exponent), shift as i32);
        Some((change.put_into(self.graph, &coefficients)).times(self.graph, &lead))
    }

    /// Adds the condition that the sizes of the terms sum to under 1, even at pivot / `REACH`.
    fn require_small(&mut self, change: &Series) {
        let graph = &mut *self.graph;
        let distance = graph.unary(Unary::Abs, self.pivot);
        let radius = graph.scaled(REACH.recip(), distance);
        let size =
            |(&power, term): (&i32, &Coefficient)| (power, term.apply(graph, Unary::Abs).id(graph));
        let sizes = Vec::from_iter(change.terms.iter().map(size));
        let (sum, one) = (graph.polynomial(&sizes, radius), graph.number(1.0));
        self.conditions
            .insert(graph.binary(Binary::Within, sum, one));
    }
}
