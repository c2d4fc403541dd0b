//! An estimator of one's own: the classical residual estimator for P1 and −Δu + cu = f.

use tifiss_core::estimate::{Entities, Estimate, Estimator};
use tifiss_core::mesh::{Edge, Shape, Triangle};
use tifiss_core::quadrature::Rule;
use tifiss_core::{Adaptive, Problem, Result, Solution, Stop};

/// η_T² = |T| ‖f − c u_h‖² on T, plus half of |E| ‖jump of the normal derivative‖² on each inner side E.
struct Residual;

impl Estimator for Residual {
    fn estimate(&self, solution: &Solution) -> Result<Estimate> {
        let (mesh, problem) = (solution.mesh(), solution.problem());
        let rule = Rule::of_order(4)?;
        // The shape functions are evaluated at the rule's points once, for all triangles.
        let sampled = solution.sampled_at(&Vec::from_iter(rule.points().map(|(at, _)| at)));
        let inside = |triangle: Triangle| {
            let (region, mut values) = (mesh.region(triangle), sampled.in_triangle(triangle, 0));
            let integral = rule.integrate(mesh, triangle, |at, _| {
                let (u, _gradient) = values.next().expect("a value for each point of the rule");
                (problem.source_at(at, region) - problem.reaction_at(at, region) * u).powi(2)
            });
            mesh.area(triangle) * integral
        };
        let jump = |edge: Edge| {
            let (left, Some(right)) = mesh.neighbours(edge) else {
                return 0.0;
            };
            let [p, q] = [left, right].map(|triangle| solution.gradient(triangle, [1.0 / 3.0; 3]));
            let [a, b] = mesh.ends(edge).map(|vertex| mesh.point(vertex));
            ((p[0] - q[0]) * (b[1] - a[1]) - (p[1] - q[1]) * (b[0] - a[0])).powi(2)
        };
        let square = |triangle: Triangle| {
            inside(triangle) + mesh.sides(triangle).map(jump).iter().sum::<f64>() / 2.0
        };
        Ok(Estimate::new(
            Entities::Elements,
            mesh.triangles().map(square).collect(),
        ))
    }
}

fn main() -> Result<()> {
    let problem = Problem::new()
        .reaction(10.0)
        .source(|x: f64, y: f64| (x + y).exp());
    let adaptive = Adaptive::new(Shape::LShape.mesh(3)?, problem).estimator(Residual);
    println!("     dofs   estimate  estimate × √dofs");
    for iteration in adaptive.iterations(Stop::at_dofs(20_000)) {
        let iteration = iteration?;
        let (dofs, estimate) = (iteration.solution().dofs(), iteration.estimate());
        println!(
            "{dofs:9} {estimate:10.3e}  {:.3}",
            estimate * (dofs as f64).sqrt()
        );
    }
    Ok(())
}
