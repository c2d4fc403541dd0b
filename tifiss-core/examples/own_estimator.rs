//! An estimator of one's own: the classical jump estimator for P1 and the Laplacian.

use tifiss_core::estimate::{Entities, Estimate, Estimator};
use tifiss_core::mesh::{Edge, Shape};
use tifiss_core::{Adaptive, Problem, Result, Solution, Stop};

/// η_E = |E| times the jump of the normal derivative across the edge E.
struct Jumps;

impl Estimator for Jumps {
    fn estimate(&self, solution: &Solution) -> Result<Estimate> {
        let mesh = solution.mesh();
        let square = |edge: Edge| {
            let (left, Some(right)) = mesh.neighbours(edge) else {
                return 0.0;
            };
            let [p, q] = [left, right].map(|triangle| solution.gradient(triangle, [1.0 / 3.0; 3]));
            let [a, b] = mesh.ends(edge).map(|vertex| mesh.point(vertex));
            ((p[0] - q[0]) * (b[1] - a[1]) - (p[1] - q[1]) * (b[0] - a[0])).powi(2)
        };
        Ok(Estimate::new(
            Entities::Edges,
            mesh.edges().map(square).collect(),
        ))
    }
}

fn main() -> Result<()> {
    let adaptive =
        Adaptive::new(Shape::LShape.mesh(3)?, Problem::new().source(1.0)).estimator(Jumps);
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
