//! Each set of vector instructions that this processor has, against the scalar code.

use hgamma_fem::Instructions;

use crate::support::{Ran, Sandbox};

fn run(set: &str, study: &str) -> Ran {
    let sandbox = Sandbox::new();
    let mut command = sandbox
        .write("study.toml", study)
        .command(&["run", "study.toml", "--json"]);
    command.env("HGAMMA_SIMD", set).output().unwrap().into()
}

#[test]
fn every_kernel_agrees_with_the_scalar_one() {
    let exact = "exact = '0.3 * cos(2 * t + 0.4) * sin(3 * x + 1)'";
    let cases = [
        (
            "k = 0.5",
            "shape = 'interval', size = [1], cells = [9]",
            0.5,
            "reference = 4",
        ),
        (
            "k = 0.5",
            "shape = 'interval', size = [1], cells = [3], degree = 3",
            0.5,
            exact,
        ),
        (
            "k = 0.5",
            "shape = 'bowl', size = [1, 1], focus = 1, cells = [9, 5], element = 'quadrilateral'",
            0.02,
            exact,
        ),
        (
            "k = 0",
            "shape = 'rectangle', size = [1, 1], cells = [5, 4], axisymmetric = true",
            0.5,
            "reference = 3",
        ),
        (
            "equation = 'linear', beta = 'x'",
            "shape = 'rectangle', size = [1, 1], cells = [3, 3], degree = 2",
            0.5,
            exact,
        ),
        (
            "k = 0.5",
            "shape = 'box', size = [1, 1, 1], cells = [2, 2, 2]",
            0.5,
            exact,
        ),
        (
            "k = 0.5",
            "shape = 'box', size = [1, 1, 1], cells = [2, 2, 2], element = 'hexahedron'",
            0.5,
            exact,
        ),
    ];
    let mut differs = false;
    for (model, mesh, end, against) in cases {
        let study = format!(
            "model = {{ c = 1, b = 0.01, {model} }}\nmesh = {{ {mesh} }}\ntime = {{ end = {end}, steps = 10 }}\n\
             solver.tolerance = 1e-12\ninitial.u = '0.3 * cos(0.4) * sin(3 * x + 1)'\n\
             boundary.default.kind = 'absorbing'\n[study]\nlevels = [1, 2]\nquantities = ['q']\n{against}"
        );
        let values = |set| -> Vec<f64> {
            let metrics = run(set, &study).exits(1).json()["metrics"].clone();
            let values = metrics
                .as_array()
                .unwrap()
                .iter()
                .flat_map(|metric| metric["values"].as_array().unwrap());
            values.map(|value| value.as_f64().unwrap()).collect()
        };
        let scalar = values("scalar");
        assert_eq!(scalar.len(), 12);
        for set in Instructions::available()
            .into_iter()
            .filter(|set| set.name != "scalar")
        {
            for (found, expected) in values(set.name).into_iter().zip(&scalar) {
                assert!(
                    (found / expected - 1.0).abs() < 1e-8,
                    "{}: {mesh}",
                    set.name
                );
                differs |= found != *expected;
            }
        }
    }
    // The scalar code fuses no products on x86, so the last bits show that the variable is heeded.
    assert!(differs || Instructions::available().len() == 1 || cfg!(target_arch = "aarch64"));
}

#[test]
fn a_set_that_the_processor_lacks_is_refused() {
    run("sse9", "").exits(2).says(&["HGAMMA_SIMD", "scalar"]);
}
