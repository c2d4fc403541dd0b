//! The commands that present runs: show, plot, report and latex.

use std::path::{Path, PathBuf};

use tifiss_repro::{
    Archive, Error, Figure, Kind, Paper, PaperFile, Plot, Questions, Result, Run, Selection, Table,
};

use crate::arguments::{Asking, Members, Plotting, Show};
use crate::inputs;
use crate::output::{self, line, note, wrong};

/// The runs that names mean, with their warnings repeated.
fn selection(archive: &Archive, names: &[String], members: &Members) -> Result<Selection> {
    let (mut runs, every) = (archive.selection(names)?, || {
        archive.selection_of_all(names)
    });
    // Without a sweep there is nothing to select from but the other inputs of these names.
    if members.all || !members.conditions.is_empty() && runs.runs().len() == names.len() {
        runs = every()?;
    } else {
        for name in names {
            if let [run] = archive.selection(&[name])?.runs() {
                inputs::tell_of_others(archive, name, run)?;
            }
        }
    }
    let runs = runs.only(&members.conditions).map_err(as_flag)?;
    runs.notes()
        .iter()
        .for_each(|own| note(format_args!("note: {own}")));
    runs.runs().iter().for_each(output::warnings);
    Ok(runs)
}

/// The library names an option as paper files do.
pub fn as_flag(error: Error) -> Error {
    const OPTIONS: &str = "where x y x_label y_label x_scale y_scale x_limits y_limits slopes legend iteration surface zoom size quantiles above below samples";
    match error {
        Error::Input { place, message } if place == "labels" => wrong("--label", message),
        Error::Input { place, message } if OPTIONS.split(' ').any(|own| own == place) => {
            wrong(format!("--{}", place.replace('_', "-")), message)
        }
        other => other,
    }
}

/// Refuses what this table would not answer.
fn questions(asking: Asking, table: &str) -> Result<Questions> {
    let is_sampled = ["distribution", "density"].contains(&table);
    let options = [
        ("--of", !asking.of.is_empty(), is_sampled),
        ("--samples", asking.samples.is_some(), is_sampled),
        (
            "--quantiles",
            !asking.quantiles.is_empty(),
            table == "distribution",
        ),
        ("--above", !asking.above.is_empty(), table == "distribution"),
        ("--below", !asking.below.is_empty(), table == "distribution"),
    ];
    if let Some((flag, ..)) = options
        .iter()
        .find(|(_, is_given, applies)| *is_given && !applies)
    {
        return Err(wrong(
            flag,
            format!("this has no effect on the table `{table}`; leave one out"),
        ));
    }
    let mut questions = Questions::default();
    (questions.of, questions.above, questions.below) = (asking.of, asking.above, asking.below);
    questions.samples = asking.samples.unwrap_or(questions.samples);
    if !asking.quantiles.is_empty() {
        questions.quantiles = asking.quantiles;
    }
    Ok(questions)
}

pub fn show(archive: &Archive, show: Show) -> Result<()> {
    let Show {
        name,
        table,
        columns,
        rates,
        members,
        format,
        asking,
    } = show;
    let table = match table.trim_end_matches(".csv") {
        "iterations" if asking != Asking::default() => "distribution",
        table => table,
    };
    let questions = questions(asking, table)?;
    let runs = selection(archive, &[name], &members)?;
    let chosen = |table: Table| {
        let rates = rates
            .iter()
            .map(|column| format!("{column}_rate"))
            .filter(|rate| !columns.contains(rate));
        if columns.is_empty() {
            Ok(table)
        } else {
            table.select(&Vec::from_iter(columns.iter().cloned().chain(rates)))
        }
    };
    let table = match table {
        "iterations" => runs.stacked(|run| chosen(run.iterations_with(&columns, &rates)?))?,
        "outcomes" => chosen(runs.outcomes(&rates)?)?,
        _ if !rates.is_empty() => {
            return Err(wrong(
                "--rates",
                "only the iterations and the outcomes have rates; leave this out",
            ));
        }
        "distribution" => {
            runs.stacked(|run| chosen(run.distribution(&questions).map_err(as_flag)?))?
        }
        "density" => runs.stacked(|run| chosen(run.density(&questions).map_err(as_flag)?))?,
        "summary" if runs.runs().len() == 1 => runs.runs()[0].summary(),
        "summary" => runs.stacked(|run| Ok(run.summary().headed(["fact", "value"])))?,
        file => runs.stacked(|run| chosen(run.table(&format!("{file}.csv"))?))?,
    };
    output::table(&table, format.format);
    Ok(())
}

pub fn plot(archive: &Archive, mut plotting: Plotting) -> Result<()> {
    let (figure, stem) = match &plotting.paper {
        Some(name) => of_paper(archive, &plotting.names, name)?,
        None => {
            let (runs, labels) = (
                selection(archive, &plotting.names, &plotting.members)?,
                std::mem::take(&mut plotting.options.labels),
            );
            let runs = if labels.is_empty() {
                runs
            } else {
                runs.labelled(&labels).map_err(as_flag)?
            };
            let plot = Plot::from(plotting.options);
            let (figure, kind) = (plot.draw(&runs).map_err(as_flag)?, plot.kind_for(&runs));
            if plot.iteration.is_none()
                && !matches!(
                    kind,
                    Kind::Convergence
                        | Kind::Effectivity
                        | Kind::Spread
                        | Kind::Levels
                        | Kind::Density
                        | Kind::Sobol
                        | Kind::Grid
                )
            {
                runs.runs().iter().for_each(tell_of_early_snapshot);
            }
            (figure, format!("{}-{kind}", runs.runs()[0].name()))
        }
    };
    let path = plotting.output.unwrap_or(format!("{stem}.svg").into());
    figure.save(&path)?;
    line(path.display());
    Ok(())
}

fn of_paper(archive: &Archive, files: &[String], name: &str) -> Result<(Figure, String)> {
    let paper = match files {
        [] => Paper::open(archive)?,
        [file] if Path::new(file).is_file() => open(archive, Path::new(file))?,
        _ => {
            return Err(wrong(
                "--paper",
                "this takes no runs; name one paper file, or none for the T-IFISS paper",
            ));
        }
    };
    let stem = name
        .parse::<usize>()
        .map_or(name.into(), |number| format!("figure-{number}"));
    Ok((paper.figure_named(name)?, stem))
}

pub fn tell_of_early_snapshot(run: &Run) {
    let last = run.iterations().rows().len();
    if let Some(own) = run.snapshot_iterations().last().filter(|&&own| own < last) {
        note(format_args!(
            "note: the latest snapshot of {run} is iteration {own} of {last}; `snapshots: [last]` keeps the last"
        ));
    }
}

fn open(archive: &Archive, path: &Path) -> Result<Paper> {
    Paper::new(PaperFile::read(path)?, archive)
}

pub fn report(
    archive: &Archive,
    paper: Option<PathBuf>,
    folder: Option<PathBuf>,
    path: &Path,
) -> Result<()> {
    if let Some(paper) = paper {
        return output::file(path, &open(archive, &paper)?.report()?);
    }
    let folder = folder.or(Some(PathBuf::from("experiments")).filter(|folder| folder.is_dir()));
    let experiments = folder.map_or(Ok(Vec::new()), |folder| {
        inputs::named_experiments(&folder, &[])
    })?;
    note(format_args!("drawing {} run(s)", archive.entries()?.len()));
    output::file(path, &tifiss_repro::report(archive, &experiments)?)
}

/// Returns whether the paper's claims hold.
pub fn latex(archive: &Archive, path: &Path, folder: &Path) -> Result<bool> {
    let paper = open(archive, path)?;
    paper.runs()?.iter().for_each(output::warnings);
    paper
        .write_latex(folder)?
        .iter()
        .for_each(|path| line(path.display()));
    let validation = paper.validate()?;
    if !validation.passes() {
        note(format_args!(
            "warning: {}; `tifiss-repro validate {}` says which fail",
            validation.tally(),
            path.display()
        ));
    }
    Ok(validation.passes())
}
