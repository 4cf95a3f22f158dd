//! Evaluation in two stages: once for the points, and then for each time.

use crate::graph::{Graph, Id, Node};
use crate::kernel::Kernel;
use crate::separate::separate;
use crate::wide::Wide;
use crate::{Formula, Variable};

/// Several formulas, ready to be evaluated together at fixed points and at many times.
///
/// Equal subexpressions are computed once, and products and sums are regrouped so that most of
/// the work falls to [`prepare`](Self::prepare). That may change the last bits of a result, but
/// these never depend on the processor's vector width or on how the points are shared out.
#[derive(Clone, Debug)]
pub struct Program {
    variables: Vec<Variable>,
    of_points: Kernel,
    of_time: Kernel,
}

impl Program {
    /// Compiles `outputs`. Every variable but `time` has a value for each point.
    pub fn new(outputs: &[Formula], time: Variable) -> Self {
        let mut graph = Graph::default();
        let roots: Vec<Id> = outputs.iter().map(|f| graph.import(f.nodes())).collect();
        let roots = separate(&mut graph, &roots, time);

        let is_timeless = |id| !graph.depends_on(id, time);
        let mut kept = graph.needed(&roots, is_timeless);
        kept.retain(|&id| is_timeless(id) && graph.constant(id).is_none());
        let variable = |id| match graph.node(id) {
            Node::Variable(variable) => Some((id, variable)),
            _ => None,
        };
        let needed = graph.needed(&kept, |_| false);
        let (inputs, variables): (Vec<Id>, _) = needed.into_iter().filter_map(variable).unzip();
        Self {
            variables,
            of_points: Kernel::new(&graph, &inputs, &kept),
            of_time: Kernel::new(&graph, &kept, &roots),
        }
    }

    /// Uses these vector instructions in place of the widest that the processor has.
    #[must_use]
    #[doc(hidden)]
    pub fn with_instructions(mut self, arch: pulp::Arch) -> Self {
        (self.of_points.arch, self.of_time.arch) = (arch, arch);
        self
    }

    /// Computes what does not depend on time, given the `value` of a variable at each point.
    pub fn prepare(&self, points: usize, value: impl Fn(Variable, usize) -> f64) -> Vec<f64> {
        self.prepare_from(points, &value)
    }

    /// Apart from the generic part, so that it is optimised even where the caller is not.
    fn prepare_from(&self, points: usize, value: &dyn Fn(Variable, usize) -> f64) -> Vec<f64> {
        let mut inputs = Vec::with_capacity(self.variables.len() * points);
        for &variable in &self.variables {
            inputs.extend((0..points).map(|point| value(variable, point)));
        }
        let mut prepared = vec![0.0; self.of_points.outputs() * points];
        if !self.of_points.run(&inputs, true, f64::NAN, &mut prepared) {
            let mut widened = self.of_points.widened(f64::NAN);
            repair(&mut prepared, points, |point, out| {
                widened(&Vec::from_iter(column(&inputs, points, point)), out);
            });
        }
        // A value that may have left the range of an `f64` can be found again only from the inputs.
        if !prepared.iter().all(|value| value.is_normal()) {
            prepared.reserve_exact(inputs.len());
            prepared.extend(inputs);
        }
        prepared
    }

    /// Fills `out` with a row for each formula, which has a value for each of the prepared points.
    ///
    /// Where a part of a formula overflows, as in exp(x) / (1 + exp(x)), the point is done again with
    /// a wider exponent. But for that, nothing is allocated once a thread has made its first call.
    ///
    /// # Panics
    /// If the length of `out` does not go with that of `prepared`.
    pub fn evaluate(&self, prepared: &[f64], time: f64, out: &mut [f64]) {
        let points = out.len().checked_div(self.of_time.outputs()).unwrap_or(0);
        let (kept, inputs) = prepared.split_at(self.of_time.inputs() * points);
        assert!(
            inputs.is_empty() || inputs.len() == self.variables.len() * points,
            "a row has one value for each prepared point"
        );
        if self.of_time.run(kept, inputs.is_empty(), time, out) {
            return;
        }
        let mut of_points = self.of_points.widened(f64::NAN);
        let mut of_time = self.of_time.widened(time);
        let mut timeless = Vec::new();
        repair(out, points, |point, out| {
            timeless.clear();
            timeless.extend(column(kept, points, point));
            if !timeless.iter().all(|value| value.rounded().is_normal()) {
                of_points(
                    &Vec::from_iter(column(inputs, points, point)),
                    &mut timeless,
                );
            }
            of_time(&timeless, out);
        });
    }
}

/// The values of one point in `rows`.
fn column(rows: &[f64], points: usize, point: usize) -> impl Iterator<Item = Wide> {
    rows.chunks(points).map(move |row| row[point].into())
}

/// Replaces what is not finite in `rows` by what `compute` finds for its point.
fn repair(rows: &mut [f64], points: usize, mut compute: impl FnMut(usize, &mut [Wide])) {
    let mut wide = vec![Wide::from(0.0); rows.len() / points];
    for point in 0..points {
        if rows.chunks(points).all(|row| row[point].is_finite()) {
            continue;
        }
        compute(point, &mut wide);
        for (row, wide) in rows.chunks_mut(points).zip(&wide) {
            if !row[point].is_finite() {
                row[point] = wide.rounded();
            }
        }
    }
}
