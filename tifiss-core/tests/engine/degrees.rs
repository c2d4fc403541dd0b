//! Every degree: exactness, rates and effectivities.

use tifiss_core::estimate::{Enriched, Local, TwoLevel};
use tifiss_core::mesh::{Polygon, Refinement, Shape};
use tifiss_core::random::{Distribution, Expansion, IndexSet, Random};
use tifiss_core::{
    Adaptive, Boundary, Condition, Diffusion, Element, Exact, Goal, Iteration, Problem, Reason,
    Stop,
};

use crate::common::{assert_close, elements, formula, rate};

/// The squared energy on the L-shaped domain with source 1, as NGSolve gives it at degrees 12 and 14.
const L_SHAPE: f64 = 0.214_075_802_686_53;

fn enriched(adaptive: Adaptive, element: Element) -> Adaptive {
    adaptive.element(element).estimator(Enriched::on_edges())
}

#[track_caller]
fn assert_effective(iteration: &Iteration, error: f64) {
    let effectivity = iteration.estimate() / error;
    assert!(
        (0.5..2.5).contains(&effectivity),
        "{effectivity} for the {:?}",
        iteration.solution()
    );
}

#[test]
fn polynomials_of_the_degree_are_solved_exactly_and_no_others() {
    let mesh = Polygon::new(vec![[-0.7, -1.0], [1.0, -0.4], [1.0, 1.0], [-1.0, 1.0]])
        .mesh(0.9)
        .unwrap();
    let mesh = mesh.refine_uniformly(Refinement::LongestEdge);
    // u = sⁿ with s = (x + 2y + 4)/7, under A = [[2 + x, 1/2], [1/2, 1]], c = 1 + y and α = 3.
    let problem = |n: usize| {
        let with = |text: &str| {
            formula(
                &text
                    .replace('S', "((x + 2*y + 4)/7)")
                    .replace('N', &n.to_string()),
            )
        };
        let problem = Problem::new()
            .diffusion(Diffusion::tensor(formula("2 + x"), 0.5, 1.0))
            .reaction(formula("1 + y"))
            .source(with(
                "(1 + y)*S^N - N/7*S^(N - 1) - (8 + x)*N*(N - 1)/49*S^(N - 2)",
            ))
            .dirichlet(with("S^N"))
            .boundary(
                Boundary::matching(|x, _| x == 1.0),
                Condition::robin(3.0, with("3*S^N + (3 + x)*N/7*S^(N - 1)")),
            )
            .boundary(
                Boundary::matching(|_, y| y == 1.0),
                Condition::neumann(with("2.5*N/7*S^(N - 1)")),
            );
        (
            Adaptive::new(mesh.clone(), problem),
            Exact::from(with("S^N")),
        )
    };
    for element in elements() {
        let [own, higher] = [0, 1].map(|more| {
            let (adaptive, exact) = problem(element.degree() + more);
            let last = enriched(adaptive, element)
                .run(Stop::after_iterations(1))
                .unwrap();
            (exact.energy_error(last.solution()).unwrap(), last)
        });
        assert!(own.0 < 1e-12, "{element:?}: {:e}", own.0);
        assert_eq!(own.1.stopped(), Some(Reason::ZeroEstimate), "{element:?}");
        let value = own.1.solution().value_at([0.3, 0.2]).unwrap();
        assert_close(value, (4.7_f64 / 7.0).powi(element.degree() as i32), 1e-12);
        assert!(higher.0 > 100.0 * own.0, "{element:?}");
        assert_effective(&higher.1, higher.0);
    }
}

#[test]
fn each_degree_has_its_best_rate_on_the_l_shaped_domain() {
    // Energies resolve errors down to about 1e-6, and the high degrees reach their rate below that.
    let corner = formula("hypot(x, y)^(2/3)*sin(2/3*(atan2(y, x) + pi/2))");
    let adaptive = Adaptive::new(
        Shape::LShape.mesh(2).unwrap(),
        Problem::new().dirichlet(corner.clone()),
    );
    for element in elements() {
        let (from, exact) = (
            1000 + 150 * element.degree().pow(2),
            Exact::from(corner.clone()),
        );
        let iterations = enriched(adaptive.clone(), element)
            .iterations(Stop::at_dofs(4 * from))
            .map(Result::unwrap);
        let error = |iteration: Iteration| {
            let error = exact.energy_error(iteration.solution()).unwrap();
            assert_effective(&iteration, error);
            (iteration.solution().dofs(), error)
        };
        let errors: Vec<_> = iterations
            .filter(|own| own.solution().dofs() >= from)
            .map(error)
            .collect();
        assert!(
            rate(&errors) < -0.45 * element.degree() as f64,
            "{element:?}: {}",
            rate(&errors)
        );
    }
}

#[test]
fn the_estimate_is_effective_at_a_corner_and_under_anisotropy() {
    let waves = (0..100_000)
        .rev()
        .map(|k| (f64::from(k) + 0.5) * std::f64::consts::PI);
    let anisotropic: f64 = waves
        .map(|k| 0.08 / k.powi(4) * (1.0 - (10.0 * k).tanh() / (10.0 * k)))
        .sum();
    let cases = [
        (Shape::LShape, 1.0, L_SHAPE),
        (Shape::Square, 100.0, anisotropic),
    ];
    for ((shape, along_y, square), element) in cases
        .into_iter()
        .flat_map(|case| elements().map(move |element| (case, element)))
    {
        let problem = Problem::new()
            .diffusion(Diffusion::diagonal(1.0, along_y))
            .source(1.0);
        let adaptive = enriched(Adaptive::new(shape.mesh(3).unwrap(), problem), element);
        for iteration in adaptive
            .iterations(Stop::at_tolerance(2e-6).or_dofs(15_000))
            .map(Result::unwrap)
        {
            assert_effective(
                &iteration,
                (square - iteration.solution().energy().powi(2)).sqrt(),
            );
        }
    }
}

#[test]
fn the_effectivity_does_not_grow_with_a_jump() {
    let solution = formula("cos(x)*sin(y)");
    for element in elements() {
        for contrast in ["1", "1e3", "1e6", "1e-6"] {
            let a = format!("if(x < 0, {contrast}, 1)");
            let problem = Problem::new()
                .diffusion(formula(&a))
                .source(formula(&format!("2*{a}*cos(x)*sin(y)")))
                .dirichlet(solution.clone());
            let first = enriched(
                Adaptive::new(Shape::Square.mesh(2).unwrap(), problem),
                element,
            )
            .run(Stop::after_iterations(1))
            .unwrap();
            assert_effective(
                &first,
                Exact::from(solution.clone())
                    .energy_error(first.solution())
                    .unwrap(),
            );
        }
    }
}

#[test]
fn a_goal_converges_at_twice_the_rate() {
    let adaptive = Adaptive::new(Shape::LShape.mesh(2).unwrap(), Problem::new().source(1.0))
        .goal(Goal::new().weight(1.0));
    let last = adaptive
        .element(Element::P6)
        .run(Stop::at_tolerance(1e-10))
        .unwrap();
    assert_effective(&last, (L_SHAPE - last.goal().unwrap()).abs());
    assert!(last.solution().dofs() < 15_000);
}

#[test]
fn the_papers_estimators_refuse_higher_degrees() {
    let cubic = Adaptive::new(Shape::Square.mesh(2).unwrap(), Problem::new()).element(Element::P3);
    for adaptive in [
        cubic.clone().estimator(Local::default()),
        cubic.estimator(TwoLevel::on_edges()),
    ] {
        assert!(
            adaptive
                .run(Stop::after_iterations(1))
                .unwrap_err()
                .to_string()
                .contains("enriched")
        );
    }
    assert!(Element::of_degree(0).is_err() && Element::of_degree(9).is_err());
}

#[test]
fn the_assembled_system_is_the_one_that_was_solved() {
    let problem = Problem::new()
        .source(formula("1 + x"))
        .dirichlet(formula("500 + y"))
        .boundary(Boundary::matching(|x, _| x == 1.0), Condition::neumann(2.0));
    let random = Random::new(
        Expansion::fourier(2.0, 0.4).unwrap(),
        Distribution::uniform(),
    )
    .start(IndexSet::complete(2, 2).unwrap())
    .unwrap();
    for problem in [problem.clone(), problem.reaction(3.0)] {
        let plain = Adaptive::new(Shape::LShape.mesh(2).unwrap(), problem).element(Element::P4);
        for adaptive in [plain.clone(), plain.random(random.clone())] {
            let solution = adaptive.solve().unwrap().0;
            let system = solution.system().unwrap();
            assert_eq!(system.matrix.shape(), (solution.dofs(), solution.dofs()));
            for (row, load) in system.matrix.outer_iterator().zip(&system.load) {
                let product: f64 = row
                    .iter()
                    .map(|(column, entry)| entry * system.solution[column])
                    .sum();
                assert!((product - load).abs() < 1e-6, "{product} against {load}");
            }
            for (&at, &value) in system.nodes.iter().zip(&system.solution) {
                assert_close(solution.value_at(at).unwrap(), value, 1e-12);
            }
        }
    }
}
