//! A claim about the exact solution, against a run's enclosure.

use super::measure::Outcome;
use crate::archive::Run;
use crate::experiment::sections::{Claim, Printed};
use crate::text::exact;

impl Claim {
    pub(super) fn enclosed(&self, printed: &Printed, run: &Run) -> Outcome {
        let (quantity, power) = match self.quantity.strip_suffix("_squared") {
            Some(quantity) => (quantity, 2),
            None => (&*self.quantity, 1),
        };
        let table = run.iterations();
        let [Ok(lower), Ok(upper)] =
            ["lower", "upper"].map(|end| table.numbers(&format!("{quantity}_{end}")))
        else {
            let need = match (quantity, table.has("goal")) {
                ("goal", false) => "a `goal`",
                ("energy", true) => "a run without a `goal`",
                _ => "`estimator: equilibrated`",
            };
            return Outcome::new(format!("no enclosure, which needs {need}"), false);
        };
        let [Some(&Some(lower)), Some(&Some(upper))] =
            [&lower, &upper].map(|cells| self.chosen(cells).last())
        else {
            return Outcome::new("none", false);
        };
        let range = [lower, upper].map(|end| end.powi(power));
        let agrees = printed.lies_in(range);
        Outcome {
            digits: agrees.then(|| [printed.certain_digits(range), printed.digits()]),
            ..Outcome::new(show(range), agrees)
        }
    }
}

/// The ends, rounded outwards to two digits of their distance.
fn show([lower, upper]: [f64; 2]) -> String {
    let exponent = (upper - lower).log10().floor() - 1.0;
    let rounded = |end: f64, outwards: fn(f64) -> f64| {
        let text = format!("{}e{exponent}", outwards(end / 10_f64.powf(exponent)));
        exact(text.parse().unwrap_or(end))
    };
    format!(
        "{} to {}",
        rounded(lower, f64::floor),
        rounded(upper, f64::ceil)
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_range_that_is_shown_holds_the_enclosure() {
        assert_eq!(
            super::show([0.214_075_78, 0.214_076_911]),
            "0.2140757 to 0.214077"
        );
        assert_eq!(super::show([-12.36, -10.04]), "-12.4 to -10");
        assert_eq!(super::show([0.0, 0.0]), "0 to 0");
    }
}
