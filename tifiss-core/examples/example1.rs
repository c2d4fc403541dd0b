//! Example 1 of the paper: anisotropic diffusion on a square. An argument sets the tolerance.

use tifiss_core::estimate::TwoLevel;
use tifiss_core::mark::Doerfler;
use tifiss_core::mesh::Shape;
use tifiss_core::{Adaptive, Diffusion, Problem, Stop};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let tolerance = std::env::args()
        .nth(1)
        .map_or(Ok(1e-3), |text| text.parse())?;
    let problem = Problem::new()
        .diffusion(Diffusion::diagonal(1.0, 100.0))
        .source(1.0);
    let adaptive = Adaptive::new(Shape::Square.mesh(3)?, problem)
        .estimator(TwoLevel::on_edges())
        .marker(Doerfler::new(0.5)?);

    println!("iteration      dofs   estimate  u(0, 0)");
    for iteration in adaptive.iterations(Stop::at_tolerance(tolerance)) {
        let iteration = iteration?;
        let solution = iteration.solution();
        let centre = solution.value_at([0.0, 0.0])?;
        println!(
            "{:9} {:9} {:10.3e}  {centre:.8}",
            iteration.number(),
            solution.dofs(),
            iteration.estimate()
        );
    }
    Ok(())
}
