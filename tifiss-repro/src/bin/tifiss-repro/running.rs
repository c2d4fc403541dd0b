//! The commands that solve: run and ties.

use std::path::Path;
use std::sync::Arc;

use tifiss_repro::{Archive, Error, Experiment, ExperimentFile, Membership, Result, Run, Table};

use crate::arguments::{Format, Inputs};
use crate::output::{self, line, note, wrong};
use crate::{archiving, inputs, signals};

/// One run that was asked for.
struct Member {
    label: String,
    /// The keys that `--set` or a sweep gave.
    changes: Vec<(String, String)>,
    membership: Option<Membership>,
    experiment: Result<Experiment>,
}

impl Member {
    fn of(file: &ExperimentFile, index: usize) -> Self {
        let changes = file.member_changes(index);
        Self {
            label: inputs::label(file.name(), &changes),
            changes: changes.into_iter().collect(),
            membership: file.membership(index),
            experiment: file.member(index),
        }
    }

    fn all_of(path: &Path, inputs: &Inputs) -> Vec<Self> {
        match inputs::file(path, inputs) {
            Ok(file) => (0..file.member_count())
                .map(|index| Self::of(&file, index))
                .collect(),
            Err(error) => vec![Self {
                label: path.display().to_string(),
                changes: Vec::new(),
                membership: None,
                experiment: Err(error),
            }],
        }
    }

    /// The member with this number, counted from 1 through all files.
    fn only(number: usize, inputs: &Inputs) -> Result<Self> {
        let mut before = 0;
        for path in inputs::paths(inputs)? {
            let file = inputs::file(&path, inputs)?;
            if (before + 1..=before + file.member_count()).contains(&number) {
                return Ok(Self::of(&file, number - before - 1));
            }
            before += file.member_count();
        }
        Err(wrong("--only", format!("give a number from 1 to {before}")))
    }

    /// Finds what faults it can without solving.
    fn checked(self) -> Self {
        let experiment = self
            .experiment
            .and_then(|experiment| experiment.check().map(|()| experiment));
        Self { experiment, ..self }
    }
}

/// What became of a member: its run, finished or not, and the error that ended it.
struct Outcome {
    kept: Option<Run>,
    failure: Option<Error>,
}

/// Where the news of a run goes.
#[derive(Clone, Copy, PartialEq)]
enum Voice {
    /// Its rows and its folder are the command's output.
    Rows,
    /// It is one of many, and leaves standard output to their table.
    Notes,
}

impl Voice {
    fn say(self, message: String) {
        match self {
            Self::Rows => line(message),
            Self::Notes => note(message),
        }
    }
}

/// Solves and archives an experiment, unless its full run is there.
fn add(archive: &Archive, experiment: &Experiment, voice: Voice) -> Result<Outcome> {
    let label = inputs::label(experiment.name(), experiment.changes());
    let outcome = match archive.recall(experiment)? {
        Some(run) => {
            let folder = archive.entry_for(experiment);
            voice.say(format!(
                "{label}: already archived in {}",
                folder.path().display()
            ));
            Outcome {
                kept: Some(run),
                failure: None,
            }
        }
        None => {
            note(format_args!("running {label}"));
            let attempt = Arc::new(archive.attempt(experiment)?);
            let progress = output::watch(experiment.name(), voice == Voice::Rows);
            let failure = signals::solve(&attempt, progress).err();
            let kept = attempt.kept();
            if let Some(run) = &kept {
                voice.say(archiving::whereabouts(archive, run));
            }
            Outcome { kept, failure }
        }
    };
    if let (Some(run), None) = (&outcome.kept, &outcome.failure) {
        output::warnings(run);
    }
    Ok(outcome)
}

pub fn run(archive: &Archive, inputs: &Inputs, only: Option<usize>) -> Result<()> {
    signals::listen(archive)?;
    let mut files: Vec<Vec<_>> = match only {
        Some(number) => vec![vec![Member::only(number, inputs)?]],
        None => inputs::paths(inputs)?
            .iter()
            .map(|path| Member::all_of(path, inputs))
            .collect(),
    };
    for members in &files {
        inputs::remark(members.iter().flat_map(|member| &member.experiment));
    }
    let count = files.iter().map(Vec::len).sum();
    if count > 1 {
        let checked = |members: Vec<_>| members.into_iter().map(Member::checked).collect();
        files = files.into_iter().map(checked).collect();
        warn_of_faults(files.iter().flatten());
    }
    let mut failures = Vec::new();
    for members in files {
        failures.extend(run_file(archive, members, count > 1));
    }
    conclude(failures, count)
}

/// The news of a fault should not wait for the other members to be solved.
fn warn_of_faults<'a>(members: impl Iterator<Item = &'a Member> + Clone) {
    if members.clone().any(|member| member.experiment.is_ok()) {
        for member in members {
            if let Err(error) = &member.experiment {
                note(format_args!("skipping {}: {error}", member.label));
            }
        }
    }
}

/// Runs the members of one file, and returns the label and the error of each that failed.
fn run_file(archive: &Archive, members: Vec<Member>, goes_on: bool) -> Vec<(String, Error)> {
    let voice = if members.len() > 1 {
        Voice::Notes
    } else {
        Voice::Rows
    };
    let (mut table, mut failures, mut has_runs) = (Table::default(), Vec::new(), false);
    for Member {
        label,
        changes,
        membership,
        experiment,
    } in members
    {
        let is_tried = experiment.is_ok();
        let outcome = experiment.and_then(|experiment| add(archive, &experiment, voice));
        let Outcome { kept, failure } = outcome.unwrap_or_else(|error| Outcome {
            kept: None,
            failure: Some(error),
        });
        table.push_named(changes.into_iter().chain(last_row(kept.as_ref())));
        if let Some(error) = failure {
            if is_tried && goes_on {
                note(format_args!("{label} failed: {error}"));
            }
            failures.push((label, error));
        }
        if let Some(run) = kept {
            archiving::choose_as(archive, &run, membership.as_ref());
            has_runs = true;
        }
    }
    if has_runs && voice == Voice::Notes {
        output::table(&table, Format::Table);
    }
    failures
}

/// A member's cells in the table of a sweep.
fn last_row(run: Option<&Run>) -> Vec<(String, String)> {
    let (id, stopped) = run.map_or(("", "failed"), |run| (run.id(), &run.manifest().stopped));
    let mut cells = vec![
        ("run".into(), id.into()),
        ("stopped".into(), stopped.into()),
    ];
    if let Some(table) = run.map(Run::iterations) {
        for (column, cell) in table
            .columns()
            .iter()
            .zip(table.rows().last().into_iter().flatten())
        {
            match &**column {
                "vertices" => {}
                "iteration" => cells.push(("iterations".into(), cell.clone())),
                _ => cells.push((column.clone(), cell.clone())),
            }
        }
    }
    cells
}

/// The command's error, which lists the failures. A fault that all members share is told once.
fn conclude(mut failures: Vec<(String, Error)>, count: usize) -> Result<()> {
    let messages: Vec<_> = failures
        .iter()
        .map(|(_, error)| error.to_string())
        .collect();
    if failures.is_empty() {
        Ok(())
    } else if failures.len() == count && messages.iter().all(|message| *message == messages[0]) {
        Err(failures.swap_remove(0).1)
    } else {
        let list: String = failures
            .iter()
            .map(|(label, error)| format!("\n  {label}: {error}"))
            .collect();
        Err(wrong(
            "run",
            format!("{} of {count} failed:{list}", failures.len()),
        ))
    }
}

pub fn ties(
    archive: &Archive,
    path: &Path,
    assignments: &[String],
    [first, seeds]: [u64; 2],
) -> Result<()> {
    signals::listen(archive)?;
    let finish = |file: ExperimentFile| {
        let Outcome { kept, failure } = add(archive, &file.experiment()?, Voice::Notes)?;
        kept.iter().for_each(|run| archiving::choose(archive, run));
        match failure {
            Some(error) => Err(error),
            None => Ok(kept.expect("a run that did not fail is kept")),
        }
    };
    let file = inputs::read(path, assignments)?;
    let experiment = file.experiment()?;
    let ensemble = finish(file.clone().ensemble(first, seeds)?)?;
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
            finish(
                file.named(&name)
                    .set(&format!("method.ties={seed}"))?
                    .set("snapshots=[]")?,
            )?;
        }
    }
    Ok(())
}
