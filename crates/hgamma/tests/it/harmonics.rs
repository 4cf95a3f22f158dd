//! Amplitudes, the focus, resolution and sponges.

use serde_json::Value;

use crate::support::{Ran, Sandbox};

/// A wave of amplitude 3 and length 1 passes the probe from t = 2 on, and is steady from t = 4.
fn rod(changes: &[(&str, &str)], command: &[&str]) -> Ran {
    let text = "model = { c = 1, b = 0, k = 0 }
        mesh = { shape = 'interval', size = [3], cells = [30], degree = 3 }
        boundary.left = { kind = 'dirichlet', value = '3 * sin(min(t, 2) * pi / 4)^4 * sin(2 * pi * t)' }
        boundary.right = { kind = 'absorbing' }
        time = { end = 8, steps = 640 }
        probes.mic = [2]
        harmonics = { frequency = 1, periods = 2 }
        gate.harmonic1_mic = { min = 0 }
        study = { levels = [1, 2, 3], refine = 'both', quantities = ['harmonic1_mic'] }";
    let text = changes
        .iter()
        .fold(text.to_owned(), |text, (old, new)| text.replace(old, new));
    Sandbox::new()
        .write("study.toml", text)
        .run(&[command, &["study.toml"]].concat())
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|number| number.as_f64().unwrap())
        .collect()
}

fn figure(results: &Value, name: &str) -> Value {
    let mut figures = results["figures"].as_array().unwrap().iter();
    figures
        .find(|figure| figure["name"] == name)
        .unwrap()
        .clone()
}

#[test]
fn a_steady_wave_has_its_amplitude_and_an_unsteady_one_is_warned_of() {
    let ran = rod(&[], &["run", "--json"]).warns(&[]);
    assert!((numbers(&ran.metric("harmonic1_mic")["values"])[2] - 3.0).abs() < 1e-3);
    let level = &ran.json()["levels"][2];
    assert!((level["points_per_wavelength"].as_f64().unwrap() - 120.0).abs() < 1e-9);
    assert_eq!(level["steps_per_period"], 320.0);
    for change in [
        ("end = 8", "end = 5"),
        ("end = 8", "end = 2"),
        ("frequency = 1", "frequency = 1.01"),
    ] {
        for command in ["run", "solve"] {
            rod(&[change], &[command, "--json"]).warns(&["not-periodic"]);
        }
    }
}

#[test]
fn a_steady_probe_is_doubted_while_an_echo_may_come() {
    let long = ("size = [3], cells = [30]", "size = [9], cells = [90]");
    rod(&[long], &["run", "--json"]).warns(&[]);
    for reflector in [
        ("'absorbing'", "'neumann'"),
        (
            "probes.",
            "medium.far = { where = 'x > 8', c = 2 }\nprobes.",
        ),
    ] {
        rod(&[long, reflector], &["run", "--json"]).warns(&["not-periodic"]);
    }
}

#[test]
fn too_few_points_or_steps_are_warned_of_before_solving() {
    let printed = rod(&[], &["check", "--strict"]).exits(0).stdout;
    assert!(
        printed.contains("30 points a wavelength, 80 steps a period"),
        "{printed}"
    );
    let cases: [(&[_], _); 5] = [
        (
            &[("[30], degree = 3", "[9]")],
            "level 3 has 12 points a wavelength",
        ),
        (&[("640", "32")], "level 3 has 16 steps a period"),
        (
            &[("harmonic1", "harmonic20")],
            "16 steps a period of harmonic 20",
        ),
        (
            &[("640", "128"), ("min = 0", "within = 0.01")],
            "level 1 has 16 steps",
        ),
        (
            &[(
                "probes.",
                "medium.slow = { where = 'x > 2', c = 0.04 }\nprobes.",
            )],
            "4.8 points",
        ),
    ];
    for (changes, phrase) in cases {
        rod(changes, &["check", "--strict"])
            .exits(1)
            .says(&[phrase, "--allow resolution"]);
    }
}

#[test]
fn mistakes_in_harmonics_and_sponges_are_named() {
    let cases = [
        (("periods = 2", "periods = 9"), 2, "the run lasts 8 periods"),
        (
            ("harmonics = { frequency = 1, periods = 2 }", ""),
            2,
            "needs a frequency",
        ),
        (("harmonic1", "harmonic0"), 2, "counted from 1"),
        (("'harmonic1_mic'", "'harmonic2_mike'"), 2, "harmonic2_mic"),
        (
            ("periods = 2", "axis = [[4], [5]]"),
            2,
            "no line through the mesh",
        ),
        (
            ("'dirichlet',", "'dirichlet', sponge = 1,"),
            2,
            "only an absorbing side",
        ),
        (
            ("'absorbing'", "'absorbing', sponge = 0.5"),
            0,
            "0.5 wavelengths thick",
        ),
        (
            ("'absorbing'", "'absorbing', sponge = 2"),
            0,
            "this probe lies in a sponge",
        ),
        (
            ("'absorbing'", "'absorbing', sponge = 4"),
            0,
            "damps its drive",
        ),
    ];
    for (change, status, phrase) in cases {
        rod(&[change], &["check"]).exits(status).says(&[phrase]);
    }
}

/// Between rigid walls, a mode is two plane waves at one angle. What comes back makes its amplitude ripple.
fn reflection(degrees: f64, sponge: &str) -> f64 {
    let width = 0.5 / degrees.to_radians().sin();
    let text = format!(
        "model = {{ c = 1, b = 0, k = 0 }}
         mesh = {{ shape = 'rectangle', size = [{width}, 6], cells = [3, 24], element = 'quadrilateral', degree = 4 }}
         boundary.default.kind = 'neumann'
         boundary.bottom = {{ kind = 'absorbing', value = 'cos(pi * x / {width}) * (1 + erf(t / 8 - 3)) * sin(2 * pi * t)' }}
         boundary.top = {{ kind = 'absorbing'{sponge} }}
         time = {{ end = 80, steps = 4000 }}
         snapshots.count = 1
         harmonics = {{ frequency = 1, axis = [[0, 1], [0, 3]] }}"
    );
    let ran = Sandbox::new()
        .write("study.toml", text)
        .run(&["solve", "study.toml", "--json"]);
    let amplitudes = numbers(&figure(&ran.exits(0).json(), "profile")["curves"][0]["y"]);
    let [low, high] =
        [f64::min, f64::max].map(|most| amplitudes.iter().copied().fold(f64::NAN, most));
    (high - low) / (high + low)
}

#[test]
fn a_side_and_a_sponge_reflect_what_the_theory_of_plane_waves_gives() {
    // For the side, (1 − cos θ)/(1 + cos θ). For the sponges, a product of transfer matrices of 400 layers.
    let cases = [
        (30.0, "", 0.0718),
        (45.0, "", 0.1716),
        (60.0, "", 0.3333),
        (30.0, ", sponge = 2", 0.0017),
        (45.0, ", sponge = 2", 0.0028),
        (60.0, ", sponge = 2", 0.0690),
        (30.0, ", sponge = 3", 0.0005),
        (45.0, ", sponge = 3", 0.0012),
        (60.0, ", sponge = 3", 0.0049),
    ];
    for (degrees, sponge, expected) in cases {
        let found = reflection(degrees, sponge);
        println!("{degrees}°{sponge}: {found:.4}");
        assert!(
            (found - expected).abs() < 3e-4 + 0.02 * expected,
            "{degrees}°{sponge}: {found}"
        );
    }
}

#[test]
fn the_coarsest_level_of_the_bowl_has_oneils_focus() {
    let study = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../studies/ultrasound/itrusst-1.toml"
    );
    let sandbox = Sandbox::new();
    let ran = sandbox.run(&["solve", study, "--out", "out", "--json"]);
    let results = ran.exits(0).warns(&[]).json();
    let (notes, profile) = (
        results["notes"].as_array().unwrap(),
        figure(&results, "profile"),
    );
    let said = |start: &str| -> Vec<f64> {
        let note = notes
            .iter()
            .filter_map(Value::as_str)
            .find(|note| note.starts_with(start))
            .unwrap();
        note.split([' ', ','])
            .filter_map(|word| word.parse().ok())
            .collect()
    };
    assert!((said("The first harmonics")[0] / 1_077_488.0 - 1.0).abs() < 0.01);
    for (found, expected) in
        said("The focus")
            .into_iter()
            .zip([0.06193, 1_094_411.0, 0.02625, 0.004066])
    {
        assert!((found / expected - 1.0).abs() < 0.03, "{found}");
    }
    let highest = numbers(&profile["curves"][0]["y"])
        .into_iter()
        .fold(0.0, f64::max);
    assert!(
        profile["curves"][0]["label"] == "O'Neil" && (highest / 1_094_411.0 - 1.0).abs() < 1e-5
    );
    assert_eq!(figure(&results, "amplitude")["colour"]["unit"], "Pa");
    assert!(sandbox.path("out/fundamental.vtu").exists());
}
