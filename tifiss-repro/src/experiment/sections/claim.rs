//! The section `claims`: published statements about a run.

use std::collections::BTreeSet;

use serde::Deserialize;
use tifiss_core::random::MultiIndex;

use super::printed::{Printed, parse_indices, show_indices};
use crate::document::keys::Kind::{Map, Text, Whole};
use crate::document::keys::{ANY, Kind, POSITIVE, one_of, one_or_more, optional, pair, required};
use crate::document::places::{Places, join};
use crate::document::tree::Place;
use crate::error::Result;
use crate::text::exact;

const DEFAULT_MARGIN: f64 = 0.05;
/// The quantities of the exact solution that a run can enclose.
const ENCLOSED: [&str; 3] = ["energy", "energy_squared", "goal"];

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub source: String,
    /// What its macro is called, if that was chosen.
    pub name: Option<String>,
    /// The members of a sweep that it is about; all if there are no conditions.
    pub conditions: Vec<String>,
    pub quantity: String,
    pub iteration: Option<usize>,
    pub statement: Statement,
    /// Where the quantity is named. Only a run can tell whether there is one of that name.
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Value(Printed),
    /// A value of the exact solution, which an enclosure judges.
    Exact(Printed),
    Indices(BTreeSet<MultiIndex>),
    Rate {
        rate: f64,
        margin: f64,
    },
    Between([f64; 2]),
    Below(f64),
    Decreasing,
    Seconds(f64),
}

/// A claim key by key.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Written {
    source: String,
    name: Option<String>,
    #[serde(
        default,
        rename = "where",
        deserialize_with = "crate::document::one_or_more"
    )]
    conditions: Vec<String>,
    quantity: String,
    iteration: Option<usize>,
    margin: Option<f64>,
    #[serde(flatten)]
    assertion: Assertion,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Assertion {
    Value(String),
    Exact(String),
    Rate(f64),
    Between([f64; 2]),
    Below(f64),
    Trend(Trend),
    Seconds(f64),
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Trend {
    Decreasing,
}

pub(super) fn keys() -> Kind {
    Map(vec![
        required("source", Text, "Where it is published, such as Table 1."),
        optional("name", Text, "The name of its macro in LaTeX."),
        optional(
            "where",
            one_or_more(),
            "The members of a sweep that it is about, as KEY=VALUE.",
        ),
        required(
            "quantity",
            Text,
            "A column of iterations.csv or timings.csv, or a derived quantity.",
        ),
        optional(
            "iteration",
            Whole(0, u64::MAX),
            "The iteration that a value belongs to; by default the last.",
        ),
        one_of("value", Text, "The value, with its printed digits."),
        one_of(
            "exact",
            Text,
            "The exact solution's energy, energy_squared or goal, with its printed digits.",
        ),
        one_of("rate", ANY, "The power of dofs that the quantity follows."),
        optional(
            "margin",
            POSITIVE,
            "How far the fitted rate may be off; 0.05 by default.",
        ),
        one_of(
            "between",
            pair(ANY),
            "Bounds that hold at every iteration, or at the given one.",
        ),
        one_of(
            "below",
            ANY,
            "A strict upper bound that holds at every iteration, or at the given one.",
        ),
        one_of(
            "trend",
            Kind::Word(&[&["decreasing"]]),
            "The quantity falls at every iteration.",
        ),
        one_of(
            "seconds",
            POSITIVE,
            "A published timing, which is shown and not judged.",
        ),
    ])
}

impl Written {
    fn statement(&self) -> std::result::Result<Statement, &'static str> {
        if self.margin.is_some() && !matches!(self.assertion, Assertion::Rate(_)) {
            return Err("`margin` belongs to a `rate`; remove it");
        }
        if self.quantity.eq_ignore_ascii_case("new_indices") {
            let indices = match (&self.assertion, self.iteration) {
                (Assertion::Value(text), Some(_)) if !text.is_empty() => parse_indices(text),
                _ => None,
            };
            let fault = "new_indices needs an `iteration`, and a value such as `0 1; 2`";
            return indices.map(Statement::Indices).ok_or(fault);
        }
        let printed = |text| {
            Printed::new(text).ok_or("the value is no number; write its digits, without commas")
        };
        Ok(match self.assertion {
            Assertion::Rate(_) | Assertion::Trend(_) | Assertion::Seconds(_)
                if self.iteration.is_some() =>
            {
                return Err("`iteration` has no effect on a rate, a trend or a timing; remove it");
            }
            Assertion::Value(ref text) => Statement::Value(printed(text)?),
            Assertion::Exact(_) if !ENCLOSED.contains(&&*self.quantity.to_lowercase()) => {
                return Err(
                    "`exact` is for the quantities energy, energy_squared and goal; name one, or write `value`",
                );
            }
            Assertion::Exact(ref text) => Statement::Exact(printed(text)?),
            Assertion::Rate(rate) => Statement::Rate {
                rate,
                margin: self.margin.unwrap_or(DEFAULT_MARGIN),
            },
            Assertion::Between(bounds) => Statement::Between(bounds),
            Assertion::Below(bound) => Statement::Below(bound),
            Assertion::Trend(Trend::Decreasing) => Statement::Decreasing,
            Assertion::Seconds(seconds) => Statement::Seconds(seconds),
        })
    }
}

impl Claim {
    pub(super) fn new(written: &Written, places: &Places, path: &str) -> Result<Self> {
        Ok(Self {
            source: written.source.clone(),
            name: written.name.clone(),
            conditions: written.conditions.clone(),
            quantity: written.quantity.to_lowercase(),
            iteration: written.iteration,
            statement: written
                .statement()
                .map_err(|fault| places.error(path, fault))?,
            place: places.place(&join(path, "quantity")),
        })
    }

    pub fn is_from(&self, source: &str) -> bool {
        let fold = |source: &str| source.to_lowercase().replace(char::is_whitespace, "");
        fold(&self.source) == fold(source)
    }

    /// What is claimed about, in words.
    pub fn subject(&self) -> String {
        let quantity = self.quantity.replace('_', " ");
        let quantity = match self.statement {
            Statement::Exact(_) => format!("exact {quantity}"),
            _ => quantity,
        };
        match (&self.statement, self.iteration) {
            (Statement::Rate { .. }, _) => format!("rate of {quantity}"),
            (Statement::Seconds(_), _) => format!("seconds: {quantity}"),
            (_, Some(iteration)) => format!("{quantity} at iteration {iteration}"),
            _ => quantity,
        }
    }

    pub fn published(&self) -> String {
        match &self.statement {
            Statement::Value(printed) | Statement::Exact(printed) => printed.text.clone(),
            Statement::Indices(indices) => show_indices(indices),
            Statement::Rate { rate, margin } => format!("{rate:.3} ± {margin}"),
            Statement::Between([low, high]) => format!("{} to {}", exact(*low), exact(*high)),
            Statement::Below(bound) => format!("below {}", exact(*bound)),
            Statement::Decreasing => "decreasing".into(),
            Statement::Seconds(seconds) => exact(*seconds),
        }
    }
}
