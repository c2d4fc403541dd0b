//! Every public item of tifiss-core, as a user's program names it.

use std::collections::HashSet;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::RangeInclusive;
use std::time::Duration;

use tifiss_core::estimate::{Entities, Estimate, Estimator, Hierarchical, Local, TwoLevel};
use tifiss_core::mark::{Doerfler, GoalMarking, Indicators, Marker, Maximum, Ties};
use tifiss_core::mesh::{
    Bisection, Edge, Mesh, MeshBuilder, Point, Polygon, PolygonPart, Refinement, Shape, Triangle,
    Vertex,
};
use tifiss_core::random::{Distribution, Expansion, IndexSet, MultiIndex, Random};
use tifiss_core::{
    Adaptive, Boundary, Choice, Condition, Datum, Diffusion, Element, Error, Exact, Expression,
    Field, Goal, Iteration, Iterations, Limits, Problem, Reason, Result, SOURCE_DIGEST, Solution,
    Solver, Statistics, Stop, Subdivision, Timings,
};

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * b.abs().max(1e-3)
}

fn heated() -> Result<Adaptive> {
    Ok(Adaptive::new(
        Shape::LShape.mesh(3)?,
        Problem::new().source(1.0),
    ))
}

#[test]
fn types_keep_their_traits() {
    fn shared<T: Clone + Debug + Send + Sync + Unpin + 'static>() {}
    fn copied<T: Copy + Debug + Send + Sync>() {}
    fn choice<T: Copy + Debug + Eq + Send + Sync>() {}
    fn key<T: Clone + Debug + Ord + Hash>() {}
    fn equal<T: PartialEq>() {}
    fn preset<T: Default>() {}
    fn shown<T: Display>() {}
    fn failure<T: std::error::Error + Clone + PartialEq + Send + Sync + 'static>() {}
    fn iterator<T: Iterator<Item = Result<Iteration>> + Debug + Send + Sync>() {}
    macro_rules! all {
        ($check:ident: $($name:ty),*) => { $($check::<$name>();)* };
    }
    all!(shared: Adaptive, Iteration, Solution, Statistics, Exact, Expression, Field, Goal, Problem);
    all!(shared: Boundary, Condition, Diffusion, Estimate, Mesh, MeshBuilder, Polygon, Bisection);
    all!(shared: Expansion, IndexSet, MultiIndex, Random);
    all!(copied: Stop, Timings, Distribution, Hierarchical, Local, TwoLevel, Doerfler, Maximum);
    all!(copied: Indicators<'static>, Vertex, Edge, Triangle);
    all!(choice: Choice, Limits, Reason, Element, Subdivision, Datum, Solver, Entities, GoalMarking);
    all!(choice: Ties, PolygonPart, Refinement, Shape);
    all!(key: Vertex, Edge, Triangle, MultiIndex);
    all!(equal: Stop, Statistics, Distribution, IndexSet);
    all!(preset: Choice, Limits, Stop, Timings, Element, Subdivision, Goal, Problem, Solver, Local);
    all!(preset: GoalMarking, Ties, Refinement, Distribution, MultiIndex);
    all!(shown: Reason, Datum, Expression, MultiIndex);
    all!(failure: Error);
    all!(iterator: Iterations);
    let digest: &'static str = SOURCE_DIGEST;
    assert_eq!(digest.len(), 64);
}

#[test]
fn meshes() -> Result<()> {
    let levels: RangeInclusive<usize> = Shape::LEVELS;
    assert!(levels.contains(&2) && levels.contains(&10));
    for (shape, count) in [
        (Shape::Square, 32),
        (Shape::UnitSquare, 32),
        (Shape::LShape, 24),
        (Shape::Slit, 32),
    ] {
        assert_eq!(shape.mesh(2)?.triangle_count(), count);
    }

    let points: Vec<Point> = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let mut builder = MeshBuilder::new(points);
    builder
        .triangle([0, 1, 2], 4)
        .triangle([0, 3, 2], 5)
        .label([0, 1], 7)
        .label([0, 2], 8);
    let mesh: Mesh = builder.build()?;
    assert_eq!((mesh.vertex_count(), mesh.edge_count()), (4, 5));
    assert_eq!(
        (
            mesh.vertices().len(),
            mesh.edges().len(),
            mesh.triangles().len(),
            mesh.boundary().len()
        ),
        (4, 5, 2, 4)
    );
    let labels: HashSet<u32> = mesh.boundary().map(|(_, label)| label).collect();
    assert_eq!(labels, HashSet::from([0, 7]));
    assert_eq!(mesh.bounds(), [[0.0, 0.0], [1.0, 1.0]]);

    let (triangle, weights): (Triangle, [f64; 3]) = mesh.locate([0.75, 0.25])?;
    assert!(close(weights.iter().sum(), 1.0) && triangle.index() < 2);
    assert_eq!((mesh.region(triangle), mesh.area(triangle)), (4, 0.5));
    assert!(close(mesh.centroid(triangle)[0], 2.0 / 3.0));
    let corners: [Vertex; 3] = mesh.corners(triangle);
    assert_eq!(
        corners.map(|corner| mesh.point(corner)),
        mesh.corner_points(triangle)
    );
    let diagonal: Edge = mesh.sides(triangle)[0];
    assert_eq!(mesh.midpoint(diagonal), [0.5, 0.5]);
    assert!(diagonal.index() < 5 && mesh.ends(diagonal).iter().all(|end| end.index() < 4));
    let (_, other): (Triangle, Option<Triangle>) = mesh.neighbours(diagonal);
    assert!(other.is_some());

    let bisection: Bisection = mesh.closure([diagonal]);
    assert!(bisection.contains(diagonal) && bisection.divides(&mesh, triangle));
    assert_eq!(bisection.count(), 1);
    assert_eq!(
        mesh.refine(&bisection, Refinement::NewestVertex)
            .triangle_count(),
        4
    );
    let digest: u64 = mesh.refine_uniformly(Refinement::LongestEdge).digest();
    assert_ne!(digest, mesh.digest());

    let plate = Polygon::new(vec![[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]])
        .hole(vec![[0.4, 0.3], [0.9, 0.3], [0.6, 0.7]])
        .slit(vec![[2.0, 0.5], [1.6, 0.5]])
        .mesh(0.5)?;
    let parts = [
        PolygonPart::Outer,
        PolygonPart::Hole(0),
        PolygonPart::SlitLeft(0),
        PolygonPart::SlitRight(0),
    ];
    let labels: HashSet<u32> = plate.boundary().map(|(_, label)| label).collect();
    assert_eq!(labels, HashSet::from(parts.map(PolygonPart::label)));
    Ok(())
}

#[test]
fn expressions_and_fields() -> Result<()> {
    let expression: Expression = "(1-X)**2.0 + y".parse()?;
    assert_eq!(expression.to_string(), "(1 - x)^2 + y");
    assert!(!expression.uses_term_number());
    let [by_x, by_y]: [Field; 2] = expression.gradient();
    assert_eq!((by_x.at([3.0, 0.0], 0), by_y.at([3.0, 0.0], 0)), (4.0, 1.0));
    assert_eq!(Field::from(expression).at([3.0, 1.0], 0), 5.0);
    let term = Expression::parse_term("1/m")?;
    assert_eq!(
        (term.uses_term_number(), term.term(4).constant()),
        (true, Some(0.25))
    );
    assert!(Expression::functions().any(|name: &'static str| name == "atan2"));

    let sum = Field::batched(|x, y, out| {
        for (k, out) in out.iter_mut().enumerate() {
            *out = x[k] + y[k];
        }
    });
    let field = Field::by_region([(1, sum), (2, Field::from(|x: f64, y: f64| x * y))], 9.0);
    assert_eq!(
        [0, 1, 2].map(|region| field.at([2.0, 3.0], region)),
        [9.0, 5.0, 6.0]
    );
    assert_eq!(
        (field.constant(), Field::from(2.0).constant()),
        (None, Some(2.0))
    );
    Ok(())
}

#[test]
fn problems_and_solutions() -> Result<()> {
    // u = x + 2y, whose flux A∇u + q is (4, 7.5).
    let plane = |x: f64, y: f64| x + 2.0 * y;
    let right = Boundary::matching(|x, _| x > 0.999).and(Boundary::labelled([0]));
    let problem = Problem::new()
        .diffusion(Diffusion::tensor(2.0, 0.5, 3.0))
        .source(0.0)
        .flux(1.0, 1.0)
        .dirichlet(plane)
        .boundary(right, Condition::neumann(4.0))
        .boundary(
            Boundary::matching(|_, y| y < 0.001),
            Condition::dirichlet(plane),
        );
    assert_eq!(problem.diffusion_at([0.0; 2], 0), [[2.0, 0.5], [0.5, 3.0]]);
    assert_eq!(
        (problem.source_at([0.0; 2], 0), problem.flux_at([0.0; 2], 0)),
        (0.0, [1.0, 1.0])
    );
    for (diffusion, entry) in [
        (Diffusion::diagonal(1.0, 5.0), 5.0),
        (Diffusion::from(7.0), 7.0),
    ] {
        assert_eq!(
            Problem::default()
                .diffusion(diffusion)
                .diffusion_at([0.0; 2], 0)[1][1],
            entry
        );
    }

    let goal = Goal::new().weight(1.0).flux(0.0, -1.0);
    assert_eq!(goal.weight_at([0.0; 2], 0), 1.0);
    for element in [Element::P1, Element::P2] {
        let adaptive = Adaptive::new(Shape::Square.mesh(2)?, problem.clone())
            .mesh(Shape::UnitSquare.mesh(2)?)
            .element(element)
            .goal(goal.clone());
        adaptive.check()?;
        let (solution, value): (Solution, Option<f64>) = adaptive.solve()?;
        assert!(close(value.unwrap(), 3.5) && close(solution.energy(), 4.0));
        assert!(
            solution.element() == element && solution.random().is_none() && solution.dofs() >= 12
        );
        assert_eq!(solution.indices(), &IndexSet::constant());
        assert_eq!(solution.problem().flux_at([0.0; 2], 0), [1.0, 1.0]);
        assert!(close(solution.value_at([0.3, 0.4])?, 1.1));
        let mesh: &Mesh = solution.mesh();
        for vertex in mesh.vertices() {
            let [x, y] = mesh.point(vertex);
            assert!(close(solution.mean(vertex), plane(x, y)) && solution.variance(vertex) == 0.0);
        }
        let gradient: [f64; 2] = solution.gradient(mesh.locate([0.3, 0.4])?.0, [0.2, 0.3, 0.5]);
        assert!(close(gradient[0], 1.0) && close(gradient[1], 2.0));
        let digest: u64 = solution.digest();
        assert_eq!(digest, adaptive.solve()?.0.digest());

        assert!(Exact::new(plane, 1.0, 2.0).energy_error(&solution)? < 1e-9);
        let other = Exact::from("2*x + 2*y".parse::<Expression>()?);
        assert!(close(other.energy_error(&solution)?, 2_f64.sqrt()));
        assert!(close(other.goal_error(&solution, &goal)?, 0.5));
    }
    Ok(())
}

#[test]
fn the_loop() -> Result<()> {
    let iterations: Iterations = heated()?.iterations(Stop::after_iterations(3));
    let all: Vec<Iteration> = iterations.collect::<Result<_>>()?;
    let (first, last) = (&all[0], &all[2]);
    assert_eq!(
        (first.number(), first.solution().dofs(), first.stopped()),
        (1, 33, None)
    );
    assert_eq!(last.stopped(), Some(Reason::Iterations));
    assert!(last.estimate() < first.estimate() && last.estimate() == last.primal_estimate());
    assert!(last.dual_solution().is_none() && last.dual_spatial().is_none());
    assert_eq!(
        (last.goal(), last.dual_estimate(), last.solver_steps()),
        (None, None, 0)
    );
    let Timings {
        solve,
        estimate,
        mark,
        refine,
        ..
    } = first.timings();
    assert!(solve + estimate + mark + refine > Duration::ZERO);

    let mut limits = Limits::default();
    assert!(limits.spatial_dofs <= Limits::MAX_SPATIAL_DOFS && limits.spatial_dofs <= limits.dofs);
    limits.iterations = 2;
    let mut small = Limits::default();
    (small.spatial_dofs, small.dofs) = (40, 40);
    assert_eq!(Stop::default().within(limits).limits(), limits);
    let stops = [
        (
            Stop::at_tolerance(0.1).or_iterations(50),
            Reason::Tolerance,
            true,
        ),
        (Stop::at_dofs(50).or_tolerance(0.0), Reason::Dofs, true),
        (
            Stop::after_iterations(1).or_dofs(1000),
            Reason::Iterations,
            true,
        ),
        (
            Stop::default().within(limits),
            Reason::IterationLimit,
            false,
        ),
        (Stop::default().within(small), Reason::DofLimit, false),
    ];
    for (stop, reason, is_success) in stops {
        assert_eq!(
            (heated()?.run(stop)?.stopped(), reason.is_success()),
            (Some(reason), is_success)
        );
    }
    let nothing =
        Adaptive::new(Shape::Square.mesh(2)?, Problem::new()).run(Stop::after_iterations(5))?;
    assert_eq!(nothing.stopped(), Some(Reason::ZeroEstimate));
    assert_eq!(Reason::Resolution.to_string(), "resolution-limit");
    Ok(())
}

struct Areas;

impl Estimator for Areas {
    fn estimate(&self, solution: &Solution) -> Result<Estimate> {
        let mesh = solution.mesh();
        Ok(Estimate::new(
            Entities::Elements,
            mesh.triangles()
                .map(|triangle| mesh.area(triangle))
                .collect(),
        ))
    }
}

struct Largest;

impl Marker for Largest {
    fn mark(&self, indicators: &Indicators) -> Vec<usize> {
        indicators.largest(indicators.iteration())
    }
}

#[test]
fn estimators_and_markers() -> Result<()> {
    let methods = [
        heated()?.estimator(TwoLevel::on_edges().subdivision(Subdivision::Bisec3)),
        heated()?.estimator(TwoLevel::on_elements()).ties(Ties::All),
        heated()?.estimator(Hierarchical::on_edges().subdivision(Subdivision::Red)),
        heated()?
            .estimator(Hierarchical::on_elements())
            .ties(Ties::Seed(3)),
        heated()?
            .estimator(Local::linear(Subdivision::Red))
            .ties(Ties::Geometric),
        heated()?
            .estimator(Local::quadratic())
            .marker(Maximum::new(0.5)?),
        heated()?
            .element(Element::P2)
            .estimator(Local::default())
            .marker(Doerfler::new(0.3)?),
        heated()?
            .estimator(Areas)
            .marker(Largest)
            .refinement(Refinement::LongestEdge),
        heated()?
            .estimator(|solution: &Solution| Areas.estimate(solution))
            .marker(|indicators: &Indicators| indicators.bulk(0.5)),
    ];
    for method in methods {
        assert!(
            method
                .run(Stop::after_iterations(2))?
                .solution()
                .mesh()
                .triangle_count()
                > 96
        );
    }

    let solution = heated()?.solve()?.0;
    let estimator: &dyn Estimator = &TwoLevel::on_edges();
    let estimate: Estimate = estimator.estimate(&solution)?;
    assert_eq!(estimate.entities(), Entities::Edges);
    assert!(close(
        estimate.squares().iter().sum(),
        estimate.value().powi(2)
    ));
    assert_eq!(estimate.squares_on_elements(solution.mesh()).len(), 96);
    assert_eq!(estimate.with_value(2.0).value(), 2.0);

    let indicators = Indicators::new(&[1.0, 9.0, 4.0]);
    assert_eq!(
        (indicators.squares().len(), indicators.largest_square()),
        (3, 9.0)
    );
    assert_eq!(indicators.at_least(4.0), [1, 2]);
    assert_eq!(indicators.with_squares(&[5.0, 0.0, 1.0]).largest(1), [0]);
    let marker: &dyn Marker = &Doerfler::new(0.5)?;
    assert_eq!(marker.mark(&indicators), [1]);
    Ok(())
}

#[test]
fn goals() -> Result<()> {
    let goal = Goal::mollifier([0.5, 0.5], 0.4, &Shape::LShape.mesh(3)?)?;
    for marking in [
        GoalMarking::Union,
        GoalMarking::Smaller,
        GoalMarking::Combined,
        GoalMarking::Balanced,
        GoalMarking::Primal,
        GoalMarking::Dual,
    ] {
        let last = heated()?
            .goal(goal.clone())
            .goal_marking(marking)
            .run(Stop::after_iterations(2))?;
        assert!(close(
            last.estimate(),
            last.spatial().value() * last.dual_spatial().unwrap().value()
        ));
        assert!(last.dual_estimate() > Some(0.0) && last.dual_solution().unwrap().energy() > 0.0);
        assert!((last.goal().unwrap() - 0.1144).abs() < 0.001);
    }
    Ok(())
}

#[test]
fn random_coefficients() -> Result<()> {
    let uniform = Distribution::uniform();
    assert!(close(uniform.deviation(), 3_f64.sqrt().recip()));
    assert_eq!(
        (uniform.recurrence(3).len(), uniform.polynomials(2, 0.0)[0]),
        (3, 1.0)
    );
    assert!(Distribution::truncated_gaussian(0.5)?.deviation() < 0.5);

    let index = MultiIndex::new(&[1, 0, 2]);
    assert_eq!(
        (index.degree(3), index.support().len(), index.to_string()),
        (2, 2, "1 0 2".to_owned())
    );
    assert_eq!(index.support().last(), Some((3, 2)));
    let set = IndexSet::complete(2, 1)?.with([index]);
    assert_eq!((set.indices().len(), set.parameters()), (4, 3));
    assert_ne!(set.digest(), IndexSet::constant().digest());
    let limits: [usize; 3] = [
        IndexSet::MAX_COMPLETE,
        IndexSet::MAX_DEGREE,
        Random::MAX_LOOKAHEAD,
    ];
    assert!(limits.iter().all(|&limit| limit >= 100));

    let expansions = [
        Expansion::list(vec![0.2.into(), Field::from(|x: f64, _| 0.1 * x)])?,
        Expansion::sequence(|m| Field::from(0.1 / m as f64)),
        Expansion::exponential(0.1, [1.0, 2.0], [[-1.0; 2], [1.0; 2]])?,
        Expansion::fourier(2.0, Expansion::fourier_amplitude(2.0)?)?,
        Expansion::cosine(1.0, 0.3)?,
    ];
    assert_eq!(
        (expansions[0].term_count(), expansions[1].term_count()),
        (Some(2), None)
    );
    let methods = [
        (Choice::Estimate, Solver::Minres),
        (Choice::Reduction, Solver::ConjugateGradients),
    ];
    for (expansion, (choice, solver)) in expansions.into_iter().zip(methods.into_iter().cycle()) {
        let random = Random::new(expansion, uniform)
            .start(IndexSet::complete(2, 1)?)?
            .lookahead(2)?;
        assert_eq!(
            (
                random.terms(2).len(),
                random.detail_set(&IndexSet::constant()).len()
            ),
            (2, 2)
        );
        let last = heated()?
            .random(random)
            .choose(choice)
            .solver(solver)
            .solver_steps(100)
            .parametric_marker(Doerfler::new(0.8)?)
            .run(Stop::after_iterations(2))?;
        let squares: Vec<(&MultiIndex, f64)> = last.parametric_indicators().collect();
        assert!(close(
            squares.iter().map(|entry| entry.1).sum::<f64>().sqrt(),
            last.parametric_estimate()
        ));
        assert!(!last.marked_indices().is_empty() && last.solver_steps() > 0);

        let (solution, at) = (last.solution(), [0.5, 0.5]);
        let Statistics {
            mean,
            deviation,
            first_order,
            total,
            ..
        } = solution.statistics_at(at)?;
        assert!(deviation > 0.0 && first_order.len() >= 2 && first_order[0] <= total[0]);
        assert!(solution.random().is_some() && solution.coefficients_at(at)?[0] == mean);
        assert!((solution.evaluate(at, &[0.0])? - mean).abs() < deviation);
    }
    Ok(())
}

#[test]
fn errors() -> Result<()> {
    let at = [0.0; 2];
    let data = [
        Datum::Diffusion,
        Datum::Term(1),
        Datum::Source,
        Datum::Flux,
        Datum::Dirichlet,
        Datum::Rule(0),
        Datum::Weight,
        Datum::GoalFlux,
        Datum::Exact,
    ];
    let others = [
        Error::NotPositive {
            at,
            eigenvalue: -1.0,
        },
        Error::RandomNotPositive {
            at,
            bound: -1.0,
            terms: 1,
        },
        Error::NoDirichlet { at },
        Error::UnusedRule { rule: 0 },
        Error::Outside { at },
        Error::Mesh("text".into()),
        Error::Expression {
            column: 1,
            message: "text".into(),
        },
        Error::Argument {
            name: "name",
            message: "text".into(),
        },
        Error::Arithmetic("text"),
        Error::NoConvergence {
            steps: 1,
            residual: 1.0,
        },
    ];
    let errors = data
        .map(|datum| Error::NotFinite { datum, at })
        .into_iter()
        .chain(others);
    assert_eq!(
        errors
            .map(|error| error.to_string())
            .collect::<HashSet<_>>()
            .len(),
        19
    );

    let check = |problem| Adaptive::new(Shape::Square.mesh(2)?, problem).check();
    let everywhere = Boundary::matching(|_, _| true);
    assert!(matches!(
        check(Problem::new().diffusion(-1.0)),
        Err(Error::NotPositive { .. })
    ));
    assert!(matches!(
        check(Problem::new().source(f64::NAN)),
        Err(Error::NotFinite {
            datum: Datum::Source,
            ..
        })
    ));
    assert!(matches!(
        check(Problem::new().boundary(everywhere, Condition::neumann(0.0))),
        Err(Error::NoDirichlet { .. })
    ));
    assert!(matches!(
        Shape::Square.mesh(2)?.locate([5.0, 5.0]),
        Err(Error::Outside { .. })
    ));
    assert!(matches!(
        "1 +".parse::<Expression>(),
        Err(Error::Expression { column: 4, .. })
    ));
    assert!(matches!(
        Doerfler::new(2.0),
        Err(Error::Argument { name: "theta", .. })
    ));
    Ok(())
}
