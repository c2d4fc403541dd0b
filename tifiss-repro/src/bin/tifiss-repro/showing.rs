//! The command that exports a run.

use std::path::PathBuf;

use clap::ValueEnum;
use tifiss_repro::{Archive, Result, Run, Snapshot};

use crate::arguments::ExportFormat;
use crate::output::{self, wrong};
use crate::{inputs, presenting};

/// The run that a name means, with its warnings repeated.
fn warned(archive: &Archive, name: &str) -> Result<Run> {
    inputs::run(archive, name).inspect(output::warnings)
}

fn snapshot(run: &Run, iteration: Option<usize>, index: Option<&str>) -> Result<Snapshot> {
    let snapshot = match iteration {
        Some(iteration) => run.snapshot(iteration)?,
        None => run
            .last_snapshot()
            .inspect(|_| presenting::tell_of_early_snapshot(run))?,
    };
    match index {
        Some(index) => snapshot.of_index(index),
        None => Ok(snapshot),
    }
}

fn word(value: impl ValueEnum) -> String {
    value
        .to_possible_value()
        .map_or(String::new(), |value| value.get_name().into())
}

pub fn export(
    archive: &Archive,
    name: &str,
    output: Option<PathBuf>,
    format: Option<ExportFormat>,
    iteration: Option<usize>,
    index: Option<&str>,
) -> Result<()> {
    let run = warned(archive, name)?;
    let by_ending = |path: &PathBuf| {
        let known = ExportFormat::from_str(
            &path.extension().unwrap_or_default().to_string_lossy(),
            true,
        );
        known.map_err(|_| {
            wrong(
                path.display(),
                "end the name in .vtu, .msh or .csv, or give --format",
            )
        })
    };
    let format = format.map_or_else(
        || output.as_ref().map_or(Ok(ExportFormat::Vtu), by_ending),
        Ok,
    )?;
    // The default name has the iteration in it, so that it is not that of the experiment's own mesh file.
    let of_snapshot = |write: fn(&Snapshot) -> Result<String>| {
        let snapshot = snapshot(&run, iteration, index)?;
        let of_index = index.map_or(String::new(), |index| {
            format!("-index-{}", index.replace([' ', ','], "-"))
        });
        write(&snapshot).map(|content| {
            (
                format!("{}-{:03}{of_index}", run.name(), snapshot.iteration()),
                content,
            )
        })
    };
    let (stem, content) = match format {
        ExportFormat::Vtu => of_snapshot(|snapshot| Ok(tifiss_repro::vtu(snapshot)))?,
        ExportFormat::Msh => of_snapshot(tifiss_repro::gmsh)?,
        ExportFormat::Mtx => {
            return export_system(&run, &snapshot(&run, iteration, index)?, output);
        }
        ExportFormat::Csv if iteration.is_some() => {
            return Err(wrong(
                "--iteration",
                "a CSV file holds every iteration; leave this out",
            ));
        }
        ExportFormat::Csv if index.is_some() => {
            return Err(wrong(
                "--index",
                "a CSV file holds the iterations; leave this out",
            ));
        }
        ExportFormat::Csv => (run.name().into(), run.iterations().to_csv()),
    };
    output::file(
        &output.unwrap_or(format!("{stem}.{}", word(format)).into()),
        &content,
    )
}

fn export_system(run: &Run, snapshot: &Snapshot, folder: Option<PathBuf>) -> Result<()> {
    let usual = format!("{}-{:03}-mtx", run.name(), snapshot.iteration());
    let folder = folder.unwrap_or(usual.into());
    if folder.exists() && !folder.is_dir() {
        let remedy = "a system is several files, and this is no folder; name one with -o";
        return Err(wrong(folder.display(), remedy));
    }
    tifiss_repro::matrix_market(snapshot)?
        .iter()
        .try_for_each(|(name, content)| output::file(&folder.join(name), content))
}
