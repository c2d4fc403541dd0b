//! The command validate, which returns whether its check passed.

use std::path::Path;

use tifiss_repro::{Archive, Experiment, Result};

use crate::arguments::Format;
use crate::inputs;
use crate::output::{self, line, note, wrong};

pub fn validate(
    archive: &Archive,
    folder: &Path,
    names: &[String],
    conditions: &[String],
    format: Format,
) -> Result<bool> {
    let experiments = Experiment::only(inputs::named_experiments(folder, names)?, conditions)
        .map_err(crate::presenting::as_flag)?;
    let validation = tifiss_repro::validate(archive, &experiments)?;
    if validation.judgements().is_empty() {
        return Err(wrong(
            "validate",
            "these experiments have no claims, so nothing was validated; add `claims` to a file",
        ));
    }
    output::table(&validation.table(), format);
    if format == Format::Table {
        line(validation.tally())
    } else {
        note(validation.tally())
    }
    Ok(validation.passes())
}
