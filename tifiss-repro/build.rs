//! Records the code version, and embeds the built-in experiments and the workflow.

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
