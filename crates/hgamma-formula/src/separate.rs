//! Regroups formulas so that as little as possible depends on both the point and the time.
//!
//! A value that depends on both is kept as a short sum of terms c·T(t)·S(x)·M(x, t), where M is
//! what does not separate. Then S is computed once, T once a call, and a term costs one product a
//! point. Sums are never multiplied out with one another, and exp(x − t) is not split: the first
//! would cancel, and the second overflow.

use crate::Variable;
use crate::graph::{Graph, Id, Node};
use crate::operation::{Binary, Unary};

/// A longer sum is closed, which keeps the work in proportion to the formula.
const MOST_TERMS: usize = 16;

/// Whole powers up to this one become products.
const HIGHEST_POWER: f64 = 16.0;

/// Adds the regrouped `roots` to the graph.
pub(crate) fn separate(graph: &mut Graph, roots: &[Id], time: Variable) -> Vec<Id> {
    let (mut separator, sums) = Separator::run(graph, roots, time);
    let closed = roots.iter().map(|&root| separator.close(&sums[root]));
    closed.collect()
}

/// The factors T and S of each term of `root`, unless one does not separate.
pub(crate) fn factors(graph: &mut Graph, root: Id, time: Variable) -> Option<Vec<[Id; 2]>> {
    let (Separator { graph, one, .. }, sums) = Separator::run(graph, &[root], time);
    let factors = |term: &Term| {
        (term.mixed == one).then(|| [graph.scaled(term.coefficient, term.time), term.space])
    };
    sums[root].iter().map(factors).collect()
}

type Sum = Vec<Term>;

#[derive(Clone, Copy)]
struct Term {
    coefficient: f64,
    time: Id,
    space: Id,
    mixed: Id,
}

struct Separator<'a> {
    graph: &'a mut Graph,
    time: Variable,
    one: Id,
}

impl<'a> Separator<'a> {
    /// With the sum for each node that the `roots` need.
    fn run(graph: &'a mut Graph, roots: &[Id], time: Variable) -> (Self, Vec<Sum>) {
        let needed = graph.needed(roots, |_| false);
        let mut sums = vec![Sum::new(); graph.len()];
        let one = graph.number(1.0);
        let mut this = Self { graph, time, one };
        for id in needed {
            sums[id] = this.regroup(id, &sums);
        }
        (this, sums)
    }

    fn is_mixed(&self, id: Id) -> bool {
        self.graph.depends_on(id, self.time) && self.graph.depends_on_other_than(id, self.time)
    }

    /// A node as a sum of one term.
    fn whole(&self, id: Id) -> Sum {
        let mut term = Term {
            coefficient: 1.0,
            time: self.one,
            space: self.one,
            mixed: self.one,
        };
        match self.graph.constant(id) {
            Some(value) => term.coefficient = value,
            None if self.is_mixed(id) => term.mixed = id,
            None if self.graph.depends_on(id, self.time) => term.time = id,
            None => term.space = id,
        }
        vec![term]
    }

    fn regroup(&mut self, id: Id, sums: &[Sum]) -> Sum {
        let node = self.graph.node(id);
        let regrouped = match node {
            Node::Binary(Binary::Pow, base, exponent) => self.power(&sums[base], exponent),
            _ if !self.is_mixed(id) => None,
            Node::Unary(Unary::Neg, a) => Some(negated(&sums[a])),
            Node::Unary(op @ (Unary::Sin | Unary::Cos), a) => self.wave(op, &sums[a]),
            Node::Binary(Binary::Add, a, b) => Some(self.add(&sums[a], &sums[b])),
            Node::Binary(Binary::Sub, a, b) => Some(self.add(&sums[a], &negated(&sums[b]))),
            Node::Binary(Binary::Mul, a, b) => Some(self.multiply(&sums[a], &sums[b])),
            Node::Binary(Binary::Div, a, b) => self.divide(&sums[a], &sums[b]),
            _ => None,
        };
        regrouped.unwrap_or_else(|| {
            let node = node.map(|operand| self.close(&sums[operand]));
            let id = self.graph.insert(node);
            self.whole(id)
        })
    }

    /// The node that computes a sum.
    fn close(&mut self, sum: &[Term]) -> Id {
        let zero = self.graph.number(0.0);
        sum.iter().fold(zero, |total, term| {
            let (scalar, array) = if term.time == self.one && term.space != self.one {
                (self.one, self.graph.scaled(term.coefficient, term.space))
            } else {
                (self.graph.scaled(term.coefficient, term.time), term.space)
            };
            let separable = self.graph.mul(scalar, array);
            let value = self.graph.mul(separable, term.mixed);
            self.graph.add(total, value)
        })
    }

    fn single(&mut self, sum: &[Term]) -> Term {
        if let [term] = sum {
            return *term;
        }
        let id = self.close(sum);
        self.whole(id)[0]
    }

    fn add(&mut self, a: &[Term], b: &[Term]) -> Sum {
        let mut sum = a.to_vec();
        for &new in b {
            let alike = |same: fn(&Term) -> Id| {
                let mut terms = sum.iter();
                terms.position(|old| old.mixed == new.mixed && same(old) == same(&new))
            };
            if let Some(i) = alike(|term| term.space) {
                sum[i] = self.merge(sum[i], new, |term| &mut term.time);
            } else if let Some(i) = alike(|term| term.time) {
                sum[i] = self.merge(sum[i], new, |term| &mut term.space);
            } else {
                sum.push(new);
            }
        }
        if sum.len() > MOST_TERMS {
            return vec![self.single(&sum)];
        }
        sum
    }

    /// The sum of two terms that differ in one factor at most.
    fn merge(&mut self, mut a: Term, mut b: Term, factor: fn(&mut Term) -> &mut Id) -> Term {
        if factor(&mut a) == factor(&mut b) {
            a.coefficient += b.coefficient;
            return a;
        }
        let left = self.graph.scaled(a.coefficient, *factor(&mut a));
        let right = self.graph.scaled(b.coefficient, *factor(&mut b));
        *factor(&mut a) = self.graph.add(left, right);
        a.coefficient = 1.0;
        a
    }

    fn multiply(&mut self, a: &[Term], b: &[Term]) -> Sum {
        let (sum, factor) = match (a, b) {
            (sum, [factor]) | ([factor], sum) if factor.mixed == self.one => {
                (sum.to_vec(), *factor)
            }
            _ => (vec![self.single(a)], self.single(b)),
        };
        let times = |term: &Term| Term {
            coefficient: term.coefficient * factor.coefficient,
            time: self.graph.mul(term.time, factor.time),
            space: self.graph.mul(term.space, factor.space),
            mixed: self.graph.mul(term.mixed, factor.mixed),
        };
        sum.iter().map(times).collect()
    }

    fn divide(&mut self, a: &[Term], b: &[Term]) -> Option<Sum> {
        let [divisor] = b else { return None };
        (divisor.mixed == self.one).then(|| {
            let reciprocal = Term {
                coefficient: divisor.coefficient.recip(),
                time: self.graph.reciprocal(divisor.time),
                space: self.graph.reciprocal(divisor.space),
                mixed: self.one,
            };
            self.multiply(a, &[reciprocal])
        })
    }

    fn power(&mut self, base: &[Term], exponent: Id) -> Option<Sum> {
        let is_small_and_whole = |n: &f64| n.fract() == 0.0 && (2.0..=HIGHEST_POWER).contains(n);
        let exponent = self.graph.constant(exponent).filter(is_small_and_whole)? as u32;
        let base = vec![self.single(base)];
        let mut power = base.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = self.multiply(&power, &power);
            if exponent >> bit & 1 == 1 {
                power = self.multiply(&power, &base);
            }
        }
        Some(power)
    }

    /// The sine or cosine of S(x) + T(t), by the addition theorem.
    fn wave(&mut self, op: Unary, phase: &[Term]) -> Option<Sum> {
        let (of_space, of_time): (Sum, Sum) = phase.iter().partition(|term| term.time == self.one);
        let (space, time) = (self.close(&of_space), self.close(&of_time));
        if self.is_mixed(space) || self.is_mixed(time) {
            return None;
        }
        let mut product = |of_space: Unary, of_time: Unary| {
            let (a, b) = (
                self.graph.unary(of_space, space),
                self.graph.unary(of_time, time),
            );
            self.multiply(&self.whole(a), &self.whole(b))
        };
        let (first, second) = match op {
            Unary::Sin => (
                product(Unary::Sin, Unary::Cos),
                product(Unary::Cos, Unary::Sin),
            ),
            _ => (
                product(Unary::Cos, Unary::Cos),
                negated(&product(Unary::Sin, Unary::Sin)),
            ),
        };
        Some(self.add(&first, &second))
    }
}

fn negated(sum: &[Term]) -> Sum {
    let negate = |term: &Term| Term {
        coefficient: -term.coefficient,
        ..*term
    };
    sum.iter().map(negate).collect()
}
