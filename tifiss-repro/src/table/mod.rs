//! Tables of text cells: what the archive stores, and what commands print.

mod format;
mod rates;

pub(crate) use rates::fitted_rate;

use crate::error::{Error, Result, suggest};
use crate::text;

/// Named columns of cells. It prints as aligned text, and converts to CSV, JSON, LaTeX, HTML and Markdown.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Table {
    columns: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A table with these columns and no rows.
    pub fn new(columns: impl IntoIterator<Item = impl ToString>) -> Self {
        Self {
            columns: columns.into_iter().map(|name| name.to_string()).collect(),
            rows: Vec::new(),
        }
    }

    /// Adds a row. Missing cells are empty, and cells past the last column are dropped.
    pub fn push(&mut self, cells: impl IntoIterator<Item = impl ToString>) {
        let cells = cells
            .into_iter()
            .map(|cell| cell.to_string())
            .chain(std::iter::repeat(String::new()));
        self.rows.push(cells.take(self.columns.len()).collect());
    }

    /// Adds a row of named cells. A new name adds a column.
    pub fn push_named(&mut self, cells: impl IntoIterator<Item = (impl AsRef<str>, String)>) {
        self.rows.push(vec![String::new(); self.columns.len()]);
        cells
            .into_iter()
            .for_each(|(column, cell)| self.set(self.rows.len() - 1, column.as_ref(), cell));
    }

    pub(crate) fn set(&mut self, row: usize, column: &str, cell: String) {
        let place = self.place(column).unwrap_or_else(|| {
            self.columns.push(column.into());
            self.rows.iter_mut().for_each(|row| row.push(String::new()));
            self.columns.len() - 1
        });
        self.rows[row][place] = cell;
    }

    pub(crate) fn from_csv(text: &str) -> std::result::Result<Self, csv::Error> {
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let mut table = Self::new(reader.headers()?);
        reader
            .records()
            .try_for_each(|record| record.map(|record| table.push(&record)))?;
        Ok(table)
    }

    /// The names of the columns.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The rows.
    pub fn rows(&self) -> &[Vec<String>] {
        &self.rows
    }

    /// Whether there is a column of this name.
    pub fn has(&self, column: &str) -> bool {
        self.place(column).is_some()
    }

    fn place(&self, column: &str) -> Option<usize> {
        self.columns.iter().position(|name| name == column)
    }

    /// A cell, with rows counted from 0.
    pub fn cell(&self, row: usize, column: &str) -> Option<&str> {
        Some(&self.rows.get(row)?[self.place(column)?])
    }

    /// A cell's number, unless it is empty or missing.
    pub fn number(&self, row: usize, column: &str) -> Option<f64> {
        number(self.cell(row, column)?)
    }

    /// The number in the last row.
    pub fn last(&self, column: &str) -> Option<f64> {
        self.number(self.rows.len().checked_sub(1)?, column)
    }

    /// A column's numbers, with `None` for an empty cell.
    pub fn numbers(&self, column: &str) -> Result<Vec<Option<f64>>> {
        let place = self.known_place(column)?;
        Ok(self.rows.iter().map(|row| number(&row[place])).collect())
    }

    /// A column as plain numbers, as plotters and nalgebra take them. Every cell must have one.
    pub fn values(&self, column: &str) -> Result<Vec<f64>> {
        let gap = |row: usize| {
            Error::input(
                column,
                format!(
                    "row {} has no number; `numbers` and `pairs` allow for gaps",
                    row + 1
                ),
            )
        };
        self.numbers(column)?
            .into_iter()
            .enumerate()
            .map(|(row, value)| value.ok_or_else(|| gap(row)))
            .collect()
    }

    /// These columns alone, in this order.
    pub fn select(&self, columns: &[impl AsRef<str>]) -> Result<Self> {
        let places = columns
            .iter()
            .map(|column| self.known_place(column.as_ref()))
            .collect::<Result<Vec<_>>>()?;
        let mut table = Self::new(places.iter().map(|&place| &self.columns[place]));
        self.rows
            .iter()
            .for_each(|row| table.push(places.iter().map(|&place| &row[place])));
        Ok(table)
    }

    /// The same rows under other headings.
    pub fn headed(self, headings: impl IntoIterator<Item = impl ToString>) -> Self {
        let mut columns = self.columns;
        columns
            .iter_mut()
            .zip(headings)
            .for_each(|(column, heading)| *column = heading.to_string());
        Self { columns, ..self }
    }

    /// A row's cells, each with its column.
    pub(crate) fn named(&self, row: usize) -> impl Iterator<Item = (String, String)> {
        self.columns
            .iter()
            .cloned()
            .zip(self.rows[row].iter().cloned())
    }

    fn known_place(&self, column: &str) -> Result<usize> {
        let hint = || suggest(column, self.columns.iter().map(|name| &**name));
        self.place(column)
            .ok_or_else(|| Error::input(column, format!("there is no such column; {}", hint())))
    }

    /// The rows' numbers in two columns, where both have one.
    pub fn pairs(&self, x: &str, y: &str) -> Result<Vec<[f64; 2]>> {
        Ok(self
            .numbers(x)?
            .into_iter()
            .zip(self.numbers(y)?)
            .filter_map(|(x, y)| Some([x?, y?]))
            .collect())
    }

    /// The table for reading: without digests, with estimates to 4 digits and other results to 12.
    pub fn rounded(&self) -> Self {
        let kept = || {
            self.columns
                .iter()
                .enumerate()
                .filter(|(_, name)| !is_digest(name))
        };
        let mut table = Self::new(kept().map(|(_, name)| name));
        self.rows
            .iter()
            .for_each(|row| table.push(kept().map(|(k, name)| round(name, &row[k]))));
        table
    }

    /// Shows the table in a notebook.
    pub fn evcxr_display(&self) {
        text::display("text/html", &self.to_html());
    }
}

pub(crate) fn number(cell: &str) -> Option<f64> {
    cell.parse().ok().filter(|value: &f64| value.is_finite())
}

pub(crate) fn is_digest(column: &str) -> bool {
    column.ends_with("_digest")
}

/// Whether a column holds names or quotations, which are text even where they look like numbers.
fn is_text(column: &str) -> bool {
    const NAMES: [&str; 15] = [
        "commit",
        "input",
        "experiment",
        "name",
        "run",
        "id",
        "folder",
        "mesh",
        "index",
        "source",
        "quantity",
        "published",
        "ours",
        "first",
        "second",
    ];
    /// The keys of an experiment that hold text, by their last part.
    const KEYS: [&str; 3] = ["description", "group", "path"];
    let is_run = column.contains('/');
    let is_key = column
        .rsplit('.')
        .next()
        .is_some_and(|key| KEYS.contains(&key));
    NAMES.contains(&column) || is_key || is_run || is_digest(column)
}

/// Whether a column has values of a solution, which are shown with many digits.
fn is_value(column: &str) -> bool {
    let bounded = column
        .strip_suffix("_lower")
        .or(column.strip_suffix("_upper"));
    ["energy", "goal"].contains(&bounded.unwrap_or(column)) || column.starts_with("probe_")
}

fn round(column: &str, cell: &str) -> String {
    match number(cell).filter(|_| !is_text(column)) {
        Some(value) if column.ends_with("_rate") => format!("{value:.2}"),
        Some(value) if column.ends_with("_seconds") || column == "seconds" => format!("{value:.3}"),
        Some(value)
            if column.ends_with("estimate")
                || column.ends_with("_indicator")
                || column == "error" =>
        {
            text::scientific(value, 3)
        }
        Some(value) if column == "sampling_error" => text::scientific(value, 1),
        Some(value)
            if [
                "result",
                "density",
                "bin_from",
                "bin_to",
                "first_order",
                "total",
            ]
            .contains(&column) =>
        {
            text::exact(format!("{value:.5e}").parse().unwrap_or(value))
        }
        Some(value) if column == "effectivity" => format!("{value:.3}"),
        Some(value) if is_value(column) => match value.abs() {
            size @ 1e-3..1e6 => format!("{value:.*}", (11.0 - size.log10().floor()) as usize),
            _ => text::scientific(value, 11),
        },
        _ => cell.into(),
    }
}
