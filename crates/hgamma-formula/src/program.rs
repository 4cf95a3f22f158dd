//! Evaluation in two stages: once for the points, and then for each time.

use crate::graph::{Graph, Id, Node};
use crate::kernel::Kernel;
use crate::separate::separate;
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

    /// Computes what does not depend on time, given the `value` of a variable at each point.
    pub fn prepare(&self, points: usize, value: impl Fn(Variable, usize) -> f64) -> Vec<f64> {
        let mut inputs = Vec::with_capacity(self.variables.len() * points);
        for &variable in &self.variables {
            inputs.extend((0..points).map(|point| value(variable, point)));
        }
        let mut prepared = vec![0.0; self.of_points.outputs() * points];
        self.of_points.run(&inputs, f64::NAN, &mut prepared);
        prepared
    }

    /// Fills `out` with a row for each formula, which has a value for each of the prepared points.
    /// Nothing is allocated, once a thread has made its first call.
    ///
    /// # Panics
    /// If the length of `out` does not go with that of `prepared`.
    pub fn evaluate(&self, prepared: &[f64], time: f64, out: &mut [f64]) {
        self.of_time.run(prepared, time, out);
    }
}
