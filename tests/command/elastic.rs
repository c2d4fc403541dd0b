//! Elasticity, from a file to its tables, figures and exports.

use std::fs;

use tifiss_repro::Run;

use crate::study::{Study, project, warned};

/// A bar on rollers under the tension 2, whose displacement is (x, −y/4)/100.
const BAR: &str = "domain: {shape: unit-square, level: 2}
problem:
  elasticity: {young: 200, poisson: 0.25, plane: stress}
  boundary:
    - {where: x == 0, dirichlet: [0, free]}
    - {where: y == 0, dirichlet: [FREE, 0]}
    - {where: x == 1, traction: [2, 0]}
    - {traction: [0, 0]}
stop: {iterations: 2}
probes: [[0.8, 0.6]]
";

fn with(experiment: &str, changes: &[&str]) -> (Study, Run) {
    let study = Study::new();
    let changes = changes.iter().flat_map(|own| ["--set", own]);
    let arguments = Vec::from_iter(["run", "own.yaml"].into_iter().chain(changes));
    study.write("own.yaml", experiment).ok(&arguments);
    let run = study.archive().runs().unwrap().remove(0);
    (study, run)
}

#[track_caller]
fn assert_last(run: &Run, known: &[(&str, f64)], within: f64) {
    for &(column, known) in known {
        let ours = run.iterations().last(column).unwrap();
        assert!(
            (ours - known).abs() <= within,
            "{column} is {ours}, not {known}"
        );
    }
}

/// The numbers of a VTU file's array.
fn array(text: &str, name: &str) -> Vec<f64> {
    let rest = text.split_once(&format!("Name=\"{name}\"")).unwrap().1;
    let content = rest.split_once('>').unwrap().1.split_once('<').unwrap().0;
    content
        .split_whitespace()
        .map(|own| own.parse().unwrap())
        .collect()
}

#[test]
fn a_bar_has_its_displacements_and_stresses_in_probes_snapshots_and_vtu() {
    for element in ["null", "P1"] {
        let (study, run) = with(BAR, &[&format!("method.element={element}")]);
        assert_eq!(run.best_rate(), if element == "P1" { -0.5 } else { -2.0 });
        let known = [
            ("probe_1_x", 0.008),
            ("probe_1_y", -0.0015),
            ("probe_1_stress_xx", 2.0),
            ("probe_1_stress_xy", 0.0),
            ("probe_1_von_mises", 2.0),
        ];
        assert_last(&run, &known, 1e-11);
        study.expect(&["verify", "--strict"], 0, &["1 identical"]);

        let snapshot = run.last_snapshot().unwrap();
        assert!((snapshot.value_in("von_mises", 3, [0.2, 0.3, 0.5]).unwrap() - 2.0).abs() < 1e-10);
        let text = tifiss_repro::vtu(&snapshot);
        let (points, moved) = (array(&text, "points"), array(&text, "displacement"));
        assert_eq!(points.len(), moved.len());
        for (point, moved) in points.chunks(3).zip(moved.chunks(3)) {
            assert!(
                (moved[0] - point[0] / 100.0).hypot(moved[1] + point[1] / 400.0) < 1e-14
                    && moved[2] == 0.0
            );
        }
        for (name, known) in [("stress_xx", 2.0), ("stress_yy", 0.0), ("von_mises", 2.0)] {
            let values = array(&text, name);
            assert!(
                values.len() * 3 == points.len()
                    && values.iter().all(|own| (own - known).abs() < 1e-10)
            );
        }
    }
}

#[test]
fn a_snapshot_has_the_stress_of_a_probe_where_that_varies() {
    let (_, run) = with(
        BAR,
        &["problem.source=[y, -x]", "problem.elasticity.plane=strain"],
    );
    let (snapshot, at) = (run.last_snapshot().unwrap(), [0.8, 0.6]);
    let within = |corners: &[usize; 3]| {
        let turn = |k: usize| {
            let [a, b] = [1, 2].map(|step| snapshot.points()[corners[(k + step) % 3]]);
            (a[0] - at[0]) * (b[1] - at[1]) - (a[1] - at[1]) * (b[0] - at[0])
        };
        [0, 1, 2].map(|k| turn(k) / (turn(0) + turn(1) + turn(2)))
    };
    let all = snapshot.triangles().iter().map(within).enumerate();
    let (triangle, at) = all
        .into_iter()
        .find(|own| own.1.iter().all(|&own| own > 0.0))
        .unwrap();
    for name in [
        "stress_xx",
        "stress_yy",
        "stress_xy",
        "stress_zz",
        "von_mises",
    ] {
        let known = snapshot.value_in(name, triangle, at).unwrap();
        assert!(known.abs() > 1e-3);
        assert_last(&run, &[(&format!("probe_1_{name}"), known)], 1e-10);
    }
}

#[test]
fn materials_differ_by_region() {
    let study = Study::new();
    let mesh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n2 1 \"soft\"\n2 2 \"hard\"\n$EndPhysicalNames\n\
        $Nodes\n6\n1 0 0 0\n2 0.5 0 0\n3 1 0 0\n4 0 1 0\n5 0.5 1 0\n6 1 1 0\n$EndNodes\n$Elements\n4\n\
        1 2 2 1 1 1 2 5\n2 2 2 1 1 1 5 4\n3 2 2 2 2 2 3 6\n4 2 2 2 2 2 6 5\n$EndElements\n";
    // Both parts contract alike, so the stress stays uniform.
    let experiment = BAR
        .replace(
            "{shape: unit-square, level: 2}",
            "{shape: file, path: two.msh}",
        )
        .replace(
            "  boundary:",
            "  regions: [{group: hard, elasticity: {young: 400, poisson: 0.5}}]\n  boundary:",
        );
    study
        .write("two.msh", mesh)
        .write("own.yaml", experiment)
        .ok(&["run", "own.yaml"]);
    let known = [
        ("probe_1_x", 0.005 + 0.0015),
        ("probe_1_y", -0.0015),
        ("probe_1_von_mises", 2.0),
    ];
    assert_last(&study.run("own"), &known, 1e-11);
}

#[test]
fn a_goal_takes_a_pair_of_weights_or_a_direction() {
    let (_, run) = with(
        BAR,
        &["goal={weight: [1, 8]}", "problem.exact=[x/100, -y/400]"],
    );
    assert_last(&run, &[("goal", -0.005), ("error", 0.0)], 1e-13);
    let bump = "goal={mollifier: {centre: [0.5, 0.5], radius: 0.3, direction: [0, -2]}}";
    let (study, run) = with(
        BAR,
        &[bump, "stop={iterations: 6}", "method.quadrature=adaptive"],
    );
    assert_last(&run, &[("goal", 0.00125)], 1e-8);
    study.ok(&["plot", run.name(), "--kind", "dual", "-o", "dual.svg"]);
}

/// With E = 200 (1 + y₁/2) the displacement is that of the mean over 1 + y₁/2, and the stress is not random.
#[test]
fn a_random_modulus_has_its_closed_form_under_every_scheme() {
    let (mean, square) = (3_f64.ln(), 4.0 / 3.0);
    let random = "random={expansion: {kind: terms, mean: 200, terms: [100]}";
    for (method, more) in [
        ("{}", "}"),
        ("{levels: multi}", "}"),
        ("{stochastic: collocation}", ", parameters: 1}"),
        (
            "{stochastic: collocation, levels: multi}",
            ", parameters: 1}",
        ),
    ] {
        let (method, random) = (format!("method={method}"), format!("{random}{more}"));
        let (study, run) = with(
            BAR,
            &[
                &method,
                &random,
                "problem.elasticity.young=null",
                "stop={tolerance: 1e-8}",
            ],
        );
        let deviation = f64::sqrt(square - mean * mean);
        let known = [
            ("probe_1_x", 0.008 * mean),
            ("probe_1_y", -0.0015 * mean),
            ("probe_1_x_deviation", 0.008 * deviation),
            ("probe_1_y_deviation", 0.0015 * deviation),
            ("probe_1_stress_xx", 2.0),
        ];
        assert_last(&run, &known, 1e-9);
        assert!((run.surrogate("probe_1_y").unwrap().mean() + 0.0015 * mean).abs() < 1e-9);
        assert!(
            run.table("sobol.csv")
                .unwrap()
                .values("first_order")
                .unwrap()
                .iter()
                .all(|&own| own > 0.999)
        );
        let snapshot = run.last_snapshot().unwrap();
        let most = snapshot
            .field("variance")
            .unwrap()
            .iter()
            .copied()
            .fold(0.0, f64::max);
        assert!(
            (most.sqrt() - 0.01_f64.hypot(0.0025) * deviation).abs() < 1e-8,
            "{method}"
        );
        study.expect(&["verify", "--strict"], 0, &["1 identical"]);
        if method.contains("{levels") {
            let first = snapshot.of_index("0").unwrap();
            let most = first
                .field("displacement_x")
                .unwrap()
                .iter()
                .copied()
                .fold(0.0, f64::max);
            assert!((most - 0.01 * mean).abs() < 1e-9);
        }
        let status = if method.contains("collocation") { 2 } else { 0 };
        study.expect(
            &["export", run.name(), "--format", "mtx", "-o", "system"],
            status,
            &[],
        );
    }
}

#[test]
fn cooks_membrane_has_its_published_displacement_and_its_pictures() {
    let (study, run) = with(
        &fs::read_to_string(project("experiments/gallery/cook.yaml")).unwrap(),
        &[],
    );
    assert_last(
        &run,
        &[("probe_1_y", 23.9677), ("energy", 24.041_606_19_f64.sqrt())],
        1e-4,
    );
    let drawn = |options: &[&str]| {
        study.ok(&[&["plot", "own", "-o", "own.svg", "--kind"], options].concat());
        fs::read_to_string(study.path("own.svg")).unwrap()
    };
    assert!(drawn(&["deformed"]).contains("displacements drawn × 0.2"));
    assert!(drawn(&["deformed", "--magnify", "1"]).contains("displacements drawn × 1"));
    assert!(drawn(&["von-mises"]).contains("peaks clipped"));
    for kind in [
        "deformed",
        "stress-xx",
        "stress-yy",
        "stress-xy",
        "displacement-y",
        "solution",
    ] {
        assert!(
            drawn(&[kind, "--zoom", "-0.001,0.001,43.999,44.001"])
                .contains(&format!("own: {kind},"))
        );
    }
    for (options, message) in [
        (
            ["deformed", "--magnify", "1e3"],
            "choose a factor from 0 to 5",
        ),
        (
            ["mesh", "--magnify", "2"],
            "has no effect on the kind `mesh`",
        ),
    ] {
        study.expect(
            &[&["plot", "own", "-o", "own.svg", "--kind"], &options[..]].concat(),
            2,
            &[message],
        );
    }
    let (scalar, _) = Study::with_run(crate::study::SMALL);
    scalar.expect(
        &["plot", "small", "--kind", "deformed", "-o", "a.svg"],
        2,
        &["is not elastic"],
    );
}

#[test]
fn a_low_degree_near_incompressibility_gets_a_warning_with_the_remedy() {
    let rubber = BAR.replace("0.25, plane: stress", "0.4999, plane: strain");
    warned(
        &format!("{rubber}method: {{element: P2}}"),
        &["set `method.element: P4`"],
    );
    warned(&rubber, &[]);
    let random = BAR
        .replace("0.25, plane: stress", "0.45 + 0.04*y1, plane: strain")
        .replace("{iterations: 2}", "{iterations: 3}");
    let method = "random: {parameters: 1}\nmethod: {element: P2, stochastic: collocation}";
    warned(&format!("{random}{method}"), &["Poisson's ratio of 0.49"]);
}

#[test]
fn faults_are_refused_at_their_keys() {
    let study = Study::new();
    study
        .write("bar.yaml", BAR)
        .write("scalar.yaml", crate::study::SMALL);
    for (file, change, message) in [
        (
            "bar",
            "problem.source=1",
            "problem.source is a single value",
        ),
        (
            "bar",
            "problem.boundary=[{dirichlet: 0}]",
            "problem.boundary.1.dirichlet is a single value",
        ),
        ("bar", "problem.exact=x", "give a pair"),
        ("bar", "goal={weight: 1}", "goal.weight is a single value"),
        (
            "bar",
            "goal={flux: [1, 0]}",
            "goal.flux is for scalar problems",
        ),
        (
            "bar",
            "goal={mollifier: {centre: [0.5, 0.5], radius: 0.1}}",
            "needs a `direction`",
        ),
        (
            "bar",
            "problem.diffusion=2",
            "give `elasticity` in its place",
        ),
        (
            "bar",
            "problem.boundary=[{neumann: 0}]",
            "write `traction: [x, y]`",
        ),
        (
            "bar",
            "problem.boundary=[{dirichlet: [0, 0], traction: [0, 1]}]",
            "the traction along y",
        ),
        (
            "bar",
            "problem.boundary=[{where: x == 0, dirichlet: [0, free]}, {traction: [0, 0]}]",
            "free to slide along y",
        ),
        (
            "bar",
            "problem.elasticity.poisson=0.6",
            "Poisson's ratio is 0.6",
        ),
        (
            "bar",
            "problem.elasticity.young=x - 0.5",
            "Young's modulus is -",
        ),
        (
            "bar",
            "problem.elasticity.young=null",
            "`problem.elasticity.young` is missing",
        ),
        (
            "bar",
            "problem.elasticity.plane=null",
            "one of strain, stress",
        ),
        (
            "bar",
            "problem.manufactured=[x, y]",
            "`manufactured` gives problem.boundary.3.traction",
        ),
        ("bar", "random={expansion: fourier}", "move this there"),
        (
            "bar",
            "method.estimator=equilibrated",
            "the enriched estimator alone",
        ),
        (
            "scalar",
            "problem.source=[0, 1]",
            "is a pair, and the problem is scalar",
        ),
        (
            "scalar",
            "problem.boundary=[{traction: [0, 0]}]",
            "is for elastic problems",
        ),
    ] {
        study.expect(
            &["run", &format!("{file}.yaml"), "--set", change],
            2,
            &[message],
        );
    }
}
