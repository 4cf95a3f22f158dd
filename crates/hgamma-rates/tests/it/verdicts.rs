use hgamma_rates::Behaviour::{self, *};
use hgamma_rates::Verdict::{self, *};
use hgamma_rates::{Gate, Metric, Norm, Series, assert_order};

use crate::{assert_near, errors, gate, ladder, listed, values};

const NAN: f64 = f64::NAN;

#[track_caller]
fn check(metric: &Metric, behaviour: Behaviour, verdict: Verdict, says: &str) {
    let got = (metric.behaviour, metric.verdict);
    assert_eq!(got, (behaviour, verdict), "\n{metric}");
    assert!(metric.sentence.contains(says), "\n{metric}");
}

#[test]
fn errors_meet_each_rule() {
    #[rustfmt::skip]
    let rows = [
        (ladder(5, |h| 3.0 * h * h),            Converging, Pass,         "order 2.000"),
        (ladder(5, |h| -h * h),                 Converging, Pass,         "order 2.000"),
        (ladder(5, |h| h.powf(1.9)),            Converging, Pass,         "order 1.900"),
        (ladder(5, |h| h.powf(1.8999)),         Converging, Fail,         "1.8999"),
        (ladder(5, |h| h.powi(4)),              Converging, Pass,         "order 4.000"),
        (ladder(5, |h| h.powi(5)),              Converging, Fail,         "too good"),
        (ladder(7, |h| h * h + 0.0012 * h),     Converging, Fail,         "under the minimum 1.9"),
        (ladder(7, |h| h * h - 0.0012 * h),     Converging, Inconclusive, "climbs"),
        (ladder(5, |h| h * h - 2e-4),           Converging, Inconclusive, "not settled"),
        (ladder(2, |h| h * h),                  Converging, Inconclusive, "add a level"),
        (listed(&[0.04, 0.012, 0.003]),         Converging, Inconclusive, "finest pair"),
        (listed(&[0.01, 0.02, 0.0005]),         Converging, Inconclusive, "not settled"),
        (listed(&[16.0, 4.0, 1.0, 0.9, 0.9]),   Plateau,    Fail,         "2.00 and then levels off at h = 0.0625"),
        (listed(&[1.0, 1.01, 1.0]),             Stagnant,   Fail,         "does not fall"),
        (listed(&[16.0, 4.0, 1.0, 2.0]),        Diverging,  Fail,         "grows"),
        (ladder(4, |h| h.powi(-2)),             Diverging,  Fail,         "grows"),
        (listed(&[16.0, 4.0, 1.0, 0.0]),        Exact,      Inconclusive, "zero at h = 0.03125"),
        (listed(&[0.0, 16.0, 4.0, 1.0]),        Exact,      Inconclusive, "zero at h = 0.25"),
        (listed(&[1.0]),                        Exact,      Inconclusive, "at least three"),
        (listed(&[]),                           Exact,      Inconclusive, "at least three"),
        (listed(&[NAN, 16.0, 4.0, 1.0]),        Invalid,    Fail,         "NaN at h = 0.25"),
        (listed(&[f64::INFINITY, 4.0, 1.0]),    Invalid,    Fail,         "inf"),
    ];
    for (points, behaviour, verdict, says) in rows {
        check(&errors(points, Gate::order(2.0)), behaviour, verdict, says);
    }
}

#[test]
fn values_meet_each_rule() {
    let ulp = f64::EPSILON;
    #[rustfmt::skip]
    let rows = [
        (ladder(3, |h| 7.0 - h * h),                 Converging,  Pass,         "2.000 towards 7"),
        (ladder(5, |h| 7.0 + h),                     Converging,  Fail,         "under the minimum"),
        (ladder(2, |h| 7.0 + h * h),                 Converging,  Inconclusive, "add a level"),
        (listed(&[5.0, 2.0, 2.4, 2.5]),              Converging,  Inconclusive, "not settled"),
        (listed(&[2.0, 2.0, 2.4, 2.5]),              Converging,  Inconclusive, "not settled"),
        (listed(&[1.0, 1.4, 1.3]),                   Oscillating, Inconclusive, "up and down"),
        (listed(&[1.0, 2.0, 1.0]),                   Oscillating, Inconclusive, "up and down"),
        (listed(&[1.0, 1.1, 0.5]),                   Diverging,   Fail,         "grows"),
        (listed(&[1.5, 1.4, 1.0]),                   Diverging,   Fail,         "grows"),
        (listed(&[1.0, 1.0, 2.0]),                   Diverging,   Fail,         "grows"),
        (ladder(4, f64::ln),                         Stagnant,    Fail,         "does not fall"),
        (listed(&[0.0, 16.0, 20.0, 21.0, 22.0]),     Plateau,     Fail,         "levels off"),
        (listed(&[0.0, 0.0, 0.0]),                   Stagnant,    Inconclusive, "equal"),
        (listed(&[1.0, 1.0 + 4.0 * ulp, 1.0 + 5.0 * ulp]), Stagnant, Inconclusive, "equal"),
        (listed(&[NAN, 1.0, 1.4, 1.5]),              Invalid,     Fail,         "NaN"),
    ];
    for (points, behaviour, verdict, says) in rows {
        check(&values(points, Gate::order(2.0)), behaviour, verdict, says);
    }
}

#[test]
fn without_a_gate_only_a_nan_fails() {
    let open = Gate::default();
    check(
        &errors(ladder(3, |h| h), open),
        Converging,
        Ungated,
        "1.000",
    );
    check(
        &errors(ladder(3, |h| 1.0 / h), open),
        Diverging,
        Ungated,
        "",
    );
    check(&errors(listed(&[4.0, NAN]), open), Invalid, Fail, "NaN");
}

#[test]
fn a_low_expected_order_is_not_taken_for_flat() {
    let metric = errors(ladder(4, |h| h.powf(0.2)), Gate::order(0.2));
    check(&metric, Converging, Pass, "asks for 0.1");
}

#[test]
fn a_floor_leaves_levels_out() {
    let floor = |floor| gate(Gate::order(2.0), |gate| gate.floor = Some(floor));
    let series = || listed(&[16.0, 4.0, 1.0, 0.5, 0.0]);
    let metric = errors(series(), floor(0.5));
    check(&metric, Converging, Pass, "");
    assert_eq!(metric.judged, [0, 1, 2]);
    assert_near(metric.fit.unwrap().order, 2.0, 1e-12);
    assert!(metric.notes[0].contains("2 levels are left out"));
    check(&errors(series(), floor(4.0)), Exact, Inconclusive, "floor");

    let back_above = listed(&[16.0, 4.0, 1.0, 0.1, 0.9]);
    check(&errors(back_above, floor(0.5)), Plateau, Fail, "");
    let hidden_nan = listed(&[16.0, 4.0, 1.0, NAN]);
    check(&errors(hidden_nan, floor(0.5)), Invalid, Fail, "");
    let noisy_tail = listed(&[0.0, 16.0, 20.0, 21.0, 20.9]);
    check(&values(noisy_tail, floor(0.5)), Converging, Pass, "");
}

#[test]
fn a_reference_cannot_flatter_the_order() {
    let judge = |r: f64| {
        let points = ladder(6, |h| h.powf(1.85) - r.powf(1.85));
        let plain = errors(points.clone(), Gate::order(2.0));
        assert_eq!(plain.verdict.blocks(), r > 0.002, "\n{plain}");
        let series = Series::errors("e", points).against(r, Norm::L2);
        series.judge(Gate::order(2.0)).unwrap()
    };
    check(&judge(1.0 / 512.0), Converging, Fail, "1.85");
    check(
        &judge(1.0 / 256.0),
        Converging,
        Inconclusive,
        "finer reference",
    );
}

#[test]
fn a_minimum_alone_keeps_the_other_guards() {
    let min = gate(Gate::default(), |gate| gate.min = Some(1.9));
    check(&errors(ladder(3, |h| h * h), min), Converging, Pass, "");
    check(
        &errors(ladder(3, |h| h.powi(9)), min),
        Converging,
        Fail,
        "4.5",
    );
}

#[test]
fn at_most_bounds_the_size_of_every_level() {
    let bound = |base| gate(base, |gate| gate.at_most = Some(2.0));
    let size = bound(Gate::default());
    check(&values(listed(&[2.0; 3]), size), Stagnant, Pass, "within 2");
    let spike = listed(&[-2.001, 1.0, 1.5]);
    check(&values(spike, size), Converging, Fail, "2.001 at h = 0.25");
    check(&values(listed(&[1.0, NAN]), size), Invalid, Fail, "NaN");
    check(&values(listed(&[]), size), Exact, Inconclusive, "no level");

    let both = bound(Gate::order(2.0));
    check(&errors(ladder(3, |h| h), both), Converging, Fail, "minimum");
    let large = ladder(3, |h| 99.0 * h * h);
    check(&errors(large, both), Converging, Fail, "bound");
}

#[test]
fn nonsense_is_refused() {
    let good = || Series::errors("e", ladder(3, |h| h));
    let two = Gate::order(2.0);
    #[rustfmt::skip]
    let rows = [
        (Series::errors("e", [(0.0, 1.0)]), two, "0 is not"),
        (Series::errors("e", [(NAN, 1.0)]), two, "NaN is not"),
        (Series::errors("e", [(0.3, 1.0), (0.1 + 0.2, 2.0)]), two, "two levels have the size 0.3"),
        (good().against(0.0625, Norm::L2), two, "the reference's size"),
        (good().levels(vec![1]), two, "for every point"),
        (good(), Gate::order(NAN), "`expected` must be a finite"),
        (good(), Gate::order(0.0), "`expected` must be greater"),
        (good(), gate(two, |gate| gate.floor = Some(-1.0)), "`floor`"),
        (good(), gate(two, |gate| gate.min = Some(5.0)), "at most `max`, 4.5"),
        (good(), gate(two, |gate| gate.max = Some(1.0)), "at least `min`, 1.9"),
        (good(), gate(Gate::default(), |gate| gate.max = Some(3.0)), "with `expected`"),
    ];
    for (series, gate, says) in rows {
        let message = series.judge(gate).unwrap_err().to_string();
        assert!(message.contains(says), "{message}");
    }
}

#[test]
fn a_failed_assertion_prints_the_table_and_the_sentence() {
    assert_order(ladder(3, |h| h * h), 2.0);
    let panic = std::panic::catch_unwind(|| assert_order(ladder(3, |h| h), 2.0)).unwrap_err();
    let message = panic.downcast_ref::<String>().unwrap();
    let words = message.split_whitespace().collect::<Vec<_>>().join(" ");
    let table = "h error order 0.25 0.25 - 0.125 0.125 1.000 0.0625 0.0625 1.000";
    assert!(
        words.starts_with(&format!("{table} fail: The order is 1")),
        "{message}"
    );
}
