//! The last few values of u_tt, from which the next is guessed.
//!
//! The guess is a mean of the polynomial extrapolations through none to all of them. As in Anderson's
//! mixing, it has the weights that would have missed the newest values least. So it follows the
//! frequencies that the solution has, and does not amplify the noise that the iteration leaves.

use std::array::from_fn;

use super::guess::{DEPTH, GROUP, Guess};

/// The weights are chosen again after this many steps, or this many iterations past the steps' first.
const REVIEW: (usize, usize) = (64, 4);
/// The fewest and the most nodes that they are fitted on.
const SAMPLE: (usize, usize) = (128, 1024);
/// The share by which each miss is overstated in the fit. It keeps the weights small.
const RIDGE: f64 = 1e-4;
/// How much an earlier review counts against the next.
const MEMORY: f64 = 0.5;

/// A number for each order of extrapolation, which is the number of time points that it goes through.
type ByOrder<T> = [T; DEPTH + 1];

pub(crate) struct History {
    /// Newest first. Those before t = 0 are zero.
    values: [Vec<f64>; DEPTH],
    steps: usize,
    /// The steps and the further iterations since the last review.
    waited: (usize, usize),
    /// A guess is good enough when it misses by this share.
    goal: f64,
    /// The scalar products of the extrapolations' misses.
    products: ByOrder<ByOrder<f64>>,
    /// The share of each extrapolation in the guess, from order 0 on. They add up to one.
    shares: Vec<f64>,
    is_erratic: bool,
}

impl History {
    pub(crate) fn new(initial: Vec<f64>, tolerance: f64) -> Self {
        let mut values = from_fn(|_| vec![0.0; initial.len()]);
        values[0] = initial;
        Self {
            values,
            steps: 0,
            waited: (0, 0),
            goal: 0.5 * tolerance,
            products: Default::default(),
            shares: only(1),
            is_erratic: false,
        }
    }

    pub(crate) fn newest(&self) -> &[f64] {
        &self.values[0]
    }

    /// Whether u_tt changes so fast from step to step that its past says nothing of its future.
    pub(crate) fn is_erratic(&self) -> bool {
        self.is_erratic
    }

    pub(crate) fn extrapolation(&self) -> Guess<'_> {
        // An extrapolation's weights are binomial coefficients of alternating sign.
        let mut terms: ByOrder<f64> = from_fn(|order| -self.shares.get(order).unwrap_or(&0.0));
        Guess::new(
            self.values[..self.shares.len().max(2) - 1]
                .iter()
                .enumerate()
                .map(|(age, values)| {
                    for (order, term) in terms.iter_mut().enumerate() {
                        *term *= -(order.saturating_sub(age) as f64) / (age + 1) as f64;
                    }
                    (terms.iter().sum(), &values[..])
                }),
        )
    }

    /// Takes the values in `newest`, which a step found in so many `iterations`, and leaves there a
    /// vector that is no longer needed.
    pub(crate) fn push(&mut self, newest: &mut Vec<f64>, iterations: usize) {
        self.steps += 1;
        self.waited = (
            self.waited.0 + 1,
            self.waited.1 + iterations.saturating_sub(1),
        );
        let is_due = self.waited.0 >= REVIEW.0 || self.waited.1 >= REVIEW.1;
        // A wave that rises out of noise must not be taken for an erratic blow-up.
        if is_due || self.steps <= 2 * DEPTH || self.is_erratic {
            self.review(newest);
        }
        self.values.rotate_right(1);
        std::mem::swap(&mut self.values[0], newest);
    }

    fn review(&mut self, newest: &[f64]) {
        let (new, known) = (self.products_of_misses(newest), self.steps.min(DEPTH));
        let by_miss = |&a: &usize, &b: &usize| new[a][a].total_cmp(&new[b][b]);
        let best = (0..=known).rev().min_by(by_miss).unwrap_or(0);
        (self.is_erratic, self.waited) = (best == 0, (0, 0));
        // A review counts by how well it can tell guesses apart, not by the size of its values.
        let weight = MEMORY * new[best][best] / self.products[best][best];
        let keeps = self.steps > DEPTH && weight.is_finite();
        let old = |i: usize, j: usize| {
            if keeps {
                weight * self.products[i][j]
            } else {
                0.0
            }
        };
        self.products = from_fn(|i| from_fn(|j| new[i][j] + old(i, j)));
        self.shares = match best == known && known < DEPTH {
            true => only(known + 1),
            false => best_shares(self.products, known, self.goal).unwrap_or(only(best)),
        };
    }

    /// The scalar products, on a sample of the nodes, of what the extrapolations miss `newest` by.
    /// Those are its backward differences.
    fn products_of_misses(&self, newest: &[f64]) -> ByOrder<ByOrder<f64>> {
        let mut products: ByOrder<ByOrder<f64>> = Default::default();
        let count = (newest.len() / 32).clamp(SAMPLE.0, SAMPLE.1);
        for i in 0..count as u32 {
            // The golden ratio spreads the sample evenly, and does not follow a grid's lines.
            let place = u64::from(i.wrapping_mul(0x9e37_79b9));
            let node = ((place * newest.len() as u64) >> 32) as usize;
            let mut misses = [newest[node]; DEPTH + 1];
            for (miss, values) in misses[1..].iter_mut().zip(&self.values) {
                *miss = values[node];
            }
            for order in 1..=DEPTH {
                for age in (order..=DEPTH).rev() {
                    misses[age] = misses[age - 1] - misses[age];
                }
            }
            for (row, a) in products.iter_mut().zip(misses) {
                for (product, b) in row.iter_mut().zip(misses) {
                    *product += a * b;
                }
            }
        }
        products
    }
}

fn only(order: usize) -> Vec<f64> {
    (0..=order).map(|other| f64::from(other == order)).collect()
}

/// The shares with the least miss, which are in proportion to the solution of `products`·x = 1. They
/// end at the order `highest`, or where further groups of time points gain little or are not needed for
/// the `goal`. `None` if an extrapolation is exact.
fn best_shares(mut products: ByOrder<ByOrder<f64>>, highest: usize, goal: f64) -> Option<Vec<f64>> {
    let (mut x, goal) = ([1.0; DEPTH + 1], goal * goal * products[0][0]);
    for (order, row) in products.iter_mut().enumerate() {
        row[order] *= 1.0 + RIDGE;
    }
    // After each pivot of Gauss and Jordan's method, the orders up to it are solved for.
    let mut solutions = Vec::new();
    for pivot in 0..=highest {
        let (known, right) = (products[pivot], x[pivot]);
        for row in (0..=highest).filter(|&row| row != pivot) {
            let factor = products[row][pivot] / known[pivot];
            products[row] = from_fn(|column| products[row][column] - factor * known[column]);
            x[row] -= factor * right;
        }
        if pivot == highest || (pivot > 0 && pivot.is_multiple_of(GROUP)) {
            let x = Vec::from_iter((0..=pivot).map(|order| x[order] / products[order][order]));
            let miss = x.iter().sum::<f64>().recip();
            solutions.push((miss, Vec::from_iter(x.iter().map(|x| x * miss))));
        }
    }
    let enough = goal.max(4.0 * solutions.last()?.0);
    let (_, shares) = solutions.into_iter().find(|(miss, _)| *miss <= enough)?;
    shares
        .iter()
        .all(|share| share.is_finite())
        .then_some(shares)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The trapezoidal rule leaves such a ripple, and every polynomial amplifies it.
    #[test]
    fn a_wave_with_an_alternating_ripple_is_guessed_better_than_by_any_polynomial() {
        let ripple = 1e-5;
        let at = |step: i32| -> Vec<f64> {
            let wave = |node: i32| (0.1 * f64::from(step - node)).sin();
            let value = |node: i32| {
                wave(node) + ripple * (-1_f64).powi(step) * f64::from(node * node).cos()
            };
            (0..500).map(value).collect()
        };
        let mut history = History::new(at(0), 1e-12);
        for step in 1..60 {
            history.push(&mut at(step), 3);
        }
        let guess = history.extrapolation();
        for (node, exact) in at(60).into_iter().enumerate() {
            // The best polynomial, through four points, misses by up to 1e-4 + 16e-5.
            assert!((guess.at(node) - exact).abs() < ripple, "{node}");
        }
    }
}
