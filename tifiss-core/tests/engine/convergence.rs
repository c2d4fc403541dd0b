//! Manufactured solutions: rates, effectivities and exactness, for every estimator.

use tifiss_core::mesh::{Polygon, Refinement, Shape};
use tifiss_core::{Adaptive, Boundary, Condition, Diffusion, Exact, Goal, Problem, Reason, Stop};

use crate::common::{assert_converges, formula, methods};

/// u = sin(2x + y) − 0.3 with A = [[2 + x, 1/2], [1/2, 1 + y²]] and q = (xy, x), Neumann on the right and on top.
fn mixed() -> (Problem, Exact) {
    let problem = Problem::new()
        .diffusion(Diffusion::tensor(formula("2 + x"), 0.5, formula("1 + y^2")))
        .flux(formula("x*y"), formula("x"))
        .source(formula(
            "(11 + 4*x + y^2)*sin(2*x + y) - (2 + 2*y)*cos(2*x + y) - y",
        ))
        .dirichlet(formula("sin(2*x + y) - 0.3"))
        .boundary(
            Boundary::matching(|x, _| x > 0.999),
            Condition::neumann(formula("(4.5 + 2*x)*cos(2*x + y) + x*y")),
        )
        .boundary(
            Boundary::matching(|_, y| y > 0.999),
            Condition::neumann(formula("(2 + y^2)*cos(2*x + y) + x")),
        );
    (problem, formula("sin(2*x + y) - 0.3").into())
}

#[test]
fn a_full_tensor_with_mixed_boundaries_and_data_of_both_signs() {
    let (problem, exact) = mixed();
    assert_converges(
        Adaptive::new(Shape::LShape.mesh(3).unwrap(), problem),
        &exact,
        [500, 30_000],
        [0.5, 2.0],
    );
}

#[test]
fn longest_edge_bisection_of_an_unstructured_mesh() {
    let (problem, exact) = mixed();
    let mesh = Polygon::new(vec![[-0.7, -1.0], [1.0, -0.4], [1.0, 1.0], [-1.0, 1.0]])
        .mesh(0.5)
        .unwrap();
    assert_converges(
        Adaptive::new(mesh, problem).refinement(Refinement::LongestEdge),
        &exact,
        [500, 20_000],
        [0.4, 2.0],
    );
}

#[test]
fn kelloggs_checkerboard() {
    // The exponent is 1/2, for which the coefficient jumps by 3 + 2√2.
    let solution = "(x^2 + y^2)^0.25 * if(y >= 0, \
        if(x >= 0, cos(5*pi/8)*cos((atan2(y, x) - pi/4)/2), cos(pi/8)*cos((abs(atan2(y, x)) - 7*pi/4)/2)), \
        if(x < 0, cos(3*pi/8)*cos((atan2(y, x) + 3*pi/4)/2), cos(pi/8)*cos((atan2(y, x) + 5*pi/4)/2)))";
    let problem = Problem::new()
        .diffusion(formula("if(x*y > 0, 3 + 2*sqrt(2), 1)"))
        .dirichlet(formula(solution));
    assert_converges(
        Adaptive::new(Shape::Square.mesh(2).unwrap(), problem),
        &formula(solution).into(),
        [1000, 20_000],
        [0.5, 3.0],
    );
}

#[test]
fn a_solution_that_the_space_holds_stops_at_once() {
    // The flux is continuous across the jump at x = 0.
    let kinked = Problem::new()
        .diffusion(formula("if(x < 0, 1, 4)"))
        .dirichlet(formula("if(x < 0, 4*x, x) - 7"));
    for problem in [Problem::new(), Problem::new().dirichlet(-3.0), kinked] {
        for (name, _, adaptive) in methods(Adaptive::new(Shape::Square.mesh(3).unwrap(), problem)) {
            let last = adaptive.run(Stop::after_iterations(3)).unwrap();
            assert_eq!(
                (last.number(), last.stopped()),
                (1, Some(Reason::ZeroEstimate)),
                "{name}"
            );
        }
    }
}

#[test]
fn the_product_of_the_estimates_bounds_the_error_in_a_goal() {
    let problem = Problem::new().source(formula("2*pi^2*sin(pi*x)*sin(pi*y)"));
    let goal = Goal::new()
        .weight(formula("x"))
        .flux(formula("if(x < 0.5, 1, 0)"), 0.0);
    let exact = 2.0 / std::f64::consts::PI.powi(2) - 2.0 / std::f64::consts::PI;
    for (name, _, adaptive) in
        methods(Adaptive::new(Shape::UnitSquare.mesh(3).unwrap(), problem).goal(goal.clone()))
    {
        let last = adaptive.run(Stop::at_tolerance(1e-4)).unwrap();
        let error = (last.goal().unwrap() - exact).abs();
        assert!(
            last.stopped() == Some(Reason::Tolerance) && error < 2.0 * last.estimate(),
            "{name}: {error:e}"
        );
        let measured = Exact::from(formula("sin(pi*x)*sin(pi*y)"))
            .goal_error(last.solution(), &goal)
            .unwrap();
        assert!((measured - error).abs() < 1e-10, "{name}");
    }
}
