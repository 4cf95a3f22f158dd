use hgamma_rates::{Gate, Norm, Series, number};

use crate::{assert_near, errors, ladder, listed, values};

const NOISY: [f64; 5] = [0.31, 0.07, 0.02, 0.0046, 0.0012];

/// Expected: SciPy's `linregress` and `t.ppf`.
#[test]
fn a_power_law_matches_scipy() {
    let metric = errors(listed(&NOISY), Gate::default());
    let fit = metric.fit.unwrap();
    assert_near(fit.order, 1.995_382_915_465_62, 1e-12);
    assert_near(fit.interval.unwrap()[0], 1.909_100_037_469, 1e-9);
    assert_near(fit.interval.unwrap()[1], 2.081_665_793_462, 1e-9);
    assert_near(fit.at(1.0), 4.770_525_295_416, 1e-9);
    assert_near(metric.pairwise[1], 3.5_f64.log2(), 1e-12);
}

/// Expected: SciPy's `curve_fit` of log C + log(h^γ − r^γ).
#[test]
fn a_corrected_order_matches_scipy() {
    let series = Series::errors("e", listed(&NOISY)).against(1.0 / 256.0, Norm::L2);
    let metric = series.judge(Gate::default()).unwrap();
    assert_near(metric.order.unwrap(), 1.986_021_166, 1e-7);
    assert_near(metric.interval.unwrap()[0], 1.066_132, 1e-5);
}

#[test]
fn the_correction_recovers_the_order_in_either_norm() {
    let r = 0.011_f64;
    for (norm, power) in [(Norm::L2, 1.0), (Norm::Gradient, 2.0)] {
        for order in [0.6, 1.0, 3.5] {
            let error = |h: f64| (h.powf(power * order) - r.powf(power * order)).powf(1.0 / power);
            let points = [0.3, 0.1, 0.07, 0.03].map(|h| (h, 5.0 * error(h)));
            let series = Series::errors("e", points).against(r, norm);
            let metric = series.judge(Gate::order(order)).unwrap();
            metric.assert_passes();
            assert_near(metric.order.unwrap(), order, 1e-9);
            assert_near(metric.local[3], order, 1e-9);
            assert!(metric.pairwise[2] > order + 1e-4);
        }
    }
}

/// The points of Figure 3 of Nikolić and Wohlmuth (arXiv:1901.08510), who fit γ ≈ 1.82.
/// The further digits and the intervals are from SciPy's `curve_fit`.
#[test]
fn the_fit_of_values_matches_the_paper() {
    let points = vec![
        (0.0025, 1_180.478_750_537_66),
        (0.00125, 1_177.482_790_703_31),
        (0.000_625, 1_176.607_154_594_84),
        (0.000_312_5, 1_176.378_175_701_44),
        (0.000_156_25, 1_176.320_062_560_18),
    ];
    let metric = values(points, Gate::order(2.0));
    let fit = metric.fit.unwrap();
    assert_near(fit.order, 1.816_355_76, 1e-6);
    assert_near(fit.limit.unwrap(), 1_176.283_497, 1e-6);
    assert_near(fit.at(0.0025), 1_176.283_497 + 4.196_317, 1e-5);
    assert_near(fit.interval.unwrap()[1], 1.906_277_8, 1e-5);
    assert_near(fit.limit_interval.unwrap()[0], 1_176.236_523, 1e-5);
    // Their Table 3.
    assert_eq!(metric.pairwise.len(), 3);
    for (got, printed) in metric.pairwise.iter().zip([1.8386, 2.0179, 2.3046]) {
        assert_near(*got, printed, 1e-4);
    }
}

/// Table 1 of Celik et al., J. Fluids Eng. 130 (2008) 078001, to the digits printed there.
#[test]
fn the_index_matches_celik() {
    #[rustfmt::skip]
    let rows = [
        ([18000.0, 8000.0, 4500.0], [6.063, 5.972, 5.863],    1.53, 6.1685, 0.022),
        ([18000.0, 4500.0, 980.0],  [6.0042, 5.9624, 6.0909], 1.51, 6.0269, 0.005),
    ];
    for (cells, phi, order, extrapolated, index) in rows {
        let sizes = cells.map(|cells: f64| cells.powf(-0.5));
        let metric = values(sizes.into_iter().zip(phi).collect(), Gate::default());
        let gci = metric.gci.unwrap();
        assert_near(gci.order, order, 0.005);
        assert_near(gci.extrapolated, extrapolated, 5e-5);
        assert_near(gci.fine, index, 5e-4);
    }
}

#[test]
fn the_index_has_a_band_where_the_value_is_zero() {
    let metric = values(listed(&[15.0, 3.0, 0.0]), Gate::default());
    let gci = metric.gci.unwrap();
    assert_near(gci.extrapolated, -1.0, 1e-12);
    assert_near(gci.band, 1.25, 1e-12);
    assert!(gci.fine.is_nan());
}

#[test]
fn there_is_no_index_without_convergence() {
    let diverging = values(ladder(4, |h| 1.0 + h.powi(-2)), Gate::default());
    assert_near(diverging.order.unwrap(), -2.0, 1e-9);
    assert_near(diverging.fit.unwrap().order, -2.0, 1e-9);
    assert!(diverging.gci.is_none());
    for figures in [[0.1, 0.2, 0.3], [1.0, 1.0, 1.0], [2.0, 1.0, 1.0]] {
        assert!(values(listed(&figures), Gate::default()).gci.is_none());
    }
}

#[test]
fn a_small_ratio_is_noted() {
    let notes = |sizes: [f64; 3]| values(sizes.map(|h| (h, h)).into(), Gate::default()).notes;
    assert!(notes([2.4, 1.2, 1.0])[0].contains("ratio of 1.2 is under 1.3"));
    assert!(notes([1.69, 1.3, 1.0]).is_empty());
}

#[test]
fn numbers_are_short_and_true() {
    assert_eq!(number::order(-1e-7), "0.000");
    assert_eq!(number::order(f64::NAN), "-");
    assert_eq!(number::figure(0.000_123_456), "1.235e-4");
    assert_eq!(number::figure(0.000_999_99), "0.001");
    assert_eq!(number::figure(-1500.0), "-1500");
    assert_eq!(number::digits_to_tell_apart(1176.3005, 1176.3003), 9);
}
