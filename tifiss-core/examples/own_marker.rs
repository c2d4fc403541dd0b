//! A marking strategy of one's own, against Dörfler's, on the L-shaped domain.

use tifiss_core::mark::{Doerfler, Indicators, Marker};
use tifiss_core::mesh::Shape;
use tifiss_core::{Adaptive, Problem, Result, Stop};

/// Equidistribution: marks every indicator whose square is above the mean.
struct AboveMean;

impl Marker for AboveMean {
    fn mark(&self, indicators: &Indicators) -> Vec<usize> {
        let squares = indicators.squares();
        indicators.at_least(squares.iter().sum::<f64>() / squares.len() as f64)
    }
}

fn main() -> Result<()> {
    let adaptive = Adaptive::new(Shape::LShape.mesh(3)?, Problem::new().source(1.0));
    let methods = [
        ("Dörfler", adaptive.clone().marker(Doerfler::new(0.5)?)),
        ("above the mean", adaptive.marker(AboveMean)),
    ];
    for (name, adaptive) in methods {
        let last = adaptive.run(Stop::at_tolerance(2e-3))?;
        println!(
            "{name:>14}: {} iterations, {} dofs",
            last.number(),
            last.solution().dofs()
        );
    }
    Ok(())
}
