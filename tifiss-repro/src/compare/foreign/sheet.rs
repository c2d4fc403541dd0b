//! Finding the header and the rows in a table's text, whatever parts its cells.

use super::numeral::{Numeral, is_no_number};

/// What may part cells, the likeliest first. A space stands for any run of blanks.
const SEPARATORS: [u8; 5] = [b',', b';', b'\t', b'|', b' '];
const COMMENTS: [char; 2] = ['#', '%'];
/// Titles and notes may fill this many lines above the table.
const LONGEST_PREAMBLE: usize = 200;

/// The cells of a line that is not empty.
#[derive(Clone)]
pub(super) struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

pub(super) struct Sheet {
    pub separator: u8,
    pub names: Vec<String>,
    pub rows: Vec<Row>,
}

/// A column's name without case, spaces and punctuation, so that `Probe 1` is `probe_1`.
pub(super) fn plain(name: &str) -> String {
    let letters = name.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// A cell without its padding, and without the marks that make a spreadsheet keep it as text.
fn unwrapped(cell: &str) -> String {
    let cell = cell.trim().trim_matches(['\u{feff}', '\u{200b}']);
    let cell = cell.strip_prefix("=\"").unwrap_or(cell);
    cell.trim_matches(['"', '\'']).trim().into()
}

fn rows(text: &str, separator: u8) -> Box<dyn Iterator<Item = Row> + '_> {
    let row = |line, cells: &mut dyn Iterator<Item = &str>| Row {
        line,
        cells: cells.map(unwrapped).collect(),
    };
    if separator == b' ' {
        return Box::new((1..).zip(text.lines()).map(move |(line, text)| {
            let text = text.trim_start().trim_start_matches(COMMENTS);
            row(line, &mut text.split_ascii_whitespace())
        }));
    }
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    // Text in memory with rows of any length has no faults.
    Box::new(reader.into_records().flatten().map(move |record| {
        let start = record.position().expect("the record was read");
        let rest = text.as_bytes().iter().skip(start.byte() as usize);
        let empty_lines = rest.take_while(|&&byte| byte == b'\n').count();
        row(start.line() as usize + empty_lines, &mut record.iter())
    }))
}

impl Row {
    /// Whether the line is blank, or rules off a header as MATLAB and Markdown do.
    fn is_decoration(&self) -> bool {
        let is_stroke = |c: char| "-_=:+ ".contains(c);
        self.cells.iter().all(|cell| cell.chars().all(is_stroke))
    }
}

impl Sheet {
    /// The table under the line that has most of these names, if any line has one.
    pub fn under_header(text: &str, known: &[String]) -> Option<Self> {
        let known: Vec<_> = known.iter().map(|name| plain(name)).collect();
        let score = |row: &Row| {
            let names = row.cells.iter().filter(|cell| known.contains(&plain(cell)));
            names.count()
        };
        let mut best = None;
        for separator in SEPARATORS {
            for row in rows(text, separator).take(LONGEST_PREAMBLE) {
                let score = score(&row);
                if score > best.as_ref().map_or(0, |(most, _, _)| *most) {
                    best = Some((score, separator, row));
                }
            }
            // Blanks would also part the words of a title, or of a name such as `final estimate`.
            if separator == b'|' && best.as_ref().is_some_and(|own| own.2.cells.len() > 1) {
                break;
            }
        }
        let (_, separator, header) = best?;
        Some(Self::new(text, separator, header.cells, header.line + 1))
    }

    /// The table from the first line that has a cell for each of these names, and numbers under the known ones.
    pub fn with_names(text: &str, names: &[String], known: &[String]) -> Option<Self> {
        let is_data = |row: &Row| {
            let mut pairs = names.iter().zip(&row.cells);
            let fits = |(name, cell): (&String, &String)| {
                !known.contains(name)
                    || cell.is_empty()
                    || is_no_number(cell)
                    || Numeral::is_one(cell)
            };
            let rest = row.cells.get(names.len()..);
            rest.is_some_and(|rest| rest.iter().all(String::is_empty))
                && !row.is_decoration()
                && pairs.all(fits)
        };
        // Commas come last, since they may as well be decimal marks.
        let (separator, first) =
            [b';', b'\t', b'|', b',', b' ']
                .into_iter()
                .find_map(|separator| {
                    let first = rows(text, separator).take(LONGEST_PREAMBLE).find(is_data)?;
                    Some((separator, first))
                })?;
        Some(Self::new(text, separator, names.to_vec(), first.line))
    }

    fn new(text: &str, separator: u8, names: Vec<String>, first_line: usize) -> Self {
        let lines: Vec<_> = text.lines().collect();
        let is_comment = |row: &Row| {
            let line = lines.get(row.line - 1).map_or("", |line| line.trim_start());
            // A spreadsheet's errors, such as #N/A, are cells.
            let is_error = line.starts_with('#')
                && row.cells.len() == names.len()
                && row.cells[0].starts_with('#')
                && !row.cells[0].contains(char::is_lowercase);
            line.starts_with(COMMENTS) && !is_error
        };
        let rows = rows(text, separator)
            .filter(|row| row.line >= first_line && row.cells != names)
            .filter(|row| !row.is_decoration() && !is_comment(row))
            .collect();
        Self {
            separator,
            names,
            rows,
        }
    }
}
