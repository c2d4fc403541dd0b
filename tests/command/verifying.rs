//! `verify` and `compare` on sound, damaged and forged runs.

use std::fs;
use std::path::Path;

use crate::study::{SMALL, Study, edit, files, rehash};

/// Changes the cell of one column in iteration 3.
fn change_cell(run: &Path, column: &str, change: impl Fn(&str) -> String) {
    edit(&run.join("iterations.csv"), |text| {
        let rows: Vec<Vec<_>> = text.lines().map(|line| line.split(',').collect()).collect();
        let cell = rows[3][rows[0].iter().position(|&name| name == column).unwrap()];
        text.replace(cell, &change(cell))
    });
}

fn scale(run: &Path, column: &str, factor: f64) {
    change_cell(run, column, |cell| {
        (cell.parse::<f64>().unwrap() * factor).to_string()
    });
}

#[test]
fn a_changed_digit_fails_its_hash_and_with_new_hashes_the_rerun() {
    let (study, run) = Study::with_run(SMALL);
    study.expect(&["verify", "--strict"], 0, &["identical"]);
    scale(&run, "energy", 1.0 + 1e-15);
    study.expect(
        &["verify"],
        1,
        &["corrupt", "iterations.csv fails its hash"],
    );
    rehash(&run);
    study.expect(&["verify"], 1, &["diverged", "iteration 3, column energy"]);
}

#[test]
fn rounding_on_another_processor_is_equivalent_and_more_than_that_is_not() {
    let (study, run) = Study::with_run(SMALL);
    change_cell(&run, "solution_digest", |_| "0123456789abcdef".into());
    scale(&run, "estimate", 1.0 + 1e-12);
    edit(&run.join("manifest.yaml"), |text| {
        text.replace("cpu: ", "cpu: Not the ")
    });
    rehash(&run);
    study.expect(&["verify"], 0, &["equivalent"]);
    study.expect(&["verify", "--strict"], 1, &["equivalent"]);
    scale(&run, "estimate", 1.0 + 1e-6);
    rehash(&run);
    study.expect(
        &["verify"],
        1,
        &[
            "iteration 3, column estimate",
            "the CPU differs",
            "estimate equal",
        ],
    );
}

#[test]
fn other_code_may_move_the_true_error_a_little_and_nothing_else() {
    let (study, run) = Study::with_run(&format!("{SMALL}reference: {{element: P2}}"));
    let judge = |column, factor, status, phrase| {
        scale(&run, column, factor);
        rehash(&run);
        study.expect(&["verify"], status, &[phrase]);
    };
    judge("error", 1.0 + 1e-4, 1, "iteration 3, column error");
    edit(&run.join("manifest.yaml"), |text| {
        text.replace("source_digest: ", "source_digest: other")
    });
    judge("effectivity", 1.0 - 1e-4, 0, "equivalent");
    study.expect(&["verify", "--strict"], 1, &["equivalent"]);
    judge("error", 1.0 + 2e-3, 1, "iteration 3, column error");
    judge("energy", 1.0 + 1e-14, 1, "iteration 3, column energy");
}

#[test]
fn warnings_are_repeated_and_never_compared() {
    let (study, run) = Study::with_run(SMALL);
    edit(&run.join("manifest.yaml"), |text| {
        text + "warnings: [mind the gap]\n"
    });
    rehash(&run);
    assert_eq!(study.run("small").warnings(), ["mind the gap"]);
    assert!(
        !study
            .expect(&["show", "small"], 0, &["warning: small: mind the gap"])
            .contains("gap")
    );
    study.expect(&["verify", "--strict"], 0, &["identical"]);
}

#[test]
fn forged_inputs_snapshots_and_lengths_are_named() {
    type Forge = fn(String) -> String;
    let forgeries: [(_, Forge, _); 4] = [
        (
            "experiment.yaml",
            |text| text.replace("theta: 0.5", "theta: 0.4"),
            "experiment.yaml was changed",
        ),
        (
            "snapshots/006-nodes.csv",
            |text| text.replacen(",0\n", ",1e-9\n", 1),
            "snapshots/006-nodes.csv, line",
        ),
        (
            "iterations.csv",
            |text| text.split_inclusive('\n').take(6).collect(),
            "iteration 6 is in only one",
        ),
        (
            "manifest.yaml",
            |text| text.replace("stopped: iterations", "stopped: tolerance"),
            "stopped by tolerance",
        ),
    ];
    for (file, forge, phrase) in forgeries {
        let (study, run) = Study::with_run(SMALL);
        edit(&run.join(file), forge);
        study.expect(&["verify"], 1, &["corrupt", file]);
        rehash(&run);
        study.expect(&["verify"], 1, &[phrase]);
    }
}

#[test]
fn each_missing_or_truncated_file_is_named() {
    let (study, run) = Study::with_run(&SMALL.replace(
        "l-shape",
        "{shape: polygon, vertices: [[0, 0], [2, 0], [0, 2]]}",
    ));
    let (all, sums) = (files(&run), fs::read(run.join("SHA256SUMS")).unwrap());
    assert_eq!(all.len(), 9);
    for path in all {
        let (name, content) = (
            path.strip_prefix(&run).unwrap().to_str().unwrap(),
            fs::read(&path).unwrap(),
        );
        fs::write(&path, &content[..40]).unwrap();
        study.expect(&["verify"], 1, &["corrupt", name]);
        fs::remove_file(&path).unwrap();
        study.expect(&["verify"], 1, &["corrupt", &format!("{name} is missing")]);
        if name != "SHA256SUMS" {
            rehash(&run);
            study.expect(&["verify"], 1, &["corrupt", &format!("{name} is missing")]);
        }
        fs::write(&path, content)
            .and_then(|()| fs::write(run.join("SHA256SUMS"), &sums))
            .unwrap();
    }
    study.ok(&["verify"]);
}

#[test]
fn verifying_nothing_is_an_error() {
    Study::new().expect(&["verify"], 2, &["no runs"]);
    Study::new()
        .write("results/notes.txt", "")
        .expect(&["verify"], 2, &["no runs"]);
    Study::with_run(SMALL)
        .0
        .expect(&["verify", "smal"], 2, &["did you mean `small`?"]);
}

#[test]
fn quick_skips_long_runs_and_says_which() {
    let (study, run) = Study::with_run(SMALL);
    edit(&run.join("iterations.csv"), |text| {
        text.replacen(",33,", ",33000000,", 1)
    });
    rehash(&run);
    study.expect(&["verify", "--quick"], 2, &["nothing was verified"]);
    study.write("other.yaml", SMALL).ok(&["run", "other.yaml"]);
    study.expect(
        &["verify", "--quick"],
        0,
        &["skipped     small/", "1 identical, 1 skipped"],
    );
    for (quadrature, is_long) in [("adaptive", true), ("fixed", false)] {
        let (study, _) = Study::with_run(&format!(
            "domain: {{shape: square, level: 8}}\nproblem: {{source: 1}}\nmethod: {{quadrature: {quadrature}}}\nstop: {{iterations: 1}}"
        ));
        let runs = study.archive().runs().unwrap();
        assert_eq!(tifiss_repro::is_long(&runs[0]), is_long);
    }
}

#[test]
fn a_checkout_on_windows_verifies() {
    let (study, run) = Study::with_run(&SMALL.replace(
        "l-shape",
        "{shape: polygon, vertices: [[0, 0], [2, 0], [0, 2]]}",
    ));
    files(&run)
        .iter()
        .for_each(|path| edit(path, |text| text.replace('\n', "\r\n")));
    study.expect(&["verify", "--strict"], 0, &["identical"]);
}

#[test]
fn a_newer_format_asks_for_an_upgrade() {
    let (study, run) = Study::with_run(SMALL);
    edit(&run.join("manifest.yaml"), |text| {
        text.replace("format: 1", "format: 99")
    });
    rehash(&run);
    study.expect(&["verify"], 2, &["format 99", "upgrade"]);
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_run_is_read() {
    let (study, run) = Study::with_run(SMALL);
    // The file outside has the right hash, so reading it would pass.
    let outside = study.path("outside.csv");
    fs::copy(run.join("timings.csv"), &outside).unwrap();
    for name in ["../../../outside.csv", outside.to_str().unwrap()] {
        edit(&run.join("SHA256SUMS"), |text| {
            text.clone() + &text.lines().last().unwrap().replace("timings.csv", name)
        });
        study.expect(&["verify"], 1, &["no plain path"]);
        rehash(&run);
    }
    fs::remove_file(run.join("timings.csv"))
        .and_then(|()| std::os::unix::fs::symlink(&outside, run.join("timings.csv")))
        .unwrap();
    study.expect(&["verify"], 1, &["timings.csv is a link"]);

    let (study, run) = Study::with_run(SMALL);
    let mesh = crate::study::project("experiments/gallery/two-materials.msh");
    edit(&run.join("experiment.yaml"), |text| {
        text.replace("l-shape", "file")
            .replace("level: 3", &format!("path: {mesh}"))
    });
    rehash(&run);
    study.expect(&["verify"], 1, &["inputs/mesh.msh is missing"]);
}

#[test]
fn compare_says_what_differs_between_runs_and_between_archives() {
    let (study, run) = Study::with_run(SMALL);
    study.ok(&["run", "small.yaml", "--archive", "same"]);
    study.expect(&["compare", "results", "same"], 0, &["identical"]);
    study.ok(&[
        "run",
        "small.yaml",
        "--archive",
        "other",
        "--set",
        "method.theta=0.3",
    ]);
    let phrases = [
        "diverged",
        "iteration 2, column elements",
        "method.theta",
        "at the end",
    ];
    study.expect(&["compare", "results", "other"], 1, &phrases);
    study.expect(
        &["compare", run.to_str().unwrap(), "other/small"],
        1,
        &phrases,
    );
    study.ok(&["run", "small.yaml", "--name", "second"]);
    study.expect(&["compare", "small", "second"], 0, &["identical"]);
    study.expect(&["compare", "results", "same"], 1, &["only in results"]);
}
