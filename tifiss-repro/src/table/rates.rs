//! Observed rates: slopes on logarithmic axes.

use super::Table;
use crate::error::{Error, Result};
use crate::text::exact;

/// A rate is fitted to the rows whose x is within this factor of the last one's.
const FIT_RANGE: f64 = 100.0;

impl Table {
    /// The power of column `x` that column `y` follows: the least-squares slope on logarithmic axes, over the last
    /// two decades of `x`.
    pub fn rate(&self, x: &str, y: &str) -> Result<f64> {
        fitted_rate(&self.numbers(x)?, &self.numbers(y)?).ok_or_else(|| {
            Error::input(y, format!("a rate takes three rows in the last two decades of {x}, all with positive values"))
        })
    }

    /// The table with a column `Y_rate` after column `y`: the slope against column `x` from each row to the next.
    pub fn with_rates(&self, x: &str, y: &str) -> Result<Self> {
        let logs: Vec<_> = self
            .numbers(x)?
            .into_iter()
            .zip(self.numbers(y)?)
            .map(|(x, y)| Some([x?.ln(), y?.ln()]))
            .collect();
        let slope = |row: usize| {
            let (from, to) = (logs[row.checked_sub(1)?]?, logs[row]?);
            Some((to[1] - from[1]) / (to[0] - from[0])).filter(|slope| slope.is_finite())
        };
        Ok(self.with_rate_column(y, (0..logs.len()).map(slope)))
    }

    pub(crate) fn with_rate_column(
        &self,
        y: &str,
        rates: impl Iterator<Item = Option<f64>>,
    ) -> Self {
        let (mut table, place) = (
            self.clone(),
            self.place(y).map_or(self.columns.len(), |place| place + 1),
        );
        table.columns.insert(place, format!("{y}_rate"));
        for (row, rate) in table.rows.iter_mut().zip(rates) {
            row.insert(place, rate.map_or(String::new(), exact));
        }
        table
    }
}

/// It takes three points, and a positive value at each.
pub(crate) fn fitted_rate(dofs: &[Option<f64>], values: &[Option<f64>]) -> Option<f64> {
    let from = (*dofs.last()?)? / FIT_RANGE;
    let mut logs = Vec::new();
    for (&dofs, &value) in dofs.iter().zip(values) {
        if dofs? >= from {
            logs.push([dofs?.ln(), value?.ln()]);
        }
    }
    let mean = [0, 1].map(|k| logs.iter().map(|point| point[k]).sum::<f64>() / logs.len() as f64);
    let moment = |k: usize| {
        logs.iter()
            .map(|point| (point[0] - mean[0]) * (point[k] - mean[k]))
            .sum::<f64>()
    };
    Some(moment(1) / moment(0)).filter(|rate| logs.len() >= 3 && rate.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fit_ignores_early_iterations_and_no_others() {
        let dofs = [1.0, 1e3, 3e3, 1e4, 1e5].map(Some);
        let mut values = dofs.map(|dofs| dofs.map(f64::recip));
        values[0] = None;
        assert!((fitted_rate(&dofs, &values).unwrap() + 1.0).abs() < 1e-12);
        assert_eq!(fitted_rate(&dofs[..3], &values[..3]), None);
        for last in [None, Some(0.0), Some(-1.0)] {
            values[4] = last;
            assert_eq!(fitted_rate(&dofs, &values), None);
        }
    }

    #[test]
    fn each_row_has_the_slope_from_the_one_before() {
        let mut table = Table::new(["dofs", "error", "other"]);
        for row in [
            ["1", "8"],
            ["4", "4"],
            ["16", "1"],
            ["16", "0.5"],
            ["32", ""],
        ] {
            table.push(row);
        }
        let rates = table.with_rates("dofs", "error").unwrap().rounded();
        assert_eq!(rates.columns()[2], "error_rate");
        assert_eq!(
            Vec::from_iter(rates.rows().iter().map(|row| &*row[2])),
            ["", "-0.50", "-1.00", "", ""]
        );
    }
}
