//! Measured figures beside their targets, printed as they come.

#[derive(Clone, Copy)]
pub(super) enum Target {
    AtLeast(f64),
    AtMost(f64),
    /// The figure is only shown.
    None,
}

#[derive(Default)]
pub(super) struct Scoreboard {
    missed: Vec<String>,
}

impl Scoreboard {
    /// Prints `value` in its `unit`, and the measurements that it is made of in `detail`.
    pub(super) fn record(
        &mut self,
        what: &str,
        value: f64,
        unit: &str,
        target: Target,
        detail: &str,
    ) {
        let (met, bound) = match target {
            Target::AtLeast(bound) => (value >= bound, format!("≥ {bound}")),
            Target::AtMost(bound) => (value <= bound, format!("≤ {bound}")),
            Target::None => (true, String::new()),
        };
        let mark = if met { "" } else { "MISSED" };
        let line = format!("{what:<50} {value:>8.2} {unit:<7} {bound:<7} {mark:<6} {detail}");
        println!("{}", line.trim_end());
        if !met {
            self.missed.push(what.to_owned());
        }
    }

    pub(super) fn missed(&self) -> &[String] {
        &self.missed
    }
}
