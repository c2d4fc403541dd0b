//! The stochastic Galerkin solution against routes that share none of its machinery.

use faer::{Mat, Side};
use tifiss_core::estimate::{Hierarchical, Local};
use tifiss_core::mesh::Shape;
use tifiss_core::random::{Distribution, Expansion, IndexSet, Random};
use tifiss_core::{Adaptive, Boundary, Condition, Element, Error, Field, Problem, Solver, Stop};

pub const PROBE: [f64; 2] = [0.3, 0.6];

pub fn term(m: usize, x: f64, y: f64) -> f64 {
    if m == 1 {
        0.3 * x
    } else {
        0.25 * (3.0 * y).cos()
    }
}

pub fn problem() -> Problem {
    Problem::new()
        .source(1.0)
        .dirichlet(|x: f64, y: f64| x * y - 0.2)
        .boundary(
            Boundary::matching(|x, _| x > 0.999),
            Condition::robin(2.0, 0.5),
        )
        .reaction(|x: f64, _| 1.0 + x)
}

pub fn two_terms(distribution: Distribution) -> Random {
    Random::new(
        Expansion::list(
            [1, 2]
                .map(|m| Field::from(move |x, y| term(m, x, y)))
                .into(),
        )
        .unwrap(),
        distribution,
    )
}

/// Gauss–Legendre points by the Golub–Welsch method, with weights for this density.
pub fn rule(density: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    let jacobi = Mat::from_fn(14, 14, |i, j| {
        if i == j + 1 {
            i as f64 / (4.0 * (i * i) as f64 - 1.0).sqrt()
        } else {
            0.0
        }
    });
    let eigen = jacobi.self_adjoint_eigen(Side::Lower).unwrap();
    let points: Vec<_> = (0..14)
        .map(|k| {
            (
                eigen.S()[k],
                eigen.U()[(0, k)].powi(2) * density(eigen.S()[k]),
            )
        })
        .collect();
    let mass: f64 = points.iter().map(|point| point.1).sum();
    points
        .into_iter()
        .map(|(y, weight)| (y, weight / mass))
        .collect()
}

#[test]
fn moments_and_sobol_indices_agree_with_tensor_quadrature_over_deterministic_solves() {
    let distributions = [
        (Distribution::uniform(), rule(|_| 1.0)),
        (
            Distribution::truncated_gaussian(0.8).unwrap(),
            rule(|y| (-y * y / 1.28).exp()),
        ),
    ];
    // P1 takes a finer rule for deterministic problems, which limits its agreement.
    for (element, tolerance) in [
        (Element::P2, 1e-8),
        (Element::P1, 1e-6),
        (Element::P4, 1e-8),
    ] {
        let adaptive =
            |problem| Adaptive::new(Shape::UnitSquare.mesh(3).unwrap(), problem).element(element);
        let sample = |s: f64, t: f64| {
            let problem =
                problem().diffusion(move |x, y| 1.0 + s * term(1, x, y) + t * term(2, x, y));
            adaptive(problem)
                .solve()
                .unwrap()
                .0
                .value_at(PROBE)
                .unwrap()
        };
        let points = &distributions[0].1;
        let samples: Vec<Vec<_>> = points
            .iter()
            .map(|s| points.iter().map(|t| sample(s.0, t.0)).collect())
            .collect();
        for (distribution, rule) in &distributions {
            let mean_of =
                |f: &dyn Fn(usize) -> f64| (0..rule.len()).map(|k| rule[k].1 * f(k)).sum::<f64>();
            let mean = mean_of(&|i| mean_of(&|j| samples[i][j]));
            let variance = mean_of(&|i| mean_of(&|j| (samples[i][j] - mean).powi(2)));
            let first = mean_of(&|i| (mean_of(&|j| samples[i][j]) - mean).powi(2)) / variance;

            let random = two_terms(*distribution)
                .start(IndexSet::complete(2, 14).unwrap())
                .unwrap();
            let solution = adaptive(problem()).random(random).solve().unwrap().0;
            let ours = solution.statistics_at(PROBE).unwrap();
            let surrogate = solution
                .evaluate(PROBE, &[points[3].0, points[8].0])
                .unwrap();
            let pairs = [
                (ours.mean, mean),
                (ours.deviation.powi(2), variance),
                (ours.first_order[0], first),
                (ours.total[1], 1.0 - first),
            ];
            for (ours, expected) in pairs.into_iter().chain([(surrogate, samples[3][8])]) {
                assert!(
                    (ours / expected - 1.0).abs() < tolerance,
                    "{element:?}, {distribution:?}: {ours} against {expected}"
                );
            }
        }
    }
}

#[test]
fn the_steps_of_both_solvers_do_not_grow_with_the_mesh() {
    let random = two_terms(Distribution::uniform())
        .start(IndexSet::complete(2, 5).unwrap())
        .unwrap();
    let first = |level, solver| {
        let adaptive =
            Adaptive::new(Shape::UnitSquare.mesh(level).unwrap(), problem()).random(random.clone());
        adaptive
            .solver(solver)
            .run(Stop::after_iterations(1))
            .unwrap()
    };
    let [by_gradients, by_minres] = [Solver::ConjugateGradients, Solver::Minres].map(|solver| {
        let (coarse, fine) = (first(4, solver), first(7, solver));
        assert!(coarse.solver_steps() > 5 && fine.solver_steps() <= coarse.solver_steps() + 1);
        fine.solution().value_at(PROBE).unwrap()
    });
    assert!((by_gradients - by_minres).abs() < 1e-10);
}

#[test]
fn failing_to_converge_is_an_error() {
    let adaptive = Adaptive::new(Shape::UnitSquare.mesh(3).unwrap(), problem())
        .random(two_terms(Distribution::uniform()));
    assert!(matches!(
        adaptive.solver_steps(2).solve(),
        Err(Error::NoConvergence { steps: 2, .. })
    ));
}

#[test]
fn every_estimator_follows_the_true_error_with_boundary_data() {
    let random = two_terms(Distribution::uniform());
    let problem = Problem::new().source(1.0).boundary(
        Boundary::matching(|x, _| x > 0.999),
        Condition::neumann(0.5),
    );
    let base = Adaptive::new(Shape::LShape.mesh(3).unwrap(), problem).random(random.clone());
    let quadratic = base.clone().element(Element::P2);
    let reference = quadratic
        .run(Stop::at_tolerance(3e-4))
        .unwrap()
        .solution()
        .energy();
    let estimators = [
        base.clone().estimator(Hierarchical::on_edges()),
        base.clone().estimator(Local::default()),
        base.clone().estimator(Local::quadratic()),
    ];
    for (k, adaptive) in estimators.into_iter().chain([base, quadratic]).enumerate() {
        let last = adaptive.run(Stop::at_tolerance(1e-2)).unwrap();
        let effectivity =
            last.estimate() / (reference.powi(2) - last.solution().energy().powi(2)).sqrt();
        assert!(
            0.6 < effectivity && effectivity < 1.7 && last.solution().indices().parameters() == 2,
            "method {k}: {effectivity}"
        );
    }
}

#[test]
fn positivity_is_judged_point_by_point() {
    let check = |second_from: f64| {
        let terms = vec![
            Field::from(|x: f64, _| 0.9 * f64::from(x < 0.5)),
            Field::from(move |x: f64, _| -0.9 * f64::from(x > second_from)),
        ];
        let random = Random::new(Expansion::list(terms)?, Distribution::uniform())
            .start(IndexSet::complete(2, 1)?)?;
        Adaptive::new(Shape::UnitSquare.mesh(3)?, problem())
            .random(random)
            .check()
    };
    assert_eq!(check(0.5), Ok(()));
    assert!(
        matches!(check(0.25), Err(Error::RandomNotPositive { at: [0.25..0.5, _], bound, terms: 2 }) if (bound + 0.8).abs() < 1e-12)
    );
}
