//! The quantities that a claim can be about.

use tifiss_core::Goal;

use crate::archive::Run;
use crate::error::{Error, Result, suggest};
use crate::experiment::Experiment;
use crate::experiment::sections::{Claim, Mollifier};
use crate::surrogate::{Sample, Statistic};

const STAGES: [&str; 4] = ["solve", "estimate", "mark", "refine"];
const DERIVED: [&str; 7] = [
    "iterations",
    "spatial_dofs",
    "new_indices",
    "reference_dofs",
    "reference_indices",
    "mollifier_constant",
    "solver_steps",
];

impl Claim {
    /// The quantity in each row of a run, or its one value if it belongs to the run as a whole.
    pub(super) fn series(&self, experiment: &Experiment, run: &Run) -> Result<Vec<Option<f64>>> {
        let table = run.iterations();
        let functions = if table.has("points") {
            "points"
        } else {
            "indices"
        };
        let spatial_dofs =
            |row| Some(table.number(row, "dofs")? / table.number(row, functions).unwrap_or(1.0));
        if let Some((result, statistic)) = Statistic::named(&self.quantity)
            && !table.has(&self.quantity)
        {
            return self.of_distribution(run, result, statistic);
        }
        let series = match &*self.quantity {
            "iterations" => table.numbers("iteration"),
            "solver_steps" => run.timings().numbers("solver_steps"),
            "spatial_dofs" => Ok((0..table.rows().len()).map(spatial_dofs).collect()),
            "mollifier_constant" => Ok(vec![mollifier_constant(experiment)?]),
            quantity => match quantity.strip_prefix("reference_") {
                Some(column) => run
                    .table("reference.csv")
                    .and_then(|reference| reference.numbers(column)),
                None => table.numbers(quantity),
            },
        };
        series.map_err(|_| self.unknown(table.columns().iter().map(String::as_str).chain(DERIVED)))
    }

    /// Only the last iteration has a distribution.
    fn of_distribution(
        &self,
        run: &Run,
        result: &str,
        statistic: Statistic,
    ) -> Result<Vec<Option<f64>>> {
        let answer = (run.surrogate(result))
            .and_then(|surrogate| statistic.of(&surrogate, Sample::USUAL, &mut None))
            .map_err(|error| self.place.error(error))?;
        let earlier = self
            .iteration
            .map_or(0, |_| run.iterations().rows().len() - 1);
        let mut series = vec![None; earlier];
        series.push(answer.map(|answer| answer.value));
        Ok(series)
    }

    /// The last time that a stage took, or the total of all stages and iterations.
    pub(super) fn seconds(&self, run: &Run) -> Result<f64> {
        let times = |stage: &str| run.timings().numbers(stage).into_iter().flatten().flatten();
        match &*self.quantity {
            "total" => Ok(STAGES.into_iter().flat_map(times).sum()),
            stage if STAGES.contains(&stage) => {
                Ok(times(stage).rfind(|&time| time > 0.0).unwrap_or(0.0))
            }
            _ => Err(self.unknown(STAGES.into_iter().chain(["total"]))),
        }
    }

    fn unknown<'a>(&self, known: impl Iterator<Item = &'a str>) -> Error {
        let quantity = &self.quantity;
        let hint = suggest(quantity, known.filter(|name| name != quantity));
        self.place
            .error(format!("the run has no quantity `{quantity}`; {hint}"))
    }
}

/// Integrated afresh, since a run takes the published digits.
fn mollifier_constant(experiment: &Experiment) -> Result<Option<f64>> {
    let Some(Mollifier { centre, radius, .. }) = experiment.settings.mollifier() else {
        return Ok(None);
    };
    Ok(Some(Goal::mollifier_constant(
        centre,
        radius,
        &experiment.domain.mesh()?,
    )))
}
