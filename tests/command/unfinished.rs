//! A run that fails keeps its sound iterations, and the runs after it go ahead.

use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use tifiss_repro::{Entry, ExperimentFile, Run};

use crate::study::{SMALL, Study, edit, rehash};

/// The coefficient is negative in a speck at the corner, which only a fine mesh finds.
const SPECK: &str = "\
domain: l-shape
problem: {source: 1}
random: {expansion: {kind: terms, mean: '1 - 2*(hypot(x, y) < 0.004)', terms: [0.2*x, 0.1*y]}}
probes: [[0.5, 0.5]]
snapshots: [first, last]
stop: {iterations: 40}
";

fn failed_run(experiment: &str, phrase: &str) -> (Study, Run) {
    let study = Study::new();
    study
        .write("own.yaml", experiment)
        .expect(&["run", "own.yaml"], 2, &[phrase]);
    let run = study.run("own");
    assert!(
        run.manifest().stopped == "failed"
            && run.manifest().cause.as_ref().unwrap().contains(phrase)
    );
    study.expect(&["verify", "--strict"], 0, &["1 identical"]);
    (study, run)
}

/// Changes why a run stopped, with new hashes.
fn restate(folder: &Path, stopped: &str) {
    edit(&folder.join("manifest.yaml"), |text| {
        format!(
            "{}stopped: {stopped}\n",
            text.split("stopped:").next().unwrap()
        )
    });
    rehash(folder);
}

/// Moves an unfinished run to the id that the docs give it.
fn move_to_its_id(folder: &Path) -> PathBuf {
    let run = Entry::at(folder).open().unwrap();
    let (manifest, rows) = (run.manifest(), run.iterations().rows().len());
    let dependencies = manifest.code.dependencies.iter();
    let dependencies: String = dependencies
        .map(|(name, version)| format!(" {name}={version}"))
        .collect();
    let facts = format!(
        "{}{}{dependencies}{}{rows}",
        manifest.input_hash, manifest.code.source_digest, manifest.stopped
    );
    let id: String = Sha256::digest(facts)[..6]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    let moved = folder.with_file_name(id);
    fs::rename(folder, &moved).unwrap();
    moved
}

#[test]
fn a_late_failure_keeps_all_that_a_shorter_run_has() {
    let (study, run) = failed_run(SPECK, "not positive");
    let rows = run.iterations().rows().len();
    assert!(rows > 3);
    study.ok(&[
        "run",
        "own.yaml",
        "--name",
        "short",
        "--set",
        &format!("stop.iterations={rows}"),
    ]);
    let snapshot = format!("snapshots/{rows:03}-nodes.csv");
    for table in ["iterations.csv", "indices.csv", "sobol.csv", &snapshot] {
        assert_eq!(
            run.table(table).unwrap(),
            study.run("short").table(table).unwrap()
        );
    }
    assert_eq!(run.snapshot_iterations(), [1, rows]);

    for command in ["show", "plot", "export"] {
        study.expect(
            &[command, "own"],
            0,
            &["warning: own: the run is unfinished"],
        );
    }
    study.ok(&["report"]);
    for (file, flag) in [
        ("own-convergence.svg", "own (failed)"),
        ("report.html", "is unfinished"),
    ] {
        assert!(fs::read_to_string(study.path(file)).unwrap().contains(flag));
    }
    study.expect(&["list"], 0, &["failed"]);
    study.expect(&["plan", "own.yaml"], 0, &["to run"]);
    study.expect(&["run", "own.yaml"], 2, &["running own"]);
    assert_eq!(study.archive().select(&["own"]).unwrap().len(), 1);
}

#[test]
fn a_failed_reference_keeps_every_iteration_and_bears_out_no_claim() {
    let rest = "reference: {refinements: 5}\nlimits: {dofs: 9000}\nclaims: [{source: A, quantity: iterations, value: 6}]";
    let (study, run) = failed_run(&format!("{SMALL}{rest}"), "the reference would pass");
    assert!(run.iterations().rows().len() == 6 && !run.iterations().has("error"));
    study.expect(&["validate", "own.yaml"], 1, &["no archived run"]);
}

#[test]
fn an_ensemble_keeps_the_seeds_before_the_one_that_fails() {
    // Only some orders of the ties refine towards the speck in time.
    let experiment = "\
domain: {shape: square, level: 2}
problem: {source: 1, diffusion: '1 - 2*(hypot(x - 0.8, y - 0.3) < 0.02)'}
method: {theta: 0.05}
stop: {iterations: 5}
ensemble: {seeds: 12}
";
    let (study, run) = failed_run(experiment, "under the tie seed 2");
    assert_eq!(run.iterations().numbers("seed").unwrap(), [Some(1.0)]);
    study.expect(&["plot", "own"], 0, &["after 1 tie order"]);
}

#[test]
fn the_library_returns_the_error_and_keeps_the_iterations() {
    let (study, experiment) = (
        Study::new(),
        ExperimentFile::parse("own", SPECK)
            .unwrap()
            .experiment()
            .unwrap(),
    );
    assert!(experiment.run(|_| {}).is_err() && study.archive().add(&experiment, |_| {}).is_err());
    assert!(
        !study.run("own").is_finished() && study.archive().find(&experiment).unwrap().is_none()
    );
}

#[test]
fn a_forged_ending_is_found_out() {
    let (study, folder) = Study::with_run(&format!("{SMALL}snapshots: []"));
    edit(&folder.join("iterations.csv"), |text| {
        text.split_inclusive('\n').take(5).collect()
    });
    restate(&folder, "interrupted");
    study.expect(&["verify"], 1, &["diverged", "cut short"]);
    study.expect(
        &["run", "small.yaml"],
        1,
        &["its id is that of the full run"],
    );
    restate(&folder, "failed");
    move_to_its_id(&folder);
    study.expect(&["verify"], 1, &["diverged", "does not fail there"]);

    let (study, run) = failed_run(SPECK, "not positive");
    let folder = study.path(&format!("results/{run}"));
    restate(&folder, "failed\ncause: a power cut");
    study.expect(&["verify"], 1, &["failed with `a power cut`"]);
    restate(&folder, "iterations");
    study.expect(&["verify"], 1, &["the rerun fails"]);
}

#[test]
fn the_members_and_files_after_a_failure_still_run() {
    let study = Study::new();
    study
        .write("a.yaml", "domain: [")
        .write(
            "b.yaml",
            format!("{SPECK}sweep: {{stop.iterations: [2, 0, 3, 40]}}"),
        )
        .write("c.yaml", SMALL);
    let phrases = [
        "3 of 6 failed",
        "\n  a.yaml: ",
        "\n  b stop.iterations=0: ",
        "\n  b stop.iterations=40: ",
    ];
    let output = study.expect(&["run", "a.yaml", "b.yaml", "c.yaml"], 2, &phrases);
    assert_eq!(output.matches("failed").count(), 2);
    assert_eq!(study.run("b").iterations().rows().len(), 3);
    study.expect(&["verify"], 0, &["4 identical"]);
}

#[test]
fn only_reads_the_mesh_of_its_own_member() {
    let study = Study::new();
    study.write(
        "own.yaml",
        "stop: {iterations: 1}\nsweep: {domain: [{shape: file, path: absent.msh}, square]}",
    );
    study.ok(&["run", "own.yaml", "--only", "2"]);
    study.expect(&["run", "own.yaml", "--only", "1"], 2, &["absent.msh"]);
    study.expect(&["run", "own.yaml", "--only", "3"], 2, &["from 1 to 2"]);
}
