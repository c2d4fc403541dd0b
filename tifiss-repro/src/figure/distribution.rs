//! Charts of a random run: the density and the Sobol indices of a result, and the sparse grid.

use std::collections::BTreeMap;

use super::chart::Chart;
use crate::archive::{POINTS, Run};
use crate::error::{Error, Result, suggest};
use crate::surrogate::{Sample, Surrogate};

fn without_variance(surrogate: &Surrogate, what: &str) -> Error {
    let message = format!("this does not vary, so it has no {what}; choose another result");
    Error::input(surrogate.name(), message)
}

impl Chart {
    /// A histogram of a result, with two standard errors on either side of each bar's top.
    pub fn density(surrogate: &Surrogate) -> Result<Self> {
        let bins = surrogate.sample(Sample::USUAL)?.histogram();
        if bins.is_empty() {
            return Err(without_variance(surrogate, "density"));
        }
        let whiskers = bins.iter().map(|bin| {
            let (centre, reach) = ((bin.ends[0] + bin.ends[1]) / 2.0, 2.0 * bin.density.error);
            [-reach, reach].map(|by| [centre, (bin.density.value + by).max(0.0)])
        });
        Ok(Self::new(
            &surrogate.name().replace('_', " "),
            "probability density",
            [false; 2],
        )
        .bars("", bins.iter().map(|bin| (bin.ends, bin.density.value)))
        .whiskers("± 2 sampling errors", whiskers))
    }

    /// A result's first-order and total Sobol indices, as bars.
    pub fn sobol(surrogate: &Surrogate) -> Result<Self> {
        let shares = surrogate.sensitivities();
        if shares.is_empty() {
            return Err(without_variance(surrogate, "Sobol indices"));
        }
        let numbered = || (1_u32..).map(f64::from).zip(&shares);
        let label = format!(
            "share of the variance of {}",
            surrogate.name().replace('_', " ")
        );
        Ok(Self::new("parameter", &label, [false; 2])
            .bars(
                "first order",
                numbered().map(|(m, own)| ([m - 0.38, m], own.first_order)),
            )
            .bars(
                "total",
                numbered().map(|(m, own)| ([m, m + 0.38], own.total)),
            )
            .counting())
    }

    /// The points of collocation up to an iteration, in two parameters such as `y1` and `y2`. One that is not named is
    /// the one with the most nodes. With a single parameter, the iteration stands for the second.
    pub fn sparse_grid(
        run: &Run,
        axes: [Option<&str>; 2],
        iteration: Option<usize>,
    ) -> Result<Self> {
        if !run.iterations().has("points") || run.is_ensemble() {
            return Err(Error::input(
                run,
                "the run has no sparse grid; only a single run of collocation does",
            ));
        }
        let (table, last) = (run.table(POINTS)?, run.iterations().rows().len());
        let iteration = iteration.unwrap_or(last);
        if !(1..=last).contains(&iteration) {
            return Err(Error::input(
                "iteration",
                format!("the run has the iterations 1 to {last}"),
            ));
        }
        let count = (table.values("iteration")?).partition_point(|&own| own <= iteration as f64);
        let mut columns = Vec::new();
        for name in table.columns() {
            let mut nodes = table.values(name)?;
            nodes.sort_by(f64::total_cmp);
            nodes.dedup();
            columns.push((
                if name == "iteration" { 0 } else { nodes.len() },
                name.as_str(),
            ));
        }
        columns.sort_by_key(|own| std::cmp::Reverse(own.0));
        let mut free = columns
            .iter()
            .map(|own| own.1)
            .filter(|&own| !axes.contains(&Some(own)));
        let [x, y] = axes.map(|given| given.or_else(|| free.next()).unwrap_or("iteration"));
        if let Some(unknown) = [x, y].into_iter().find(|name| !table.has(name)) {
            let hint = suggest(unknown, table.columns().iter().map(String::as_str));
            return Err(Error::input(
                run,
                format!("the grid has no parameter `{unknown}`; {hint}"),
            ));
        }

        // Points that differ only in the other parameters fall on one another.
        let mut places = BTreeMap::new();
        for point in table.pairs(x, y)?.into_iter().take(count) {
            places.insert(point.map(f64::to_bits), point);
        }
        let label = match places.len() {
            seen if seen < count => format!("{count} points, at {seen} places"),
            1 => "1 point".into(),
            _ => format!("{count} points"),
        };
        Self::new(x, y, [false; 2])
            .scatter(&label, places.into_values())
            .size(280.0, 280.0)
    }
}
