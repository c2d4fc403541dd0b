//! The tables from which the distribution of a random run's results follows, and its sparse grid.

use tifiss_core::{Iteration, Result};

use super::row::axes;
use crate::experiment::Setup;
use crate::table::Table;
use crate::text::exact;

/// The probes and the goal of one iteration, as polynomials in the parameters. Without any, the tables are empty.
#[derive(Default)]
pub(super) struct Polynomials {
    pub coefficients: Table,
    pub recurrence: Table,
}

impl Polynomials {
    pub fn of(setup: &Setup, iteration: &Iteration) -> Result<Self> {
        let (solution, mut results) = (iteration.solution(), Vec::new());
        let Some(distribution) = solution.distribution() else {
            return Ok(Self::default());
        };
        for (k, &probe) in (1..).zip(&setup.probes) {
            for (suffix, axis) in axes(solution) {
                let mut coefficients = axis.coefficients_at(probe)?;
                // A variance that is all rounding has no Sobol indices, and no distribution either.
                if axis.statistics_at(probe)?.total.is_empty() {
                    coefficients[1..].fill(0.0);
                }
                results.push((format!("probe_{k}{suffix}"), coefficients));
            }
        }
        if let Some(goal) = &setup.goal {
            results.push(("goal".into(), solution.goal_coefficients(goal)?));
        }
        if results.is_empty() {
            return Ok(Self::default());
        }

        let (indices, mut tables) = (solution.indices().indices(), Self::default());
        for (place, index) in indices.iter().enumerate() {
            let cells = results
                .iter()
                .map(|(name, own)| (&**name, exact(own[place])));
            (tables.coefficients)
                .push_named([("index", index.to_string())].into_iter().chain(cells));
        }
        let degrees = indices
            .iter()
            .flat_map(|index| index.support())
            .map(|own| own.1);
        let recurrence = distribution.recurrence(degrees.fold(1, usize::max));
        for (degree, b) in recurrence.into_iter().enumerate() {
            (tables.recurrence)
                .push_named([("degree", degree.to_string()), ("recurrence", exact(b))]);
        }
        Ok(tables)
    }
}

/// Adds the points of a sparse grid that the table lacks, under the iteration that first has them.
pub(super) fn add_new_points(table: &mut Table, iteration: &Iteration) {
    let points = iteration.sparse_grid().map_or(&[][..], |grid| &grid.points);
    for point in &points[table.rows().len()..] {
        let coordinates = (1..).zip(point).map(|(m, &y)| (format!("y{m}"), exact(y)));
        let first = ("iteration".to_owned(), iteration.number().to_string());
        table.push_named([first].into_iter().chain(coordinates));
    }
}
