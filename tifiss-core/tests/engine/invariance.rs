//! A problem that is shifted, scaled or mirrored has the same meshes and, but for rounding, the same numbers.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tifiss_core::mark::Ties;
use tifiss_core::mesh::{Polygon, Shape};
use tifiss_core::random::{Distribution, Expansion, Random};
use tifiss_core::{Adaptive, Boundary, Condition, Exact, Goal, Problem, Stop};

use crate::common::{formula, mapped, methods};

#[derive(Clone, Copy, Debug)]
struct Change {
    shift: [f64; 2],
    length: f64,
    /// 1, or −1 for the mirror image.
    direction: f64,
    conductivity: f64,
    level: f64,
}

const UNCHANGED: Change = Change {
    shift: [0.0; 2],
    length: 1.0,
    direction: 1.0,
    conductivity: 1.0,
    level: 0.0,
};

#[derive(Clone, Copy, Debug)]
enum Variety {
    Plain,
    Goal,
    Random,
}

/// For each iteration, the dofs, and then numbers from which the change is taken out again.
fn course(
    change: Change,
    is_structured: bool,
    variety: Variety,
    method: usize,
) -> Vec<(usize, Vec<f64>)> {
    let Change {
        shift,
        length,
        direction,
        conductivity,
        level,
    } = change;
    let place = |[x, y]: [f64; 2]| [length * (direction * x + shift[0]), length * (y + shift[1])];
    let field = |factor: f64, text: &str| {
        let (x, y) = (
            format!("({direction}*(x/{length} - {}))", shift[0]),
            format!("(y/{length} - {})", shift[1]),
        );
        formula(&format!(
            "{factor}*({})",
            text.replace('X', &x).replace('Y', &y)
        ))
    };
    // Its triangles have one longest side each, so no reference edge is chosen by position.
    let outline = vec![
        [-1.0, -0.83],
        [1.0, -1.07],
        [1.0, 0.9],
        [0.1, 1.2],
        [-0.7, 0.6],
    ];
    let mesh = if is_structured {
        Shape::LShape.mesh(2)
    } else {
        Polygon::new(outline).mesh(9.0)
    };
    let right = field(1.0, "X > 0.99");
    let right = tifiss_core::Field::from(right);
    let solution = format!("{level} + sin(X + 2*Y)");
    let problem = Problem::new()
        .diffusion(field(conductivity, "2 + X*Y"))
        .source(field(conductivity / length.powi(2), "1 + X^2"))
        .dirichlet(field(1.0, &solution))
        .boundary(
            Boundary::matching(move |x, y| right.at([x, y], 0) != 0.0),
            Condition::neumann(field(conductivity / length, "Y")),
        );
    let mut adaptive = Adaptive::new(mapped(&mesh.unwrap(), place), problem).ties(Ties::All);
    match variety {
        Variety::Plain => {}
        Variety::Goal => {
            adaptive = adaptive.goal(Goal::new().weight(field(length.powi(-2), "1 + X")))
        }
        Variety::Random => {
            let terms = vec![
                field(conductivity, "0.3*X").into(),
                field(conductivity, "0.2*cos(Y)").into(),
            ];
            adaptive = adaptive.random(Random::new(
                Expansion::list(terms).unwrap(),
                Distribution::uniform(),
            ));
        }
    }
    let exact = Exact::from(field(1.0, &solution));
    let numbers = |iteration: tifiss_core::Iteration| {
        let (solution, root) = (iteration.solution(), conductivity.sqrt());
        let mut numbers = vec![
            solution.energy() / root,
            iteration.primal_estimate() / root,
            solution.value_at(place([0.4, 0.3])).unwrap() - level,
        ];
        numbers.push(match variety {
            Variety::Plain => exact.energy_error(solution).unwrap() / root,
            Variety::Goal => iteration.estimate(),
            Variety::Random => solution.statistics_at(place([0.4, 0.3])).unwrap().deviation,
        });
        (solution.dofs(), numbers)
    };
    methods(adaptive)
        .swap_remove(method)
        .2
        .iterations(Stop::after_iterations(6))
        .map(|iteration| numbers(iteration.unwrap()))
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(5), failure_persistence: None, max_shrink_iters: 0, ..Default::default() })]

    #[test]
    fn results_follow_the_problem(
        shift in [-30.0..30.0, -30.0..30.0_f64],
        powers in [-6.0..6.0, -9.0..9.0_f64],
        level in -1e3..1e3_f64,
        is_mirrored: bool,
        is_structured: bool,
        variety in prop::sample::select(&[Variety::Plain, Variety::Goal, Variety::Random][..]),
        method in 0..9_usize,
    ) {
        let [length, conductivity] = powers.map(|power| 10_f64.powf(power));
        let direction = if is_mirrored { -1.0 } else { 1.0 };
        let change = Change { shift, length, direction, conductivity, level };
        let [before, after] = [UNCHANGED, change].map(|change| course(change, is_structured, variety, method));
        prop_assert_eq!(before.len(), after.len());
        for (before, after) in before.iter().zip(&after) {
            prop_assert_eq!(before.0, after.0);
            for (a, b) in before.1.iter().zip(&after.1) {
                prop_assert!((a - b).abs() <= 1e-8 * a.abs().max(1.0), "{:?} against {:?}", before, after);
            }
        }
    }
}
