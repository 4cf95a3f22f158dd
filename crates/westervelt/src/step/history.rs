//! The last few values of u_tt, from which the next is guessed.

/// The most time points that a guess is extrapolated through.
pub(super) const DEPTH: usize = 5;
/// The number of steps after which the order of extrapolation is chosen again.
const REVIEW: usize = 16;

/// A guess of u_tt, as a weighted sum of nodal vectors.
pub(crate) type Guess<'a> = [(f64, &'a [f64]); DEPTH];

pub(crate) struct History {
    /// Newest first. Those before t = 0 are zero.
    values: [Vec<f64>; DEPTH],
    steps: usize,
    /// The number of time points that the next guess goes through.
    order: usize,
}

impl History {
    pub(crate) fn new(initial: Vec<f64>) -> Self {
        let mut values = std::array::from_fn(|_| vec![0.0; initial.len()]);
        values[0] = initial;
        Self {
            values,
            steps: 0,
            order: 1,
        }
    }

    pub(crate) fn newest(&self) -> &[f64] {
        &self.values[0]
    }

    /// Whether u_tt changes so fast from step to step that its past says nothing of its future.
    pub(crate) fn is_erratic(&self) -> bool {
        self.order == 0
    }

    pub(crate) fn extrapolation(&self) -> Guess<'_> {
        // The weights are binomial coefficients of alternating sign.
        let mut weight = -1.0;
        std::array::from_fn(|age| {
            weight *= -(self.order.saturating_sub(age) as f64) / (age + 1) as f64;
            (
                weight,
                &self.values[if age < self.order { age } else { 0 }][..],
            )
        })
    }

    /// Takes the values in `newest`, and leaves there a vector that is no longer needed.
    pub(crate) fn push(&mut self, newest: &mut Vec<f64>) {
        self.steps += 1;
        if self.steps < REVIEW || self.steps.is_multiple_of(REVIEW) {
            self.order = self.best_order(newest);
        }
        self.values.rotate_right(1);
        std::mem::swap(&mut self.values[0], newest);
    }

    /// The order that would have guessed `newest` best: its miss is the backward difference of
    /// that order. High orders win on small steps, and would amplify the noise of large ones.
    fn best_order(&self, newest: &[f64]) -> usize {
        // A sample is enough. The stride is prime, so that it does not follow a grid's lines.
        let stride = if newest.len() > 4096 { 31 } else { 1 };
        let mut misses = [0.0; DEPTH + 1];
        for node in (0..newest.len()).step_by(stride) {
            let mut differences = [newest[node]; DEPTH + 1];
            for (difference, values) in differences[1..].iter_mut().zip(&self.values) {
                *difference = values[node];
            }
            for miss in &mut misses {
                *miss += differences[0] * differences[0];
                for age in 0..DEPTH {
                    differences[age] -= differences[age + 1];
                }
            }
        }
        let known = self.steps.min(DEPTH);
        let best = (0..=known)
            .rev()
            .min_by(|&a, &b| misses[a].total_cmp(&misses[b]))
            .unwrap_or(0);
        if best == known {
            DEPTH.min(known + 1)
        } else {
            best
        }
    }
}

/// The guess `factor`·`values`.
pub(crate) fn multiple_of(factor: f64, values: &[f64]) -> Guess<'_> {
    std::array::from_fn(|age| (if age == 0 { factor } else { 0.0 }, values))
}
