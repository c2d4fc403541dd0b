//! Problems whose data are derived from their solution.

use tifiss_core::mesh::{Mesh, MeshBuilder, Polygon, Shape};
use tifiss_core::{
    Adaptive, Boundary, Condition, Diffusion, Element, Exact, Field, Problem, Quadrature, Solution,
    Stop,
};

use crate::common::{assert_close, formula};

fn adaptive(mesh: Mesh, problem: Problem, solution: &str) -> Adaptive {
    let problem = problem.manufactured(&formula(solution), &mesh).unwrap();
    Adaptive::new(mesh, problem).quadrature(Quadrature::Adaptive)
}

fn error(solution: &Solution, exact: &str) -> f64 {
    Exact::from(formula(exact)).energy_error(solution).unwrap()
}

fn slit(end: [f64; 2]) -> Mesh {
    Polygon::new(vec![[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
        .slit(vec![end, [0.0, 0.0]])
        .mesh(0.7)
        .unwrap()
}

#[test]
fn a_kinked_solution_is_found_under_every_kind_of_coefficient_and_condition() {
    let grid = Shape::Square.mesh(2).unwrap();
    let mut builder = MeshBuilder::new(grid.vertices().map(|vertex| grid.point(vertex)).collect());
    for triangle in grid.triangles() {
        builder.triangle(
            grid.corners(triangle).map(|corner| corner.index()),
            u32::from(grid.centroid(triangle)[1] > 0.0),
        );
    }
    let layered = Field::by_region([(1, formula("50 + x").into())], |x: f64, y: f64| {
        2.0 + x * y
    });
    let problem = Problem::new()
        .diffusion(Diffusion::tensor(
            layered,
            0.5,
            formula("if(x < 0.5, 1, 7)"),
        ))
        .reaction(formula("1 + y^2"))
        .source(9.0)
        .boundary(
            Boundary::matching(|x, _| x == 1.0),
            Condition::robin(formula("2 + y"), 9.0),
        )
        .boundary(Boundary::matching(|_, y| y == 1.0), Condition::neumann(9.0))
        .boundary(
            Boundary::matching(|x, _| x == -1.0),
            Condition::dirichlet(9.0),
        );
    // The space holds it, though its source has a line mass at x = 0.
    let solution = "abs(x)*(1 + y^2) + x*y - 3";
    let adaptive = adaptive(builder.build().unwrap(), problem, solution).element(Element::P3);
    for quadrature in [Quadrature::Fixed, Quadrature::Adaptive] {
        assert!(
            error(
                &adaptive.clone().quadrature(quadrature).solve().unwrap().0,
                solution
            ) < 1e-10
        );
    }
}

#[test]
fn a_singular_line_gives_the_best_approximation() {
    // With natural conditions on three sides and zero on the fourth, the error is orthogonal to the solution.
    let problem =
        Problem::new().boundary(Boundary::matching(|x, _| x > 0.0), Condition::neumann(0.0));
    let last = adaptive(Shape::UnitSquare.mesh(2).unwrap(), problem, "x^0.6")
        .run(Stop::at_dofs(300))
        .unwrap();
    assert_close(
        last.solution().energy().powi(2) + error(last.solution(), "x^0.6").powi(2),
        1.8,
        1e-4,
    );
}

#[test]
fn each_side_of_a_slit_has_its_own_data() {
    for (end, angle) in [([1.0, 0.0], "0"), ([1.0, 1.0], "pi/4")] {
        let solution = format!("hypot(x, y)^1.5*cos(mod(atan2(y, x) - {angle}, 2*pi)/2)");
        for condition in [Condition::dirichlet(0.0), Condition::robin(5.0, 0.0)] {
            let problem = Problem::new().boundary(Boundary::matching(|_, _| true), condition);
            let last = adaptive(slit(end), problem, &solution)
                .element(Element::P4)
                .run(Stop::at_tolerance(1e-4).or_dofs(5000))
                .unwrap();
            assert!(
                error(last.solution(), &solution) < 2e-4,
                "{angle}: {:?}",
                last.solution()
            );
        }
    }
}

#[test]
fn a_solution_that_jumps_is_refused_and_a_steep_one_is_not() {
    let outcome = |solution: &str| {
        Problem::new().manufactured(&formula(solution), &Shape::Square.mesh(2).unwrap())
    };
    for solution in [
        "atan2(y, x)",
        "sin(5*x) + if(x + y > 0.3, 1e-3, 0)",
        "if(hypot(x, y) < 0.6, x, 1)",
    ] {
        assert!(
            outcome(solution)
                .unwrap_err()
                .to_string()
                .contains("jumps at"),
            "{solution}"
        );
    }
    for solution in [
        "hypot(x - 0.25, y)^0.05",
        "abs(x - 0.1)^0.51",
        "atan(1e5*(x - y))",
        "exp(-1e5*x^2)",
    ] {
        assert!(outcome(solution).is_ok(), "{solution}");
    }
}
