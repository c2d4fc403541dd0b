//! Elements of any degree, reaction and Robin terms, and what a run keeps of them.

use std::fs;

use tifiss_repro::engine::mesh::Point;
use tifiss_repro::{Experiment, Run, Snapshot};

use crate::study::{Study, edit, project, rehash, warned};

const INSIDE: [f64; 3] = [0.21, 0.47, 0.32];

fn point_in(snapshot: &Snapshot, triangle: usize) -> Point {
    let corners = snapshot.triangles()[triangle].map(|vertex| snapshot.points()[vertex]);
    [0, 1].map(|k| (0..3).map(|own| INSIDE[own] * corners[own][k]).sum())
}

fn last(run: &Run, column: &str) -> f64 {
    run.iterations().last(column).unwrap()
}

#[test]
fn each_degree_finds_and_keeps_a_polynomial_of_its_own() {
    for p in 3..=8 {
        let s = "((1 + x + 2*y)/4)";
        let (study, _) = Study::with_run(&format!(
            "domain: {{shape: unit-square, level: 2}}
problem:
  reaction: 2 + y
  source: (2 + y)*{s}^{p} - 5/16*{p}*({p} - 1)*{s}^({p} - 2)
  dirichlet: {s}^{p}
  boundary: [{{where: x == 1, robin: 3, neumann: {p}/4*{s}^({p} - 1) + 3*{s}^{p}}}]
method: {{element: P{p}}}
stop: {{iterations: 1}}"
        ));
        let run = study.run("small");
        assert_eq!(run.best_rate(), -f64::from(p) / 2.0);
        let snapshot = run.last_snapshot().unwrap();
        for triangle in 0..snapshot.triangles().len() {
            let [x, y] = point_in(&snapshot, triangle);
            let kept = snapshot.value_in("solution", triangle, INSIDE).unwrap();
            let gap = kept - ((1.0 + x + 2.0 * y) / 4.0).powi(p);
            assert!(gap.abs() < 1e-12, "P{p}: {gap}");
        }
        assert!(snapshot.value_in("solution", 32, INSIDE).is_err());
        study.expect(&["verify", "--strict"], 0, &["1 identical"]);
    }
}

#[test]
fn a_snapshot_holds_the_whole_mean_variance_and_dual() {
    for element in ["P3", "P8"] {
        let (study, _) = Study::with_run(&format!(
            "domain: {{shape: l-shape, level: 2}}
problem: {{source: 1, reaction: 1, boundary: [{{where: x == 1, robin: 2}}]}}
random: {{expansion: fourier, start: {{parameters: 2, degree: 1}}}}
goal: {{weight: 2 + x}}
method: {{element: {element}}}
stop: {{iterations: 2}}"
        ));
        let run = study.run("small");
        let (adaptive, stop) = Experiment::of_run(&run).unwrap().adaptive().unwrap();
        let (solved, snapshot) = (adaptive.run(stop).unwrap(), run.last_snapshot().unwrap());
        for triangle in 0..snapshot.triangles().len() {
            let at = point_in(&snapshot, triangle);
            let statistics = solved.solution().statistics_at(at).unwrap();
            for (field, value) in [
                ("mean", statistics.mean),
                ("variance", statistics.deviation.powi(2)),
                (
                    "dual",
                    solved.dual_solution().unwrap().value_at(at).unwrap(),
                ),
                ("weight", 2.0 + at[0]),
            ] {
                let kept = snapshot.value_in(field, triangle, INSIDE).unwrap();
                assert!((kept / value - 1.0).abs() < 1e-10, "{element}, {field}");
            }
        }
    }
}

#[test]
fn a_picture_shows_what_lies_between_the_vertices() {
    // The solution is 0 at every vertex, and reaches ±700 between them.
    let (study, run) = Study::with_run(
        "domain: {shape: unit-square, level: 2}
problem: {source: 700*16*pi^2*sin(4*pi*x), dirichlet: 700*sin(4*pi*x)}
method: {element: P5}
stop: {iterations: 1}",
    );
    let is_high_tick = |line: &str| line.parse().is_ok_and(|tick: f64| tick >= 500.0);
    let plot = ["plot", "small", "--kind", "solution", "-o", "u.svg"];
    for options in [&[][..], &["--surface"]] {
        study.ok(&[&plot, options].concat());
        let svg = fs::read_to_string(study.path("u.svg")).unwrap();
        assert!(svg.lines().any(is_high_tick), "{options:?}");
    }

    edit(&run.join("snapshots/001-lattice.csv"), |text| {
        text.replacen("\n7,2,1,", "\n7,1,2,", 1)
    });
    rehash(&run);
    study.expect(&plot, 1, &["001-lattice.csv", "in order"]);
    study.expect(&["verify"], 1, &["diverged", "001-lattice.csv"]);
}

#[test]
fn a_reference_gives_the_true_error_with_reaction_and_robin_terms() {
    let u = "cos(3*pi*x)*cos(2*pi*y)";
    for (element, level, reference) in [
        ("P1", 4, "{element: P4}"),
        ("P2", 3, "{element: P5, tolerance: 1e-3}"),
        ("P4", 2, "{element: P7}"),
        ("P8", 2, "{refinements: 1}"),
    ] {
        let error = |in_problem: &str, rest: &str| {
            let experiment = format!(
                "domain: {{shape: unit-square, level: {level}}}
problem: {{reaction: 900, source: (900 + 13*pi^2)*{u}, boundary: [{{robin: 80, neumann: 80*{u}}}], {in_problem}}}
method: {{element: {element}, quadrature: adaptive}}
stop: {{iterations: 1}}
{rest}"
            );
            last(&warned(&experiment, &[]), "error")
        };
        let exact = error(&format!("exact: {u}"), "");
        let measured = error("", &format!("reference: {reference}"));
        assert!(
            (measured / exact - 1.0).abs() < 0.01,
            "{element}: {measured} against {exact}"
        );
    }
}

#[test]
fn a_reference_that_cannot_judge_the_run_says_so() {
    let with = |reference: &str| {
        format!(
            "domain: {{shape: l-shape, level: 2}}\nproblem: {{source: 1}}\nmethod: {{element: P7}}\n\
             stop: {{iterations: 2}}\nreference: {reference}"
        )
    };
    // At a corner, a higher degree alone gains little.
    let weak = warned(&with("{element: P8}"), &["not clearly better"]);
    let sound = warned(&with("{tolerance: 2e-4}"), &[]);
    assert!(last(&weak, "error") < 0.7 * last(&sound, "error"));
    let worse = warned(&with("{tolerance: 0.1}"), &["empty in 2 row(s)"]);
    assert_eq!(worse.iterations().last("error"), None);

    // The solution is in the space, so the energies differ by rounding.
    let exact = warned(
        "domain: unit-square\nproblem: {source: 2*(x - x^2 + y - y^2)}\nmethod: {element: P6}\n\
         stop: {iterations: 1}\nreference: {element: P8}",
        &["ended on the coarse mesh", "more than rounding"],
    );
    assert_eq!(exact.iterations().last("error"), None);
}

#[test]
fn a_region_has_its_own_reaction_and_no_dirichlet_boundary_is_needed() {
    let study = Study::new();
    let mesh = fs::read(project("experiments/gallery/two-materials.msh")).unwrap();
    study.write("own.msh", mesh).write(
        "own.yaml",
        "domain: {shape: file, path: own.msh}
problem:
  regions: [{group: copper, reaction: 5, source: 10}]
  boundary: [{neumann: 0}]
probes: [[0.1, 0.1]]
stop: {iterations: 1}",
    );
    study.ok(&["run", "own.yaml"]);
    let run = study.run("own");
    assert!((last(&run, "probe_1") - 2.0).abs() < 1e-12);
    // The core has the area 0.24.
    assert!((last(&run, "energy").powi(2) - 5.0 * 4.0 * 0.24).abs() < 1e-11);
    let negative = ["run", "own.yaml", "--set", "problem.regions.1.reaction=-1"];
    study.expect(&negative, 2, &["own.yaml:3:", "must not be negative"]);
}

#[test]
fn a_default_that_is_written_out_keeps_the_input_hash() {
    let study = Study::new();
    study.write(
        "own.yaml",
        "domain: square\nproblem: {boundary: [{robin: 1}]}\nmethod: {element: P5}\nstop: {iterations: 1}",
    );
    let hash = |change: &str| {
        let printed = study.ok(&["check", "own.yaml", "--set", change]);
        printed.split_whitespace().last().unwrap().to_owned()
    };
    let plain = hash("method.estimator=enriched");
    let theta = tifiss_repro::engine::Element::P5.default_theta();
    for change in [
        "problem.reaction=0",
        "problem.boundary.1.neumann=0",
        "method.theta=null",
        &format!("method.theta={theta}"),
        "snapshots=[{elements: 40000}]",
    ] {
        assert_eq!(hash(change), plain, "{change}");
    }
    assert_ne!(hash("problem.reaction=1"), plain);
}
