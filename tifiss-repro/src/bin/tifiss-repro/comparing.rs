//! The command compare.

use std::path::Path;

use tifiss_repro::{Archive, Comparison, Entry, ForeignTable, Result, Run};

use crate::arguments::Compare;
use crate::inputs;
use crate::output::{self, line, wrong};

fn run(archive: &Archive, name: &str) -> Result<Run> {
    match Path::new(name) {
        path if Entry::at(path).is_run() => Entry::at(path).open(),
        // The folder of an experiment in some archive.
        path if path.is_dir() && archive.select(&[name]).is_err() => Archive::at(path.join(".."))
            .run(&path.file_name().unwrap_or_default().to_string_lossy()),
        _ => inputs::run(archive, name),
    }
}

impl Compare {
    /// Returns whether the two agree.
    pub fn execute(&self, archive: &Archive) -> Result<bool> {
        let is_table = |name: &str| {
            let path = Path::new(name);
            let ending = path.extension().unwrap_or_default();
            let is_file = path.exists() || ending.eq_ignore_ascii_case("csv");
            is_file && !path.is_dir() && archive.select(&[name]).is_err()
        };
        let comparisons = match [&self.a, &self.b].map(|name| is_table(name)) {
            [false, true] => vec![self.with_table(&run(archive, &self.a)?, &self.b)?],
            [true, false] => vec![self.with_table(&run(archive, &self.b)?, &self.a)?],
            [true, true] => {
                let remedy =
                    "a table is compared with a run; give one of the two as NAME or NAME/ID";
                return Err(wrong(&self.a, remedy));
            }
            [false, false] => self.alike(archive)?,
        };
        comparisons.iter().for_each(line);
        let verdicts: Vec<_> = comparisons.iter().map(Comparison::verdict).collect();
        if verdicts.len() > 1 {
            line(output::tally(&verdicts));
        }
        Ok(verdicts.iter().all(|verdict| verdict.passes(self.strict)))
    }

    fn with_table(&self, run: &Run, path: &str) -> Result<Comparison> {
        output::warnings(run);
        let mut table = ForeignTable::read(path)?.partial(self.partial);
        if let Some(tolerance) = self.tolerance {
            table = table.tolerance(tolerance);
        }
        if let Some(names) = &self.columns {
            table = table.columns(names);
        }
        table.compare(run)
    }

    /// Two runs, or two archives.
    fn alike(&self, archive: &Archive) -> Result<Vec<Comparison>> {
        let names = [&self.a, &self.b];
        if self.tolerance.is_some() || self.columns.is_some() || self.partial {
            let message = "this is no table's file, and --tolerance, --columns and --partial are for tables alone";
            return Err(wrong(&self.b, message));
        }
        let is_archive = |name: &String| {
            Archive::at(name)
                .entries()
                .is_ok_and(|entries| !entries.is_empty())
        };
        match names.map(is_archive) {
            [true, true] => {
                tifiss_repro::compare_archives(&Archive::at(&self.a), &Archive::at(&self.b))
            }
            [false, false] => Ok(vec![tifiss_repro::compare(
                &run(archive, &self.a)?,
                &run(archive, &self.b)?,
            )]),
            [first, _] => Err(wrong(
                names[usize::from(first)],
                "this is no archive with runs, but the other is; give two archives or two runs",
            )),
        }
    }
}
