use hgamma_rates::{
    Axis, Comparison, Failure, Field, Figure, Gate, Raster, Results, Tolerance, Verdict,
};
use serde_json::{Value, json};

use crate::{assert_near, errors, ladder, listed, values};

fn passing() -> Results {
    let mut results = Results::new("Study");
    results.metrics = vec![
        errors(ladder(4, |h| h * h), Gate::order(2.0)),
        values(listed(&[15.0, 3.0, 0.0]), Gate::default()),
    ];
    let raster = Raster::new("t", [0.0, 1.0], [0.0, 1.0], 2, &[-1.0, f64::NAN, 0.3, 3.0]);
    let axes = ["x", "y", "u"].map(|label| Axis::new(label, "m"));
    results.figures = vec![Figure::rasters("u", "Field", axes, vec![raster])];
    results
}

fn reread(change: impl FnOnce(&mut Value)) -> Result<Results, String> {
    let mut document = serde_json::to_value(passing()).unwrap();
    change(&mut document);
    Results::from_json(&document.to_string()).map_err(|error| error.to_string())
}

#[test]
fn a_document_reads_back_as_it_was_written() {
    let mut results = passing();
    let broken = errors(listed(&[1.0, f64::NAN]), Gate::default());
    results.metrics.push(broken);
    let text = results.to_json();
    let again = Results::from_json(&text).unwrap();
    assert_eq!(again.to_json(), text);
    assert!(again.metrics[2].values[1].is_nan());

    let raster = &again.figures[0].rasters[0];
    assert_eq!((raster.at(1, 0), raster.at(1, 1)), (None, Some(3.0)));
    assert_near(raster.at(0, 1).unwrap(), 0.3, 4.0 / 508.0);
}

#[test]
fn only_the_core_fields_are_needed() {
    let core = json!({"format": 1, "title": "", "verdict": "pass", "metrics": [{
        "name": "q", "kind": "value", "h": [4, 2, 1], "values": [17, 5, 2], "pairwise": [],
        "order": 2, "behaviour": "converging", "verdict": "pass",
        "gci": {"order": 2, "extrapolated": 1, "fine": 0.625},
    }]});
    let results = reread(|document| *document = core).unwrap();
    assert_eq!(results.metrics[0].judged, [0, 1, 2]);
}

#[test]
fn unknown_fields_are_passed_over() {
    let results = reread(|document| document["metrics"][0]["new"] = json!([1]));
    assert_eq!(results.unwrap().verdict(), Verdict::Pass);
}

#[test]
fn a_newer_or_damaged_document_is_refused() {
    let rows = [
        ("", json!({"format": 2, "metrics": 0}), "format 2"),
        ("", json!([1]), "a list"),
        ("", json!({}), "format"),
        ("/metrics/0/values", json!([1]), "lists of `e`"),
        ("/metrics/0/judged", json!([9]), "lists of `e`"),
        ("/figures/0/rasters/0/width", json!(u32::MAX), "of `u`"),
    ];
    for (path, part, says) in rows {
        let message = reread(|document| *document.pointer_mut(path).unwrap() = part).unwrap_err();
        assert!(message.contains(says), "{message}");
    }
}

#[test]
fn the_verdict_is_the_worst_of_the_parts() {
    assert_eq!(Results::new("").verdict(), Verdict::Ungated);
    let mut results = passing();
    assert_eq!(results.verdict(), Verdict::Pass);
    let tolerance = Some(Tolerance::Absolute(0.1));
    let ours = &results.metrics[0];
    let comparison = Comparison::published("paper", ours, Field::FitOrder, &[3.0], tolerance);
    results.comparisons.push(comparison);
    assert_eq!(results.verdict(), Verdict::Fail);
    assert!(results.sentence().starts_with("e fit.order against paper"));
}

#[test]
fn a_failure_leaves_no_pass() {
    let mut results = passing();
    results.fail(Failure::new(Some(5), "Level 5 blew up."));
    let results = Results::from_json(&results.to_json()).unwrap();
    assert_eq!(results.verdict(), Verdict::Fail);
    assert_eq!(results.metrics[0].verdict, Verdict::Inconclusive);
    assert_eq!(results.sentence(), "Level 5 blew up.");
}
