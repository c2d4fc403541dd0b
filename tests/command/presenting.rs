//! `show`, `plot` and `report`.

use std::fs;

use tifiss_repro::{Archive, Paper};

use crate::study::{SMALL, Study, project};

#[test]
fn show_gives_every_format() {
    let (study, run) = Study::with_run(SMALL);
    assert_eq!(
        study.ok(&["show", "small", "--format", "csv"]),
        fs::read_to_string(run.join("iterations.csv")).unwrap()
    );
    let json: serde_json::Value =
        serde_json::from_str(&study.ok(&["show", "small", "--format", "json"])).unwrap();
    assert_eq!(json[0]["dofs"], 33);
    study.expect(
        &["show", "small", "--format", "latex"],
        0,
        &["\\toprule", "probe\\_1", "\\bottomrule"],
    );
    study.expect(&["list"], 0, &["small"]);
    study.expect(&["completions", "bash"], 0, &["verify"]);
}

#[test]
fn every_kind_of_plot_draws_something_of_its_own() {
    let (study, _) = Study::with_run(&format!(
        "{SMALL}random: {{expansion: fourier}}\ngoal: {{weight: x}}\nreference: {{element: P2}}"
    ));
    let fields = ["mean", "variance", "dual", "weight", "indicators"];
    let flat = ["convergence", "effectivity", "mesh"]
        .into_iter()
        .chain(fields)
        .map(|kind| vec!["--kind", kind]);
    let mut drawings = std::collections::HashSet::new();
    for options in flat.chain(fields.map(|kind| vec!["--kind", kind, "--surface"])) {
        study.ok(&[&["plot", "small", "-o", "figure.svg"], &options[..]].concat());
        let svg = fs::read_to_string(study.path("figure.svg")).unwrap();
        // The title names the kind, so it is left out of the comparison.
        let drawn: String = svg
            .lines()
            .filter(|line| line.starts_with("<image") || line.starts_with("<poly"))
            .collect();
        assert!(
            svg.lines()
                .all(|line| line.starts_with("<image") || !line.contains("NaN"))
                && drawings.insert(drawn),
            "{options:?}"
        );
    }
    study.expect(
        &["plot", "small", "--kind", "mesh", "--iteration", "2"],
        2,
        &["only of [6]"],
    );
    study.expect(
        &["plot", "small", "-o", "figure.jpg"],
        2,
        &[".pdf, .svg or .png"],
    );
}

#[test]
fn a_run_that_is_zero_everywhere_can_be_drawn() {
    let (study, _) = Study::with_run("domain: square\nstop: {tolerance: 1}");
    for options in [
        &["--kind", "convergence"][..],
        &["--kind", "indicators"],
        &["--kind", "solution", "--surface"],
    ] {
        study.ok(&[&["plot", "small", "-o", "zero.png"], options].concat());
        assert!(
            fs::read(study.path("zero.png"))
                .unwrap()
                .starts_with(b"\x89PNG")
        );
    }
}

#[test]
fn a_mesh_of_half_a_million_triangles_gives_a_small_file() {
    let (study, _) = Study::with_run(
        "domain: {shape: square, level: 9}\nstop: {iterations: 1}\nsnapshots: [last]",
    );
    study.ok(&["plot", "small", "--kind", "mesh"]);
    assert!(
        study.run("small").iterations().last("elements") > Some(5e5)
            && fs::metadata(study.path("small-mesh.svg")).unwrap().len() < 500_000
    );
}

#[test]
fn a_users_text_stays_text() {
    let study = Study::new();
    study.write(
        "small.yaml",
        format!("{SMALL}description: <script>alert(1)</script>\nclaims: [{{source: <b>, quantity: dofs, value: 1}}]"),
    );
    study.ok(&["run", "small.yaml", "--name", "a&b"]);
    study.ok(&["run", "small.yaml"]);
    study.ok(&["report", "--experiments", "."]);
    let page = fs::read_to_string(study.path("report.html")).unwrap();
    assert!(
        page.contains("&lt;script&gt;")
            && page.contains("&lt;b&gt;")
            && !page.contains("<script")
            && !page.contains("a&b")
    );
    study.ok(&["plot", "a&b", "-o", "figure.svg"]);
    assert!(
        fs::read_to_string(study.path("figure.svg"))
            .unwrap()
            .contains("a&amp;b")
    );
}

#[test]
fn the_committed_archive_gives_every_figure_and_table_of_the_paper() {
    let paper = Paper::open(&Archive::at(project("results"))).unwrap();
    assert!(
        (1..=Paper::FIGURES).all(|number| paper
            .figure(number)
            .unwrap()
            .to_svg()
            .contains("<polyline"))
    );
    assert!(paper.spread().unwrap().to_svg().contains("tie orders") && paper.figure(13).is_err());
    assert!(
        [1, 2]
            .into_iter()
            .all(|number| paper.table(number).unwrap().rows().len() >= 6)
    );
    assert!(
        paper
            .table(3)
            .unwrap()
            .rows()
            .iter()
            .all(|row| row[1] == row[2])
    );
}

#[test]
fn an_exported_mesh_with_a_slit_reads_back_and_replaces_no_input() {
    let cracked = "domain: {shape: polygon, vertices: [[0, 0], [2, 0], [2, 1], [0, 1]], slits: [[[2, 0.5], [1, 0.5]]]}";
    let rest = "\nproblem: {source: y > 0.5}\nstop: {iterations: 8}";
    let (study, _) = Study::with_run(&format!("{cracked}{rest}"));
    assert_eq!(
        study.ok(&["export", "small", "--format", "msh"]),
        "small-008.msh\n"
    );
    study
        .write(
            "again.yaml",
            format!("domain: {{shape: file, path: small-008.msh}}{rest}"),
        )
        .ok(&["run", "again.yaml"]);
    let energies = [
        study.run("small").iterations().last("energy"),
        study.run("again").iterations().number(0, "energy"),
    ];
    assert!((energies[0].unwrap() / energies[1].unwrap() - 1.0).abs() < 1e-12);
}

#[test]
fn a_run_warns_of_what_its_estimate_cannot_have_seen() {
    let study = Study::new();
    study.write(
        "own.yaml",
        "domain: square\nproblem: {source: sin(8*pi*x)}\nstop: {tolerance: 0.1}",
    );
    study.expect(&["run", "own.yaml"], 0, &["ended on the coarse mesh"]);
    study.expect(
        &[
            "run",
            "own.yaml",
            "--set",
            "random.expansion={kind: terms, terms: [0.1, 0, 0.5]}",
        ],
        0,
        &["only 2 of the 3"],
    );
    study.expect(&["show", "own"], 0, &["the newest of 2 runs"]);
}
