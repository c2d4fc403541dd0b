//! What the tests share.

use tifiss_core::estimate::{Enriched, Hierarchical, Local, TwoLevel};
use tifiss_core::mesh::{Mesh, MeshBuilder, Point, Shape};
use tifiss_core::{Adaptive, Element, Exact, Expression, Problem, Stop, Subdivision};

pub fn formula(text: &str) -> Expression {
    text.parse().unwrap()
}

/// Each method with its name and its rate.
pub fn methods(adaptive: Adaptive) -> Vec<(&'static str, f64, Adaptive)> {
    let base = || adaptive.clone();
    vec![
        (
            "two-level, edges",
            -0.5,
            base().estimator(TwoLevel::on_edges()),
        ),
        (
            "two-level, elements, red",
            -0.5,
            base().estimator(TwoLevel::on_elements().subdivision(Subdivision::Red)),
        ),
        (
            "hierarchical, edges",
            -0.5,
            base().estimator(Hierarchical::on_edges()),
        ),
        (
            "hierarchical, elements",
            -0.5,
            base().estimator(Hierarchical::on_elements()),
        ),
        ("local", -0.5, base().estimator(Local::default())),
        (
            "local, quadratic",
            -0.5,
            base().estimator(Local::quadratic()),
        ),
        ("P2", -1.0, base().element(Element::P2)),
        (
            "enriched, elements",
            -0.5,
            base().estimator(Enriched::on_elements()),
        ),
        ("P3", -1.5, base().element(Element::P3)),
    ]
}

/// Requires the rate to a tenth, and an effectivity within bounds, from `from` dofs to `to`.
pub fn assert_converges(
    adaptive: Adaptive,
    exact: &Exact,
    [from, to]: [usize; 2],
    bounds: [f64; 2],
) {
    for (name, best, adaptive) in methods(adaptive) {
        let mut errors = Vec::new();
        for iteration in adaptive
            .iterations(Stop::at_dofs(to))
            .map(Result::unwrap)
            .filter(|it| it.solution().dofs() >= from)
        {
            let error = exact.energy_error(iteration.solution()).unwrap();
            let effectivity = iteration.estimate() / error;
            assert!(
                bounds[0] < effectivity && effectivity < bounds[1],
                "{name}: effectivity {effectivity}"
            );
            errors.push((iteration.solution().dofs(), error));
        }
        assert!(rate(&errors) < 0.9 * best, "{name}: rate {}", rate(&errors));
    }
}

/// The slope of the line that fits the logarithms of dofs and errors best.
pub fn rate(errors: &[(usize, f64)]) -> f64 {
    let logs: Vec<_> = errors
        .iter()
        .map(|&(dofs, error)| [(dofs as f64).ln(), error.ln()])
        .collect();
    let mean = logs.iter().map(|point| point[0]).sum::<f64>() / logs.len() as f64;
    let moment = |k: usize| {
        logs.iter()
            .map(|point| (point[0] - mean) * point[k])
            .sum::<f64>()
    };
    moment(1) / moment(0)
}

/// P1 to P8.
pub fn elements() -> impl Iterator<Item = Element> {
    (1..=8).map(|degree| Element::of_degree(degree).unwrap())
}

/// Kellogg's solution with the exponent 0.1 around a centre, and its problem on the square there.
pub fn kellogg(centre: f64) -> (Adaptive, Exact) {
    let at_centre = |text: &str| {
        formula(
            &text
                .replace('X', &format!("(x - {centre})"))
                .replace('Y', &format!("(y - {centre})"))
                .replace('S', "14.92256510455152"),
        )
    };
    let solution = at_centre(
        "(X^2 + Y^2)^0.05 * if(Y >= 0, \
        if(X >= 0, cos(0.1*(pi/2 + S))*cos(0.1*(atan2(Y, X) - pi/4)), cos(pi/40)*cos(0.1*(abs(atan2(Y, X)) - pi - S))), \
        if(X < 0, cos(0.1*S)*cos(0.1*(atan2(Y, X) + 3*pi/4)), cos(pi/40)*cos(0.1*(atan2(Y, X) + pi/2 + S))))",
    );
    let problem = Problem::new()
        .diffusion(at_centre("if(X*Y > 0, 161.4476387975881, 1)"))
        .dirichlet(solution.clone());
    let mesh = mapped(&Shape::Square.mesh(2).unwrap(), |point| {
        point.map(|value| value + centre)
    });
    (Adaptive::new(mesh, problem), solution.into())
}

/// A coarse mesh with its vertices moved.
pub fn mapped(mesh: &Mesh, map: impl Fn(Point) -> Point) -> Mesh {
    let mut builder = MeshBuilder::new(
        mesh.vertices()
            .map(|vertex| map(mesh.point(vertex)))
            .collect(),
    );
    for triangle in mesh.triangles() {
        builder.triangle(mesh.corners(triangle).map(|corner| corner.index()), 0);
    }
    builder.build().unwrap()
}

#[track_caller]
pub fn assert_close(ours: f64, expected: f64, within: f64) {
    assert!(
        (ours - expected).abs() <= within * expected.abs(),
        "{ours} is not within {within:e} of {expected}"
    );
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    pool.build().unwrap().install(work)
}
