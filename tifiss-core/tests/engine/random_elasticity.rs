//! Elasticity under each scheme for random data.

use tifiss_core::random::{Collocation, Distribution, Expansion, IndexSet, Random, Transform};
use tifiss_core::{
    Adaptive, Condition, Elasticity, Element, Field, Goal, Iteration, Levels, Plane, Solution,
    Stop, quadrature,
};

use crate::common::{formula, on_threads};
use crate::elasticity::{all, assert_near, bent_square, cantilever, side};

const TERMS: [&str; 2] = ["0.3 * cos(pi*x)", "0.2 * sin(pi*y)"];
const PROBE: [f64; 2] = [0.7, 0.3];
/// That of the block with the random modulus, by NGSolve and tensor quadrature.
const ENERGY: f64 = 1.244_661_801_45;

/// A block under its weight.
fn block(young: &str, poisson: &str) -> Adaptive {
    let body = Elasticity::new(formula(young), formula(poisson), Plane::Strain);
    Adaptive::new(
        bent_square(2),
        cantilever(body).body_force(0.0, -1.0).into(),
    )
    .element(Element::P3)
}

fn expansion() -> Expansion {
    Expansion::list(TERMS.map(|term| Field::from(formula(term))).to_vec()).unwrap()
}

fn random(degree: usize) -> Random {
    let start = IndexSet::complete(2, degree).unwrap();
    Random::new(expansion(), Distribution::uniform())
        .start(start)
        .unwrap()
}

fn uniform() -> Collocation {
    Collocation::new(2, Distribution::uniform()).unwrap()
}

/// The mean and the deviation of either displacement at the probe, and the mean of a stress there.
fn moments(solution: &Solution) -> [f64; 5] {
    let [u, v] = [0, 1].map(|axis| solution.axes()[axis].statistics_at(PROBE).unwrap());
    [
        u.mean,
        v.mean,
        u.deviation,
        v.deviation,
        solution.stress_at(PROBE).unwrap().xx,
    ]
}

/// The same from deterministic solutions, at the points of a tensor rule.
fn by_quadrature(order: usize, solve: impl Fn([f64; 2]) -> Solution) -> [f64; 5] {
    let (rule, mut sums) = (quadrature::on_interval(order).unwrap(), [0.0; 5]);
    for &(s, first) in &rule {
        for &(t, second) in &rule {
            let [u, v, _, _, stress] = moments(&solve([2.0 * s - 1.0, 2.0 * t - 1.0]));
            let values = [u, v, u * u, v * v, stress];
            sums = [0, 1, 2, 3, 4].map(|k| sums[k] + first * second * values[k]);
        }
    }
    let [u, v, uu, vv, stress] = sums;
    [u, v, (uu - u * u).sqrt(), (vv - v * v).sqrt(), stress]
}

#[test]
fn galerkin_has_the_moments_of_tensor_quadrature() {
    let known = by_quadrature(15, |[s, t]| {
        let young = format!("1 + ({s})*{} + ({t})*{}", TERMS[0], TERMS[1]);
        block(&young, "0.3").solve().unwrap().0
    });
    for levels in [Levels::Single, Levels::Multi] {
        let (solution, _) = block("1", "0.3")
            .random(random(9))
            .levels(levels)
            .solve()
            .unwrap();
        for (ours, known) in moments(&solution).into_iter().zip(known) {
            assert_near(ours, known, 1e-7);
        }
    }
}

#[test]
fn the_estimate_follows_the_error_on_one_mesh_and_on_many() {
    let [single, multi] = [Levels::Single, Levels::Multi].map(|levels| {
        let mut last = 0.0;
        for iteration in all(&block("1", "0.3").random(random(1)).levels(levels), 15_000) {
            last = (ENERGY.powi(2) - iteration.solution().energy().powi(2)).sqrt();
            let effectivity = iteration.estimate() / last;
            assert!(
                (0.65..1.6).contains(&effectivity),
                "{levels:?}: {effectivity}"
            );
        }
        last
    });
    assert!(multi < single, "{multi} against {single}");
}

#[test]
fn equal_meshes_give_the_single_level_estimates_and_goal() {
    for element in [Element::P1, Element::P4] {
        let adaptive = block("1", "0.3")
            .element(element)
            .random(random(2))
            .goal(Goal::weights(formula("y"), 1.0));
        let [single, multi] = [Levels::Single, Levels::Multi].map(|levels| {
            let it = adaptive
                .clone()
                .levels(levels)
                .run(Stop::after_iterations(1))
                .unwrap();
            let solution = it.solution();
            [
                solution.dofs() as f64,
                solution.energy(),
                it.goal().unwrap(),
                it.spatial().value(),
                it.parametric_estimate(),
                it.dual_estimate().unwrap(),
            ]
        });
        for (ours, known) in multi.into_iter().zip(single) {
            assert_near(ours, known, 1e-7);
        }
    }
}

#[test]
fn many_meshes_refuse_a_ratio_that_varies_within_a_region() {
    let adaptive = block("1", "0.3 * x")
        .random(random(1))
        .levels(Levels::Multi);
    let error = adaptive.check().unwrap_err().to_string();
    assert!(
        error.contains("Poisson's ratio must be a number in each region"),
        "{error}"
    );
}

#[test]
fn collocation_takes_a_random_modulus_ratio_and_load() {
    let problem = |s: &str, t: &str| {
        let body = Elasticity::new(
            formula(&format!("exp(0.2*({s})*x)")),
            formula(&format!("0.3 + 0.05*({t})")),
            Plane::Stress,
        );
        // Both ends are rollers, so the solution is smooth.
        let roller = [Condition::dirichlet(0.0), Condition::neumann(0.0)];
        let body = body
            .boundary(side(0, 0.0), roller.clone())
            .boundary(side(0, 1.0), roller)
            .boundary(
                side(1, 1.0),
                [
                    Condition::neumann(0.0),
                    Condition::neumann(formula(&format!("1 + 0.3*({t})*cos(pi*x)"))),
                ],
            )
            .boundary(
                side(1, 0.0),
                [Condition::neumann(0.0), Condition::dirichlet(0.0)],
            );
        Adaptive::new(bent_square(2), body.into()).element(Element::P6)
    };
    let known = by_quadrature(7, |[s, t]| {
        let own = problem(&s.to_string(), &t.to_string()).run(Stop::at_tolerance(1e-5));
        own.unwrap().solution().clone()
    });
    for levels in [Levels::Single, Levels::Multi] {
        let goal = Goal::weights(0.0, 1.0);
        let adaptive = problem("y1", "y2")
            .collocation(uniform())
            .levels(levels)
            .goal(goal.clone());
        let last = adaptive.run(Stop::at_tolerance(1e-5)).unwrap();
        assert!(last.stopped().unwrap().is_success());
        for (ours, known) in moments(last.solution()).into_iter().zip(known) {
            assert_near(ours, known, 2e-5);
        }
        assert_near(
            last.solution().goal_coefficients(&goal).unwrap()[0],
            last.goal().unwrap(),
            1e-12,
        );
    }
}

#[test]
fn the_unit_of_the_modulus_does_not_steer_collocation() {
    let [one, steel] = [1.0, 2.1e11].map(|unit: f64| {
        let terms = TERMS.map(|term| Field::from(formula(&format!("{unit} * {term}"))));
        let body = cantilever(Elasticity::new(unit, 0.3, Plane::Strain)).body_force(0.0, -unit);
        let collocation =
            uniform().expansion(&Expansion::list(terms.to_vec()).unwrap(), Transform::None);
        let adaptive = Adaptive::new(bent_square(2), body.into())
            .element(Element::P2)
            .collocation(collocation);
        let size = |it: &Iteration| (it.solution().dofs(), it.solution().mesh_digest());
        all(&adaptive, 4000).iter().map(size).collect::<Vec<_>>()
    });
    assert!(one.len() > 5);
    assert_eq!(one, steel);
}

#[test]
fn the_assembled_system_holds_for_the_solution() {
    let roller = [
        Condition::neumann(1.0),
        Condition::dirichlet(formula("x^2")),
    ];
    let body = Elasticity::new(1.0, 0.3, Plane::Stress)
        .boundary(side(1, 0.0), roller)
        .displacement(formula("y"), 0.5)
        .body_force(1.0, 2.0);
    for levels in [Levels::Single, Levels::Multi] {
        let adaptive = Adaptive::new(bent_square(2), body.clone().into())
            .random(random(1))
            .levels(levels);
        let last = adaptive.run(Stop::after_iterations(3)).unwrap();
        let system = last.solution().system().unwrap();
        assert_eq!(system.load.len(), last.solution().dofs());
        for (row, load) in system.matrix.outer_iterator().zip(&system.load) {
            let products = row
                .iter()
                .map(|(column, entry)| entry * system.solution[column]);
            assert_near(products.sum(), *load, 1e-8);
        }
    }
}

#[test]
fn a_displacement_has_the_same_bits_at_any_thread_count() {
    let body = cantilever(Elasticity::new(1.0, 0.3, Plane::Strain)).body_force(0.0, -1.0);
    let base = Adaptive::new(bent_square(3), body.into());
    for adaptive in [
        base.clone().random(random(1)),
        base.clone().random(random(1)).levels(Levels::Multi),
        base.collocation(uniform().expansion(&expansion(), Transform::None)),
    ] {
        let [one, five] = [1, 5].map(|threads| {
            let last = on_threads(threads, || adaptive.run(Stop::after_iterations(2))).unwrap();
            (last.solution().digest(), last.spatial().squares().to_vec())
        });
        assert!(one == five);
    }
}

/// The displacement is (x, 0) whatever the modulus, which is then the stress.
#[test]
fn collocation_resolves_a_stress_whose_displacement_is_not_random() {
    let body =
        Elasticity::new(formula("exp(y1)"), 0.0, Plane::Stress).displacement(formula("x"), 0.0);
    let collocation = Collocation::new(1, Distribution::gaussian()).unwrap();
    let adaptive = Adaptive::new(bent_square(2), body.into()).collocation(collocation);
    let last = adaptive.run(Stop::at_tolerance(1e-5)).unwrap();
    assert_near(
        last.solution().stress_at(PROBE).unwrap().xx,
        0.5_f64.exp(),
        1e-5,
    );
}
