//! What the tests share.

use tifiss_core::estimate::{Hierarchical, Local, TwoLevel};
use tifiss_core::{Adaptive, Element, Exact, Expression, Stop, Subdivision};

pub fn formula(text: &str) -> Expression {
    text.parse().unwrap()
}

/// Each method with its name and its rate.
pub fn methods(adaptive: Adaptive) -> Vec<(&'static str, f64, Adaptive)> {
    let base = || adaptive.clone();
    vec![
        (
            "two-level, edges",
            -0.5,
            base().estimator(TwoLevel::on_edges()),
        ),
        (
            "two-level, elements, red",
            -0.5,
            base().estimator(TwoLevel::on_elements().subdivision(Subdivision::Red)),
        ),
        (
            "hierarchical, edges",
            -0.5,
            base().estimator(Hierarchical::on_edges()),
        ),
        (
            "hierarchical, elements",
            -0.5,
            base().estimator(Hierarchical::on_elements()),
        ),
        ("local", -0.5, base().estimator(Local::default())),
        (
            "local, quadratic",
            -0.5,
            base().estimator(Local::quadratic()),
        ),
        ("P2", -1.0, base().element(Element::P2)),
    ]
}

/// Requires the rate to a tenth, and an effectivity within bounds, from `from` dofs to `to`.
pub fn assert_converges(
    adaptive: Adaptive,
    exact: &Exact,
    [from, to]: [usize; 2],
    bounds: [f64; 2],
) {
    for (name, rate, adaptive) in methods(adaptive) {
        let mut logs = Vec::new();
        for iteration in adaptive
            .iterations(Stop::at_dofs(to))
            .map(Result::unwrap)
            .filter(|it| it.solution().dofs() >= from)
        {
            let error = exact.energy_error(iteration.solution()).unwrap();
            let effectivity = iteration.estimate() / error;
            assert!(
                bounds[0] < effectivity && effectivity < bounds[1],
                "{name}: effectivity {effectivity}"
            );
            logs.push([(iteration.solution().dofs() as f64).ln(), error.ln()]);
        }
        let mean = logs.iter().map(|point| point[0]).sum::<f64>() / logs.len() as f64;
        let moment = |k: usize| {
            logs.iter()
                .map(|point| (point[0] - mean) * point[k])
                .sum::<f64>()
        };
        assert!(
            moment(1) / moment(0) < 0.9 * rate,
            "{name}: rate {}",
            moment(1) / moment(0)
        );
    }
}
