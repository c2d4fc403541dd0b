//! `export --format mtx`. The tests with other programs solve the systems.

use std::fs;

use crate::study::{SMALL, Study, edit, files, rehash};

#[test]
fn a_system_is_exported_only_if_it_is_the_snapshots() {
    let (study, run) = Study::with_run(SMALL);
    let export = |folder| ["export", "small", "--format", "mtx", "-o", folder];
    study.ok(&export("system"));
    let dofs = study.run("small").iterations().last("dofs").unwrap();
    let [matrix, solution] = ["matrix", "solution"]
        .map(|name| fs::read_to_string(study.path(&format!("system/{name}.mtx"))).unwrap());
    assert!(matrix.contains(&format!("\n{dofs} {dofs} ")));
    let snapshot = study.run("small").last_snapshot().unwrap();
    let mut kept = snapshot.field("solution").unwrap().to_vec();
    kept.retain(|&value| value != 0.0);
    let mut written: Vec<f64> = solution
        .lines()
        .skip(2)
        .map(|line| line.parse().unwrap())
        .collect();
    kept.sort_by(f64::total_cmp);
    written.sort_by(f64::total_cmp);
    assert_eq!(written, kept);
    study.expect(&export("small.yaml"), 2, &["no folder"]);

    edit(&run.join("snapshots/006-nodes.csv"), |text| {
        text.replacen(",0\n", ",1e-6\n", 1)
    });
    rehash(&run);
    study.expect(&export("other"), 2, &["would not be the snapshot's"]);
    assert!(files(&study.path("other")).is_empty());
}
