//! The commands that give verdicts: verify, compare and validate. Each returns whether its check passed.

use std::collections::BTreeMap;
use std::path::Path;

use tifiss_repro::{
    Archive, Comparison, Entry, Error, Experiment, ExperimentFile, Result, Verdict,
};

use crate::arguments::Format;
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
    let is_run = |path: &Path| {
        ["manifest.yaml", "SHA256SUMS", "iterations.csv"]
            .iter()
            .any(|file| path.join(file).exists())
    };
    let is_archive = |name: &str| {
        Archive::at(name)
            .entries()
            .is_ok_and(|entries| entries.iter().any(|entry| is_run(entry.path())))
    };
    let run = |name: &str| match Path::new(name) {
        path if is_run(path) => Entry::at(path).open(),
        // The folder of an experiment in some archive.
        path if path.is_dir() && archive.select(&[name]).is_err() => Archive::at(path.join(".."))
            .run(&path.file_name().unwrap_or_default().to_string_lossy()),
        _ => crate::showing::newest(archive, name),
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

/// The experiments with these names in a folder, or in these files; all in the folder if there are no names.
pub fn experiments(folder: &Path, names: &[String]) -> Result<Vec<Experiment>> {
    let in_folder = || match folder.is_dir() {
        true => ExperimentFile::find(folder),
        false => Err(wrong(
            folder.display(),
            "there is no such folder; name the experiment files, or their folder with --experiments",
        )),
    };
    let mut paths = if names.is_empty() {
        in_folder()?
    } else {
        Vec::new()
    };
    for name in names {
        let mut found = if Path::new(name).is_file() {
            vec![name.into()]
        } else {
            in_folder()?
        };
        found.retain(|path| {
            path == Path::new(name) || path.file_stem().is_some_and(|stem| stem == &**name)
        });
        if found.is_empty() {
            return Err(wrong(
                name,
                format!(
                    "there is no such experiment in {}; give a file's stem or its path",
                    folder.display()
                ),
            ));
        }
        paths.extend(found);
    }
    Ok(paths
        .iter()
        .map(|path| ExperimentFile::read(path)?.experiments())
        .collect::<std::result::Result<Vec<_>, Error>>()?
        .concat())
}

pub fn validate(
    archive: &Archive,
    folder: &Path,
    names: &[String],
    format: Format,
) -> Result<bool> {
    let validation = tifiss_repro::validate(archive, &experiments(folder, names)?)?;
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
