//! The verdict on a foreign table, cell by cell.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::reading::{Cell, Reading};
use super::sheet::{Sheet, plain};
use crate::archive::{ITERATIONS, Run};
use crate::compare::results::{TOLERANCE, floor};
use crate::compare::verdict::{Comparison, Verdict};
use crate::error::{Error, Result, suggest};
use crate::table::{Table, is_digest};
use crate::text::{self, scientific};

const LARGEST_FILE_MB: u64 = 16;
/// How many differences are spelt out.
const SHOWN: usize = 5;
/// How the files of Excel, LibreOffice and MATLAB begin.
const WORKBOOKS: [&[u8]; 3] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"MATLAB 5.0 MAT-file"];

/// A table of iterations from another program, as a spreadsheet, MATLAB or a script saved it.
///
/// ```no_run
/// use tifiss_repro::{Archive, ForeignTable};
///
/// let run = Archive::at("results").run("example2")?;
/// println!("{}", ForeignTable::read("matlab.csv")?.tolerance(1e-6).compare(&run)?);
/// # Ok::<(), tifiss_repro::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ForeignTable {
    file: String,
    text: String,
    names: Option<Vec<String>>,
    tolerance: Option<f64>,
    partial: bool,
}

/// What the cells have shown so far.
#[derive(Default)]
struct Findings {
    faults: Vec<String>,
    compared: usize,
    /// The largest relative difference among the numbers that agree.
    largest: f64,
    /// How many numbers agree only since they give one digit or none.
    coarse: usize,
    empty: usize,
}

impl ForeignTable {
    /// Reads a file in UTF-8, UTF-16 or Windows-1252.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = text::read_file(path, LARGEST_FILE_MB)?;
        let text = text::decode(&bytes);
        if WORKBOOKS.iter().any(|start| bytes.starts_with(start)) || text.contains('\0') {
            let remedy = "this is no text; save the sheet as CSV, or in MATLAB with writetable";
            return Err(Error::input(path.display(), remedy));
        }
        Ok(Self::from_text(&path.display().to_string(), &text))
    }

    /// A table's text, with the name that messages give it.
    pub fn from_text(name: &str, text: &str) -> Self {
        Self {
            file: name.into(),
            text: text.replace("\r\n", "\n"),
            names: None,
            tolerance: None,
            partial: false,
        }
    }

    /// Names all columns from left to right, in place of a header. An empty name or `-` leaves a column out.
    pub fn columns(mut self, names: impl IntoIterator<Item = impl ToString>) -> Self {
        self.names = Some(names.into_iter().map(|name| name.to_string()).collect());
        self
    }

    /// Judges numbers to this relative tolerance, and not to the digits that they give.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// Whether the table may lack rows of the run, and have empty cells.
    pub fn partial(self, partial: bool) -> Self {
        Self { partial, ..self }
    }

    /// Judges the table against a run's iterations. Columns are matched by name, and rows by `iteration` (in an
    /// ensemble `seed`) or else by their order. It is an error if no number can be compared.
    pub fn compare(&self, run: &Run) -> Result<Comparison> {
        if let Some(wrong) = self.tolerance.filter(|own| !(0.0..1.0).contains(own)) {
            let message =
                format!("a relative tolerance is at least 0 and below 1, and not {wrong}");
            return Err(Error::input("--tolerance", message));
        }
        let ours = run.iterations();
        let reading = Reading::new(&self.file, self.sheet(ours)?, ours)?;
        let key = if run.is_ensemble() {
            "seed"
        } else {
            "iteration"
        };
        let findings = self.judge(&reading, ours, key)?;
        let verdict = match findings.faults.is_empty() {
            false => Verdict::Diverged,
            true if findings.largest == 0.0 => Verdict::Identical,
            true => Verdict::Equivalent,
        };
        let subject = format!("{run} against {}", self.file);
        let notes = self.notes(&reading, ours, findings);
        Ok(Comparison::new(subject, verdict, notes))
    }

    fn sheet(&self, ours: &Table) -> Result<Sheet> {
        let mut known = ours.columns().to_vec();
        known.retain(|column| !is_digest(column));
        let Some(names) = &self.names else {
            return Sheet::under_header(&self.text, &known).ok_or_else(|| {
                let message = format!(
                    "no line names a column of the run, which has {}; \
                     add a header, or name the table's columns with --columns",
                    known.join(", ")
                );
                Error::input(&self.file, message)
            });
        };
        let spelt = |name: &String| match known.iter().find(|own| plain(own) == plain(name)) {
            Some(column) => Ok(column.clone()),
            None if plain(name).is_empty() => Ok(String::new()),
            None => {
                let hint = suggest(name, known.iter().map(String::as_str));
                let message =
                    format!("the run has no column `{name}` (`-` leaves one out); {hint}");
                Err(Error::input("--columns", message))
            }
        };
        let names = names.iter().map(spelt).collect::<Result<Vec<_>>>()?;
        Sheet::with_names(&self.text, &names, &known).ok_or_else(|| {
            let message = format!(
                "no line has {} numbers; give --columns a name or `-` for every column",
                names.len()
            );
            Error::input(&self.file, message)
        })
    }

    fn judge(&self, reading: &Reading, ours: &Table, key: &str) -> Result<Findings> {
        let key_place = reading.columns.iter().position(|column| column == key);
        let is_result = |place: &usize| Some(*place) != key_place;
        let results: Vec<_> = (0..reading.columns.len()).filter(is_result).collect();
        let has_number = |cells: &[Cell]| results.iter().any(|&k| cells[k].numeral.is_some());
        if !reading.rows.iter().any(|row| has_number(&row.1)) {
            let message = format!(
                "the table has no number under a result of the run, so nothing was compared; \
                 name its columns like the run's ({}), in a header or with --columns",
                Vec::from_iter(ours.columns().iter().filter(|own| !is_digest(own)).cloned())
                    .join(", ")
            );
            return Err(Error::input(&self.file, message));
        }
        let floors: Vec<_> = reading
            .columns
            .iter()
            .map(|column| floor(ITERATIONS, ours, column))
            .collect();
        let count = ours.rows().len();
        let rows_by_key: BTreeMap<_, _> = (0..count)
            .filter_map(|row| Some((ours.number(row, key)?.to_bits(), row)))
            .collect();
        let name_of = |row: usize| format!("{key} {}", ours.cell(row, key).unwrap_or("?"));

        let (mut findings, mut unmet) = (Findings::default(), BTreeSet::from_iter(0..count));
        for (order, (line, cells)) in reading.rows.iter().enumerate() {
            let row = match key_place.map(|place| &cells[place]) {
                Some(cell) => cell
                    .numeral
                    .and_then(|own| rows_by_key.get(&own.value.to_bits()).copied())
                    .ok_or_else(|| no_such_row(key, cell)),
                None if order < count => Ok(order),
                None => Err(format!("the run has only {count} rows")),
            };
            let row = match row {
                Ok(row) => row,
                Err(fault) => {
                    findings.faults.push(format!("line {line}: {fault}"));
                    continue;
                }
            };
            unmet.remove(&row);
            for &k in &results {
                let column = &reading.columns[k];
                let own = ours.number(row, column);
                if let Err(fault) = self.judge_cell(own, &cells[k], floors[k], &mut findings) {
                    let place = format!("{}, column {column}, line {line}", name_of(row));
                    findings.faults.push(format!("{place}: {fault}"));
                }
            }
        }
        if let Some(&first) = unmet.first().filter(|_| !self.partial) {
            findings.faults.push(format!(
                "the table lacks {} of the run's {count} rows, first {}; --partial allows that",
                unmet.len(),
                name_of(first)
            ));
        }
        Ok(findings)
    }

    fn judge_cell(
        &self,
        own: Option<f64>,
        cell: &Cell,
        floor: f64,
        findings: &mut Findings,
    ) -> std::result::Result<(), String> {
        let (own, theirs) = match (own, cell.numeral) {
            (None, None) => return Ok(()),
            (None, Some(_)) => return Err(format!("no number against {}", cell.text)),
            (Some(_), None) if cell.text.is_empty() && self.partial => {
                findings.empty += 1;
                return Ok(());
            }
            (Some(own), None) if cell.text.is_empty() => {
                let own = text::exact(own);
                return Err(format!(
                    "{own} against an empty cell; --partial allows that"
                ));
            }
            (Some(own), Some(theirs)) if theirs.value.is_finite() => (own, theirs),
            (Some(own), _) => return Err(format!("{} against {}", text::exact(own), cell.text)),
        };
        findings.compared += 1;
        let gap = (own - theirs.value).abs();
        if gap == 0.0 {
            return Ok(());
        }
        let size = own.abs().max(theirs.value.abs()).max(floor);
        let allowed = match self.tolerance {
            Some(tolerance) => tolerance * size,
            // A number half way between two printed ones may be rounded either way.
            None => (0.5 * theirs.unit + 4.0 * f64::EPSILON * size).max(TOLERANCE * size),
        };
        if gap > allowed {
            return Err(format!(
                "{} against {} (relative difference {}, allowed {})",
                text::exact(own),
                cell.text,
                scientific(gap / size, 1),
                scientific(allowed / size, 1)
            ));
        }
        findings.largest = findings.largest.max(gap / size);
        let is_coarse = theirs.value.abs() < 9.5 * theirs.unit && gap > TOLERANCE * size;
        findings.coarse += usize::from(is_coarse && self.tolerance.is_none());
        Ok(())
    }

    fn notes(&self, reading: &Reading, ours: &Table, findings: Findings) -> Vec<String> {
        let mut notes = findings.faults;
        if notes.len() > SHOWN {
            let more = notes.drain(SHOWN..).count();
            notes.push(format!("and {more} more difference(s)"));
        }
        let rule = match self.tolerance {
            Some(tolerance) => format!("to a relative tolerance of {tolerance:e}"),
            None => format!("to the digits given, and no closer than {TOLERANCE:e}"),
        };
        notes.push(format!(
            "compared {} number(s) {rule}; the table has {} row(s), and the run {}",
            findings.compared,
            reading.rows.len(),
            ours.rows().len()
        ));
        let mut unmatched = ours.columns().to_vec();
        unmatched.retain(|column| !reading.columns.contains(column) && !is_digest(column));
        let footer: Vec<_> = reading.footer.iter().map(usize::to_string).collect();
        let lists = [
            ("columns in both", &reading.columns),
            ("left out of the table", &reading.left_out),
            ("left out of the run", &unmatched),
            ("lines left out, having no number", &footer),
        ];
        for (title, names) in lists.into_iter().filter(|list| !list.1.is_empty()) {
            notes.push(format!("{title}: {}", names.join(", ")));
        }
        if findings.empty > 0 {
            notes.push(format!("{} empty cell(s) left out", findings.empty));
        }
        if findings.largest > 0.0 {
            notes.push(format!(
                "the numbers that agree differ by at most {} relatively",
                scientific(findings.largest, 1)
            ));
        }
        if findings.coarse > 0 {
            notes.push(format!(
                "warning: {} number(s) agree only since they give at most one digit; save more, or state --tolerance",
                findings.coarse
            ));
        }
        notes
    }
}

fn no_such_row(key: &str, cell: &Cell) -> String {
    let hint = match cell.numeral {
        Some(numeral) if numeral.value == 0.0 => {
            "; it counts from 1, so leave that column out with --columns to match rows by their order"
        }
        _ => "",
    };
    format!("the run has no {key} `{}`{hint}", cell.text)
}
