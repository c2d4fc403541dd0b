//! `ties` and `validate`.

use crate::study::{Study, project};

#[test]
fn each_verdict_is_earned_and_a_changed_digit_loses_it() {
    let study = Study::new();
    let published =
        std::fs::read_to_string(project("experiments/example1-two-level.yaml")).unwrap();
    let verdict = |text: &str, quantity: &str, status| {
        let verdicts = study.write("experiments/table.yaml", text).expect(
            &["validate", "table", "--format", "csv"],
            status,
            &[],
        );
        verdicts
            .lines()
            .find(|line| line.contains(&format!(",{quantity},")))
            .unwrap()
            .rsplit(',')
            .next()
            .unwrap()
            .to_owned()
    };
    study
        .write("experiments/table.yaml", &published)
        .ok(&["run", "experiments/table.yaml"]);
    assert_eq!(verdict(&published, "estimate", 1), "reproduced");
    assert_eq!(verdict(&published, "dofs", 1), "not reproduced");

    study.expect(
        &["ties", "experiments/table.yaml", "--seeds", "8"],
        0,
        &["the first being 3"],
    );
    assert_eq!(
        verdict(&published, "dofs", 0),
        "reproduced under tie seed 3"
    );
    assert_eq!(verdict(&published, "rate of estimate", 0), "holds");
    assert!(
        verdict(&published.replace("14934", "14834"), "dofs", 0).starts_with("within the spread")
    );
    assert!(verdict(&published.replace("14934", "14935"), "dofs", 1).starts_with("not reproduced"));
    assert!(
        verdict(&published.replace("9.668e-04", "9.667e-04"), "estimate", 1)
            .starts_with("not reproduced")
    );
    assert_eq!(
        verdict(
            &published.replace("rate: -0.5", "rate: -0.6"),
            "rate of estimate",
            1
        ),
        "does not hold"
    );
    assert_eq!(
        verdict(
            &published.replace("theta: 0.5", "theta: 0.4"),
            "iterations",
            1
        ),
        "not reproduced"
    );
    study.expect(&["verify", "--strict"], 0, &["3 identical"]);
}

#[test]
fn validating_nothing_or_an_unknown_quantity_is_an_error() {
    let (study, _) = Study::with_run(crate::study::SMALL);
    study.expect(&["validate", "small.yaml"], 2, &["no claims"]);
    study.write(
        "small.yaml",
        format!(
            "{}claims: [{{source: here, quantity: enrgy, value: 1}}]",
            crate::study::SMALL
        ),
    );
    study.expect(
        &["validate", "small.yaml"],
        2,
        &["small.yaml:5:", "did you mean `energy`?"],
    );
}
