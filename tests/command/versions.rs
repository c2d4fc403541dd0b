//! An archive with several versions of a run: verify, history, list and remove.

use std::fs;

use serde_json::Value;
use tifiss_repro::{Archive, Code, Paper, Verifier};

use crate::study::{
    SMALL, Study, as_older_version, copy, edit, files, move_energy, project, rehash,
};

#[path = "../../tifiss-repro/build/lock.rs"]
mod lock;

const OLD: &str = "1234567890123456789012345678901234567890";

fn rows(study: &Study, command: &str) -> Vec<Value> {
    serde_json::from_str(&study.ok(&[command, "--format", "json"])).unwrap()
}

#[test]
fn one_rerun_judges_every_run_of_an_input() {
    let (study, run) = Study::with_run(SMALL);
    as_older_version(&run, "aaaaaaaaaaaa", OLD);
    move_energy(&as_older_version(&run, "bbbbbbbbbbbb", OLD), 1.001);
    study.ok(&[
        "run",
        "small.yaml",
        "--name",
        "t",
        "--set",
        "stop.iterations=2",
    ]);
    study.ok(&[
        "run",
        "small.yaml",
        "--name",
        "z",
        "--set",
        "description=Other",
    ]);

    let (mut verifier, rows) = (Verifier::new(), std::cell::Cell::new(0));
    let entries = study.archive().entries().unwrap();
    let outcomes = verifier.verify(entries, |_| |_: &_| rows.set(rows.get() + 1));
    assert_eq!((outcomes.count(), rows.get()), (5, 6 + 2));
    let phrases = [
        "diverged    small/bbbbbbbbbbbb",
        "`verify --as-built`",
        "2 rerun(s) for 5 runs",
        "4 identical, 1 diverged",
    ];
    for arguments in [&["verify"][..], &["verify", "--quick"]] {
        assert!(!study.expect(arguments, 1, &phrases).contains("description"));
    }
}

#[test]
fn history_judges_each_version_against_the_one_before() {
    let (study, run) = Study::with_run(SMALL);
    as_older_version(&run, "aaaaaaaaaaaa", OLD);
    let moved = as_older_version(&run, "000000000abc", &"f".repeat(40));
    edit(&moved.join("manifest.yaml"), |text| {
        text.replace("2020-", "2021-")
            .replace("seconds: 4", "seconds: 1")
    });
    rehash(&moved);
    move_energy(&moved, 1.001);
    study.ok(&["run", "small.yaml", "--set", "stop.iterations=2"]);

    let history = rows(&study, "history");
    let column = |name: &str| Value::from_iter(history.iter().map(|row| row[name].clone()));
    let current = Code::current().label();
    assert_eq!(
        column("commit"),
        serde_json::json!(["1234567", "fffffff", current, current])
    );
    assert_eq!(
        column("verdict"),
        serde_json::json!([null, "diverged", "diverged", null])
    );
    assert_eq!(
        (&history[1]["speedup"], &history[1]["date"]),
        (&4.0.into(), &"2021-01-02 03:04".into())
    );
    assert!(
        history[1]["change"]
            .as_str()
            .unwrap()
            .starts_with("iteration 6, column energy")
    );

    study.ok(&["history", "small", "-o", "history.svg"]);
    let figure = fs::read_to_string(study.path("history.svg")).unwrap();
    assert!(figure.contains("fffffff: diverged") && figure.contains("seconds so far"));

    edit(&moved.join("manifest.yaml"), |text| {
        text.replace("cpu: ", "cpu: Not the ")
    });
    study.expect(&["history"], 1, &["corrupt"]);
    rehash(&moved);
    assert!(rows(&study, "history")[1]["speedup"].is_null());
    study.expect(&["history", "smal"], 2, &["did you mean `small`?"]);
}

#[test]
fn an_update_of_a_dependency_is_another_version() {
    let text = fs::read_to_string(project("Cargo.lock")).unwrap();
    let versions = lock::versions(&text);
    assert_eq!(versions.len(), 17, "a decisive crate is gone: {versions:?}");
    let (study, folder) = Study::with_run(SMALL);
    let run = study.run("small");
    assert_eq!(run.manifest().code.dependencies, versions);

    let manifest = run.manifest();
    let mut facts = format!("{}{}", manifest.input_hash, manifest.code.source_digest);
    facts.extend(
        versions
            .iter()
            .map(|(name, version)| format!(" {name}={version}")),
    );
    study.write("facts", facts);
    assert!(crate::study::sha256(&study.path("facts")).starts_with(run.id()));

    let other = folder.with_file_name("aaaaaaaaaaaa");
    copy(&folder, &other);
    edit(&other.join("manifest.yaml"), |text| {
        text.replace(&format!("faer: {}", versions["faer"]), "faer: 0.1.0")
    });
    rehash(&other);
    study.expect(
        &["list"],
        0,
        &["faer=0.1.0", &format!("faer={}", versions["faer"])],
    );
    study.expect(
        &["compare", &run.to_string(), "small/aaaaaaaaaaaa"],
        0,
        &["code.dependencies.faer"],
    );
}

#[test]
fn of_two_versions_in_a_lock_file_the_engines_counts() {
    let package = |name: &str, version: &str, rest: &str| {
        format!("[[package]]\r\nname = \"{name}\"\r\nversion = \"{version}\"\r\n{rest}\r\n")
    };
    let others = [
        package("nalgebra", "0.1.0", "source = \"registry+index\""),
        package("nalgebra", "0.2.0", "source = \"registry+index\""),
        package(
            "faer",
            "1.0.0",
            "source = \"git+url#abc\"\ndependencies = [\n \"gemm\",\n]",
        ),
        package("gemm", "2.0.0", "[[patch.unused]]\nname = \"libm\""),
        package("spade", "3.0.0", ""),
    ]
    .concat();
    let engine = "dependencies = [\n \"faer\",\n \"nalgebra 0.2.0\",\n]";
    let found = lock::versions(&(package("tifiss-core", "0.1.0", engine) + &others));
    assert_eq!(
        format!("{found:?}"),
        r#"{"faer": "1.0.0+abc", "gemm": "2.0.0+local", "nalgebra": "0.2.0"}"#
    );
    assert!(lock::versions(&others).is_empty());
}

#[test]
fn list_tells_namesakes_apart_and_has_the_current_description() {
    let (study, run) = Study::with_run(&format!("{SMALL}description: First words"));
    assert!(rows(&study, "list")[0]["differs"].is_null());
    as_older_version(&run, "aaaaaaaaaaaa", OLD);
    let before = files(&run).into_iter().map(|path| fs::read(path).unwrap());
    let before: Vec<_> = before.collect();
    study
        .write("small.yaml", format!("{SMALL}description: Better words"))
        .expect(&["run", "small.yaml"], 0, &["already archived"]);
    assert!(
        files(&run)
            .into_iter()
            .map(|path| fs::read(path).unwrap())
            .eq(before)
    );
    study.expect(
        &["show", "small", "--table", "summary"],
        0,
        &["Better words"],
    );
    study
        .write("small.yaml", SMALL.replace("source: 1", "source: 2"))
        .ok(&["run", "small.yaml"]);

    let mut listed: Vec<_> = rows(&study, "list")
        .iter()
        .map(|row| format!("{} {}", row["differs"], row["description"]))
        .collect();
    let current = Code::current().label();
    let mut expected = [
        r#""code=1234567 problem.source=1" "Better words""#.to_owned(),
        format!(r#""code={current} problem.source=1" "Better words""#),
        format!(r#""code={current} problem.source=2" null"#),
    ];
    listed.sort();
    expected.sort();
    assert_eq!(listed, expected);
}

#[test]
fn remove_takes_one_run_with_its_notes_and_nothing_else() {
    let (study, run) = Study::with_run(SMALL);
    let first = study.run("small").to_string();
    study.ok(&["run", "small.yaml", "--set", "stop.iterations=2"]);
    let second = study.run("small").to_string();
    study.write("results/small/notes.txt", "mine");
    let mut kept = files(&study.path("results"));
    kept.retain(|path| !path.starts_with(&run));
    study.ok(&["run", "small.yaml", "--set", "description=New"]);
    study.ok(&["verify", &first, "--record", "--by", "A"]);

    for vague in ["small", "small/"] {
        study.expect(&["remove", vague], 2, &[&first, &second]);
    }
    study.expect(&["remove", "small/.."], 2, &["there is no run"]);
    study.expect(&["remove", &first[..14]], 0, &[&format!("removed {first}")]);
    assert_eq!(files(&study.path("results")), kept);

    study.expect(&["remove", "small"], 2, &[&second]);
    fs::remove_file(study.path("results/small/notes.txt")).unwrap();
    study.write(&format!("results/{second}/iterations.csv"), "damaged");
    study.ok(&["remove", &second]);
    assert_eq!(study.path("results").read_dir().unwrap().count(), 0);
}

#[cfg(unix)]
#[test]
fn remove_follows_no_link() {
    let (study, run) = Study::with_run(SMALL);
    let name = study.run("small").to_string();
    fs::create_dir(study.path("other")).unwrap();
    std::os::unix::fs::symlink(run.parent().unwrap(), study.path("other/small")).unwrap();
    study.expect(
        &["remove", &name, "--archive", "other"],
        2,
        &["this is a link"],
    );
    study.ok(&["verify"]);
}

#[test]
fn the_paper_takes_the_newest_of_two_versions_and_keeps_its_verdicts() {
    let study = Study::new();
    copy(project("results").as_ref(), &study.path("results"));
    let experiments = project("experiments");
    let validate = || study.ok(&["validate", &format!("{experiments}/papers/t-ifiss.yaml")]);
    let before = validate();
    study.ok(&["run", &format!("{experiments}/example3-r0.5.yaml")]);
    assert_eq!(validate().lines().last(), before.lines().last());
    let paper = Paper::open(&study.archive()).unwrap();
    let newest = paper.run("example3-r0.5").unwrap();
    assert_eq!(
        newest.manifest().code.source_digest,
        Code::current().source_digest
    );
    let history = study.ok(&["history", "example3-r0.5"]);
    assert!(history.contains("6523bff") && !history.contains("diverged"));

    let committed = Archive::at(project("results"));
    let size = files(committed.path())
        .into_iter()
        .map(|path| path.metadata().unwrap().len());
    assert!(size.sum::<u64>() < 30_000_000);
}
