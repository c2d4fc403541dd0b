//! The stages of one iteration, on a uniform mesh of 131,072 triangles unless their name says otherwise.
#![allow(missing_docs, reason = "criterion's macros define public functions")]

use criterion::{Criterion, criterion_group, criterion_main};
use tifiss_core::estimate::{Estimator, Hierarchical, Local, TwoLevel};
use tifiss_core::mark::Indicators;
use tifiss_core::mesh::{Edge, Mesh, Refinement, Shape};
use tifiss_core::random::{Distribution, Expansion, IndexSet, Random};
use tifiss_core::{Adaptive, Diffusion, Element, Expression, Problem, Result};

/// The square, refined along x = 0, which is the first cut of its tree.
fn refined_line() -> Result<Mesh> {
    let mut mesh = Shape::Square.mesh(2)?;
    while mesh.triangle_count() < 100_000 {
        let touches = |&edge: &Edge| mesh.ends(edge).iter().any(|&end| mesh.point(end)[0] == 0.0);
        let bisection = mesh.closure(mesh.edges().filter(touches));
        mesh = mesh.refine(&bisection, Refinement::NewestVertex);
    }
    Ok(mesh)
}

fn measure(criterion: &mut Criterion) -> Result<()> {
    let (mesh, source) = (Shape::Square.mesh(8)?, Problem::new().source(1.0));
    let constant = Adaptive::new(
        mesh.clone(),
        source.clone().diffusion(Diffusion::diagonal(1.0, 100.0)),
    );
    let random = Random::new(Expansion::fourier(2.0, 0.547)?, Distribution::uniform())
        .start(IndexSet::complete(3, 2)?)?;
    let problems = [
        ("P1", constant.clone()),
        (
            "P1, expression",
            Adaptive::new(
                mesh.clone(),
                source
                    .clone()
                    .diffusion("2 + sin(x*y)".parse::<Expression>()?),
            ),
        ),
        ("P2", constant.clone().element(Element::P2)),
        (
            "P2, refined along a line",
            constant.clone().mesh(refined_line()?).element(Element::P2),
        ),
        (
            "P6, 2,048 triangles",
            constant
                .clone()
                .mesh(Shape::Square.mesh(5)?)
                .element(Element::P6),
        ),
        (
            "10 indices",
            Adaptive::new(mesh.clone(), source).random(random),
        ),
    ];
    for (name, adaptive) in problems {
        criterion.bench_function(&format!("solve/{name}"), |bencher| {
            bencher.iter(|| adaptive.solve())
        });
    }

    let solution = constant.solve()?.0;
    let estimators: [(_, &dyn Estimator); 3] = [
        ("two-level", &TwoLevel::on_edges()),
        ("hierarchical", &Hierarchical::on_elements()),
        ("local", &Local::default()),
    ];
    for (name, estimator) in estimators {
        criterion.bench_function(&format!("estimate/{name}"), |bencher| {
            bencher.iter(|| estimator.estimate(&solution))
        });
    }

    let estimate = TwoLevel::on_edges().estimate(&solution)?;
    let indicators = Indicators::new(estimate.squares());
    criterion.bench_function("mark", |bencher| bencher.iter(|| indicators.bulk(0.5)));
    let (edges, marked): (Vec<_>, _) = (mesh.edges().collect(), indicators.bulk(0.5));
    let refine = || {
        mesh.refine(
            &mesh.closure(marked.iter().map(|&place| edges[place])),
            Refinement::NewestVertex,
        )
    };
    criterion.bench_function("refine", |bencher| bencher.iter(refine));
    Ok(())
}

fn stages(criterion: &mut Criterion) {
    measure(criterion).expect("the problems are sound");
}

criterion_group!(name = benches; config = Criterion::default().sample_size(10); targets = stages);
criterion_main!(benches);
