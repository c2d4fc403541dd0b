//! Claims that must not pass for want of evidence.

use tifiss_repro::{Archive, ExperimentFile, Finding, Judgement, validate};

use crate::study::{Study, edit, project, rehash};

fn judge(archive: &Archive, experiment: &str, claims: &[&str]) -> Vec<Judgement> {
    let text = format!("{experiment}\nclaims: [{{{}}}]", claims.join("}, {"));
    let experiments = ExperimentFile::parse("own", &text)
        .unwrap()
        .experiments()
        .unwrap();
    validate(archive, &experiments)
        .unwrap()
        .judgements()
        .to_vec()
}

fn findings(judgements: Vec<Judgement>) -> Vec<Finding> {
    judgements
        .iter()
        .map(|judgement| judgement.finding)
        .collect()
}

#[test]
fn a_trend_needs_a_course() {
    let trend = ["source: A, quantity: estimate, trend: decreasing"];
    for (keys, finding) in [
        ("stop: {iterations: 2}", Finding::Holds),
        ("stop: {iterations: 1}", Finding::DoesNotHold),
        (
            "stop: {iterations: 2}\nensemble: {seeds: 1}",
            Finding::DoesNotHold,
        ),
    ] {
        let experiment = format!("domain: l-shape\nproblem: {{source: 1}}\n{keys}");
        let (study, _) = Study::with_run(&experiment);
        assert_eq!(
            findings(judge(&study.archive(), &experiment, &trend)),
            [finding],
            "{keys}"
        );
    }
}

#[test]
fn an_empty_cell_or_an_unfinished_run_bears_out_nothing() {
    let experiment = "domain: l-shape\nproblem: {source: 1}\nstop: {iterations: 3}";
    let claims = [
        "source: A, quantity: estimate, below: 1",
        "source: A, quantity: estimate, trend: decreasing",
        "source: A, quantity: estimate, value: 0",
    ];
    let (study, folder) = Study::with_run(experiment);
    let verdicts = || findings(judge(&study.archive(), experiment, &claims));
    let change = |file: &str, from: &str, to: &str| {
        edit(&folder.join(file), |text| text.replace(from, to));
        rehash(&folder);
    };
    let failures = [
        Finding::DoesNotHold,
        Finding::DoesNotHold,
        Finding::NotReproduced,
    ];
    assert_eq!(
        verdicts(),
        [Finding::Holds, Finding::Holds, Finding::Reproduced]
    );

    for ending in ["stopped: interrupted", "stopped: failed"] {
        change("manifest.yaml", "stopped: iterations", ending);
        assert_eq!(verdicts(), failures);
        change("manifest.yaml", ending, "stopped: iterations");
    }
    let last = study
        .run("small")
        .iterations()
        .cell(2, "estimate")
        .unwrap()
        .to_owned();
    change("iterations.csv", &last, "");
    assert_eq!(verdicts(), failures);
}

#[test]
fn a_column_holds_under_one_seed_or_not_at_all() {
    let archive = Archive::at(project("results"));
    let experiment = archive.run("example1-edges-1e-3").unwrap();
    let experiment = tifiss_repro::Experiment::of_run(&experiment)
        .unwrap()
        .to_yaml();
    // The default order takes 17 iterations. Seed 87 takes 16, and ends with these dofs.
    let with = |iterations: &str| {
        judge(
            &archive,
            &experiment,
            &["source: Table 2, quantity: dofs, value: 16261", iterations],
        )
    };
    let seeded = Finding::ReproducedUnderSeed(87);
    assert_eq!(
        findings(with("source: Table 2, quantity: iterations, value: 16")),
        [seeded; 2]
    );
    assert_eq!(
        findings(with("source: Table 9, quantity: iterations, value: 17")),
        [seeded, Finding::Reproduced]
    );
    for mixed in ["value: 17", "between: [17, 17], iteration: 17"] {
        let dofs = with(&format!("source: table 2, quantity: iterations, {mixed}")).remove(0);
        assert_eq!(dofs.finding, Finding::NotReproduced);
        assert!(dofs.remark.unwrap().starts_with("seed 87 gives it"));
    }
}

#[test]
fn the_mollifiers_constant_has_more_digits_than_a_run_takes() {
    // 1/(π (1/e − E₁(1))), with the exponential integral E₁(1) = 0.21938393439552027.
    let constant = 1.0 / (std::f64::consts::PI * ((-1.0_f64).exp() - 0.219_383_934_395_520_27));
    let experiment = "domain: square\nproblem: {source: 1}\nstop: {iterations: 1}\ngoal: {mollifier: {centre: [0, 0], radius: 0.7}}";
    let (study, _) = Study::with_run(experiment);
    let claim = format!("source: A, quantity: mollifier_constant, value: {constant:.12}");
    assert_eq!(
        findings(judge(&study.archive(), experiment, &[&claim])),
        [Finding::Reproduced]
    );
}
