//! Records the code version, and embeds the built-in experiments and the workflow.

#[path = "build/lock.rs"]
mod lock;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use sha2::{Digest, Sha256};

/// The files under a folder, with their names relative to it.
fn files(folder: &Path) -> Vec<(String, PathBuf)> {
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut found = Vec::new();
    for entry in folder
        .read_dir()
        .expect("the package is complete")
        .flatten()
    {
        let name = entry.file_name().to_string_lossy().into_owned();
        match entry.path() {
            _ if name.starts_with('.') => {}
            path if path.is_dir() => found.extend(
                files(&path)
                    .into_iter()
                    .map(|(rest, path)| (format!("{name}/{rest}"), path)),
            ),
            path => found.push((name, path)),
        }
    }
    found.sort();
    found
}

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let done = Command::new(program)
        .args(arguments)
        .env("GIT_OPTIONAL_LOCKS", "0")
        .output()
        .ok()?;
    done.status
        .success()
        .then(|| String::from_utf8_lossy(&done.stdout).trim().to_owned())
}

/// The commit, and whether the code differs from it, where the sources are tracked by git.
fn checkout() -> Option<(String, bool)> {
    output(
        "git",
        &[
            "ls-files",
            "--error-unmatch",
            "build.rs",
            "../tifiss-core/build.rs",
        ],
    )?;
    let moves = ["HEAD", "logs/HEAD"]
        .into_iter()
        .filter_map(|file| output("git", &["rev-parse", "--git-path", file]));
    for path in moves
        .chain(["../tifiss-core/src".into()])
        .filter(|path| Path::new(path).exists())
    {
        println!("cargo::rerun-if-changed={path}");
    }
    let changes = output(
        "git",
        &[
            "status",
            "--porcelain",
            "--",
            ".",
            "../tifiss-core",
            "../Cargo.toml",
            "../Cargo.lock",
        ],
    )?;
    Some((output("git", &["rev-parse", "HEAD"])?, !changes.is_empty()))
}

/// Whether this is `cargo install` without `--locked`, which passes over the lock file and writes none.
/// Cargo tells a build script nothing of that, so it is known only where the system shows cargo's arguments.
fn ignores_lock() -> bool {
    #[cfg(unix)]
    if let Ok(line) = fs::read(format!(
        "/proc/{}/cmdline",
        std::os::unix::process::parent_id()
    )) {
        let has = |word: &str| {
            line.split(|&byte| byte == 0)
                .any(|own| own == word.as_bytes())
        };
        return has("install") && !has("--locked") && !has("--frozen");
    }
    false
}

/// The decisive dependencies as `name=version`, parted by spaces. Built for its own sake, this crate has the lock file
/// of its workspace or package. As a dependency it has its user's, which lies above the build or where cargo was called.
fn dependencies() -> String {
    let starts = match option_env!("CARGO_PRIMARY_PACKAGE") {
        Some(_) => &["CARGO_MANIFEST_DIR"][..],
        None => &["OUT_DIR", "PWD"],
    };
    let starts: Vec<_> = starts.iter().filter_map(env::var_os).collect();
    let folders = starts.iter().flat_map(|start| Path::new(start).ancestors());
    for path in folders.map(|folder| folder.join("Cargo.lock")) {
        let versions = lock::versions(&fs::read_to_string(&path).unwrap_or_default());
        if !versions.is_empty() && !ignores_lock() {
            println!("cargo::rerun-if-changed={}", path.display());
            let pairs = versions
                .iter()
                .map(|(name, version)| format!("{name}={version}"));
            return pairs.collect::<Vec<_>>().join(" ");
        }
    }
    if env::var_os("CARGO_FEATURE_ENGINE").is_some() {
        println!(
            "cargo::warning=no lock file is in use, so runs will not record the versions of dependencies; install with --locked"
        );
    }
    String::new()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut digest = Sha256::new();
    for (name, path) in files(Path::new("src")) {
        digest.update(format!(
            "{name}\0{}\0",
            String::from_utf8_lossy(&fs::read(path)?).replace('\r', "")
        ));
    }
    let (commit, dirty) = checkout().unwrap_or_default();
    let facts = [
        (
            "SOURCE_DIGEST",
            digest
                .finalize()
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect(),
        ),
        ("DEPENDENCIES", dependencies()),
        ("COMMIT", commit),
        ("DIRTY", dirty.to_string()),
        (
            "COMPILER",
            output(&env::var("RUSTC")?, &["--version"]).unwrap_or_default(),
        ),
        ("BUILD_TARGET", env::var("TARGET")?),
    ];
    facts
        .iter()
        .for_each(|(name, value)| println!("cargo::rustc-env={name}={value}"));

    let mut list = String::new();
    for folder in ["experiments", "workflow"] {
        // The package holds a copy. A checkout holds a link, which Windows may have turned into a plain file.
        let place = if Path::new(folder).is_dir() {
            folder.into()
        } else {
            Path::new("..").join(folder)
        };
        for (name, path) in files(&place) {
            writeln!(
                list,
                "({:?}, include_bytes!({:?})),",
                format!("{folder}/{name}"),
                path.canonicalize()?
            )?;
        }
    }
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("built_in.rs"),
        format!("&[{list}]"),
    )?)
}
