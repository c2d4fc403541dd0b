//! `verify --as-built` and the recipe for `git bisect`, on a stand-in repository that builds in a moment.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::study::{SMALL, Study, as_older_version, edit, move_energy, project, rehash};

/// The stand-in's results are those of the run in the folder RESULTS, which a commit may change.
const PROGRAM: &str = r#"
use std::process::{Command, exit};

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let status = if arguments[1] == "run" {
        assert!(std::fs::read_to_string(&arguments[2]).unwrap().contains("l-shape"));
        std::fs::create_dir_all("results/experiment").unwrap();
        Command::new("cp").args(["-R", RESULTS, "results/experiment"]).status()
    } else {
        Command::new(COMMAND).args(["compare", RESULTS]).args(&arguments[2..]).status()
    };
    exit(status.unwrap().code().unwrap())
}
"#;

struct StandIn {
    study: Study,
    /// Today's run.
    run: PathBuf,
    /// What the old code gives: another energy, from other sources.
    old_results: PathBuf,
}

/// Keeps a command away from the user's own settings, repository and build.
fn isolated(program: &str, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command.current_dir(folder);
    for (name, _) in std::env::vars_os().filter(|own| own.0.to_string_lossy().starts_with("GIT_")) {
        command.env_remove(name);
    }
    command
        .env("GIT_CONFIG_GLOBAL", "/dev/null")
        .env("LC_ALL", "C")
        .env_remove("CARGO_TARGET_DIR")
        .env_remove("CARGO_BUILD_BUILD_DIR");
    command
}

impl StandIn {
    fn new() -> Self {
        let (study, run) = Study::with_run(SMALL);
        let old_results = study.path("aaaaaaaaaaaa");
        let older = as_older_version(&run, "aaaaaaaaaaaa", "a");
        fs::rename(older, &old_results).unwrap();
        move_energy(&old_results, 1.001);
        let package = "name = \"tifiss-repro\"\nversion = \"0.1.0\"\n";
        study
            .write(
                "code/Cargo.toml",
                format!("[workspace]\n[package]\n{package}edition = \"2024\"\n"),
            )
            .write(
                "code/Cargo.lock",
                format!("version = 4\n\n[[package]]\n{package}"),
            )
            .write("code/.gitignore", "target\nresults\n");
        let own = Self {
            study,
            run,
            old_results,
        };
        own.git(&["init", "--quiet"]);
        own
    }

    fn git(&self, arguments: &[&str]) -> String {
        let done = isolated("git", &self.study.path("code"))
            .args(["-c", "user.name=Test", "-c", "user.email=test@example.org"])
            .args(arguments)
            .output()
            .unwrap();
        assert!(done.status.success(), "{done:?}");
        String::from_utf8(done.stdout).unwrap().trim().into()
    }

    fn commit(&self, results: &Path, more_code: &str) -> String {
        let command = env!("CARGO_BIN_EXE_tifiss-repro");
        let constants =
            format!("const RESULTS: &str = {results:?};\nconst COMMAND: &str = {command:?};");
        self.study.write(
            "code/src/main.rs",
            [PROGRAM, &constants, more_code].concat(),
        );
        self.git(&["add", "."]);
        self.git(&["commit", "--quiet", "--allow-empty", "--message", "A step"]);
        self.git(&["rev-parse", "HEAD"])
    }

    /// Archives the old results as `small/aaaaaaaaaaaa`, with this as their commit.
    fn archive(&self, commit: &str) -> PathBuf {
        let folder = self.run.with_file_name("aaaaaaaaaaaa");
        crate::study::copy(&self.old_results, &folder);
        edit(&folder.join("manifest.yaml"), |text| {
            text.replace("commit: a\n", &format!("commit: {commit:?}\n"))
        });
        rehash(&folder);
        folder
    }

    #[track_caller]
    fn verify(&self, more: &[&str], status: i32, phrases: &[&str]) {
        let arguments = [
            "verify",
            "small/aaaaaaaaaaaa",
            "--as-built",
            "--cache",
            "cache",
        ];
        self.study
            .expect(&[&arguments, more].concat(), status, phrases);
    }
}

#[test]
fn a_run_that_diverges_today_is_identical_as_built() {
    let own = StandIn::new();
    let old = own.commit(&own.old_results, "");
    own.commit(&own.run, "");
    let archived = own.archive(&old);
    own.study.write("code/src/main.rs", "work in progress");
    own.study
        .expect(&["verify"], 1, &["diverged", "--as-built"]);

    let record = [
        "--repository",
        "code",
        "--strict",
        "--record",
        "--by",
        "First",
    ];
    own.verify(&record, 0, &["1 identical"]);
    assert_eq!(own.git(&["status", "--porcelain"]), "M src/main.rs");
    let confirmations = own.study.run("small/aaaaaaaaaaaa").confirmations();
    assert_eq!(confirmations[0].code.source_digest, "a".repeat(64));

    // From here on the cache must do.
    fs::remove_dir_all(own.study.path("code")).unwrap();
    move_energy(&archived, 1.001);
    own.verify(
        &["--repository", "code"],
        1,
        &["iteration 6, column energy"],
    );
    edit(&archived.join("manifest.yaml"), |text| {
        text.replace("source_digest: a", "source_digest: b")
    });
    rehash(&archived);
    own.verify(&["--repository", "code"], 2, &["other sources"]);
}

#[test]
fn an_archive_chooses_nothing_but_a_commit_of_the_users_repository() {
    let own = StandIn::new();
    let old = own.commit(&own.old_results, "");
    let from_code = ["--repository", "code"];
    for text in [
        "HEAD",
        "--help",
        "../code",
        &old[..12],
        &format!("{}^0", &old[..38]),
    ] {
        own.archive(text);
        own.verify(&from_code, 2, &["no full hash"]);
    }
    assert!(!own.study.path("cache").exists());

    let on_no_branch = own.git(&["commit-tree", "HEAD^{tree}", "-m", "Astray"]);
    for hash in [on_no_branch, own.git(&["rev-parse", "HEAD^{tree}"])] {
        own.archive(&hash);
        own.verify(&from_code, 2, &["no branch or tag"]);
    }

    // Neither the manifest nor the folder that the command runs in names the repository.
    let archived = own.archive(&old);
    edit(&archived.join("manifest.yaml"), |text| {
        text.replace("  dirty:", "  repository: code\n  dirty:")
    });
    rehash(&archived);
    fs::rename(own.study.path("code/.git"), own.study.path(".git")).unwrap();
    own.verify(&[], 2, &["--repository"]);
    own.verify(&["--repository", "nowhere"], 2, &["git cannot read"]);
    assert!(!own.study.path("cache/target").exists());

    edit(&archived.join("manifest.yaml"), |text| {
        text.replace("dirty: false", "dirty: true")
    });
    rehash(&archived);
    own.verify(&from_code, 2, &["not committed"]);
}

#[test]
fn a_commit_is_built_with_its_lock_file_or_not_at_all() {
    let own = StandIn::new();
    edit(&own.study.path("code/Cargo.lock"), |text| {
        text.replace("0.1.0", "0.0.9")
    });
    own.archive(&own.commit(&own.old_results, ""));
    own.verify(
        &["--repository", "code"],
        2,
        &["does not build with its lock file"],
    );
}

#[test]
fn the_recipe_of_the_docs_finds_the_commit_that_moved_a_number() {
    let own = StandIn::new();
    let good = own.commit(&own.old_results, "");
    own.commit(&own.old_results, "// A comment.");
    // Bisection tries this one first, and must not take it for the culprit.
    own.commit(&own.old_results, "does not compile");
    own.commit(&own.old_results, "");
    let culprit = own.commit(&own.run, "");
    let head = own.commit(&own.run, "// A comment.");
    own.archive(&good);
    crate::study::copy(&own.study.path("results"), &own.study.path("code/results"));

    let page = fs::read_to_string(project("docs/versions.md")).unwrap();
    let mut blocks = page
        .split("```sh\n")
        .filter_map(|rest| rest.split_once("```"));
    let (recipe, _) = blocks
        .find(|block| block.0.contains("git bisect run"))
        .unwrap();
    let done = isolated("sh", &own.study.path("code"))
        .args(["-ec", recipe])
        .envs([("good", &*good), ("run", "small/aaaaaaaaaaaa")])
        .env("TMPDIR", own.study.path(""))
        .output()
        .unwrap();
    let [out, errors] = [&done.stdout, &done.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(
        out.contains(&format!("{culprit} is the first bad commit")),
        "{out}{errors}"
    );
    assert!(errors.contains("could not compile"), "{errors}");
    assert_eq!(own.git(&["rev-parse", "HEAD"]), head);
}
