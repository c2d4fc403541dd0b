//! Which run a name means, and which folders are runs at all.

use std::fs;

use tifiss_repro::ExperimentFile;

use crate::study::{SMALL, Study, edit, files, rehash};

/// Edits `small.yaml` to stop after this many iterations, and runs it.
fn run_with(study: &Study, iterations: usize, options: &[&str]) {
    let text = SMALL.replace("iterations: 6", &format!("iterations: {iterations}"));
    study
        .write("small.yaml", text)
        .ok(&[&["run", "small.yaml"], options].concat());
}

fn iterations(study: &Study, name: &str) -> usize {
    study.run(name).iterations().rows().len()
}

#[test]
fn undoing_an_edit_and_running_again_brings_the_first_run_back() {
    let study = Study::new();
    run_with(&study, 2, &["--name", "first"]);
    for count in [2, 3, 2] {
        run_with(&study, count, &[]);
        assert_eq!(iterations(&study, "small"), count);
    }
    assert_eq!(study.ok(&["show", "small"]), study.ok(&["show", "first"]));
    assert_eq!(study.ok(&["export", "small"]), "small-002.vtu\n");
    study.ok(&["plot", "small", "--kind", "mesh"]);
    assert!(
        fs::read_to_string(study.path("small-mesh.svg"))
            .unwrap()
            .contains("iteration 2")
    );
    study.expect(&["compare", "small", "first"], 0, &["identical"]);
    study.expect(&["verify", "--strict"], 0, &["3 identical"]);

    study.ok(&["run", "small.yaml", "--set", "stop.iterations=3"]);
    assert_eq!(iterations(&study, "small"), 3);
    run_with(&study, 4, &[]);
    assert_eq!(iterations(&study, "small"), 4);
    let file = ExperimentFile::parse("small", SMALL)
        .unwrap()
        .set("stop.iterations=2")
        .unwrap();
    study
        .archive()
        .add(&file.experiment().unwrap(), |_| {})
        .unwrap();
    assert_eq!(iterations(&study, "small"), 2);
}

#[test]
fn a_sweep_means_its_last_member_and_repeating_it_writes_nothing() {
    let study = Study::new();
    study.write(
        "own.yaml",
        format!("{SMALL}sweep: {{stop.iterations: [1, 2, 3]}}"),
    );
    study.ok(&["run", "own.yaml"]);
    let before = files(&study.path("results"));
    study.ok(&["run", "own.yaml"]);
    assert_eq!(
        (iterations(&study, "own"), files(&study.path("results"))),
        (3, before)
    );
    study.ok(&["run", "own.yaml", "--set", "stop.iterations=2"]);
    assert_eq!(iterations(&study, "own"), 2);
}

#[test]
fn the_choice_survives_a_merge_and_a_clock_that_is_ahead() {
    let (study, other) = (Study::new(), Study::new());
    for (place, count) in [
        (&other, 1),
        (&other, 2),
        (&study, 3),
        (&study, 4),
        (&study, 3),
        (&other, 1),
    ] {
        run_with(place, count, &[]);
    }
    for path in files(&other.path("results")) {
        let name = path.strip_prefix(other.path("")).unwrap();
        study.write(name.to_str().unwrap(), fs::read(&path).unwrap());
    }
    assert_eq!(iterations(&study, "small"), 1);

    let ahead = study.path(&format!("results/{}", study.run("small")));
    edit(&ahead.join("manifest.yaml"), |text| {
        text.replace("date: 2", "date: 3")
    });
    rehash(&ahead);
    for count in [5, 2] {
        run_with(&study, count, &[]);
        assert_eq!(iterations(&study, "small"), count);
    }
}

#[test]
fn a_note_that_is_damaged_stale_or_unwritable_breaks_nothing() {
    let study = Study::new();
    [1, 2, 1]
        .into_iter()
        .for_each(|count| run_with(&study, count, &[]));
    let first = study.run("small");
    let note = study.path(&format!("results/small/.asked-{}", first.id()));
    fs::copy(&note, study.path("results/small/.asked-0123456789ab")).unwrap();
    fs::write(&note, b"yesterday").unwrap();
    assert_eq!(iterations(&study, "small"), 2);
    run_with(&study, 1, &[]);
    assert_eq!(iterations(&study, "small"), 1);

    fs::remove_file(&note)
        .and_then(|()| fs::create_dir(&note))
        .unwrap();
    study.expect(
        &["run", "small.yaml"],
        0,
        &["still means another run", &first.to_string()],
    );
    study.expect(&["verify"], 0, &["2 identical"]);
}

#[test]
fn a_users_folders_are_no_runs() {
    let (study, _) = Study::with_run(SMALL);
    study.ok(&["run", "small.yaml", "--archive", "plain"]);
    for path in [
        "figures/draft/a.svg",
        "figures/0123456789ab/mesh.svg",
        "small/tables/iterations.csv",
        "small/tables/SHA256SUMS",
        "small/202501311200/notes.txt",
    ] {
        study.write(&format!("results/{path}"), "mine");
    }
    study.write("small/iterations.csv", "mine");
    #[cfg(unix)]
    for (target, link) in [
        ("../small", "slides"),
        ("small", "alias"),
        ("tables", "small/best"),
    ] {
        std::os::unix::fs::symlink(target, study.path("results").join(link)).unwrap();
    }
    assert_eq!(study.ok(&["list"]).lines().count(), 2);
    study.expect(&["verify"], 0, &["1 identical"]);
    for command in [
        "show small",
        "plot small",
        "export small",
        "report",
        "compare results plain",
        "compare small plain/small",
    ] {
        study.ok(&Vec::from_iter(command.split(' ')));
    }
}

#[test]
fn a_run_that_lost_files_is_corrupt_under_any_name() {
    let (study, run) = Study::with_run(SMALL);
    let renamed = run.with_file_name("kept");
    fs::rename(&run, &renamed).unwrap();
    study.expect(&["verify"], 0, &["1 identical"]);
    fs::remove_file(renamed.join("SHA256SUMS")).unwrap();
    study.expect(&["verify"], 1, &["SHA256SUMS is missing"]);
    fs::remove_file(renamed.join("manifest.yaml"))
        .and_then(|()| fs::rename(&renamed, &run))
        .unwrap();
    study.expect(
        &["show", "small"],
        1,
        &["corrupt", "move it out of the archive"],
    );
    study.expect(&["plan", "small.yaml"], 0, &["corrupt"]);
}

#[cfg(unix)]
#[test]
fn run_does_not_write_through_a_link() {
    let study = Study::new();
    study
        .write("small.yaml", SMALL)
        .ok(&["run", "small.yaml", "--archive", "outside"]);
    study.write("results/notes.txt", "");
    std::os::unix::fs::symlink("../outside/small", study.path("results/small")).unwrap();
    let before = files(&study.path("outside"));
    for change in ["stop.iterations=6", "stop.iterations=2"] {
        study.expect(
            &["run", "small.yaml", "--set", change],
            2,
            &["results/small: this is a link"],
        );
    }
    study.expect(&["verify"], 1, &["is a link"]);
    assert_eq!(files(&study.path("outside")), before);
}
