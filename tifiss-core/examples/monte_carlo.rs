//! Collocation against Monte Carlo: how long each takes to four digits of a mean, with a lognormal coefficient in eight
//! parameters. This is the problem of `experiments/collocation/groundwater.yaml`.

use std::f64::consts::TAU;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Instant;

use rayon::prelude::*;
use tifiss_core::mesh::Shape;
use tifiss_core::random::{Collocation, Distribution, Expansion, Transform};
use tifiss_core::{Adaptive, Boundary, Condition, Element, Problem, Result, Stop};

const PARAMETERS: usize = 8;
const PROBE: [f64; 2] = [0.5, 0.5];
/// The relative error to reach. For Monte Carlo it is one standard error.
const WANTED: f64 = 1e-4;
const SAMPLES: usize = 5000;

/// A standard normal number for a sample and a parameter, by Box and Muller's formula.
fn gaussian(sample: usize, parameter: usize) -> f64 {
    let [radius, angle] = [0, 1].map(|part| {
        let mut hasher = DefaultHasher::new();
        (sample, parameter, part).hash(&mut hasher);
        (hasher.finish() as f64 + 0.5) / 2_f64.powi(64)
    });
    (-2.0 * radius.ln()).sqrt() * (TAU * angle).cos()
}

fn main() -> Result<()> {
    let mesh = Shape::UnitSquare.mesh(2)?;
    let closed = Boundary::matching(|_, y| y == 0.0 || y == 1.0);
    let problem =
        (Problem::new().diffusion(0.0).source(1.0)).boundary(closed, Condition::neumann(0.0));
    let expansion = Expansion::exponential(0.3, [2.0, 2.0], mesh.bounds())?;
    let collocation = Collocation::new(PARAMETERS, Distribution::gaussian())?
        .expansion(&expansion, Transform::Exp);
    let adaptive = (Adaptive::new(mesh, problem.clone()).element(Element::P3))
        .collocation(collocation.clone());

    // A much longer run tells from which iteration on the digits are right.
    let (start, mut steps) = (Instant::now(), Vec::new());
    for iteration in adaptive.iterations(Stop::at_tolerance(4e-5)) {
        let iteration = iteration?;
        let mean = iteration.solution().value_at(PROBE)?;
        steps.push((mean, start.elapsed().as_secs_f64(), iteration));
    }
    let known = steps[steps.len() - 1].0;
    let wrong = steps
        .iter()
        .rposition(|step| (step.0 / known - 1.0).abs() > WANTED);
    let (mean, seconds, iteration) = &steps[wrong.map_or(0, |last| last + 1)];
    let points = iteration.solution().indices().indices().len();
    println!(
        "collocation: mean {mean:.6} against {known:.6}, from {points} points in {seconds:.3} s"
    );

    // Monte Carlo gets that iteration's mesh for nothing, and estimates no errors.
    let solve = |sample: usize| {
        let y: Vec<_> = (0..PARAMETERS).map(|m| gaussian(sample, m)).collect();
        let plain = Adaptive::new(
            iteration.solution().mesh().clone(),
            collocation.problem_at(&problem, &y)?,
        );
        plain.element(Element::P3).solve()?.0.value_at(PROBE)
    };
    let start = Instant::now();
    let values = (0..SAMPLES)
        .into_par_iter()
        .map(solve)
        .collect::<Result<Vec<_>>>()?;
    let each = start.elapsed().as_secs_f64() / SAMPLES as f64;
    let mean = values.iter().sum::<f64>() / SAMPLES as f64;
    let variance =
        values.iter().map(|own| (own - mean).powi(2)).sum::<f64>() / (SAMPLES - 1) as f64;
    let (error, needed) = (
        (variance / SAMPLES as f64).sqrt(),
        variance / (WANTED * mean).powi(2),
    );
    println!(
        "Monte Carlo: mean {mean:.4} ± {error:.4} from {SAMPLES} samples of {:.0} µs",
        each * 1e6
    );
    println!(
        "it needs {needed:.1e} samples in {:.0} s: {:.0} times as long",
        needed * each,
        needed * each / seconds
    );
    Ok(())
}
