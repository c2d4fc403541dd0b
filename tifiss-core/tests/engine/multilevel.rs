//! A mesh for each index, against the single level and against routes that share none of its machinery.

use tifiss_core::estimate::{Entities, Estimate, Estimator, TwoLevel};
use tifiss_core::mark::{Doerfler, Indicators};
use tifiss_core::mesh::{Mesh, Refinement, Shape};
use tifiss_core::quadrature::Rule;
use tifiss_core::random::{Distribution, Expansion, IndexSet, Random};
use tifiss_core::{
    Adaptive, Choice, Datum, Element, Error, Field, Goal, Iteration, Levels, Limits, Problem,
    Reason, Solution, Solver, Stop, Subdivision,
};

use crate::common::{assert_close, mapped, methods, rate};
use crate::random::{PROBE, problem, rule, term, two_terms};

fn square(level: usize) -> Mesh {
    Shape::UnitSquare.mesh(level).unwrap()
}

/// Without symmetry, and without coordinates that floating point holds exactly.
fn skewed() -> Mesh {
    mapped(&square(2), |[x, y]| {
        [x + 0.1 * x * (1.0 - x) * y, y * (0.9 + 0.2 * x) + 0.01]
    })
}

fn random(parameters: usize, degree: usize) -> Random {
    let start = IndexSet::complete(parameters, degree).unwrap();
    two_terms(Distribution::uniform()).start(start).unwrap()
}

fn multilevel(mesh: Mesh, problem: Problem, random: Random) -> Adaptive {
    Adaptive::new(mesh, problem)
        .random(random)
        .levels(Levels::Multi)
}

fn after(adaptive: &Adaptive, iterations: usize) -> Iteration {
    adaptive.run(Stop::after_iterations(iterations)).unwrap()
}

fn sizes(solution: &Solution) -> Vec<usize> {
    let sizes = solution.components().map(|own| own.mesh().triangle_count());
    sizes.collect()
}

fn goal() -> Goal {
    Goal::new()
        .weight(|x: f64, y: f64| x + y * y)
        .flux(0.2, 0.0)
}

/// The last term is a polynomial too, so that every rule is exact and meshes can be compared to rounding.
fn polynomial_terms(degree: usize) -> Random {
    let terms = vec![
        Field::from(|x: f64, _| 0.4 * x),
        Field::from(|x: f64, y: f64| 0.3 * (y - x)),
    ];
    Random::new(Expansion::list(terms).unwrap(), Distribution::uniform())
        .start(IndexSet::complete(2, degree).unwrap())
        .unwrap()
}

#[test]
fn equal_meshes_give_the_single_level_solution_and_estimates() {
    let base = Adaptive::new(skewed(), problem())
        .random(random(2, 2))
        .goal(goal());
    let highest = ("P8", 0.0, base.clone().element(Element::P8));
    let all = methods(base).into_iter().chain([highest]);
    for (name, _, single) in all.filter(|own| !own.0.ends_with("red")) {
        let (ours, expected) = (
            after(&single.clone().levels(Levels::Multi), 1),
            after(&single, 1),
        );
        let numbers = |it: &Iteration| {
            let statistics = it.solution().statistics_at(PROBE).unwrap();
            [
                it.solution().dofs() as f64,
                it.solution().energy(),
                it.goal().unwrap(),
                statistics.deviation,
                statistics.total[1],
                it.spatial().value(),
                it.parametric_estimate(),
                it.dual_estimate().unwrap(),
                it.boundary_estimate(),
            ]
        };
        for (k, (ours, expected)) in numbers(&ours)
            .into_iter()
            .zip(numbers(&expected))
            .enumerate()
        {
            assert!(
                (ours - expected).abs() < 2e-9 * (expected.abs() + 0.1),
                "{name}, {k}: {ours}, {expected}"
            );
        }
    }
}

/// B(u, u) by quadrature on the common mesh and over the parameters, from nothing but values and gradients.
fn energy_by_quadrature(solution: &Solution) -> f64 {
    let (mesh, indices) = (solution.mesh(), solution.indices().indices());
    let (points, weights): (Vec<_>, Vec<_>) = Rule::of_order(2 * solution.element().degree())
        .unwrap()
        .points()
        .unzip();
    let (sampled, terms) = (
        solution.sampled_at(&points),
        solution.random().unwrap().terms(2),
    );
    let in_one = rule(|_| 1.0);
    let parameters = in_one
        .iter()
        .flat_map(|s| in_one.iter().map(move |t| ([s.0, t.0], s.1 * t.1)));
    let mut moments = vec![vec![[0.0; 3]; indices.len()]; indices.len()];
    for (y, weight) in parameters {
        let of_each = y.map(|y| Distribution::uniform().polynomials(12, y));
        let value = |k: usize| of_each[0][indices[k].degree(1)] * of_each[1][indices[k].degree(2)];
        for (i, j) in (0..indices.len()).flat_map(|i| (0..indices.len()).map(move |j| (i, j))) {
            for (sum, factor) in moments[i][j].iter_mut().zip([1.0, y[0], y[1]]) {
                *sum += weight * factor * value(i) * value(j);
            }
        }
    }
    let mut square = 0.0;
    for triangle in mesh.triangles() {
        let of_index = |k| Vec::from_iter(sampled.in_triangle(triangle, k).map(|own| own.1));
        let gradients: Vec<_> = (0..indices.len()).map(of_index).collect();
        let corners = mesh.corner_points(triangle);
        for (q, (at, weight)) in points.iter().zip(&weights).enumerate() {
            let point = [0, 1].map(|c| (0..3).map(|k| at[k] * corners[k][c]).sum());
            let (a, b) = (terms[0].at(point, 0), terms[1].at(point, 0));
            for (u, row) in gradients.iter().zip(&moments) {
                for (v, [mean, first, second]) in gradients.iter().zip(row) {
                    let product = u[q][0] * v[q][0] + u[q][1] * v[q][1];
                    square +=
                        weight * mesh.area(triangle) * (mean + a * first + b * second) * product;
                }
            }
        }
    }
    square.sqrt()
}

#[test]
fn on_different_meshes_the_energy_is_that_by_quadrature_and_the_assembled_system_holds() {
    for element in [Element::P1, Element::P2, Element::P4] {
        let problem = Problem::new()
            .source(1.0)
            .dirichlet(|x: f64, y: f64| 300.0 + 0.1 * x * y);
        let adaptive = multilevel(skewed(), problem, polynomial_terms(1)).element(element);
        let last = after(&adaptive.marker(Doerfler::new(0.97).unwrap()), 4);
        let (solution, mut sizes) = (last.solution(), sizes(last.solution()));
        sizes.dedup();
        assert!(sizes.len() >= 3, "{element:?}: {sizes:?}");
        assert_close(solution.energy(), energy_by_quadrature(solution), 1e-9);

        let system = solution.system().unwrap();
        assert_eq!(
            [system.load.len(), system.nodes.len()],
            [solution.dofs(); 2]
        );
        for (row, load) in system.matrix.outer_iterator().zip(&system.load) {
            let product: f64 = row
                .iter()
                .map(|(j, entry)| entry * system.solution[j])
                .sum();
            assert!(
                (product - load).abs() < 1e-9,
                "{element:?}: {product} against {load}"
            );
        }
        for vertex in solution.mesh().vertices().step_by(7) {
            let statistics = solution
                .statistics_at(solution.mesh().point(vertex))
                .unwrap();
            assert!((solution.mean(vertex) - statistics.mean).abs() < 1e-12);
            assert!((solution.variance(vertex).sqrt() - statistics.deviation).abs() < 1e-14);
        }
    }
}

/// An estimator is blind to a neighbour's mesh if it sees the same flux. So make the mean a function that every mesh
/// holds: u = x solves the problem for any a(y), and with terms a_m(y) it does so for every parameter.
#[test]
fn a_flux_from_a_finer_mesh_leaves_no_residual_where_the_solution_is_exact() {
    let terms = vec![
        Field::from(|_, y: f64| 0.4 * y),
        Field::from(|_, y: f64| 0.2 - 0.3 * y),
    ];
    let random = Random::new(Expansion::list(terms).unwrap(), Distribution::uniform());
    let base = multilevel(skewed(), Problem::new().source(1.0), random.clone());
    let uneven = after(&base, 7);
    let sizes = sizes(uneven.solution());
    assert!(sizes[0] > 4 * sizes[1], "{sizes:?}");
    let exact = Adaptive::new(skewed(), Problem::new().dirichlet(|x: f64, _| x)).random(random);
    for (name, _, method) in methods(exact)
        .into_iter()
        .filter(|own| !own.0.ends_with("red"))
    {
        let first = after(&method.meshes_of(uneven.solution(), 0).unwrap(), 1);
        assert!(first.estimate() < 1e-9, "{name}: {}", first.estimate());
    }
}

#[test]
fn moments_agree_with_tensor_quadrature_over_deterministic_solves() {
    let sample = |s: f64, t: f64| {
        let problem = problem().diffusion(move |x, y| 1.0 + s * term(1, x, y) + t * term(2, x, y));
        let adaptive = Adaptive::new(square(3), problem).element(Element::P5);
        adaptive.solve().unwrap().0.value_at(PROBE).unwrap()
    };
    let rule = rule(|_| 1.0);
    let pairs = rule.iter().flat_map(|s| rule.iter().map(move |t| (s, t)));
    let samples: Vec<_> = pairs.map(|(s, t)| (sample(s.0, t.0), s.1 * t.1)).collect();
    let mean: f64 = samples.iter().map(|(value, weight)| weight * value).sum();
    let variance: f64 = samples
        .iter()
        .map(|(value, weight)| weight * (value - mean).powi(2))
        .sum();
    for (element, dofs, within) in [(Element::P1, 20_000, 3e-3), (Element::P3, 8_000, 3e-5)] {
        let adaptive = multilevel(square(2), problem(), random(0, 0)).element(element);
        let last = adaptive.run(Stop::at_dofs(dofs)).unwrap();
        let ours = last.solution().statistics_at(PROBE).unwrap();
        assert_close(ours.mean, mean, within);
        assert_close(ours.deviation, variance.sqrt(), within);
        let surrogate = last.solution().evaluate(PROBE, &[0.7, -0.4]).unwrap();
        assert_close(surrogate, sample(0.7, -0.4), within);
    }
}

#[test]
fn every_estimator_follows_the_true_error_at_the_rate_of_a_deterministic_problem() {
    let base = multilevel(
        Shape::LShape.mesh(3).unwrap(),
        Problem::new().source(1.0),
        random(0, 0),
    );
    let reference = base
        .clone()
        .element(Element::P4)
        .run(Stop::at_tolerance(1e-5));
    let reference = reference.unwrap().solution().energy();
    for (name, best, method) in methods(base)
        .into_iter()
        .filter(|own| !own.0.ends_with("red"))
    {
        let mut errors = Vec::new();
        for iteration in method.iterations(Stop::at_dofs(8000)).map(Result::unwrap) {
            let error = (reference.powi(2) - iteration.solution().energy().powi(2)).sqrt();
            let (dofs, effectivity) = (iteration.solution().dofs(), iteration.estimate() / error);
            assert!(
                0.55 < effectivity && effectivity < 1.7,
                "{name}: {effectivity}"
            );
            errors.extend((dofs > 1500).then_some((dofs, error)));
        }
        assert!(rate(&errors) < 0.85 * best, "{name}: {}", rate(&errors));
    }
}

#[test]
fn a_goal_converges_within_its_estimate_under_each_choice() {
    let base = multilevel(square(2), problem(), random(0, 0)).goal(goal());
    let reference = base.clone().levels(Levels::Single).element(Element::P4);
    let exact = reference
        .run(Stop::at_tolerance(1e-9))
        .unwrap()
        .goal()
        .unwrap();
    for choice in [Choice::Both, Choice::Reduction, Choice::Estimate] {
        let last = base
            .clone()
            .choose(choice)
            .run(Stop::at_tolerance(1e-4))
            .unwrap();
        assert_eq!(last.stopped(), Some(Reason::Tolerance));
        assert!(
            (last.goal().unwrap() - exact).abs() < last.estimate(),
            "{choice:?}"
        );
    }
}

#[test]
fn both_solvers_agree_and_a_floating_conductor_keeps_its_digits() {
    let conductor = |x: f64, y: f64| {
        if (x - 0.5).abs().max((y - 0.5).abs()) < 0.25 {
            1e9
        } else {
            1.0
        }
    };
    let problem = Problem::new().source(1.0).diffusion(conductor);
    let single = Adaptive::new(square(4), problem).random(random(2, 3));
    let expected = single.solve().unwrap().0.statistics_at(PROBE).unwrap();
    for solver in [Solver::ConjugateGradients, Solver::Minres] {
        let adaptive = single.clone().levels(Levels::Multi).solver(solver);
        let ours = adaptive.solve().unwrap().0.statistics_at(PROBE).unwrap();
        assert_close(ours.mean, expected.mean, 1e-9);
        assert_close(ours.deviation, expected.deviation, 1e-8);
        assert!(matches!(
            adaptive.solver_steps(1).solve(),
            Err(Error::NoConvergence { .. })
        ));
    }
}

#[test]
fn a_run_ends_before_it_passes_a_limit() {
    let adaptive = multilevel(square(3), problem(), random(0, 0));
    let (mut few_dofs, mut few_indices) = (Limits::default(), Limits::default());
    (few_dofs.dofs, few_indices.indices) = (2000, 4);
    let last = adaptive.run(Stop::default().within(few_dofs)).unwrap();
    assert!(
        last.stopped() == Some(Reason::DofLimit) && (500..=2000).contains(&last.solution().dofs())
    );
    let last = adaptive.run(Stop::default().within(few_indices)).unwrap();
    assert!(last.stopped() == Some(Reason::IndexLimit) && last.solution().components().len() <= 4);
}

#[test]
fn a_term_that_the_coarse_mesh_hides_is_found() {
    let hidden = |level| {
        let term = Field::from(|x: f64, _| 0.8 * (16.0 * std::f64::consts::PI * x).cos());
        let random = Random::new(
            Expansion::list(vec![term]).unwrap(),
            Distribution::uniform(),
        );
        let random = random.start(IndexSet::constant()).unwrap();
        let adaptive = multilevel(square(level), Problem::new().source(1.0), random);
        let found = adaptive
            .run(Stop::at_tolerance(1e-2))
            .unwrap()
            .unresolved()
            .unwrap();
        Vec::from_iter(found.iter().map(|own| own.datum))
    };
    assert_eq!(hidden(2), [Datum::Term(1)]);
    assert_eq!(hidden(6), []);
}

#[test]
fn what_does_not_go_with_many_meshes_is_refused() {
    let base = multilevel(square(2), problem(), random(1, 1));
    let refusal = |adaptive: Adaptive| {
        adaptive
            .run(Stop::after_iterations(2))
            .unwrap_err()
            .to_string()
    };
    let own = |solution: &Solution| {
        Ok(Estimate::new(
            Entities::Edges,
            vec![1.0; solution.mesh().edge_count()],
        ))
    };
    let too_large = Expansion::list(vec![Field::from(|x: f64, _| 1.2 * x)]).unwrap();
    for (adaptive, words) in [
        (
            base.clone().refinement(Refinement::LongestEdge),
            "newest vertex",
        ),
        (
            base.clone()
                .estimator(TwoLevel::on_edges().subdivision(Subdivision::Red)),
            "bisec3",
        ),
        (base.clone().estimator(own), "how the indices are coupled"),
        (
            base.clone().marker(|_: &Indicators| Vec::new()),
            "marked nothing",
        ),
        (
            base.clone().levels(Levels::Single).choose(Choice::Both),
            "a mesh for each index",
        ),
        (
            base.clone()
                .random(Random::new(too_large, Distribution::uniform())),
            "not positive",
        ),
        (
            Adaptive::new(square(2), problem()).levels(Levels::Multi),
            "random coefficient",
        ),
    ] {
        let message = refusal(adaptive);
        assert!(message.contains(words), "{message}");
    }
    assert!(
        TwoLevel::on_edges()
            .estimate(after(&base, 2).solution())
            .is_err()
    );
}
