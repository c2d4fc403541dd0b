//! The guaranteed bound, and its enclosures.

use std::f64::consts::PI;

use tifiss_core::estimate::Equilibrated;
use tifiss_core::mesh::{Mesh, MeshBuilder, Shape};
use tifiss_core::random::{Distribution, Expansion, Random};
use tifiss_core::{
    Adaptive, Boundary, Condition, Diffusion, Element, Error, Exact, Field, Goal, Iteration,
    Problem, Quadrature, Reason, Stop,
};

use crate::common::{elements, formula, kellogg, mapped, on_threads};
use crate::curves::halved_square;

const CORNER: &str = "(x^2 + y^2)^(1/3) * sin(2/3 * (atan2(y - x, x + y) + 3*pi/4))";

fn bounded(mesh: Mesh, problem: Problem) -> Adaptive {
    Adaptive::new(mesh, problem).estimator(Equilibrated::new())
}

fn on(shape: Shape, problem: Problem) -> Adaptive {
    bounded(shape.mesh(2).unwrap(), problem)
}

fn iterations(adaptive: &Adaptive, dofs: usize) -> impl Iterator<Item = Iteration> + use<> {
    adaptive
        .iterations(Stop::at_dofs(dofs).or_iterations(25))
        .map(Result::unwrap)
}

/// Requires a bound at every iteration, and returns the last effectivity and the largest.
#[track_caller]
fn assert_bounds(name: &str, adaptive: &Adaptive, exact: &Exact, dofs: usize) -> [f64; 2] {
    let (mut last, mut most) = (0.0, 0.0_f64);
    for iteration in iterations(adaptive, dofs) {
        let solution = iteration.solution();
        last = iteration.estimate() / exact.energy_error(solution).unwrap();
        assert!(last >= 1.0, "{name}, {solution:?}: effectivity {last}");
        most = most.max(last);
    }
    [last, most]
}

/// Requires that every iteration encloses a value, and returns the last width.
#[track_caller]
fn assert_encloses(name: &str, adaptive: &Adaptive, value: f64, dofs: usize) -> f64 {
    let mut width = f64::NAN;
    for iteration in iterations(adaptive, dofs) {
        let (own, solution) = (iteration.enclosure().unwrap(), iteration.solution());
        assert!(
            own.lower <= value && value <= own.upper,
            "{name}, {solution:?}: {own:?} misses {value}"
        );
        if let Some(goal) = iteration.goal() {
            assert!(
                (goal - value).abs() <= iteration.estimate() + 1e-13,
                "{name}, {solution:?}"
            );
        }
        width = own.upper - own.lower;
    }
    width
}

#[test]
fn the_bound_is_sharp_on_the_l_shape_at_every_degree() {
    for element in elements() {
        let adaptive =
            on(Shape::LShape, Problem::new().dirichlet(formula(CORNER))).element(element);
        let [_, most] = assert_bounds(
            &format!("corner {element:?}"),
            &adaptive,
            &formula(CORNER).into(),
            3000,
        );
        assert!(most < 1.6, "{element:?}: {most}");
    }
}

#[test]
fn a_smooth_solution_is_bounded_closely_at_every_degree() {
    let problem = Problem::new().source(formula("2 * pi^2 * sin(pi*x) * sin(pi*y)"));
    for element in elements() {
        let (adaptive, name) = (
            on(Shape::Square, problem.clone()).element(element),
            format!("sine {element:?}"),
        );
        let [last, _] = assert_bounds(
            &name,
            &adaptive,
            &formula("sin(pi*x) * sin(pi*y)").into(),
            1500,
        );
        assert!(last < 1.6, "{name}: {last}");
        assert_encloses(&name, &adaptive, PI * 2_f64.sqrt(), 1000);
    }
}

#[test]
fn the_checkerboard_is_bounded_where_other_estimates_fall_short() {
    let (adaptive, exact) = kellogg(0.0);
    for element in [Element::P1, Element::P4] {
        assert_bounds(
            "Kellogg",
            &adaptive
                .clone()
                .element(element)
                .estimator(Equilibrated::new()),
            &exact,
            1500,
        );
    }
}

/// The problem with this solution, whose load is in weak form.
fn weak(solution: &str) -> Problem {
    let gradient = |k: usize| formula(&format!("-({solution})")).gradient()[k].clone();
    Problem::new()
        .flux(gradient(0), gradient(1))
        .dirichlet(formula(solution))
}

#[test]
fn singular_fluxes_and_dirichlet_data_are_bounded_under_either_quadrature() {
    for (solution, limit) in [
        ("x^0.6", 1.2),
        ("(x^2 + y^2)^0.1", 8.0),
        ("abs(x - 0.37 - 0.2*y)^1.1", 1.6),
        ("exp(-1e4 * ((x - 0.51)^2 + (y - 0.117)^2))", 1.6),
    ] {
        for element in [Element::P1, Element::P3] {
            let (adaptive, exact) = (
                on(Shape::UnitSquare, weak(solution)).element(element),
                formula(solution).into(),
            );
            assert_bounds(&format!("fixed {solution}"), &adaptive, &exact, 300);
            let [_, most] = assert_bounds(
                solution,
                &adaptive.quadrature(Quadrature::Adaptive),
                &exact,
                500,
            );
            assert!(most < limit, "{solution}, {element:?}: {most}");
        }
    }
}

#[test]
fn a_peak_that_the_fixed_rules_miss_is_in_the_bound() {
    let peak = "exp(-1e4 * ((x - 0.51)^2 + (y - 0.117)^2))";
    let source = formula(&format!(
        "4e4 * (1 - 1e4 * ((x - 0.51)^2 + (y - 0.117)^2)) * {peak}"
    ));
    let adaptive = on(Shape::UnitSquare, Problem::new().source(source));
    assert_bounds("peak", &adaptive, &formula(peak).into(), 1000);
    assert_encloses("peak", &adaptive, PI.sqrt(), 1000);
}

/// The fixed rules get the mass of this source wrong by the same share in many triangles, which no local term sees.
#[test]
fn broken_orthogonality_is_in_the_bound() {
    let insulated = || Boundary::matching(|_, y| y * (1.0 - y) == 0.0);
    let problem = Problem::new()
        .source(formula("cos(128 * pi * x)"))
        .boundary(insulated(), Condition::neumann(0.0));
    let adaptive = bounded(Shape::UnitSquare.mesh(6).unwrap(), problem);
    let first = adaptive
        .element(Element::P2)
        .run(Stop::after_iterations(1))
        .unwrap();
    let error = Exact::from(formula("(cos(128 * pi * x) - 1) / (128 * pi)^2"))
        .energy_error(first.solution())
        .unwrap();
    assert!(
        first.estimate() >= error,
        "{} is below {error}",
        first.estimate()
    );
}

/// Seeded problems with a tensor that varies or jumps, a reaction and every kind of condition, on distorted meshes.
#[test]
fn seeded_problems_are_bounded_and_their_goals_enclosed() {
    let mut state = 1_u64;
    let mut next = move || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (state >> 40) as f64 / f64::from(1 << 24)
    };
    for seed in 0..24_usize {
        let (k, l, phase) = (1.0 + 5.0 * next(), 6.0 * next() - 3.0, 6.0 * next());
        let wave = format!("({k}*x + ({l})*y + {phase})");
        let (u, by_x, by_y) = (
            format!("sin{wave}"),
            format!("{k}*cos{wave}"),
            format!("({l})*cos{wave}"),
        );
        let (a, c) = (100_f64.powf(next() - 0.5), 100_f64.powf(next() - 0.5));
        let b = (1.6 * next() - 0.8) * (a * c).sqrt();
        let factor = ["1", "exp(2*x*y)", "if(x + 0.3*y > 0.61, 20, 1)"][seed % 3];
        let [a11, a12, a22] = [a, b, c].map(|entry| formula(&format!("({entry}) * {factor}")));
        let reaction = ["0", "0", "30", "10 * x^2", "0.01"][seed % 5];
        // The part of the flux with the constant tensor is in strong form, and the rest in weak form.
        let flux = [(a, b), (b, c)].map(|(s, t)| format!("(({s})*{by_x} + ({t})*{by_y})"));
        let [q1, q2] = flux
            .each_ref()
            .map(|flux| formula(&format!("(1 - {factor}) * {flux}")));
        let source = formula(&format!(
            "({} + {reaction}) * {u}",
            a * k * k + 2.0 * b * k * l + c * l * l
        ));
        let mut problem = Problem::new()
            .diffusion(Diffusion::tensor(a11, a12, a22))
            .reaction(formula(reaction))
            .source(source)
            .dirichlet(formula(&u));
        if seed % 3 > 0 {
            problem = problem.flux(q1, q2);
        }
        for side in 0..4 {
            let (axis, level) = (side % 2, f64::from(side > 1));
            let robin = ["0", "3", "1 + x + y"][if side == 0 {
                1 + seed % 2
            } else {
                (3.0 * next()) as usize
            }];
            let datum = formula(&format!(
                "({}) * {} + ({robin}) * {u}",
                2.0 * level - 1.0,
                flux[axis]
            ));
            if seed % 7 == 0 || next() < 0.5 {
                let part = Boundary::matching(move |x, y| [x, y][axis] == level);
                problem = problem.boundary(part, Condition::robin(formula(robin), datum));
            }
        }
        let bend = [0.6 * next() - 0.3, 0.6 * next() - 0.3];
        let mesh = mapped(&Shape::UnitSquare.mesh(2).unwrap(), |[x, y]| {
            [
                x + bend[0] * x * (1.0 - x) * (1.0 + y),
                y + bend[1] * y * (1.0 - y) * (2.0 - x),
            ]
        });
        let element = Element::of_degree(1 + seed % 8).unwrap();
        let quadrature = [Quadrature::Fixed, Quadrature::Adaptive][seed / 8 % 2];
        let (adaptive, name) = (
            bounded(mesh, problem)
                .element(element)
                .quadrature(quadrature),
            format!("seed {seed} {element:?} {quadrature:?} {factor} {reaction}"),
        );
        let dofs = 100 + 25 * element.degree().pow(2);
        assert_bounds(&name, &adaptive, &formula(&u).into(), dofs);
        // The integral of sin(w) + cos(w) over the square.
        let goal = Goal::new().weight(1.0).flux(-1.0 / k, 0.0);
        let primitive = |w: f64| -(w.sin() + w.cos()) / (k * l);
        let value = primitive(k + l + phase) - primitive(k + phase) - primitive(l + phase)
            + primitive(phase);
        assert_encloses(&name, &adaptive.goal(goal), value, dofs);
    }
}

#[test]
fn the_energy_is_enclosed_to_second_order_without_a_load_or_without_dirichlet_data() {
    let harmonic = || Problem::new().dirichlet(formula("exp(x) * sin(y)"));
    let energy = ((2_f64.exp() - 1.0) / 2.0).sqrt();
    for element in [Element::P1, Element::P2] {
        let width = assert_encloses(
            "harmonic",
            &on(Shape::UnitSquare, harmonic()).element(element),
            energy,
            2000,
        );
        assert!(width < 1e-3, "{width}");
    }
    let both = Problem::new().source(-2.0).dirichlet(formula("x^2"));
    assert_encloses(
        "both",
        &on(Shape::UnitSquare, both),
        (4.0_f64 / 3.0).sqrt(),
        2000,
    );

    // u = x (1 - x) has the energy 1/3, and 1/12 more where the coefficient is doubled.
    let ends = Boundary::matching(|_, y| y * (1.0 - y) == 0.0);
    let jumping = Problem::new()
        .diffusion(formula("if(y > 0.7, 2, 1)"))
        .source(formula("if(y > 0.7, 4, 2)"))
        .boundary(ends, Condition::neumann(0.0));
    let width = assert_encloses(
        "jump",
        &on(Shape::UnitSquare, jumping),
        (1.3_f64 / 3.0).sqrt(),
        2000,
    );
    assert!(width < 1e-2, "{width}");
}

#[test]
fn a_goal_that_varies_is_enclosed_under_either_quadrature() {
    let solution = "exp(x) * sin(y)";
    for quadrature in [Quadrature::Fixed, Quadrature::Adaptive] {
        let goal = Goal::new().weight(formula("if(x < 0.3, 1, 0)"));
        let adaptive = on(
            Shape::UnitSquare,
            Problem::new().dirichlet(formula(solution)),
        )
        .goal(goal)
        .quadrature(quadrature);
        let width = assert_encloses(
            "strip",
            &adaptive.element(Element::P2),
            (0.3_f64.exp() - 1.0) * (1.0 - 1_f64.cos()),
            2000,
        );
        assert!(width < 1e-2, "{width}");
    }
}

#[test]
fn inner_curves_are_bounded() {
    let solution = "(1 - abs(x)) * cos(pi * y / 2)";
    let (source, trace) = (formula(&format!("pi^2 / 4 * {solution}")), |factor| {
        formula(&format!("{factor} * cos(pi * y / 2)"))
    });
    for condition in [
        Condition::neumann(trace(2)),
        Condition::robin(5.0, trace(7)),
        Condition::dirichlet(trace(1)),
    ] {
        let problem = Problem::new()
            .source(source.clone())
            .boundary(Boundary::labelled([5]), condition);
        for element in [Element::P1, Element::P3] {
            let adaptive = bounded(halved_square(), problem.clone()).element(element);
            let [last, _] = assert_bounds("curve", &adaptive, &formula(solution).into(), 1000);
            assert!(last < 2.0, "{last}");
        }
    }
}

#[test]
fn a_vertex_may_have_very_many_triangles() {
    let rim = (0..400)
        .map(|k| f64::from(k) * PI / 200.0)
        .map(|angle| [angle.cos(), angle.sin()]);
    let mut builder = MeshBuilder::new(rim.chain([[0.1, 0.0]]).collect());
    for k in 0..400 {
        builder.triangle([400, k, (k + 1) % 400], 0);
    }
    let solution = formula("exp(3*x) * sin(3*y)");
    let adaptive = bounded(
        builder.build().unwrap(),
        Problem::new().dirichlet(solution.clone()),
    );
    assert_bounds(
        "fan",
        &adaptive.element(Element::P5),
        &solution.into(),
        5000,
    );
}

#[test]
fn a_solution_in_the_space_ends_the_run() {
    for element in elements() {
        for (solution, source) in [("0", 0.0), ("1000 + x - 2*y", 0.0), ("x^2 + x*y", -2.0)] {
            for level in [2, 5]
                .into_iter()
                .filter(|_| element != Element::P1 || source == 0.0)
            {
                let problem = Problem::new().source(source).dirichlet(formula(solution));
                let adaptive =
                    bounded(Shape::LShape.mesh(level).unwrap(), problem).element(element);
                let first = adaptive.run(Stop::after_iterations(2)).unwrap();
                assert_eq!(
                    (first.number(), first.stopped()),
                    (1, Some(Reason::ZeroEstimate)),
                    "{element:?}, {solution} {level}: {}",
                    first.estimate()
                );
            }
        }
    }
}

#[test]
fn nothing_is_called_a_bound_where_an_assumption_fails() {
    let refusal = |adaptive: Adaptive| adaptive.run(Stop::after_iterations(1)).unwrap_err();
    let lid = Problem::new().boundary(
        Boundary::matching(|_, y| y == 1.0),
        Condition::dirichlet(1.0),
    );
    let left = || Boundary::matching(|x, _| x == 0.0);
    for (problem, cause) in [
        (lid, "jumps near"),
        (
            Problem::new().dirichlet(formula("if(x > 0.3, 1, 0)")),
            "jumps near (0.3",
        ),
        (
            Problem::new().source(formula("x^-1.4")),
            "squares of the data",
        ),
        (
            Problem::new().source(formula("x^-0.5")),
            "squares of the data",
        ),
        (
            Problem::new().source(formula("(x^2 + y^2)^-0.6")),
            "squares of the data",
        ),
        (
            Problem::new().flux(formula("x^-0.6"), 0.0),
            "squares of the data",
        ),
        (
            Problem::new().boundary(left(), Condition::neumann(formula("y^-0.7"))),
            "squares of the data",
        ),
    ] {
        let error = refusal(on(Shape::UnitSquare, problem));
        assert!(
            matches!(error, Error::NoBound(_)) && error.to_string().contains(cause),
            "{error}"
        );
    }
    let hidden = Problem::new()
        .source(1.0)
        .diffusion(formula("if(abs(x - 0.3001) < 1e-4, -1, 1)"));
    assert!(matches!(
        refusal(on(Shape::UnitSquare, hidden)),
        Error::NotPositive { .. }
    ));
    let random = Random::new(
        Expansion::list(vec![Field::from(0.1)]).unwrap(),
        Distribution::uniform(),
    );
    let error = refusal(on(Shape::Square, Problem::new().source(1.0)).random(random));
    assert!(
        error.to_string().contains("the problem is random"),
        "{error}"
    );

    let plain = Adaptive::new(Shape::Square.mesh(2).unwrap(), Problem::new().source(1.0));
    assert_eq!(
        plain.run(Stop::after_iterations(1)).unwrap().enclosure(),
        None
    );
}

#[test]
fn the_bits_are_the_same_at_any_thread_count() {
    let problem = weak("sin(3*x*y)")
        .reaction(formula("x^2"))
        .diffusion(formula("2 + x"));
    let adaptive = bounded(Shape::LShape.mesh(5).unwrap(), problem).element(Element::P3);
    let [one, five] = [1, 5].map(|threads| {
        let last = on_threads(threads, || adaptive.run(Stop::after_iterations(2))).unwrap();
        (
            last.spatial().squares().to_vec(),
            last.estimate(),
            last.enclosure(),
        )
    });
    assert!(one == five);
}
