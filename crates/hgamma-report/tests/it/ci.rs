use hgamma_rates::{Failure, Gate, Results, Series};
use hgamma_report::{github_annotations, github_summary, junit};

use crate::sample::{errors, results};

fn studies() -> [Results; 2] {
    let two_levels = |name, gate| {
        Series::errors(name, [(0.2, 0.04), (0.1, 0.01)])
            .judge(gate)
            .unwrap()
    };
    let metrics = [
        errors("good", 2.0),
        errors("low", 1.0),
        two_levels("short", Gate::order(2.0)),
        two_levels("free", Gate::default()),
    ];
    let mut broken = Results::new("Broken");
    broken.fail(Failure::new(Some(3), "level 3 exited with 1\nat 50%"));
    [results("Heat", metrics), broken]
}

#[test]
fn junit_has_a_case_a_metric_and_only_a_pass_passes() {
    let xml = junit(&studies());
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let cases = xml
        .descendants()
        .filter(|node| node.has_tag_name("testcase"));
    let outcomes: Vec<_> = cases
        .map(|case| {
            (
                case.attribute("name").unwrap(),
                case.first_element_child().unwrap().tag_name().name(),
            )
        })
        .collect();
    let expected = [
        ("good", "system-out"),
        ("low", "failure"),
        ("short", "failure"),
        ("free", "skipped"),
        ("the study finishes", "error"),
    ];
    assert_eq!(outcomes, expected);
    let totals =
        ["tests", "failures", "errors"].map(|name| xml.root_element().attribute(name).unwrap());
    assert_eq!(totals, ["5", "2", "1"]);
}

#[test]
fn github_is_told_what_blocks() {
    let studies = studies();
    let annotations = github_annotations(&studies[0], Some("a,b.toml"));
    let heads: Vec<_> = annotations
        .lines()
        .map(|line| line.split("::").nth(1).unwrap())
        .collect();
    let expected = [
        "error file=a%2Cb.toml,title=Heat%3A low (fail)",
        "error file=a%2Cb.toml,title=Heat%3A short (inconclusive)",
    ];
    assert_eq!(heads, expected);
    assert!(
        github_annotations(&studies[1], None).ends_with("::level 3 exited with 1%0Aat 50%25\n")
    );

    let summary = github_summary(&studies);
    assert!(summary.starts_with("# Convergence: fail\n"), "{summary}");
    assert!(
        summary.contains("| Broken | **fail** | level 3 exited with 1 at 50% |"),
        "{summary}"
    );
}
