//! One self-contained HTML page about an archive, or about a paper.

use crate::archive::{Archive, EXPERIMENT, Run, VON_MISES};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::figure::{Chart, Figure};
use crate::paper::Paper;
use crate::table::Table;
use crate::text::escape_html;
use crate::validate::{Validation, validate};

/// A page with the verdicts on the experiments' claims, those figures and tables of the paper whose runs are in the
/// archive, and each run with its provenance. It loads nothing from elsewhere.
pub fn report(archive: &Archive, experiments: &[Experiment]) -> Result<String> {
    let runs = archive.runs()?;
    let is_archived =
        |experiment: &&Experiment| runs.iter().any(|run| run.name() == experiment.name());
    let validation = validate(
        archive,
        &experiments
            .iter()
            .filter(is_archived)
            .cloned()
            .collect::<Vec<_>>(),
    )?;
    // An item that lacks a run is left out. One needs none, so it is there even for an archive of other runs.
    let items: Vec<_> = items(&Paper::open(archive)?)
        .into_iter()
        .flatten()
        .collect();
    let paper = if items.len() > 1 {
        items.concat()
    } else {
        String::new()
    };
    page(
        ["Adaptive finite element results", ""],
        &validation,
        ["The T-IFISS paper", &paper],
        &runs,
    )
}

impl Paper {
    /// A page with the paper's claims, figures and tables, and each of its runs with its provenance. It loads nothing
    /// from elsewhere.
    pub fn report(&self) -> Result<String> {
        let (file, runs) = (self.file(), self.runs()?);
        let items = items(self).into_iter().collect::<Result<String>>()?;
        page(
            [file.title(), file.citation()],
            &self.validate()?,
            ["Figures and tables", &items],
            &runs,
        )
    }
}

fn page(
    heading: [&str; 2],
    validation: &Validation,
    [name, items]: [&str; 2],
    runs: &[Run],
) -> Result<String> {
    let [title, citation] = heading.map(escape_html);
    let claims = (!validation.judgements().is_empty()).then(|| {
        format!(
            "<p>{}.</p>{}",
            validation.tally(),
            table(&validation.table())
        )
    });
    let sections = [
        ("claims", "Published numbers", claims.unwrap_or_default()),
        ("paper", name, items.into()),
        (
            "runs",
            "Runs and their provenance",
            runs.iter().map(section).collect::<Result<_>>()?,
        ),
    ];
    let sections = sections.iter().filter(|section| !section.2.is_empty());
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n<h1>{title}</h1>\n<p>{citation}</p>\n\
         <p>Drawn from an archive of {} run(s), whose hashes agree. <code>tifiss-repro verify</code> reruns them.</p>\n\
         <nav>{}</nav>\n{}</html>\n",
        include_str!("report.css"),
        runs.len(),
        sections
            .clone()
            .map(|(id, title, _)| format!("<a href=\"#{id}\">{title}</a>"))
            .collect::<String>(),
        sections
            .map(|(id, title, body)| format!("<h2 id=\"{id}\">{title}</h2>\n{body}"))
            .collect::<String>(),
    ))
}

fn table(table: &Table) -> String {
    format!("<div class=\"scroll\">{}</div>\n", table.to_html())
}

fn items(paper: &Paper) -> Vec<Result<String>> {
    let shown = |heading: &str, caption: &str, body: String| {
        format!(
            "<h3>{}</h3>\n<p>{}</p>\n{body}\n",
            escape_html(heading),
            escape_html(caption)
        )
    };
    let figures = paper.file().figures().into_iter().map(|own| {
        Ok(shown(
            &own.heading,
            own.caption,
            paper.figure_named(&own.name)?.to_html(own.caption),
        ))
    });
    let tables = paper.file().tables().into_iter().map(|own| {
        Ok(shown(
            &own.heading,
            own.caption,
            table(&paper.table_named(&own.name)?),
        ))
    });
    figures.chain(tables).collect()
}

fn section(run: &Run) -> Result<String> {
    let mut panels = vec![
        if run.is_ensemble() {
            Chart::spread(run)
        } else {
            Chart::of_run(run)
        }?
        .figure(),
    ];
    if !run.snapshot_iterations().is_empty() {
        let snapshot = run.last_snapshot()?;
        let title = |what: &str| format!("{what} at iteration {}", snapshot.iteration());
        let stress = snapshot.field_names().find(|&name| name == VON_MISES);
        let field = stress
            .or(snapshot.field_names().next())
            .unwrap_or("solution");
        panels.extend([
            Figure::mesh(&snapshot).title(&title("mesh")),
            Figure::map(&snapshot, field)?.title(&title(field)),
        ]);
    }
    let experiment: Vec<_> = run.file(EXPERIMENT)?.lines().map(escape_html).collect();
    Ok(format!(
        "<h3>{}</h3>\n{}{}\n<details><summary>Experiment</summary><pre>{}</pre></details>\n\
         <details><summary>Iterations</summary>{}</details>\n",
        escape_html(run.name()),
        table(&run.summary()),
        Figure::row(panels).to_html(&format!("The results of {run}")),
        experiment.join("\n"),
        table(&run.iterations().rounded()),
    ))
}
