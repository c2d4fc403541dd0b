//! Rounding errors must not pass for accuracy.

use tifiss_core::mesh::Shape;
use tifiss_core::random::{Distribution, Expansion, IndexSet, Random};
use tifiss_core::{Adaptive, Boundary, Condition, Element, Error, Problem, Reason, Stop};

use crate::common::{assert_close, formula, methods};

fn on_square(problem: Problem) -> Adaptive {
    Adaptive::new(Shape::Square.mesh(3).unwrap(), problem)
}

#[test]
fn a_large_constant_in_the_solution_costs_no_accuracy() {
    for diffusion in ["1", "if(x < 0, 1e10, 1)", "if(x > 0, 1e10, 1)"] {
        let [plain, raised] = [0.0, 1e13].map(|level| {
            let problem = Problem::new()
                .diffusion(formula(diffusion))
                .source(1e-3)
                .dirichlet(level);
            on_square(problem).run(Stop::at_tolerance(2e-5)).unwrap()
        });
        assert_eq!(raised.stopped(), Some(Reason::Tolerance));
        assert_eq!(raised.solution().energy(), plain.solution().energy());
        assert_close(raised.solution().value_at([0.5, 0.0]).unwrap(), 1e13, 1e-15);
    }
}

#[test]
fn a_tolerance_below_rounding_is_no_success() {
    for (name, _, adaptive) in methods(on_square(
        Problem::new().dirichlet(formula("0.1*x + 0.7*y + 0.3")),
    )) {
        let stopped = |tolerance| {
            adaptive
                .run(Stop::at_tolerance(tolerance))
                .unwrap()
                .stopped()
                .unwrap()
        };
        assert_eq!(stopped(1e-9), Reason::ZeroEstimate, "{name}");
        assert!(
            stopped(1e-30) == Reason::Rounding && !Reason::Rounding.is_success(),
            "{name}"
        );
    }
}

/// A band of high conductivity that touches no Dirichlet side. By symmetry, its potential is ½.
fn floating(contrast: f64) -> Adaptive {
    on_square(
        Problem::new()
            .diffusion(move |x: f64, _| if x.abs() < 0.5 { contrast } else { 1.0 })
            .dirichlet(formula("x > 0"))
            .boundary(
                Boundary::matching(|_, y| y.abs() == 1.0),
                Condition::neumann(0.0),
            ),
    )
}

#[test]
fn a_floating_conductor_is_right_or_refused_with_its_contrast() {
    for power in [6, 9, 12, 13, 14, 15, 16, 20, 30] {
        for (element, level) in [(Element::P1, 3), (Element::P1, 6), (Element::P2, 4)] {
            let contrast = 10_f64.powi(power);
            match floating(contrast)
                .mesh(Shape::Square.mesh(level).unwrap())
                .element(element)
                .solve()
            {
                Ok((solution, _)) => {
                    assert_close(solution.value_at([0.0, 0.3]).unwrap(), 0.5, 1e-10)
                }
                Err(Error::Contrast { contrast: named }) if power > 13 => {
                    assert_close(named, contrast, 1e-9)
                }
                Err(error) => panic!("at the contrast {contrast:e}: {error}"),
            }
        }
    }
}

#[test]
fn a_random_floating_conductor_is_right_or_refused() {
    let random = Random::new(
        Expansion::list(vec![0.1.into()]).unwrap(),
        Distribution::uniform(),
    );
    for power in [6, 10, 12, 14, 15, 20] {
        match floating(10_f64.powi(power)).random(random.clone()).solve() {
            Ok((solution, _)) => assert_close(solution.value_at([0.0, 0.3]).unwrap(), 0.5, 1e-8),
            Err(error) => assert!(
                matches!(error, Error::Contrast { .. }) && power > 12,
                "{power}: {error}"
            ),
        }
    }
}

#[test]
fn a_variance_of_rounding_has_no_sobol_indices() {
    let random = Random::new(
        Expansion::list(vec![0.4.into(), 0.2.into()]).unwrap(),
        Distribution::uniform(),
    )
    .start(IndexSet::complete(2, 2).unwrap())
    .unwrap();
    let indices = |problem, at| {
        on_square(problem)
            .random(random.clone())
            .solve()
            .unwrap()
            .0
            .statistics_at(at)
            .unwrap()
            .total
            .len()
    };
    // A constant coefficient cancels from Laplace's equation, and an odd source leaves the middle line at rest.
    assert_eq!(
        indices(Problem::new().dirichlet(formula("x*y")), [0.3, 0.4]),
        0
    );
    assert_eq!(indices(Problem::new().source(formula("x")), [0.0, 0.4]), 0);
    assert_eq!(indices(Problem::new().source(formula("x")), [0.3, 0.4]), 2);
}
