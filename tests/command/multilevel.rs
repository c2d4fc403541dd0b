//! `levels: multi`, from the file to the archive and what is made of it.

use std::fs;

use crate::study::{Study, warned};

const MULTI: &str = "domain: {shape: l-shape, level: 3}
problem: {source: 1 + x}
random: {expansion: {kind: terms, terms: [0.5*x, 0.3*cos(2*y)]}}
method: {levels: multi, theta: 0.7}
stop: {iterations: 5}
probes: [[0.5, 0.5]]
";

#[test]
fn the_archive_has_each_index_and_its_snapshots_agree_with_the_probe() {
    for element in ["P1", "P3"] {
        let (study, _) =
            Study::with_run(&MULTI.replace("multi,", &format!("multi, element: {element},")));
        study.expect(&["verify"], 0, &["identical"]);
        let run = study.run("small");
        let (table, snapshot) = (run.iterations(), run.last_snapshot().unwrap());
        for (row, column) in [(0, "dofs"), (4, "dofs"), (4, "elements")] {
            let sizes = run.levels(row + 1).unwrap().values(column).unwrap();
            assert_eq!(Some(sizes.iter().sum()), table.number(row, column));
        }
        let at_probe = |snapshot: &tifiss_repro::Snapshot, field| {
            let vertex = snapshot.points().iter().position(|&at| at == [0.5; 2]);
            snapshot.field(field).unwrap()[vertex.unwrap()]
        };
        let (levels, mut values) = (run.levels(5).unwrap(), Vec::new());
        for row in 0..levels.rows().len() {
            let own = snapshot
                .of_index(levels.cell(row, "index").unwrap())
                .unwrap();
            assert_eq!(
                Some(own.triangles().len() as f64),
                levels.number(row, "elements")
            );
            assert!(own.triangles().len() <= snapshot.triangles().len());
            values.push(at_probe(&own, "solution"));
        }
        let variance: f64 = values[1..].iter().map(|value| value * value).sum();
        for (ours, expected) in [
            (values[0], table.last("probe_1").unwrap()),
            (values[0], at_probe(&snapshot, "mean")),
            (variance.sqrt(), table.last("probe_1_deviation").unwrap()),
            (variance, at_probe(&snapshot, "variance")),
        ] {
            assert!(
                (ours / expected - 1.0).abs() < 1e-12,
                "{element}: {ours} against {expected}"
            );
        }
        assert!(values.len() > 2 && run.table("sobol.csv").is_ok());
    }
}

#[test]
fn any_index_is_drawn_and_exported() {
    let (study, _) = Study::with_run(MULTI);
    let read = |name: &str| fs::read_to_string(study.path(name)).unwrap();
    let plot = |options: &str, status, phrases: &[&str]| {
        let arguments = format!("plot small -o own.svg {options}");
        study.expect(&Vec::from_iter(arguments.split(' ')), status, phrases);
    };
    plot("--kind mesh --index 0,1,0", 0, &[]);
    assert!(read("own.svg").contains("mesh of index 0 1"));
    plot("--kind levels --iteration 4", 0, &[]);
    assert!(read("own.svg").contains("degree 1"));
    plot("--kind variance", 0, &[]);
    plot("--kind variance --index 1", 2, &["no effect"]);
    plot("--kind mesh --index 9,9", 2, &["has no index 9 9"]);
    plot("--kind mesh --index first", 2, &["is no index"]);
    plot("--kind levels --iteration 6", 2, &["from 1 to 5"]);

    let run = study.run("small");
    study.ok(&["export", "small", "--index", "1"]);
    let triangles = run
        .levels(5)
        .unwrap()
        .cell(1, "elements")
        .unwrap()
        .to_owned();
    assert!(read("small-005-index-1.vtu").contains(&format!("NumberOfCells=\"{triangles}\"")));
    study.ok(&["export", "small", "--format", "mtx", "-o", "system"]);
    let dofs = run.iterations().last("dofs").unwrap();
    assert!(read("system/matrix.mtx").contains(&format!("\n{dofs} {dofs} ")));
    study.expect(
        &["export", "small", "--format", "mtx", "--index", "1"],
        2,
        &["one system"],
    );

    study.ok(&["run", "small.yaml", "--set", "method.levels=single"]);
    plot("--kind levels", 2, &["no mesh for each index"]);
}

#[test]
fn each_kind_of_reference_gives_an_error_that_the_estimate_follows() {
    let goal = "goal: {weight: x > 0}\n";
    for (reference, more, least, most) in [
        ("{element: P2, indices: detail}", "", 0.6, 1.1),
        ("{refinements: 2, indices: marked}", "", 0.6, 1.1),
        ("{element: P3, tolerance: 1e-3}", "", 0.6, 1.1),
        ("{element: P3, refinements: 1}", goal, 0.5, 10.0),
    ] {
        let run = warned(&format!("{MULTI}{more}reference: {reference}"), &[]);
        for effectivity in run.iterations().values("effectivity").unwrap() {
            assert!(
                least < effectivity && effectivity < most,
                "{reference}: {effectivity}"
            );
        }
    }
}

#[test]
fn a_run_warns_of_its_limits_and_of_a_coarse_mesh_that_hides_a_term() {
    let endless = MULTI.replace("iterations: 5", "tolerance: 0");
    for (limit, phrase) in [
        ("indices: 7", "`limits.indices`"),
        ("dofs: 900", "limit on dofs"),
    ] {
        let run = warned(&format!("{endless}limits: {{{limit}}}"), &[phrase]);
        assert!(run.iterations().rows().len() > 2);
    }
    let hidden = MULTI
        .replace("0.5*x", "0.6*cos(16*pi*x)")
        .replace("iterations: 5", "tolerance: 0.05");
    warned(&hidden, &["coarse mesh does not resolve term 1"]);
}

#[test]
fn keys_that_do_not_go_together_are_refused_by_name() {
    let (study, _) = Study::with_run(MULTI);
    for (changes, phrase) in [
        (&["method.refinement=longest-edge"][..], "nested meshes"),
        (&["method.subdivision=red"], "bisec3"),
        (&["method.estimator=equilibrated"], "equilibrated"),
        (
            &["method.theta_parametric=0.5"],
            "no effect with `choose: both`",
        ),
        (&["random=null"], "add `random`"),
        (
            &["method.levels=single", "method.choose=both"],
            "write `levels: multi`",
        ),
        (
            &["method.levels=single", "limits.indices=5"],
            "without `levels: multi`",
        ),
    ] {
        let mut arguments = vec!["check", "small.yaml"];
        arguments.extend(changes.iter().flat_map(|change| ["--set", change]));
        study.expect(&arguments, 2, &[phrase]);
    }
}
