//! A table in each output format. A cell's text stays text in all of them.

use std::fmt;

use serde_json::Value;

use super::{Table, is_text, number};
use crate::latex;
use crate::text::{escape_html, printable};

/// Whether digits begin with a needless zero, as those of a name like `007` do.
fn is_padded(cell: &str) -> bool {
    matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..])
}

impl Table {
    fn all_rows(&self) -> impl Iterator<Item = &Vec<String>> {
        [&self.columns].into_iter().chain(&self.rows)
    }

    /// Whether each column holds numbers alone.
    fn numeric(&self) -> Vec<bool> {
        let holds = |k: usize| {
            self.rows
                .iter()
                .all(|row| row[k].is_empty() || number(&row[k]).is_some() && !is_padded(&row[k]))
        };
        self.columns
            .iter()
            .enumerate()
            .map(|(k, name)| !is_text(name) && holds(k))
            .collect()
    }

    /// As CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe.
    pub fn to_csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in self.all_rows().filter(|row| !row.is_empty()) {
            let is_formula = |cell: &str| {
                cell.trim_start().starts_with(['=', '+', '-', '@']) && number(cell).is_none()
            };
            let cells = row.iter().map(|cell| printable(cell)).map(|cell| {
                if is_formula(&cell) {
                    format!("'{cell}")
                } else {
                    cell
                }
            });
            writer
                .write_record(cells)
                .expect("rows are equally long, and go to memory");
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }

    /// As a JSON array with an object for each row. Empty cells are `null`.
    pub fn to_json(&self) -> String {
        let numeric = self.numeric();
        let value = |cell: &String, is_numeric: bool| match cell.parse::<u64>() {
            _ if cell.is_empty() => Value::Null,
            _ if !is_numeric => cell.as_str().into(),
            Ok(whole) => whole.into(),
            Err(_) => number(cell).into(),
        };
        let object = |row: &Vec<String>| {
            Value::Object(
                self.columns
                    .iter()
                    .cloned()
                    .zip(row.iter().zip(&numeric).map(|(cell, &n)| value(cell, n)))
                    .collect(),
            )
        };
        format!("{:#}\n", Value::from_iter(self.rows.iter().map(object)))
    }

    /// As a LaTeX `tabular` for the booktabs package.
    pub fn to_latex(&self) -> String {
        self.to_latex_with(latex::escape)
    }

    /// The same, with each cell set by a function.
    pub(crate) fn to_latex_with(&self, set: fn(&str) -> String) -> String {
        let line = |row: &Vec<String>| {
            Vec::from_iter(row.iter().map(|cell| set(cell))).join(" & ") + " \\\\\n"
        };
        let alignment: String = self
            .numeric()
            .into_iter()
            .map(|numeric| if numeric { 'r' } else { 'l' })
            .collect();
        let (head, body) = (
            line(&self.columns),
            self.rows.iter().map(line).collect::<String>(),
        );
        format!(
            "\\begin{{tabular}}{{{alignment}}}\n\\toprule\n{head}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}\n"
        )
    }

    /// As an HTML `table`.
    pub fn to_html(&self) -> String {
        let numeric = self.numeric();
        let line = |row: &Vec<String>, tag: &str| {
            let cell = |(cell, &numeric): (&String, &bool)| {
                format!(
                    "<{tag} style=\"text-align:{}\">{}</{tag}>",
                    if numeric { "right" } else { "left" },
                    escape_html(cell)
                )
            };
            format!(
                "<tr>{}</tr>\n",
                row.iter().zip(&numeric).map(cell).collect::<String>()
            )
        };
        let body: String = self.rows.iter().map(|row| line(row, "td")).collect();
        format!(
            "<table>\n<thead>{}</thead>\n<tbody>{body}</tbody></table>",
            line(&self.columns, "th")
        )
    }

    /// As a Markdown table.
    pub fn to_markdown(&self) -> String {
        let escape = |c: char| {
            if "\\|*`[]<>&$~".contains(c) {
                format!("\\{c}")
            } else {
                c.into()
            }
        };
        let line = |row: &Vec<String>| {
            let cells = row
                .iter()
                .map(|cell| printable(cell).chars().map(escape).collect());
            format!("| {} |\n", cells.collect::<Vec<String>>().join(" | "))
        };
        let rule: String = self
            .numeric()
            .into_iter()
            .map(|numeric| if numeric { "--:|" } else { "---|" })
            .collect();
        format!(
            "{}|{rule}\n{}",
            line(&self.columns),
            self.rows.iter().map(line).collect::<String>()
        )
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |k: usize| {
            self.all_rows()
                .map(|row| row[k].chars().count())
                .max()
                .unwrap_or(0)
                .min(200)
        };
        let layout: Vec<_> = (0..self.columns.len())
            .map(width)
            .zip(self.numeric())
            .collect();
        self.all_rows().try_for_each(|row| {
            let cells = row.iter().map(|cell| printable(cell)).zip(&layout);
            let cells = cells.map(|(cell, &(width, numeric))| {
                if numeric {
                    format!("{cell:>width$}")
                } else {
                    format!("{cell:width$}")
                }
            });
            writeln!(f, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())
        })
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_looks_like_a_number_stays_as_it_is_written() {
        let texts = [
            ("experiment", "0.10"),
            ("run", "123456789012"),
            ("run", "12345678e012"),
            ("index", "2"),
            ("published", "9.520e-04"),
            ("problem.regions.1.group", "1.0"),
            ("probe_study/0123456789ab", "0.10"),
            ("anything", "007"),
        ];
        for (column, cell) in texts {
            let mut table = Table::new([column, "method.theta"]);
            table.push([cell, "0.10"]);
            let json: Value = serde_json::from_str(&table.rounded().to_json()).unwrap();
            assert_eq!(
                json,
                serde_json::json!([{column: cell, "method.theta": 0.1}])
            );
            assert!(table.to_latex().starts_with(r"\begin{tabular}{lr}"));
        }
    }

    #[test]
    fn text_stays_text_in_every_format() {
        let mut table = Table::new(["a_b", "mesh_digest", "n"]);
        table.push(["=<i>&\\x{1}%|\x1b", "1e10", "-1e-3"]);
        assert_eq!(
            table.to_csv(),
            "a_b,mesh_digest,n\n'=<i>&\\x{1}%| ,1e10,-1e-3\n"
        );
        assert!(table.to_html().contains(r"=&lt;i&gt;&amp;\x{1}%|"));
        assert!(
            table
                .to_latex()
                .contains(r"=$<$i$>$\&\textbackslash{}x\{1\}\%$|$")
        );
        assert!(table.to_markdown().contains(r"=\<i\>\&\\x{1}%\|"));
        assert!(!table.to_string().contains('\x1b'));
        let json: Value = serde_json::from_str(&table.to_json()).unwrap();
        assert_eq!(
            (json[0]["mesh_digest"].as_str(), json[0]["n"].as_f64()),
            (Some("1e10"), Some(-1e-3))
        );
    }
}
