//! What differs between two runs, and the verdict on it.

use std::collections::BTreeSet;
use std::fmt;

use crate::archive::{Archive, EXPERIMENT, ITERATIONS, MANIFEST, Run, TIMINGS};
use crate::error::{Error, Result};
use crate::table::{Table, is_digest, number};
use crate::text::{self, scientific};

/// How far the numbers of equivalent runs may be apart, relative to their size.
const TOLERANCE: f64 = 1e-8;
/// The same for the true error and the effectivity, which come from a difference of nearly equal numbers.
const ERROR_TOLERANCE: f64 = 1e-3;
const SOLUTION_DIGEST: &str = "solution_digest";
/// Columns that count, and so must be equal.
const COUNTS: [&str; 14] = [
    "seed",
    "iteration",
    "elements",
    "vertices",
    "dofs",
    "indices",
    "parameters",
    "probe",
    "parameter",
    "a",
    "b",
    "c",
    "region",
    "label",
];

/// How well two runs agree, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// Every recorded number has the same bits.
    Identical,
    /// The same meshes and index sets, and numbers within the tolerance, though a solution's digest differs.
    Equivalent,
    /// Anything else.
    Diverged,
    /// A file is missing, unreadable or fails its hash.
    Corrupt,
}

impl Verdict {
    /// Whether the check is passed. A strict one takes only identical runs.
    pub fn passes(self, strict: bool) -> bool {
        self <= if strict {
            Self::Identical
        } else {
            Self::Equivalent
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The verdict on two runs, or on a run and its rerun, with what lies behind it.
#[derive(Clone)]
pub struct Comparison {
    subject: String,
    verdict: Verdict,
    notes: Vec<String>,
    differences: Table,
}

impl Comparison {
    pub(crate) fn new(subject: impl ToString, verdict: Verdict, notes: Vec<String>) -> Self {
        Self {
            subject: subject.to_string(),
            verdict,
            notes,
            differences: Table::new(["differs", "first", "second"]),
        }
    }

    /// The verdict on a run that does not open, or else the error itself.
    pub(crate) fn of_failure(error: Error) -> Result<Self> {
        match error {
            Error::Corrupt { run, file, message } => Ok(Self::new(
                run,
                Verdict::Corrupt,
                vec![format!("{file} {message}")],
            )),
            other => Err(other),
        }
    }

    /// The verdict.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Where the results first differ, and by how much.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What differs in the inputs, the code and the machine.
    pub fn differences(&self) -> &Table {
        &self.differences
    }

    /// The verdict, the run and the notes, without the differences in provenance.
    pub fn brief(&self) -> String {
        let notes = self
            .notes
            .iter()
            .map(|note| format!("\n{:12}{}", "", text::printable(note)));
        format!(
            "{:12}{}{}",
            self.verdict,
            text::printable(&self.subject),
            notes.collect::<String>()
        )
    }

    /// Shows the comparison in a notebook.
    pub fn evcxr_display(&self) {
        let notes: String = self
            .notes
            .iter()
            .map(|note| format!("<br>{}", text::escape_html(note)))
            .collect();
        let table = if self.differences.rows().is_empty() {
            String::new()
        } else {
            self.differences.to_html()
        };
        text::display(
            "text/html",
            &format!(
                "<p><b>{}</b> {}{notes}</p>{table}",
                self.verdict,
                text::escape_html(&self.subject)
            ),
        );
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.brief())?;
        let table = if self.differences.rows().is_empty() {
            String::new()
        } else {
            self.differences.to_string()
        };
        table
            .lines()
            .try_for_each(|line| write!(f, "\n{:12}{line}", ""))
    }
}

impl fmt::Debug for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Compares two runs' results, inputs, code and machines.
pub fn compare(first: &Run, second: &Run) -> Comparison {
    let (verdict, mut notes) = match compare_results(first, second) {
        Ok(None) => (Verdict::Identical, Vec::new()),
        Ok(Some(largest)) => {
            let note = format!(
                "the same meshes, with numbers that differ by at most {} relatively",
                scientific(largest, 1)
            );
            (Verdict::Equivalent, vec![note])
        }
        Err(note) => (Verdict::Diverged, vec![note, final_numbers(first, second)]),
    };
    let [cpu, other_cpu] = [first, second].map(|run| &run.manifest().machine.cpu);
    if verdict != Verdict::Identical && cpu != other_cpu {
        notes.push(format!("the CPU differs ({cpu} against {other_cpu}), and on a large mesh rounding can move a cut"));
    }
    let subject = if first.to_string() == second.to_string() {
        first.to_string()
    } else {
        format!("{first} against {second}")
    };
    let mut comparison = Comparison::new(subject, verdict, notes);
    let [first, second] = [first, second].map(|run| {
        let mut facts = text::flatten(run.experiment());
        facts.extend(text::flatten(
            &serde_json::json!({"code": run.manifest().code, "machine": run.manifest().machine}),
        ));
        let inputs = run
            .files()
            .iter()
            .filter(|file| file.0.starts_with("inputs/"));
        facts.extend(
            inputs.map(|(name, content)| (name.clone(), text::sha256(content)[..12].into())),
        );
        facts
    });
    for key in first.keys().chain(second.keys()).collect::<BTreeSet<_>>() {
        if first.get(key) != second.get(key) {
            comparison.differences.push(
                [Some(key), first.get(key), second.get(key)]
                    .map(|cell| cell.map_or("(none)", |cell| &**cell)),
            );
        }
    }
    comparison
}

/// Compares two archives. A run is paired with the newest run of its experiment that has its inputs, or failing
/// that with the newest whose inputs have no partner either. A run without a partner has diverged.
pub fn compare_archives(first: &Archive, second: &Archive) -> Result<Vec<Comparison>> {
    let (mut comparisons, mut runs) = (Vec::new(), [Vec::new(), Vec::new()]);
    for (archive, runs) in [first, second].into_iter().zip(&mut runs) {
        for entry in archive.select(&[] as &[&str])? {
            match entry.open() {
                Ok(run) => runs.push(run),
                Err(error) => {
                    comparisons.push(Comparison {
                        subject: entry.path().display().to_string(),
                        ..Comparison::of_failure(error)?
                    });
                }
            }
        }
        runs.sort_by(|a, b| (a.name(), &b.manifest().date).cmp(&(b.name(), &a.manifest().date)));
    }
    let same_inputs = |a: &Run, b: &Run| {
        a.name() == b.name() && a.manifest().input_hash == b.manifest().input_hash
    };
    let mut spare: Vec<_> = runs[1]
        .iter()
        .filter(|run| !runs[0].iter().any(|other| same_inputs(run, other)))
        .collect();
    let alone = |run: &Run, archive: &Archive| {
        Comparison::new(
            run,
            Verdict::Diverged,
            vec![format!("only in {}", archive.path().display())],
        )
    };
    for run in &runs[0] {
        let twin = runs[1]
            .iter()
            .find(|other| same_inputs(run, other) && other.id() == run.id());
        let partner = twin.or_else(|| runs[1].iter().find(|other| same_inputs(run, other)));
        let partner = partner.or_else(|| {
            spare
                .iter()
                .position(|other| other.name() == run.name())
                .map(|k| spare.remove(k))
        });
        comparisons
            .push(partner.map_or_else(|| alone(run, first), |partner| compare(run, partner)));
    }
    comparisons.extend(spare.into_iter().map(|run| alone(run, second)));
    Ok(comparisons)
}

/// The largest relative difference, if there is any, or else the first place where the runs diverge.
fn compare_results(first: &Run, second: &Run) -> std::result::Result<Option<f64>, String> {
    // Equal solutions leave no room for rounding, so then any difference in a number counts.
    let rows = 0..first
        .iterations()
        .rows()
        .len()
        .min(second.iterations().rows().len());
    let may_round = rows.into_iter().any(|row| {
        first.iterations().cell(row, SOLUTION_DIGEST)
            != second.iterations().cell(row, SOLUTION_DIGEST)
    });
    let mut names: Vec<_> = first
        .files()
        .keys()
        .chain(second.files().keys())
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    names.retain(|name| {
        ![MANIFEST, EXPERIMENT, TIMINGS].contains(&name.as_str()) && name.ends_with(".csv")
    });
    names.sort_by_key(|name| *name != ITERATIONS);
    let mut largest = None;
    for name in names
        .into_iter()
        .filter(|&name| first.files().get(name) != second.files().get(name))
    {
        let [Ok(a), Ok(b)] = [first, second].map(|run| run.table(name)) else {
            return Err(format!(
                "{name} is missing or unreadable in one of the runs"
            ));
        };
        largest = compare_tables(name, &a, &b, may_round)?
            .into_iter()
            .chain(largest)
            .reduce(f64::max);
    }
    if first.manifest().stopped != second.manifest().stopped {
        return Err(format!(
            "{MANIFEST}: stopped by {} against {}",
            first.manifest().stopped,
            second.manifest().stopped
        ));
    }
    Ok(largest)
}

fn compare_tables(
    name: &str,
    first: &Table,
    second: &Table,
    may_round: bool,
) -> std::result::Result<Option<f64>, String> {
    if let Some(column) = first
        .columns()
        .iter()
        .chain(second.columns())
        .find(|c| !first.has(c) || !second.has(c))
    {
        return Err(format!(
            "{name}: the column {column} is in only one of the runs"
        ));
    }
    if first.columns().len() != second.columns().len() {
        return Err(format!("{name}: a column is repeated"));
    }
    // A value near zero, of a field or a probe, is judged by the size of its column.
    let floor = |column: &String| match first.numbers(column) {
        Ok(values) if name != ITERATIONS || column.starts_with("probe_") || column == "goal" => {
            values
                .into_iter()
                .flatten()
                .fold(0.0, |a: f64, b| a.max(b.abs()))
        }
        _ => 0.0,
    };
    let floors: Vec<_> = first.columns().iter().map(floor).collect();
    let mut largest = None;
    for (row, cells) in first.rows().iter().enumerate().take(second.rows().len()) {
        for ((column, a), floor) in first.columns().iter().zip(cells).zip(&floors) {
            let b = second.cell(row, column).unwrap_or_default();
            if a == b {
                continue;
            }
            let gap = match (number(a), number(b)) {
                _ if column == SOLUTION_DIGEST => Some(0.0),
                _ if is_digest(column) || COUNTS.contains(&&**column) => None,
                (Some(a), Some(b)) if a == b => continue,
                (Some(a), Some(b)) => Some((a - b).abs() / a.abs().max(b.abs()).max(*floor)),
                _ => None,
            };
            let tolerance = if ["error", "effectivity"].contains(&&**column) {
                ERROR_TOLERANCE
            } else {
                TOLERANCE
            };
            match gap {
                Some(gap) if may_round && gap <= tolerance => {
                    largest = Some(gap.max(largest.unwrap_or(0.0)))
                }
                _ => {
                    let place = match first.cell(row, "seed") {
                        Some(seed) => format!("seed {seed}"),
                        None if name == ITERATIONS => format!("iteration {}", row + 1),
                        None => format!("{name}, line {}", row + 2),
                    };
                    let gap = gap.map_or(String::new(), |gap| {
                        format!(" (relative difference {})", scientific(gap, 1))
                    });
                    return Err(format!("{place}, column {column}: {a} against {b}{gap}"));
                }
            }
        }
    }
    match [first, second].map(|table| table.rows().len()) {
        [a, b] if a == b => Ok(largest),
        [a, b] if name == ITERATIONS => Err(format!(
            "iteration {} is in only one {name}: {a} rows against {b}",
            a.min(b) + 1
        )),
        [a, b] => Err(format!("{name}: {a} rows against {b}")),
    }
}

fn final_numbers(first: &Run, second: &Run) -> String {
    let gap = |column: &str| {
        let (a, b) = (
            first.iterations().last(column)?,
            second.iterations().last(column)?,
        );
        Some(match (a - b).abs() {
            0.0 => format!("{column} equal"),
            _ if COUNTS.contains(&column) => format!("{column} {a} against {b}"),
            gap => format!(
                "{column} {} apart relatively",
                scientific(gap / a.abs().max(b.abs()), 1)
            ),
        })
    };
    format!(
        "at the end: {}",
        ["iteration", "dofs", "estimate", "energy", "goal"]
            .into_iter()
            .filter_map(gap)
            .collect::<Vec<_>>()
            .join(", ")
    )
}
