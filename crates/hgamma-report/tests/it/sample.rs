//! Results to report on.

use std::collections::BTreeMap;

use hgamma_rates::{Gate, Metric, Results, Series};

pub(crate) const SIZES: [f64; 4] = [0.4, 0.2, 0.1, 0.05];

/// The errors h^`order`, gated at order 2.
pub(crate) fn errors(name: &str, order: f64) -> Metric {
    let series = Series::errors(name, SIZES.map(|h| (h, h.powf(order))));
    series
        .levels(vec![1, 2, 3, 4])
        .judge(Gate::order(2.0))
        .unwrap()
}

pub(crate) fn results(title: &str, metrics: impl IntoIterator<Item = Metric>) -> Results {
    let mut results = Results::new(title);
    results.metrics.extend(metrics);
    results
}

pub(crate) struct Files(pub(crate) BTreeMap<String, Vec<u8>>);

impl Files {
    pub(crate) fn of(results: &Results) -> Self {
        let files = hgamma_report::files(results);
        let count = files.len();
        let files: BTreeMap<_, _> = files.into_iter().collect();
        assert_eq!(files.len(), count, "two files share a name");
        Self(files)
    }

    pub(crate) fn text(&self, name: &str) -> &str {
        let bytes = self
            .0
            .get(name)
            .unwrap_or_else(|| panic!("{name} is not in {:?}", self.0.keys()));
        str::from_utf8(bytes).unwrap()
    }

    pub(crate) fn csv(&self, name: &str) -> Vec<Vec<String>> {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .from_reader(self.text(name).as_bytes());
        reader
            .records()
            .map(|record| record.unwrap().iter().map(String::from).collect())
            .collect()
    }
}

/// The text of each `<text>` element. It panics unless the SVG is well formed.
pub(crate) fn labels(svg: &str) -> Vec<String> {
    let svg = roxmltree::Document::parse(svg).unwrap();
    let texts = svg.descendants().filter(|node| node.has_tag_name("text"));
    texts
        .map(|node| node.text().unwrap_or("").trim().to_owned())
        .collect()
}
