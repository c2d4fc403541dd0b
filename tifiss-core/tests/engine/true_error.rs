//! The true error, against integrals that are known in closed form.

use std::f64::consts::PI;

use tifiss_core::mark::Ties;
use tifiss_core::mesh::Shape;
use tifiss_core::{Adaptive, Element, Error, Exact, Goal, Problem, Solution, Stop};

use crate::common::{assert_close, formula, kellogg, mapped};

/// The solution 0, whose error is the exact solution itself, on the unit square moved along the diagonal.
fn zero(element: Element, shift: f64) -> Solution {
    let mesh = mapped(&Shape::UnitSquare.mesh(3).unwrap(), |point| {
        point.map(|value| value + shift)
    });
    Adaptive::new(mesh, Problem::new())
        .element(element)
        .solve()
        .unwrap()
        .0
}

#[test]
fn singular_lines_and_points_are_integrated_wherever_they_lie() {
    let cases = [
        ("X^0.6", 1.8),
        (
            "abs(X - 0.3)^0.6",
            1.8 * (0.3_f64.powf(0.2) + 0.7_f64.powf(0.2)),
        ),
        ("abs(X - Y)^0.75", 3.0),
        ("if(X + Y > 0.9, 0, X + Y)", 0.81),
        // The integral of 1/r over a rectangle at the point is a·asinh(b/a) + b·asinh(a/b).
        (
            "2*sqrt(hypot(X - 0.3, Y))",
            [0.3_f64, 0.7]
                .iter()
                .map(|a| a * a.recip().asinh() + a.asinh())
                .sum(),
        ),
    ];
    for (text, square) in cases {
        for (element, shift) in [
            (Element::P1, 0.0),
            (Element::P2, 0.0),
            (Element::P1, 1000.0),
        ] {
            let moved = text
                .replace('X', &format!("(x - {shift})"))
                .replace('Y', &format!("(y - {shift})"));
            let error = Exact::from(formula(&moved))
                .error(&zero(element, shift), None)
                .unwrap();
            assert!(error.is_resolved(), "{moved}");
            assert_close(error.value.powi(2), square, 1e-4);
        }
    }
}

#[test]
fn kelloggs_error_is_the_same_around_another_centre() {
    let [at_origin, moved] = [0.0, 1.0].map(|centre| {
        let (adaptive, exact) = kellogg(centre);
        let last = adaptive
            .ties(Ties::All)
            .run(Stop::after_iterations(32))
            .unwrap();
        (
            last.solution().dofs(),
            exact.energy_error(last.solution()).unwrap(),
        )
    });
    assert_eq!(at_origin.0, moved.0);
    assert_close(moved.1, at_origin.1, 1e-5);
}

#[test]
fn a_goal_with_a_mollifier_is_integrated() {
    let solution = zero(Element::P1, 0.0);
    let goal = Goal::mollifier([0.4, 0.3], 0.2, solution.mesh()).unwrap();
    // The mean of a harmonic function under a radial weight is its value at the centre.
    let error = Exact::from(formula("exp(x)*cos(y)"))
        .error(&solution, Some(&goal))
        .unwrap();
    assert!(error.is_resolved() && error.uncertainty < 1e-5, "{error:?}");
    assert_close(error.value, 0.4_f64.exp() * 0.3_f64.cos(), 1e-5);
}

#[test]
fn closures_serve_too() {
    let exact = Exact::new(|x: f64, _| x.powf(0.6), |x: f64, _| 0.6 * x.powf(-0.4), 0.0);
    assert_close(
        exact.energy_error(&zero(Element::P1, 0.0)).unwrap(),
        1.8_f64.sqrt(),
        1e-4,
    );
}

#[test]
fn an_integral_that_is_not_resolved_says_so() {
    let solution = zero(Element::P1, 0.0);
    // Around a circle, 0.36·|r − 0.4|^−0.8 is integrable, but no line follows it.
    let curved = Exact::from(formula("abs(hypot(x, y) - 0.4)^0.6"))
        .error(&solution, None)
        .unwrap();
    let least = (0.36 * PI / 2.0 * 0.4 * 2.0 * 0.4_f64.powf(0.2) / 0.2).sqrt();
    assert!(
        !curved.is_resolved() && curved.value + 3.0 * curved.uncertainty > least,
        "{curved:?}"
    );

    let infinite = Exact::from(formula("x^0.4"));
    assert!(infinite.error(&solution, None).unwrap().is_unknown());
    assert!(matches!(
        infinite.energy_error(&solution),
        Err(Error::NotIntegrable { .. })
    ));
    assert!(matches!(
        Exact::from(formula("sqrt(x - 0.5)")).energy_error(&solution),
        Err(Error::NotFinite { .. })
    ));
}
