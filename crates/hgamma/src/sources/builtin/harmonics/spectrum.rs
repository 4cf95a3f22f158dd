//! Fourier coefficients over the last periods of a run, gathered step by step.

use std::f64::consts::TAU;

/// The last whole periods before the final time.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub(crate) frequency: f64,
    pub(crate) periods: u32,
    pub(crate) end: f64,
}

impl Window {
    pub(crate) fn start(self) -> f64 {
        self.end - f64::from(self.periods) / self.frequency
    }

    /// The whole, its first period, and its last. A single period is compared with the one before.
    fn stretches(self) -> [[f64; 2]; 3] {
        let (period, end) = (self.frequency.recip(), self.end);
        let first = self.start().min(end - 2.0 * period);
        [
            [self.start(), end],
            [first, first + period],
            [end - period, end],
        ]
    }

    /// The weight of a time point in twice the mean over each stretch. This is the trapezoid rule,
    /// which is exact for harmonics if the stretch has whole steps, and else of third order.
    fn weights(self, time: f64, step: f64) -> [f64; 3] {
        let hat_up_to = |limit: f64| {
            let at = ((limit - time) / step).clamp(-1.0, 1.0);
            at - at * at.abs() / 2.0
        };
        self.stretches()
            .map(|[from, to]| 2.0 * step * (hat_up_to(to) - hat_up_to(from)) / (to - from))
    }
}

/// The coefficients of the cosine and the sine over each stretch of a window; and last, what a steady
/// change of the mean adds to them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Phasor(pub(super) [[f64; 2]; 4]);

impl Phasor {
    pub(crate) fn amplitude(&self) -> f64 {
        self.0[0][0].hypot(self.0[0][1])
    }

    /// The φ of amplitude · cos(ωt − φ).
    pub(crate) fn phase(&self) -> f64 {
        self.0[0][1].atan2(self.0[0][0])
    }

    /// How much the signal changes within the window, as a share of `amplitude`, up to 1.
    pub(crate) fn drift(&self, amplitude: f64) -> f64 {
        let [whole, first, last, [trend, _]] = self.0;
        let from_first = |[a, b]: [f64; 2]| (a - first[0]).hypot(b - first[1]);
        (from_first(whole).max(from_first(last)).max(trend.abs()) / amplitude).min(1.0)
    }
}

/// The lowest harmonics of some signals.
#[derive(Clone)]
pub(crate) struct Spectrum {
    window: Window,
    step: f64,
    /// For each harmonic, a phasor for each signal.
    harmonics: Vec<Vec<Phasor>>,
}

impl Spectrum {
    pub(crate) fn new(window: Window, steps: usize, harmonics: usize, signals: usize) -> Self {
        Self {
            window,
            step: window.end / steps as f64,
            harmonics: vec![vec![Phasor::default(); signals]; harmonics],
        }
    }

    /// Takes the value of each signal at a time point. It must be called at each.
    pub(crate) fn record(&mut self, time: f64, values: &[f64]) {
        let weights = self.window.weights(time, self.step);
        if weights == [0.0; 3] {
            return;
        }
        for (phasors, harmonic) in self.harmonics.iter_mut().zip(1..) {
            let (sin, cos) = (TAU * f64::from(harmonic) * self.window.frequency * time).sin_cos();
            let [whole, first, last] = weights.map(|weight| [weight * cos, weight * sin]);
            // A mean that rises by m in a period adds m/(πn) to harmonic n.
            let apart = f64::from(self.window.periods.max(2) - 1);
            let trend = (weights[2] - weights[1]) / (apart * TAU * f64::from(harmonic));
            let factors = [whole, first, last, [trend, 0.0]];
            for (Phasor(sums), value) in phasors.iter_mut().zip(values) {
                for (sum, factor) in sums
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(factors.as_flattened())
                {
                    *sum += factor * value;
                }
            }
        }
    }

    /// A phasor for each signal. The fundamental is harmonic 1.
    pub(crate) fn harmonic(&self, number: usize) -> &[Phasor] {
        &self.harmonics[number - 1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spectrum(periods: u32, steps: usize, signal: impl Fn(f64) -> f64) -> Spectrum {
        let (frequency, end) = (2.0, 3.0);
        let mut spectrum = Spectrum::new(
            Window {
                frequency,
                periods,
                end,
            },
            steps,
            3,
            1,
        );
        for time in (0..=steps).map(|step| end * step as f64 / steps as f64) {
            spectrum.record(time, &[signal(time)]);
        }
        spectrum
    }

    #[test]
    fn amplitudes_are_exact_over_whole_steps_and_close_over_others() {
        let signal = |t: f64| 7.0 + 3.0 * (2.0 * TAU * t - 0.4).cos() + 0.5 * (6.0 * TAU * t).sin();
        for (periods, steps, tolerance) in [(1, 60, 1e-13), (3, 60, 1e-13), (2, 400, 1e-4)] {
            let spectrum = spectrum(periods, steps, signal);
            for (number, expected) in [(1, 3.0), (2, 0.0), (3, 0.5)] {
                let phasor = spectrum.harmonic(number)[0];
                assert!(
                    (phasor.amplitude() - expected).abs() < 3.0 * tolerance,
                    "{steps} {number}"
                );
                assert!(phasor.drift(3.0) < 3.0 * tolerance);
            }
            assert!((spectrum.harmonic(1)[0].phase() - 0.4).abs() < tolerance);
        }
    }

    #[test]
    fn a_signal_drifts_if_it_grows_is_off_the_frequency_or_is_silent() {
        let drift = |periods, signal: &dyn Fn(f64) -> f64| {
            let phasor = spectrum(periods, 600, signal).harmonic(1)[0];
            phasor.drift(phasor.amplitude())
        };
        for periods in [1, 2] {
            // Over half a unit of time, the amplitude grows by 5%, and the phase slips by 2π/100.
            let grown = drift(periods, &|t| (0.1 * t).exp() * (2.0 * TAU * t).sin());
            let slipped = drift(periods, &|t| (2.02 * TAU * t).sin());
            assert!((grown - 0.05).abs() < 0.002 && (slipped - 0.0628).abs() < 0.002);
            // The sawtooth 0.1 t has a fundamental of 0.1/(2π), which is the same in every period.
            let lifted = drift(periods, &|t| 0.1 * t + (2.0 * TAU * t).cos());
            assert!((lifted - 0.1 / TAU).abs() < 1e-5);
            assert_eq!(drift(periods, &|_| 0.0), 1.0);
        }
    }
}
