//! Runs whose numbers are known from elsewhere.

use std::fs;

use tifiss_repro::{Archive, ExperimentFile};

use crate::study::{Study, project};

#[test]
fn every_iteration_of_the_known_runs_agrees() {
    let (study, cases) = (
        Study::new(),
        ExperimentFile::find(project("tests/reference")).unwrap(),
    );
    assert_eq!(cases.len(), 33);
    study.ok(&["run", &project("tests/reference")]);
    for case in cases {
        let run = study.run(case.file_stem().unwrap().to_str().unwrap());
        assert_eq!(run.manifest().warnings, [""; 0], "{run}");
        let known = fs::read_to_string(case.with_extension("csv")).unwrap();
        let rows: Vec<Vec<_>> = known
            .lines()
            .map(|line| line.split(',').collect())
            .collect();
        assert_eq!(run.iterations().rows().len(), rows.len() - 1, "{run}");
        for (row, cells) in rows[1..].iter().enumerate() {
            for (column, cell) in rows[0]
                .iter()
                .zip(cells)
                .filter(|entry| !entry.1.is_empty())
            {
                let (ours, known) = (
                    run.iterations().number(row, column).unwrap(),
                    cell.parse::<f64>().unwrap(),
                );
                let allowed = if cell.contains('.') {
                    1e-6 * known.abs()
                } else {
                    0.0
                };
                assert!(
                    (ours - known).abs() <= allowed,
                    "{run}, iteration {}: {column} is {ours}, not {known}",
                    row + 1
                );
            }
        }
    }
    assert_eq!(
        format!(
            "{:.11}",
            study.run("example2").iterations().last("probe_1").unwrap()
        ),
        "1.02679192311"
    );
}

#[test]
fn any_number_of_threads_writes_the_same_bytes() {
    for (case, dofs) in [
        ("example1-edges", "300000"),
        ("p1-hierarchical", "30000"),
        ("p2-local", "60000"),
        ("random-goal", "150000"),
        ("multilevel-both", "25000"),
    ] {
        let iterations = ["1", "2", "3"].map(|threads| {
            let study = Study::new();
            study.ok(&[
                "run",
                &project(&format!("tests/reference/{case}.yaml")),
                "--threads",
                threads,
                "--set",
                &format!("stop={{dofs: {dofs}}}"),
            ]);
            fs::read(
                study.archive().entries().unwrap()[0]
                    .path()
                    .join("iterations.csv"),
            )
            .unwrap()
        });
        assert!(
            iterations[0] == iterations[1] && iterations[0] == iterations[2],
            "{case}"
        );
    }
}

#[test]
fn the_gallery_runs_verifies_and_has_its_pictures() {
    let study = Study::new();
    study.ok(&["init", "."]);
    study.ok(&["run", "experiments/gallery"]);
    study.expect(&["verify", "--strict"], 0, &["16 identical"]);
    let page = fs::read_to_string(project("docs/gallery.md")).unwrap();
    for run in study.archive().runs().unwrap() {
        assert!(
            ["tolerance", "dofs"].contains(&&*run.manifest().stopped),
            "{run}"
        );
        assert_eq!(run.warnings(), [""; 0], "{run}");
        assert!(
            page.contains(&format!("images/{}.png", run.name()))
                && fs::exists(project(&format!("docs/images/{}.png", run.name()))).unwrap()
        );
    }
    let kellogg = study.run("kellogg").iterations().numbers("error").unwrap();
    assert!(kellogg[kellogg.len() - 1].unwrap() < 0.1 * kellogg[0].unwrap());

    // The centre depends most on the disc around it, and equally on the four corner discs.
    let sobol = study.run("cookies").table("sobol.csv").unwrap();
    let total = |m: usize| sobol.number(sobol.rows().len() - 19 + m, "total").unwrap();
    assert!((1..=9).all(|m| total(m) <= total(5)) && (total(1) / total(9) - 1.0).abs() < 0.1);
}

#[test]
fn the_frozen_sample_of_format_1_opens_whole_and_verifies() {
    let (study, sample) = (Study::new(), project("tests/format-1"));
    study.expect(
        &["verify", "--archive", &sample],
        0,
        &["plate/", "random-goal/", "small-ties/"],
    );
    let archive = Archive::at(sample);
    let (plate, random) = (
        archive.run("plate").unwrap(),
        archive.run("random-goal").unwrap(),
    );
    assert_eq!(plate.manifest().format, 1);
    assert!(
        tifiss_repro::gmsh(&plate.last_snapshot().unwrap())
            .unwrap()
            .contains("\"hole-1\"")
    );
    assert_eq!(
        random
            .last_snapshot()
            .unwrap()
            .field_names()
            .collect::<Vec<_>>(),
        ["mean", "variance", "dual", "weight"]
    );
    for table in ["indices.csv", "sobol.csv", "reference.csv", "timings.csv"] {
        assert!(!random.table(table).unwrap().rows().is_empty());
    }
}

#[test]
fn the_committed_archive_bears_out_the_claims_as_the_docs_say() {
    let arguments = [
        "validate",
        "--archive",
        &project("results"),
        &project("experiments/papers/t-ifiss.yaml"),
        "--format",
        "markdown",
    ];
    let (verdicts, page) = (
        Study::new().ok(&arguments),
        fs::read_to_string(project("docs/validation.md")).unwrap(),
    );
    for line in verdicts.lines().filter(|line| !line.contains("not judged")) {
        assert!(page.contains(line), "docs/validation.md lacks\n{line}");
    }
}
