//! What a user should know before trusting a run.

use super::manifest::{FAILED, INTERRUPTED};
use super::run::Run;

impl Run {
    /// Reasons why the run may be less accurate than was asked for.
    pub fn warnings(&self) -> Vec<String> {
        [
            self.unfinished(),
            self.gave_up(),
            self.unseen_terms(),
            self.unseen_data(),
        ]
        .into_iter()
        .flatten()
        .chain(
            self.manifest()
                .warnings
                .iter()
                .map(|warning| crate::text::printable(warning)),
        )
        .collect()
    }

    fn unfinished(&self) -> Option<String> {
        let ending = match &*self.manifest().stopped {
            FAILED => "failed",
            INTERRUPTED => "was interrupted",
            _ => return None,
        };
        let count = self.iterations().rows().len();
        let unit = if self.is_ensemble() {
            "tie order"
        } else {
            "iteration"
        };
        let cause = crate::text::printable(
            self.manifest()
                .cause
                .as_deref()
                .unwrap_or("no cause is recorded"),
        );
        Some(format!(
            "the run is unfinished, as it {ending} after {count} {unit}(s): {cause}"
        ))
    }

    fn gave_up(&self) -> Option<String> {
        let limit = |key: &str| format!("`limits.{key}` ({})", self.experiment()["limits"][key]);
        let (cause, remedy) = match &*self.manifest().stopped {
            "iteration-limit" => (
                "it reached the limit on iterations",
                format!("raise {}", limit("iterations")),
            ),
            "dof-limit" => (
                "the next iteration would pass the limit on dofs",
                format!("raise {} or {}", limit("spatial_dofs"), limit("dofs")),
            ),
            "index-limit" => (
                "the next iteration would pass the limit on indices",
                "raise `limits.indices`".into(),
            ),
            "resolution-limit" => (
                "its edges became too short for floating point",
                "look for a jump in the Dirichlet data, or a singular source".into(),
            ),
            "rounding-limit" => (
                "its estimate is no more than rounding, which refining cannot lower",
                "take a large constant out of the solution, or lessen the contrast of the coefficient".into(),
            ),
            "point-limit" => (
                "its sparse grid would pass 20,000 points, or 129 nodes of one parameter",
                "use fewer parameters, and data that are smooth in them".into(),
            ),
            _ => return None,
        };
        Some(format!(
            "the run stopped before meeting `stop`, as {cause}; ask for less, or {remedy}"
        ))
    }

    fn unseen_terms(&self) -> Option<String> {
        let random = &self.experiment()["random"];
        let count = random["expansion"]["terms"].as_array()?.len();
        let seen = (self.iterations().last("parameters")? + random["lookahead"].as_f64()?) as usize;
        (seen < count).then(|| format!("the estimate saw only {seen} of the {count} random terms; if the others matter, raise `random.lookahead`"))
    }

    fn unseen_data(&self) -> Option<String> {
        let varies = ["source", "dirichlet"]
            .iter()
            .any(|&key| self.experiment()["problem"][key].is_string());
        let claims_accuracy = ["tolerance", "zero-estimate"].contains(&&*self.manifest().stopped);
        (varies && claims_accuracy && self.iterations().last("iteration") == Some(1.0))
            .then(|| "the run ended on the coarse mesh, which cannot see data that vary faster than it; confirm it on a finer one".into())
    }
}
