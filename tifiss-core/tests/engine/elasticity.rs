//! Linear elasticity.

use tifiss_core::estimate::{Enriched, Equilibrated, Estimator, Local, TwoLevel};
use tifiss_core::mesh::{Mesh, Polygon, Shape};
use tifiss_core::{
    Adaptive, Boundary, Condition, Elasticity, Element, Error, Exact, Goal, Iteration, Plane,
    Problem, Quadrature, Reason, Solution, Stop,
};

use crate::common::{elements, formula, mapped, rate};

pub fn side(axis: usize, at: f64) -> Boundary {
    Boundary::matching(move |x, y| ([x, y][axis] - at).abs() < 1e-9 * (1.0 + at.abs()))
}

pub fn everywhere() -> Boundary {
    Boundary::matching(|_, _| true)
}

pub fn traction(x: f64, y: f64) -> [Condition; 2] {
    [x, y].map(Condition::neumann)
}

fn clamped() -> [Condition; 2] {
    [0.0; 2].map(Condition::dirichlet)
}

pub fn bent_square(level: usize) -> Mesh {
    mapped(&Shape::UnitSquare.mesh(level).unwrap(), |[x, y]| {
        [
            x + 0.3 * x * (1.0 - x) * (1.0 + y),
            y - 0.2 * y * (1.0 - y) * (2.0 - x),
        ]
    })
}

/// Clamped on the left, and free elsewhere.
pub fn cantilever(body: Elasticity) -> Elasticity {
    body.boundary(side(0, 0.0), clamped())
        .boundary(everywhere(), traction(0.0, 0.0))
}

fn manufactured(mesh: Mesh, body: Elasticity, displacement: [&str; 2]) -> (Adaptive, Exact) {
    let [u, v] = displacement.map(formula);
    let problem = body.manufactured([&u, &v], &mesh).unwrap();
    (
        Adaptive::new(mesh, problem.into()).quadrature(Quadrature::Adaptive),
        Exact::displacement(u, v),
    )
}

/// Cook's membrane, with lengths in this unit.
fn cook(unit: f64, body: Elasticity, load: f64) -> Adaptive {
    let corners = [[0.0, 0.0], [48.0, 44.0], [48.0, 60.0], [0.0, 44.0]];
    let mesh = Polygon::new(corners.map(|corner| corner.map(|own| own * unit)).to_vec())
        .mesh(8.0 * unit)
        .unwrap();
    Adaptive::new(
        mesh,
        cantilever(body.boundary(side(0, 48.0 * unit), traction(0.0, load))).into(),
    )
}

pub fn all(adaptive: &Adaptive, dofs: usize) -> Vec<Iteration> {
    adaptive
        .iterations(Stop::at_dofs(dofs))
        .map(Result::unwrap)
        .collect()
}

fn displacement(solution: &Solution, at: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|axis| solution.axes()[axis].value_at(at).unwrap())
}

#[track_caller]
pub fn assert_near(ours: f64, known: f64, within: f64) {
    assert!((ours - known).abs() <= within, "{ours} is not {known}");
}

#[test]
fn a_rigid_motion_has_no_energy_at_any_degree() {
    let body = Elasticity::new(formula("2 + x*y"), formula("0.3 - 0.2*x"), Plane::Strain)
        .displacement(formula("1 - 3*y"), formula("3*x - 2"));
    for element in elements() {
        let (solution, _) = Adaptive::new(bent_square(2), body.clone().into())
            .element(element)
            .solve()
            .unwrap();
        // The energy is the root of terms of size 10 that cancel.
        assert!(solution.energy().powi(2) < 1e-11, "{solution:?}");
        let [u, v] = displacement(&solution, [0.37, 0.61]);
        assert_near(u, 1.0 - 3.0 * 0.61, 1e-12);
        assert_near(v, 3.0 * 0.37 - 2.0, 1e-12);
        assert!(solution.stress_at([0.37, 0.61]).unwrap().von_mises() < 1e-10);
    }
}

/// The stress xx = 2, yy = −1, xy = 0.5 by its tractions, against Hooke's law as handbooks give it.
#[test]
fn the_patch_test_holds_at_every_degree() {
    let (young, poisson) = (7.0, 0.3);
    for (plane, zz) in [(Plane::Stress, 0.0), (Plane::Strain, poisson * (2.0 - 1.0))] {
        let (xx, yy) = (
            (2.0 - poisson * (zz - 1.0)) / young,
            (-1.0 - poisson * (zz + 2.0)) / young,
        );
        let shear = 0.5 * 2.0 * (1.0 + poisson) / young;
        let body = Elasticity::new(young, poisson, plane)
            .boundary(
                side(0, 0.0),
                [Condition::dirichlet(0.0), Condition::neumann(-0.5)],
            )
            .boundary(
                side(1, 0.0),
                [
                    Condition::neumann(-0.5),
                    Condition::dirichlet(move |x: f64, _| shear * x),
                ],
            )
            .boundary(side(0, 1.0), traction(2.0, 0.5))
            .boundary(side(1, 1.0), traction(0.5, -1.0));
        for element in elements() {
            let adaptive = Adaptive::new(bent_square(2), body.clone().into()).element(element);
            let last = adaptive.run(Stop::after_iterations(2)).unwrap();
            assert_eq!(
                last.stopped(),
                Some(Reason::ZeroEstimate),
                "{element:?}: {}",
                last.estimate()
            );
            let [u, v] = displacement(last.solution(), [0.8, 0.7]);
            assert_near(u, xx * 0.8, 1e-13);
            assert_near(v, yy * 0.7 + shear * 0.8, 1e-13);
            assert_near(
                last.solution().energy().powi(2),
                2.0 * xx - yy + 0.5 * shear,
                1e-12,
            );
            let stress = last.solution().stress_at([0.8, 0.7]).unwrap();
            for (ours, known) in [
                (stress.xx, 2.0),
                (stress.yy, -1.0),
                (stress.xy, 0.5),
                (stress.zz, zz),
            ] {
                assert_near(ours, known, 1e-10);
            }
            let squares = 4.0 + 1.0 + zz * zz + 2.0 - zz + 0.75;
            assert_near(stress.von_mises(), f64::sqrt(squares), 1e-10);
        }
    }
}

/// For u = (x²y, 0), the body force is −div σ = −(2(λ + 2μ) y, 2(λ + μ) x).
#[test]
fn a_body_force_gives_the_displacement_that_was_differentiated_by_hand() {
    let (lambda, mu) = (0.25 / (1.25 * 0.5), 0.4);
    let body = Elasticity::new(1.0, 0.25, Plane::Strain)
        .body_force(
            move |_, y: f64| -2.0 * (lambda + 2.0 * mu) * y,
            move |x: f64, _| -2.0 * (lambda + mu) * x,
        )
        .displacement(formula("x^2 * y"), 0.0);
    let (solution, _) = Adaptive::new(bent_square(2), body.into())
        .element(Element::P3)
        .solve()
        .unwrap();
    let [u, v] = displacement(&solution, [0.4, 0.3]);
    assert_near(u, 0.048, 1e-14);
    assert_near(v, 0.0, 1e-14);
}

/// The second material is so nearly incompressible that the corrections are solved for at once.
#[test]
fn the_estimate_follows_the_error_of_a_varying_material_at_every_degree() {
    for (poisson, plane, range) in [
        ("0.2 + 0.2*y", Plane::Stress, 1.0..2.0),
        ("0.25 + 0.2*y", Plane::Strain, 0.95..1.02),
    ] {
        let body = Elasticity::new(formula("1 + x*y"), formula(poisson), plane)
            .boundary(side(0, 1.0), traction(0.0, 0.0))
            .boundary(
                side(1, 0.0),
                [Condition::neumann(0.0), Condition::dirichlet(0.0)],
            );
        let (adaptive, exact) =
            manufactured(bent_square(2), body, ["sin(3*x + 2*y)", "exp(x - 2*y)"]);
        for element in elements() {
            for iteration in adaptive
                .clone()
                .element(element)
                .iterations(Stop::after_iterations(2))
            {
                let iteration = iteration.unwrap();
                let effectivity =
                    iteration.estimate() / exact.energy_error(iteration.solution()).unwrap();
                assert!(
                    range.contains(&effectivity),
                    "{plane:?}, {element:?}: {effectivity}"
                );
            }
        }
    }
}

/// One displacement keeps its volume, and the other does not.
#[test]
fn degree_four_does_not_lock() {
    for displacement in [
        ["sin(3*x) * cos(3*y)", "-cos(3*x) * sin(3*y)"],
        ["sin(3*x + y)", "x * exp(y)"],
    ] {
        let [easy, hard] = [0.3, 0.4999].map(|poisson| {
            let body = Elasticity::new(1.0, poisson, Plane::Strain)
                .boundary(side(0, 1.0), traction(0.0, 0.0));
            let (adaptive, exact) =
                manufactured(Shape::UnitSquare.mesh(2).unwrap(), body, displacement);
            let mut points = Vec::new();
            for iteration in all(&adaptive, 20_000) {
                let error = exact.energy_error(iteration.solution()).unwrap();
                assert!(
                    (0.9..2.0).contains(&(iteration.estimate() / error)),
                    "{poisson}: {}",
                    iteration.estimate() / error
                );
                points.push((iteration.solution().dofs(), error));
            }
            points
        });
        for points in [easy, hard] {
            assert!(rate(&points) < -1.85, "{displacement:?}: {}", rate(&points));
        }
    }
}

/// The energies are NGSolve's, at high degrees on graded meshes.
#[test]
fn cooks_membrane_has_the_best_rate_and_a_true_estimate_near_incompressibility_too() {
    for (body, load, energy, tip) in [
        (
            Elasticity::new(1.0, 1.0 / 3.0, Plane::Stress),
            1.0 / 16.0,
            4.903_224_060_76,
            -10.695_36,
        ),
        (
            Elasticity::new(250.0, 0.4999, Plane::Strain),
            6.25,
            27.252_401_729,
            -3.265_266,
        ),
    ] {
        let iterations = all(&cook(1.0, body, load), 12_000);
        let mut points = Vec::new();
        for iteration in &iterations {
            let error = (energy * energy - iteration.solution().energy().powi(2)).sqrt();
            assert!(
                (0.5..1.5).contains(&(iteration.estimate() / error)),
                "{}",
                iteration.estimate() / error
            );
            points.push((iteration.solution().dofs(), error));
        }
        assert!(rate(&points) < -2.0, "{}", rate(&points));
        assert_near(
            displacement(iterations[points.len() - 1].solution(), [48.0, 52.0])[0],
            tip,
            2e-5,
        );
    }
}

#[test]
fn a_low_degree_locks_and_its_estimate_shows_that() {
    let body = |poisson| Elasticity::new(250.0, poisson, Plane::Strain);
    let first = cook(1.0, body(0.4999), 6.25)
        .element(Element::P1)
        .run(Stop::after_iterations(1))
        .unwrap();
    let error = (27.2524_f64.powi(2) - first.solution().energy().powi(2)).sqrt();
    assert!(error > 10.0 && first.estimate() > 0.95 * error, "{error}");

    let mesh = bent_square(2);
    let locks = |body: Elasticity, element| Problem::from(body).locking_ratio(&mesh, element);
    assert_eq!(locks(body(0.4999), Element::P3), Some(0.4999));
    assert_eq!(locks(body(0.4999), Element::P4), None);
    assert_eq!(locks(body(0.3), Element::P1), None);
    assert_eq!(
        locks(Elasticity::new(1.0, 0.5, Plane::Stress), Element::P1),
        None
    );
}

#[test]
fn steel_has_the_same_meshes_in_any_units() {
    let [metres, millimetres] = [(1e-3, 1e6), (1.0, 1.0)].map(|(unit, stress)| {
        let steel = Elasticity::new(210e3 * stress, 0.3, Plane::Strain);
        let last = cook(unit, steel, 50.0 * stress)
            .run(Stop::after_iterations(9))
            .unwrap();
        let mesh = last.solution().mesh();
        let points = mesh
            .vertices()
            .map(|vertex| mesh.point(vertex).map(|own| own / unit));
        (
            points.collect::<Vec<_>>(),
            last.estimate() / last.solution().energy(),
        )
    });
    assert_eq!(metres.0.len(), millimetres.0.len());
    for (a, b) in metres.0.iter().zip(&millimetres.0) {
        assert_near((a[0] - b[0]).hypot(a[1] - b[1]), 0.0, 1e-11);
    }
    assert_near(metres.1 / millimetres.1, 1.0, 1e-8);
}

#[test]
fn a_goal_is_within_its_estimate() {
    let body = Elasticity::new(1.0, 0.3, Plane::Strain).boundary(side(0, 1.0), traction(0.0, 0.0));
    let (adaptive, exact) = manufactured(bent_square(2), body, ["sin(3*x) * y", "exp(2*x)"]);
    let known = (1.0 - 3_f64.cos()) / 6.0 - (2_f64.exp() - 1.0);
    let goals = [
        Goal::weights(1.0, -2.0),
        Goal::new().weight(5_f64.sqrt()).along([2.0, -4.0]).unwrap(),
    ];
    for goal in goals {
        let last = adaptive
            .clone()
            .element(Element::P2)
            .goal(goal.clone())
            .run(Stop::at_dofs(600))
            .unwrap();
        let error = (last.goal().unwrap() - known).abs();
        assert!(
            error <= last.estimate() && last.estimate() < 1e-2,
            "{error} {}",
            last.estimate()
        );
        assert_near(
            exact.goal_error(last.solution(), &goal).unwrap(),
            error,
            1e-9,
        );
        assert_near(
            last.solution().goal_coefficients(&goal).unwrap()[0],
            last.goal().unwrap(),
            1e-9,
        );
    }
}

#[test]
fn a_body_force_that_the_rules_miss_is_reported() {
    let peak = formula("1e4 * exp(-1e4 * ((x - 0.6)^2 + (y - 0.117)^2))");
    let body = Elasticity::new(1.0, 0.3, Plane::Strain).body_force(0.0, peak);
    let adaptive =
        Adaptive::new(Shape::UnitSquare.mesh(2).unwrap(), body.into()).element(Element::P1);
    let unresolved = |adaptive: &Adaptive| {
        adaptive
            .run(Stop::after_iterations(1))
            .unwrap()
            .unresolved()
            .unwrap()
            .len()
    };
    assert_eq!(
        (
            unresolved(&adaptive),
            unresolved(&adaptive.quadrature(Quadrature::Adaptive))
        ),
        (1, 0)
    );
}

#[test]
fn supports_that_leave_a_motion_free_are_refused_by_its_name() {
    let (held, free) = (|| Condition::dirichlet(0.0), || Condition::neumann(0.0));
    for (rules, motions) in [
        (vec![], "slide along x and to slide along y and to rotate;"),
        (
            vec![(side(0, 0.0), [held(), free()])],
            "free to slide along y;",
        ),
        (
            vec![(side(1, 0.0), [free(), held()])],
            "free to slide along x;",
        ),
        (
            vec![(side(1, 1.0), [held(), free()])],
            "free to slide along y and to rotate;",
        ),
        (
            vec![
                (side(1, 1.0), [held(), free()]),
                (side(0, 0.0), [free(), held()]),
            ],
            "free to rotate about (0.0, 1.0);",
        ),
    ] {
        let body = Elasticity::new(1.0, 0.3, Plane::Strain);
        let body = rules
            .into_iter()
            .fold(body, |body, (part, own)| body.boundary(part, own));
        let adaptive = Adaptive::new(
            bent_square(2),
            body.boundary(everywhere(), traction(0.0, 0.0)).into(),
        );
        let error = adaptive.check().unwrap_err();
        assert!(
            matches!(error, Error::RigidMotion { .. }) && error.to_string().contains(motions),
            "{error}"
        );
    }
}

#[test]
fn bad_materials_and_scalars_for_pairs_are_refused() {
    let body = |young: &str, poisson: &str| {
        Elasticity::new(formula(young), formula(poisson), Plane::Strain).body_force(1.0, 0.0)
    };
    let on_square = |problem: Problem| Adaptive::new(bent_square(2), problem).element(Element::P2);
    let good = || Problem::from(body("1", "0.3"));
    let spring = [Condition::robin(1.0, 0.0), Condition::neumann(0.0)];
    for (adaptive, message) in [
        (on_square(body("1", "0.5").into()), "Poisson's ratio is 0.5"),
        (on_square(body("1", "x - 1.5").into()), "above -1"),
        (
            on_square(body("x - 0.5", "0.3").into()),
            "Young's modulus is -",
        ),
        (
            on_square(body("sqrt(x - 0.5)", "0.3").into()),
            "Young's modulus is NaN",
        ),
        (on_square(good().source(1.0)), "scalar load"),
        (on_square(good().reaction(1.0)), "a reaction"),
        (
            on_square(body("1", "0.3").boundary(side(0, 0.0), spring).into()),
            "Robin",
        ),
        (
            on_square(good()).goal(Goal::new().weight(1.0)),
            "a pair of weights",
        ),
        (
            on_square(Problem::new()).goal(Goal::weights(1.0, 1.0)),
            "one weight",
        ),
        (
            on_square(good()).estimator(Local::default()),
            "take the enriched one",
        ),
        (
            on_square(good())
                .element(Element::P1)
                .estimator(TwoLevel::on_edges()),
            "take the enriched one",
        ),
        (
            on_square(good()).estimator(Equilibrated::new()),
            "take the enriched one",
        ),
    ] {
        let error = adaptive
            .run(Stop::after_iterations(1))
            .unwrap_err()
            .to_string();
        assert!(error.contains(message), "{error}");
    }
    let (solution, _) = on_square(good()).solve().unwrap();
    let axis = &solution.axes()[1];
    assert!(
        Enriched::on_edges().estimate(axis).is_err()
            && axis.system().is_err()
            && axis.stress_at([0.5; 2]).is_err()
    );
    assert!(Exact::from(formula("x")).energy_error(&solution).is_err());
}

/// Beam theory gives 4 L³/E for the unit load, with E/(1 − ν²) in plane strain, and shear adds less than a hundredth.
#[test]
fn slender_and_rubber_cantilevers_bend_as_beams_do() {
    for (length, poisson, plane, within) in [
        (40.0_f64, 0.3, Plane::Stress, 1e-3),
        (300.0, 0.3, Plane::Stress, 1e-3),
        (30.0, 0.4999, Plane::Strain, 2e-2),
    ] {
        let mesh = Polygon::new(vec![[0.0, 0.0], [length, 0.0], [length, 1.0], [0.0, 1.0]])
            .mesh(length / 8.0)
            .unwrap();
        let body = Elasticity::new(4.0 * length.powi(3), poisson, plane)
            .boundary(side(0, length), traction(0.0, 1.0));
        let last = Adaptive::new(mesh, cantilever(body).into())
            .run(Stop::at_tolerance(1e-3))
            .unwrap();
        assert_eq!(last.stopped(), Some(Reason::Tolerance));
        let known = if plane == Plane::Strain {
            1.0 - poisson * poisson
        } else {
            1.0
        };
        assert_near(
            displacement(last.solution(), [length, 0.5])[1],
            known,
            within,
        );
    }
}
