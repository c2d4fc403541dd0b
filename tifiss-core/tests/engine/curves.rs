//! Conditions on curves inside the domain.

use tifiss_core::mesh::{Mesh, MeshBuilder, Refinement, Shape};
use tifiss_core::{Adaptive, Boundary, Condition, Error, Problem, Reason, Stop};

use crate::common::{assert_converges, formula, methods};

/// The square, whose edges on the line x = 0 form the curve 5.
pub fn halved_square() -> Mesh {
    let square = Shape::Square.mesh(2).unwrap();
    let mut builder = MeshBuilder::new(
        square
            .vertices()
            .map(|vertex| square.point(vertex))
            .collect(),
    );
    for triangle in square.triangles() {
        builder.triangle(square.corners(triangle).map(|corner| corner.index()), 0);
    }
    for edge in square
        .edges()
        .filter(|&edge| square.midpoint(edge)[0] == 0.0)
    {
        builder.curve(square.ends(edge).map(|end| end.index()), 5);
    }
    builder.build().unwrap()
}

#[test]
fn a_curve_is_halved_with_its_edges() {
    let mesh = halved_square().refine_uniformly(Refinement::LongestEdge);
    assert_eq!(mesh.curves().count(), 8);
    assert!(
        mesh.curves()
            .all(|(edge, label)| label == 5 && mesh.midpoint(edge)[0] == 0.0)
    );
}

#[test]
fn a_line_source_or_a_held_line_gives_the_roof_exactly() {
    let insulated = || Boundary::matching(|_, y| y.abs() == 1.0);
    for condition in [Condition::neumann(2.0), Condition::dirichlet(1.0)] {
        let problem = Problem::new()
            .boundary(insulated(), Condition::neumann(0.0))
            .boundary(Boundary::labelled([5]), condition);
        for (name, _, adaptive) in methods(Adaptive::new(halved_square(), problem)) {
            let last = adaptive.run(Stop::after_iterations(3)).unwrap();
            assert_eq!(last.stopped(), Some(Reason::ZeroEstimate), "{name}");
            assert!(
                (last.solution().value_at([0.3, 0.1]).unwrap() - 0.7).abs() < 1e-14,
                "{name}"
            );
        }
    }
}

#[test]
fn every_estimator_follows_a_solution_with_a_kink_along_the_curve() {
    let exact = formula("exp(-2*abs(x))*cos(2*y)");
    for condition in [
        Condition::neumann(formula("4*cos(2*y)")),
        Condition::dirichlet(formula("cos(2*y)")),
    ] {
        let problem = Problem::new()
            .dirichlet(exact.clone())
            .boundary(Boundary::labelled([5]), condition);
        assert_converges(
            Adaptive::new(halved_square(), problem),
            &exact.clone().into(),
            [500, 10_000],
            [0.5, 2.0],
        );
    }
}

#[test]
fn a_curve_can_hold_the_domain_but_only_a_label_selects_it() {
    let check = |part: Boundary| {
        let problem = Problem::new()
            .boundary(part, Condition::dirichlet(0.0))
            .boundary(Boundary::matching(|_, _| true), Condition::neumann(1.0));
        Adaptive::new(halved_square(), problem).check()
    };
    let middle = || Boundary::matching(|x, _| x == 0.0);
    assert_eq!(check(middle().and(Boundary::labelled([5]))), Ok(()));
    assert_eq!(check(middle()), Err(Error::UnusedRule { rule: 0 }));
}
