//! Guaranteed bounds, and claims about the exact solution.

use std::fs;

use crate::study::{Study, project};

const BOUND: &str =
    "domain: unit-square\nmethod: {element: P2, estimator: equilibrated}\nstop: {iterations: 4}\n";

fn validate(study: &Study, experiment: &str, status: i32, phrases: &[&str]) {
    study
        .write("claimed.yaml", experiment)
        .expect(&["validate", "claimed.yaml"], status, phrases);
}

#[test]
fn the_l_shapes_energy_is_certain_and_a_changed_digit_fails() {
    let experiment = fs::read_to_string(project("experiments/gallery/certified.yaml")).unwrap();
    let (study, _) = Study::with_run(&experiment);
    validate(
        &study,
        &experiment,
        0,
        &[
            "exact energy squared",
            "enclosed (7 of 7 digits certain)",
            "1 claim: 1 enclosed",
        ],
    );
    for changed in ["0.2140757", "0.2140759", "0.2141758", "0.21407587"] {
        validate(
            &study,
            &experiment.replace("0.2140758", changed),
            1,
            &["1 not enclosed"],
        );
    }
    // An early enclosure is wide, and proves little.
    validate(
        &study,
        &experiment.replace("exact:", "iteration: 1, exact:"),
        0,
        &["of 7 digits certain"],
    );
    validate(
        &study,
        &experiment.replace("exact:", "iteration: 999, exact:"),
        1,
        &["none"],
    );
    study.expect(&["verify", "--strict"], 0, &["identical"]);
}

#[test]
fn a_goal_is_enclosed_in_columns_that_no_other_run_has() {
    let experiment = format!(
        "{BOUND}problem: {{source: 2 * pi^2 * sin(pi*x) * sin(pi*y), exact: sin(pi*x) * sin(pi*y)}}\ngoal: {{weight: 1}}\n"
    );
    let claim = |text: &str, quantity: &str| {
        format!("{text}claims: [{{source: A, quantity: {quantity}, exact: 0.405284734569}}]")
    };
    let (study, _) = Study::with_run(&experiment);
    let runs = study.archive().runs().unwrap();
    let effectivities = runs[0].iterations().numbers("effectivity").unwrap();
    assert!(
        effectivities.iter().all(|&own| own >= Some(1.0)),
        "{effectivities:?}"
    );
    validate(
        &study,
        &claim(&experiment, "goal"),
        0,
        &["of 12 digits certain"],
    );
    validate(
        &study,
        &claim(&experiment, "energy"),
        1,
        &["needs a run without a `goal`"],
    );
    validate(
        &study,
        &claim(&experiment, "dofs"),
        2,
        &["`exact` is for the quantities"],
    );

    let plain = experiment.replace("equilibrated", "local");
    let (study, _) = Study::with_run(&plain);
    assert!(
        !study.archive().runs().unwrap()[0]
            .iterations()
            .has("goal_lower")
    );
    validate(
        &study,
        &claim(&plain, "goal"),
        1,
        &["needs `estimator: equilibrated`"],
    );
}

#[test]
fn a_run_without_a_bound_is_refused_at_its_estimator() {
    for (keys, cause) in [
        (
            "problem: {source: 1}\nrandom: {expansion: {kind: fourier, decay: 2}}",
            "a problem with `random`",
        ),
        (
            "problem: {boundary: [{where: y == 1, dirichlet: 1}]}",
            "jumps near",
        ),
        ("problem: {source: x^-0.8}", "cannot be integrated near"),
    ] {
        let study = Study::new();
        study.write("own.yaml", format!("{BOUND}{keys}"));
        study.expect(
            &["run", "own.yaml"],
            2,
            &["own.yaml:2:", "no guaranteed bound", cause],
        );
    }
}
