//! The commands that present an archive: show, plot, export and report.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use tifiss_repro::{Archive, Chart, Figure, Paper, Result, Run, Snapshot, write_file};

use crate::arguments::{ExportFormat, Format, Kind, Plot};
use crate::inputs;
use crate::output::{self, line, note, wrong};

/// The run that a name means, with its warnings repeated.
fn warned(archive: &Archive, name: &str) -> Result<Run> {
    inputs::run(archive, name).inspect(output::warnings)
}

pub fn show(archive: &Archive, name: &str, table: &str, format: Format) -> Result<()> {
    let run = warned(archive, name)?;
    let table = if table == "summary" {
        run.summary()
    } else {
        run.table(&format!("{}.csv", table.trim_end_matches(".csv")))?
    };
    output::table(&table, format);
    Ok(())
}

fn snapshot(run: &Run, iteration: Option<usize>) -> Result<Snapshot> {
    let snapshot =
        iteration.map_or_else(|| run.last_snapshot(), |iteration| run.snapshot(iteration))?;
    let (own, last) = (snapshot.iteration(), run.iterations().rows().len());
    if iteration.is_none() && own < last {
        note(format_args!(
            "note: the latest snapshot of {run} is iteration {own} of {last}; `snapshots: [last]` keeps the last"
        ));
    }
    Ok(snapshot)
}

pub fn plot(archive: &Archive, plot: Plot) -> Result<()> {
    let (figure, stem) = match plot.paper.as_deref() {
        Some("spread") => (Paper::open(archive)?.spread()?, "spread".into()),
        Some(text) => {
            let number = text
                .parse()
                .map_err(|_| wrong("--paper", "give a figure's number, or `spread`"))?;
            (
                Paper::open(archive)?.figure(number)?,
                format!("figure-{number}"),
            )
        }
        None => {
            let runs = plot
                .names
                .iter()
                .map(|name| warned(archive, name))
                .collect::<Result<Vec<_>>>()?;
            let kind = plot.kind.unwrap_or(if runs[0].is_ensemble() {
                Kind::Spread
            } else {
                Kind::Convergence
            });
            (
                figure(&runs, kind, &plot)?,
                format!("{}-{}", runs[0].name(), word(kind)),
            )
        }
    };
    let path = plot.output.unwrap_or(format!("{stem}.svg").into());
    figure.save(&path)?;
    line(path.display());
    Ok(())
}

fn word(value: impl ValueEnum) -> String {
    value
        .to_possible_value()
        .map_or(String::new(), |value| value.get_name().into())
}

/// What tells a run from the others of a figure, and whether it is unfinished.
fn label(run: &Run, all: &[Run]) -> String {
    let manifest = run.manifest();
    let namesakes = all.iter().filter(|other| other.name() == run.name());
    let label = match namesakes.count() {
        1 => run.name().into(),
        _ if manifest.settings.is_empty() => run.to_string(),
        _ => Vec::from_iter(manifest.settings.values().cloned()).join(", "),
    };
    if run.is_finished() {
        label
    } else {
        format!("{label} ({})", manifest.stopped)
    }
}

fn figure(runs: &[Run], kind: Kind, plot: &Plot) -> Result<Figure> {
    let is_chart = matches!(kind, Kind::Convergence | Kind::Effectivity | Kind::Spread);
    if plot.surface && (is_chart || kind == Kind::Mesh) || plot.iteration.is_some() && is_chart {
        return Err(wrong(
            format!("--kind {}", word(kind)),
            "--surface is for fields, and --iteration for fields and meshes",
        ));
    }
    let label = |run: &Run| label(run, runs);
    if kind == Kind::Convergence && runs.len() > 1 {
        let chart = runs.iter().try_fold(Chart::convergence(), |chart, run| {
            chart.curve(&label(run), run, "estimate")
        })?;
        return Ok(chart.rate(runs[0].best_rate()).figure());
    }
    let panel = |run: &Run| {
        let chart = match kind {
            Kind::Convergence => Chart::of_run(run),
            Kind::Effectivity => Chart::effectivity(run),
            Kind::Spread => Chart::spread(run),
            _ => {
                let snapshot = snapshot(run, plot.iteration)?;
                let figure = match kind {
                    Kind::Mesh => Figure::mesh(&snapshot),
                    _ if plot.surface => Figure::surface(&snapshot, &word(kind))?,
                    _ => Figure::map(&snapshot, &word(kind))?,
                };
                return Ok(figure.title(&format!(
                    "{}: {}, iteration {}",
                    label(run),
                    word(kind),
                    snapshot.iteration()
                )));
            }
        };
        Ok(chart?.figure().title(&label(run)))
    };
    runs.iter()
        .map(panel)
        .collect::<Result<Vec<_>>>()
        .map(Figure::row)
}

pub fn export(
    archive: &Archive,
    name: &str,
    output: Option<PathBuf>,
    format: Option<ExportFormat>,
    iteration: Option<usize>,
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
        let snapshot = snapshot(&run, iteration)?;
        write(&snapshot).map(|content| {
            (
                format!("{}-{:03}", run.name(), snapshot.iteration()),
                content,
            )
        })
    };
    let (stem, content) = match format {
        ExportFormat::Vtu => of_snapshot(|snapshot| Ok(tifiss_repro::vtu(snapshot)))?,
        ExportFormat::Msh => of_snapshot(tifiss_repro::gmsh)?,
        ExportFormat::Csv if iteration.is_some() => {
            return Err(wrong(
                "--iteration",
                "a CSV file holds every iteration; leave this out",
            ));
        }
        ExportFormat::Csv => (run.name().into(), run.iterations().to_csv()),
    };
    write(
        &output.unwrap_or(format!("{stem}.{}", word(format)).into()),
        &content,
    )
}

pub fn report(archive: &Archive, folder: Option<PathBuf>, output: &Path) -> Result<()> {
    let folder = folder.or(Some(PathBuf::from("experiments")).filter(|folder| folder.is_dir()));
    let experiments = folder.map_or(Ok(Vec::new()), |folder| {
        inputs::named_experiments(&folder, &[])
    })?;
    note(format_args!("drawing {} run(s)", archive.entries()?.len()));
    write(output, &tifiss_repro::report(archive, &experiments)?)
}

fn write(path: &Path, content: &str) -> Result<()> {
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
