use crate::{CLEAN, check, column, read};

const NAMES: [&str; 2] = ["h", "error"];

#[test]
fn every_separator_line_end_and_encoding() {
    for separator in [",", ", ", ";", "\t", "\t\t", " ", "    ", " | ", " & "] {
        for line_end in ["\n", "\r\n", "\r", "\n\n"] {
            let file = CLEAN.replace(',', separator).replace('\n', line_end);
            check(&file, NAMES);
            if !separator.contains(',') {
                check(file.replace('.', ","), NAMES);
            }
        }
    }
    let file = CLEAN.replace("error", "Größe");
    let marked = format!("\u{feff}{file}");
    let windows_1252: Vec<_> = file.chars().map(|c| c as u8).collect();
    check(windows_1252, ["h", "größe"]);
    for text in [file, marked] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<_> = text.encode_utf16().flat_map(order).collect();
            check(bytes, ["h", "größe"]);
        }
        check(text, ["h", "größe"]);
    }
}

#[test]
fn whatever_stands_around_a_table() {
    let above = [
        "Mesh study, run 3\n",
        "Reynolds,100\nMach,0.2\n",
        "sep=,\n",
        "# Exported: 2024-01-02\n",
        "```csv\n",
        "\"Unclosed title\n",
        "2 processors in use\n",
        "[INFO] iteration 1 residual 1e-3\n[INFO] iteration 2 residual 1e-6\n",
        "\x1b[1;32mSolved\x1b[0m in 0.3 s\n\n",
        "step,residual\n1,0.5\n2,0.25\n",
    ];
    let below = [
        "",
        ",\n,\n",
        "```",
        "\n4 levels were run.\n",
        "4 tests passed in 0.3 s",
        "rank,seconds\n0,1.5\n1,2.5",
        "Total time: 12.5 s\n",
    ];
    for separator in [",", " ", "   ", "\t"] {
        for (above, below) in above.iter().flat_map(|a| below.map(|b| (a, b))) {
            let file = format!("{above}{CLEAN}{below}");
            check(file.replace(',', separator), NAMES);
        }
    }
}

#[test]
fn headers_of_every_kind() {
    #[rustfmt::skip]
    let rows = [
        ("0.125 0.0128\n0.0625 0.003232\n0.03125 0.00081", ["1", "2"]),
        ("# A study\n# h error\n# of 3 levels\n0.125 0.0128\n0.0625 0.003232\n0.03125 0.00081", NAMES),
        ("# h error\n0.125,0.0128\n0.0625,0.003232\n0.03125,0.00081 # finest", NAMES),
        ("h,error\n[m],[Pa]\n0.125,0.0128\n0.0625,0.003232\n0.03125,0.00081", NAMES),
        (",h,error\n0,0.125,0.0128\n1,0.0625,0.003232\n2,0.03125,0.00081", NAMES),
        ("\"h\" \"error\"\n\"1\" 0.125 0.0128\n\"2\" 0.0625 0.003232\n\"3\" 0.03125 0.00081", NAMES),
        ("         h     error\n2  0.12500  0.012800\n0  0.06250  0.003232\n1  0.03125  0.000810", NAMES),
        ("       h  L2 error\n0  0.125  0.0128\n1  0.0625  0.003232\n2  0.03125  0.00081", ["h", "l2_error"]),
        ("h (m) L2 error\n0.125 0.0128\n0.0625 0.003232\n0.03125 0.00081", ["h (m)", "L2 error"]),
        ("mesh width   max gap\n0.125 0.0128\n0.0625 0.003232\n0.03125 0.00081", ["mesh width", "max gap"]),
        ("h,\"the\n\"\"error\"\", L2\"\n0.125,0.0128\n0.0625,0.003232\n0.03125,0.00081", ["h", "the \"error\", L2"]),
        ("h,10,20\n0.125,1,0.0128\n0.0625,1,0.003232\n0.03125,1,0.00081", ["h", "20"]),
        ("h error\n0.125 0.0128\nh error\n0.0625 0.003232\n\nh error\n0.03125 0.00081", NAMES),
        ("h error\n0.125 0.0128\nSolving now\n0.0625 0.003232\nUsed 289 dofs in 0.3 s\n\n# finer mesh\n0.03125 0.00081", NAMES),
        ("h error\nLevel 1\n0.125 0.0128\nLevel 2\n0.0625 0.003232\nLevel 3\n0.03125 0.00081", NAMES),
        ("h error\n0 CG norm 1.5\n1 CG norm 0.1\n0.125 0.0128\n0 CG norm 1.5\n0.0625 0.003232\n0.03125 0.00081", NAMES),
        ("mesh h error\ncoarse 0.125 0.0128\nfine 0.0625 0.003232\nvery fine 0.03125 0.00081", NAMES),
        (",0,1\n0,0.125,0.0128\n1,0.0625,0.003232\n2,0.03125,0.00081", ["0", "3"]),
        ("h error\n0.125 0.0128\n0.0625 0.003232 (1.99)\n0.03125 0.00081 (2.00)", NAMES),
        ("h;error\n0.125;0.0128 (-)\n0.0625;0.003232 (1.99)\n0.03125;0.00081 (2.00)", NAMES),
        ("# h, L2 error\n0.125 0.0128\n0.0625 0.003232\n0.03125 0.00081", ["h", "L2 error"]),
        ("# h,error\n0.125 0.0128\n0.0625 0.003232\n0.03125 0.00081", NAMES),
        ("h,error\n\"9\",0.125,0.0128\n\"2\",0.0625,0.003232\n\"30\",0.03125,0.00081", NAMES),
        ("h error\n5 0.125 0.0128\n3 0.0625 0.003232\n6 0.03125 0.00081", NAMES),
        ("h error\n0.125 1.28 ×10⁻²\n0.0625 3.232 e-3\n0.03125 8.1 (-4)", NAMES),
        ("h = 0.125, error = 1.28 × 10⁻²\nh = 6.25 e-2, error = 3.232 x 10^-3\nh = 0.03125, error = 8.1× 10⁻⁴", NAMES),
        ("variables = 3\nh error\n0.125 0.0128\n0.0625 0.003232\n0.03125 0.00081", NAMES),
        ("h error\n1/8 1.28 × 10⁻²\n1/16 3.232 × 10⁻³\n1/32 8.1 × 10⁻⁴ (finest)", NAMES),
    ];
    for (file, names) in rows {
        check(file, names);
    }
}

#[test]
fn rates_that_leave_gaps_or_have_no_names() {
    let dashes = "\
n cells       H1            error        h
0    4 1.183e-01    - 1.280e-02    - 0.125
1   16 3.291e-02 1.85 3.232e-03 1.99 0.0625
2   64 8.449e-03 1.96 8.100e-04 2.00 0.03125";
    let ragged = "\
h H1 rate error rate
0.125 0.3 0.0128
0.0625 0.15 1.0 0.003232 1.99
0.03125 0.075 1.0 0.00081 2.00";
    let aligned = "\
      h     H1    p     error     p
  0.125  0.300       0.012800
 0.0625         1.0  0.003232  1.99
0.03125  0.075  1.0  0.000810  2.00";
    for file in [dashes, ragged, aligned] {
        check(file, NAMES);
    }
    assert_eq!(
        column(aligned, "H1"),
        Ok(vec![Some(0.3), None, Some(0.075)])
    );
}

#[test]
fn markdown_boxes_and_latex() {
    let markdown = "\
Results:

| **h** | $\\|e\\|$ | error |
|:--|--:|--:|
| 1/8 | | `0.0128` |
| 1/16 | 1 | 0.003232 |
| 1/32 | 1 | **0.00081** |";
    let boxed = "┌───┬───┐\n│ h │ error │\n├───┼───┤\n│ 0.125 │ 0.0128 │\n│ 0.0625 │ 0.003232 │\n│ 0.03125 │ 0.00081 │\n└───┴───┘";
    check(markdown, NAMES);
    check(boxed, NAMES);
    let latex = r"\begin{table}[ht]
\caption{Errors on 3 meshes}
\begin{tabular}{@{}lr*{4}{c}@{}} \toprule
 & & \multicolumn{2}{c}{$H^1$} & \multicolumn{2}{c}{$L^2$} \\ \cmidrule(lr){3-4}
$p$ & $h$ & error & rate & error & rate \\ \midrule
\multirow{3}{*}{1} & $2^{-3}$ & 1 & -- & $1.28 \times 10^{-2}$ & -- \\[2pt] % 50 & 60
 & $\frac{1}{16}$ & 5\% & 1 &
   \num{3.232e-3} & 1.99 \\ & 1/32 & 1 & 1 & \textbf{0.00081} & 2.00
\end{tabular}
\end{table}";
    check(latex, ["h", "L2 error"]);
    let coloured = r"h & error \\ $\frac18$ & \SI{1.28e-2}{} \\
$\frac1{16}$ & \cellcolor[gray]{0.9}0.003232 \\ \color{red}0.03125 & \textcolor{red}{0.00081}";
    check(coloured, NAMES);
}

#[test]
fn json_in_its_usual_shapes() {
    let records = r#"{"h": 0.125, "error": 0.0128, "rate": NaN}
        {"error": 0.003232, "h": 0.0625, "note": "NaN \" \\"}
        {"h": 0.03125, "error": "8.1e-4"}"#;
    let list = format!("[{}]", records.replace("}\n", "},\n"));
    let rows = "[0.125, 0.0128], [0.0625, 0.003232], [0.03125, 0.00081]";
    let files = [
        records.to_owned(),
        format!("[INFO] started\n{records}\n[INFO] done"),
        format!("```json\n// Run 3\n{list}\n```"),
        records.replace(", ", ",\n"),
        format!("[\"h\", \"error\"]\n{}", rows.replace("], ", "]\n")),
        format!(r#"{{"title": "x", "size": [1, 2], "results": {list}}}"#),
        list,
        format!(r#"[["h", "error"], {rows}]"#),
        format!(r#"{{"columns": ["h", "error"], "index": [0, 1, 2], "data": [{rows}]}}"#),
        r#"{"h": [0.125, 0.0625, 0.03125], "rate": [2, 2], "error": [0.0128, 0.003232, 0.00081]}"#.into(),
        r#"{"h": {"0": 0.125, "1": 0.0625, "2": 0.03125}, "error": {"0": 0.0128, "1": 0.003232, "2": 0.00081}}"#.into(),
    ];
    for file in files {
        check(file, NAMES);
    }
    let nested =
        r#"{"h": [0.125, 0.0625, 0.03125], "errors": {"L2": [0.0128, 0.003232, 0.00081]}}"#;
    check(nested, ["h", "errors.L2"]);
}

#[test]
fn a_log_that_names_its_numbers() {
    let log = "\
Start: Re = 100, Ma = 0.2
Level 1: h = 0.125, L2 error = 1.28e-2
  iteration=1 residual=0.5
Level 2: h = 0.0625, L2 error = 3.232e-3, rate = 1.99
Level 3: h = 0.03125, L2 error = 8.1e-4, rate = 2.00";
    check(log, ["h", "L2 error"]);
    check(
        "h=0.125 e=0.0128\nh=0.0625 e=0.003232\nh=0.03125 e=0.00081",
        ["h", "e"],
    );
}

#[test]
fn zones_and_repeated_studies_are_tables_with_names() {
    let names = |file: &str| {
        let tables = read(file).unwrap();
        let name = |table: &hgamma_table::Table| {
            format!("{} {}", table.name().unwrap(), table.lines().len())
        };
        tables.iter().map(name).collect::<Vec<_>>()
    };
    let tecplot = r#"TITLE = "Study"
VARIABLES = "h"
"error, L2"
ZONE T="Solver A", I=3, F=POINT
0.125 0.0128
0.0625, 0.003232
0.03125
0.00081
ZONE
 DATAPACKING=POINT
1 2"#;
    check(tecplot, ["h", "error, L2"]);
    assert_eq!(names(tecplot), ["Solver A 3", "table 2 1"]);
    let twice = format!("Degree 1:\n{CLEAN}Degree 2:\n{CLEAN}\nDegree 2:\n{CLEAN}");
    let expected = ["Degree 1 3", "Degree 2 3", "Degree 2 (3) 3"];
    assert_eq!(names(&twice), expected);
    assert_eq!(names(&twice.replace(',', "  ")), expected);
}

#[test]
fn one_row_or_one_column_is_a_table() {
    assert_eq!(column("h,error\n0.1,2", "error"), Ok(vec![Some(2.0)]));
    assert_eq!(
        column("error\n4\n1\n", "error"),
        Ok(vec![Some(4.0), Some(1.0)])
    );
    assert_eq!(column("run,error\na,2", "error"), Ok(vec![Some(2.0)]));
    assert_eq!(column("0.5", "1"), Ok(vec![Some(0.5)]));
    assert_eq!(column(r#"{"error": 2}"#, "error"), Ok(vec![Some(2.0)]));
}
