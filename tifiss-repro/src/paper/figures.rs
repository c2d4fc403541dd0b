//! A paper's figures.

use super::file::Member;
use super::keys::Panel;
use super::open::{Paper, number_of};
use crate::error::{Error, Result};
use crate::experiment::sections::Statement;
use crate::figure::{Chart, Figure, Kind};

impl Paper {
    /// A figure of the paper, by its number.
    pub fn figure(&self, number: usize) -> Result<Figure> {
        self.figure_named(&number.to_string())
    }

    /// A figure by its name or its number.
    pub fn figure_named(&self, name: &str) -> Result<Figure> {
        let number = number_of(&self.file.figures(), "figure", name)?;
        let (figure, mut panels) = (&self.file.written.figures[number - 1], Vec::new());
        for (part, panel) in (1..).zip(&figure.panels) {
            panels.extend(self.panels(panel).map_err(|error| {
                self.file
                    .located(&self.file.panel_path(number, part), error)
            })?);
        }
        Ok(Figure::grid(panels, figure.columns))
    }

    fn panels(
        &self,
        Panel {
            is_sketch,
            choice,
            plot,
        }: &Panel,
    ) -> Result<Vec<Figure>> {
        if *is_sketch {
            return Ok(vec![Figure::bisection_patterns()?]);
        }
        let runs = self.chosen(choice)?;
        if plot.kind != Some(Kind::Spread) || runs.runs()[0].is_ensemble() {
            return plot.panels(&runs);
        }
        let members = self.file.chosen(choice)?.into_iter().zip(runs.labels());
        members
            .map(|(member, label)| plot.finish(self.spread_of(member)?, &label))
            .collect()
    }

    /// An experiment's outcome under many tie orders, with the published one and its own.
    fn spread_of(&self, Member { experiment, .. }: &Member) -> Result<Chart> {
        let missing = || {
            Error::input(
                experiment.name(),
                "the archive has no ensemble of its tie orders; make one with `tifiss-repro ties`",
            )
        };
        let claimed = |quantity: &str| {
            experiment
                .claims
                .iter()
                .find_map(|claim| match &claim.statement {
                    Statement::Value(printed)
                        if claim.quantity == quantity && claim.iteration.is_none() =>
                    {
                        Some(printed.value)
                    }
                    _ => None,
                })
        };
        let own = self.catalogue.run(experiment)?.iterations();
        let point = |value: &dyn Fn(&str) -> Option<f64>| {
            ["dofs", "estimate"].map(|column| value(column).unwrap_or(f64::NAN))
        };
        let chart = Chart::spread(self.catalogue.ensemble(experiment).ok_or_else(missing)?)?;
        Ok(chart
            .point("published", point(&claimed))
            .point("default order", point(&|column| own.last(column))))
    }
}
