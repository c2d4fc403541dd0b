//! Standard output for results, standard error for progress.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;
use std::sync::OnceLock;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tifiss_repro::{Error, Progress, Result, Run, Table, Verdict, write_file};

use crate::arguments::Format;

static FAILURE: OnceLock<String> = OnceLock::new();

/// Prints to standard output. A failure waits for [`finish`], so that a run still gets archived.
pub fn print(text: impl std::fmt::Display) {
    let mut out = io::stdout().lock();
    if let Err(error) = write!(out, "{text}").and_then(|()| out.flush())
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        FAILURE.get_or_init(|| error.to_string());
    }
}

pub fn line(text: impl std::fmt::Display) {
    print(format_args!("{text}\n"));
}

pub fn note(text: impl std::fmt::Display) {
    // In one piece, since several processes may share a terminal.
    drop(io::stderr().write_all(format!("{text}\n").as_bytes()));
}

pub fn warnings(run: &Run) {
    for warning in run.warnings() {
        note(format_args!("warning: {}: {warning}", run.name()));
    }
}

pub fn finish() -> Result<()> {
    FAILURE
        .get()
        .map_or(Ok(()), |message| Err(wrong("standard output", message)))
}

pub fn wrong(place: impl ToString, message: impl ToString) -> Error {
    Error::Input {
        place: place.to_string(),
        message: message.to_string(),
    }
}

pub fn table(table: &Table, format: Format) {
    print(match format {
        Format::Table => table.rounded().to_string(),
        Format::Csv => table.to_csv(),
        Format::Json => table.to_json(),
        Format::Latex => table.rounded().to_latex(),
        Format::Markdown => table.rounded().to_markdown(),
    });
}

/// Follows a run: with a bar if standard error is a terminal, and if wanted with each row as it comes.
pub fn watch(name: &str, with_rows: bool) -> impl FnMut(&Progress) + use<> {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {elapsed}")
        .unwrap_or(ProgressStyle::default_bar());
    let bar = ProgressBar::new(1000)
        .with_style(style)
        .with_message(name.to_owned())
        .with_finish(ProgressFinish::AndClear);
    let mut widths = Vec::new();
    move |progress| {
        bar.set_position((progress.fraction * 1000.0) as u64);
        let table = progress.row.rounded();
        for cells in table.rows().iter().filter(|_| with_rows) {
            let is_first = widths.is_empty();
            if is_first {
                widths = table
                    .columns()
                    .iter()
                    .zip(cells)
                    .map(|(name, cell)| name.len().max(cell.len()).max(8))
                    .collect();
            }
            for cells in is_first
                .then(|| table.columns())
                .into_iter()
                .chain([&cells[..]])
            {
                let padded: Vec<_> = cells
                    .iter()
                    .zip(&widths)
                    .map(|(cell, &width)| format!("{cell:>width$}"))
                    .collect();
                bar.suspend(|| line(padded.join("  ")));
            }
        }
    }
}

/// Writes a file, and prints its path.
pub fn file(path: &Path, content: &str) -> Result<()> {
    write_file(path, content)?;
    // On standard output the path would become part of the file.
    let is_output = ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"]
        .map(Path::new)
        .contains(&path);
    if !is_output {
        line(path.display());
    }
    Ok(())
}

/// How many runs have each verdict.
pub fn tally(verdicts: &[Verdict]) -> String {
    let mut counts = BTreeMap::new();
    verdicts
        .iter()
        .for_each(|verdict| *counts.entry(verdict).or_insert(0) += 1);
    counts
        .iter()
        .map(|(verdict, count)| format!("{count} {verdict}"))
        .collect::<Vec<_>>()
        .join(", ")
}
