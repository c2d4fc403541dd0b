//! `verify --record`.

use std::fs;
use std::path::{Path, PathBuf};

use tifiss_repro::Code;

use crate::study::{SMALL, Study, copy, edit, files, move_energy};

fn witnesses(study: &Study) -> Vec<String> {
    let confirmations = study.run("small").confirmations();
    confirmations.into_iter().map(|own| own.by).collect()
}

/// What lies beside a run. A folder there would be a corrupt run to the first release, and so mislead `git bisect`.
fn beside(run: &Path) -> Vec<PathBuf> {
    let all = run.parent().unwrap().read_dir().unwrap();
    let mut paths: Vec<_> = all.map(|file| file.unwrap().path()).collect();
    paths.retain(|path| path != run);
    assert!(paths.iter().all(|path| path.is_file()));
    paths
}

#[test]
fn confirmations_lie_beside_the_run_and_merge_by_copying() {
    let (study, run) = Study::with_run(SMALL);
    let inside = files(&run);
    study.ok(&["verify"]);
    assert_eq!(files(&study.path("results")), inside);
    for _ in 0..2 {
        study.ok(&["verify", "--record", "--by", "First"]);
    }
    assert_eq!(files(&run), inside);

    // The other archive has its own run, with another date and other timings.
    let (other, _) = Study::with_run(SMALL);
    other.ok(&["verify", "--record", "--by", "<b>Second: &"]);
    copy(&other.path("results"), &study.path("results"));
    assert_eq!(witnesses(&study), ["First", "<b>Second: &"]);
    let confirmation = &study.run("small").confirmations()[0];
    assert_eq!(
        (&*confirmation.verdict, &confirmation.code),
        ("identical", &Code::current())
    );

    study.expect(&["list"], 0, &["<b>Second: &, First"]);
    study.expect(&["verify", "--strict"], 0, &["1 identical"]);
    study.ok(&["report"]);
    let report = fs::read_to_string(study.path("report.html")).unwrap();
    assert!(report.contains("identical by First") && report.contains("by &lt;b&gt;Second: &amp;"));
}

#[test]
fn only_a_sound_confirmation_of_these_results_counts() {
    let (study, run) = Study::with_run(SMALL);
    let record = ["verify", "--record", "--by", "First"];
    study.ok(&record);
    let file = &beside(&run)[0];
    edit(file, |text| text.replace("First", "Other"));
    assert!(witnesses(&study).is_empty());
    study.expect(&["show", "small", "--table", "summary"], 0, &["is damaged"]);
    study.ok(&record);
    assert_eq!(witnesses(&study), ["First"]);

    move_energy(&run, 1.001);
    study.expect(&["verify", "--record", "--by", "Second"], 1, &["diverged"]);
    assert!(witnesses(&study).is_empty());
    assert_eq!(beside(&run).len(), 1);
    study.expect(&["verify", "--record", "--by", " "], 2, &["needs a name"]);
}

#[cfg(unix)]
#[test]
fn no_confirmation_is_written_through_a_link() {
    let (study, run) = Study::with_run(SMALL);
    let record = ["verify", "--record", "--by", "First"];
    study.write("outside", "mine").ok(&record);
    let file = &beside(&run)[0];
    fs::remove_file(file).unwrap();
    std::os::unix::fs::symlink(study.path("outside"), file).unwrap();
    study.ok(&record);
    assert_eq!(witnesses(&study), ["First"]);
    assert_eq!(fs::read_to_string(study.path("outside")).unwrap(), "mine");
}
