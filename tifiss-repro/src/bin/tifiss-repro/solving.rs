//! The commands that take experiment files: run, ties, check and plan.

use std::path::Path;

use tifiss_repro::{Archive, Experiment, ExperimentFile, Result, Run, Table};

use crate::arguments::{Format, Inputs};
use crate::output::{self, line, note, wrong};

fn read(path: &Path, assignments: &[String]) -> Result<ExperimentFile> {
    assignments
        .iter()
        .try_fold(ExperimentFile::read(path)?, |file, assignment| {
            file.set(assignment)
        })
}

/// The experiments of each file.
pub fn experiments(inputs: &Inputs) -> Result<Vec<Vec<Experiment>>> {
    let mut all = Vec::new();
    for given in &inputs.files {
        let paths = ExperimentFile::find(given)?;
        if paths.is_empty() {
            return Err(wrong(
                given.display(),
                "this folder has no .yaml files; name an experiment file",
            ));
        }
        for path in paths {
            let experiments = inputs
                .name
                .iter()
                .fold(read(&path, &inputs.set)?, |file, name| file.named(name))
                .experiments()?;
            experiments
                .iter()
                .take(1)
                .flat_map(Experiment::notes)
                .for_each(|remark| note(format_args!("warning: {remark}")));
            all.push(experiments);
        }
    }
    Ok(all)
}

fn label(experiment: &Experiment) -> String {
    experiment
        .changes()
        .iter()
        .fold(experiment.name().into(), |label, (key, value)| {
            format!("{label} {key}={value}")
        })
}

fn add(archive: &Archive, experiment: &Experiment, with_rows: bool) -> Result<Run> {
    let folder = archive.entry_for(experiment).path().display().to_string();
    let run = match archive.find(experiment)? {
        Some(run) => {
            let message = format!("{}: already archived in {folder}", label(experiment));
            if with_rows {
                line(message)
            } else {
                note(message)
            }
            run
        }
        None => {
            note(format_args!("running {}", label(experiment)));
            let run = archive.add(experiment, output::watch(experiment.name(), with_rows))?;
            let message = format!(
                "archived in {folder} ({:.2} s, stopped: {})",
                run.manifest().seconds,
                run.manifest().stopped
            );
            if with_rows {
                line(message)
            } else {
                note(message)
            }
            run
        }
    };
    run.warnings()
        .iter()
        .for_each(|warning| note(format_args!("warning: {}: {warning}", experiment.name())));
    Ok(run)
}

pub fn run(archive: &Archive, inputs: &Inputs, only: Option<usize>) -> Result<()> {
    let mut files = experiments(inputs)?;
    if let Some(number) = only {
        let all = files.concat();
        let chosen = all
            .get(number.wrapping_sub(1))
            .ok_or_else(|| wrong("--only", format!("give a number from 1 to {}", all.len())))?;
        files = vec![vec![chosen.clone()]];
    }
    // A fault in a later experiment should not wait for the earlier ones to be solved.
    files
        .iter()
        .flatten()
        .skip(1)
        .try_for_each(Experiment::check)?;
    for experiments in files {
        let is_sweep = experiments.len() > 1;
        let mut outcomes = Table::default();
        for experiment in &experiments {
            let run = add(archive, experiment, !is_sweep)?;
            let (table, rows) = (run.iterations(), run.iterations().rows());
            let results = table
                .columns()
                .iter()
                .zip(&rows[rows.len() - 1])
                .filter(|cell| cell.0 != "vertices");
            let results = results.map(|(column, cell)| {
                (
                    if column == "iteration" {
                        "iterations"
                    } else {
                        column
                    },
                    cell.clone(),
                )
            });
            let settings = experiment
                .changes()
                .iter()
                .map(|(key, value)| (&**key, value.clone()));
            outcomes.push_named(
                settings
                    .chain([
                        ("run", run.id().into()),
                        ("stopped", run.manifest().stopped.clone()),
                    ])
                    .chain(results),
            );
        }
        if is_sweep {
            output::table(&outcomes, Format::Table);
        }
    }
    Ok(())
}

pub fn ties(
    archive: &Archive,
    path: &Path,
    assignments: &[String],
    [first, seeds]: [u64; 2],
) -> Result<()> {
    let file = read(path, assignments)?;
    let experiment = file.experiment()?;
    let ensemble = add(
        archive,
        &file.clone().ensemble(first, seeds)?.experiment()?,
        false,
    )?;
    output::table(&ensemble.spread()?, Format::Table);
    match experiment.reproducing_seeds(&ensemble).as_deref() {
        None => {}
        Some([]) => line("no seed gives every claimed value"),
        Some(found @ [seed, ..]) => {
            line(format_args!(
                "seeds that give every claimed value: {} of {seeds}, the first being {seed}",
                found.len()
            ));
            let name = format!("{}-seed-{seed}", file.name());
            add(
                archive,
                &file
                    .named(&name)
                    .set(&format!("method.ties={seed}"))?
                    .set("snapshots=[]")?
                    .experiment()?,
                false,
            )?;
        }
    }
    Ok(())
}

pub fn check(inputs: &Inputs) -> Result<()> {
    for experiment in experiments(inputs)?.concat() {
        experiment.check()?;
        line(format_args!(
            "ok  {}  input hash {}",
            label(&experiment),
            experiment.input_hash()
        ));
    }
    Ok(())
}

pub fn plan(archive: &Archive, inputs: &Inputs, format: Format) -> Result<()> {
    let mut table = Table::default();
    for (number, experiment) in (1_usize..).zip(experiments(inputs)?.concat()) {
        let entry = archive.entry_for(&experiment);
        let state = if entry.path().join("SHA256SUMS").exists() {
            "archived"
        } else {
            "to run"
        };
        let cells = [
            ("number", number.to_string()),
            ("folder", entry.path().display().to_string()),
            ("state", state.into()),
        ];
        let mesh = experiment
            .mesh_file()
            .map(|path| ("mesh", path.display().to_string()));
        table.push_named(
            cells.into_iter().chain(mesh).chain(
                experiment
                    .changes()
                    .iter()
                    .map(|(key, value)| (&**key, value.clone())),
            ),
        );
    }
    output::table(&table, format);
    Ok(())
}
