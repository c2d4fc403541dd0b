//! One self-contained HTML page about an archive.

use crate::archive::{Archive, EXPERIMENT, Run};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::figure::{Chart, Figure};
use crate::paper::Paper;
use crate::table::Table;
use crate::text::escape_html;
use crate::validate::validate;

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
    let claims = (!validation.judgements().is_empty()).then(|| {
        format!(
            "<p>{}.</p>{}",
            validation.tally(),
            table(&validation.table())
        )
    });
    let sections = [
        ("claims", "Published numbers", claims.unwrap_or_default()),
        ("paper", "The T-IFISS paper", paper(&Paper::open(archive)?)?),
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
         <title>Adaptive finite element results</title>\n<style>\n{}</style>\n<h1>Adaptive finite element results</h1>\n\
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

fn paper(paper: &Paper) -> Result<String> {
    let item = |title: String, caption: &str, body: String| {
        format!("<h3>{title}</h3>\n<p>{caption}</p>\n{body}\n")
    };
    let mut items = Vec::new();
    for number in 1..=Paper::FIGURES {
        let caption = Paper::figure_caption(number)?;
        items.extend(
            paper
                .figure(number)
                .map(|figure| item(format!("Figure {number}"), caption, figure.to_html(caption))),
        );
    }
    for number in 1..=Paper::TABLES {
        let caption = Paper::table_caption(number)?;
        items.extend(
            paper
                .table(number)
                .map(|own| item(format!("Table {number}"), caption, table(&own))),
        );
    }
    let caption = "Example 1's outcome depends on the order of equal indicators.";
    items.extend(paper.spread().map(|figure| {
        item(
            "The spread over tie orders".into(),
            caption,
            figure.to_html(caption),
        )
    }));
    // Figure 1 needs no run, so it is there even for an archive that has nothing to do with the paper.
    Ok(if items.len() > 1 {
        items.concat()
    } else {
        String::new()
    })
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
        let field = snapshot.field_names().next().unwrap_or("solution");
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
