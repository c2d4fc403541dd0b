//! The commands that give verdicts: verify, compare and validate. Each returns whether its check passed.

use std::collections::BTreeMap;
use std::path::Path;

use tifiss_repro::{Archive, Comparison, Entry, Experiment, Result, Verdict};

use crate::arguments::Format;
use crate::inputs;
use crate::output::{self, line, note, wrong};

fn tally(verdicts: &[Verdict]) -> String {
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

pub fn verify(archive: &Archive, names: &[String], strict: bool, quick: bool) -> Result<bool> {
    let (mut verdicts, mut skipped, mut failure) = (Vec::new(), 0, None);
    for entry in archive.select(names)? {
        if quick
            && entry
                .open()
                .is_ok_and(|run| tifiss_repro::is_long(&run) && Experiment::of_run(&run).is_ok())
        {
            line(format_args!(
                "{:12}{entry} (a long run; its hashes agree)",
                "skipped"
            ));
            skipped += 1;
            continue;
        }
        match tifiss_repro::verify(&entry, output::watch(&entry.to_string(), false)) {
            Ok(comparison) => {
                let is_identical = comparison.verdict() == Verdict::Identical;
                line(if is_identical {
                    comparison.brief()
                } else {
                    comparison.to_string()
                });
                verdicts.push(comparison.verdict());
            }
            Err(error) => failure
                .replace(error)
                .into_iter()
                .for_each(|earlier| note(format_args!("error: {earlier}"))),
        }
    }
    if !verdicts.is_empty() {
        line(
            tally(&verdicts)
                + &if skipped > 0 {
                    format!(", {skipped} skipped")
                } else {
                    String::new()
                },
        );
    }
    match failure {
        Some(error) => Err(error),
        None if verdicts.is_empty() => Err(wrong(
            "--quick",
            "every run is long, so nothing was verified; leave out --quick",
        )),
        None => Ok(verdicts.iter().all(|verdict| verdict.passes(strict))),
    }
}

pub fn compare(archive: &Archive, names: [&str; 2], strict: bool) -> Result<bool> {
    let is_run = |path: &Path| Entry::at(path).is_run();
    let is_archive = |name: &str| {
        Archive::at(name)
            .entries()
            .is_ok_and(|entries| !entries.is_empty())
    };
    let run = |name: &str| match Path::new(name) {
        path if is_run(path) => Entry::at(path).open(),
        // The folder of an experiment in some archive.
        path if path.is_dir() && archive.select(&[name]).is_err() => Archive::at(path.join(".."))
            .run(&path.file_name().unwrap_or_default().to_string_lossy()),
        _ => inputs::run(archive, name),
    };
    let comparisons = match names.map(is_archive) {
        [true, true] => {
            tifiss_repro::compare_archives(&Archive::at(names[0]), &Archive::at(names[1]))?
        }
        [false, false] => vec![tifiss_repro::compare(&run(names[0])?, &run(names[1])?)],
        [first, _] => {
            return Err(wrong(
                names[usize::from(first)],
                "this is no archive with runs, but the other is; give two archives or two runs",
            ));
        }
    };
    comparisons.iter().for_each(line);
    let verdicts: Vec<_> = comparisons.iter().map(Comparison::verdict).collect();
    if verdicts.len() > 1 {
        line(tally(&verdicts));
    }
    Ok(verdicts.iter().all(|verdict| verdict.passes(strict)))
}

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
