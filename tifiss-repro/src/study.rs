//! A new study, from the experiments that are built in.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::file::write_file;

pub(crate) const BUILT_IN: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// Writes the built-in experiments and the Snakemake workflow into a folder, and returns their paths.
/// If a different file stands in the place of one, nothing is written.
pub fn init(folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
    write_new(folder.as_ref(), BUILT_IN.iter().copied())
}

/// The same with a small paper to make one's own, in place of the built-in experiments.
pub fn init_starter(folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
    let starter: [(_, &[u8]); 3] = [
        ("paper.yaml", include_bytes!("../starter/paper.yaml")),
        ("article.tex", include_bytes!("../starter/article.tex")),
        (
            "experiments/corner.yaml",
            include_bytes!("../starter/corner.yaml"),
        ),
    ];
    let workflow = BUILT_IN
        .iter()
        .copied()
        .filter(|file| file.0.starts_with("workflow/"));
    write_new(folder.as_ref(), starter.into_iter().chain(workflow))
}

fn write_new<'a>(
    folder: &Path,
    files: impl Iterator<Item = (&'a str, &'a [u8])>,
) -> Result<Vec<PathBuf>> {
    let files: Vec<_> = files
        .map(|(name, content)| (folder.join(name), content))
        .collect();
    if let Some((path, _)) = files.iter().find(|(path, content)| {
        path.exists() && std::fs::read(path).ok().as_deref() != Some(content)
    }) {
        return Err(Error::input(
            path.display(),
            "a different file is there already; move it away, or choose another folder",
        ));
    }
    files
        .into_iter()
        .map(|(path, content)| write_file(&path, content).map(|()| path))
        .collect()
}
