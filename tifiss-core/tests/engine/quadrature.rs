//! Data that the fixed rules miss: the check that finds them, and the adaptive quadrature that resolves them.

use tifiss_core::mesh::Shape;
use tifiss_core::{
    Adaptive, Boundary, Condition, Datum, Element, Error, Exact, Goal, Iteration, Problem,
    Quadrature, Reason, Stop,
};

use crate::common::{assert_close, formula, methods};

fn on_square(problem: Problem) -> Adaptive {
    Adaptive::new(Shape::Square.mesh(3).unwrap(), problem)
}

fn unresolved(last: &Iteration) -> Vec<Datum> {
    last.unresolved()
        .unwrap()
        .iter()
        .map(|own| own.datum)
        .collect()
}

/// The problem whose solution is y² + s^power where s is positive, for a function s with this squared slope.
fn ridge(s: &str, slope_square: f64, power: f64) -> Adaptive {
    let factor = power * (power - 1.0) * slope_square;
    let source = formula(&format!(
        "-2 - if({s} > 0, {factor}*({s})^({power} - 2), 0)"
    ));
    on_square(
        Problem::new()
            .source(source)
            .dirichlet(formula(&format!("y^2 + if({s} > 0, ({s})^{power}, 0)"))),
    )
}

#[test]
fn a_singular_source_is_reported_and_adaptive_quadrature_resolves_it() {
    let (adaptive, stop) = (
        ridge("x", 1.0, 1.15).element(Element::P2),
        Stop::at_tolerance(3e-3),
    );
    assert_eq!(unresolved(&adaptive.run(stop).unwrap()), [Datum::Source]);
    let last = adaptive.quadrature(Quadrature::Adaptive).run(stop).unwrap();
    assert_eq!(unresolved(&last), []);
    assert!(last.solution().value_at([0.0, 0.0]).unwrap().abs() < 2e-4);
    assert_close(
        last.solution().energy().powi(2),
        16.0 / 3.0 + 2.0 * 1.15 * 1.15 / 1.3,
        1e-4,
    );
}

#[test]
fn a_point_on_a_singular_line_does_no_harm() {
    for s in ["x - 0.6*(y + 1)", "x - 2*y", "3*x - y - 0.5"] {
        let [by_x, by_y] = formula(s).gradient().map(|field| field.at([0.0; 2], 0));
        for element in [Element::P1, Element::P2] {
            let adaptive = ridge(s, by_x * by_x + by_y * by_y, 1.5).element(element);
            let good = adaptive
                .clone()
                .quadrature(Quadrature::Adaptive)
                .run(Stop::at_dofs(500))
                .unwrap();
            // The fixed rules miss a few hundredths of such a load. One point on the line would multiply it by thousands.
            for iteration in adaptive.iterations(Stop::after_iterations(8)) {
                assert_close(
                    iteration.unwrap().solution().energy(),
                    good.solution().energy(),
                    0.1,
                );
            }
        }
    }
    // Here the value on the line is infinite, and not just large.
    let on_the_line = on_square(Problem::new().source(formula("abs(x - 2*y)^-0.5")));
    let good = on_the_line
        .clone()
        .quadrature(Quadrature::Adaptive)
        .solve()
        .unwrap()
        .0;
    assert_close(on_the_line.solve().unwrap().0.energy(), good.energy(), 0.05);
}

#[test]
fn a_narrow_peak_is_reported_and_found() {
    let peak = || formula("1e5/pi*exp(-1e5*((x - 0.1)^2 + (y - 0.03)^2))");
    let heated = on_square(Problem::new().source(peak()));
    assert_eq!(
        unresolved(&heated.run(Stop::at_tolerance(1e-2)).unwrap()),
        [Datum::Source]
    );

    // As a goal's weight, it gives the value of the linear solution at its centre.
    let sensed =
        on_square(Problem::new().dirichlet(formula("1 + x"))).goal(Goal::new().weight(peak()));
    assert_eq!(
        unresolved(&sensed.run(Stop::at_tolerance(1e-2)).unwrap()),
        [Datum::Weight]
    );
    assert_close(
        sensed
            .quadrature(Quadrature::Adaptive)
            .solve()
            .unwrap()
            .1
            .unwrap(),
        1.1,
        1e-6,
    );
}

#[test]
fn a_source_need_only_be_integrable_against_functions_that_vanish_on_the_boundary() {
    let problem = Problem::new()
        .source(formula("0.1875*x^-1.25"))
        .dirichlet(formula("x^0.75"));
    let adaptive = Adaptive::new(Shape::UnitSquare.mesh(2).unwrap(), problem.clone())
        .quadrature(Quadrature::Adaptive);
    for (name, _, adaptive) in methods(adaptive.clone()) {
        let last = adaptive.run(Stop::at_dofs(300)).unwrap();
        let error = Exact::from(formula("x^0.75"))
            .energy_error(last.solution())
            .unwrap();
        assert!(
            error < 0.2 && (0.3..3.0).contains(&(last.estimate() / error)),
            "{name}: {error}, {}",
            last.estimate()
        );
    }
    let free = problem.boundary(Boundary::matching(|x, _| x == 0.0), Condition::neumann(0.0));
    let outcome = Adaptive::new(Shape::UnitSquare.mesh(2).unwrap(), free)
        .quadrature(Quadrature::Adaptive)
        .solve();
    assert!(matches!(outcome, Err(Error::NotIntegrable { .. })));
}

#[test]
fn a_singular_neumann_datum_is_integrated() {
    // All that flows in on the right, 2/0.1, crosses to the left, so the mean slope is 20/2.
    let problem = Problem::new()
        .boundary(
            Boundary::matching(|x, _| x == 1.0),
            Condition::neumann(formula("abs(y)^-0.9")),
        )
        .boundary(
            Boundary::matching(|_, y| y.abs() == 1.0),
            Condition::neumann(0.0),
        );
    let adaptive = on_square(problem).goal(Goal::new().flux(-0.25, 0.0));
    assert_eq!(
        unresolved(&adaptive.run(Stop::after_iterations(1)).unwrap()),
        [Datum::Source]
    );
    assert_close(
        adaptive
            .quadrature(Quadrature::Adaptive)
            .solve()
            .unwrap()
            .1
            .unwrap(),
        10.0,
        1e-5,
    );
}

#[test]
fn dirichlet_data_that_vanish_at_the_nodes_are_reported_and_then_resolved() {
    let wave = Condition::dirichlet(formula("sin(8*pi*x)"));
    let adaptive = on_square(Problem::new().boundary(Boundary::matching(|_, y| y == 1.0), wave));
    assert_eq!(
        unresolved(&adaptive.run(Stop::at_tolerance(0.3)).unwrap()),
        [Datum::Dirichlet]
    );
    let last = adaptive
        .quadrature(Quadrature::Adaptive)
        .run(Stop::at_tolerance(0.3))
        .unwrap();
    assert_close(
        last.solution().energy().powi(2),
        8.0 * std::f64::consts::PI,
        0.02,
    );
}

#[test]
fn smooth_data_raise_no_doubt_and_both_quadratures_agree() {
    let problem = Problem::new()
        .source(formula("exp(x)*sin(3*y)"))
        .flux(formula("x*y"), 0.0)
        .dirichlet(formula("sin(pi*x) + y^3"))
        .boundary(
            Boundary::matching(|x, _| x == 1.0),
            Condition::neumann(formula("cos(y)")),
        );
    for (name, _, adaptive) in methods(on_square(problem)) {
        let [fixed, other] = [Quadrature::Fixed, Quadrature::Adaptive].map(|quadrature| {
            adaptive
                .clone()
                .quadrature(quadrature)
                .run(Stop::after_iterations(1))
                .unwrap()
        });
        assert!(
            unresolved(&fixed).is_empty() && unresolved(&other).is_empty(),
            "{name}"
        );
        assert_close(other.solution().energy(), fixed.solution().energy(), 1e-7);
        assert_close(other.estimate(), fixed.estimate(), 0.01);
    }
}

#[test]
fn a_goal_sees_the_error_of_the_dirichlet_data() {
    let solution = formula("sinh(x)*cos(y) + y^3 - 3*x^2*y");
    // The dual solution of the first goal is zero, so the boundary term is all there is.
    for goal in [
        Goal::new().flux(1.0, 0.0),
        Goal::new().flux(1.0, 0.5).weight(0.02),
    ] {
        for (name, _, adaptive) in
            methods(on_square(Problem::new().dirichlet(solution.clone())).goal(goal.clone()))
        {
            let last = adaptive.run(Stop::at_tolerance(2e-5)).unwrap();
            let error = Exact::from(solution.clone())
                .goal_error(last.solution(), &goal)
                .unwrap();
            assert_eq!(last.stopped(), Some(Reason::Tolerance), "{name}");
            assert!(
                error <= 1.1 * last.estimate() && last.boundary_estimate() > 0.5 * error,
                "{name}: {error:e} against {:e}",
                last.estimate()
            );
        }
    }
}
