//! A run appears whole or not at all, and is never overwritten.

use std::fs;
use std::process::{Command, Stdio};

use crate::study::{SMALL, Study, files, project};

#[test]
fn a_run_is_not_repeated_or_overwritten() {
    let (study, run) = Study::with_run(SMALL);
    let manifest = fs::read(run.join("manifest.yaml")).unwrap();
    study.expect(&["run", "small.yaml"], 0, &["already archived"]);
    assert_eq!(fs::read(run.join("manifest.yaml")).unwrap(), manifest);
    study.ok(&["run", "small.yaml", "--set", "stop.iterations=2"]);
    assert_eq!(
        study
            .ok(&["show", "small", "--format", "csv"])
            .lines()
            .count(),
        3
    );
}

#[cfg(target_os = "linux")]
#[test]
fn sha256sum_accepts_every_run() {
    let (_study, fresh) = Study::with_run(SMALL);
    let committed = tifiss_repro::Archive::at(project("results"))
        .select(&[] as &[&str])
        .unwrap();
    for run in committed.iter().map(|entry| entry.path()).chain([&*fresh]) {
        assert!(
            Command::new("sha256sum")
                .args(["-c", "--quiet", "--strict", "SHA256SUMS"])
                .current_dir(run)
                .status()
                .unwrap()
                .success()
        );
    }
}

#[cfg(unix)]
#[test]
fn a_disk_that_fills_up_leaves_the_archive_as_it_was() {
    let (study, _) = Study::with_run(SMALL);
    let before = files(&study.path("results"));
    let script = "ulimit -f 4; exec \"$0\" run small.yaml --name other";
    let done = Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_tifiss-repro")])
        .current_dir(study.path(""))
        .output()
        .unwrap();
    assert!(
        done.status.code() == Some(2)
            && String::from_utf8_lossy(&done.stderr).contains("cannot store the run")
    );
    assert_eq!(
        (
            files(&study.path("results")),
            study.path("results").read_dir().unwrap().count()
        ),
        (before, 1)
    );
}

#[test]
fn runs_at_once_all_land_even_if_two_are_the_same() {
    let study = Study::new();
    study.write("small.yaml", SMALL);
    let start = |theta| {
        study
            .command(&["run", "small.yaml", "--set", theta])
            .stdout(Stdio::null())
            .spawn()
            .unwrap()
    };
    for mut child in ["method.theta=0.3", "method.theta=0.4", "method.theta=0.4"].map(start) {
        assert!(child.wait().unwrap().success());
    }
    study.expect(&["verify", "--strict"], 0, &["2 identical"]);
}

#[test]
fn a_sweep_skips_what_is_there_and_archives_merge_by_copying() {
    let study = Study::new();
    study
        .write(
            "sweep.yaml",
            format!("{SMALL}sweep: {{method.theta: [0.3, 0.5, 0.7]}}"),
        )
        .ok(&["run", "sweep.yaml", "--only", "1"]);
    study.ok(&["run", "sweep.yaml", "--only", "3", "--archive", "elsewhere"]);
    let copied = study
        .path("elsewhere/sweep")
        .read_dir()
        .unwrap()
        .map(Result::unwrap)
        .find(|entry| entry.path().is_dir())
        .unwrap();
    fs::rename(
        copied.path(),
        study.path("results/sweep").join(copied.file_name()),
    )
    .unwrap();
    let table = study.expect(
        &["run", "sweep.yaml"],
        0,
        &[
            "theta=0.3: already",
            "running sweep method.theta=0.5",
            "theta=0.7: already",
        ],
    );
    assert!(table.starts_with("method.theta") && table.lines().count() == 4);
    study.expect(&["verify"], 0, &["3 identical"]);
}

#[test]
fn a_hopeless_tolerance_stops_at_a_limit_and_says_so() {
    for (limit, stopped) in [
        ("limits.dofs=500", "dof-limit"),
        ("limits.iterations=4", "iteration-limit"),
    ] {
        let study = Study::new();
        study.write("small.yaml", SMALL).expect(
            &[
                "run",
                "small.yaml",
                "--set",
                "stop={tolerance: 0}",
                "--set",
                limit,
            ],
            0,
            &["warning", "limits."],
        );
        assert!(
            study.run("small").manifest().stopped == stopped
                && study.run("small").iterations().last("dofs") <= Some(500.0)
        );
        study.ok(&["verify"]);
    }
    // Boundary data that jump have infinite energy, so the mesh is refined at one point without end.
    let (study, _) = Study::with_run(
        "domain: square\nproblem: {dirichlet: x > 0.3}\nstop: {tolerance: 1e-3}\nmethod: {theta: 0.2}",
    );
    assert_eq!(study.run("small").manifest().stopped, "resolution-limit");
}

#[test]
fn init_keeps_a_users_file() {
    let study = Study::new();
    study
        .write("study/experiments/example2.yaml", "mine")
        .expect(&["init", "study"], 2, &["example2.yaml"]);
    assert_eq!(files(&study.path("study")).len(), 1);
}
