//! Reaction terms and Robin conditions.

use tifiss_core::mesh::{MeshBuilder, Shape};
use tifiss_core::random::{Distribution, Expansion, Random};
use tifiss_core::{
    Adaptive, Boundary, Condition, Datum, Element, Error, Exact, Goal, Problem, Stop,
};

use crate::common::{assert_close, assert_converges, formula, methods};

fn on_square(problem: Problem) -> Adaptive {
    Adaptive::new(Shape::Square.mesh(3).unwrap(), problem)
}

fn everywhere(condition: Condition) -> Problem {
    Problem::new().boundary(Boundary::matching(|_, _| true), condition)
}

#[test]
fn every_estimator_sees_both_terms() {
    // u = exp(x) cos(2y), with no Dirichlet boundary.
    let side = |outwards: f64, alpha: &str, slope: &str| {
        Condition::robin(
            formula(alpha),
            formula(&format!("({alpha})*exp(x)*cos(2*y) + {outwards}*{slope}")),
        )
    };
    let problem = Problem::new()
        .reaction(formula("30*(1 + x*y)"))
        .source(formula("(33 + 30*x*y)*exp(x)*cos(2*y)"))
        .boundary(
            Boundary::matching(|x, _| x == 1.0),
            side(1.0, "2 + y", "exp(x)*cos(2*y)"),
        )
        .boundary(
            Boundary::matching(|x, _| x == -1.0),
            side(-1.0, "1e4", "exp(x)*cos(2*y)"),
        )
        .boundary(
            Boundary::matching(|_, _| true),
            side(-2.0, "0.5", "y*exp(x)*sin(2*y)"),
        );
    assert_converges(
        on_square(problem),
        &formula("exp(x)*cos(2*y)").into(),
        [1000, 15_000],
        [0.5, 2.0],
    );
}

#[test]
fn the_energy_and_the_true_error_hold_both_terms() {
    let problem = everywhere(Condition::robin(3.0, 0.0)).reaction(2.0);
    let zero = on_square(problem.clone()).solve().unwrap().0;
    // For u = x, the three terms are 4, 2·4/3 and 3·(4 + 4/3).
    assert_close(
        Exact::from(formula("x"))
            .energy_error(&zero)
            .unwrap()
            .powi(2),
        4.0 + 8.0 / 3.0 + 16.0,
        1e-12,
    );

    // With the load for a goal, the goal is the squared energy.
    let random = Random::new(
        Expansion::fourier(2.0, 0.4).unwrap(),
        Distribution::uniform(),
    );
    let plain = on_square(problem.source(1.0)).goal(Goal::new().weight(1.0));
    for (name, _, adaptive) in [plain.clone(), plain.random(random)]
        .into_iter()
        .flat_map(methods)
    {
        let last = adaptive.run(Stop::after_iterations(3)).unwrap();
        assert!(
            (last.goal().unwrap() / last.solution().energy().powi(2) - 1.0).abs() < 1e-9,
            "{name}"
        );
    }
}

#[test]
fn a_tiny_or_a_huge_coefficient_gives_the_right_value_or_a_refusal() {
    for element in [Element::P1, Element::P5] {
        let centre = |problem: Problem| {
            on_square(problem)
                .element(element)
                .solve()
                .map(|own| own.0.value_at([0.0; 2]).unwrap())
        };
        for c in [1e-3, 1e-9, 1e-14, 1e-30] {
            match centre(
                everywhere(Condition::neumann(0.0))
                    .reaction(c)
                    .source(7.0 * c),
            ) {
                Ok(value) => assert_close(value, 7.0, 1e-8),
                Err(error) => assert!(
                    c < 1e-12 && error.to_string().contains("too small"),
                    "{c}: {error}"
                ),
            }
        }
        let held = centre(Problem::new().source(1.0).dirichlet(2.0)).unwrap();
        assert_close(
            centre(everywhere(Condition::robin(1e14, 2e14)).source(1.0)).unwrap(),
            held,
            1e-10,
        );
    }
}

#[test]
fn negative_coefficients_are_refused() {
    let refusal = |problem| on_square(problem).check().unwrap_err();
    assert!(
        matches!(refusal(Problem::new().reaction(formula("x + 0.5"))), Error::Negative { datum: Datum::Reaction, at: [x, _], .. } if x < -0.5)
    );
    assert!(matches!(
        refusal(everywhere(Condition::robin(-1.0, 0.0))),
        Error::Negative {
            datum: Datum::Robin(0),
            ..
        }
    ));
}

#[test]
fn each_piece_of_the_domain_needs_something_that_holds_it() {
    let mut builder = MeshBuilder::new(vec![
        [0.0, 0.0],
        [1.0, 0.0],
        [0.0, 1.0],
        [2.0, 0.0],
        [3.0, 0.0],
        [2.0, 1.0],
    ]);
    builder.triangle([0, 1, 2], 0);
    builder.triangle([3, 4, 5], 0);
    let mesh = builder.build().unwrap();
    let check = |problem| Adaptive::new(mesh.clone(), problem).check();
    let left = || formula("if(x < 1.5, 1, 0)");
    for problem in [
        everywhere(Condition::neumann(0.0)).reaction(left()),
        everywhere(Condition::robin(left(), 0.0)),
    ] {
        assert!(matches!(check(problem), Err(Error::NoDirichlet { at: [x, _] }) if x > 2.0));
    }
    assert_eq!(
        check(everywhere(Condition::robin(left(), 0.0)).reaction(formula("if(x > 1.5, 1, 0)"))),
        Ok(())
    );
}
