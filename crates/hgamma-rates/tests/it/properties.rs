use hgamma_rates::{Gate, Kind, Metric, Norm, Results, Series, Verdict};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{errors, ladder, values};

fn config() -> Config {
    Config {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn kinds() -> impl Strategy<Value = Kind> {
    prop_oneof![Just(Kind::Error), Just(Kind::Value)]
}

/// Three to six sizes with uneven ratios.
fn sizes() -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(1.3..3.0, 3..7).prop_map(|ratios| {
        let refine = |h: &mut f64, ratio: f64| Some(std::mem::replace(h, *h / ratio));
        ratios.into_iter().scan(1.0, refine).collect()
    })
}

/// Two powers of h, of either sign, some right on a threshold: every behaviour turns up.
fn two_terms() -> impl Strategy<Value = Vec<(f64, f64)>> {
    let order = prop_oneof![Just(1.9), Just(2.0), Just(0.25), -1.0..5.0];
    let defect = prop_oneof![Just(0.0), -0.1..0.1];
    (sizes(), order, defect, -1.0..2.0).prop_map(|(sizes, order, defect, low)| {
        let point = |h: f64| (h, h.powf(order) + defect * h.powf(low));
        sizes.into_iter().map(point).collect()
    })
}

fn judge(kind: Kind, points: impl IntoIterator<Item = (f64, f64)>) -> Metric {
    let series = Series::new("m", kind, points);
    series.judge(Gate::order(2.0)).unwrap()
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn units_and_the_order_of_rows_change_nothing(
        kind in kinds(),
        (points, shuffled) in two_terms().prop_flat_map(|p| (Just(p.clone()), Just(p).prop_shuffle())),
        length in -30.0..30.0,
        unit in -200.0..200.0,
    ) {
        let convert = |(h, y): (f64, f64)| (h * 10f64.powf(length), y * 10f64.powf(unit));
        let (plain, converted) = (judge(kind, points), judge(kind, shuffled.into_iter().map(convert)));
        prop_assert_eq!((plain.behaviour, plain.verdict), (converted.behaviour, converted.verdict));
        prop_assert_eq!(plain.order.is_some(), converted.order.is_some());
        prop_assert!((plain.order.unwrap_or(0.0) - converted.order.unwrap_or(0.0)).abs() < 1e-6);
    }

    #[test]
    fn a_pure_power_passes_just_inside_the_band(
        kind in kinds(), sizes in sizes(), order in 0.3..5.0,
    ) {
        let limit = if kind == Kind::Value { 1e-3 } else { 0.0 };
        let metric = judge(kind, sizes.into_iter().map(|h| (h, limit + h.powf(order))));
        prop_assert!((metric.order.unwrap() - order).abs() < 1e-6);
        prop_assert!((metric.fit.unwrap().order - order).abs() < 1e-6);
        prop_assert_eq!(metric.verdict == Verdict::Pass, (1.9..=4.5).contains(&order));
    }

    #[test]
    fn a_pass_means_that_the_finest_pair_fell_fast_enough(points in two_terms()) {
        let &[(h1, e1), (h2, e2)] = points.last_chunk().unwrap();
        let fell = (e2 / e1).abs() <= (h2 / h1).powf(1.9 - 1e-6);
        prop_assert!(fell || judge(Kind::Error, points).verdict.blocks());
    }

    #[test]
    fn any_figures_get_a_verdict_that_can_be_stored(
        kind in kinds(),
        points in prop::collection::vec((prop::num::f64::POSITIVE, prop::num::f64::ANY), 0..6),
        reference in prop::option::of(prop::num::f64::POSITIVE),
    ) {
        let broken = points.iter().any(|(_, y)| !y.is_finite());
        let series = Series::new("m", kind, points);
        let series = reference.into_iter().fold(series, |s, r| s.against(r, Norm::Gradient));
        if let Ok(metric) = series.judge(Gate::order(2.0)) {
            prop_assert!(!broken || metric.verdict == Verdict::Fail);
            let mut results = Results::new("");
            results.metrics.push(metric);
            prop_assert_eq!(Results::from_json(&results.to_json()).unwrap().verdict(), results.verdict());
        }
    }
}

/// Seeded standard normal numbers: xorshift, then Box and Muller.
fn noise() -> impl FnMut() -> f64 {
    let mut state = 0x9e37_79b9_7f4a_7c15_u64;
    let mut uniform = move || {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        state as f64 / u64::MAX as f64
    };
    move || (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos()
}

#[test]
fn intervals_cover_the_truth_19_times_in_20() {
    const TRIALS: u32 = 1500;
    let mut noise = noise();
    let mut covered = [0; 4];
    for _ in 0..TRIALS {
        let clean = || ladder(6, |h| h * h).into_iter();
        let scaled = clean().map(|(h, e)| (h, e * (0.05 * noise()).exp()));
        let error = errors(scaled.collect(), Gate::default());
        let shifted = clean().map(|(h, e)| (h, 7.0 + e + 1e-4 * noise()));
        let value = values(shifted.collect(), Gate::default()).fit.unwrap();
        let intervals = [
            (error.fit.unwrap().interval, 2.0),
            (error.interval, 2.0),
            (value.interval, 2.0),
            (value.limit_interval, 7.0),
        ];
        for (count, (interval, truth)) in covered.iter_mut().zip(intervals) {
            let [low, high] = interval.unwrap();
            *count += u32::from((low..=high).contains(&truth));
        }
    }
    // Three standard deviations of the share, at this number of trials, are 0.017.
    for count in covered {
        crate::assert_near(f64::from(count) / f64::from(TRIALS), 0.95, 0.017);
    }
}
