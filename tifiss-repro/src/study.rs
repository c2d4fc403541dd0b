//! A new study, from the experiments that are built in.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::file::write_file;

pub(crate) const BUILT_IN: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// Writes the built-in experiments and the Snakemake workflow into a folder, and returns their paths.
/// If a different file stands in the place of one, nothing is written.
pub fn init(folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
    let files: Vec<_> = BUILT_IN
        .iter()
        .map(|&(name, content)| (folder.as_ref().join(name), content))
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
