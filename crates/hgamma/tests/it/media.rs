//! Media and bodies of revolution, through study files.

use crate::support::{Ran, Sandbox};

const MODEL: &str = "c = 1, b = 0, rho = 1, beta_a = 0.1";
const SQUARE: &str = "shape = 'rectangle', size = [1, 1], cells = [4, 4]";

fn study(model: &str, mesh: &str, rest: &str) -> String {
    format!(
        "model = {{ {model} }}\nmesh = {{ {mesh} }}\ntime = {{ end = 0.25, steps = 4 }}\nsolver.tolerance = 1e-12\n{rest}\n\
         [study]\nlevels = [2, 3, 4]\nerrors = ['u_linf_l2']\nexact = '0.2 * (1 + t + t^2) * cos(x) * cos(2 * y)'"
    )
}

fn check(model: &str, mesh: &str, rest: &str) -> Ran {
    Sandbox::new()
        .write("study.toml", study(model, mesh, rest))
        .run(&["check", "study.toml"])
}

/// The unit square in two triangles, of which the lower is in two groups.
fn halves(left: f64) -> String {
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n2 1 \"fat\"\n2 2 \"bone\"\n2 3 \"skull\"\n$EndPhysicalNames\n\
         $Nodes\n4\n1 {left} 0 0\n2 1 0 0\n3 1 1 0\n4 {left} 1 0\n$EndNodes\n\
         $Elements\n3\n1 2 2 1 1 1 3 4\n2 2 2 2 2 1 2 3\n3 2 2 3 2 1 2 3\n$EndElements\n"
    )
}

#[test]
fn a_gmsh_group_is_the_medium_that_a_test_would_choose() {
    let sandbox = Sandbox::new();
    sandbox.write("halves.msh", halves(0.0));
    let errors = |medium: &str| {
        let text = study(
            MODEL,
            "file = 'halves.msh', degree = 2, axisymmetric = true",
            medium,
        );
        let ran = sandbox
            .write("study.toml", text)
            .run(&["run", "study.toml", "--json"]);
        ran.exits(0).metric("u_linf_l2")["values"].clone()
    };
    let by_group = errors("medium.bone = { c = 2, rho = 1.8 }");
    assert_eq!(
        by_group,
        errors("medium.lower = { where = 'y < x', c = 2, rho = 1.8 }")
    );
    assert_ne!(by_group, errors("medium.fat = { c = 2, rho = 1.8 }"));

    let refused = |mesh: &str, media: &str| {
        sandbox
            .write("study.toml", study(MODEL, mesh, media))
            .run(&["check", "study.toml"])
            .exits(2)
    };
    let file = "file = 'halves.msh'";
    refused(file, "medium = { bone.c = 2, skull.c = 3 }")
        .says(&["x = 0.6667, y = 0.3333", "both `bone` and `skull`"]);
    refused(file, "medium.bones.c = 2").says(&["no group of cells `bones`", "`bone`"]);
    refused(file, "medium.bone.where = 'y > x'").says(&["chooses other cells"]);
    sandbox.write("halves.msh", halves(1e-7));
    refused("file = 'halves.msh', axisymmetric = true", "").says(&["just off the axis"]);
    sandbox.write("halves.msh", halves(-0.25));
    refused("file = 'halves.msh', axisymmetric = true", "").says(&["halves.msh", "-0.25", "x ≥ 0"]);
}

#[test]
fn what_cannot_be_meant_is_refused_with_its_place() {
    let round = format!("{SQUARE}, axisymmetric = true");
    let cases: [(&str, &str, &str, &[&str]); 16] = [
        (
            "c = 1.5, k = 0, attenuation = { db_per_m = 100, at = 5e5 }",
            SQUARE,
            "units.length = 'mm'",
            &["metres and seconds"],
        ),
        (
            MODEL,
            SQUARE,
            "medium.a.where = 'x > 0.6'",
            &["cuts the cell", "x = 0.6667"],
        ),
        (
            MODEL,
            SQUARE,
            "medium.a.where = 'x > 0.501'",
            &["cuts the cell"],
        ),
        (
            MODEL,
            SQUARE,
            "medium.a.where = 'x > 2'",
            &["`a` has no cell"],
        ),
        (
            MODEL,
            SQUARE,
            "medium.a.where = 'x - 0.5'",
            &["neither true nor false"],
        ),
        (MODEL, SQUARE, "medium.a.where = 'x > t'", &["uses `t`"]),
        (MODEL, SQUARE, "medium.a.c = 2", &["no cell", "where ="]),
        (
            MODEL,
            SQUARE,
            "medium = { a.where = 'x > 0.5', b.where = 'y > 0.5' }",
            &["both `a` and `b`", "y = 0.5833"],
        ),
        (
            "c = 1, b = 0, k = 0",
            SQUARE,
            "medium.a = { where = 'x > 0.5', rho = 2 }",
            &["[model] has none"],
        ),
        (
            "c = 1, b = 0, k = 0",
            SQUARE,
            "medium.a = { where = 'x > 0.5', beta_a = 2 }",
            &["without `rho`"],
        ),
        (
            "c = 1, b = 0, equation = 'linear'",
            SQUARE,
            "medium.a.where = 'x > 0.5'",
            &["one medium"],
        ),
        (
            "c = 1500, k = 0, attenuation = { db_per_m = 100, at = 0.5 }",
            SQUARE,
            "",
            &["in hertz"],
        ),
        (
            MODEL,
            "shape = 'bowl', size = [1, 1], cells = [4, 4], focus = 1, axisymmetric = true",
            "",
            &["`bowl` shape is plane"],
        ),
        (
            MODEL,
            "shape = 'box', size = [1, 1, 1], cells = [1, 1, 1], axisymmetric = true",
            "",
            &["in 3D"],
        ),
        (
            MODEL,
            &round,
            "boundary.left.kind = 'neumann'",
            &["axis of symmetry"],
        ),
        (
            MODEL,
            SQUARE,
            "boundary.top = { kind = 'absorbing', sponge = 0.2 }",
            &["`exact` cannot hold"],
        ),
    ];
    for (model, mesh, rest, phrases) in cases {
        check(model, mesh, rest)
            .exits(2)
            .says(phrases)
            .says(&["study.toml:"]);
    }
}

#[test]
fn a_medium_makes_its_own_coefficients_from_what_it_inherits() {
    let model = "c = 1500, rho = 1000, beta_a = 3.5, attenuation = { db_per_m = 100, at = 500e3 }";
    let printed = check(
        model,
        SQUARE,
        "medium.fast = { where = 'x > 0.5', c = 3000, rho = 2000 }",
    )
    .exits(0)
    .stdout;
    // b = 2αc³/ω² and k = β/(ρc²)
    for phrase in [
        "is b = 0.007874",
        "square of the frequency",
        "c = 3000, b = 0.06299, k = 1.944e-10",
    ] {
        assert!(printed.contains(phrase), "{printed}");
    }
}

#[test]
fn degeneracy_is_judged_by_each_cells_own_k() {
    let run = |test: &str| {
        let text = format!(
            "model = {{ c = 1, b = 0, k = 0 }}\nmesh = {{ shape = 'interval', size = [1], cells = [8] }}\n\
             time = {{ end = 0.01, steps = 2 }}\ninitial.u = 'x'\nboundary.default.kind = 'neumann'\n\
             medium.soft = {{ where = '{test}', k = 0.8 }}"
        );
        Sandbox::new()
            .write("study.toml", text)
            .run(&["solve", "study.toml", "--json"])
    };
    let margin = run("x < 0.5").exits(0).json()["levels"][0]["smallest_margin"]
        .as_f64()
        .unwrap();
    assert!((margin - 0.2).abs() < 1e-3);
    run("x > 0.5")
        .exits(3)
        .says(&["in the medium `soft`", "1/(2k) = 0.625"]);
}
