//! Signals while a run is solved, and while it is stored.

#![cfg(unix)]

use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use tifiss_repro::ExperimentFile;

use crate::study::{SMALL, Study, files};

/// Quick to solve, and slow to store.
const BULKY: &str = "domain: {shape: square, level: 8}\nstop: {iterations: 1}\nsnapshots: [last]";

fn start(study: &Study, arguments: &[&str]) -> Child {
    let mut command = study.command(arguments);
    command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn send(signal: &str, child: &Child) {
    let script = format!("kill -{signal} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &script])
            .status()
            .unwrap()
            .success()
    );
}

fn wait_for_rows(child: &mut Child, count: usize) {
    let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines();
    let row = lines.nth(count).unwrap().unwrap();
    assert!(row.trim_start().starts_with(&format!("{count} ")));
}

fn is_storing(study: &Study) -> bool {
    let mut folders = study
        .path("results")
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    folders.any(|folder| {
        folder.file_name().to_string_lossy().starts_with(".staging")
            && folder.path().join("run/manifest.yaml").exists()
    })
}

/// A process that is stopped with a part of its run written. One that slips through is tried again.
fn caught_storing() -> (Study, Child) {
    let catch = |_| {
        let study = Study::new();
        let mut child = start(study.write("bulky.yaml", BULKY), &["run", "bulky.yaml"]);
        // A shell that is running already is quick enough.
        let script = format!("read go; kill -STOP {}", child.id());
        let mut stopper = Command::new("sh")
            .args(["-c", &script])
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        wait_for_rows(&mut child, 1);
        while !is_storing(&study) && !study.path("results/bulky").exists() {}
        stopper.wait().unwrap();
        if is_storing(&study) && !study.path("results/bulky").exists() {
            return Some((study, child));
        }
        child.kill().and_then(|()| child.wait()).unwrap();
        None
    };
    (0..50)
        .find_map(catch)
        .expect("no process was caught while it stored")
}

#[test]
fn a_kill_during_the_write_leaves_no_run_and_no_obstacle() {
    let (study, mut child) = caught_storing();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(!files(&study.path("results")).is_empty());
    assert!(study.archive().entries().unwrap().is_empty());
    study.expect(&["run", "bulky.yaml"], 0, &["running"]);
    assert!(study.run("bulky").is_finished());
}

#[test]
fn signals_during_the_write_let_it_finish() {
    let (study, mut child) = caught_storing();
    ["TERM", "INT", "CONT"]
        .into_iter()
        .for_each(|signal| send(signal, &child));
    child.wait().unwrap();
    assert!(study.run("bulky").is_finished() && !is_storing(&study));
}

#[test]
fn a_signal_keeps_the_rows_that_were_printed_and_ends_the_command() {
    for (signal, number) in [("INT", 2), ("TERM", 15)] {
        let study = Study::new();
        study
            .write("long.yaml", SMALL.replace("iterations: 6", "dofs: 4e6"))
            .write("next.yaml", SMALL);
        let mut child = start(&study, &["run", "long.yaml", "next.yaml", "--threads", "1"]);
        wait_for_rows(&mut child, 3);
        send(signal, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        let run = study.run("long");
        assert!(run.iterations().rows().len() >= 3 && run.last_snapshot().is_ok());
        assert_eq!(run.manifest().stopped, "interrupted");
        assert_eq!(run.manifest().cause, Some(format!("SIG{signal}")));
        study.expect(&["verify", "--strict"], 0, &["1 identical"]);
        study.expect(&["plan", "long.yaml"], 0, &["to run"]);
    }
}

#[test]
fn a_signal_does_not_wait_for_the_solve_that_is_under_way() {
    let study = Study::new();
    study.write(
        "small.yaml",
        format!("{SMALL}reference: {{tolerance: 1e-9}}"),
    );
    let mut child = start(&study, &["run", "small.yaml", "--threads", "1"]);
    wait_for_rows(&mut child, 6);
    send("TERM", &child);
    child.wait().unwrap();
    // Left to its end, the reference would have failed at the limit on dofs.
    assert_eq!(study.run("small").manifest().stopped, "interrupted");
    study.expect(&["verify", "--strict"], 0, &["1 identical"]);
}

#[test]
fn an_interrupted_run_neither_blocks_nor_hides_the_full_one() {
    let file = ExperimentFile::parse("small", SMALL).unwrap();
    for file in [file.clone(), file.ensemble(1, 6).unwrap()] {
        let (study, experiment) = (Study::new(), file.experiment().unwrap());
        let interrupt_after = |rows: usize| {
            let (attempt, mut done) = (study.archive().attempt(&experiment).unwrap(), 0);
            let outcome = attempt.solve(|_| {
                done += 1;
                if done == rows {
                    attempt.interrupt("a test").unwrap();
                }
            });
            assert_eq!(attempt.kept().unwrap().iterations().rows().len(), rows);
            outcome
        };
        assert!(interrupt_after(2).is_err());
        let full = interrupt_after(6).unwrap();
        assert!(interrupt_after(4).is_err());
        assert_eq!(study.run(file.name()).id(), experiment.run_id());
        study.expect(&["verify", "--strict"], 0, &["3 identical"]);
        tifiss_repro::Archive::at(study.path("other"))
            .store(&full)
            .unwrap();
        study.ok(&["compare", "results", "other", "--strict"]);
    }
}
