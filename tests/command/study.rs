//! A scratch folder in which the command runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use sha2::{Digest, Sha256};
use tifiss_repro::{Archive, Run};

pub const SMALL: &str =
    "domain: l-shape\nproblem: {source: 1}\nstop: {iterations: 6}\nprobes: [[0.5, 0.5]]\n";

pub struct Study(tempfile::TempDir);

/// A path within the repository.
pub fn project(path: &str) -> String {
    format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))
}

/// Every file under a folder, in order.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = folder.read_dir() else {
        return Vec::from_iter(folder.exists().then(|| folder.into()));
    };
    let mut found: Vec<_> = entries
        .flat_map(|entry| files(&entry.unwrap().path()))
        .collect();
    found.sort();
    found
}

pub fn edit(path: &Path, change: impl FnOnce(String) -> String) {
    let before = fs::read_to_string(path).unwrap();
    let after = change(before.clone());
    assert_ne!(
        before,
        after,
        "the edit of {} changes nothing",
        path.display()
    );
    fs::write(path, after).unwrap();
}

pub fn sha256(path: &Path) -> String {
    Sha256::digest(fs::read(path).unwrap())
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// Recomputes every hash of a run, as someone who covers their tracks would.
pub fn rehash(run: &Path) {
    let line = |path: &PathBuf| {
        format!(
            "{}  {}\n",
            sha256(path),
            path.strip_prefix(run).unwrap().display()
        )
    };
    fs::write(
        run.join("SHA256SUMS"),
        files(run)
            .iter()
            .filter(|path| !path.ends_with("SHA256SUMS"))
            .map(line)
            .collect::<String>(),
    )
    .unwrap();
}

/// Runs an experiment that must print and archive a warning with each phrase, and no other.
#[track_caller]
pub fn warned(experiment: &str, phrases: &[&str]) -> Run {
    let study = Study::new();
    study
        .write("own.yaml", experiment)
        .expect(&["run", "own.yaml"], 0, phrases);
    let run = study.run("own");
    let warnings = run.warnings();
    assert_eq!(warnings.len(), phrases.len(), "{warnings:#?}");
    for (warning, phrase) in warnings.iter().zip(phrases) {
        assert!(warning.contains(phrase), "no `{phrase}` in {warning}");
    }
    run
}

impl Study {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With this experiment archived as `small`, and the folder of its run.
    pub fn with_run(experiment: &str) -> (Self, PathBuf) {
        let study = Self::new();
        study
            .write("small.yaml", experiment)
            .ok(&["run", "small.yaml"]);
        let folder = study.archive().entries().unwrap()[0].path().into();
        (study, folder)
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) -> &Self {
        tifiss_repro::write_file(self.path(path), content).unwrap();
        self
    }

    pub fn archive(&self) -> Archive {
        Archive::at(self.path("results"))
    }

    pub fn run(&self, name: &str) -> Run {
        self.archive().run(name).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tifiss-repro"));
        command.current_dir(self.0.path()).args(arguments);
        command
    }

    /// Requires an exit status and some phrases, and returns standard output.
    #[track_caller]
    pub fn expect(&self, arguments: &[&str], status: i32, phrases: &[&str]) -> String {
        let done = self.command(arguments).output().unwrap();
        let [out, errors] =
            [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(
            done.status.code(),
            Some(status),
            "{arguments:?}\n{out}{errors}"
        );
        for phrase in phrases {
            assert!(
                if status == 2 {
                    errors.clone()
                } else {
                    format!("{out}{errors}")
                }
                .contains(phrase),
                "no `{phrase}` in\n{out}{errors}"
            );
        }
        out
    }

    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        self.expect(arguments, 0, &[])
    }
}
