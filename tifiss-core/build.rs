//! Digests the crate's sources, so that a result can name the code that made it without a checkout.

use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

fn sources(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries
            .flatten()
            .flat_map(|entry| sources(&entry.path()))
            .collect(),
        Err(_) => Vec::from_iter(
            path.extension()
                .filter(|&extension| extension == "rs")
                .map(|_| path.into()),
        ),
    }
}

fn main() -> std::io::Result<()> {
    let mut names: Vec<_> = sources(Path::new("src"))
        .iter()
        .map(|p| p.to_string_lossy().replace('\\', "/"))
        .collect();
    names.sort();
    let mut digest = Sha256::new();
    for name in names {
        digest.update(format!(
            "{name}\0{}\0",
            std::fs::read_to_string(&name)?.replace('\r', "")
        ));
    }
    let hex: String = digest
        .finalize()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    println!("cargo::rustc-env=SOURCE_DIGEST={hex}\ncargo::rerun-if-changed=src");
    Ok(())
}
