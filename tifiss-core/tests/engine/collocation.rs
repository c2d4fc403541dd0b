//! Collocation against closed forms, against Galerkin's method, and against solves off its grid.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use tifiss_core::estimate::{Entities, Estimate, Estimator, Local};
use tifiss_core::mark::{Doerfler, Maximum};
use tifiss_core::mesh::{Mesh, Shape};
use tifiss_core::random::{Collocation, Distribution, Expansion, Nodes, Random, Transform};
use tifiss_core::{
    Adaptive, Boundary, Condition, Diffusion, Element, Error, Field, Goal, Iteration, Levels,
    Problem, Quadrature, Reason, Solution, Stop,
};

use crate::common::{assert_close, elements, formula, on_threads};

const CENTRE: [f64; 2] = [0.5, 0.5];
const LEVELS: [Levels; 2] = [Levels::Single, Levels::Multi];

fn square() -> Mesh {
    Shape::UnitSquare.mesh(2).unwrap()
}

fn uniform(parameters: usize) -> Collocation {
    Collocation::new(parameters, Distribution::uniform()).unwrap()
}

/// Insulated above and below. With data that do not vary in space, u is g + x(1 − x) f/2a, which P2 holds exactly.
fn slab(problem: Problem) -> Adaptive {
    let faces = Boundary::matching(|_, y| !(1e-9..1.0 - 1e-9).contains(&y));
    Adaptive::new(square(), problem.boundary(faces, Condition::neumann(0.0))).element(Element::P2)
}

fn heated(diffusion: &str) -> Problem {
    Problem::new().diffusion(formula(diffusion)).source(8.0)
}

fn to_tolerance(adaptive: &Adaptive, tolerance: f64) -> Iteration {
    let last = adaptive.run(Stop::at_tolerance(tolerance)).unwrap();
    assert!(last.stopped().unwrap().is_success(), "{:?}", last.stopped());
    last
}

fn iterations(adaptive: &Adaptive, count: usize) -> Vec<Iteration> {
    let all = adaptive.iterations(Stop::after_iterations(count));
    all.map(Result::unwrap).collect()
}

#[test]
fn a_lognormal_slab_has_its_moments_and_sobol_indices_at_every_degree() {
    let ([first, second], gaussian) = ([0.09_f64, 0.04], Distribution::gaussian());
    let whole = (first + second).exp_m1();
    for element in elements().skip(1) {
        let adaptive = slab(heated("exp(0.3*y1 - 0.2*y2)"))
            .element(element)
            .goal(Goal::new().weight(1.5))
            .collocation(Collocation::new(2, gaussian).unwrap());
        let last = to_tolerance(&adaptive, 1e-6);
        let (centre, mean) = (
            last.solution().statistics_at(CENTRE).unwrap(),
            (whole + 1.0).sqrt(),
        );
        assert_close(centre.mean, mean, 1e-6);
        assert_close(last.goal().unwrap(), mean, 1e-6);
        assert_close(centre.deviation, mean * whole.sqrt(), 1e-5);
        assert_close(centre.first_order[0], first.exp_m1() / whole, 1e-5);
        assert_close(centre.total[0], 1.0 - second.exp_m1() / whole, 1e-5);
        assert_close(
            last.solution().energy(),
            4.0 / 3.0_f64.sqrt() * (whole + 1.0),
            1e-6,
        );
        assert_close(
            last.solution().evaluate(CENTRE, &[2.0]).unwrap(),
            (-0.6_f64).exp(),
            1e-5,
        );
    }
}

#[test]
fn collocation_and_galerkin_agree_on_an_affine_problem() {
    let terms = ["0.3*cos(2*x + y)", "0.2*x*y"].map(|term| formula(term).into());
    let expansion = Expansion::list(terms.into()).unwrap();
    let goal = Goal::new().weight(formula("1 + x"));
    let base = Adaptive::new(square(), Problem::new().source(1.0)).element(Element::P4);
    let narrow = Distribution::truncated_gaussian(0.6).unwrap();
    for (distribution, nodes, levels) in [
        (
            Distribution::uniform(),
            Nodes::ClenshawCurtis,
            Levels::Single,
        ),
        (narrow, Nodes::Leja, Levels::Single),
        (narrow, Nodes::ClenshawCurtis, Levels::Multi),
    ] {
        let collocation = Collocation::new(2, distribution)
            .unwrap()
            .nodes(nodes)
            .unwrap();
        let schemes = [
            base.clone()
                .random(Random::new(expansion.clone(), distribution)),
            (base.clone().levels(levels))
                .collocation(collocation.expansion(&expansion, Transform::None)),
        ];
        let [galerkin, ours] = schemes.map(|scheme| {
            let solution = to_tolerance(&scheme, 5e-5).solution().clone();
            let own = solution.statistics_at([0.4, 0.7]).unwrap();
            let goal = solution.goal_coefficients(&goal).unwrap();
            let spread = goal[1..].iter().map(|own| own * own).sum::<f64>().sqrt();
            [
                vec![own.mean, own.deviation, goal[0], spread],
                own.first_order,
                own.total,
            ]
            .concat()
        });
        assert_eq!((ours.len(), galerkin.len()), (8, 8));
        for (k, (ours, galerkin)) in ours.into_iter().zip(galerkin).enumerate() {
            assert_close(ours, galerkin, if k == 0 || k == 2 { 2e-5 } else { 2e-3 });
        }
    }
}

#[test]
fn every_datum_may_be_random() {
    let f = formula;
    let problem = Problem::new()
        .diffusion(Diffusion::tensor(f("2 + 0.3*y1*x"), f("0.2*y2"), 1.5))
        .reaction(f("1 + 0.5*y2"))
        .source(f("sin(x + y1)"))
        .flux(f("0.3*y3*y"), 0.0)
        .dirichlet(f("0.2*y1*y"))
        .boundary(
            Boundary::matching(|x, _| x < 1e-9),
            Condition::neumann(f("y3")),
        )
        .boundary(
            Boundary::matching(|_, y| y < 1e-9),
            Condition::robin(f("2 + y1"), f("y2*x")),
        );
    let y = [0.63, -0.41, 0.87];
    let plain = Adaptive::new(square(), problem.with_parameters(&y)).element(Element::P4);
    let known = to_tolerance(&plain, 1e-5);
    for levels in LEVELS {
        let adaptive = Adaptive::new(square(), problem.clone())
            .element(Element::P3)
            .quadrature(Quadrature::Adaptive)
            .levels(levels)
            .collocation(uniform(3));
        let last = to_tolerance(&adaptive, 3e-3);
        for at in [[0.0, 0.0], [0.3, 0.6], [1.0, 0.5]] {
            let miss =
                last.solution().evaluate(at, &y).unwrap() - known.solution().value_at(at).unwrap();
            assert!(miss.abs() < last.estimate(), "{levels:?}, {at:?}: {miss:e}");
        }
    }
}

#[test]
fn data_that_the_margin_cannot_see_are_found() {
    let leja = uniform(1).nodes(Nodes::Leja).unwrap();
    for (source, collocation, mean, variance) in [
        ("8 + 8*y1*y2", uniform(2), 1.0, 1.0 / 9.0),
        ("8 + 8*y1*y3*y4", uniform(4), 1.0, 1.0 / 27.0),
        ("8*y1^2", leja, 1.0 / 3.0, 4.0 / 45.0),
        ("8*sin(pi*y1)", uniform(1), 0.0, 0.5),
    ] {
        for levels in LEVELS {
            let adaptive = slab(Problem::new().source(formula(source))).levels(levels);
            let last = to_tolerance(&adaptive.collocation(collocation.clone()), 1e-6);
            let centre = last.solution().statistics_at(CENTRE).unwrap();
            assert!((centre.mean - mean).abs() < 1e-6, "{source}: {centre:?}");
            assert_close(centre.deviation.powi(2), variance, 1e-5);
        }
    }
    // A run that must stop at once says how far off it is.
    let blind = slab(heated("1 + 0.8*y1*y2")).collocation(uniform(2));
    assert!(iterations(&blind, 1)[0].parametric_estimate() > 0.1);
}

#[test]
fn a_random_constant_counts_though_it_has_no_gradient() {
    let ambient = Condition::robin(2.0, formula("2*y1"));
    for problem in [
        Problem::new().dirichlet(formula("y1")),
        Problem::new().dirichlet(formula("1e6 + y1")),
        Problem::new().boundary(Boundary::matching(|_, _| true), ambient),
    ] {
        let adaptive = Adaptive::new(square(), problem.source(1.0)).collocation(uniform(1));
        let centre = to_tolerance(&adaptive, 0.05)
            .solution()
            .statistics_at(CENTRE)
            .unwrap();
        assert_close(centre.deviation, 3.0_f64.sqrt().recip(), 1e-8);
    }
}

#[test]
fn the_scale_of_the_coefficient_does_not_stall_the_loop() {
    for scale in ["1e-12", "1e12"] {
        let problem = Problem::new()
            .diffusion(formula(&format!("{scale}*exp(y1*x)")))
            .source(formula(scale));
        let adaptive = Adaptive::new(square(), problem)
            .element(Element::P3)
            .collocation(uniform(1));
        let last = adaptive
            .run(Stop::at_tolerance(1e-3).or_dofs(50_000))
            .unwrap();
        assert_eq!(last.stopped(), Some(Reason::Tolerance), "{scale}");
    }
}

#[test]
fn the_estimate_is_near_the_error_at_every_degree() {
    // u = w(x, y) e^(−y₁/2), so the true error follows from the deterministic one and from the moments.
    let solution = formula("sin(pi*x)*sin(2*pi*y)");
    let exact = tifiss_core::Exact::from(solution);
    let source = formula("5*pi^2*sin(pi*x)*sin(2*pi*y)");
    for element in elements() {
        let problem = Problem::new().source(source.clone());
        let plain = Adaptive::new(square(), problem.clone()).element(element);
        let error = exact.energy_error(&plain.solve().unwrap().0).unwrap();
        let adaptive = Adaptive::new(square(), problem.diffusion(formula("exp(y1/2)")));
        let first = &iterations(&adaptive.element(element).collocation(uniform(1)), 1)[0];
        let share = first.spatial().value() / error;
        assert!((0.75..1.01).contains(&share), "{element:?}: {share}");
    }
}

/// A field of ones, and how many values have been taken of it.
fn counted() -> (Field, Arc<AtomicUsize>) {
    let count = Arc::new(AtomicUsize::new(0));
    let own = count.clone();
    let field = Field::batched(move |_, _, out| {
        own.fetch_add(out.len(), Ordering::Relaxed);
        out.fill(1.0);
    });
    (field, count)
}

#[test]
fn no_point_is_solved_twice_and_a_fixed_matrix_is_assembled_once_on_a_mesh() {
    let ((diffusion, of_matrices), (ones, of_loads)) = (counted(), counted());
    let source = Field::parametric(2, move |y| {
        let (ones, size) = (ones.clone(), (y[0] + y[1] / 2.0).exp());
        Field::from(move |x, y| size * ones.at([x, y], 0))
    });
    // This estimator takes no values of the data, and has every edge bisected.
    let flat = |solution: &Solution| {
        let edges = solution.mesh().edge_count();
        Ok(Estimate::new(
            Entities::Edges,
            vec![0.01 / (edges * edges) as f64; edges],
        ))
    };
    let adaptive = Adaptive::new(square(), Problem::new().diffusion(diffusion).source(source))
        .estimator(flat)
        .marker(Doerfler::new(1.0).unwrap())
        .collocation(uniform(2));
    let (mut meshes, mut pairs) = (Vec::new(), std::collections::BTreeSet::new());
    let (mut solves, mut refinements) = (0, 0);
    for iteration in adaptive
        .iterations(Stop::default())
        .take(6)
        .map(Result::unwrap)
    {
        let grid = iteration.sparse_grid().unwrap();
        let brought = |(index, _): (&tifiss_core::random::MultiIndex, f64)| {
            index
                .support()
                .map(|(_, level)| 1 << (level - 1).max(1))
                .product::<usize>()
        };
        let all = grid.points.len()
            + iteration
                .parametric_indicators()
                .map(brought)
                .sum::<usize>();
        pairs.extend((0..all).map(|point| (grid.elements, point)));
        pairs.extend((0..grid.points.len()).map(|point| (4 * grid.elements, point)));
        refinements +=
            usize::from(!meshes.contains(&grid.elements) || meshes.last() == Some(&grid.elements));
        meshes.extend([grid.elements, 4 * grid.elements]);
        solves += grid.solves;
    }
    meshes.sort_unstable();
    meshes.dedup();
    assert!(
        (2..6).contains(&refinements),
        "both the mesh and the grid must grow"
    );
    assert_eq!(solves, pairs.len());
    let taken = |count: Arc<AtomicUsize>| count.load(Ordering::Relaxed);
    assert_eq!(
        taken(of_loads),
        19 * pairs.iter().map(|pair| pair.0).sum::<usize>()
    );
    assert_eq!(taken(of_matrices), 19 * meshes.iter().sum::<usize>());
}

#[test]
fn the_maximum_strategy_compares_the_indicators_themselves() {
    let source = formula("8 + y1 + 0.6*y2 + 0.4*y3");
    let adaptive = slab(Problem::new().source(source))
        .parametric_marker(Maximum::new(0.5).unwrap())
        .collocation(uniform(3));
    let first = &iterations(&adaptive, 2)[0];
    let marked: Vec<_> = first
        .marked_indices()
        .iter()
        .map(ToString::to_string)
        .collect();
    assert_eq!(marked, ["1", "0 1"]);
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    for levels in LEVELS {
        let adaptive = Adaptive::new(
            Shape::LShape.mesh(5).unwrap(),
            heated("exp(0.1*y1*x + 0.05*y2*y)"),
        )
        .levels(levels)
        .collocation(uniform(2));
        let [one, three] = [1, 3].map(|threads| {
            let bits = |own: &Iteration| (own.solution().digest(), own.estimate().to_bits());
            on_threads(threads, || {
                iterations(&adaptive, 5)
                    .iter()
                    .map(bits)
                    .collect::<Vec<_>>()
            })
        });
        assert_eq!(one, three);
    }
}

#[test]
fn what_cannot_be_collocated_is_refused() {
    let fault = |adaptive: Adaptive| adaptive.run(Stop::at_tolerance(1e-6)).unwrap_err();
    let Error::AtParameters { parameters, error } =
        fault(slab(heated("1 + 0.7*y1 - 0.7*y2")).collocation(uniform(2)))
    else {
        panic!("the error must name the parameters");
    };
    assert!(parameters == [-1.0, 1.0] && matches!(*error, Error::NotPositive { .. }));

    let one = Expansion::list(vec![0.1.into()]).unwrap();
    let random = |distribution| Random::new(one.clone(), distribution);
    let (plain, varying) = (|| slab(heated("1")), || slab(heated("2 + y2")));
    let matrix = Problem::new().diffusion(Diffusion::diagonal(1.0, 2.0));
    for (adaptive, phrase) in [
        (varying(), "needs collocation"),
        (
            varying()
                .random(random(Distribution::uniform()))
                .element(Element::P1)
                .levels(Levels::Multi),
            "needs collocation",
        ),
        (
            plain().random(random(Distribution::gaussian())),
            "needs collocation",
        ),
        (varying().collocation(uniform(1)), "the problem uses y2"),
        (
            plain()
                .random(random(Distribution::uniform()))
                .collocation(uniform(1)),
            "takes its expansion itself",
        ),
        (
            plain()
                .goal(Goal::new().weight(formula("y1")))
                .collocation(uniform(1)),
            "the goal must not depend",
        ),
        (
            slab(matrix).collocation(uniform(1).expansion(&one, Transform::Exp)),
            "scalar coefficient only",
        ),
    ] {
        let messages = [adaptive.check().unwrap_err(), fault(adaptive)].map(|own| own.to_string());
        assert!(
            messages.iter().all(|own| own.contains(phrase)),
            "{messages:?}"
        );
    }
    assert!(Collocation::new(Collocation::MAX_PARAMETERS + 1, Distribution::uniform()).is_err());

    let (solution, _) = varying().collocation(uniform(2)).solve().unwrap();
    assert!(solution.system().is_err() && Local::default().estimate(&solution).is_err());
    let jump = slab(heated("if(y1 < 0.3, 1, 2)")).collocation(uniform(1));
    assert_eq!(
        jump.run(Stop::at_tolerance(1e-6)).unwrap().stopped(),
        Some(Reason::PointLimit)
    );
}
