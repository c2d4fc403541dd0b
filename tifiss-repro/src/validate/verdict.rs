//! The verdicts on claims, and how they are shown.

use std::fmt;

use crate::table::Table;
use crate::text;

pub(super) const NO_RUN: &str = "no archived run";

/// The verdict on a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Finding {
    /// The experiment's run gives the printed digits.
    Reproduced,
    /// An archived run under this tie seed gives them, and bears out the other claims of their source too.
    ReproducedUnderSeed(u64),
    /// The number lies between the extremes of an archived ensemble of tie orders.
    WithinSpread,
    /// None of these.
    NotReproduced,
    /// The rate, bound or trend holds.
    Holds,
    /// It does not.
    DoesNotHold,
    /// A timing.
    NotJudged,
    /// The run's enclosure of the exact value holds a number that rounds to the printed digits.
    Enclosed,
    /// It holds none, or the run has no enclosure.
    NotEnclosed,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reproduced => f.write_str("reproduced"),
            Self::ReproducedUnderSeed(seed) => write!(f, "reproduced under tie seed {seed}"),
            Self::WithinSpread => f.write_str("within the spread"),
            Self::NotReproduced => f.write_str("not reproduced"),
            Self::Holds => f.write_str("holds"),
            Self::DoesNotHold => f.write_str("does not hold"),
            Self::NotJudged => f.write_str("not judged"),
            Self::Enclosed => f.write_str("enclosed"),
            Self::NotEnclosed => f.write_str("not enclosed"),
        }
    }
}

/// A claim with its verdict.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgement {
    /// The experiment's name.
    pub experiment: String,
    /// For a member of a sweep, its keys as `key=value`.
    pub member: String,
    /// Where the claim is published.
    pub source: String,
    /// What it is about.
    pub quantity: String,
    /// What is published.
    pub published: String,
    /// What the experiment's own run gives.
    pub ours: String,
    /// The verdict.
    pub finding: Finding,
    /// The measured spread, where the verdict needed it.
    pub spread: Option<String>,
    /// Why a run that gives the published digits does not count, or how many digits are certain.
    pub remark: Option<String>,
    /// How many significant digits of an enclosed value are certain.
    pub certain_digits: Option<usize>,
}

/// The verdicts on some experiments' claims.
#[derive(Clone)]
pub struct Validation(pub(super) Vec<Judgement>);

impl Validation {
    /// Each claim's verdict.
    pub fn judgements(&self) -> &[Judgement] {
        &self.0
    }

    /// Whether no claim fails.
    pub fn passes(&self) -> bool {
        !self.0.iter().any(|judgement| {
            matches!(
                judgement.finding,
                Finding::NotReproduced | Finding::DoesNotHold | Finding::NotEnclosed
            )
        })
    }

    /// A row for each claim.
    pub fn table(&self) -> Table {
        let mut table = Table::new([
            "experiment",
            "source",
            "quantity",
            "published",
            "ours",
            "verdict",
        ]);
        for own in &self.0 {
            let verdict = match own.remark.as_ref().or(own.spread.as_ref()) {
                Some(reason) => format!("{} ({reason})", own.finding),
                None => own.finding.to_string(),
            };
            table.push([
                &format!("{} {}", own.experiment, own.member)
                    .trim_end()
                    .to_owned(),
                &own.source,
                &own.quantity,
                &own.published,
                &own.ours,
                &verdict,
            ]);
        }
        table
    }

    /// How many claims have each verdict.
    pub fn tally(&self) -> String {
        let mut findings: Vec<_> = self.0.iter().map(|judgement| judgement.finding).collect();
        findings.sort();
        let count = |same: &[Finding]| match (same[0], same.len()) {
            (Finding::ReproducedUnderSeed(_), count) => {
                format!("{count} reproduced under a tie seed")
            }
            (Finding::Holds, count @ 2..) => format!("{count} hold"),
            (Finding::DoesNotHold, count @ 2..) => format!("{count} do not hold"),
            (finding, count) => format!("{count} {finding}"),
        };
        let counts: Vec<_> = findings
            .chunk_by(|a, b| std::mem::discriminant(a) == std::mem::discriminant(b))
            .map(count)
            .collect();
        let missing = match self
            .0
            .iter()
            .filter(|judgement| judgement.ours == NO_RUN)
            .count()
        {
            0 => String::new(),
            count => format!("; {count} have no archived run, so run their experiments first"),
        };
        format!(
            "{} claim{}: {}{missing}",
            self.0.len(),
            if self.0.len() == 1 { "" } else { "s" },
            counts.join(", ")
        )
    }

    /// Shows the verdicts in a notebook.
    pub fn evcxr_display(&self) {
        text::display(
            "text/html",
            &format!("{}<p>{}</p>", self.table().to_html(), self.tally()),
        );
    }
}

impl fmt::Display for Validation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n{}", self.table(), self.tally())
    }
}

impl fmt::Debug for Validation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
