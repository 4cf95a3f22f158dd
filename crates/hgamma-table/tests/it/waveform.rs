//! Signals in the layouts that oscilloscopes save, with invented numbers.

use hgamma_table::Waveform;

const COUNT: usize = 60;

fn sample(i: usize) -> (f64, f64) {
    (
        -1e-6 + 5e-8 * i as f64,
        (40.0 * (0.3 * i as f64).sin()).round() / 50.0,
    )
}

fn file(head: &str, row: impl Fn(usize, f64, f64) -> String) -> String {
    let rows = (0..COUNT).map(|i| row(i, sample(i).0, sample(i).1) + "\r\n");
    head.replace('\n', "\r\n") + &String::from_iter(rows)
}

fn plain(head: &str) -> String {
    file(head, |_, t, v| format!("{t:.6e},{v}"))
}

#[test]
fn each_makers_layout_gives_the_same_samples() {
    let beside = [
        "Record Length,6.000000e+01",
        "Sample Interval,5.000000e-08",
        "Trigger Point,2.0e+01",
        ",",
        ",",
        ",",
        "Source,CH1",
        "Vertical Units,V",
        "Vertical Scale,5.000000e-01",
        "Horizontal Units,s",
        "Model Number,TDS2012B",
    ];
    let files = [
        ("bare", plain("")),
        ("headed", plain("t,p\n")),
        ("a signal named like a unit", plain("t,s\n")),
        (
            "times last",
            file("p,Time (s)\n", |_, t, v| format!("{v},{t:e}")),
        ),
        (
            "Tektronix TDS",
            file("", |i, t, v| {
                format!("{},,{t:16.12},{v:10.5},", beside.get(i).unwrap_or(&","))
            }),
        ),
        (
            "Tektronix MSO",
            plain(
                "Model,MSO2024\nFirmware Version,1.56\n\nPoint Format,Y,\nHorizontal Units,S,\nHorizontal Scale,4e-06,\nSample Interval,5e-08,\nRecord Length,60,\nVertical Scale,0.5,\nLabel,,\nTIME,CH1\n",
            ),
        ),
        (
            "Keysight",
            file("x-axis,1\nsecond,Volt\n", |_, t, v| {
                format!("{t:+.6E},{v:+.6E}")
            }),
        ),
        (
            "LeCroy",
            plain(
                "LECROYWR64Xi,12345,Waveform\nSegments,1,SegmentSize,60\nSegment,TrigTime,TimeSinceSegment1\n#1,21-Mar-2020 09:37:08,0\nTime,Ampl\n",
            ),
        ),
        (
            "Rigol",
            file(
                "X,CH1,Start,Increment,\nSequence,Volt,-1.000000e-06,5.000000e-08\n",
                |i, _, v| format!("{i},{v:.2e},"),
            ),
        ),
        (
            "Siglent",
            plain(
                "Record Length,Analog:60\nSample Interval,5.0E-08\nVertical Units,CH1:V,\nVertical Scale,CH1:0.50,\nHorizontal Units,us\nSource,CH1\nSecond,Value\n",
            ),
        ),
        ("Rohde & Schwarz", plain("in s,C1 in V\n")),
        (
            "PicoScope",
            file("Time,Channel A\n(us),(mV)\n\n", |_, t, v| {
                format!("{:.8},{v:.8}", t * 1e6)
            }),
        ),
        (
            "PicoScope in German",
            file("Zeit;Kanal A\n(ms);(V)\n\n", |_, t, v| {
                format!("{:.8};{v:.8}", t * 1e3).replace('.', ",")
            }),
        ),
        (
            "tabs",
            file("Time [µs]\tPressure [kPa]\n", |_, t, v| {
                format!("{:.2}\t{v}", t * 1e6)
            }),
        ),
        (
            "NumPy",
            file("# time_ns p\n", |_, t, v| {
                format!("{:.18e} {v:.18e}", t * 1e9)
            }),
        ),
        (
            "pandas",
            file(",time,p\n", |i, t, v| format!("{i},{t:e},{v:?}")),
        ),
    ];
    for (maker, file) in files {
        let waveform = Waveform::read(file.as_bytes(), None, None)
            .unwrap_or_else(|error| panic!("{maker}: {error}"));
        assert_eq!(waveform.samples.len(), COUNT, "{maker}");
        for (i, (time, value)) in waveform.samples.into_iter().enumerate() {
            let time = time * waveform.unit.unwrap_or(1.0);
            assert!(
                (time - sample(i).0).abs() < 1e-12 && (value - sample(i).1).abs() < 1e-9,
                "{maker}: {i}"
            );
        }
    }
}

#[test]
fn a_channel_is_chosen_and_never_guessed() {
    let file = file("TIME,CH1,CH2\n", |_, t, v| format!("{t:e},{v},{}", 2.0 * v));
    let read = |value| Waveform::read(file.as_bytes(), None, value);
    assert!(
        read(None)
            .unwrap_err()
            .to_string()
            .contains("several channels")
    );
    for (name, factor) in [("CH1", 1.0), ("ch2", 2.0), ("3", 2.0)] {
        assert_eq!(read(Some(name)).unwrap().samples[7].1, factor * sample(7).1);
    }
}

#[test]
fn a_channel_goes_by_its_name_before_its_position_and_has_its_own_times() {
    let numbered = file("x-axis,1,2\nsecond,Volt,Volt\n", |_, t, v| {
        format!("{t:e},{v},{}", 2.0 * v)
    });
    let paired = file("Time (s),1,Time (us),2\n", |_, t, v| {
        format!("{:e},{v},{},{}", t + 1.0, t * 1e6, 2.0 * v)
    });
    for file in [&numbered, &paired] {
        let waveform = Waveform::read(file.as_bytes(), None, Some("2")).unwrap();
        let (time, value) = waveform.samples[7];
        assert!(
            (time * waveform.unit.unwrap() - sample(7).0).abs() < 1e-15
                && value == 2.0 * sample(7).1
        );
    }
    assert!(Waveform::read(plain("t,p\n").as_bytes(), None, Some("1")).is_err());
}

#[test]
fn a_damaged_row_is_refused_with_its_line() {
    for damaged in [
        "1e-9,0.5",
        "9.5e-7,0.5",
        "1e-6,",
        "1e-6,NaN",
        "1e-6,Infinity",
        "1e-6,OVER",
        "1e-6,9.9E+37",
        "1e-6",
        ",0.5",
    ] {
        let file = file("t,p\n", |i, t, v| {
            if i == 40 {
                damaged.into()
            } else {
                format!("{t:.3e},{v}")
            }
        });
        let error = Waveform::read(file.as_bytes(), None, None)
            .unwrap_err()
            .to_string();
        assert!(error.contains("line 42"), "{damaged}: {error}");
    }
    let twice = plain("t,p\n").repeat(2);
    assert!(Waveform::read(twice.as_bytes(), None, None).is_err());
}
