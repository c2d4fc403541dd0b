//! A verdict, with what lies behind it.

use std::fmt;

use crate::error::{Error, Result};
use crate::table::Table;
use crate::text;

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
    pub(super) subject: String,
    verdict: Verdict,
    notes: Vec<String>,
    pub(super) differences: Table,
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
