//! From the arguments of a command to the experiments and runs that they name.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use tifiss_repro::{Archive, Experiment, ExperimentFile, PaperFile, Result, Run};

use crate::arguments::Inputs;
use crate::output::{note, wrong};

/// The run that a name means, with a note if there are others.
pub fn run(archive: &Archive, name: &str) -> Result<Run> {
    let run = archive.run(name)?;
    tell_of_others(archive, name, &run).map(|()| run)
}

pub fn tell_of_others(archive: &Archive, name: &str, run: &Run) -> Result<()> {
    let count = archive.select(&[name])?.len();
    if count > 1 {
        note(format_args!(
            "note: taking {run}, the newest of {count} runs by when they were last asked for; `list` shows the others"
        ));
    }
    Ok(())
}

/// An experiment file with the assignments of `--set`.
pub fn read(path: &Path, assignments: &[String]) -> Result<ExperimentFile> {
    assignments
        .iter()
        .try_fold(ExperimentFile::read(path)?, |file, assignment| {
            file.set(assignment)
        })
}

/// The experiment files in a folder or of a paper file, or else the file itself.
fn find(path: &Path) -> Result<Vec<PathBuf>> {
    if PaperFile::is_at(path) {
        Ok(PaperFile::read(path)?.paths().to_vec())
    } else {
        ExperimentFile::find(path)
    }
}

/// The experiment files that the arguments stand for.
pub fn paths(inputs: &Inputs) -> Result<Vec<PathBuf>> {
    let mut all = Vec::new();
    for given in &inputs.files {
        let paths = find(given)?;
        if paths.is_empty() {
            return Err(wrong(
                given.display(),
                "this folder has no .yaml files; name an experiment file",
            ));
        }
        all.extend(paths);
    }
    Ok(all)
}

/// One of the files, with `--set` and `--name` applied.
pub fn file(path: &Path, inputs: &Inputs) -> Result<ExperimentFile> {
    let file = read(path, &inputs.set)?;
    Ok(match &inputs.name {
        Some(name) => file.named(name),
        None => file,
    })
}

/// The experiments of all the files.
pub fn experiments(inputs: &Inputs) -> Result<Vec<Experiment>> {
    let mut all = Vec::new();
    for path in paths(inputs)? {
        let experiments = file(&path, inputs)?.experiments()?;
        remark(&experiments);
        all.extend(experiments);
    }
    Ok(all)
}

/// Gives each warning about the inputs once, however many members of a sweep it concerns.
pub fn remark<'a>(experiments: impl IntoIterator<Item = &'a Experiment>) {
    let mut given = HashSet::new();
    let remarks = experiments.into_iter().flat_map(Experiment::notes);
    for remark in remarks.filter(|&remark| given.insert(remark)) {
        note(format_args!("warning: {remark}"));
    }
}

/// An experiment's name with the keys that `--set` or a sweep gave.
pub fn label(name: &str, changes: &BTreeMap<String, String>) -> String {
    changes.iter().fold(name.into(), |label, (key, value)| {
        format!("{label} {key}={value}")
    })
}

/// The experiments with these names in a folder, or in these files; all in the folder if there are no names.
pub fn named_experiments(folder: &Path, names: &[String]) -> Result<Vec<Experiment>> {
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
        let found = if Path::new(name).is_file() {
            find(Path::new(name))?
        } else {
            let is_named = |path: &PathBuf| path.file_stem().is_some_and(|stem| stem == &**name);
            in_folder()?.into_iter().filter(is_named).collect()
        };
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
        .collect::<Result<Vec<_>>>()?
        .concat())
}
