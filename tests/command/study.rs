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

/// Copies a folder into another, over what is there, as one merges archives.
pub fn copy(from: &Path, to: &Path) {
    for path in files(from) {
        let content = fs::read(&path).unwrap();
        tifiss_repro::write_file(to.join(path.strip_prefix(from).unwrap()), content).unwrap();
    }
}

/// Copies a run to another id, as though other code had made it a year ago and taken 4 s.
pub fn as_older_version(run: &Path, id: &str, commit: &str) -> PathBuf {
    let older = run.with_file_name(id);
    copy(run, &older);
    edit(&older.join("manifest.yaml"), |text| {
        let mut manifest: serde_yaml::Value = serde_yaml::from_str(&text).unwrap();
        let digest = commit.chars().take(1).collect::<String>().repeat(64);
        manifest["code"] = serde_yaml::to_value(serde_json::json!({
            "version": "0.1.0", "commit": commit, "dirty": false, "source_digest": digest
        }))
        .unwrap();
        manifest["date"] = "2020-01-02T03:04:05.000Z".into();
        manifest["seconds"] = 4.into();
        serde_yaml::to_string(&manifest).unwrap()
    });
    rehash(&older);
    older
}

/// Multiplies a run's last energy, and covers the tracks.
pub fn move_energy(run: &Path, factor: f64) {
    let opened = tifiss_repro::Entry::at(run).open().unwrap();
    let energy = opened.iterations().last("energy").unwrap();
    edit(&run.join("iterations.csv"), |text| {
        text.replace(&energy.to_string(), &(energy * factor).to_string())
    });
    rehash(run);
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
