//! A folder for LaTeX: a paper's figures and tables, and a macro for each claimed number.

use std::collections::BTreeMap;

use std::path::{Path, PathBuf};

use super::file::{Item, Member};
use super::open::Paper;
use crate::error::{Error, Result};
use crate::experiment::sections::{Claim, Statement};
use crate::file::write_file;
use crate::latex::{escape, number_or_text};

/// The first line of each file of text. A file without it is someone's own.
const MARK: &str = "% Written by `tifiss-repro latex`, which replaces this file.\n";

impl Paper {
    /// Writes `results.tex`, which defines the macros, `overview.tex`, a document that shows everything, and the
    /// folders `figures` and `tables`. It returns the paths. If a run is missing, nothing is written.
    pub fn write_latex(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let (mut results, mut overview) = (include_str!("results.tex").to_owned(), String::new());
        let (mut texts, mut figures) = (Vec::new(), Vec::new());
        let mut define = |sort: &str, name: &str, body: &str| {
            results += &format!("\\tifissdefine{{{sort}}}{{{name}}}{{{body}}}\n")
        };
        self.runs()?;
        for Item { name, caption, .. } in self.file.figures() {
            figures.push((
                format!("figures/{name}.pdf"),
                self.figure_named(&name)?.to_pdf(),
            ));
            define("figure", &name, &escape(caption));
            overview += &format!("\\resultfigure[h!]{{{name}}}\\clearpage\n");
        }
        for Item { name, caption, .. } in self.file.tables() {
            texts.push((
                format!("tables/{name}.tex"),
                self.table_named(&name)?.to_latex_with(number_or_text),
            ));
            define("table", &name, &escape(caption));
            overview += &format!("\\resulttable[h!]{{{name}}}\\clearpage\n");
        }
        for (name, [ours, published]) in self.macros()? {
            define("result", &name, &number_or_text(&ours));
            define("published", &name, &number_or_text(&published));
            overview += &format!(
                "\\noindent\\texttt{{{}}}: \\result{{{name}}} (claimed: \\published{{{name}}})\\par\n",
                escape(&name)
            );
        }
        let (title, citation) = (escape(self.file.title()), escape(self.file.citation()));
        texts.push(("results.tex".into(), results));
        texts.push((
            "overview.tex".into(),
            format!("\\documentclass{{article}}\n\\input{{results}}\n\\begin{{document}}\n\\section*{{{title}}}\n{citation}\n\n{overview}\\end{{document}}\n"),
        ));

        let is_foreign = |path: &PathBuf| {
            path.exists()
                && !std::fs::read(path).is_ok_and(|own| own.starts_with(MARK.trim_end().as_bytes()))
        };
        if let Some(path) = texts
            .iter()
            .map(|own| folder.as_ref().join(&own.0))
            .find(is_foreign)
        {
            return Err(Error::input(
                path.display(),
                "a file of your own is there; move it away, or choose another folder",
            ));
        }
        let texts = texts
            .into_iter()
            .map(|(name, text)| (name, format!("{MARK}{text}").into_bytes()));
        let write = |(name, content): (String, Vec<u8>)| {
            let path = folder.as_ref().join(name);
            write_file(&path, content).map(|()| path)
        };
        figures.into_iter().chain(texts).map(write).collect()
    }

    /// For each claim's name, what the run gives and what is published.
    fn macros(&self) -> Result<BTreeMap<String, [String; 2]>> {
        let mut macros = BTreeMap::new();
        for member in &self.file.members {
            let Member { experiment, .. } = member;
            for claim in &experiment.claims {
                let texts = [
                    claim
                        .measure(experiment, self.catalogue.run(experiment)?)?
                        .ours,
                    claim.published(),
                ];
                let name = macro_name(member, claim)?;
                if macros.get(&name).is_some_and(|other| *other != texts) {
                    return Err(claim.place.error(format!("another claim's macro is called `{name}` too; give this one a `name` of its own, and in a sweep a `where`")));
                }
                macros.insert(name, texts);
            }
        }
        Ok(macros)
    }
}

/// The claim's own name, or `EXPERIMENT/VALUE/QUANTITY`, with a value for each key of a sweep.
fn macro_name(member: &Member, claim: &Claim) -> Result<String> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-./".contains(c);
    match &claim.name {
        Some(name) if !name.is_empty() && name.chars().all(is_plain) => return Ok(name.clone()),
        Some(name) => {
            return Err(claim.place.error(format!(
                "`{name}` cannot name a macro; use letters, digits, dashes and dots"
            )));
        }
        None => {}
    }
    let aspect = match (&claim.statement, claim.iteration) {
        (Statement::Rate { .. }, _) => "-rate".into(),
        (Statement::Seconds(_), _) => "-seconds".into(),
        (Statement::Decreasing, _) => "-trend".into(),
        (Statement::Exact(_), None) => "-exact".into(),
        (Statement::Exact(_), Some(iteration)) => format!("-exact-at-{iteration}"),
        (_, Some(iteration)) => format!("-at-{iteration}"),
        (Statement::Between(_) | Statement::Below(_), None) => "-range".into(),
        (Statement::Value(_) | Statement::Indices(_), None) => String::new(),
    };
    let values = member.values.iter().map(|own| &*own.1);
    let parts = Vec::from_iter(
        [member.experiment.name()]
            .into_iter()
            .chain(values)
            .chain([&*claim.quantity]),
    );
    Ok((parts.join("/") + &aspect).replace(|c| !is_plain(c), "-"))
}
