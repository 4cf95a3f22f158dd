//! Studies on meshes from files.

use std::f64::consts::FRAC_PI_2;

use crate::support::{Ran, Sandbox};

/// A quarter of the ring between the radii 1 and 2, in `n` by 2`n` pairs of triangles. Its groups
/// are the arcs `inner` and 2, the arc `seam` inside it, and the surface `ring`.
fn ring(n: usize) -> String {
    let node = |radial: usize, round: usize| 1 + radial + (n + 1) * round;
    let (mut nodes, mut elements) = (Vec::new(), Vec::new());
    for (i, j) in (0..=2 * n).flat_map(|j| (0..=n).map(move |i| (i, j))) {
        let (radius, angle) = (
            1.0 + i as f64 / n as f64,
            FRAC_PI_2 * j as f64 / (2 * n) as f64,
        );
        let [a, b, c, d] = [
            node(i, j),
            node(i + 1, j),
            node(i + 1, j + 1),
            node(i, j + 1),
        ];
        nodes.push(format!(
            "{a} {} {} 0",
            radius * angle.cos(),
            radius * angle.sin()
        ));
        if j < 2 * n && i < n {
            elements.extend([
                format!("1 2 1 9 {a} {b} {c}"),
                format!("1 2 1 9 {a} {d} {c}"),
            ]);
        }
        let arcs = [(0, 1), (n, 2), (1, 3)]
            .into_iter()
            .filter(|arc| j < 2 * n && arc.0 == i);
        elements.extend(arcs.map(|(_, group)| format!("1 1 1 {group} {a} {d}")));
    }
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n\
         $PhysicalNames\n3\n1 1 \"inner\"\n1 3 \"seam\"\n2 9 \"ring\"\n$EndPhysicalNames\n\
         $Nodes\n{}\n{}\n$EndNodes\n$Elements\n{}\n{}\n$EndElements\n",
        nodes.len(),
        nodes.join("\n"),
        elements.len(),
        elements.join("\n"),
    )
}

const STUDY: &str = r#"model = { c = 1, b = 0.1, k = 0.5 }
mesh = { file = "ring 4.msh" }
boundary.inner = { kind = "neumann" }
boundary.2 = { kind = "absorbing" }
time = { end = 0.2, steps = 10 }

[study]
levels = [1, 2, 3]
exact = "0.2 * cos(t + 0.4) * cos(x + 0.5) * cos(2 * y)"
errors = ["u_linf_l2", "grad_u_linf_l2"]
"#;

const FILE: &str = r#"file = "ring 4.msh""#;
const FILES: &str = r#"files = ["ring 4.msh", "ring 6.msh", "ring 9.msh"]"#;

/// A part of the study, and what stands in its place.
type Change<'a> = (&'a str, &'a str);

/// Runs the study, which is in a folder beside its meshes, with some of its text replaced.
fn run(changes: &[Change]) -> Ran {
    let sandbox = Sandbox::new();
    for n in [4, 6, 9] {
        sandbox.write(&format!("case/ring {n}.msh"), ring(n));
    }
    let wide = format!("\u{feff}{}", ring(4));
    sandbox.write(
        "case/wide.msh",
        Vec::from_iter(wide.encode_utf16().flat_map(u16::to_le_bytes)),
    );
    sandbox.write("case/cut.msh", &ring(4)[..900]);
    let study = changes.iter().fold(STUDY.to_owned(), |study, (from, to)| {
        assert!(study.contains(from));
        study.replace(from, to)
    });
    sandbox
        .write("case/study.toml", study)
        .run(&["run", "case/study.toml", "--json"])
}

fn number(ran: &Ran, metric: &str, path: &str) -> f64 {
    ran.metric(metric).pointer(path).unwrap().as_f64().unwrap()
}

#[test]
fn a_file_is_refined_with_its_groups_and_h_halves() {
    let ran = run(&[]).exits(0);
    assert!((number(&ran, "u_linf_l2", "/order") - 2.0).abs() < 0.1);
    // The longest edge is a diagonal of the outermost cells, by the law of cosines.
    let diagonal = (4.0 + 1.75 * 1.75 - 7.0 * (FRAC_PI_2 / 8.0).cos()).sqrt();
    assert!((number(&ran, "u_linf_l2", "/h/2") - diagonal / 4.0).abs() < 1e-12);
}

#[test]
fn a_file_in_utf_16_gives_the_same_errors() {
    let errors = |name| run(&[("ring 4", name), ("[1, 2, 3]", "[1]")]).metric("u_linf_l2");
    assert_eq!(errors("wide")["values"], errors("ring 4")["values"]);
}

#[test]
fn groups_that_overlap_may_say_the_same() {
    let errors = |change| run(&[change, ("[1, 2, 3]", "[1]")]).metric("u_linf_l2");
    let twice = errors(("time =", "boundary.1 = { kind = \"neumann\" }\ntime ="));
    assert_eq!(
        twice["values"],
        errors(("time =", "units.u = \"Pa\"\ntime ="))["values"]
    );
}

#[test]
fn a_file_for_each_level_has_the_mean_size_of_its_cells_as_h() {
    let ran = run(&[(FILE, FILES), ("levels = [1, 2, 3]", "")]).exits(0);
    assert!((number(&ran, "u_linf_l2", "/order") - 2.0).abs() < 0.1);
    let area = 18.0 * 1.5 * (FRAC_PI_2 / 18.0).sin();
    assert!((number(&ran, "u_linf_l2", "/h/2") - (area / 324.0).sqrt()).abs() < 1e-12);
}

#[test]
fn mistakes_are_refused_with_their_cause() {
    let reference = ("exact = ", "reference = 5\n# ");
    #[rustfmt::skip]
    let cases: [(&[Change], &[&str]); 14] = [
        (&[("ring 4", "gone")], &["gone.msh", "study.toml:2"]),
        (&[("ring 4", "cut")], &["cut.msh", "cut off"]),
        (&[("ring 4.msh", "ring.geo")], &["a geometry, not a mesh"]),
        (&[(".inner", ".iner")], &["no side `iner`", "`inner`, `1`, `2`"]),
        (&[(".inner", ".seam")], &["inside the domain"]),
        (&[(".inner", ".ring")], &["a group of Surfaces"]),
        (&[("boundary.2", "boundary.1")], &["share a facet", "study.toml:4"]),
        (&[("boundary.2", "boundary.1"), ("absorbing", "dirichlet")], &["`inner` has no effect"]),
        (&[("file =", "cells = [2], file =")], &["the mesh is a file"]),
        (&[(FILE, "files = []")], &["is empty"]),
        (&[(FILE, FILES), ("ring 9", "ring 6")], &["not finer"]),
        (&[(FILE, FILES), ("3]", "4]")], &["level 4 has no mesh"]),
        (&[(FILE, FILES), reference], &["not nested"]),
        (&[(FILE, FILES), ("[study]", "[study]\nrefine = \"time\"")], &["share one mesh"]),
    ];
    for (changes, phrases) in cases {
        run(changes).exits(2).says(phrases);
    }
}

#[test]
fn a_reentrant_corner_fails_the_gate_with_the_orders_of_its_singularity() {
    let study = concat!(env!("CARGO_MANIFEST_DIR"), "/../../studies/corner.toml");
    let ran = Sandbox::new().run(&["run", study, "--json"]).exits(1);
    for (metric, order) in [("u_linf_l2", 4.0 / 3.0), ("grad_u_linf_l2", 2.0 / 3.0)] {
        assert_eq!(ran.metric(metric)["verdict"], "fail");
        assert!(
            (number(&ran, metric, "/order") - order).abs() < 0.05,
            "{metric}"
        );
    }
}
