//! The numbers of a foreign table, under the columns of a run.

use super::numeral::{Mark, Numeral, is_no_number};
use super::sheet::{Row, Sheet, plain};
use crate::error::{Error, Result};
use crate::table::{Table, is_digest};
use crate::text::printable;

/// A cell under one of the run's columns.
pub(super) struct Cell {
    pub text: String,
    pub numeral: Option<Numeral>,
}

pub(super) struct Reading {
    /// The run's names of the columns that both have.
    pub columns: Vec<String>,
    /// Each line's number, with a cell for each of these columns.
    pub rows: Vec<(usize, Vec<Cell>)>,
    /// The table's other columns.
    pub left_out: Vec<String>,
    /// The lines below the table that hold no number.
    pub footer: Vec<usize>,
}

/// A cell or a name, short enough for a message.
fn quoted(text: &str) -> String {
    let start: String = text.chars().take(60).collect();
    format!("`{}`", printable(&start))
}

impl Reading {
    pub fn new(file: &str, mut sheet: Sheet, ours: &Table) -> Result<Self> {
        let (mut columns, mut places, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
        for (place, name) in sheet.names.iter().enumerate() {
            let is_it = |column: &&String| plain(column) == plain(name) && !is_digest(column);
            match ours.columns().iter().find(is_it) {
                Some(column) if columns.contains(column) => {
                    let message = format!(
                        "two columns stand for {column}; rename one, or name them all with --columns"
                    );
                    return Err(Error::input(file, message));
                }
                Some(column) => {
                    columns.push(column.clone());
                    places.push(place);
                }
                None if !plain(name).is_empty() => left_out.push(name.clone()),
                None => {
                    let has_cell =
                        |row: &Row| row.cells.get(place).is_some_and(|own| !own.is_empty());
                    if sheet.rows.iter().any(has_cell) {
                        left_out.push(format!("column {}", place + 1));
                    }
                }
            }
        }
        let has_number = |row: &Row| row.cells.iter().any(|cell| Numeral::is_one(cell));
        let end = sheet
            .rows
            .iter()
            .rposition(has_number)
            .map_or(0, |last| last + 1);
        let footer = sheet.rows.drain(end..).map(|row| row.line).collect();
        sheet
            .rows
            .iter()
            .try_for_each(|row| check_length(file, &sheet, row))?;

        let texts = |row: &Row| {
            let text = |&place: &usize| row.cells.get(place).cloned().unwrap_or_default();
            (row.line, places.iter().map(text).collect::<Vec<_>>())
        };
        let texts: Vec<_> = sheet.rows.iter().map(texts).collect();
        let mark = decimal_mark(file, sheet.separator, &texts)?;
        let mut rows = Vec::new();
        for (line, texts) in texts {
            let cell = |(text, column): (String, &String)| match Numeral::read(&text, mark) {
                None if !text.is_empty() && !is_no_number(&text) => Err(Error::input(
                    format!("{file}:{line}"),
                    format!(
                        "{} under {column} is no number; correct it, or start the line with # to leave it out",
                        quoted(&text)
                    ),
                )),
                numeral => Ok(Cell { text, numeral }),
            };
            let cells = texts.into_iter().zip(&columns).map(cell);
            rows.push((line, cells.collect::<Result<_>>()?));
        }
        Ok(Self {
            columns,
            rows,
            left_out,
            footer,
        })
    }
}

/// Cells that are too many, or too few between blanks, would come under the wrong names.
fn check_length(file: &str, sheet: &Sheet, row: &Row) -> Result<()> {
    let (cells, names) = (row.cells.len(), sheet.names.len());
    let has_more = row.cells.iter().skip(names).any(|cell| !cell.is_empty());
    let remedy = match sheet.separator {
        b',' if has_more => "numbers with commas need quotes, or semicolons between them",
        _ if has_more => "give each column a name",
        b' ' if cells < names => "write names without blanks, and NaN in an empty cell",
        _ => return Ok(()),
    };
    Err(Error::input(
        format!("{file}:{}", row.line),
        format!("the line has {cells} cells for {names} names; {remedy}"),
    ))
}

/// The mark that the cells show. One such as `1,234` shows none, and is refused if nothing else decides.
fn decimal_mark(file: &str, separator: u8, rows: &[(usize, Vec<String>)]) -> Result<Mark> {
    let (mut with_point, mut with_comma, mut doubtful) = (None, None, None);
    for (line, cells) in rows {
        for cell in cells {
            let kind = match [Mark::Point, Mark::Comma].map(|mark| Numeral::read(cell, mark)) {
                [Some(_), None] => &mut with_point,
                [None, Some(_)] => &mut with_comma,
                [a, b] if a != b => &mut doubtful,
                _ => continue,
            };
            kind.get_or_insert((line, cell));
        }
    }
    let refuse =
        |line: &usize, message: String| Err(Error::input(format!("{file}:{line}"), message));
    match (with_point, with_comma, doubtful) {
        (Some((other_line, point)), Some((line, comma)), _) => refuse(
            line,
            format!(
                "{} has a decimal comma, but {} in line {other_line} has a point; write all numbers in one way",
                quoted(comma),
                quoted(point)
            ),
        ),
        (None, Some(_), _) => Ok(Mark::Comma),
        (None, None, Some((line, cell))) if separator == b';' || cell.contains(',') => refuse(
            line,
            format!(
                "{} may have decimals or thousands, and no other cell tells which; \
                 save the table without thousands separators and with more digits",
                quoted(cell)
            ),
        ),
        (_, None, _) => Ok(Mark::Point),
    }
}
