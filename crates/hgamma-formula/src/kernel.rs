//! A graph as a list of loops over rows of numbers.

use std::cell::RefCell;
use std::mem::take;

use pulp::{Arch, Simd, WithSimd};

use crate::graph::{Graph, Id, Node};
use crate::operation::{Binary, Number, Unary};
use crate::trigonometry::sines;
use crate::wide::Wide;

/// Points are taken this many at a time, so that the registers stay in the first-level cache.
const BLOCK: usize = 512;

#[derive(Clone, Debug)]
pub(crate) struct Kernel {
    inputs: usize,
    outputs: usize,
    /// What is the same at all points. Operands are positions in this list.
    scalars: Vec<Node>,
    steps: Vec<Step>,
    registers: usize,
    /// Whether the steps only add and multiply, as those of a separable formula do.
    is_polynomial: bool,
    pub(crate) arch: Arch,
}

#[derive(Clone, Copy, Debug)]
enum Source {
    Scalar(usize),
    Input(usize),
    Register(usize),
}

#[derive(Clone, Copy, Debug)]
enum Target {
    Register(usize),
    Output(usize),
}

#[derive(Clone, Copy, Debug)]
enum Work {
    Copy(Source),
    Unary(Unary, Source),
    Binary(Binary, Source, Source),
    Select(Source, Source, Source),
}

impl Work {
    fn is_polynomial(self) -> bool {
        use Binary::{Add, Mul, Sub};
        matches!(
            self,
            Self::Copy(_) | Self::Unary(Unary::Neg, _) | Self::Binary(Add | Sub | Mul, ..)
        )
    }
}

type Step = (Target, Work);

#[derive(Default)]
struct Scratch {
    scalars: Vec<f64>,
    registers: Vec<Vec<f64>>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl Kernel {
    /// Computes the nodes `outputs` from rows that hold the nodes `inputs`. A variable that is
    /// needed and is no input is the time.
    pub(crate) fn new(graph: &Graph, inputs: &[Id], outputs: &[Id]) -> Self {
        let mut sources = vec![None; graph.len()];
        for (row, &id) in inputs.iter().enumerate() {
            sources[id] = Some(Source::Input(row));
        }
        let mut needed = graph.needed(outputs, |id| sources[id].is_some());
        needed.retain(|&id| sources[id].is_none());
        let mut uses = vec![0; graph.len()];
        let operands = needed.iter().flat_map(|&id| graph.node(id).operands());
        operands
            .chain(outputs.iter().copied())
            .for_each(|id| uses[id] += 1);
        let mut rows = vec![None; graph.len()];
        for (row, &id) in outputs.iter().enumerate() {
            rows[id] = Some(row);
        }

        let (mut scalars, mut steps) = (Vec::new(), Vec::new());
        let (mut registers, mut free) = (0, Vec::new());
        for id in needed {
            let node = graph.node(id);
            if let Some(scalar) = as_scalar(node, &sources) {
                sources[id] = Some(Source::Scalar(scalars.len()));
                scalars.push(scalar);
                continue;
            }
            let target = match rows[id] {
                Some(row) if uses[id] == 1 => Target::Output(row),
                _ => {
                    let register = free.pop().unwrap_or(registers);
                    registers = registers.max(register + 1);
                    sources[id] = Some(Source::Register(register));
                    Target::Register(register)
                }
            };
            steps.push((target, as_work(node, &sources)));
            for operand in node.operands() {
                uses[operand] -= 1;
                if let (0, Some(Source::Register(register))) = (uses[operand], sources[operand]) {
                    free.push(register);
                }
            }
        }
        for (row, &id) in outputs.iter().enumerate() {
            steps.extend(sources[id].map(|source| (Target::Output(row), Work::Copy(source))));
        }
        Self {
            inputs: inputs.len(),
            outputs: outputs.len(),
            is_polynomial: steps.iter().all(|(_, work)| work.is_polynomial()),
            scalars,
            steps,
            registers,
            arch: Arch::new(),
        }
    }

    pub(crate) fn outputs(&self) -> usize {
        self.outputs
    }

    pub(crate) fn inputs(&self) -> usize {
        self.inputs
    }

    /// Gives whether all results are finite. Those of a polynomial in finite numbers are taken to be,
    /// as looking would cost a good part of its time.
    pub(crate) fn run(&self, inputs: &[f64], are_finite: bool, time: f64, out: &mut [f64]) -> bool {
        let points = out.len().checked_div(self.outputs).unwrap_or(0);
        assert!(
            out.len() == self.outputs * points && inputs.len() == self.inputs * points,
            "a row has one value for each prepared point"
        );
        SCRATCH.with_borrow_mut(|scratch| {
            self.compute_scalars(time, &mut scratch.scalars);
            if scratch.registers.len() < self.registers {
                scratch.registers.resize(self.registers, vec![0.0; BLOCK]);
            }
            let is_sure =
                self.is_polynomial && are_finite && scratch.scalars.iter().all(|x| x.is_finite());
            self.arch.dispatch(Loops {
                is_sure,
                steps: &self.steps,
                points,
                inputs,
                scratch,
                out,
            })
        })
    }

    /// The same steps in wide numbers, for one point after another.
    pub(crate) fn widened(&self, time: f64) -> impl FnMut(&[Wide], &mut [Wide]) {
        let (mut scalars, mut registers) = (Vec::new(), vec![Wide::from(0.0); self.registers]);
        self.compute_scalars(time, &mut scalars);
        move |inputs, out| {
            for &(target, work) in &self.steps {
                let read = |source| match source {
                    Source::Scalar(position) => scalars[position],
                    Source::Input(row) => inputs[row],
                    Source::Register(register) => registers[register],
                };
                let value = match work {
                    Work::Copy(a) => read(a),
                    Work::Unary(op, a) => Wide::unary(op, read(a)),
                    Work::Binary(op, a, b) => Wide::binary(op, read(a), read(b)),
                    Work::Select(test, yes, no) => Wide::select(read(test), read(yes), read(no)),
                };
                match target {
                    Target::Register(register) => registers[register] = value,
                    Target::Output(row) => out[row] = value,
                }
            }
        }
    }

    fn compute_scalars<N: Number>(&self, time: f64, values: &mut Vec<N>) {
        values.clear();
        for &node in &self.scalars {
            values.push(match node {
                Node::Number(bits) => N::number(f64::from_bits(bits)),
                Node::Variable(_) => N::number(time),
                Node::Unary(op, a) => N::unary(op, values[a]),
                Node::Binary(op, a, b) => N::binary(op, values[a], values[b]),
                Node::Select(test, yes, no) => N::select(values[test], values[yes], values[no]),
            });
        }
    }
}

/// The node with its operands as positions among the scalars, if all of them are scalars.
fn as_scalar(node: Node, sources: &[Option<Source>]) -> Option<Node> {
    let mut all = true;
    let scalar = node.map(|id| match sources[id] {
        Some(Source::Scalar(position)) => position,
        _ => {
            all = false;
            id
        }
    });
    all.then_some(scalar)
}

fn as_work(node: Node, sources: &[Option<Source>]) -> Work {
    let source = |id: Id| sources[id].expect("operands come before their uses");
    match node {
        Node::Unary(op, a) => Work::Unary(op, source(a)),
        Node::Binary(op, a, b) => Work::Binary(op, source(a), source(b)),
        Node::Select(test, yes, no) => Work::Select(source(test), source(yes), source(no)),
        Node::Number(_) | Node::Variable(_) => unreachable!("a leaf is an input or a scalar"),
    }
}

/// The steps of a kernel, for the compiler to vectorise once for each instruction set. Each point
/// has a lane of its own and no operations are fused, so all sets give the same bits.
struct Loops<'a> {
    steps: &'a [Step],
    /// Whether the results are known to be finite.
    is_sure: bool,
    points: usize,
    inputs: &'a [f64],
    scratch: &'a mut Scratch,
    out: &'a mut [f64],
}

impl WithSimd for Loops<'_> {
    /// Whether all results are finite.
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> bool {
        let Scratch { scalars, registers } = self.scratch;
        for start in (0..self.points).step_by(BLOCK) {
            let length = BLOCK.min(self.points - start);
            let block = |row: usize| row * self.points + start..row * self.points + start + length;
            for &(target, work) in self.steps {
                let mut taken = Vec::new();
                let out = match target {
                    Target::Output(row) => &mut self.out[block(row)],
                    Target::Register(register) => {
                        taken = take(&mut registers[register]);
                        &mut taken[..length]
                    }
                };
                perform(work, out, |source| match source {
                    Source::Scalar(position) => Values::Same(scalars[position]),
                    Source::Input(row) => Values::Each(&self.inputs[block(row)]),
                    Source::Register(register) => Values::Each(&registers[register][..length]),
                });
                if let Target::Register(register) = target {
                    registers[register] = taken;
                }
            }
        }
        // Zero times a finite size has no bit set. Unlike a test of each, this is vectorised well.
        let bits = |all, x: &f64| all | (0.0 * x.abs()).to_bits();
        self.is_sure || self.out.iter().fold(0, bits) == 0
    }
}

#[derive(Clone, Copy)]
enum Values<'a> {
    Same(f64),
    Each(&'a [f64]),
}

impl Values<'_> {
    #[inline(always)]
    fn at(self, point: usize) -> f64 {
        match self {
            Self::Same(value) => value,
            Self::Each(values) => values[point],
        }
    }
}

#[inline(always)]
fn perform<'a>(work: Work, out: &mut [f64], read: impl Fn(Source) -> Values<'a>) {
    // An operation that is named here gets a loop of its own, which can be vectorised.
    match work {
        Work::Copy(a) => map(out, read(a), |x| x),
        Work::Unary(op, a) => match (op, read(a)) {
            (Unary::Neg, a) => map(out, a, |x| Unary::Neg.apply(x)),
            (Unary::Abs, a) => map(out, a, |x| Unary::Abs.apply(x)),
            (Unary::Sqrt, a) => map(out, a, |x| Unary::Sqrt.apply(x)),
            (Unary::Sin | Unary::Cos, Values::Each(a)) => {
                sines(out, a, u64::from(op == Unary::Cos), |x| f64::unary(op, x))
            }
            (_, a) => map(out, a, |x| f64::unary(op, x)),
        },
        Work::Binary(op, a, b) => match (op, read(a), read(b)) {
            (Binary::Add, a, b) => zip(out, a, b, |x, y| x + y),
            (Binary::Sub, a, b) => zip(out, a, b, |x, y| x - y),
            (Binary::Mul, a, b) => zip(out, a, b, |x, y| x * y),
            (Binary::Div, a, b) => zip(out, a, b, |x, y| f64::binary(Binary::Div, x, y)),
            (Binary::Gap, a, b) => zip(out, a, b, |x, y| Binary::Gap.apply(x, y)),
            (_, a, b) => zip(out, a, b, |x, y| f64::binary(op, x, y)),
        },
        Work::Select(test, yes, no) => {
            let (test, yes, no) = (read(test), read(yes), read(no));
            for (i, out) in out.iter_mut().enumerate() {
                *out = f64::select(test.at(i), yes.at(i), no.at(i));
            }
        }
    }
}

#[inline(always)]
fn map(out: &mut [f64], a: Values, f: impl Fn(f64) -> f64) {
    match a {
        Values::Same(a) => out.fill(f(a)),
        Values::Each(a) => {
            for (out, &a) in out.iter_mut().zip(a) {
                *out = f(a);
            }
        }
    }
}

#[inline(always)]
fn zip(out: &mut [f64], a: Values, b: Values, f: impl Fn(f64, f64) -> f64) {
    match (a, b) {
        (Values::Same(a), b) => map(out, b, |b| f(a, b)),
        (a, Values::Same(b)) => map(out, a, |a| f(a, b)),
        (Values::Each(a), Values::Each(b)) => {
            for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
                *out = f(a, b);
            }
        }
    }
}
