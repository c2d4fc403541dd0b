//! The recorded numbers of two runs, cell by cell.

use std::collections::BTreeSet;

use crate::archive::{EXPERIMENT, FAILED, ITERATIONS, MANIFEST, Run, SINCE_FORMAT_2, TIMINGS};
use crate::table::{Table, is_digest, number};
use crate::text::scientific;

/// How far the numbers of equivalent runs may be apart, relative to their size.
pub(crate) const TOLERANCE: f64 = 1e-8;
/// The same for the true error and the effectivity, which come from a difference of nearly equal numbers.
const ERROR_TOLERANCE: f64 = 1e-3;
const SOLUTION_DIGEST: &str = "solution_digest";
/// Columns that count, and so must be equal.
const COUNTS: [&str; 19] = [
    "place",
    "seed",
    "iteration",
    "elements",
    "vertices",
    "dofs",
    "points",
    "indices",
    "parameters",
    "probe",
    "parameter",
    "a",
    "b",
    "c",
    "region",
    "label",
    "triangle",
    "i",
    "j",
];

/// The reasons that two runs have to differ a little. Without one, any difference in a number counts.
#[derive(Clone, Copy)]
struct Leeway {
    /// A solution's digest differs, so all that follows from it may be rounded differently.
    rounding: bool,
    /// The code differs, and so may its way to integrate the true error.
    other_code: bool,
}

impl Leeway {
    fn between(first: &Run, second: &Run) -> Self {
        let (a, b) = (first.iterations(), second.iterations());
        let mut rows = 0..a.rows().len().min(b.rows().len());
        Self {
            rounding: rows.any(|row| a.cell(row, SOLUTION_DIGEST) != b.cell(row, SOLUTION_DIGEST)),
            other_code: first.manifest().code.identity() != second.manifest().code.identity(),
        }
    }

    fn allows(self, column: &str, gap: f64) -> bool {
        match column {
            "error" | "effectivity" => self.is_any() && gap <= ERROR_TOLERANCE,
            _ => self.rounding && gap <= TOLERANCE,
        }
    }

    fn is_any(self) -> bool {
        self.rounding || self.other_code
    }
}

/// The largest relative difference, if there is any, or else the first place where the runs diverge.
pub(super) fn compare_results(first: &Run, second: &Run) -> Result<Option<f64>, String> {
    let leeway = Leeway::between(first, second);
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
    if first.manifest().format.min(second.manifest().format) < 2 {
        names.retain(|name| !SINCE_FORMAT_2.contains(&name.as_str()));
    }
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
        largest = compare_tables(name, &a, &b, leeway)?
            .into_iter()
            .chain(largest)
            .reduce(f64::max);
    }
    compare_endings(first, second, leeway)?;
    Ok(largest)
}

fn compare_endings(first: &Run, second: &Run, leeway: Leeway) -> Result<(), String> {
    let (a, b) = (first.manifest(), second.manifest());
    if a.stopped != b.stopped {
        return Err(format!(
            "{MANIFEST}: stopped by {} against {}",
            a.stopped, b.stopped
        ));
    }
    // A cause quotes numbers, in the words of its code.
    if a.stopped == FAILED && a.cause != b.cause && !leeway.is_any() {
        let [a, b] = [a, b].map(|manifest| manifest.cause.as_deref().unwrap_or("(none)"));
        return Err(format!("{MANIFEST}: failed with `{a}` against `{b}`"));
    }
    Ok(())
}

/// The least size by which a column's numbers are judged. A value near zero, of a field or a probe, is judged by
/// the size of its column, and a component of a vector or a stress by the size of all components.
pub(super) fn floor(file: &str, table: &Table, column: &str) -> f64 {
    if file == ITERATIONS && !column.starts_with("probe_") && column != "goal" {
        return 0.0;
    }
    let whole = |name: &str| {
        let parts = name.split('_').enumerate();
        let kept = parts
            .filter(|&(k, part)| k == 0 || !["x", "y", "xx", "yy", "xy", "zz"].contains(&part));
        kept.map(|own| own.1).collect::<String>()
    };
    let kin = table
        .columns()
        .iter()
        .filter(|own| whole(own) == whole(column));
    let values = kin
        .filter_map(|own| table.numbers(own).ok())
        .flatten()
        .flatten();
    values.fold(0.0, |a: f64, b| a.max(b.abs()))
}

fn compare_tables(
    name: &str,
    first: &Table,
    second: &Table,
    leeway: Leeway,
) -> Result<Option<f64>, String> {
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
    let floors = first
        .columns()
        .iter()
        .map(|column| floor(name, first, column));
    let floors: Vec<_> = floors.collect();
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
            match gap {
                Some(gap) if leeway.allows(column, gap) => {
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

pub(super) fn final_numbers(first: &Run, second: &Run) -> String {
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
