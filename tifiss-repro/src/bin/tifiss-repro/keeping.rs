//! The commands that look after an archive over the years: history and remove.

use std::path::Path;

use tifiss_repro::{Archive, Result};

use crate::arguments::Format;
use crate::output::{self, line, note};

pub fn history(
    archive: &Archive,
    names: &[String],
    format: Format,
    figure: Option<&Path>,
) -> Result<()> {
    let history = archive.history(names)?;
    if let Some(path) = figure {
        history.figure()?.save(path)?;
        note(format_args!("drawn in {}", path.display()));
    }
    output::table(&history.table(), format);
    Ok(())
}

pub fn remove(archive: &Archive, run: &str) -> Result<()> {
    line(format_args!("removed {}", archive.remove(run)?));
    Ok(())
}
