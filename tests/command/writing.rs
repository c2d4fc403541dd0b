//! Figures, exports and reports replace a file whole or not at all.

#![cfg(unix)]

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::Command;

use crate::study::{SMALL, Study, files};

const EXPORT: [&str; 5] = ["export", "small", "--format", "csv", "-o"];

#[test]
fn a_full_disk_leaves_the_old_file() {
    let (study, _) = Study::with_run(SMALL);
    for (command, file) in [
        ("plot small", "old.png"),
        ("export small", "old.vtu"),
        ("report", "old.html"),
    ] {
        let before = files(&study.write(file, "last week's").path(""));
        let script = format!("ulimit -f 1; exec \"$0\" {command} -o {file}");
        let done = Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_tifiss-repro")])
            .current_dir(study.path(""))
            .output()
            .unwrap();
        assert_eq!(done.status.code(), Some(2));
        assert_eq!(fs::read(study.path(file)).unwrap(), b"last week's");
        assert_eq!(files(&study.path("")), before);
    }
}

#[test]
fn permissions_and_links_stay() {
    let (study, run) = Study::with_run(SMALL);
    let mode = |name: &str| fs::metadata(study.path(name)).unwrap().mode() & 0o777;
    fs::write(study.path("usual"), "").unwrap();
    study.write("paper/old.csv", "old");
    fs::set_permissions(study.path("paper/old.csv"), Permissions::from_mode(0o640)).unwrap();
    for (link, target, wanted) in [
        ("a", "paper/old.csv", 0o640),
        ("b", "paper/new.csv", mode("usual")),
    ] {
        symlink(target, study.path(link)).unwrap();
        study.ok(&[&EXPORT[..], &[link]].concat());
        assert!(study.path(link).is_symlink() && mode(target) == wanted);
        assert_eq!(
            fs::read(study.path(target)).unwrap(),
            fs::read(run.join("iterations.csv")).unwrap()
        );
    }
}

#[test]
fn standard_output_gets_the_file_alone_be_it_a_pipe_or_a_file() {
    let (study, run) = Study::with_run(SMALL);
    let (arguments, table) = (
        [&EXPORT[..], &["/dev/stdout"]].concat(),
        fs::read_to_string(run.join("iterations.csv")).unwrap(),
    );
    assert_eq!(study.ok(&arguments), table);
    let file = File::create(study.path("out")).unwrap();
    let inode = file.metadata().unwrap().ino();
    assert!(
        study
            .command(&arguments)
            .stdout(file)
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(fs::read_to_string(study.path("out")).unwrap(), table);
    assert_eq!(fs::metadata(study.path("out")).unwrap().ino(), inode);
}
