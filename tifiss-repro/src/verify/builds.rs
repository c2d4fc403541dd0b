//! Building earlier commits, and solving with them.
//!
//! Building runs code, and an archive is anyone's text. So all that an archive gives is a hash, which must be that of
//! a commit on a branch or tag of a repository that the user chose.

use std::collections::BTreeMap;
use std::env::{self, consts::EXE_SUFFIX};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use crate::archive::{Archive, EXPERIMENT, Run};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::file::write_file;
use crate::text;

const PROGRAM: &str = "tifiss-repro";
/// What is fetched. A hash is never asked for, since a host may serve those of strangers' forks as well.
const REFERENCES: [&str; 4] = [
    "+HEAD:refs/fetched/HEAD",
    "+refs/heads/*:refs/fetched/heads/*",
    "+refs/tags/*:refs/fetched/tags/*",
    "+refs/remotes/*:refs/fetched/remotes/*",
];
/// Git sets these for hooks, and they would turn our commands on the user's own repository.
const GIT_PLACES: [&str; 5] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_COMMON_DIR",
    "GIT_OBJECT_DIRECTORY",
];

/// The commits of one repository, each built once with its own lock file and kept in a cache.
/// It needs git and cargo, whose progress goes to standard error.
#[derive(Debug)]
pub struct Builds {
    repository: OsString,
    cache: Option<PathBuf>,
    /// Why commits did not build, so that each is tried once.
    failures: BTreeMap<String, String>,
}

impl Builds {
    /// From the checkout in which this code was compiled, and never from the one that it happens to run in.
    pub fn from_checkout() -> Self {
        let package = Path::new(env!("CARGO_MANIFEST_DIR"));
        Self::from_repository(package.parent().unwrap_or(package))
    }

    /// From a git repository that you trust, given by its folder or its URL.
    pub fn from_repository(repository: impl Into<OsString>) -> Self {
        let repository = repository.into();
        Self {
            repository: fs::canonicalize(&repository).map_or(repository, PathBuf::into_os_string),
            cache: None,
            failures: BTreeMap::new(),
        }
    }

    /// Keeps the builds in this folder, and not in `tifiss/builds` within the user's cache.
    pub fn cache(self, folder: impl Into<PathBuf>) -> Self {
        let cache = Some(folder.into());
        Self { cache, ..self }
    }

    /// Solves with a commit's code, in a scratch folder. A run that fails comes back with its sound iterations.
    pub(super) fn rerun(&mut self, commit: &str, experiment: &Experiment) -> Result<Run> {
        let place = format!("commit {}", &commit[..12]);
        if let Some(failure) = self.failures.get(commit) {
            return Err(Error::input(place, failure));
        }
        let program = self.program(commit).map_err(|error| {
            self.failures.insert(commit.into(), error.to_string());
            Error::input(&place, error)
        })?;
        let scratch = tempfile::tempdir().map_err(Error::io("write to", &env::temp_dir()))?;
        for (name, content) in experiment.input_files() {
            write_file(scratch.path().join(name), content)?;
        }
        let threads = rayon::current_num_threads().min(1024).to_string();
        let done = finish(
            Command::new(program)
                .args(["run", EXPERIMENT, "--threads", &threads])
                .current_dir(scratch.path()),
        )?;
        let entries = Archive::at(scratch.path().join("results")).entries()?;
        let [entry] = &entries[..] else {
            let message = format!("its build stores no run: {}", complaint(&done));
            return Err(Error::input(place, message));
        };
        let run = entry.open()?;
        if run.manifest().input_hash != experiment.input_hash() {
            let message =
                "its build reads the experiment as other inputs; verify without --as-built";
            return Err(Error::input(place, message));
        }
        Ok(run)
    }

    fn cache_folder(&self) -> Result<PathBuf> {
        let named = |name| env::var_os(name).map(PathBuf::from);
        let usual = [
            named("XDG_CACHE_HOME"),
            named("LOCALAPPDATA"),
            named("HOME").map(|home| home.join(".cache")),
        ];
        let usual = usual.into_iter().flatten().find(|path| path.is_absolute());
        let folder = self.cache.clone();
        let folder = folder
            .or(usual.map(|cache| cache.join("tifiss/builds")))
            .ok_or_else(|| Error::input("--cache", "there is no home folder; name a cache"))?;
        fs::create_dir_all(&folder)
            .and_then(|()| std::path::absolute(&folder))
            .map_err(Error::io("write to", &folder))
    }

    /// A commit's command, built unless the cache has it.
    fn program(&self, commit: &str) -> Result<PathBuf> {
        let cache = self.cache_folder()?;
        let program = cache.join(format!("{PROGRAM}-{commit}{EXE_SUFFIX}"));
        if program.is_file() {
            return Ok(program);
        }
        // All commits share the compiled dependencies, so processes take turns.
        let lock = cache.join("tifiss.lock");
        let _turn = fs::File::create(&lock)
            .and_then(|file| file.lock().map(|()| file))
            .map_err(Error::io("lock", &lock))?;
        if !program.is_file() {
            let source = cache.join("tifiss-source");
            self.check_out(commit, &source)?;
            let built = compile(&source, &cache.join("target"))?;
            let draft = cache.join("tifiss-draft");
            fs::copy(built, &draft)
                .and_then(|_| fs::rename(&draft, &program))
                .map_err(Error::io("write", &program))?;
        }
        Ok(program)
    }

    /// Starts from nothing, so that no commit of another repository is left to be found.
    fn check_out(&self, commit: &str, source: &Path) -> Result<()> {
        if source.exists() {
            fs::remove_dir_all(source).map_err(Error::io("remove", source))?;
        }
        fs::create_dir(source).map_err(Error::io("write", source))?;
        let require = |command: &mut Command, failure: &str| {
            let done = finish(command)?;
            if done.status.success() {
                return Ok(done.stdout);
            }
            let message = format!(
                "{failure} ({}); name a full clone of the project with --repository",
                complaint(&done)
            );
            Err(Error::input(self.repository.display(), message))
        };
        let git = |arguments: &[&str]| {
            let mut command = tool("git", source);
            command.args(arguments);
            command
        };
        require(&mut git(&["init", "--quiet"]), "git makes no repository")?;
        let mut fetch = git(&["fetch", "--quiet", "--no-tags", "--update-shallow", "--"]);
        fetch.arg(&self.repository).args(REFERENCES);
        require(&mut fetch, "git cannot read this repository")?;
        let commits = require(&mut git(&["rev-list", "--all"]), "git lists no commits")?;
        if !String::from_utf8_lossy(&commits)
            .lines()
            .any(|own| own == commit)
        {
            let message = "no branch or tag of this repository has the commit; \
                           fetch its history, or name a repository that you trust with --repository";
            return Err(Error::input(self.repository.display(), message));
        }
        let mut checkout = git(&["checkout", "--quiet", "--detach", commit, "--"]);
        require(&mut checkout, "git cannot check the commit out").map(drop)
    }
}

fn compile(source: &Path, target: &Path) -> Result<PathBuf> {
    let done = finish(
        tool("cargo", source)
            .args(["build", "--release", "--locked", "--bin", PROGRAM])
            .arg("--message-format=json-render-diagnostics")
            .env("CARGO_TARGET_DIR", target)
            .env("CARGO_BUILD_BUILD_DIR", target)
            .stderr(Stdio::inherit()),
    )?;
    let executable = |line: &str| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        message["executable"].as_str().map(PathBuf::from)
    };
    let built = String::from_utf8_lossy(&done.stdout)
        .lines()
        .rev()
        .find_map(executable);
    built.filter(|_| done.status.success()).ok_or_else(|| {
        let message = "it does not build with its lock file, as cargo says above; \
                       choose the run's compiler with RUSTUP_TOOLCHAIN, or verify without --as-built";
        Error::input(source.display(), message)
    })
}

fn tool(program: &str, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command.current_dir(folder);
    for name in GIT_PLACES {
        command.env_remove(name);
    }
    command
}

fn finish(command: &mut Command) -> Result<Output> {
    let program = PathBuf::from(command.get_program());
    command.output().map_err(Error::io("start", &program))
}

/// The line in which a program says what went wrong, or else how it ended.
fn complaint(done: &Output) -> String {
    let errors = String::from_utf8_lossy(&done.stderr);
    let is_cause = |line: &&str| line.starts_with("error") || line.starts_with("fatal");
    let cause = errors.lines().find(is_cause);
    cause.map_or(done.status.to_string(), text::printable)
}
