//! The gate inside a Rust test.

use std::fmt;

use crate::number::{digits_to_tell_apart, figure, order, significant};
use crate::{Gate, Kind, Metric, Series, Verdict};

/// Asserts that `(h, error)` pairs converge at the `expected` order.
///
/// ```should_panic
/// let first_order = [(0.4, 0.8), (0.2, 0.4), (0.1, 0.2)];
/// hgamma_rates::assert_order(first_order, 2.0);
/// ```
///
/// # Panics
/// With the table and the reason, unless the verdict is a pass.
#[track_caller]
pub fn assert_order(errors: impl IntoIterator<Item = (f64, f64)>, expected: f64) {
    match Series::errors("error", errors).judge(Gate::order(expected)) {
        Ok(metric) => metric.assert_passes(),
        Err(error) => panic!("the order cannot be judged: {error}"),
    }
}

impl Metric {
    /// Like [`assert_order`], for a series or a gate that it cannot express.
    ///
    /// # Panics
    /// With the table and the reason, unless the verdict is a pass. An ungated metric is no pass.
    #[track_caller]
    pub fn assert_passes(&self) {
        assert!(self.verdict == Verdict::Pass, "\n{self}");
    }
}

/// A plain table of the levels, then the verdict and its reason.
impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = match (self.kind, self.values.last_chunk()) {
            (Kind::Value, Some(&[coarser, finest])) => digits_to_tell_apart(coarser, finest),
            _ => 4,
        };
        writeln!(f, "{:>12} {:>18} {:>8}", "h", self.title(), "order")?;
        for (index, (&h, &value)) in self.h.iter().zip(&self.values).enumerate() {
            let local = order(self.local.get(index).copied().unwrap_or(f64::NAN));
            let (h, value) = (figure(h), significant(value, digits));
            writeln!(f, "{h:>12} {value:>18} {local:>8}")?;
        }
        write!(f, "{}: {}", self.verdict, self.sentence)?;
        self.notes.iter().try_for_each(|note| write!(f, "\n{note}"))
    }
}
